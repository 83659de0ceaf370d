"""Wraps lines and shares a width among columns, in whatever unit the renderer measures."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate

from .blocks import SUBSCRIPT, Cell, Grid, Row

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


def reach(row: Row, column: int) -> int:
    """Return the column after the last that this cell takes."""
    end = column + 1
    while end < len(row) and row[end].joins == "left":
        end += 1
    return end


def needs(grid: Grid, measure: Callable[[str, Cell], float], longest: float) -> list[list[float]]:
    """Return what each column needs: for its words, its labels, its body's lines, and its head's too."""
    count = len((grid.head or grid.rows)[0])
    least, labels, body, whole = ([0.0] * count for _ in range(4))
    for number, row in enumerate((*grid.head, *grid.rows)):
        for column, cell in enumerate(row):
            if not cell.text or reach(row, column) > column + 1:
                continue
            for line in cell.text.split("\n"):
                size = measure(line, cell)
                if size > least[column]:
                    word = max((measure(word.rstrip(), cell) for word in words_of(line)), default=0)
                    # Chinese may break anywhere, but a column one character wide is hard to read,
                    # and a term of up to four characters is one word.
                    word = size if len(line) <= 4 else max(word, min(size, measure("0000", cell)))
                    least[column] = max(least[column], min(word, longest))
                stage = whole if number < len(grid.head) else body
                stage[column] = max(stage[column], size)
                if cell.left:
                    labels[column] = max(labels[column], min(size, 1.6 * longest))
    return list(accumulate((least, labels, body, whole), lambda a, b: list(map(max, a, b))))


def share(stages: Sequence[Sequence[float]], total: float) -> list[float]:
    """Meet each stage of needs in turn. What is left widens the narrowest columns first."""
    widths = [0.0] * len(stages[0])
    for wanted in stages:
        if sum(wanted) <= total:
            widths = list(wanted)
            continue
        low, high = 0.0, total
        for _ in range(40):
            level = (low + high) / 2
            if sum(max(have, min(level, want)) for have, want in zip(widths, wanted, strict=True)) > total:
                high = level
            else:
                low = level
        return [max(have, min(low, want)) for have, want in zip(widths, wanted, strict=True)]
    return widths
