"""The visible stamp of a signature. pyHanko's own stamps break PDF/A, so it is a small PDF of ours."""

from datetime import datetime

from fpdf import FPDF

from ...model.message import UserError, msg
from ...wording.words import Words
from ..pdf.fonts import close_fonts, written
from ..pdf.pen import NAVY, Face, MissingGlyph, Pen
from .lines import MM, Box

_PADDING, _SMALLEST = 1.0, 4.5  # millimetres; points


def stamp_pdf(box: Box, name: str, time: datetime, words: Words, font: str = "") -> bytes:
    width, height = (box[2] - box[0]) / MM, (box[3] - box[1]) / MM
    pdf = FPDF(format=(width, height))
    pdf.alias_nb_pages("")
    pdf.set_auto_page_break(False)
    pdf.add_page()
    try:
        pen = Pen(pdf, font)
        pen.box(0.15, 0.15, width - 0.3, height - 0.3, edge=NAVY, weight=0.2)
        _row(pen, words(name), Face(7, True, NAVY), middle=2.0)
        _row(pen, words(msg("signing.stamp", time=time)), Face(5.5, colour=NAVY), middle=4.5)
        return written(pdf)
    except MissingGlyph as missing:
        code = f"U+{ord(missing.character):04X}"
        raise UserError("papers.no-glyph", character=missing.character, code=code).at(name) from None
    finally:
        close_fonts(pdf)


def _row(pen: Pen, text: str, face: Face, *, middle: float) -> None:
    """A long text is set smaller, and then cut: the signature itself has the name in full."""
    room = pen.pdf.w - 2 * _PADDING
    while pen.width(text, face) > room:
        if face.size > _SMALLEST:
            face = Face(face.size - 0.25, face.bold, face.colour)
        else:
            text = text[:-2] + "…"
    pen.text(pen.pdf.w / 2, middle - face.leading / 2, text, face, 0.5)
