"""What a reviewer decides on: a session's figures, doubts, amendments and events."""

from collections.abc import Iterator

from ...engine.assess import assess
from ...model.assessment import Assessment, verdict_word
from ...model.explain import clause_note
from ...model.message import joined, msg
from ...model.result import Result
from ...model.session import Session
from ...sessions.events import REVIEW, annulment, event_line
from ...sessions.seal import seal_is_broken
from ...wording.words import Words
from ..audit import stated_result


def dossier(session: Session, language: str) -> Iterator[tuple[int, object]]:
    """Yield it as indented lines."""
    assessment, result, head = assess(session), stated_result(session), session.head
    instrument = session.instrument
    until = result.valid_until and msg("cli.valid-until", day=result.valid_until)
    if annulment(session):
        until = msg("standing.annulled")
    yield 0, joined(head.number, verdict_word(result.verdict, head.kind), until, separator=" · ")
    yield 1, joined(joined(instrument.model, instrument.serial), instrument.owner, separator=" · ")
    yield 1, joined(result.procedure_name, head.date, head.verifier, separator=" · ")
    if head.supersedes:
        why = session.correction and session.correction.why
        yield 1, joined(joined(msg("fields.supersedes"), head.supersedes), why, separator=" · ")
    if seal_is_broken(session):
        yield 1, msg("records.seal-broken")
    reasons = [joined(reason.message, clause_note(reason.clause)) for reason in result.reasons]
    warnings = [finding for finding in assessment.findings if finding.status == "warning"]
    events = [event for event in session.events if event.action in (*REVIEW, "noted", "annulled")]
    sections = {
        "review.figures": list(_figures(result)),
        "papers.reasons": reasons or None,
        "review.doubts": [joined(finding.with_answer, clause_note(finding.clause)) for finding in warnings],
        "papers.amendments": list(_amendments(assessment, language)),
        "review.events": list(map(event_line, events)),
    }
    for key, lines in sections.items():
        if lines is not None:
            yield 0, msg(key)
            yield from ((1, line) for line in lines or [msg("review.none")])


def _figures(result: Result) -> Iterator[object]:
    summary = [figure for (series, _), figure in result.figures().items() if not series]
    for named in (*result.charted(), *summary):
        name = joined(named.point, named.name.label, separator=", ")
        beyond = msg("records.beyond") if named.figure.within is False else None
        yield joined(msg("common.at", place=name, cause=named.against_limit), beyond)


def _amendments(assessment: Assessment, language: str) -> Iterator[str]:
    # Late: the app starts without the papers.
    from ...papers.blocks import Grid
    from ...papers.parts.amendments import amendments
    from ...papers.record import Record

    for block in amendments(Record(assessment, Words(language), assessment.session.issue.heading)):
        for what, old, new, who, why in block.rows if isinstance(block, Grid) else ():
            yield f"{what.text}: {old.text} → {new.text} · {who.text} · {why.text}"
