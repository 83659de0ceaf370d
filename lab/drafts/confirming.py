"""Answering for doubts: the app issues nothing while one is open."""

from collections.abc import Sequence
from datetime import datetime

from ...model.assessment import Assessment, Finding
from ...model.edit import Edit, edited
from ...model.explain import clause_note
from ...model.message import Message, UserError, joined, msg
from ...model.records import Confirmation
from ...model.session import Session


def confirmations(session: Session, findings: Sequence[Finding], why: str, when: datetime) -> list[Edit]:
    """Return the edits that confirm doubts in the verifier's name. Each is its own record in the file."""
    who = (session.head.verifier or "").strip()
    if not who:
        raise UserError("answers.no-name")
    if not why.strip():
        raise UserError("answers.no-reason")
    keys = dict.fromkeys(finding.doubt.key for finding in findings if finding.doubt)
    edits = []
    for index, key in enumerate(keys, len(session.get("confirmed") or ())):
        confirmation = Confirmation(doubt=key, time=when, who=who, why=why.strip())
        edits.append(Edit(("confirmed", index), None, confirmation.table(), logged=False))
    return edits


def all_confirmed(assessment: Assessment, why: str, when: datetime) -> Session:
    session = assessment.session
    return edited(session, confirmations(session, assessment.doubts_to_answer, why, when), when)


def doubt_lines(assessment: Assessment, path: object) -> list[Message]:
    """Word the open doubts for a command's standard error."""
    return [
        msg("answers.in-file", path=str(path), doubt=joined(finding.message, clause_note(finding.clause)))
        for finding in assessment.open_doubts
    ]
