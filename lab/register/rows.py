"""The rows of a lab's list as standards, with every problem that they have."""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import Any

from ...model import entry, schema
from ...model.field import Field
from ...model.heading_units import is_unit
from ...model.message import Message, UserError, msg
from ...model.session import role_of
from ...wording.words import printable
from ..names import spellings, squeezed
from ..sheets.cells import cell_date, cell_number, decimal_mark, thousands_mark
from ..sheets.spreadsheet import SheetCell, SheetRow
from .columns import Column
from .header import Listing
from .register import put_value
from .units import IN_THE_VALUES_UNIT, are_units, same_unit, unit_signs

_BLANKS = frozenset(("", "-", "–", "—", "/", "n/a", "na", "н/д", "无"))
_MANGLED = re.compile(r"[0-9][.,][0-9]+E\+[0-9]{2}")  # what Excel makes of a long serial number
_EXCEL_DIGITS = 15
_DITTO = re.compile(
    r"""[-–—_ ]*(?://|\\\\|\|\||["'«»“”„″〃]+|,,)[-–—_ ]*"""
    r"|(?:то ?же(?: самое)?|тот же|см\. выше|ditto|do\.|idem|same|(?:same )?as above|同上|同前)\.?",
    re.IGNORECASE,
)
_FORMULA_ERROR = re.compile(r"#(?:N/A|Н/Д|[A-ZА-Я/0]+[!?]|#+)")
_ROLES = {
    "reference": "standard; crm; эталон; со; гсо; стандартный образец; 标准; 标准物质",
    "climate": "thermohygrometer; room climate meter; СИ условий поверки; климат; термогигрометр; 温湿度计",
}


@dataclass(slots=True)
class ReadRows:
    standards: list[tuple[object, dict[str, Any]]] = field(default_factory=list)  # each with its place
    problems: list[Message] = field(default_factory=list)  # any one stops the import
    notes: list[Message] = field(default_factory=list)


def read_rows(listing: Listing, read: ReadRows) -> None:
    _check_columns(listing, read)
    sheet, marks = listing.sheet, _marks(listing)
    for row in listing.rows:
        place = sheet.place(row.number)
        try:
            if _is_standard(listing, row, read.notes) and (table := _standard(listing, row, marks, read)):
                read.standards.append((place, table))
        except UserError as error:
            read.problems.append(error.at(place).message)


def _at(place: object, key: str, **arguments: object) -> Message:
    return UserError(key, **arguments).at(place).message


def _is_blank(cell: SheetCell) -> bool:
    return cell.text.casefold() in _BLANKS


def _check_columns(listing: Listing, read: ReadRows) -> None:
    where = listing.sheet.place(listing.header[0].number)
    named: dict[str, str] = {}
    if earlier := listing.earlier_header:
        read.problems.append(_at(where, "import.second-header", row=earlier.number))
    for place, column in listing.columns.items():
        if column.is_remembered:
            meaning = column.field.label if column.field else msg("import.ignored")
            read.notes.append(_at(where, "import.remembered", column=column.header, meaning=meaning))
        # Set aside as a remark, a column of units would leave the values in the wrong one.
        if column.is_unknown or (column.is_remembered and not column.is_field):
            texts = [row.cell(place).text for row in listing.rows if not _is_blank(row.cell(place))]
            if are_units(texts):
                read.problems.append(_at(where, "import.units-unmapped", column=column.header))
        if column.field is None:
            continue
        if column.is_unclear:
            read.problems.append(_at(where, "import.unclear-unit", column=column.header))
        if first := named.get(column.field.key):
            read.problems.append(_at(where, "records.column-twice", first=first, second=column.header))
        named[column.field.key] = column.header
        if column.is_field and place in listing.sheet.hidden_columns:
            read.notes.append(_at(where, "import.hidden-column", column=column.header))
    if lacking := tuple(item.label for item in schema.STANDARD if item.key not in named):
        read.problems.append(_at(where, "records.no-column", columns=lacking))
    if ignored := tuple(column.header[:60] for column in listing.columns.values() if column.field is None):
        read.notes.append(msg("records.columns-ignored", columns=ignored))
    if "role" not in named:
        read.notes.append(msg("records.no-role"))
    for row in listing.above:
        text = " ".join(filter(None, row.texts))[:60]
        read.notes.append(_at(listing.sheet.place(row.number), "records.row-skipped", text=text))


def _is_standard(listing: Listing, row: SheetRow, notes: list[Message]) -> bool:
    separator, texts, width = listing.sheet.separator, row.texts, max(len(r.cells) for r in listing.header)
    if separator and any("\n" in text and text.count(separator) >= 2 for text in texts):
        raise UserError("records.open-quote")
    given = [p for p, column in listing.columns.items() if column.is_field and not _is_blank(row.cell(p))]
    repeated = max(
        sum(_same_words(texts[place], header.cell(place).text) for place in given)
        for header in listing.header
    )
    if given and repeated == len(given):
        return False  # the header again, on a new page
    if repeated >= len(schema.STANDARD):
        raise UserError("import.second-header", row=listing.header[0].number)
    written = list(filter(None, texts))
    if len(written) < 2 or not given or written == [str(n) for n in range(1, len(written) + 1)]:
        text = " ".join(written)[:60]  # a section's title, a footer, or column numbers
        notes.append(_at(listing.sheet.place(row.number), "records.row-skipped", text=text))
        return False
    # An unquoted decimal comma shifts every later cell, even if the last of them is empty.
    if separator and len(texts) > width and (separator == "," or any(texts[width:])):
        raise UserError("records.extra-cells", cells=len(texts), columns=width)
    return True


def _same_words(one: str, other: str) -> bool:
    return squeezed(one) == squeezed(other) and unit_signs(one) == unit_signs(other)


def _standard(listing: Listing, row: SheetRow, marks: str, read: ReadRows) -> dict[str, Any] | None:
    table: dict[str, Any] = {}
    problems = []
    for place, column in listing.columns.items():
        if column.field is None:
            continue
        cell, where = row.cell(place), listing.sheet.place(row.number, column.header)
        try:
            if column.is_field and cell.merged_with is not None and not _is_blank(row.cell(cell.merged_with)):
                raise UserError("import.merged-across", text=row.cell(cell.merged_with).text[:40])
            _put(table, column.field, column, cell, marks)
        except UserError as error:
            problems.append(error.at(where).message)
        if remark := cell.remark or (None if column.is_field else cell.fault):
            read.notes.append(UserError(remark).at(where).message)
    read.problems += problems
    if problems:
        return None
    where = listing.sheet.place(row.number)
    if row.hidden:
        read.notes.append(_at(where, "import.hidden-row"))
    columns = list(listing.columns.values())
    if note := _share_unit(table, [column.field for column in columns if column.field]):
        read.notes.append(UserError(note).at(where).message)
    return _finished(table, columns)


def _marks(listing: Listing) -> str:
    """Return the decimal marks that the file's other numbers show, which settle what 1,333 means."""
    places = [p for p, column in listing.columns.items() if column.field and column.field.type == "number"]
    columns = [[row.cell(p).text for row in listing.rows if not row.cell(p).is_number] for p in places]
    texts = [text for column in columns for text in column]
    if shown := {mark for text in texts if (mark := decimal_mark(text))}:
        return "".join(sorted(shown))
    # Where commas part the cells, and in xlsx, a comma is likelier to group thousands.
    if listing.sheet.separator in (",", ""):
        return "."
    marks = {mark for mark in ".," if any(mark in text for text in texts)}
    for column in columns:
        if any(re.fullmatch(r"[0-9]{3,}(?: *[^0-9., ].*)?", text) for text in column):  # so is either, by 999
            marks -= set(map(thousands_mark, column))
    return "".join(sorted(marks))


def _put(table: dict[str, Any], field: Field, column: Column, cell: SheetCell, marks: str) -> None:
    text = unicodedata.normalize("NFC", cell.text)  # a Mac may save й as two characters
    if cell.fault and column.is_field:
        raise UserError(cell.fault)
    if _is_blank(cell):
        if field in schema.STANDARD:
            raise UserError("records.empty-cell")
        return
    if len(text) > entry.LONGEST_TEXT:
        raise UserError("entry.too-long", limit=entry.LONGEST_TEXT)
    if field.type == "text" and cell.is_number and len(re.sub(r"\D", "", text).lstrip("0")) > _EXCEL_DIGITS:
        raise UserError("records.mangled", typed=text[:40])
    if not column.is_field:
        table[field.key] = printable(" ".join(text.split()))
        return
    if _FORMULA_ERROR.fullmatch(text):
        raise UserError("records.formula-error", typed=text[:40])
    if _DITTO.fullmatch(text) and not (field.key == "unit" and is_unit(text)):  # " is also a second of arc
        raise UserError("import.ditto", typed=text[:40])
    if field.type in ("number", "integer"):
        number, unit = cell_number(text, "." if cell.is_number else marks)
        value: Any = entry.accepted(field, number)
        if field.type == "number" and (unit or column.unit):
            table.setdefault("units", {})[field.key] = unit or column.unit
    elif field.type == "corrections":
        value = entry.parse_entry(field, text).value
        if column.unit:
            table.setdefault("units", {})[field.key] = column.unit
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


def _share_unit(table: dict[str, Any], fields: list[Field]) -> Message | None:
    """Give the row's unit, or else its value's, to the numbers with none. Return a note on any doubt."""
    stated, unit = table.get("units", {}), table.pop("unit", None)
    keys = [field for field in fields if field.key in IN_THE_VALUES_UNIT or field.chosen_unit]
    bare = [field for field in keys if field.key in table and field.key not in stated]
    if unit:
        _check_unit(unit, stated, is_used=bool(bare))
    if not bare:
        return None
    if not unit and "value" not in stated:
        has_column = any(field.key == "unit" for field in fields)
        return msg("import.no-unit") if has_column else None
    table["units"] = {field.key: unit or stated["value"] for field in bare} | stated
    labels = tuple(field.label for field in bare)
    return None if unit else msg("import.unit-shared", what=labels, unit=stated["value"])


def _check_unit(unit: str, stated: dict[str, str], *, is_used: bool) -> None:
    """The row's unit is its value's. An error may have its own, unless the row's is then of nothing."""
    keys = ("value",) if is_used or "value" in stated else IN_THE_VALUES_UNIT
    for key, other in stated.items():
        if key.partition(".")[0] in keys and not same_unit(unit, other):
            raise UserError("import.two-units", stated=other, unit=unit)


def _finished(table: dict[str, Any], columns: list[Column]) -> dict[str, Any]:
    for column in columns:
        if column.k and column.field and column.field.key in table:
            table.setdefault("k", entry.parse_number(column.k))
    if "procedures" in table:
        table["procedures"] = [
            name.strip() for name in re.split("[;,；，、]", table["procedures"]) if name.strip()
        ]
    if role_of(table) == "reference":
        table.pop("role", None)
    return table
