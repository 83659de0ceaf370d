"""How each block looks."""

from collections.abc import Iterator
from typing import Any

from .. import blocks
from ..blocks import Block, Paper
from .chart import chart_strips
from .pen import GREY, INK, NAVY, RED, RULE, SHADE, Face, Pen, face_of
from .strip import CENTRE, MARGIN, RIGHT, WIDTH, Strip, kept, text_strips
from .tables import facts_strips, grid_strips

_LOGO = (42.0, 16.0)  # its greatest width and height
_SIGNED = 70.0  # a conclusion that is no taller stays on the page of its signatures
_CAPTION = Face(6, colour=GREY)


def paper_strips(pen: Pen, paper: Paper, logo: Any) -> list[Strip]:
    strips: list[Strip] = []
    conclusion = signed = 0
    for block in paper.blocks:
        if isinstance(block, blocks.Statement):
            conclusion = len(strips)
        if isinstance(block, blocks.Signatures | blocks.End):  # never alone on a page
            kept(strips[-1:])
        if isinstance(block, blocks.Signatures) and sum(s.height for s in strips[conclusion:]) < _SIGNED:
            kept(strips[conclusion:])
        strips += _strips(pen, block, logo, by_hand=paper.by_hand)
        if isinstance(block, blocks.Signatures):
            signed = len(strips)
    kept(strips[signed:])  # a certificate's results: below its signatures, or on a page of their own
    return strips


def _strips(pen: Pen, block: Block, logo: Any, *, by_hand: bool) -> list[Strip]:
    match block:
        case blocks.Letterhead():
            return _letterhead(pen, block, logo)
        case blocks.Title():
            face, below = (Face(17, True, NAVY), Face(11)) if block.large else (Face(13, True, NAVY), Face(9))
            strips = text_strips(pen, block.text, face, before=5 if block.large else 3, centred=True)
            for line in block.lines:
                strips += text_strips(pen, line, below, before=0.8, centred=True)
            return [*strips, Strip(1.5, lambda top: None)]
        case blocks.Heading():
            return kept(text_strips(pen, block.text, Face(9.5, True, NAVY), before=3.4))
        case blocks.Paragraph():
            return _paragraph(pen, block)
        case blocks.Statement():
            return list(_statement(pen, block))
        case blocks.Facts():
            return facts_strips(pen, block, by_hand=by_hand)
        case blocks.Grid():
            return grid_strips(pen, block, by_hand=by_hand)
        case blocks.Chart():
            return chart_strips(pen, block)
        case blocks.Signatures():
            *strips, last = _signatures(pen, block)
            return [*kept(strips), last]
        case blocks.End():
            return text_strips(pen, f"— {block.text} —", Face(7.5, colour=GREY), before=3, centred=True)


def _letterhead(pen: Pen, block: blocks.Letterhead, logo: Any) -> list[Strip]:
    scale = min(_LOGO[0] / logo.width, _LOGO[1] / logo.height) if logo else 0
    width, height = (logo.width * scale, logo.height * scale) if logo else (0, 0)
    faces = [(block.name, Face(11, bold=True)), *((line, Face(8, colour=GREY)) for line in block.lines)]
    strips = [
        strip
        for text, face in faces
        for strip in text_strips(pen, text, face, centred=not logo, indent=width + 4 if logo else 0)
    ]
    spare = max(0, height - sum(strip.height for strip in strips)) / 2
    picture = Strip(spare, lambda top: logo and pen.pdf.image(logo, MARGIN, top, width, height))
    below = spare + 1.8
    rule = Strip(below + 0.5, lambda top: pen.line(MARGIN, top + below, RIGHT, top + below, NAVY, 0.5))
    return [picture, *strips, rule]


def _paragraph(pen: Pen, block: blocks.Paragraph) -> list[Strip]:
    face = face_of(block.style, 7.5 if block.style == "note" else 8.5)
    strips = text_strips(
        pen, block.text, face, before=1 if block.bullet else 1.5, indent=5.5 if block.bullet else 0
    )
    if block.bullet:
        strips.insert(0, Strip(0, lambda top: pen.text(MARGIN + 4, top, block.bullet, face, 1), 1, keep=True))
        strips[1].before = 0
    return strips


def _statement(pen: Pen, block: blocks.Statement) -> Iterator[Strip]:
    def band(height: float, line: str = "", face: Face = _CAPTION) -> Strip:
        def draw(top: float) -> None:
            # A little taller than its strip, so that no seam shows between two.
            pen.box(MARGIN, top, WIDTH, height + 0.15, edge=None, fill=SHADE)
            pen.box(MARGIN, top, 1.1, height + 0.15, edge=None, fill=NAVY)
            pen.text(MARGIN + 4, top, line, face)

        return Strip(height, draw, keep=True)

    first, last = band(2), band(2)
    first.before, last.keep = 2.5, False
    yield first
    for text, face in ((block.text, Face(10, bold=True)), *((line, Face(8.5)) for line in block.lines)):
        yield from (band(face.leading + 0.4, line, face) for line in pen.wrap(text, WIDTH - 8, face))
    yield last


def _signatures(pen: Pen, block: blocks.Signatures) -> Iterator[Strip]:
    """`signing/lines.py` finds these lines again by their measures, on papers of every release."""
    face, end = Face(9), RIGHT - (36 if block.mark else 0)
    sign, name = MARGIN + (end - MARGIN) * 0.33, MARGIN + (end - MARGIN) * 0.62

    def row(title: str, text: str, *, signed: bool) -> Iterator[Strip]:
        start, stop = (name, end) if signed else (sign, name - 4)
        titles, texts = pen.wrap(title, sign - MARGIN - 3, face), pen.wrap(text, stop - start, face)
        count = max(len(titles), len(texts))
        gap = 4 if signed else 2.5
        padded = ([""] * (count - len(lines)) + lines for lines in (titles, texts))
        for number, (left, right) in enumerate(zip(*padded, strict=True)):

            def write(top: float, left: str = left, right: str = right) -> None:
                pen.text(MARGIN, top, left, face)
                pen.text((start + stop) / 2, top, right, face, 0.5)

            yield Strip(face.leading, write, before=0 if number else gap)

        def underline(top: float) -> None:
            for (x1, x2), caption in zip(((sign, name - 4), (name, end)), block.captions, strict=True):
                if signed or x1 == sign:
                    pen.line(x1, top, x2, top, INK)
                if signed:
                    pen.text((x1 + x2) / 2, top + 0.2, caption, _CAPTION, 0.5)

        yield Strip(2.8 if signed else 0.5, underline)

    def mark(top: float) -> None:
        pen.box(RIGHT - 28, top + 3, 28, 22, edge=RULE)
        pen.lines(RIGHT - 14, top + 4, pen.wrap(block.mark, 26, _CAPTION), _CAPTION, 0.5)

    yield Strip(1, mark if block.mark else lambda top: None)
    for title, person in block.signers:
        yield from row(title, person, signed=True)
    yield from row(*block.date, signed=False)


def mark_strips(pen: Pen, marks: list[str]) -> list[Strip]:
    """The warnings that head every page."""
    face = Face(9, True, RED)

    def framed(lines: list[str]) -> Strip:
        height = len(lines) * face.leading + 2

        def draw(top: float) -> None:
            pen.box(MARGIN, top, WIDTH, height, edge=RED, weight=0.5)
            pen.lines(CENTRE, top + 1, lines, face, 0.5)

        return Strip(height + 2, draw)

    return [framed(pen.wrap(mark, WIDTH - 4, face)) for mark in marks]
