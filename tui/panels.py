"""Titled frames. A title stands in the frame's own line, and the bottom line gives way to content."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from .text import BLANK, ScreenLine, StyleName, filled, fit, line, line_width, pad, plain, width


class Panel(NamedTuple):
    title: str
    rows: Sequence[ScreenLine]
    note: ScreenLine = BLANK  # at the right of the title


def divider(title: str = "") -> ScreenLine:
    """Return a row that parts a panel. The frame draws it from side to side."""
    return line(title, "divider")


def framed(panel: Panel, columns: int, height: int, *, active: bool = False) -> list[ScreenLine]:
    """Return exactly `height` lines. The rows may fill all but the first, and the frame then stays open."""
    style = "frame" if active else "dim"
    rows = filled(panel.rows, height - 1)
    bottom: list[ScreenLine] = []
    if rows and _kind(rows[-1]) == "more":  # that there is more to scroll to can be said in the frame
        bottom.append(_edge("╰╯", plain(rows.pop()).strip(), BLANK, columns, style, style))
    elif (spare := _spare_row(rows)) is not None:
        del rows[spare]
        bottom.append(line("╰" + "─" * (columns - 2) + "╯", style))
    top = _edge("╭╮", panel.title, panel.note, columns, style, "title" if active else "bold")
    return [top, *(_between_sides(spans, columns, style) for spans in rows), *bottom]


def _spare_row(rows: Sequence[ScreenLine]) -> int | None:
    """Find the lowest empty row that parts nothing: the last of all, or one above another or a divider."""
    is_free_below = True
    for index in reversed(range(len(rows))):
        is_empty = all(not text.strip() and not style for text, style in rows[index])
        if is_empty and is_free_below:
            return index
        is_free_below = is_empty or _kind(rows[index]) == "divider"
    return None


def _kind(spans: ScreenLine) -> StyleName:
    return spans[-1][1] if spans else ""


def indented(rows: Sequence[ScreenLine]) -> list[ScreenLine]:
    return [line(" ") + spans for spans in rows]


def side_by_side(*columns: Sequence[ScreenLine]) -> list[ScreenLine]:
    return [sum(parts, BLANK) for parts in zip(*columns, strict=True)]


@lru_cache(maxsize=1024)
def _between_sides(spans: ScreenLine, columns: int, style: StyleName) -> ScreenLine:
    if _kind(spans) == "divider":
        return _edge("├┤", spans[-1][0], BLANK, columns, style, "bold")
    # Blanks past the edge are no loss, so they must not show as a cut.
    if line_width(spans) > columns - 2 and not spans[-1][0].strip():
        return _between_sides(spans[:-1], columns, style)
    return (("│", style), *fit(spans, columns - 2), ("│", style))


@lru_cache(maxsize=256)
def _edge(
    corners: str, title: str, note: ScreenLine, columns: int, style: StyleName, title_style: StyleName
) -> ScreenLine:
    note = fit(note, min(line_width(note), columns * 2 // 3))
    room = columns - 2 - line_width(note)
    named = f" {pad(title, min(width(title), room - 2))} " if title else ""
    rule = "─" * (room - width(named))
    return ((corners[0], style), (named, title_style), (rule, style), *note, (corners[1], style))
