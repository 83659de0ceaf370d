"""Breaks text into lines, in whatever unit the screen or the paper measures."""

import re
from collections.abc import Callable, Iterator

# Stands before each character of a subscript. Users' text cannot hold it: `printable` drops control codes.
SUBSCRIPT = "\x01"
Measure = Callable[[str], float]

_HAN = "\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef\U00020000-\U0003ffff"
_OPENS, _CLOSES = "（《「【“‘(\\[", "，。、；：！？）》」】”’～,.;:!?)\\]%"
# After a space, but not inside "≤ 5" or "20 °C"; and beside a Chinese character, but not inside its brackets.
_BREAK = re.compile(
    r"(?<= )(?<![≤≥<>№=] )(?! )(?!(?<=\d )(?:[%°]|[^\W\d]{1,3}(?:⁻¹|/\w+)?(?![^\s,.;)])))"
    rf"|(?<![ {SUBSCRIPT}{_OPENS}])(?![ {SUBSCRIPT}{_CLOSES}])(?:(?<=[{_HAN}])|(?=[{_HAN}]))"
)
_CHARACTER = re.compile(f"{SUBSCRIPT}?.[\u0300-\u036f]*")


def words_of(line: str) -> list[str]:
    return [word for word in _BREAK.split(line) if word]


def wrap(text: str, width: float, measure: Measure) -> list[str]:
    return [line for given in text.split("\n") for line in _wrap_line(given, width + 1e-6, measure)]


def _wrap_line(text: str, width: float, measure: Measure) -> Iterator[str]:
    if measure(text) <= width:
        yield text
        return
    line, used = "", 0.0
    for word in words_of(text):
        for piece in [word] if measure(word.rstrip()) <= width else _CHARACTER.findall(word):
            if line and used + measure(piece.rstrip()) > width:
                yield line.rstrip()
                line, used = "", 0.0
            line, used = line + piece, used + measure(piece)
    yield line.rstrip()
