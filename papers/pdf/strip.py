"""A paper is cut into strips, which are then dealt onto pages."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from .pen import Face, Pen

# A4, with a wider left margin for binding.
MARGIN, WIDTH, TOP, BOTTOM = 20.0, 178.0, 12.0, 280.0
CENTRE, RIGHT = MARGIN + WIDTH / 2, MARGIN + WIDTH


@dataclass(slots=True)
class Strip:
    height: float
    draw: Callable[[float], object]  # takes its top
    before: float = 0  # space that is dropped at the top of a page
    keep: bool = False  # on one page with the next strip
    cling: bool = False  # the same, unless that costs a page
    head: Sequence["Strip"] = ()  # drawn first, if this strip opens a page


def text_strips(
    pen: Pen, text: str, face: Face, *, before: float = 0, centred: bool = False, indent: float = 0
) -> list[Strip]:
    x, anchor = (CENTRE, 0.5) if centred else (MARGIN + indent, 0)
    strips = [
        Strip(face.leading, lambda top, line=line: pen.text(x, top, line, face, anchor))
        for line in pen.wrap(text, WIDTH - indent, face)
    ]
    strips[0].before, strips[0].keep = before, len(strips) > 1
    return strips


def kept(strips: list[Strip]) -> list[Strip]:
    for strip in strips:
        strip.keep = True
    return strips


Page = list[tuple[float, Strip]]  # each strip with its top


def deal(strips: Sequence[Strip], top: float, bottom: float) -> list[Page]:
    """The spaces between blocks are narrowed, and then a table is split, only if that saves a page."""
    ways = (_deal(strips, top, bottom, gap, cling=cling) for cling in (True, False) for gap in (1, 0.8, 0.6))
    return min(ways, key=len)


def _deal(strips: Sequence[Strip], top: float, bottom: float, spacing: float, *, cling: bool) -> list[Page]:
    pages: list[Page] = [[]]
    y = top
    for group in _groups(strips, (bottom - top) * 0.6, cling=cling):
        if pages[-1] and y + sum(strip.before * spacing + strip.height for strip in group) > bottom:
            pages.append([])
            y, group = top, [*group[0].head, *group]
        for strip in group:
            y += strip.before * spacing if pages[-1] else 0
            pages[-1].append((y, strip))
            y += strip.height
    return pages


def _groups(strips: Sequence[Strip], most: float, *, cling: bool) -> Iterator[list[Strip]]:
    group: list[Strip] = []
    height = 0.0
    for strip in strips:
        held = group and (group[-1].keep or (cling and group[-1].cling))
        if group and (not held or height + strip.before + strip.height > most):
            yield group
            group, height = [], 0.0
        group.append(strip)
        height += strip.before + strip.height
    if group:
        yield group
