"""Reads paper.toml, and checks each name in it against the procedure. See docs/maintainers/forms.md."""

from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
from typing import Any

from ..model.message import Message, UserError
from ..model.profile import Profile, Step
from ..sessions.checker import REQUIRED, Checker, unknown
from ..sessions.tomltext import load_toml
from ..wording.words import PLACEHOLDER, catalogue
from .form import (
    TABLES,
    FormLine,
    PaperForms,
    Section,
    usual_calibration,
    usual_certificate,
    usual_protocol,
    with_every_input,
)

_OF_A_STEP = (*TABLES, "budget", "chart")
_WITH_LINES = (*TABLES, "budget", "operations", "attested")
PART_NAMES = ("standards", "room", "setup", "operations", *_OF_A_STEP, "attested")
_latest: list[tuple[Profile, PaperForms]] = []  # sealing one session asks five times, and a batch for each


def forms_of(profile: Profile) -> PaperForms:
    """Return the forms in the procedure's folder, or else the usual ones."""
    for known, forms in _latest:
        if known is profile:
            return forms
    forms = _read_forms(profile)
    _latest[:] = [(profile, forms)]
    return forms


def _read_forms(profile: Profile) -> PaperForms:
    path = profile.folder / "paper.toml" if profile.folder else None
    if path is None or not path.is_file():
        return load_forms({}, profile)
    raw = load_toml(path)
    try:
        return load_forms(raw, profile)
    except UserError as error:
        raise error.at(path) from error


def load_forms(raw: Mapping[str, Any], profile: Profile) -> PaperForms:
    spec = Checker(raw)
    setup = [field.key for field in profile.setup]
    protocol = [_section(table, profile) for table in spec.listed("protocol")]
    certificate = [_section(table, profile) for table in spec.listed("certificate")]
    calibration = [_section(table, profile) for table in spec.listed("calibration")]
    use = _name(spec, "use", setup, "")
    forms = PaperForms(
        protocol=with_every_input(profile, protocol or list(usual_protocol(profile))),
        certificate=tuple(certificate or usual_certificate(profile)),
        calibration=tuple(calibration or usual_calibration(profile)),
        texts=dict(_texts(spec.table("texts"))),
        blanks=_blanks(spec.table("blanks"), profile),
        particulars=spec.strings("particulars", among=setup),
        brief=_name(spec, "brief", setup, ""),
        annuls=spec.choice("annuls", ("named", "always", "never"), "named"),
        returns_new=spec.flag("returns_new"),
        of_type=spec.flag("of_type"),
        checker=spec.flag("checker"),
        use=use,
        use_by=_uses(spec, use, profile),
    )
    spec.done()
    return forms


def _known(name: str, names: Collection[str], place: str) -> str:
    if name not in names:
        raise unknown(name, names, "papers.unknown-name").at(place)
    return name


def _name(spec: Checker, key: str, names: Collection[str], default: Any = REQUIRED) -> str:
    name = spec.string(key, default)
    return _known(name, names, spec.at(key)) if key in spec.raw else name


def _section(spec: Checker, profile: Profile) -> Section:
    """Only the keys that a part heeds are asked for, so any other is refused."""
    part = spec.choice("part", PART_NAMES)
    step = _name(spec, "step", profile.steps) if part in _OF_A_STEP else ""
    if part == "operations":
        step = _name(spec, "step", profile.steps, "")
    section = Section(
        part,
        title=spec.text("title", None),
        number=spec.string("number", ""),
        step=step,
        lines=tuple(_lines(spec, _showable(part, step, profile), profile)) if part in _WITH_LINES else (),
        across=spec.whole("across", 0, high=100) if part == "sheet" else 0,
        caption=part in TABLES and spec.flag("caption"),
        worksheet=spec.flag("worksheet", True),
    )
    spec.done()
    if part == "attested" and not section.lines:
        raise spec.fault("lines", "papers.attested-lines")
    return section


def _lines(section: Checker, showable: Mapping[str, FormLine], profile: Profile) -> Iterator[FormLine]:
    for number, raw in enumerate(section.take("lines", list, "profile.type-texts", ()), 1):
        spec = Checker({"of": raw} if isinstance(raw, str) else raw, f"{section.at('lines')}[{number}]")
        named = showable[_name(spec, "of", showable)]
        of_step = named.shows == "figure" and named.step
        figures = profile.steps[named.step].figures if of_step else {}
        yield FormLine(
            named.shows,
            named.name,
            step=_name(spec, "step", profile.steps, "") if named.shows == "summary" else named.step,
            number=spec.string("number", ""),
            label=spec.text("label", None),
            symbol=spec.string("symbol", ""),
            requirement=spec.text("requirement", None),
            span=_name(spec, "span", figures, "") if of_step else "",
            where=_where(spec.table("where"), figures) if of_step else {},
            kinds=spec.strings("kinds", among=profile.kinds) if of_step else (),
            clause=spec.string("clause", ""),
        )
        spec.done()


def _where(spec: Checker, figures: Collection[str]) -> dict[str, list[Decimal]]:
    where = {}
    for name in spec.raw:
        values = spec.take(_known(name, figures, spec.at(name)), list, "files.type-number")
        where[name] = [Checker({name: value}, spec.place).number(name) for value in values]
    return where


def _showable(part: str, step: str, profile: Profile) -> dict[str, FormLine]:
    """Return what a part's lines may name, by the name that the file gives it."""
    if part == "operations":
        return _operations(profile)
    if part in TABLES:
        return _quantities(profile.steps[step])
    steps = [profile.steps[step]] if step else profile.steps.values()
    return {name: FormLine("figure", name) for each in steps for name in each.figures}


def _operations(profile: Profile) -> dict[str, FormLine]:
    lines = {f"checks.{check.key}": FormLine("check", check.key) for check in profile.checks}
    lines |= {f"setup.{field.key}": FormLine("setup", field.key) for field in profile.setup}
    lines |= {f"summary.{name}": FormLine("summary", name) for name in profile.summary}
    for step in profile.steps.values():
        lines |= {f"{step.id}.{name}": FormLine("figure", name, step.id) for name in step.figures}
    return lines


def _quantities(step: Step) -> dict[str, FormLine]:
    """The step's own names go before the words that mean all of its inputs or figures."""
    lines: dict[str, FormLine] = {word: FormLine(word) for word in ("inputs", "figures", "limited", "result")}
    for name in step.figures:
        lines[name] = FormLine("figure", name)
        for shows in ("limit", "acceptance", "probability", "met"):
            lines[f"{name}.{shows}"] = FormLine(shows, name)
    return lines | {field.key: FormLine("field", field.key) for field in step.fields}


def _texts(spec: Checker) -> Iterator[tuple[str, Message]]:
    originals = {f"papers.{name}": texts["en"] for name, texts in catalogue("papers").items()}
    for key in spec.raw:
        filled = PLACEHOLDER.findall(originals[_known(key, originals, spec.at(key))])
        text = spec.text(key)
        for placeholder in PLACEHOLDER.findall(" ".join(text.source.values())):
            _known(placeholder, filled, spec.at(key))
        yield key, text


def _blanks(spec: Checker, profile: Profile) -> dict[str, int]:
    return {_known(step, profile.steps, spec.at(step)): spec.whole(step, high=100) for step in spec.raw}


def _uses(spec: Checker, use: str, profile: Profile) -> dict[str, dict[str, str]]:
    choices = {field.key: [str(choice.value) for choice in field.choices] for field in profile.setup}
    uses: dict[str, dict[str, str]] = {}
    for key, table in spec.tables("use_by"):
        if not use:
            raise spec.fault("use_by", "papers.use-by-alone")
        uses[_known(key, choices, table.place)] = {}
        for value in table.raw:
            _known(value, choices[key], table.at(value))
            uses[key][value] = _name(table, value, choices[use])
    return uses
