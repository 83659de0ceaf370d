"""A sheet as rows of text, each cell as its user sees it; and how a CSV file becomes one."""

import csv
import io
from collections.abc import Iterator
from dataclasses import dataclass, field

from ...calc.immutable import immutable
from ...model.message import Message, UserError, joined, msg
from ...sessions.textfile import decode

LARGEST_FILE = 5_000_000
MOST_ROWS = 20_000
MOST_COLUMNS = 100
_SEPARATORS = (";", "\t", ",", "|")


@immutable
class SheetCell:
    text: str = ""
    is_number: bool = False  # stored as one, so its point is a decimal point
    fault: Message | None = None  # why it cannot be imported
    remark: Message | None = None
    merged_with: int | None = None  # the column, to its left, of the merged cell that covers it


EMPTY = SheetCell()


@dataclass(slots=True)
class SheetRow:
    number: int
    cells: list[SheetCell]
    hidden: bool = False

    def cell(self, place: int) -> SheetCell:
        return self.cells[place] if place < len(self.cells) else EMPTY

    @property
    def texts(self) -> list[str]:
        return [cell.text for cell in self.cells]


@dataclass(slots=True)
class Spreadsheet:
    name: str  # empty for a CSV file
    rows: list[SheetRow] = field(default_factory=list)  # those that are not blank
    separator: str = ""
    hidden: bool = False
    hidden_columns: set[int] = field(default_factory=set)

    def place(self, number: int, column: str = "") -> object:
        row: Message = msg("records.row", row=number)
        return joined(self.name, row, column and msg("records.column", column=column), separator=", ")

    def add(self, row: SheetRow) -> None:
        if any(cell.text for cell in row.cells[MOST_COLUMNS:]):
            raise UserError("import.too-wide", limit=MOST_COLUMNS).at(self.place(row.number))
        if any(row.texts):
            del row.cells[MOST_COLUMNS:]
            self.rows.append(row)
        if len(self.rows) > MOST_ROWS:
            raise UserError("files.too-many", limit=MOST_ROWS)


def csv_readings(content: bytes) -> Iterator[Spreadsheet | UserError]:
    """Yield the file as each separator would split it: only the caller knows a header when it sees one."""
    text = decode(content)
    for separator in _SEPARATORS:
        if separator in text:
            try:
                yield _split(text, separator)
            except UserError as error:
                yield error


def _split(text: str, separator: str) -> Spreadsheet:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t")
    sheet, number = Spreadsheet("", separator=separator), 1
    try:
        for texts in reader:
            sheet.add(SheetRow(number, [SheetCell(text.strip()) if text else EMPTY for text in texts]))
            number = reader.line_num + 1
    except csv.Error as error:
        raise UserError("records.open-quote").at(msg("records.row", row=number)) from error
    return sheet
