"""A CSV or xlsx file as rows of text, each cell as its user sees it."""

import csv
import io
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from ..model.message import Message, UserError, joined, msg
from ..sessions.textfile import decode

LARGEST_FILE = 5_000_000
LARGEST_UNPACKED = 30_000_000
MOST_ROWS = 20_000
MOST_COLUMNS = 100
MOST_SHEETS = 50
_SEPARATORS = (";", "\t", ",", "|")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"  # .xls, or an .xlsx under a password
_NOT_DIGITS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')


@dataclass(slots=True)
class Spreadsheet:
    name: str  # empty for a CSV file
    rows: list[tuple[int, list[str]]]  # those that are not blank, with their numbers
    separator: str = ""
    # By row and column: the stored number, where the cell's format hides some of its digits.
    hidden: dict[tuple[int, int], Decimal] = field(default_factory=dict)

    def place(self, number: int, column: str = "") -> object:
        row: Message = msg("records.row", row=number)
        return joined(self.name, row, column and msg("records.column", column=column), separator=", ")


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", _OLD_EXCEL))


def csv_readings(content: bytes) -> Iterator[Spreadsheet | UserError]:
    """Yield the file as each separator would split it: only the caller knows a header when it sees one."""
    text = decode(content)
    for separator in _SEPARATORS:
        if separator in text:
            try:
                yield _split(text, separator)
            except UserError as error:
                yield error


def workbook_sheets(content: bytes) -> list[Spreadsheet]:
    """Return the visible sheets."""
    import zipfile

    if content.startswith(_OLD_EXCEL):
        raise UserError("records.not-xlsx")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as package:
            # zipfile reads no more of a member than the size declared here.
            if sum(member.file_size for member in package.infolist()) > LARGEST_UNPACKED:
                raise UserError("records.unpacked", megabytes=LARGEST_UNPACKED // 1_000_000)
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which are not read
            return _sheets(content)
    except UserError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise UserError("records.not-xlsx") from error


def _split(text: str, separator: str) -> Spreadsheet:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t")
    rows: list[tuple[int, list[str]]] = []
    number = 1
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells[:MOST_COLUMNS]):
                rows.append((number, [cell.strip() for cell in cells[:MOST_COLUMNS]]))
            number = reader.line_num + 1
            if len(rows) > MOST_ROWS:
                raise UserError("files.too-many", limit=MOST_ROWS)
    except csv.Error as error:
        raise UserError("records.open-quote").at(msg("records.row", row=number)) from error
    return Spreadsheet("", rows, separator)


def _sheets(content: bytes) -> list[Spreadsheet]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    visible: list[Any] = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    if len(visible) > MOST_SHEETS:
        raise UserError("files.too-many", limit=MOST_SHEETS)
    sheets, left = [], MOST_ROWS
    for sheet in visible:
        sheet.reset_dimensions()  # other programs state them wrongly
        read, length = _sheet(sheet.title, sheet.iter_rows(max_col=MOST_COLUMNS), left)
        sheets.append(read)
        left -= length
    return sheets


def _sheet(name: str, rows: Iterable[Sequence[Any]], most: int) -> tuple[Spreadsheet, int]:
    sheet, number = Spreadsheet(name, []), 0
    for number, row in enumerate(rows, 1):
        if number > most:
            raise UserError("files.too-many", limit=MOST_ROWS)
        cells = ["" if cell.value is None else _shown(cell.value, cell.number_format) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            sheet.rows.append((number, cells))
        for column, text in enumerate(cells):
            if isinstance(value := row[column].value, float):
                stored = _stored(value).scaleb(2 * text.endswith("%"))
                if stored != Decimal(text.rstrip("%")):
                    sheet.hidden[number, column] = stored
    return sheet, number


def _stored(value: float) -> Decimal:
    return Decimal(f"{value:.15g}")  # Excel keeps 15 digits


def _shown(value: Any, number_format: str | None) -> str:
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) else value).isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    form = _NOT_DIGITS.sub("", number_format or "").split(";")[0]
    number, sign = (_stored(value).scaleb(2), "%") if "%" in form else (_stored(value), "")
    found = re.search(r"([0#,]*[0#])(?:\.(0*)([#?]*))?(E[+-])?", form, re.IGNORECASE)
    if found is None:
        return f"{number:f}{sign}"
    fixed, optional = len(found[2] or ""), len(found[3] or "")
    power = number.adjusted() if found[4] else 0
    number = number.quantize(Decimal(1).scaleb(power - fixed - optional), ROUND_HALF_UP)
    places = max(fixed - power, -int(number.normalize().as_tuple().exponent), 0)
    whole, point, fraction = f"{number:.{places}f}".partition(".")
    return f"{whole.zfill(found[1].count('0'))}{point}{fraction}{sign}"
