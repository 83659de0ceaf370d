"""Titled frames. A title stands in the frame's own line, and the bottom line gives way to content."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from .text import (
    BLANK,
    ScreenLine,
    Span,
    StyleName,
    filled,
    fit,
    head,
    line,
    line_width,
    pad,
    plain,
    tail,
    width,
)

LARGE = 120  # columns from which panels stand beside a page
FRAME, SIDES = 2, 4  # the rows and the columns that a padded frame takes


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
    kinds = [_kind(spans) for spans in rows]
    if "more" in kinds[:-1]:  # that there is more to scroll to is said in a line of the frame
        rows[kinds.index("more")] = divider(plain(rows[kinds.index("more")]).strip())
    if kinds[-1:] == ["more"]:
        bottom.append(_edge("╰╯", plain(rows.pop()).strip(), BLANK, columns, style, style))
    elif (spare := _spare_row(rows)) is not None:
        del rows[spare]
        bottom.append(line("╰" + "─" * (columns - 2) + "╯", style))
    top = _edge("╭╮", panel.title, panel.note, columns, style, "title" if active else "bold")
    return [top, *(_between_sides(spans, columns, style) for spans in rows), *bottom]


def top_line(names: Sequence[tuple[Span, int]], columns: int) -> ScreenLine:
    """Return an active frame's top with a name over each column, given with the column's width."""
    spans = line("╭", "frame")
    for name, room in names:
        rest = room - width(name[0])
        spans += (name, (f" {'─' * (rest - 2)} " if rest > 2 else " " * rest, "frame"))
    return (*spans, ("─" * (columns - 1 - line_width(spans)) + "╮", "frame"))


def _spare_row(rows: Sequence[ScreenLine]) -> int | None:
    """Find the lowest empty row that parts nothing: the last of all, or one above another or a divider."""
    is_free_below = True
    for index in reversed(range(len(rows))):
        is_empty = _is_empty(rows[index])
        if is_empty and is_free_below:
            return index
        is_free_below = is_empty or _kind(rows[index]) == "divider"
    return None


def squeezed(rows: Sequence[ScreenLine]) -> list[ScreenLine]:
    """Leave one of each run of empty rows."""
    return [
        spans for at, spans in enumerate(rows) if not (at and _is_empty(spans) and _is_empty(rows[at - 1]))
    ]


def _is_empty(spans: ScreenLine) -> bool:
    return all(not text.strip() and not style for text, style in spans)


def _kind(spans: ScreenLine) -> StyleName:
    return spans[-1][1] if spans else ""


def indented(rows: Sequence[ScreenLine]) -> list[ScreenLine]:
    return [line(" ") + spans for spans in rows]


def stacked(panels: Sequence[Panel], columns: int, height: int = 0) -> list[ScreenLine]:
    """Frame each around its rows. The first takes what the others leave of `height`."""
    heights = [len(panel.rows) + FRAME for panel in panels]
    if height:
        heights[0] = height - sum(heights[1:])
    lines: list[ScreenLine] = []
    for panel, own in zip(panels, heights, strict=True):
        lines += framed(panel._replace(rows=indented(panel.rows)), columns, own)
    return lines


def laid_over(behind: Sequence[ScreenLine], box: Sequence[ScreenLine], top: int) -> list[ScreenLine]:
    """Centre a box on a screen, which fades but for its alarms."""
    lines = [
        tuple((text, "alarm" if style == "alarm" else "dim") for text, style in spans) for spans in behind
    ]
    for row, spans in enumerate(box, top):
        columns, size = line_width(lines[row]), line_width(spans) + 2
        left = (columns - size) // 2
        text, style, right = plain(lines[row]), lines[row][0][1], columns - size - left
        before, after = pad(head(text, left), left), pad(tail(text, right), right, right=True)
        lines[row] = ((before, style), (" ", ""), *spans, (" ", ""), (after, style))
    return lines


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
