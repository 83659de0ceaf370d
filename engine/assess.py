"""Session in, Assessment out."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import localcontext

from ..calc import dates
from ..calc.exact import WORKING
from ..calc.immutable import replace
from ..model.assessment import Assessment, Finding, Point, verdict_of
from ..model.message import Message, Quantity, joined, msg
from ..model.schema import CALIBRATION, INSTRUMENT, head_fields
from ..model.session import Session, counts
from .detail import WHOLE, Detail
from .doubts.confirming import with_confirmations
from .doubts.mixups import swapped_columns, without_rescaling
from .doubts.retries import decisive_corrections
from .doubts.session import doubt_session
from .findings import judge_fields
from .layout import Layout, lay_out_alone, lay_out_session
from .plan import points_wanted
from .provenance import judge_provenance
from .room import judge_room
from .standards import Usage, judge_standards, usage_of
from .summary import SessionJudge
from .wanted import judge_wanted


def assess(session: Session) -> Assessment:
    """Judge a session by its procedure. It reads nothing but the session, not even the clock."""
    with localcontext(WORKING):
        return _answered(_judged(lay_out_session(session), WHOLE))


def assess_once(session: Session, detail: Detail) -> Assessment:
    """Judge one file of many: nothing is kept for its next edit, and only what is asked for is worded."""
    with localcontext(WORKING):
        layout = lay_out_alone(session)
        assessment = _judged(layout, detail)
        layout.forget()
        return _answered(assessment) if detail.remarks else assessment


def _answered(assessment: Assessment) -> Assessment:
    session, findings = assessment.session, assessment.findings
    if assessment.verdict == "pass":
        findings += tuple(decisive_corrections(session, findings, _supposing))
    return replace(assessment, findings=with_confirmations(session, findings))


def _supposing(session: Session) -> Assessment:
    return _judged(lay_out_session(session, keep=False), WHOLE)


def _judged(layout: Layout, detail: Detail) -> Assessment:
    session = layout.session
    by_step, columns = layout.judged(detail)
    points = [point for own in by_step.values() for point in own]
    whole = SessionJudge(layout.evaluation, by_step, detail)
    whole.judge()
    _judge_plans(layout, whole)
    usage, of_room = usage_of(session, points), list(judge_room(session))
    used, swaps = tuple(usage.roles), swapped_columns(columns)
    standards = _in_doubt(session, points, used)
    found = [
        *_groundwork(session, usage),
        *of_room,
        *without_rescaling(_of_points(by_step), swaps),
        *_forecasts(by_step, whole.findings),
        *(finding for finding in whole.findings if not _of_idle_standard(finding, used, standards)),
        *_nothing_measured(session, points, whole.findings),
    ]
    if detail.remarks:
        found += [
            *judge_provenance(session, points),
            *judge_wanted(session, points, used),
            *_of_session(session),
            *doubt_session(session, points, columns, swaps, standards, of_room),
        ]
    findings = _once(found)
    verdict = verdict_of(findings)
    scope = list(whole.reporter.said(whole.rules.scope)) if detail.evidence else []
    notes = list(whole.reporter.said(whole.rules.notes)) if detail.evidence else []
    return Assessment(
        session=session,
        verdict=verdict,
        valid_until=_valid_until(session) if verdict == "pass" else None,
        findings=findings,
        points=tuple(points),
        summary=whole.summary,
        standards_in_use=used,
        scope=tuple(message for _, message in scope),
        reduced_scope=any(statement.reduced for statement, _ in scope),
        notes=(*(note for _, note in notes), *_own_procedure(session)),
    )


def _in_doubt(session: Session, points: Sequence[Point], used: Sequence[str]) -> list[str]:
    """Return the standards that may be doubted: those in use or about to be, and at first all of them."""
    if not any(point.started for point in points):
        return list(session.standards)
    due = {point.table.get("standard") for point in points if not point.started and point.step.all_points}
    return [name for name in session.standards if name in used or name in due]


def _of_idle_standard(finding: Finding, used: Sequence[str], doubted: Sequence[str]) -> bool:
    """A standard that is only listed decides nothing."""
    if finding.status == "incomplete":  # a formula needed its value, and so went unjudged
        return False
    if finding.forecast:  # it is about what the listed standards will come to
        return False
    match finding.address:
        case ("standards", name, *_):
            return name not in (doubted if finding.doubt else used)
    return False


def _groundwork(session: Session, usage: Usage) -> Iterator[Finding]:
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
        members = session.named(f"setup.{collection.id}")
        if not members:
            message = msg("judge.missing", what=collection.title)
            yield Finding("incomplete", collection.clause, message, ("setup", collection.id))
        for name, table in members.items():
            owner, base = joined(collection.noun, name), ("setup", collection.id, name)
            yield from judge_fields(collection.fields, table, base, session, collection.clause, owner)
    yield from judge_standards(session, usage)


def _of_points(by_step: Mapping[str, Sequence[Point]]) -> Iterator[Finding]:
    for points in by_step.values():
        for point in points:
            if point.started:
                yield from point.findings
            elif point.step.all_points and (not point.step.each or point.table.keys() & set(point.step.each)):
                message = msg("judge.not-measured", what=point.title)
                yield Finding("incomplete", point.step.clause, message, ("series", point.id))


def _forecasts(by_step: Mapping[str, Sequence[Point]], others: Sequence[Finding]) -> Iterator[Finding]:
    """The user hears of a weak standard on listing it, before the step's first point."""
    told = {finding.clause for finding in others if finding.forecast}
    for points in by_step.values():
        if not any(point.started and point.live for point in points):
            due = (finding for point in points if not point.started for finding in point.findings)
            yield from [finding for finding in due if finding.forecast and finding.clause not in told][:1]


def _judge_plans(layout: Layout, whole: SessionJudge) -> None:
    """A point that cannot be named, or that the verifier has yet to choose, is missing all the same."""
    for step in whole.profile.steps.values():
        for gap in layout.plans[step.id].gaps:
            with whole.trying(step.clause, step.title):
                raise gap
        tables = [point.table for point in whole.points[step.id] if point.started]
        have, need = points_wanted(layout.evaluation, step, tables)
        if layout.plans[step.id].idle and not any(point.live for point in whole.points[step.id]):
            need = 1
        if step.all_points and have < need:
            message = msg("judge.few-points", what=step.title, have=have, need=need)
            due = [point.id for point in whole.points[step.id] if not point.started]
            whole.findings.append(Finding("incomplete", step.clause, message, ("series", *due[:1])))


def _nothing_measured(
    session: Session, points: Sequence[Point], others: Sequence[Finding]
) -> Iterator[Finding]:
    """Whatever the procedure says, a session with no readings never passes."""
    measured = any(counts(point.table) and (point.started or point.step.all_points) for point in points)
    if not measured and not any(finding.status == "incomplete" for finding in others):
        yield Finding("incomplete", session.profile.clause, msg("judge.nothing-measured"), ("series",))


def _own_procedure(session: Session) -> Iterator[Message]:
    if session.profile.source is not None:
        digest = hashlib.sha256(session.profile.source.encode()).hexdigest()
        yield msg("judge.own-procedure", checksum=digest[:16])


def _of_session(session: Session) -> Iterator[Finding]:
    profile, asked = session.profile, session.get("interval_months")
    if asked and profile.interval_months and asked > profile.interval_months:
        message = msg(
            "judge.interval", asked=Quantity(asked, "months"), own=Quantity(profile.interval_months, "months")
        )
        clause = profile.interval_clause or profile.clause
        yield Finding("warning", clause, message, ("interval_months",), of_record=True)
    if session.simulated:
        yield Finding("warning", profile.clause, msg("judge.simulated"), of_record=True)


def _once(findings: list[Finding]) -> tuple[Finding, ...]:
    """Several series may each report the same input of the setup or of their standard."""
    seen: set[object] = set()
    kept: list[Finding] = []
    for finding in findings:
        if len(finding.address) < 2 or finding.address[0] not in ("setup", "standards"):
            kept.append(finding)
            continue
        key = (
            finding.status,
            finding.address,
            finding.status == "incomplete" or finding.clause,
            bool(finding.doubt),
        )
        if key not in seen:
            kept.append(finding)
            seen.add(key)
    return tuple(kept)


def _valid_until(session: Session) -> date | None:
    months = [n for n in (session.get("interval_months"), session.profile.interval_months) if n]
    if not months or session.get("kind") in ("in-service", CALIBRATION):
        return None
    return dates.valid_until(session.get("date"), min(months))
