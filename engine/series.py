"""Applies a step's rules to one series, and decides which of their findings count."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from ..calc.circle import wrap
from ..calc.slips import likely_slips
from ..model.assessment import Finding, Point
from ..model.field import Field, Table
from ..model.message import Quantity, msg
from ..model.profile import Step
from ..model.session import Session, is_live
from .findings import judge_fields, named
from .measurement import Measurement, Unfinished
from .plan import titles


def evaluate(session: Session, step: Step, table: Table, *, started: bool) -> Measurement:
    title, short = titles(session, step, table)
    series = Measurement(session, step, table, title=title, started=started)
    series.short = short
    series.findings += judge_fields(step.fields, table, series.address, session, step.clause, series.title)
    for rule in step.rules:
        try:
            rule.prepare(series)
        except Unfinished as stop:  # a set-up that could not be checked must not condemn the instrument
            series.findings += filter(None, [stop.finding])
    before, series.findings = series.findings, []
    lacking = [*_short_columns(series), *(f for f in before if f.status == "incomplete")]
    try:
        for rule in step.rules:
            rule.measure(series)
    except Unfinished as stop:
        if stop.finding is not None:
            lacking.append(stop.finding)
        elif not lacking and not any(f.status in ("invalid", "fail") for f in (*before, *series.findings)):
            message = msg("judge.not-judged", what=series.title)
            lacking.append(Finding("incomplete", step.clause, message, series.address))
    lacking = [finding for index, finding in enumerate(lacking) if finding not in lacking[:index]]
    series.judged = not lacking
    before = [finding for finding in before if finding.status != "incomplete"]
    series.findings = [
        *series.standard_faults,
        *(before if series.full else map(_forecast, before)),
        *(lacking or series.findings),
        *_slips(series),
        *_hurried(series),
    ]
    if not is_live(table):
        _void(series)
    return series


def to_point(series: Measurement) -> Point:
    return Point(
        id=series.table["id"],
        step=series.step,
        table=series.table,
        title=series.title,
        short=series.short,
        started=series.started,
        judged=series.judged,
        figures={name: series.placed(figure) for name, figure in series.figures.items()},
        full=series.full,
        findings=tuple(series.findings),
        budget=series.terms,
        rows={name: series.placed_row(row) for name, row in series.rows.items()},
        expected=series.expected,
        result=series.result if series.full else None,
        hints=tuple(series.hints),
        wait=series.wait,
        wait_after=series.wait_after,
    )


def _forecast(finding: Finding) -> Finding:
    """A short series is not judged, but the user hears now what its set-up will come to."""
    if finding.on_sight or finding.status not in ("invalid", "fail"):
        return finding
    return replace(finding, status="warning", forecast=True)


def _short_columns(series: Measurement) -> Iterator[Finding]:
    step, table = series.step, series.table
    pairs = max((len(table.get(key, ())) for key in step.paired), default=0)
    for column in step.columns:
        have, need = (
            len(table.get(column.key, ())),
            max(column.count, pairs if column.key in step.paired else 0),
        )
        if have < need:
            message = msg("judge.too-few", what=named(series.title, column), have=have, need=need)
            yield Finding(
                "incomplete", column.clause or step.clause, message, (*series.address, column.key, have)
            )
    if table.get("times") and len(table["times"]) != len(table.get("readings", table["times"])):
        message = msg("judge.times", what=series.title, have=len(table["times"]), need=len(table["readings"]))
        yield Finding("incomplete", step.clause, message, (*series.address, "times"))


def _slips(series: Measurement) -> Iterator[Finding]:
    for column in series.step.columns:
        recorded = series.table.get(column.key, ())
        for index in _odd_readings(series, column) if recorded else ():
            what = msg("common.reading-number", label=named(series.title, column), number=index + 1)
            message = msg("judge.slip", what=what, value=column.worded(recorded[index]))
            yield Finding("warning", series.step.clause, message, (*series.address, column.key, index))


def _odd_readings(series: Measurement, column: Field) -> list[int]:
    values = series.table[column.key]
    if column.type == "angle":
        return likely_slips([wrap(angle.seconds - values[0].seconds) for angle in values], step=Decimal(1))
    odd = likely_slips(values, expected=series.expected.get(column.key))
    return sorted({*odd, *likely_slips(series.watched.get(column.key, ()))})


def _hurried(series: Measurement) -> Iterator[Finding]:
    times = series.table.get("times", ())
    if not all(moment.tzinfo for moment in times):
        times = [moment.replace(tzinfo=None) for moment in times]
    gap = min((abs((later - earlier).total_seconds()) for earlier, later in pairwise(times)), default=None)
    if gap is not None and gap < series.step.wait:
        message = msg(
            "judge.hurried",
            what=series.title,
            gap=Quantity(int(gap), "s"),
            wait=Quantity(series.step.wait, "s"),
        )
        yield Finding(
            "warning", series.step.wait_clause or series.step.clause, message, (*series.address, "times")
        )


def _void(series: Measurement) -> None:
    """A void series has no figures, but what it would have shown is not hidden."""
    broken = [finding for finding in series.findings if finding.status in ("fail", "invalid")]
    series.findings = [void_warning(finding, series.table["void"]) for finding in broken]
    series.figures, series.rows, series.terms, series.result, series.judged = {}, {}, (), None, False


def void_warning(finding: Finding, reason: str) -> Finding:
    return Finding(
        "warning", finding.clause, msg("judge.void", reason=reason, cause=finding.message), finding.address
    )
