"""What a failed verification left undone is said once, not as a list of things still to do."""

from ...model.assessment import Finding
from ...model.message import Message, msg
from ..record import Record


def unperformed(record: Record) -> list[Finding]:
    """Return the findings of a failed session that only say that an operation was never begun."""
    assessment = record.assessment
    if assessment.verdict != "fail":
        return []
    waiting = {point.id for point in assessment.points if not point.started}
    steps = (step for step in record.profile.steps.values() if record.applies(step.when, {}))
    # If everything was measured, a finding on the series as a whole is about their choice, and stays.
    cut_short = bool(waiting) or not all(record.points(step.id) for step in steps)
    return [
        finding
        for finding in assessment.findings
        if finding.status == "incomplete"
        and (
            finding.address[:1] == ("checks",)
            or finding.series in waiting
            or (finding.address == ("series",) and cut_short)
        )
    ]


def stop_notice(record: Record) -> list[Message]:
    if not unperformed(record):
        return []
    on_sight = (finding.clause for finding in record.assessment.reasons if finding.on_sight)
    clause = record.profile.stop_clause or next(on_sight, "")
    return [msg("papers.stopped", clause=clause and msg("papers.by-clause", clause=clause))]
