"""Walks TOML text and says where each key and value stands. It takes faulty text too: tomli judges that."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, NamedTuple

import tomli

from ..model.message import UserError, msg

DEEPEST = 32
LONGEST_WORD = 1000  # a number or a key without quotes

_TEXT = (
    r'''"""(?:[^"\\]++|\\[\s\S]|"(?!""))*+"{0,5}+|\'\'\'(?:[^']++|'(?!''))*+'{0,5}+'''
    r"""|"(?:[^"\\\n]++|\\.)*+"?+|'[^'\n]*+'?+"""
)
_TOKEN = re.compile(
    rf"(?P<text>{_TEXT})|(?P<comment>\#.*)"
    r"""|(?P<bare>[^\s"'\#=,\[\]{}]+)|(?P<mark>[=,\[\]{}\n])|(?P<space>[\xa0\u202f\u3000])"""
)
_MOMENT = r"[0-9-]{10}[T ][0-9]{2}:[0-9]{2}:[0-9.]{2,20}+(?:Z|[+-][0-9:]{5})?+"
# A key of up to four parts, a text or a number. 12.03.2026 is none of them.
_WORD = rf"(?![0-9]++\.[0-9]++\.)(?:(?>[A-Za-z0-9_+-]{{1,200}}+|{_TEXT})\.?+){{1,4}}+(?<!\.)"
# Blanks, a word with a break after it, a comma that is no decimal mark, or a comment.
_FLAT = rf"[ \t\n=]++|(?>{_MOMENT}|{_WORD})(?![^\s=,\]}}\#])|,(?![0-9])|\#.*+"
_NESTED = rf"{_FLAT}|[\[{{](?:" * 3 + _FLAT + r")*+[\]}]" * 3  # those, in up to three brackets
_USUAL_LINE = r"""[a-z_]{1,60}+ = (?:"[^"\\\n]*+"|[0-9]{1,60}+(?:\.[0-9]{1,60}+)?+)\n"""  # only a short cut
_PLAIN = re.compile(rf"(?:{_USUAL_LINE}|{_NESTED})*+")

# Keys from the top of the file. Items of a list count from 1, as people do.
KeyPath = tuple[str | int, ...]
# A key runs up to its "=". A space is one that TOML does not take for a blank.
Kind = Literal["header", "key", "text", "bare", "open", "close", "space"]


class Piece(NamedTuple):
    kind: Kind
    path: KeyPath
    start: int
    end: int
    in_brackets: bool


@dataclass(slots=True)
class _Bracket:
    path: KeyPath
    item: int | None  # the number of a list's current item; None in an inline table


def scan(text: str) -> Iterator[Piece]:
    """Yield the pieces in their order, reading no further than is asked for."""
    walk = _Walk(text)
    for token in _TOKEN.finditer(text):
        if piece := walk.take(token):
            yield piece


def is_plain(text: str) -> bool:
    """Whether it has only TOML's usual forms, far from all that `scan` refuses, and so needs no scan."""
    return _PLAIN.fullmatch(text) is not None


def at_line(error: UserError, text: str, offset: int) -> UserError:
    return error.at(msg("common.line", line=text.count("\n", 0, offset) + 1))


class _Walk:
    def __init__(self, text: str) -> None:
        self._text = text
        self._table: KeyPath = ()
        self._value: KeyPath | None = None  # None while a key or a header is being read
        self._brackets: list[_Bracket] = []
        self._names: list[str] = []  # of the key or header being read
        self._start: int | None = None  # where that began
        self._items: dict[KeyPath, int] = {}  # how many [[tables]] each list has had

    def take(self, token: re.Match[str]) -> Piece | None:
        kind, word = token.lastgroup, token[0]
        if kind == "comment":
            return None
        if kind == "space":
            return self._piece("space", (), token)
        if kind == "bare" and len(word) > LONGEST_WORD:
            raise at_line(UserError("entry.too-long", limit=LONGEST_WORD), self._text, token.start())
        if word == "\n":
            if not self._brackets:
                self._expect(None)
            return None
        if self._brackets and word in ("]", "}"):
            self._expect(closed := self._brackets.pop().path)
            return self._piece("close", closed, token)
        if self._brackets and word == ",":
            self._next_item(self._brackets[-1])
            return None
        return self._in_key(token) if self._value is None else self._in_value(token, self._value)

    def _in_key(self, token: re.Match[str]) -> Piece | None:
        word = token[0]
        start = self._start = token.start() if self._start is None else self._start
        if token.lastgroup == "text":
            self._names.append(_unquoted(word))
        elif token.lastgroup == "bare":
            self._names += filter(None, word.split("."))
        elif word == "=":
            path = (*(self._brackets[-1].path if self._brackets else self._table), *self._names)
            self._expect(path)
            return self._piece("key", path, token, start)
        elif word == "]" and self._names:
            listed = self._text.startswith("[[", start)
            self._table = self._header_path(listed)
            self._expect(None)
            return self._piece("header", self._table, token, start)
        self._refuse_depth(len(self._names), token)
        return None

    def _in_value(self, token: re.Match[str], path: KeyPath) -> Piece | None:
        if token[0] in ("[", "{"):
            piece = self._piece("open", path, token)
            self._brackets.append(_Bracket(path, 0 if token[0] == "[" else None))
            self._refuse_depth(len(self._brackets), token)
            self._next_item(self._brackets[-1])
            return piece
        if token.lastgroup == "mark":
            return None
        return self._piece("text" if token.lastgroup == "text" else "bare", path, token)

    def _next_item(self, bracket: _Bracket) -> None:
        if bracket.item is None:
            self._expect(None)
        else:
            bracket.item += 1
            self._expect((*bracket.path, bracket.item))

    def _expect(self, value: KeyPath | None) -> None:
        self._value, self._names, self._start = value, [], None

    def _header_path(self, listed: bool) -> KeyPath:
        """A header under [[a]] belongs to the latest item of a."""
        path: KeyPath = ()
        for number, name in enumerate(self._names, 1):
            path = (*path, name)
            if listed and number == len(self._names):
                self._items[path] = self._items.get(path, 0) + 1
            if path in self._items:
                path = (*path, self._items[path])
        return path

    def _piece(self, kind: Kind, path: KeyPath, token: re.Match[str], start: int | None = None) -> Piece:
        self._refuse_depth(len(path), token)
        return Piece(kind, path, token.start() if start is None else start, token.end(), bool(self._brackets))

    def _refuse_depth(self, depth: int, token: re.Match[str]) -> None:
        if depth > DEEPEST:
            raise at_line(UserError("files.too-deep", limit=DEEPEST), self._text, token.start())


def _unquoted(word: str) -> str:
    if "\\" in word:
        with suppress(tomli.TOMLDecodeError):
            return tomli.loads(f"key = {word}")["key"]
    return word[1:-1]
