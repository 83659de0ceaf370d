"""Judges the room: every record, not only the first or the mean."""

from collections.abc import Iterable, Iterator
from datetime import date

from ..calc.immutable import replace
from ..model.assessment import Finding
from ..model.field import Bounds, Table
from ..model.message import Quantity, joined, msg
from ..model.schema import TIME
from ..model.session import Session, is_live
from .findings import beyond_limits, missing, void_warning


def judge_room(session: Session) -> Iterator[Finding]:
    for index, record in enumerate(session.conditions):
        findings = _judge_record(session, index, record)
        if is_live(record):
            yield from findings
        else:
            yield from (void_warning(f, record["void"]) for f in findings if f.status == "invalid")
    live = [(index, record) for index, record in enumerate(session.conditions) if is_live(record)]
    yield from _enough_records(session, live)
    for day in days_without_record(session, timed_days(session)) if live else ():
        message, address = msg("judge.day-without-room", day=day), ("conditions", len(session.conditions))
        yield Finding("incomplete", session.profile.room.clause, message, address)
    yield from _drift(session, live)
    yield from _void_drift(session, live)


def _judge_record(session: Session, index: int, record: Table) -> Iterator[Finding]:
    room = session.profile.room
    owner = msg("common.room-record", number=index + 1)
    for field in room.quantities:
        if field.key in record:
            yield from beyond_limits(field, record[field.key], ("conditions", index, field.key), owner)
    last = session.get("date")
    first = session.get("started") or last
    if "time" in record and not (first or date.min) <= record["time"].date() <= (last or date.max):
        days = last if first == last else joined(first, last, separator=" … ")
        message = msg("judge.other-day", what=owner, day=record["time"].date(), days=days)
        yield Finding("invalid", room.clause, message, ("conditions", index, "time"))


def _enough_records(session: Session, live: list[tuple[int, Table]]) -> Iterator[Finding]:
    room = session.profile.room
    needed = [TIME, *(field for field in room.quantities if field.required)]
    next_record = ("conditions", len(session.conditions))
    if not live:
        yield Finding("incomplete", room.clause, msg("judge.no-room"), next_record, groundwork=True)
    elif not any(all(field.key in record for field in needed) for _, record in live):
        index, record = live[0]
        owner = msg("common.room-record", number=index + 1)
        for field in needed:
            if field.key not in record:
                found = missing(field, ("conditions", index, field.key), room.clause, owner)
                yield replace(found, groundwork=True)
    times = {record["time"] for _, record in live if "time" in record and "temperature" in record}
    if room.records > 1 and len(times) < room.records:
        message = msg("judge.few-records", have=len(times), need=room.records)
        yield Finding("incomplete", room.drift_clause or room.clause, message, next_record)


def days_without_record(session: Session, days: Iterable[date]) -> list[date]:
    """Return those that are among the session's days and have no temperature."""
    head, live = session.head, filter(is_live, session.conditions)
    if head.date is None:
        return []
    recorded = {record["time"].date() for record in live if "time" in record and "temperature" in record}
    return sorted(day for day in set(days) - recorded if (head.started or head.date) <= day <= head.date)


def timed_days(session: Session) -> set[date]:
    return {time.date() for series in filter(is_live, session.series) for time in series.get("times", ())}


def _drift(session: Session, live: list[tuple[int, Table]]) -> Iterator[Finding]:
    room = session.profile.room
    temperatures = [(record["temperature"], index) for index, record in live if "temperature" in record]
    if room.drift is not None and temperatures:
        (low, first), (high, second) = min(temperatures), max(temperatures)
        if high - low > room.drift:
            message = msg(
                "judge.drift", value=Quantity(high - low, "°C"), bounds=Bounds(high=room.drift).worded("°C")
            )
            address = ("conditions", max(first, second), "temperature")
            yield Finding("invalid", room.drift_clause or room.clause, message, address)


def _void_drift(session: Session, live: list[tuple[int, Table]]) -> Iterator[Finding]:
    """Warn of a void record that would have broken the limit of drift, which the live ones keep."""
    measured = sorted(
        (item for item in live if "temperature" in item[1]), key=lambda item: item[1]["temperature"]
    )
    ends = measured[:1] + measured[-1:]
    if session.profile.room.drift is None or any(_drift(session, ends)):
        return
    for index, record in enumerate(session.conditions):
        for finding in () if is_live(record) else _drift(session, [*ends, (index, record)]):
            address = ("conditions", index, "temperature")
            yield void_warning(replace(finding, address=address), record["void"])
