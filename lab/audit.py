"""An issued result beside today's judgement of the same inputs."""

from collections.abc import Iterator

from ..calc.immutable import replace
from ..model.assessment import Assessment
from ..model.explain import clause_note
from ..model.message import Message, joined, msg
from ..model.result import NamedFigure, Result, result_of
from ..model.schema import PRINTED_REGISTRY
from ..model.session import Session
from ..sessions.frozen import thaw
from ..sessions.seal import seal_is_broken, sealed_registry


def stated_result(session: Session, today: Result | None = None) -> Result:
    """Return what the session says: the result as it was issued, or else today's, which may be given.

    A seal of 1.0 keeps only the verdict and its validity, so the figures are today's.
    """
    is_sealed, issue = session.issued and not seal_is_broken(session), session.issue
    if is_sealed and session.frozen:
        return thaw(Result, issue.frozen.result or "")
    if today is None:
        from ..engine.assess import assess  # late: listing an archive judges nothing in this process

        today = result_of(assess(session))
    if not is_sealed or issue.verdict not in ("pass", "fail"):
        return today
    return replace(today, verdict=issue.verdict, valid_until=issue.valid_until)


def differences(assessment: Assessment) -> list[Message]:
    """List what makes an issued session other than it was: a broken seal, today's verdict or validity."""
    session = assessment.session
    if not session.issued:
        return []
    issue = session.issue
    changes = [msg("records.seal-broken")] if seal_is_broken(session) else []
    then, until = issue.verdict, issue.valid_until
    if then != assessment.verdict:
        changes.append(
            msg(
                "records.verdict-differs",
                then=msg(f"common.{then}") if then in ("pass", "fail") else then or "—",
                now=msg(f"common.{assessment.verdict}"),
                version=issue.version or "—",
            )
        )
    elif until != assessment.valid_until:
        changes.append(msg("records.validity-differs", then=until or "—", now=assessment.valid_until or "—"))
    return changes


def causes(assessment: Assessment) -> list[Message]:
    """Say what would be printed otherwise today, and why. The seal must be intact."""
    session, found = assessment.session, []
    if session.issue.verdict != assessment.verdict and assessment.verdict != "pass":
        found += [
            msg("issuing.finds-today", finding=joined(finding.message, clause_note(finding.clause)))
            for finding in assessment.reasons
        ]
    if not session.frozen:
        return found
    then, today = stated_result(session), result_of(assessment)
    if then.verdict != today.verdict:
        found += [
            msg("issuing.found-then", finding=joined(reason.message, clause_note(reason.clause)))
            for reason in then.reasons
        ]
    found += _changed_figures(then, today)
    if found or then.valid_until != today.valid_until:
        same_text = then.procedure_hash == today.procedure_hash
        found.append(msg("issuing.other-program" if same_text else "issuing.other-procedure"))
    return found


def unsealed_parts(session: Session) -> list[Message]:
    """Say what a reader of an intact file might take for sealed, and is not."""
    if not session.frozen:
        return [msg("issuing.old-seal")]
    sealed = sealed_registry(session)
    added = [
        f"registry.{key}" for key in PRINTED_REGISTRY if session.get("registry", key) and key not in sealed
    ]
    notes = [msg("issuing.not-printed", keys=added)] if added else []
    return [*notes, msg("issuing.customer-copy")] if session.issue.withheld else notes


def _changed_figures(then: Result, today: Result) -> Iterator[Message]:
    now = today.figures()
    for key, issued in then.figures().items():
        current = now.get(key)
        if current is None or _printed(current) != _printed(issued):
            yield msg(
                "issuing.figure-differs",
                figure=joined(issued.point, issued.name.label, separator=", "),
                then=issued.against_limit,
                now=current.against_limit if current else "—",
            )


def _printed(figure: NamedFigure) -> tuple[str, bool | None]:
    return str(msg("common.text", text=figure.against_limit)), figure.figure.within
