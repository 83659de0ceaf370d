"""The one loader: the built-in procedures and a lab's own are the same kind of file."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..model.field import Field
from ..model.message import msg
from ..model.profile import Collection, Page, Profile, Room, Step
from ..model.schema import KINDS, QUANTITIES, ROLES
from ..sessions.checker import Checker
from ..sessions.tables import typed_table
from ..wording.words import LANGUAGES
from .field_loader import load_check, load_field, load_figure, load_limits, load_required
from .registry import built_in_rule

MOST_POINTS = 400


def load_profile(raw: Mapping[str, Any], *, folder: Path | None = None, source: str | None = None) -> Profile:
    """Only a built-in procedure, which has a `folder`, may name code. A lab's file is in the short form."""
    if folder is None:
        from .menu.short_form import expand  # late: most sessions never need the menu

        raw = expand(raw)
    spec = Checker(raw)
    setup = tuple(replace(f, page=f.page or "setup") for f in _fields(spec, "setup"))
    checks = tuple(load_check(key, table) for key, table in spec.tables("checks"))
    standards = spec.table("standards")
    raw_steps = spec.table("steps").raw
    profile = Profile(
        id=spec.string("id"),
        name=spec.text("name"),
        title=spec.text("title"),
        document=spec.text("document"),
        instrument=spec.text("instrument"),
        language=spec.choice("language", LANGUAGES, "en"),
        kinds=spec.strings("kinds", ("periodic", "initial"), among=KINDS),
        clause=spec.string("clause", ""),
        interval_months=spec.whole("interval_months", None, high=1200),
        interval_clause=spec.string("interval_clause", ""),
        rounding=spec.choice("rounding", ("half-up", "half-even"), "half-up"),
        attestation=spec.flag("attestation"),
        stop_clause=spec.string("stop_clause", ""),
        example=spec.flag("example"),
        room=_room(spec.table("room")),
        pages=_pages(spec, (*setup, *checks)),
        setup=setup,
        collections=tuple(_collection(name, table) for name, table in spec.tables("collections")),
        checks=checks,
        reference=_fields(standards, "fields"),
        standards=Page(**_page("standards", standards, msg("judge.standards"))),
        steps={name: _step(name, _extended(table, raw_steps)) for name, table in spec.tables("steps")},
        rules=_rules(spec),
        summary={name: load_figure(name, table) for name, table in spec.tables("summary")},
        folder=folder,
        source=source,
    )
    standards.done()
    spec.done()
    return profile


def _fields(spec: Checker, key: str) -> tuple[Field, ...]:
    return tuple(load_field(name, table) for name, table in spec.tables(key))


def _rules(spec: Checker) -> tuple[Any, ...]:
    """The menu's rules arrive built; the others by name."""
    rules = spec.take("rules", list, "profile.type-texts", ())
    return tuple(built_in_rule(rule) if isinstance(rule, str) else rule for rule in rules)


def _page(name: str, spec: Checker, title: Any = None) -> dict[str, Any]:
    return {
        "id": name,
        "title": spec.text("title", title) if title else spec.text("title"),
        "instruction": spec.text("instruction", None),
        "clause": spec.string("clause", ""),
    }


def _pages(spec: Checker, fields: tuple[Field, ...]) -> tuple[Page, ...]:
    """The set-up page comes first, then the checks' pages in their order. One check may be its own page."""
    declared = dict(spec.tables("pages"))
    checks = [field for field in fields if field.if_false]
    pages = []
    for name in dict.fromkeys(["setup", *(field.page for field in (*checks, *fields))]):
        first = next((field for field in (*checks, *fields) if field.page == name), None)
        if first is not None:
            table = declared.get(name, Checker({}))
            page = Page(**_page(name, table, msg("judge.setup") if name == "setup" else first.label))
            pages.append(replace(page, clause=page.clause or first.clause))
            table.done()
    return tuple(pages)


def _room(spec: Checker) -> Room:
    page = _page("room", spec, msg("judge.room"))
    room = Room(
        **page,
        quantities=tuple(
            replace(
                field,
                required=field.key in spec.raw,
                limits=load_limits(spec.table(field.key), page["clause"]),
            )
            for field in QUANTITIES
        ),
        records=spec.whole("records", 1, high=100),
        drift=spec.number("drift", None),
        drift_clause=spec.string("drift_clause", ""),
    )
    spec.done()
    return room


def _collection(name: str, spec: Checker) -> Collection:
    collection = Collection(
        **_page(name, spec),
        noun=spec.text("noun"),
        fields=_fields(spec, "fields"),
        names=spec.strings("names"),
    )
    spec.done()
    return collection


def _extended(spec: Checker, steps: Mapping[str, Any]) -> Checker:
    """A step that `extends` another is that one with its own keys laid over it."""
    base = spec.choice("extends", list(steps), "")
    own = {key: value for key, value in spec.raw.items() if key != "extends"}
    return Checker(_merged(steps[base], own), spec.place) if base else spec


def _merged(base: Any, own: Any) -> Any:
    if not isinstance(base, Mapping) or not isinstance(own, Mapping):
        return own
    return {**base, **{key: _merged(base.get(key), value) for key, value in own.items()}}


def _step(name: str, spec: Checker) -> Step:
    fields = _fields(spec, "fields")
    keys = [field.key for field in fields]
    columns = [field.key for field in fields if field.count]
    step = Step(
        **_page(name, spec),
        short=spec.text("short", None),
        fields=fields,
        rules=_rules(spec),
        figures={key: load_figure(key, table) for key, table in spec.tables("figures")},
        when=load_required(spec, "when"),
        each=spec.strings("each", among=keys),
        points=tuple(
            typed_table(point.raw, fields, point.place) for point in spec.listed("points", MOST_POINTS)
        ),
        all_points=spec.flag("all_points", True),
        roles=spec.strings("roles", among=ROLES[1:]),
        paired=spec.strings("paired", among=columns),
        alternate=spec.strings("alternate", among=columns),
        wait=spec.whole("wait", 0),
        wait_clause=spec.string("wait_clause", ""),
        spectra=spec.flag("spectra"),
        chart=spec.string("chart", ""),
        bar=spec.string("bar", ""),
    )
    spec.done()
    return step
