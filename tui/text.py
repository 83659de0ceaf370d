"""Lines of styled text, measured in terminal cells. Nothing here is markup, so users' text stays text."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import zip_longest
from os.path import commonprefix
from typing import TypeVar

from rich.cells import cell_len

from ..wording import wrapping

StyleName = str  # a key of styles.STYLES
Span = tuple[str, StyleName]
ScreenLine = tuple[Span, ...]
Item = TypeVar("Item")

BLANK: ScreenLine = ()
MARKS: dict[str, Span] = {
    "pass": ("✓", "good"),
    "fail": ("✗", "bad"),
    "invalid": ("!", "bad"),
    "warning": ("?", "warn"),
    "doubt": ("◆", "doubt"),
    "incomplete": ("·", "dim"),
    "void": ("–", "dim"),
}


@lru_cache(maxsize=8192)
def width(text: str) -> int:
    return len(text) if text.isascii() else cell_len(text)


def line(text: str, style: StyleName = "") -> ScreenLine:
    return ((text, style),)


def line_width(spans: ScreenLine) -> int:
    return sum(width(text) for text, _ in spans)


def head(text: str, room: int) -> str:
    """Return as much of the start as fits."""
    used = 0
    for index, character in enumerate(text):
        used += width(character)
        if used > room:
            return text[:index]
    return text


def tail(text: str, room: int) -> str:
    return head(text[::-1], room)[::-1]


def keep_end(text: str, room: int) -> str:
    """Cut from the start: numbers and serial numbers differ at their ends."""
    return text if width(text) <= room else "…" + tail(text, room - 1)


def pad(text: str, room: int, *, right: bool = False) -> str:
    """Fill exactly `room` cells. A cut shows as …, so a cut number is never taken for a whole one."""
    if width(text) > room:
        text = head(text, room - 1) + "…" if room > 0 else ""
    gap = " " * (room - width(text))
    return gap + text if right else text + gap


def pad_apart(text: str, room: int, others: Iterable[str]) -> str:
    """As `pad`; but where the cut would make it look like one of the others, its middle goes."""
    if width(text) <= room:
        return pad(text, room)
    kept = head(text, room - 1)
    alike = [other for other in others if other != text and other.startswith(kept)]
    if not alike:
        return pad(text, room)
    # From the word in which it parts from the nearest of them, if that leaves the difference in view.
    parting = max(len(commonprefix([text, other])) for other in alike)  # noqa: RUF071
    start = text.rfind(" ", 0, parting) + 1
    if width(text[start : parting + 1]) > room - 3:
        start = parting - len(tail(text[:parting], room // 3))
    ending = text[start:]
    lead = head(text, max(room - 1 - width(ending), min(room // 4, room - 3 - width(text[start:parting]))))
    return pad(f"{lead}…{ending}", room)


@lru_cache(maxsize=2048)
def fit(spans: ScreenLine, room: int, fill: StyleName = "") -> ScreenLine:
    """Cut or fill a line to exactly `room` cells."""
    spare = room - line_width(spans)
    if spare >= 0:
        return (*spans, (" " * spare, fill)) if spare else spans
    kept: list[Span] = []
    for text, style in spans:
        if width(text) >= room:
            return (*kept, (pad(text + " ", room), style))
        kept.append((text, style))
        room -= width(text)
    return tuple(kept)


@lru_cache(maxsize=1024)
def wrap(text: str, room: int, style: StyleName = "", first: Span = ("", "")) -> tuple[ScreenLine, ...]:
    """Break text into lines. `first` leads the first line, and the others are indented to match."""
    rows = wrapping.wrap(text, max(room - width(first[0]), 2), width)
    indent: Span = (" " * width(first[0]), "")
    return tuple((first if index == 0 else indent, (row, style)) for index, row in enumerate(rows))


def column_headings(columns: Iterable[tuple[str, int]], *, right: bool = False) -> ScreenLine:
    """Underline each name to its column's width, with a gap after it."""
    spans = BLANK
    for name, room in columns:
        spans += ((pad(name, room, right=right), "heading"), (" ", ""))
    return spans


def beside(left: Sequence[ScreenLine], room: int, right: Sequence[ScreenLine]) -> list[ScreenLine]:
    return [fit(a, room) + b for a, b in zip_longest(left, right, fillvalue=BLANK)]


def window(lines: Sequence[ScreenLine], focus: int, height: int, below: int = 1) -> list[ScreenLine]:
    return drawn_window(lines, lambda spans: spans, focus, height, below)


def drawn_window(
    items: Sequence[Item], draw: Callable[[Item], ScreenLine], focus: int, height: int, below: int = 1
) -> list[ScreenLine]:
    """Draw only the items around `focus`. The window moves by half pages, so most keys redraw little."""
    if len(items) <= height or height < 3:
        return list(map(draw, items[max(focus - height + 1, 0) :][: max(height, 0)]))
    stride = max(height // 2, 1)
    excess = focus + min(below, height - 3) + 2 - height
    strides = max(math.ceil(excess / stride), 0)
    top = min(strides * stride, len(items) - height, max(focus - 1, 0))
    shown = list(map(draw, items[top : top + height]))
    if top:
        shown[0] = line("  ↑", "dim")
    if top + height < len(items):
        shown[-1] = line("  ↓", "more")
    return shown


def filled(lines: Iterable[ScreenLine], height: int) -> list[ScreenLine]:
    lines = list(lines)[: max(height, 0)]
    return lines + [BLANK] * (height - len(lines))


def plain(spans: ScreenLine) -> str:
    return "".join(text for text, _ in spans)


def merged(spans: Iterable[Span]) -> ScreenLine:
    """Join neighbours of one style."""
    joined: list[Span] = []
    for text, style in spans:
        if joined and joined[-1][1] == style:
            joined[-1] = (joined[-1][0] + text, style)
        elif text:
            joined.append((text, style))
    return tuple(joined)


def difference(old: ScreenLine, new: ScreenLine) -> tuple[int, ScreenLine]:
    """Return the column at which two lines of one width begin to differ, and the new one's differing run."""
    before, after = (
        [(character, style) for text, style in spans for character in text] for spans in (old, new)
    )
    start, end, shorter = 0, 0, min(len(before), len(after))
    while start < shorter and before[start] == after[start]:
        start += 1
    # A combining mark is drawn with the letter that it stands on.
    while start and any(start < len(cells) and not width(cells[start][0]) for cells in (before, after)):
        start -= 1
    while end < shorter - start and before[-1 - end] == after[-1 - end]:
        end += 1
    while end and not width(after[-end][0]):
        end -= 1
    return sum(width(character) for character, _ in after[:start]), merged(after[start : len(after) - end])
