"""Nothing is called saved that would not load. The checks here are the reader itself, run beforehand."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from ..model.edit import Edit
from ..model.message import UserError
from ..model.session import Session
from .reading import MOST_LOG_ENTRIES, MOST_RECORDS, MOST_SERIES, build_session
from .tomltext import LARGEST_FILE, check_size, dump_entry, parse_toml, reread
from .writing import SessionWriter, session_bytes

_LISTS = {"series": MOST_SERIES, "conditions": MOST_RECORDS, "log": MOST_LOG_ENTRIES}


def check_loads(session: Session, content: bytes) -> None:
    """Read the whole of a session's file as it is about to be written."""
    try:
        build_session(reread(content), session.profile)
    except UserError as error:
        raise UserError("saving.would-not-load", cause=error.message) from error


def loadable_bytes(session: Session) -> bytes:
    check_loads(session, content := session_bytes(session))
    return content


class EntryGuard:
    """Refuses an entry after which the file would not load. It reads only what the entry touched."""

    def __init__(self, size: int) -> None:
        # Never less than the file's size. A file typed by hand may grow when it is first written our way.
        self._size = 8 * size
        self._serialise = SessionWriter()

    def check(self, before: Session, after: Session, edits: Sequence[Edit]) -> None:
        for edit in edits:
            _check_time(edit.new)
        keys = {key: 0 for edit in edits for key in edit.address if isinstance(key, str)}
        values = [edit.new for edit in edits if edit.new is not None]
        text = dump_entry("new", [keys, *values, *after.log[len(before.log) :]])
        try:
            self._check_size(after, len(text.encode(errors="replace")))
            parse_toml(text)
            build_session(_touched(after, edits), after.profile)
        except UserError:
            check_loads(after, self._serialise(after))  # this names the place as the file has it

    def _check_size(self, session: Session, added: int) -> None:
        self._size += 8 * added  # in the file, tables have headers
        if self._size > LARGEST_FILE:
            content = self._serialise(session)
            check_size(content)
            self._size = len(content)


def _check_time(value: Any) -> None:
    """Before time zones, local time was off by odd seconds, which TOML cannot say. The year is the slip."""
    if isinstance(value, datetime) and (value.utcoffset() or timedelta()) % timedelta(minutes=1):
        raise UserError("saving.ancient-time", day=value.date())


def _touched(session: Session, edits: Sequence[Edit]) -> dict[str, Any]:
    """Return the tables without the items of long lists that the edits cannot have spoilt."""
    tables = dict(session.data)
    for key, most in _LISTS.items():
        items = tables.get(key, ())
        addresses = {edit.address[:2] for edit in edits if edit.address[0] == key}
        if len(items) > most or (key,) in addresses:
            continue  # the reader must see a list that is too long, or that was replaced as a whole
        touched = (session.get(*address) for address in addresses)
        tables[key] = [item for item in touched if item is not None]
    if any(edit.address[0] in ("setup", "standards") for edit in edits):  # series name these, in their unit
        tables["series"] = list(session.series)
    return tables
