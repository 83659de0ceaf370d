"""A procedure's forms: which parts each paper has, and in what order."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import field
from decimal import Decimal
from typing import Literal

from ..calc.immutable import immutable, replace
from ..model.message import Message, msg
from ..model.profile import Profile, Step

TABLES = ("columns", "rows", "sheet")
# Kept apart from the name, so that a field or a figure may be called anything.
Shows = Literal[
    "check", "setup", "summary", "field", "figure",  # the one that `name` gives
    "limit", "acceptance", "probability", "met",  # of that figure
    "inputs", "figures", "limited", "result",  # all of a step's
]  # fmt: skip


@immutable
class FormLine:
    """One line of a table. What follows `step` replaces what the profile says."""

    shows: Shows
    name: str = ""
    step: str = ""  # in a table of operations, the one that the figure comes from
    number: str = ""
    label: Message | None = None
    symbol: str = ""
    requirement: Message | None = None
    span: str = ""  # the figure whose least and greatest values are the result
    # By figure: the series that it is of.
    where: Mapping[str, Sequence[Decimal]] = field(default_factory=dict)
    kinds: tuple[str, ...] = ()  # of verification that require it, if not all
    clause: str = ""


@immutable
class Section:
    part: str
    title: Message | None = None
    number: str = ""
    step: str = ""
    lines: tuple[FormLine, ...] = ()
    across: int = 0  # readings in one row of a sheet
    caption: bool = False  # the table is headed by its step's title
    worksheet: bool = True


@immutable(kw_only=True)
class PaperForms:
    protocol: tuple[Section, ...]
    certificate: tuple[Section, ...]  # its results
    calibration: tuple[Section, ...]  # those of a calibration certificate
    texts: Mapping[str, Message] = field(default_factory=dict)  # by the catalogue key that each replaces
    blanks: Mapping[str, int] = field(default_factory=dict)  # by step: how many a worksheet has room for
    particulars: tuple[str, ...] = ()  # keys of the setup that a certificate states
    brief: str = ""  # one of those, stated with the scope as the brief metrological characteristics
    annuls: str = "named"  # whether a notice annuls the earlier certificate: "always", "never", or if "named"
    returns_new: bool = False  # a notice sends a new instrument back to its maker
    of_type: bool = False  # a pass states that the instrument conforms to its approved type
    checker: bool = False  # a checker signs its certificates too
    use: str = ""  # the key of the setup that says as what an attested instrument is admitted
    # If that is empty: by another key of the setup, the use that each of its values gives.
    use_by: Mapping[str, Mapping[str, str]] = field(default_factory=dict)


def names_shown(sections: Sequence[Section], shows: Shows) -> set[str]:
    return {line.name for section in sections for line in section.lines if line.shows == shows}


def usual_protocol(profile: Profile) -> Iterator[Section]:
    yield from (Section("standards"), Section("room"), Section("setup"))
    checks = tuple(FormLine("check", check.key) for check in profile.checks)
    yield Section("operations", msg("papers.operations"), lines=checks)
    for step in profile.steps.values():
        yield from _of_step(step)
    yield Section("operations", msg("papers.characteristics"), lines=_summary(profile), worksheet=False)


def usual_certificate(profile: Profile) -> Iterator[Section]:
    for name in profile.steps:
        yield Section("rows", step=name, lines=(FormLine("limited"),), caption=True)
    yield Section("operations", lines=_summary(profile))


def usual_calibration(profile: Profile) -> Iterator[Section]:
    """What each point was, its results, then their uncertainty and its coverage factor."""
    for step in profile.steps.values():
        last = [name for name in (step.uncertainty, "k") if step.uncertainty and name in step.figures]
        first = [name for name, spec in step.figures.items() if spec.live and name not in last]
        rest = [name for name in step.figures if name not in last]
        given = [item for item in step.fields if item.type == "number" and item.required is True]
        lines = (
            *(FormLine("field", item.key) for item in given if not item.count and item.key not in step.each),
            *(FormLine("figure", name) for name in (*(first or rest), *last)),
        )
        yield Section("rows", step=step.id, lines=lines, caption=True)
    yield Section("operations", lines=_summary(profile))


def with_every_input(profile: Profile, protocol: Sequence[Section]) -> tuple[Section, ...]:
    """A protocol shows every input, whatever its form forgets; the part "setup" sees to its own."""
    sections = list(protocol)
    placed = names_shown(sections, "check")
    checks = tuple(FormLine("check", check.key) for check in profile.checks if check.key not in placed)
    if checks:
        sections.append(Section("operations", msg("papers.operations"), lines=checks))
    for step in profile.steps.values():
        tables = [section for section in sections if section.step == step.id and section.part in TABLES]
        if tables:
            last = tables[-1]
            sections[sections.index(last)] = replace(last, lines=_forgotten(step, tables) + last.lines)
        else:
            sections += _of_step(step)
    return tuple(sections)


def _forgotten(step: Step, tables: Sequence[Section]) -> tuple[FormLine, ...]:
    if any(line.shows == "inputs" for table in tables for line in table.lines):
        return ()
    shown = {*step.each, *names_shown(tables, "field")}
    if any(table.part == "sheet" for table in tables):
        shown |= {column.key for column in step.columns}
    return tuple(FormLine("field", item.key) for item in step.fields if item.key not in shown)


def _summary(profile: Profile) -> tuple[FormLine, ...]:
    return tuple(FormLine("summary", name) for name in profile.summary)


def _of_step(step: Step) -> Iterator[Section]:
    yield Section("columns", step.title, step=step.id, lines=(FormLine("inputs"), FormLine("figures")))
    yield from (Section("budget", step=step.id), Section("chart", step=step.id))
