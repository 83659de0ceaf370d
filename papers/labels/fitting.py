"""Fits a label's words and code to its size. Words shrink or wrap; none is ever cut."""

from collections.abc import Sequence

import segno

from ...calc.immutable import immutable, replace
from ...model.message import Message, UserError
from ..pdf.pen import POINT, Face, Pen
from .label import Label, Row
from .stock import Stock

DOT = 0.125  # of a thermal printer, at 203 dpi: modules of whole dots print evenly
INDENT = 0.3  # of the lines, on either side
QUIET = 4  # modules of white around a code
_LEAST_MODULE, _GOOD_MODULE = 2 * DOT, 3 * DOT
# In points. A spare row is left out rather than set smaller than the first.
_READABLE, _LEAST = 4.5, 3.5
_STEP = 0.25
_TIGHT = 1.12  # a label's lines are closer than a paper's


@immutable
class Line:
    text: str
    face: Face

    @property
    def height(self) -> float:
        return self.face.size * POINT * _TIGHT


@immutable
class Code:
    modules: Sequence[Sequence[int]]
    module: float

    @property
    def side(self) -> float:
        return (len(self.modules) + 2 * QUIET) * self.module


@immutable
class Fitted:
    """The title runs across the top. Under it are the lines, and the code to their right."""

    margin: float
    title: Line
    band: float  # the title's height
    failed: bool
    marks: Sequence[Line]
    lines: Sequence[Line]
    column: float  # the lines' width, with their indents
    code: Code
    left_out: Sequence[Message]


def fitted(label: Label, stock: Stock, pen: Pen) -> Fitted:
    """Raises UserError if what every label must say has no room, and MissingGlyph."""
    margin = _margin(stock)
    width, height = stock.width - 2 * margin, stock.height - 2 * margin
    band = min(0.21 * height, 0.14 * width)
    room = height - band - 0.3
    code = _code(label.codes, min(room, 0.38 * width), min(room, 0.43 * width))
    if code is None:
        raise UserError("labels.no-room", size=stock.name)
    box = _Box(pen, width - code.side - 2 * INDENT, room)
    marks = [Row(mark, strong=True) for mark in label.marks]
    rows = [row for row in label.rows if row.spare is None]
    for spare in sorted((row for row in label.rows if row.spare), key=lambda row: row.rank):
        more = [row for row in label.rows if row is spare or any(row is kept for kept in rows)]
        if box.holds([*marks, *more], _READABLE):
            rows = more
    size = box.largest([*marks, *rows])
    if size is None:
        raise UserError("labels.no-room", size=stock.name)
    title = Face(0.8 * band / POINT, bold=True)
    title = replace(title, size=title.size * min(1, 0.94 * width / pen.width(label.title, title)))
    return Fitted(
        margin=margin,
        title=Line(label.title, title),
        band=band,
        failed=label.failed,
        marks=box.lines(marks, size),
        lines=box.lines(rows, size),
        column=width - code.side,
        code=code,
        left_out=[row.spare for row in label.rows if row.spare and row not in rows],
    )


def _margin(stock: Stock) -> float:
    """Labels that reach a sheet's edge keep their words off what the printer leaves blank."""
    usual = max(0.05 * min(stock.width, stock.height), 0.8)
    if stock.grid is None:
        return usual
    return max(usual, min(4 - min(stock.margins), 0.13 * min(stock.width, stock.height)))


def _code(texts: Sequence[str], usual: float, most: float) -> Code | None:
    """A code takes more than its usual side only to reach modules that print well."""
    for text in texts:
        if len(text.encode()) > 1000:
            continue
        # Left alone, segno would choose a Micro QR code or Kanji mode, which phones misread.
        modules = segno.make_qr(text, error="m", encoding="utf-8").matrix
        count = len(modules) + 2 * QUIET
        module = max(usual / count // DOT * DOT, _GOOD_MODULE if count * _GOOD_MODULE <= most else 0)
        if module >= _LEAST_MODULE:
            return Code(modules, module)
    return None


@immutable
class _Box:
    pen: Pen
    width: float
    height: float

    def largest(self, rows: Sequence[Row]) -> float | None:
        top = max(min(self.height / len(rows) / _TIGHT, self.width / 8) / POINT, _LEAST)
        sizes = (steps * _STEP for steps in range(int(top / _STEP), int(_LEAST / _STEP) - 1, -1))
        return next((size for size in sizes if self.holds(rows, size)), None)

    def holds(self, rows: Sequence[Row], size: float) -> bool:
        return sum(line.height for line in self.lines(rows, size)) <= self.height

    def lines(self, rows: Sequence[Row], size: float) -> list[Line]:
        return [line for row in rows for line in self._row(row, size)]

    def _row(self, row: Row, size: float) -> list[Line]:
        """A long row shrinks by up to a third to stay on one line, and else wraps at that size."""
        least = max(size * 2 / 3, min(size, _READABLE))
        on_one_line = self.width / self.pen.width(row.text, Face(1, row.strong))
        face = Face(max(min(size, on_one_line), least), row.strong)
        return [Line(text, face) for text in self.pen.wrap(row.text, self.width, face)]
