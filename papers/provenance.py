"""Where each value came from, as the log tells it."""

from collections.abc import Mapping
from decimal import Decimal
from difflib import SequenceMatcher
from typing import Any

from ..model.records import LogEntry
from ..model.session import Address, Session

_SOURCES = ("capture", "copied", "spectrum")


def _text(value: Any) -> str:
    """An angle is its text once the log has been saved and read again."""
    return f"{value:f}" if isinstance(value, Decimal) and abs(value.adjusted()) < 50 else str(value)


class Provenance:
    def __init__(self, session: Session) -> None:
        # By the address of a table or column, then by key or index: the entries made there.
        self._entries: dict[Address, dict[str | int, list[LogEntry]]] = {}
        for entry in session.log_entries:
            if entry.at:
                self._replay(tuple(entry.at), entry)

    def of(self, address: Address, value: Any) -> LogEntry:
        """Return the log entry that put this value here, or an empty one if it was simply typed."""
        for entry in reversed(self._entries.get(address[:-1], {}).get(address[-1], ())):
            same = _text(entry.new) == _text(value)
            if entry.action != "undo" and same:
                return entry
            if not same and entry is self._entries[address[:-1]][address[-1]][-1]:
                break
        return LogEntry()

    def _replay(self, address: Address, entry: LogEntry) -> None:
        parent, key, old, new = address[:-1], address[-1], entry.old, entry.new
        if isinstance(key, int) and new is None:
            self._close_gap(parent, key, records=isinstance(old, Mapping))
            return
        self._entries.setdefault(parent, {}).setdefault(key, []).append(entry)
        if isinstance(new, list):
            self._entries[address] = self._realigned(
                address, entry, old if isinstance(old, list) else [], new
            )
        elif new is None:
            self._entries.pop(address, None)
            for name in old if isinstance(old, Mapping) else ():  # a later series may take this one's id
                self._entries.pop((*address, name), None)

    def _close_gap(self, parent: Address, removed: int, *, records: bool) -> None:
        """What follows a removed reading or record moves up by one."""

        def moved(index: Any) -> Any:
            return index - 1 if isinstance(index, int) and index > removed else index

        column = self._entries.get(parent, {})
        self._entries[parent] = {moved(index): found for index, found in column.items() if index != removed}
        if records:
            depth = len(parent)
            inner = {
                a: self._entries.pop(a) for a in list(self._entries) if a[:depth] == parent and a[depth:]
            }
            for address, found in inner.items():
                if address[depth] != removed:
                    self._entries[(*parent, moved(address[depth]), *address[depth + 1 :])] = found

    def _realigned(
        self, address: Address, entry: LogEntry, old: list[Any], new: list[Any]
    ) -> dict[str | int, list[LogEntry]]:
        """A whole column was replaced: the readings that stayed keep their history."""
        before = self._entries.get(address, {})
        own = entry.action in _SOURCES
        after: dict[str | int, list[LogEntry]] = {
            index: [LogEntry(action=entry.action, device=entry.device, new=value)]
            for index, value in enumerate(new)
            if own
        }
        matcher = SequenceMatcher(None, list(map(_text, old)), list(map(_text, new)))
        for start, place, count in matcher.get_matching_blocks():
            for offset in range(count):
                after[place + offset] = before.get(start + offset, [])
        return after
