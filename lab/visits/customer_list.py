"""A customer's own list of instruments, from CSV or xlsx."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ...model.message import Message, UserError, msg
from ...sessions.textfile import decode
from ..names import squeezed
from ..sheets.spreadsheet import SheetCell, SheetRow, Spreadsheet
from ..sheets.workbook import sheets_in
from .visit import MOST_INSTRUMENTS, Listed

_TITLE_ROWS = 50
_OF_DATES = ("дата", "date", "год", "year")
# What a header holds, once squeezed. The first that fits is taken: "завод-изготовитель" is no serial number.
_HEADERS = {
    None: ("реестр", "registry", "approval", "свидетельств", "certificate", "证书", *_OF_DATES),
    "manufacturer": ("изготовител", "производител", "manufacturer", "maker", "制造", "生产厂"),
    "inventory_number": ("инв", "inventory", "asset", "资产", "管理编号"),
    "serial": ("заводск", "завno", "завном", "серийн", "serial", "出厂编号", "序列号"),
    "model": ("тип", "модел", "модификац", "model", "type", "型号"),
}


@dataclass(slots=True)
class CustomerList:
    instruments: list[Listed] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)  # on each row that is left out, or should be checked


def read_list(path: Path) -> CustomerList:
    """Read a CSV or xlsx file that has a column of serial numbers. Raises UserError."""
    found, sheets = CustomerList(), sheets_in(path)
    readable = [sheet for sheet in sheets if isinstance(sheet, Spreadsheet)]
    if not any(sheet.name for sheet in readable):  # a CSV file, as each separator would split it
        readable = [max([_one_column(path), *readable], key=_clearness)]
        fault = next((sheet for sheet in sheets if isinstance(sheet, UserError)), None)
        if fault and len(_header(readable[0])[1]) < 2:
            raise fault.at(path)
    if not any(_header(sheet)[1] for sheet in readable):
        raise UserError("visit.no-serial-column").at(path)
    for sheet in readable:
        start, columns = _header(sheet)
        if columns and not sheet.hidden:
            _read_rows(sheet, sheet.rows[start + 1 :], columns, found)
        elif sheet.rows:
            found.notes.append(msg("visit.sheet-left", name=sheet.name))
    if len(found.instruments) > MOST_INSTRUMENTS:
        raise UserError("files.too-many", limit=MOST_INSTRUMENTS).at(path)
    return found


def _clearness(sheet: Spreadsheet) -> tuple[int, int]:
    start, columns = _header(sheet)
    return len(columns), len(sheet.rows[start].cells) if columns else 0


def _one_column(path: Path) -> Spreadsheet:
    sheet = Spreadsheet("")
    for number, text in enumerate(decode(path.read_bytes()).splitlines(), 1):
        sheet.add(SheetRow(number, [SheetCell(text.strip().strip('"'))]))
    return sheet


def _header(sheet: Spreadsheet) -> tuple[int, dict[str, int]]:
    """Return the place of the row that names most columns, the serial number's among them, and theirs."""
    best: tuple[int, dict[str, int]] = (0, {})
    for start, row in enumerate(sheet.rows[:_TITLE_ROWS]):
        columns = {key: place for place, key in reversed(list(_named_in(row)))}
        if "serial" in columns and len(columns) > len(best[1]):
            best = start, columns
    return best


def _named_in(row: SheetRow) -> Iterator[tuple[int, str]]:
    for place, text in enumerate(map(squeezed, row.texts)):
        fitting = (key for key, words in _HEADERS.items() if any(word in text for word in words))
        if key := "serial" if text == "sn" else next(fitting, None):
            yield place, key


def _read_rows(
    sheet: Spreadsheet, rows: Sequence[SheetRow], columns: dict[str, int], found: CustomerList
) -> None:
    def note(row: SheetRow, cause: object) -> None:
        found.notes.append(msg("common.at", place=sheet.place(row.number), cause=cause))

    for index, row in enumerate(rows):
        if index == 0 and len(row.texts) > 1 and row.texts == [str(n) for n in range(1, len(row.texts) + 1)]:
            continue  # the columns' numbers, as Russian forms have them
        cells = {key: row.cell(place) for key, place in columns.items()}
        listed = Listed.of({key: " ".join(cell.text.split()) for key, cell in cells.items() if cell.text})
        fault = next((cell.fault for cell in cells.values() if cell.fault), None)
        if row.hidden or fault or not listed.serial:
            note(row, fault or msg("visit.row-hidden" if row.hidden else "visit.row-no-serial"))
        elif any(other.is_same(listed.serial, listed.model) for other in found.instruments):
            note(row, msg("visit.row-twice", serial=listed.serial))
        else:
            found.instruments.append(listed)
            if cells["serial"].remark:
                note(row, cells["serial"].remark)
