"""What labels are printed on: a roll, with a page for each, or A4 sheets. Lengths are in millimetres."""

import re
from decimal import Decimal

from ...calc.immutable import immutable
from ...model.message import UserError

A4 = (210.0, 297.0)
SMALLEST = (30, 15)
ROLL, PLAIN = "roll", "a4"
_UNPRINTED = 5  # the edge that an office printer leaves blank
_LENGTH = r"([0-9]{1,3}(?:[.,][0-9]{1,2})?)"
_BY = "[x×х*]"  # the third is Cyrillic
_SIZE = re.compile(f"{_LENGTH}{_BY}{_LENGTH}(?:mm|мм)?")
_GRID = re.compile(rf"([1-9][0-9]?){_BY}([1-9][0-9]?)(?:\+{_LENGTH})?(?:\+{_LENGTH})?")


@immutable
class Grid:
    """The labels of a sheet, centred on it, as makers cut them."""

    columns: int
    rows: int
    column_gap: float = 0
    row_gap: float = 0


@immutable
class Stock:
    width: float
    height: float
    grid: Grid | None = None  # a roll has none
    outlined: bool = False  # plain paper, to be cut by hand
    start: int = 1  # the first free place of the first sheet, counted along the rows

    @property
    def name(self) -> str:
        return f"{self.width:g}×{self.height:g}"

    @property
    def page(self) -> tuple[float, float]:
        return A4 if self.grid else (self.width, self.height)

    @property
    def per_page(self) -> int:
        return self.grid.columns * self.grid.rows if self.grid else 1

    @property
    def margins(self) -> tuple[float, float]:
        """At the left and at the top. Negative if the labels do not fit the page."""
        grid = self.grid or Grid(1, 1)
        across = grid.columns * self.width + (grid.columns - 1) * grid.column_gap
        down = grid.rows * self.height + (grid.rows - 1) * grid.row_gap
        return round((self.page[0] - across) / 2, 3), round((self.page[1] - down) / 2, 3)

    def place(self, index: int) -> tuple[int, float, float]:
        """Return a label's page, counted from 0, and its top left corner."""
        grid, (left, top) = self.grid or Grid(1, 1), self.margins
        page, place = divmod(self.start - 1 + index, self.per_page)
        row, column = divmod(place, grid.columns)
        return page, left + column * (self.width + grid.column_gap), top + row * (self.height + grid.row_gap)


def stock_of(size: str, sheet: str, start: int = 1) -> Stock:
    """Read the two settings, as a user types them."""
    width, height = parse_size(size)
    layout = parse_sheet(sheet)
    if layout == PLAIN:
        columns, rows = (A4[0] - 2 * _UNPRINTED) // width, (A4[1] - 2 * _UNPRINTED) // height
        stock = Stock(width, height, Grid(max(int(columns), 1), max(int(rows), 1)), True, start)
    else:
        stock = Stock(width, height, layout if isinstance(layout, Grid) else None, False, start)
    if min(stock.margins) < 0:
        raise UserError("labels.beyond-sheet", sheet=sheet, size=stock.name)
    if start != 1 and stock.grid is None:
        raise UserError("labels.start-on-roll")
    if not 1 <= start <= stock.per_page:
        raise UserError("labels.wrong-start", start=start, count=stock.per_page)
    return stock


def parse_size(typed: str) -> tuple[float, float]:
    found = _SIZE.fullmatch(_plain(typed))
    if not found:
        raise UserError("labels.wrong-size", typed=typed)
    width, height = map(_length, found.groups())
    if not (SMALLEST[0] <= width <= A4[0] and SMALLEST[1] <= height <= A4[1]):
        raise UserError("labels.size-range", typed=typed)
    return width, height


def parse_sheet(typed: str) -> Grid | str:
    """Return the grid of a sheet of ready-cut labels, or else ROLL or PLAIN."""
    text = _plain(typed).replace("а4", PLAIN)  # typed on a Russian keyboard
    if text in (ROLL, PLAIN):
        return text
    found = _GRID.fullmatch(text)
    if not found:
        raise UserError("labels.wrong-sheet", typed=typed)
    columns, rows, column_gap, row_gap = found.groups("0")
    return Grid(int(columns), int(rows), _length(column_gap), _length(row_gap))


def _plain(typed: str) -> str:
    return re.sub(r"(?<![0-9]) +| +(?![0-9])", "", typed.lower())


def _length(text: str) -> float:
    return float(Decimal(text.replace(",", ".")))
