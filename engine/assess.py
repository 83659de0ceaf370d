"""Session in, Assessment out."""

from collections.abc import Iterator
from datetime import date
from decimal import localcontext

from ..calc import dates
from ..calc.exact import WORKING
from ..model.assessment import Assessment, Finding, verdict_of
from ..model.message import Quantity, msg
from ..model.schema import INSTRUMENT, head_fields
from ..model.session import Session
from .findings import judge_fields
from .memory import Memory
from .provenance import judge_provenance
from .room import judge_room
from .series import to_point
from .sheet import Sheet
from .standards import in_use, judge_standards

_MEMORY = Memory()


def assess(session: Session) -> Assessment:
    """Judge a session by its procedure. It reads nothing but the session, not even the clock."""
    with localcontext(WORKING):
        profile = session.profile
        sheet = Sheet(session, _MEMORY.measurements(session))
        for step in profile.steps.values():
            for rule in step.rules:
                rule.conclude(sheet, step)
        for rule in profile.rules:
            rule.conclude(sheet, None)
        findings = _once(
            [
                *_groundwork(session),
                *_of_points(sheet),
                *sheet.findings,
                *judge_provenance(sheet),
                *_of_session(session),
            ]
        )
        verdict = verdict_of(findings)
        return Assessment(
            session=session,
            verdict=verdict,
            valid_until=_valid_until(session) if verdict == "pass" else None,
            findings=findings,
            points=tuple(map(to_point, sheet.measurements)),
            summary=sheet.summary,
            standards_in_use=in_use(session),
            scope=tuple(sheet.scope),
            reduced_scope=sheet.reduced_scope,
            notes=tuple(sheet.notes),
        )


def _groundwork(session: Session) -> Iterator[Finding]:
    profile = session.profile
    for key in session.gaps:
        yield Finding("incomplete", profile.clause, msg("judge.missing", what=key))
    for fields, base in (
        (INSTRUMENT, ("instrument",)),
        (head_fields(profile), ()),
        (profile.setup, ("setup",)),
        (profile.checks, ("checks",)),
    ):
        yield from judge_fields(fields, session.get(*base) or {}, base, session, profile.clause)
    for collection in profile.collections:
        if not session.named(f"setup.{collection.id}"):
            message = msg("judge.missing", what=collection.title)
            yield Finding("incomplete", collection.clause, message, ("setup", collection.id))
    yield from judge_standards(session)
    yield from judge_room(session)


def _of_points(sheet: Sheet) -> Iterator[Finding]:
    for series in sheet.measurements:
        if series.started:
            yield from series.findings
        elif series.step.all_points:
            message = msg("judge.not-measured", what=series.title)
            yield Finding("incomplete", series.step.clause, message, series.address)


def _of_session(session: Session) -> Iterator[Finding]:
    profile, asked = session.profile, session.get("interval_months")
    if asked and profile.interval_months and asked > profile.interval_months:
        message = msg(
            "judge.interval", asked=Quantity(asked, "months"), own=Quantity(profile.interval_months, "months")
        )
        yield Finding("warning", profile.interval_clause or profile.clause, message, ("interval_months",))
    if session.simulated:
        yield Finding("warning", profile.clause, msg("judge.simulated"))


def _once(findings: list[Finding]) -> tuple[Finding, ...]:
    """Several series may each report the same input of the setup or of their standard."""
    seen: set[object] = set()
    kept: list[Finding] = []
    for finding in findings:
        shared = len(finding.address) > 1 and finding.address[0] in ("setup", "standards")
        key = (finding.status, finding.address, finding.status == "incomplete" or finding.clause)
        if not shared or key not in seen:
            kept.append(finding)
            seen.add(key)
    return tuple(kept)


def _valid_until(session: Session) -> date | None:
    months = [n for n in (session.get("interval_months"), session.profile.interval_months) if n]
    if not months or session.get("kind") == "in-service":
        return None
    return dates.valid_until(session.get("date"), min(months))
