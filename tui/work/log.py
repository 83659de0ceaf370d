"""The session's log, newest first."""

from collections.abc import Iterator

from ...model.message import joined, msg
from ...model.records import LogEntry
from ...model.session import Session
from ..reader import Reader
from .session_editor import SessionEditor

_ACTIONS = (
    "correct",
    "remove",
    "undo",
    "void",
    "convert",
    "capture",
    "spectrum",
    "copied",
    "supersede",
    "sample",
)


def show_log(work: SessionEditor) -> None:
    from ...papers.places import in_units_then

    session = work.draft.session
    entries = list(zip(in_units_then(session), session.log_entries, strict=True))
    lines = [text for then, entry in reversed(entries) for text in _entry(session, then, entry)]
    work.shell.push(Reader(work.shell, msg("work.log"), lines or [(1, msg("work.log-empty"))]))


def _entry(session: Session, then: Session, entry: LogEntry) -> Iterator[tuple[int, object]]:
    from ...papers.places import place_of, value_at

    action, address = entry.action, tuple(entry.at)
    named = msg(f"work.log-{action}") if action in _ACTIONS else action
    yield 0, joined(entry.time, named, entry.who, separator=" · ")
    if address and action != "void":
        old = None if entry.old is None or action == "convert" else value_at(then, address, entry.old)
        new = None if entry.new is None else value_at(then, address, entry.new)
        change = new if old is None else joined(old, "→", "—" if new is None else new)
        yield 1, msg("common.at", place=place_of(session, address, entry.old), cause=change)
    elif address:
        yield 1, place_of(session, address, None)
    details = {"why": entry.why, "typed": entry.typed, "device": entry.device, "raw": entry.raw}
    for key, text in details.items():
        if text is not None:
            yield 1, msg(f"work.log-{key}", text=text)
