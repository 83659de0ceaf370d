"""The archive's rows as a table. Only those on the screen are worded: there may be ten thousand."""

import re
from collections.abc import Callable, Container, Sequence
from datetime import date
from pathlib import Path

from ..calc.immutable import immutable
from ..lab.archive.entry import ArchiveEntry
from ..model.message import msg
from ..wording.words import Words
from .text import MARKS, ScreenLine, Span, column_headings, keep_end, pad, width

_WIDE = 110  # columns from which the verifier has one of their own, and the registry's state is in words
_FORM_AND_QUOTES = re.compile(r'^[А-ЯЁ]{2,5} (?=[«"])|[«»"]')  # ООО «Завод» is known by its name
_REGISTRY_SIGNS: dict[str | None, Span] = {
    "unsent": ("  ·", "warn"),
    "sent": ("  →", "accent"),
    "accepted": ("  ✓", "good"),
    "rejected": ("  ✗", "bad"),
}


@immutable
class _Column:
    heading: object
    room: int
    cell: Callable[[ArchiveEntry, int], Span]


class ArchiveTable:
    def __init__(self, words: Words, columns: int, longest_number: int, *, has_registry: bool) -> None:
        self._words = words
        number = max(min(longest_number, columns // 6), width(words(msg("office.column-number"))))
        before = [
            _Column(msg("office.column-date"), 10, lambda e, _: (words(e.date or ""), "")),
            _Column(msg("office.column-number"), number, self._number),
        ]
        after = [_Column(msg("office.column-validity"), 11, self._validity)]
        if has_registry:
            room, cell = (11, self._registry_word) if columns >= _WIDE else (6, self._registry_sign)
            after.append(_Column(msg("office.column-registry"), room, cell))
        if columns >= _WIDE:
            after.insert(0, _Column(msg("fields.verifier"), 16, lambda e, _: (e.verifier, "")))
        spare = columns - 5 - sum(column.room + 1 for column in (*before, *after))
        customer = spare * 4 // 9
        self._columns = [
            *before,
            _Column(msg("office.column-instrument"), spare - customer, self._instrument),
            _Column(msg("office.column-customer"), customer, self._customer),
            *after,
        ]

    def headings(self) -> ScreenLine:
        return (("   ", ""), *column_headings((self._words(c.heading), c.room) for c in self._columns))

    def row(self, entry: ArchiveEntry, *, is_current: bool, marked: Container[Path]) -> ScreenLine:
        spans: list[Span] = [
            ("►" if entry.path in marked else " ", "accent"),
            MARKS[_status(entry)],
            (" ", ""),
        ]
        for column in self._columns:
            text, style = column.cell(entry, column.room)
            spans.append((pad(self._words(text), column.room) + " ", "cursor" if is_current else style))
        return tuple(spans)

    def _number(self, entry: ArchiveEntry, room: int) -> Span:
        return keep_end(self._words(entry.number), room), ""

    def _instrument(self, entry: ArchiveEntry, room: int) -> Span:
        """The model gives way, since the serial number is what tells like instruments apart."""
        model, serial = self._words(entry.model), keep_end(self._words(entry.serial), room - 5)
        return f"{pad(model, room - width(serial) - 1).rstrip()} {serial}".strip(), ""

    def _customer(self, entry: ArchiveEntry, room: int) -> Span:
        name = self._words(entry.owner or entry.customer)
        return (name if width(name) <= room else _FORM_AND_QUOTES.sub("", name)), ""

    def _validity(self, entry: ArchiveEntry, room: int) -> Span:
        """The last day of a certificate that stands, or else why there is none."""
        if entry.standing in ("changed", "clash"):
            return self._words(msg("office.cell-void")), "bad"
        if not entry.issued:
            return self._words(msg("office.cell-draft")), "dim"
        if entry.standing != "stands":
            key = "office.cell-annulled" if entry.standing == "annulled" else "standing.superseded"
            return self._words(msg(key)), "dim"
        if entry.valid_until:
            is_over = entry.valid_until < date.today()
            return self._words(entry.valid_until) + ("!" if is_over else ""), "warn" if is_over else ""
        return self._words(msg("office.cell-unfit" if entry.verdict == "fail" else "office.cell-issued")), ""

    def _registry_word(self, entry: ArchiveEntry, room: int) -> Span:
        return self._words(entry.registry_mark or ""), self._registry_sign(entry, room)[1]

    def _registry_sign(self, entry: ArchiveEntry, room: int) -> Span:
        return _REGISTRY_SIGNS.get(entry.registry_state, ("", ""))


def longest_number(entries: Sequence[ArchiveEntry]) -> int:
    return max((len(entry.number) for entry in entries), default=0)


def _status(entry: ArchiveEntry) -> str:
    if entry.standing in ("changed", "clash"):
        return "invalid"
    return entry.verdict if entry.standing == "stands" else "void"
