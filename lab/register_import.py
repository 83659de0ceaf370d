"""A lab's own list of standards, from CSV or xlsx, into the register: all of it or none."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..model import entry, schema
from ..model.field import Field
from ..model.home import Home
from ..model.message import Message, UserError, msg
from ..model.profile import Profile
from ..model.records import Standard
from ..model.session import role_of
from ..sessions.textfile import read_bytes
from .register import (
    Register,
    find_standard,
    for_profile,
    load_register,
    put_value,
    same_digits,
    save_register,
    spellings,
    squeezed,
    updated,
)
from .register_columns import Column, Headers
from .spreadsheet import LARGEST_FILE, Spreadsheet, csv_readings, is_workbook, workbook_sheets
from .spreadsheet_cells import cell_date, cell_number, decimal_mark

MOST_STANDARDS = 5000
_TITLE_ROWS = 50
_BLANKS = frozenset(("", "-", "–", "—", "/", "n/a", "na", "н/д", "无"))
_MANGLED = re.compile(r"[0-9][.,][0-9]+E\+[0-9]{2}")  # what Excel makes of a long serial number
_FORMULA_ERROR = re.compile(r"#(?:N/A|Н/Д|[A-ZА-Я/0]+[!?]|#+)")
_IN_THE_VALUES_UNIT = ("value", "uncertainty", "error")
_ROLES = {
    "reference": "standard; crm; эталон; со; гсо; стандартный образец; 标准; 标准物质",
    "climate": "thermohygrometer; room climate meter; СИ условий поверки; климат; термогигрометр; 温湿度计",
}
Header = dict[int, Column]


@dataclass(slots=True)
class ImportReport:
    """The ids of the standards, and what the user should look at."""

    added: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)

    @property
    def summary(self) -> Message:
        counts = {"added": len(self.added), "updated": len(self.updated), "unchanged": len(self.unchanged)}
        return msg("records.imported", **counts)


def import_register(home: Home, path: Path, profiles: Iterable[Profile] = ()) -> ImportReport:
    """`profiles` add their own columns, and a note on each standard that none of them can use."""
    register, report, profiles = load_register(home), ImportReport(), tuple(profiles)
    try:
        tables = _tables(read_bytes(path, limit=LARGEST_FILE), Headers(profiles), report.notes)
        rows = [row for sheet, header in tables for row in _standards(sheet, header, report.notes)]
        if not rows:
            raise UserError("records.no-rows")
        if len(rows) > MOST_STANDARDS:
            raise UserError("files.too-many", limit=MOST_STANDARDS)
        _merge(register, _distinct(rows), report)
    except UserError as error:
        raise error.at(path) from error
    if report.added or report.updated:
        save_register(home, register)
    read = {name: register[name] for name in (*report.added, *report.updated, *report.unchanged)}
    usable = {name for profile in profiles for name in for_profile(read, profile)}
    if profiles and (unusable := tuple(name for name in read if name not in usable)):
        report.notes.append(msg("records.fits-none", ids=unusable))
    return report


def _tables(content: bytes, headers: Headers, notes: list[Message]) -> list[tuple[Spreadsheet, Header]]:
    """Return each sheet that lists standards, from its header row on."""
    if is_workbook(content):
        found = [(sheet, _header(sheet, headers)) for sheet in workbook_sheets(content)]
        notes += [msg("records.sheet-skipped", sheet=s.name) for s, header in found if s.rows and not header]
    else:
        readings = list(csv_readings(content))
        found = [(sheet, _header(sheet, headers)) for sheet in readings if isinstance(sheet, Spreadsheet)]
        found = sorted(found, key=lambda pair: -len(pair[1]))[:1]
        if not any(header for _, header in found):
            for fault in readings:
                if isinstance(fault, UserError):
                    raise fault
    tables = [(sheet, header) for sheet, header in found if header]
    if not tables:
        raise UserError("records.no-header", columns=tuple(item.label for item in schema.STANDARD))
    for sheet, header in tables:
        _check_header(sheet, header, notes)
    return tables


def _header(sheet: Spreadsheet, headers: Headers) -> Header:
    """Take the row that names most columns, and drop the title rows above it."""
    best: Header = {}
    start = 0
    for index, (_, cells) in enumerate(sheet.rows[:_TITLE_ROWS]):
        header = {place: column for place, cell in enumerate(cells) if (column := headers.column(cell))}
        if len(header) > max(len(best), 1):
            best, start = header, index
    del sheet.rows[:start]
    return best


def _check_header(sheet: Spreadsheet, header: Header, notes: list[Message]) -> None:
    number, cells = sheet.rows[0]
    named: dict[str, str] = {}
    for column in header.values():
        if column.field.key in named:
            fault = UserError("records.column-twice", first=named[column.field.key], second=column.header)
            raise fault.at(sheet.place(number))
        named[column.field.key] = column.header
    if lacking := tuple(item.label for item in schema.STANDARD if item.key not in named):
        raise UserError("records.no-column", columns=lacking).at(sheet.place(number))
    if ignored := tuple(cell[:60] for place, cell in enumerate(cells) if cell and place not in header):
        notes.append(msg("records.columns-ignored", columns=ignored))
    if "role" not in named:
        notes.append(msg("records.no-role"))


def _standards(
    sheet: Spreadsheet, header: Header, notes: list[Message]
) -> Iterator[tuple[object, dict[str, Any]]]:
    (_, titles), *rows = sheet.rows
    marks = _marks(sheet, header)
    for number, cells in rows:
        given = {p: cells[p] for p in header if p < len(cells) and cells[p].casefold() not in _BLANKS}
        if any("\n" in cell and cell.count(sheet.separator) >= 2 for cell in cells if sheet.separator):
            raise UserError("records.open-quote").at(sheet.place(number))
        if all(squeezed(text) == squeezed(titles[place]) for place, text in given.items()) and given:
            continue  # the header again, on a new page
        if sum(map(bool, cells)) < 2 or not given or cells == [str(n) for n in range(1, len(cells) + 1)]:
            text = " ".join(filter(None, cells))[:60]  # a section's title, a footer, or column numbers
            notes.append(UserError("records.row-skipped", text=text).at(sheet.place(number)).message)
            continue
        # An unquoted decimal comma shifts every later cell, even if the last of them is empty.
        if (
            sheet.separator
            and len(cells) > len(titles)
            and (sheet.separator == "," or any(cells[len(titles) :]))
        ):
            fault = UserError("records.extra-cells", cells=len(cells), columns=len(titles))
            raise fault.at(sheet.place(number))
        table: dict[str, Any] = {}
        for place, column in header.items():
            where = sheet.place(number, column.header)
            try:
                _put(table, column, given.get(place), marks)
            except UserError as error:
                raise error.at(where) from error
            if (number, place) in sheet.hidden:
                note = UserError(
                    "records.digits-hidden", shown=cells[place], stored=sheet.hidden[number, place]
                )
                notes.append(note.at(where).message)
        yield sheet.place(number), _finished(table, header)


def _marks(sheet: Spreadsheet, header: Header) -> str:
    """Return the decimal marks that the file's other numbers show, which settle what 1,333 means."""
    places = [place for place, column in header.items() if column.field.type == "number"]
    cells = [cells[place] for _, cells in sheet.rows[1:] for place in places if place < len(cells)]
    if shown := {mark for cell in cells if (mark := decimal_mark(cell))}:
        return "".join(sorted(shown))
    # Where commas part the cells, and in xlsx, a comma in a number is likelier to group its thousands.
    used = {mark for mark in ".," for cell in cells if mark in cell}
    return "".join(sorted(used)) if sheet.separator not in (",", "") else "."


def _put(table: dict[str, Any], column: Column, text: str | None, marks: str) -> None:
    field = column.field
    if text is None:
        if field in schema.STANDARD:
            raise UserError("records.empty-cell")
        return
    if len(text) > entry.LONGEST_TEXT:
        raise UserError("entry.too-long", limit=entry.LONGEST_TEXT)
    if _FORMULA_ERROR.fullmatch(text):
        raise UserError("records.formula-error", typed=text[:40])
    if field.type in ("number", "integer"):
        number, unit = cell_number(text, marks)
        value: Any = entry.accepted(field, number)
        if field.type == "number" and (unit or column.unit):
            table.setdefault("units", {})[field.key] = unit or column.unit
    else:
        value = _worded(field, " ".join(text.split()))
    head, _, rest = field.key.partition(".")
    if head in table and not (rest and isinstance(table[head], dict)):
        raise UserError("records.value-twice")
    put_value(table, field, value)


def _worded(field: Field, text: str) -> Any:
    if field.type == "date":
        return cell_date(text)
    if field.type == "text" and _MANGLED.fullmatch(text):
        raise UserError("records.mangled", typed=text)
    for choice in field.choices:
        also = _ROLES.get(str(choice.value), "").split(";") if field.key == "role" else ()
        names = {squeezed(name) for name in (str(choice.value), *spellings([choice.label]), *also)}
        if squeezed(text) and squeezed(text) in names:
            return choice.value
    return entry.parse_entry(field, text).value


def _finished(table: dict[str, Any], header: Header) -> dict[str, Any]:
    if unit := table.pop("unit", None):
        chosen = [column.field.key for column in header.values() if column.field.chosen_unit]
        units = {key: unit for key in (*_IN_THE_VALUES_UNIT, *chosen) if key in table}
        table["units"] = units | table.get("units", {})
    for column in header.values():
        if column.k and column.field.key in table:
            table.setdefault("k", entry.parse_number(column.k))
    if "procedures" in table:
        table["procedures"] = [
            name.strip() for name in re.split("[;,；，、]", table["procedures"]) if name.strip()
        ]
    if role_of(table) == "reference":
        table.pop("role", None)
    return table


def _distinct(rows: list[tuple[object, dict[str, Any]]]) -> list[dict[str, Any]]:
    """A row that is repeated counts once; two that disagree are for the user to settle."""
    seen: dict[object, tuple[object, dict[str, Any]]] = {}
    for place, table in rows:
        standard = Standard.of(table)
        signs = (standard.name, standard.certificate, standard.serial)
        key = table.get("id") or tuple((text or "").casefold() for text in signs)
        first, earlier = seen.setdefault(key, (place, table))
        if not same_digits(earlier, table):
            raise UserError("records.row-twice", first=first).at(place)
    return [table for _, table in seen.values()]


def _merge(register: Register, tables: list[dict[str, Any]], report: ImportReport) -> None:
    for name, table in zip(_ids(register, tables), tables, strict=True):
        table.pop("id", None)
        old = register.get(name, {})
        before, after = Standard.of(old), Standard.of(table)
        renamed = (before.name or "").casefold() != (after.name or "").casefold()
        other_item = renamed and before.certificate != after.certificate
        merged = updated({} if other_item else old, table)
        if merged is None:
            report.notes.append(msg("records.newer-kept", what=after.name, until=before.valid_until))
        if merged is None or same_digits(merged, old):
            report.unchanged.append(name)
        else:
            (report.updated if name in register else report.added).append(name)
            register[name] = merged


def _ids(register: Register, tables: list[dict[str, Any]]) -> list[str]:
    """Give each row its own id: the file's, that of the same item in the register, or a new one."""
    ids: list[str | None] = [table.get("id") for table in tables]
    claimed = set(ids)
    by_sign: dict[tuple[str, str], Register] = {}  # so that no row is compared with the whole register
    for name, table in register.items():
        for key in ("serial", "certificate"):
            by_sign.setdefault(_sign(table, key), {})[name] = table
    # Serial and certificate are surer than an id made of the name, so every row tries them first.
    for key in ("serial", "certificate", None):
        for index, table in enumerate(tables):
            if ids[index] is not None or (key and key not in table):
                continue
            slug = _slug(table)
            near = by_sign.get(_sign(table, key), {}) if key else {slug: register.get(slug, {})}
            for name, other in near.items():
                if name not in claimed and find_standard({name: other}, "" if key else slug, table):
                    ids[index] = name
                    claimed.add(name)
                    break
    taken, counts = {*register, *ids}, {}
    for index, table in enumerate(tables):
        slug = _slug(table)
        while ids[index] is None:
            counts[slug] = counts.get(slug, 0) + 1
            name = f"{slug}-{counts[slug]}" if counts[slug] > 1 else slug
            if name not in taken:
                ids[index] = name
                taken.add(name)
    return [name for name in ids if name is not None]


def _sign(table: dict[str, Any], key: str) -> tuple[str, str]:
    return squeezed(table.get("name", "")), squeezed(table.get(key, ""))


def _slug(table: dict[str, Any]) -> str:
    return re.sub(r"[\W_]+", "-", table["name"].casefold())[:24].strip("-") or "standard"
