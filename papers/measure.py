"""Shares a width among columns, in whatever unit the renderer measures."""

from collections.abc import Callable, Sequence
from itertools import accumulate

from ..wording.wrapping import words_of
from .blocks import Cell, Grid, Row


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
