"""All the doubts of a session that no requirement of its procedure states."""

from collections.abc import Iterator, Sequence

from ...model.assessment import Finding, Point
from ...model.session import Session
from ..rules import rules_of
from .copies import copied_readings, twin_standards
from .mixups import Swap, doubt_swaps, mistyped_values
from .particulars import doubt_head, doubt_standards
from .readings import Column, too_coarse
from .retries import voided_points, voided_room
from .times import at_once, doubt_later_days, doubt_room_times


def doubt_session(
    session: Session,
    points: Sequence[Point],
    columns: Sequence[Column],
    swaps: Sequence[Swap],
    standards: Sequence[str],
    room_findings: Sequence[Finding],
) -> Iterator[Finding]:
    """`columns` are those of the live series, and `standards` those that are in use or about to be."""
    ranged = (rule for rule in rules_of(session.profile).field_limits if rule.plausible)
    yield from doubt_head(session)
    yield from doubt_standards(session, standards, {rule.field.key for rule in ranged})
    yield from twin_standards(session, standards)
    yield from doubt_room_times(session)
    yield from doubt_later_days(session)
    yield from voided_room(session, room_findings)
    yield from copied_readings(columns)
    yield from doubt_swaps(swaps)
    yield from mistyped_values(session, columns)
    yield from too_coarse(columns)
    yield from at_once([point for point in points if "times" in point.table and point.started and point.live])
    yield from voided_points(points, session)
