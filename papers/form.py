"""A procedure's forms: which parts each paper has, and in what order. docs/papers.md lists the keys."""

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from ..model.message import Message
from ..model.profile import Profile, Step

TABLES = ("columns", "rows", "sheet")


@dataclass(frozen=True, slots=True)
class FormLine:
    """One line of a table. `of` names what it shows; the rest replaces what the profile says."""

    of: str
    number: str = ""
    label: Message | None = None
    symbol: str = ""
    requirement: Message | None = None  # if given, the line shows the span of the figure's values
    clause: str = ""
    step: str = ""  # the one that a figure of the summary comes from


@dataclass(frozen=True, slots=True)
class Section:
    part: str
    title: Message | None = None
    number: str = ""
    step: str = ""
    lines: tuple[FormLine, ...] = ()
    across: int = 0  # readings in one row of a sheet
    caption: bool = False  # the table is headed by its step's title
    worksheet: bool = True


@dataclass(frozen=True, slots=True)
class PaperForms:
    protocol: tuple[Section, ...]
    certificate: tuple[Section, ...]  # its results
    texts: Mapping[str, Message] = field(default_factory=dict)  # by the catalogue key that each replaces
    blanks: Mapping[str, int] = field(default_factory=dict)  # by step: how many a worksheet has room for
    particulars: tuple[str, ...] = ()  # keys of the setup that an attestation certificate states
    checker: bool = False  # a checker signs its certificates too
    use: str = ""  # the key of the setup that says as what an attested instrument is admitted
    # If that is empty: by another key of the setup, the use that each of its values gives.
    use_by: Mapping[str, Mapping[str, str]] = field(default_factory=dict)


def form_of(profile: Profile) -> PaperForms:
    raw = _read(profile.folder / "paper.toml") if profile.folder else {}
    protocol = [_section(table) for table in raw.get("protocol", ())] or list(_default(profile))
    certificate = [_section(table) for table in raw.get("certificate", ())] or [
        Section("rows", step=name, lines=(FormLine("limited"),), caption=True) for name in profile.steps
    ] + [Section("operations", lines=tuple(FormLine(f"summary.{name}") for name in profile.summary))]
    texts = {key: Message(text) for key, text in raw.get("texts", {}).items()}
    return PaperForms(
        _completed(profile, protocol),
        tuple(certificate),
        texts,
        raw.get("blanks", {}),
        tuple(raw.get("particulars", ())),
        raw.get("checker", False),
        raw.get("use", ""),
        raw.get("use_by", {}),
    )


@cache
def _read(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text(encoding="utf-8")) if path.is_file() else {}


def _texts(table: Mapping[str, Any]) -> dict[str, Any]:
    return {key: Message(value) if isinstance(value, Mapping) else value for key, value in table.items()}


def _section(table: Mapping[str, Any]) -> Section:
    lines = (
        FormLine(line) if isinstance(line, str) else FormLine(**_texts(line))
        for line in table.get("lines", ())
    )
    return Section(**{**_texts(table), "lines": tuple(lines)})


def _default(profile: Profile) -> Iterator[Section]:
    yield from (Section("standards"), Section("room"), Section("setup"))
    checks = tuple(FormLine(f"checks.{check.key}") for check in profile.checks)
    yield Section("operations", Message("papers.operations"), lines=checks)
    for step in profile.steps.values():
        yield from _of_step(step)
    summary = tuple(FormLine(f"summary.{name}") for name in profile.summary)
    yield Section("operations", Message("papers.characteristics"), lines=summary, worksheet=False)


def _of_step(step: Step) -> Iterator[Section]:
    yield Section("columns", step.title, step=step.id, lines=(FormLine("inputs"), FormLine("figures")))
    yield from (Section("budget", step=step.id), Section("chart", step=step.id))


def _completed(profile: Profile, sections: list[Section]) -> tuple[Section, ...]:
    """A protocol shows every input, whatever its form forgets; the part "setup" sees to its own."""
    named = {line.of for section in sections if section.part == "operations" for line in section.lines}
    if checks := [FormLine(of) for check in profile.checks if (of := f"checks.{check.key}") not in named]:
        sections.append(Section("operations", Message("papers.operations"), lines=tuple(checks)))
    for step in profile.steps.values():
        tables = [index for index, s in enumerate(sections) if s.step == step.id and s.part in TABLES]
        if not tables:
            sections += _of_step(step)
            continue
        shown = {*step.each, *(line.of for index in tables for line in sections[index].lines)}
        if any(sections[index].part == "sheet" for index in tables):
            shown |= {column.key for column in step.columns}
        if "inputs" not in shown:
            rest = tuple(FormLine(item.key) for item in step.fields if item.key not in shown)
            sections[tables[-1]] = replace(sections[tables[-1]], lines=rest + sections[tables[-1]].lines)
    return tuple(sections)
