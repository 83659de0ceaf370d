"""Draws labels into a PDF, in black alone: a thermal printer has no other colour."""

from datetime import UTC, date, datetime, time
from itertools import groupby
from typing import Self

from fpdf import FPDF, ViewerPreferences

from ...calc.immutable import replace
from ..pdf.fonts import close_fonts, written
from ..pdf.pen import INK, RULE, Colour, Pen
from .fitting import DOT, INDENT, QUIET, Code, Fitted, Line, fitted
from .label import Label
from .stock import Stock

_WHITE: Colour = (255, 255, 255)


class LabelFile:
    def __init__(self, stock: Stock, font: str = "") -> None:
        self._stock, self.count = stock, 0
        self._pdf = FPDF(format=stock.page)
        self._pdf.alias_nb_pages("")
        self._pdf.set_auto_page_break(False)
        self._pdf.viewer_preferences = ViewerPreferences(print_scaling="None")
        # Dated by the day alone, so that writing it again leaves no old copy behind.
        self._pdf.set_creation_date(datetime.combine(date.today(), time(), UTC))
        self._pen = Pen(self._pdf, font)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        close_fonts(self._pdf)

    def add(self, label: Label) -> Fitted:
        """A label that is refused takes no place."""
        fit = fitted(label, self._stock, self._pen)
        page, x, y = self._stock.place(self.count)
        if page == self._pdf.pages_count:
            self._pdf.add_page()
        if self._stock.outlined:
            self._pen.box(x, y, self._stock.width, self._stock.height, edge=RULE, weight=0.1)
        self._draw(fit, x + fit.margin, y + fit.margin)
        self.count += 1
        return fit

    def content(self) -> bytes:
        return written(self._pdf)

    def _draw(self, fit: Fitted, x: float, y: float) -> None:
        width, height = self._stock.width - 2 * fit.margin, self._stock.height - 2 * fit.margin
        self._title(fit, x, y, width, height)
        middle = y + (height + fit.band) / 2
        top = middle - sum(line.height for line in (*fit.marks, *fit.lines)) / 2
        for line in fit.marks:
            self._pen.box(x, top, fit.column, line.height, edge=INK, weight=DOT)
            self._write(line, x + fit.column / 2, top + line.height / 2, 0.5)
            top += line.height
        for line in fit.lines:
            self._write(line, x + INDENT, top + line.height / 2, 0)
            top += line.height
        self._code(fit.code, x + fit.column, middle - fit.code.side / 2)

    def _title(self, fit: Fitted, x: float, y: float, width: float, height: float) -> None:
        """A failed instrument's is white on black, and its label is framed."""
        if fit.failed:
            out = min(fit.margin, 2) / 5
            self._pen.box(x - out, y - out, width + 2 * out, fit.band + out, edge=None, fill=INK)
            self._pen.box(x - out, y - out, width + 2 * out, height + 2 * out, edge=INK, weight=2 * out)
        else:
            self._pen.line(x, y + fit.band, x + width, y + fit.band, INK, 2 * DOT)
        self._write(fit.title, x + width / 2, y + fit.band / 2, 0.5, _WHITE if fit.failed else INK)

    def _write(self, line: Line, x: float, middle: float, anchor: float, colour: Colour = INK) -> None:
        face = replace(line.face, colour=colour)
        self._pen.text(x, middle - face.leading / 2, line.text, face, anchor)

    def _code(self, code: Code, x: float, y: float) -> None:
        """Each dark run is a rectangle, so there is no picture for a driver to blur."""
        left, top = (round((edge + QUIET * code.module) / DOT) * DOT for edge in (x, y))
        for row, modules in enumerate(code.modules):
            column = 0
            for dark, run in groupby(modules):
                count = len(list(run))
                if dark:
                    corner = left + column * code.module, top + row * code.module
                    self._pen.box(*corner, count * code.module, code.module, edge=None, fill=INK)
                column += count
