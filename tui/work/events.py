"""Adds an event to the session that is open."""

from collections.abc import Callable

from ...model.session import Session
from .session_editor import SessionEditor


def record_in(work: SessionEditor, change: Callable[[Session], Session]) -> Session:
    from ...lab.issuing.ledger import keep

    lab, before = work.shell.lab, work.draft.session
    session = change(lab.archive.with_known_events(before))
    if session.data != before.data:
        work.draft.become(session)
        if session.issued and session.events != before.events:
            keep(lab.home, session)
        lab.refresh_archive()
    return session
