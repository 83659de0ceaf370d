"""Doubts about when things were done."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import pairwise

from ...model.assessment import Finding, Point
from ...model.message import Quantity, joined, msg
from ...model.records import LogEntry
from ...model.session import Session, is_live
from ..room import days_without_record, timed_days
from .guesses import doubt

TOO_SOON = 120  # seconds between room records that are to show a drift


def comparable(moments: Sequence[datetime]) -> list[datetime]:
    """With any that has no zone, go by the wall clock."""
    if all(moment.tzinfo for moment in moments):
        return list(moments)
    return [moment.replace(tzinfo=None) for moment in moments]


def doubt_times(point: Point, session: Session) -> Iterator[Finding]:
    times, step = comparable(point.table.get("times", ())), point.step
    if not times:
        return
    clause, address = step.wait_clause or step.clause, ("series", point.id, "times")
    head = session.head
    first, last = head.started or head.date, head.date
    outside = next(
        (moment for moment in times if first and last and not first <= moment.date() <= last), None
    )
    gaps = [(later - earlier).total_seconds() for earlier, later in pairwise(times)]
    wait = point.wait if point.wait_after == step.timed else 0
    if outside:
        days = last if first == last else joined(first, last, separator=" … ")
        yield doubt(
            "time", clause, msg("doubts.other-day", what=point.title, day=outside.date(), days=days), address
        )
    elif gaps and min(gaps) < 0:
        yield doubt("time", clause, msg("doubts.backwards", what=point.title), address)
    elif gaps and min(gaps) < wait:
        gap = Quantity(int(min(gaps)), "s")
        yield doubt(
            "time",
            clause,
            msg("doubts.hurried", what=point.title, gap=gap, wait=Quantity(wait, "s")),
            address,
        )


def at_once(points: Sequence[Point]) -> Iterator[Finding]:
    """Two series may take turns, but no two readings share a moment. One alone may be a quick Enter."""
    first_seen: dict[datetime, Point] = {}
    for point in points:
        times = [moment.replace(tzinfo=None) for moment in point.table.get("times", ())]
        shared = [other for moment in times if (other := first_seen.setdefault(moment, point)) is not point]
        if len(shared) > 1 or (shared and point.wait):
            message = msg("doubts.at-once", what=point.title, other=shared[0].title)
            yield doubt(
                "at-once", point.step.wait_clause or point.step.clause, message, ("series", point.id, "times")
            )


def doubt_room_times(session: Session) -> Iterator[Finding]:
    room = session.profile.room
    timed = [(index, r["time"]) for index, r in enumerate(session.conditions) if is_live(r) and "time" in r]
    moments = comparable([moment for _, moment in timed])
    if room.drift is not None and len(moments) > 1:
        span = (max(moments) - min(moments)).total_seconds()
        if 0 < span <= TOO_SOON:
            message = msg("doubts.no-time-to-drift", span=Quantity(int(span), "s"))
            yield doubt(
                "time", room.drift_clause or room.clause, message, ("conditions", timed[-1][0], "time")
            )


def doubt_later_days(session: Session) -> Iterator[Finding]:
    """Most readings have no time, but the log shows each day on which the work went on."""
    live = [index for index, record in enumerate(session.conditions) if is_live(record)]
    if not live or "started" not in session.data:
        return
    dated = (LogEntry.of(entry) for entry in session.log if entry.get("at") == ["date"])
    worked = {entry.new for entry in dated if entry.moves_date}
    if days := days_without_record(session, worked - timed_days(session)):
        # The count ties a confirmation to these days alone.
        message = msg("doubts.day-without-room", days=tuple(days), count=len(days))
        yield doubt("time", session.profile.room.clause, message, ("conditions", live[-1], "time"))
