"""Typing in a finished worksheet: the clock then says when a value was typed, not when it was observed."""

from ...model.edit import Edit
from ...model.message import msg
from ...model.session import Address, Session
from ..mode import Notice
from .session_editor import SessionEditor


def typed_times(session: Session) -> list[Address]:
    """Return the `times` of each series that no device gave a reading of."""
    captured = {tuple(entry.get("at", ())[:2]) for entry in session.log if entry.get("action") == "capture"}
    timed = (("series", table["id"]) for table in session.series if table.get("times"))
    return [(*series, "times") for series in timed if series not in captured]


def copy_from_paper(work: SessionEditor) -> None:
    """Drop this page's times and those in doubt. The draft sees it in the log, and stamps no more."""
    session, why = work.draft.session, work.words(msg("work.from-paper"))
    doubted = {finding.address for finding in work.draft.assessment.doubts_to_answer}
    dropped = [at for at in typed_times(session) if at in doubted or work.page.owns(at)]
    # A series that was timed at the bench shows that the room was recorded there too.
    all_from_paper = len(dropped) == sum(1 for table in session.series if table.get("times"))
    room = _stamped_records(session) if all_from_paper and work.draft.stamps_times else []
    work.change([Edit(at, session.get(*at), None, why=why) for at in (*room, *dropped)])
    if work.page.id == "result":
        work.go_to_first_cell()
    work.notice = Notice(msg("answers.copying"))


def _stamped_records(session: Session) -> list[Address]:
    set_by_hand = {tuple(entry.get("at", ())) for entry in session.log if entry.get("action") == "correct"}
    times: list[Address] = [
        ("conditions", index, "time")
        for index, record in enumerate(session.room_records)
        if record.time and not (record.device or record.void)
    ]
    return [address for address in times if address not in set_by_hand]
