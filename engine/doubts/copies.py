"""Doubts that something was entered twice: readings pasted again, or one standard under two names."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from ...model.assessment import Finding
from ...model.message import msg
from ...model.session import Session
from .guesses import doubt
from .readings import Column

RUN = 5
DISTINCT = 4  # with fewer, a coarse display repeats itself by chance


def copied_readings(columns: Sequence[Column]) -> Iterator[Finding]:
    yield from _copied_runs([column for column in columns if len(column.numbers) >= RUN])
    for one, other in pairwise(columns):
        if one.point is other.point and _is_short_copy(one, other):
            message = msg("doubts.copied", what=other.name, count=RUN - 1, first=1, source=one.name)
            yield doubt("copied", other.point.step.clause, message, (*other.address, 0))


def _copied_runs(columns: Sequence[Column]) -> Iterator[Finding]:
    first_seen: dict[tuple[Any, ...], tuple[Column, int]] = {}
    for column in columns:
        field = column.field
        if field.repeats or field.around or field.reuse:
            continue
        recorded, told = _recorded(column), False
        for start in range(len(recorded) - RUN + 1):
            source, at = first_seen.setdefault(tuple(recorded[start : start + RUN]), (column, start))
            if told or (source is column and at == start):
                continue
            run = _common(_recorded(source)[at : start if source is column else None], recorded[start:])
            if len(run) >= RUN and len(set(run)) >= DISTINCT:
                key = "doubts.repeated" if source is column else "doubts.copied"
                message = msg(key, what=column.name, count=len(run), first=start + 1, source=source.name)
                yield doubt("copied", column.point.step.clause, message, (*column.address, start))
                told = True


def _is_short_copy(one: Column, other: Column) -> bool:
    """A series too short for a run gives itself away if it repeats the standard digit for digit."""
    own = _recorded(other)
    if other.field.repeats or len(own) != RUN - 1 or len(set(own)) < 3:
        return False
    return list(map(str, own)) == list(map(str, _recorded(one)))


def _recorded(column: Column) -> Sequence[Any]:
    return column.point.table.get(column.field.key, ())


def _common(one: Sequence[Any], other: Sequence[Any]) -> list[Any]:
    run = []
    for mine, theirs in zip(one[:100], other, strict=False):
        if mine != theirs:
            break
        run.append(mine)
    return run


def twin_standards(session: Session, names: Sequence[str]) -> Iterator[Finding]:
    """A set's pieces share a certificate, and like weights a value; but their names or numbers differ."""
    first_seen: dict[str, str] = {}
    for name in names:
        standard, table = session.standard(name), session.standards[name]
        if standard.certificate and "value" in table:
            twin = first_seen.setdefault(repr((standard.certificate, standard.serial, table["value"])), name)
            if twin != name and (standard.serial or standard.name == session.standard(twin).name):
                message = msg("doubts.twin", what=standard.name or name, name=name, other=twin)
                yield doubt(
                    "twin", session.profile.standards.clause, message, ("standards", name, "certificate")
                )
