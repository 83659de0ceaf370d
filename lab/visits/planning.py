"""Planning a visit: the instruments that are due at a customer, or that their own list names."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

from ...engine.catalog import Offer, offered
from ...model.home import Home
from ...model.message import Message, UserError, msg
from ...sessions.textfile import decode
from ..archive import Archive
from ..archive_entry import ArchiveEntry
from ..names import folded, folded_model, squeezed
from ..register import for_profile, load_register
from ..spreadsheet import SheetCell, SheetRow, Spreadsheet
from ..standing import in_force
from ..workbook import sheets_in
from .standards import expired, standard_id
from .visit import MOST_INSTRUMENTS, Listed, Visit, changing_visit

_TITLE_ROWS = 50
# What a header holds, once squeezed. The first that fits is taken: "завод-изготовитель" is no serial number.
_HEADERS = {
    None: (
        "реестр",
        "registry",
        "approval",
        "свидетельств",
        "certificate",
        "证书",
        "дата",
        "date",
        "год",
        "year",
    ),
    "manufacturer": ("изготовител", "производител", "manufacturer", "maker", "制造", "生产厂"),
    "inventory_number": ("инв", "inventory", "asset", "资产", "管理编号"),
    "serial": ("заводск", "завno", "завном", "серийн", "serial", "出厂编号", "序列号"),
    "model": ("тип", "модел", "модификац", "model", "type", "型号"),
}


@dataclass(slots=True)
class CustomerList:
    instruments: list[Listed] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)  # on each row that is left out, or should be checked


def due_at(customer: str, visit: Visit, archive: Archive, days: int) -> list[ArchiveEntry]:
    """Return the customer's instruments that run out within `days` of the visit, and are not on it yet."""
    name = squeezed(customer)
    theirs = (e for e in archive.due(visit.date, days) if name in map(squeezed, e.parties))
    new = (entry for entry in theirs if entry.serial and visit.find(entry.serial, entry.model) is None)
    return sorted(new, key=lambda entry: entry.instrument or ())  # like ones are worked together


def listed_from(entry: ArchiveEntry) -> Listed:
    return Listed(serial=entry.serial, model=entry.model or None, procedure=entry.procedure)


def recognised(listed: Listed, customer: str | None, archive: Archive) -> Listed:
    """Add the type and the procedure, as far as the archive leaves no doubt of them."""
    if not listed.model:
        serial, name = folded(listed.serial), squeezed(customer or "")
        own = [e for e in archive.entries if folded(e.serial) == serial and name in map(squeezed, e.parties)]
        if len({entry.instrument for entry in own}) != 1:
            return listed
        listed = replace(listed, model=own[0].model or None)
    model = folded_model(listed.model or "")
    alike = [e for e in in_force(archive.entries) if model and e.instrument and e.instrument[0] == model]
    same = [entry for entry in alike if listed.is_same(entry.serial, entry.model)]
    procedures = {entry.procedure for entry in same[:1] or alike}
    return replace(listed, procedure=procedures.pop()) if len(procedures) == 1 else listed


def add_listed(home: Home, visit: Visit, instruments: Iterable[Listed]) -> int:
    """Return how many were not on the visit yet."""
    with changing_visit(home, visit) as current:
        before = len(current.instruments)
        for listed in instruments:
            if current.find(listed.serial, listed.model) is None:
                current.put(listed)
        return len(current.instruments) - before


def offer_for(procedure: str | None, offers: Sequence[Offer]) -> Offer | None:
    """Where the lab has a procedure of a built-in one's id, only the user can say which is meant."""
    fitting = [offer for offer in offers if offer.id == procedure]
    return fitting[0] if len(fitting) == 1 else None


def standards_warnings(visit: Visit, home: Home, today: date) -> list[Message]:
    """Name each standard that an instrument not yet begun could use, and that has ended by their day."""
    procedures = {listed.procedure for listed in visit.instruments if listed.session is None}
    if not procedures or visit.is_over(today):
        return []
    day, register, offers = max(visit.date, today), load_register(home), offered(home)[0]
    known = [offer_for(procedure, offers) for procedure in procedures]
    if all(known):
        names = {name for offer in known if offer for name in for_profile(register, offer.load())}
        register = {name: table for name, table in register.items() if name in names}
    by_id = {standard_id(table): table for table in (*visit.standards.values(), *register.values())}
    return expired(by_id, day)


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
