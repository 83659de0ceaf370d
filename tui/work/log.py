"""The session's log, newest first."""

from collections.abc import Iterator

from ...model.field import Table
from ...model.message import joined, msg
from ...model.session import Session
from ..reader import Reader
from .session_editor import SessionEditor

_ACTIONS = ("correct", "remove", "undo", "void", "convert", "capture", "spectrum", "copied")


def show_log(work: SessionEditor) -> None:
    session = work.draft.session
    lines = [text for entry in reversed(session.log) for text in _entry(session, entry)]
    work.shell.push(Reader(work.shell, msg("work.log"), lines or [(1, msg("work.log-empty"))]))


def _entry(session: Session, entry: Table) -> Iterator[tuple[int, object]]:
    from ...papers.places import place_of, value_at

    action, address = entry.get("action"), tuple(entry.get("at", ()))
    named = msg(f"work.log-{action}") if action in _ACTIONS else action
    yield 0, joined(entry.get("time"), named, entry.get("who"), separator=" · ")
    if address and action != "void":
        old, new = (
            value_at(session, address, entry[key]) if key in entry else None for key in ("old", "new")
        )
        change = new if old is None else joined(old, "→", "—" if new is None else new)
        yield 1, msg("common.at", place=place_of(session, address, entry.get("old")), cause=change)
    elif address:
        yield 1, place_of(session, address, None)
    for key in ("why", "typed", "device", "raw"):
        if key in entry:
            yield 1, msg(f"work.log-{key}", text=entry[key])
