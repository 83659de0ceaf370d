"""What is asked of every series, whatever its procedure: enough readings, no slips, no hurry."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

from ..calc.circle import wrap
from ..calc.slips import likely_slips
from ..model.assessment import Finding
from ..model.field import Field
from ..model.message import Quantity, msg
from .findings import named
from .formula.scope import Series


def short_columns(series: Series, title: object) -> Iterator[Finding]:
    step, table = series.step, series.table
    pairs = max((len(table.get(key, ())) for key in step.paired), default=0)
    for column in step.columns:
        have = len(table.get(column.key, ()))
        need = max(column.count, pairs if column.key in step.paired else 0)
        if have < need:
            message = msg("judge.too-few", what=named(title, column), have=have, need=need)
            yield Finding(
                "incomplete", column.clause or step.clause, message, (*series.address, column.key, have)
            )
    if table.get("times") and len(table["times"]) != len(table.get(step.timed, table["times"])):
        message = msg("judge.times", what=title, have=len(table["times"]), need=len(table[step.timed]))
        yield Finding("incomplete", step.clause, message, (*series.address, "times"))


def as_found(series: Series, title: object) -> Iterator[Finding]:
    if series.table.get("as_found"):
        yield Finding("warning", series.step.clause, msg("judge.as-found", what=title), series.address)


def slips(
    series: Series, title: object, expected: Mapping[str, Decimal], watched: Mapping[str, Sequence[Decimal]]
) -> Iterator[Finding]:
    """`watched` has, for a column, the values in which a slip in it shows best."""
    for column in series.step.columns:
        recorded = series.table.get(column.key, ())
        odd = _odd_readings(column, recorded, expected.get(column.key))
        odd += likely_slips(watched.get(column.key, ())[: len(recorded)])
        for index in sorted(set(odd)):
            what = msg("common.reading-number", label=named(title, column), number=index + 1)
            message = msg("judge.slip", what=what, value=column.worded(recorded[index]))
            yield Finding("warning", series.step.clause, message, (*series.address, column.key, index))


def _odd_readings(column: Field, values: Sequence[Any], expected: Decimal | None) -> list[int]:
    if column.type == "angle":
        return likely_slips([wrap(angle.seconds - values[0].seconds) for angle in values], step=Decimal(1))
    return likely_slips(values, expected=expected)


def hurried(series: Series, title: object, wait: int) -> Iterator[Finding]:
    times, step = series.table.get("times", ()), series.step
    if not all(moment.tzinfo for moment in times):
        times = [moment.replace(tzinfo=None) for moment in times]
    gap = min((abs((later - earlier).total_seconds()) for earlier, later in pairwise(times)), default=None)
    if gap is not None and gap < wait:
        message = msg("judge.hurried", what=title, gap=Quantity(int(gap), "s"), wait=Quantity(wait, "s"))
        yield Finding("warning", step.wait_clause or step.clause, message, (*series.address, "times"))
