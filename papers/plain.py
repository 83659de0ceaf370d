"""Sets a paper as plain text, measured in terminal cells."""

import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import zip_longest

from wcwidth import wcswidth

from ..calc.immutable import replace
from ..wording.wrapping import SUBSCRIPT, wrap
from . import blocks
from .blocks import Block, Cell, Chart, Grid, Paper, Row
from .measure import needs, reach, share

_GAP = 2
_BLANK = "_" * 12


def paper_text(paper: Paper, width: int) -> list[str]:
    width = max(width, 8)
    lines = [line for mark in paper.marks for line in _hanging("!! ", mark, width)]
    lines += [""] if lines else []
    lines += blocks_text(paper.blocks, width)
    lines += (line for text in paper.legend for line in _wrap(text, width))
    return [line.rstrip() for line in (*lines, *_centred([paper.program], width))]


def blocks_text(content: Iterable[Block], width: int) -> list[str]:
    lines: list[str] = []
    for block in content:
        joined = isinstance(block, blocks.Paragraph) and block.style != "note"
        if lines and not joined and set(lines[-1]) != {"═"}:
            lines.append("")
        lines += _block(block, width)
    return [line.rstrip() for line in lines]


def _cells(text: str) -> int:
    return len(text) if text.isascii() else max(wcswidth(text), 0)


def _plain(text: str) -> str:
    return re.sub(f"(?:{SUBSCRIPT}.)+", lambda found: "_" + found[0][1::2], text)


def _wrap(text: str, width: int) -> list[str]:
    return wrap(_plain(text), width, _cells)


def _pad(text: str, width: int) -> str:
    return text + " " * (width - _cells(text))


def _centred(texts: Sequence[str], width: int) -> list[str]:
    return [" " * ((width - _cells(line)) // 2) + line for text in texts for line in _wrap(text, width)]


def _hanging(bullet: str, text: str, width: int) -> list[str]:
    indent = _cells(bullet)
    lines = _wrap(text, width - indent)
    return [bullet + lines[0], *(" " * indent + line for line in lines[1:])]


def _block(block: Block, width: int) -> list[str]:
    match block:
        case blocks.Letterhead():
            return [*_centred([block.name, *block.lines], width), "─" * width]
        case blocks.Title():
            return _centred([block.text, *block.lines], width)
        case blocks.Heading():
            lines = _wrap(block.text, width)
            return [*lines, "═" * max(map(_cells, lines))]
        case blocks.Paragraph():
            return _hanging(block.bullet and block.bullet + " ", block.text, width)
        case blocks.Statement():
            return [
                "▌ " + line
                for text in (block.text or _BLANK, *block.lines)
                for line in _wrap(text, width - 2)
            ]
        case blocks.Facts():
            return _facts(block.pairs, width)
        case blocks.Signatures():
            signers = [(title, f"{_BLANK}  {name}") for title, name in block.signers]
            return _facts([*signers, block.date, *([(block.mark, "")] if block.mark else [])], width)
        case blocks.End():
            return _centred([f"— {block.text} —"], width)
        case Chart():
            return [*_wrap(block.caption, width), *_chart(block, width)]
        case Grid():
            return [*(_wrap(block.caption, width) if block.caption else ()), *_grid(_flagged(block), width)]


def _facts(pairs: Sequence[tuple[str, str]], width: int) -> list[str]:
    first = min(max((_cells(_plain(label)) for label, _ in pairs), default=0), width * 2 // 5)
    return [
        _pad(label, first + _GAP) + value
        for pair in pairs
        for label, value in zip_longest(
            _wrap(pair[0], first), _wrap(pair[1] or _BLANK, width - first - _GAP), fillvalue=""
        )
    ]


def _flagged(grid: Grid) -> Grid:
    """Plain text has no red."""
    rows = [[replace(c, text=f"{c.text} !") if c.style == "bad" else c for c in row] for row in grid.rows]
    return replace(grid, rows=rows)


def _grid(grid: Grid, width: int) -> Iterator[str]:
    """A table that is too wide goes on below, with its naming columns again: no number is ever cut."""

    def measure(text: str, cell: Cell) -> float:
        return _cells(_plain(text))

    stages = [
        [max(need, 2) for need in stage] for stage in needs(grid, measure, min(24, (width - _GAP) // 2))
    ]
    least, naming = stages[0], list(range(grid.naming))
    while naming and sum(least[c] + _GAP for c in naming) + max(least) > width:
        naming.pop(0)
    groups: list[list[int]] = [[]]
    for column in range(len(least)):
        if groups[-1] and sum(least[c] + _GAP for c in groups[-1]) + least[column] > width:
            groups.append([c for c in naming if c < column])
        groups[-1].append(column)
    for group in groups:
        room = width - _GAP * (len(group) - 1)
        widths = [int(size + 1e-6) for size in share([[stage[c] for c in group] for stage in stages], room)]
        rule = "─" * (sum(widths) + _GAP * (len(group) - 1))
        for row in grid.head:
            yield from _row(_part(row, group), widths)
        yield rule
        for row in grid.rows:
            yield from _row(_part(row, group), widths)
        yield rule


def _part(row: Row, group: list[int]) -> Row:
    owners = [max(c for c in range(column + 1) if row[c].joins != "left") for column in group]
    return [blocks.LEFT if owner in owners[:index] else row[owner] for index, owner in enumerate(owners)]


def _row(row: Row, widths: list[int]) -> Iterator[str]:
    columns = []
    for column, cell in enumerate(row):
        if cell.joins != "left":
            taken = widths[column : reach(row, column)]
            size = sum(taken) + _GAP * (len(taken) - 1)
            columns.append((size, _wrap(cell.text, size)))
    for lines in zip_longest(*(lines for _, lines in columns), fillvalue=""):
        yield (" " * _GAP).join(_pad(line, size) for line, (size, _) in zip(lines, columns, strict=True))


def _chart(chart: Chart, width: int) -> list[str]:
    low, high = chart.extent
    size = max(3, min(31, width // 3))

    def place(value: Decimal) -> int:
        return round((value - low) / (high - low) * (size - 1))

    pairs = []
    for point in chart.points:
        scale = ["·"] * size
        for index in range(place(point.value - point.bar), place(point.value + point.bar) + 1):
            scale[index] = "─"
        guard = (point.accepted_low, ":"), (point.accepted_high, ":")
        limits = (point.low, "["), (point.high, "]")
        for value, sign in ((Decimal(0), "|"), *guard, *limits, (point.value, "●")):
            if value is not None:
                scale[place(value)] = sign
        pairs.append((point.name, f"{''.join(scale)} {point.shown}"))
    return _facts(pairs, width)
