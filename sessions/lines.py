"""A TOML file as its author wrote it: the line that a mistake is on, and edits that keep all else."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from ..model.message import UserError
from ..wording.words import LANGUAGES
from .scanner import KeyPath, Piece, at_line, scan
from .tomltext import dump_entry


@dataclass(slots=True)
class _Entry:
    """A header, a key with its value, or an item of a list."""

    first: Piece
    value: Piece  # the value's first piece
    end: int


class _Change(NamedTuple):
    start: int
    end: int
    text: str


def with_line(error: UserError, text: str) -> UserError:
    """Put the line's number before a fault that names a key; for a missing key, that of its table."""
    place = error.message.arguments.get("place") if error.message.source == "common.at" else None
    if not isinstance(place, str):
        return error
    starts = _starts(text)
    path = _nearest_path(place, starts)
    return at_line(error, text, starts[path]) if path else error


def head(text: str) -> str:
    """Return the lines before the first table header."""
    for piece in scan(text):
        if piece.kind == "header":
            return text[: _line_start(text, piece.start)]
    return text


def replaced(text: str, values: Mapping[str, Any]) -> str:
    """Set top-level keys, in whichever way they were written. One that was absent ends the head."""
    for key, value in values.items():
        top = head(text)
        outer = [entry for entry in _entries(text) if not entry.first.in_brackets]
        old = [entry for entry in outer if entry.first.path[:1] == (key,)]
        if old and old[0].first.start < len(top):
            first = old.pop(0)
            change = _Change(first.first.start, first.end, dump_entry(key, value))
        else:
            last = max((entry.end for entry in outer if entry.first.start < len(top)), default=len(top))
            at = _line_end(top, last)
            lead = "\n" if at and text[at - 1] != "\n" else ""
            change = _Change(at, at, f"{lead}{dump_entry(key, value)}\n")
        text = _changed(text, [change, *(_removal(text, entry) for entry in old)])
    return text


def in_one_language(text: str, language: str) -> str:
    """Keep one language of each {en, ru, zh} text; English, or else the first, where it has not that one."""
    entries = _entries(text)
    by_path = {entry.first.path: entry for entry in entries}
    changes: list[_Change] = []
    for path, translations in _translated(entries):
        kept = translations.get(language) or translations.get("en") or next(iter(translations.values()))
        words = text[kept.value.start : kept.end]
        table = by_path.get(path)
        if table and table.value.kind == "open":  # name = { en = … }
            changes.append(_Change(table.value.start, table.end, words))
            continue
        key = text[kept.first.start : kept.first.end - 1]
        if not table:  # name.en = …, and not en = … under [name]
            key = key.rpartition(".")[0]
        first, *others = translations.values()
        changes.append(_Change(first.first.start, first.end, f"{key.rstrip()} = {words}"))
        changes += (_removal(text, entry) for entry in others)
    return _changed(text, changes)


@lru_cache(maxsize=1)
def _starts(text: str) -> dict[KeyPath, int]:
    """Return where each path is written. It is kept, since a file's faults come together."""
    starts: dict[KeyPath, int] = {}
    for piece in scan(text):
        path = piece.path
        if piece.kind == "header":  # a table's own header is better than an earlier mention
            starts.pop(path, None)
        while path and path not in starts:
            starts[path] = piece.start
            path = path[:-1]
    return starts


def _nearest_path(place: str, starts: Mapping[KeyPath, int]) -> KeyPath:
    """Follow a place such as steps.a.terms[2].u as far as the file has it."""
    path: KeyPath = ()
    begun = ""  # a quoted key may have dots in it
    for number, name in re.findall(r"\[([0-9]{1,9})\]|([^.\[]+)", place):
        step = begun + name if name or begun else int(number)
        if (*path, step) in starts:
            path, begun = (*path, step), ""
        else:
            begun = f"{step}."
    return path


def _entries(text: str) -> list[_Entry]:
    entries: dict[KeyPath, _Entry] = {}
    for piece in scan(text):
        if piece.kind == "space":
            continue
        entry = entries.setdefault(piece.path, _Entry(piece, piece, piece.end))
        if entry.value.kind == "key":
            entry.value = piece
        # A header's piece ends at its first bracket.
        entry.end = piece.end + (piece.kind == "header" and text.startswith("]", piece.end))
    return list(entries.values())


def _translated(entries: list[_Entry]) -> Iterator[tuple[KeyPath, dict[str, _Entry]]]:
    """Yield each table that holds nothing but texts under the names of languages."""
    tables: dict[KeyPath, dict[str, _Entry]] = {}
    mixed: set[KeyPath] = {()}
    for entry in entries:
        path = entry.first.path
        mixed.update(path[:length] for length in range(len(path) - 1))
        if path and path[-1] in LANGUAGES and entry.value.kind == "text":
            tables.setdefault(path[:-1], {})[str(path[-1])] = entry
        else:
            mixed.add(path[:-1])
    return ((path, texts) for path, texts in tables.items() if path not in mixed)


def _removal(text: str, entry: _Entry) -> _Change:
    """Remove an entry with its line, unless a comment shares that; in brackets, with the comma before it."""
    start, end = entry.first.start, entry.end
    if entry.first.in_brackets:
        return _Change(text.rindex(",", 0, start), end, "")
    rest = text[end : _line_end(text, end)]
    if rest.strip():
        return _Change(start, end + rest.index(rest.lstrip()), "")
    return _Change(_line_start(text, start), end + len(rest), "")


def _changed(text: str, changes: list[_Change]) -> str:
    pieces, done = [], 0
    for change in sorted(changes):
        pieces += [text[done : change.start], change.text]
        done = change.end
    return "".join([*pieces, text[done:]])


def _line_start(text: str, offset: int) -> int:
    return text.rfind("\n", 0, offset) + 1


def _line_end(text: str, offset: int) -> int:
    """Return the offset just after the line's break."""
    return text.find("\n", offset) + 1 or len(text)
