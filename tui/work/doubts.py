"""Answering the doubt in view: one key takes what was probably meant, and another keeps what is recorded."""

from collections.abc import Callable
from functools import partial

from ...lab.clock import now
from ...lab.drafts.confirming import confirmations
from ...model.assessment import Finding
from ...model.edit import Edit
from ...model.message import Message, UserError, msg
from ..form import ask_reason
from ..mode import Command, Notice
from .copying import copy_from_paper, typed_times
from .session_editor import SessionEditor

MEND_KEY, CONFIRM_KEY = "ctrl+t", "ctrl+k"


def doubt_commands(work: SessionEditor) -> list[Command]:
    return [
        Command(msg("answers.mend"), partial(answer_doubt, work, may_mend=True), MEND_KEY),
        Command(msg("answers.confirm"), partial(answer_doubt, work, may_mend=False), CONFIRM_KEY),
    ]


def keys_hint(work: SessionEditor, finding: Finding) -> Message:
    mend = _mend_of(work, finding)
    return mend[0] if mend else msg("answers.keys-confirm")


def _mend_of(work: SessionEditor, finding: Finding) -> tuple[Message, Callable[[], object]] | None:
    """Return what the keys do, in words, and the mend itself."""
    session = work.draft.session
    if finding.address in typed_times(session):
        return msg("answers.keys-paper"), partial(copy_from_paper, work)
    # A reading that a spectrum gave is mended by importing the right one.
    if finding.doubt and finding.doubt.mend and not session.get(*finding.address[:2], "spectra"):
        return msg("answers.keys-mend"), partial(_mend, work, finding)
    return None


def answer_doubt(work: SessionEditor, *, may_mend: bool) -> None:
    """No key answers a doubt that is not on the screen: it shows it first."""
    finding, waiting = work.doubt_in_view, work.draft.assessment.doubts_to_answer
    if finding is None and waiting:
        work.go_to_doubt(waiting[0])
    elif finding is None:
        work.notice = Notice(msg("answers.none"))
    elif may_mend and (mend := _mend_of(work, finding)):
        mend[1]()
    else:
        _ask_to_confirm(work, finding)


def _mend(work: SessionEditor, finding: Finding) -> None:
    session, why = work.draft.session, work.words(msg("answers.mended-why"))
    meant = finding.doubt.mend if finding.doubt else ()
    edits = [Edit(address, session.get(*address), value, why=why) for address, value in meant]
    edits = [edit for edit in edits if repr(edit.old) != repr(edit.new)]
    if not edits:  # a procedure's own mend may give the very value that it doubts
        _ask_to_confirm(work, finding)
        return
    work.change(edits)
    _answered(work, msg("answers.mended", count=len(edits)))


def _ask_to_confirm(work: SessionEditor, finding: Finding) -> None:
    name = (work.draft.session.head.verifier or "").strip()
    if not name:
        raise UserError("answers.no-name")

    def confirm(why: str) -> None:
        work.change(confirmations(work.draft.session, [finding], why, now()))
        _answered(work, msg("answers.confirmed"))

    # No reason is proposed, so that no run of Enters confirms anything.
    ask_reason(work.shell, msg("answers.confirm-about", doubt=finding.message, name=name), (), confirm)


def _answered(work: SessionEditor, text: Message) -> None:
    if work.page.id == "result":  # its rows have moved
        work.go_to_first_cell()
    work.notice = Notice(text)
