"""An xlsx package into sheets (ECMA-376). Read here, since libraries hide what an import must name."""

import io
import posixpath
import re
import zipfile
import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from urllib.parse import unquote
from xml.etree.ElementTree import Element, ParseError, iterparse

from ...calc.immutable import immutable, replace
from ...model.message import UserError, msg
from ...sessions.textfile import read_bytes
from .number_format import BUILT_IN, shown_number, shown_text
from .spreadsheet import (
    EMPTY,
    LARGEST_FILE,
    MOST_COLUMNS,
    MOST_ROWS,
    SheetCell,
    SheetRow,
    Spreadsheet,
    csv_readings,
)

LARGEST_UNPACKED = 30_000_000
LARGEST_SHEETS = 100_000_000  # formatted blank rows take room, and are not kept
MOST_SHEETS = 50
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"  # .xls, or an .xlsx under a password
_ADDRESS = re.compile(r"\$?([A-Z]{1,3})\$?([0-9]+)")
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_TRUE = ("1", "true")
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, ParseError, EOFError, OSError, RuntimeError,
    LookupError, ValueError, ArithmeticError,
)  # fmt: skip


@immutable
class _Book:
    """What the sheets share."""

    strings: list[str]
    formats: list[str]  # by style
    from_1904: bool
    uncalculated: bool  # its writer left the formulas for the spreadsheet to calculate


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", _OLD_EXCEL))


def sheets_in(path: Path) -> Sequence[Spreadsheet | UserError]:
    """Return a workbook's sheets, or a CSV file as each separator would split it. Raises UserError."""
    try:
        content = read_bytes(path, limit=LARGEST_FILE)
        return workbook_sheets(content) if is_workbook(content) else list(csv_readings(content))
    except UserError as error:
        raise error.at(path) from error


def workbook_sheets(content: bytes) -> list[Spreadsheet]:
    """Return the sheets. A hidden one has its name alone."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return _sheets(_Package(archive))
    except _DAMAGE as error:
        raise UserError("records.not-xlsx") from error


class _Package:
    """Its parts are found whatever the case, slashes and escapes of their names."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._members = {_part_name(member.filename): member for member in archive.infolist()}
        # zipfile reads no more of a member than the size declared here.
        self._left = LARGEST_SHEETS
        others = [member for name, member in self._members.items() if "sheet" not in name]
        if sum(member.file_size for member in others) > LARGEST_UNPACKED:
            raise UserError("records.unpacked", megabytes=LARGEST_UNPACKED // 1_000_000)

    def elements(self, part: str, *names: str) -> Iterator[tuple[str, Element]]:
        """Yield the elements of these names, in any namespace. Each is emptied once it has been used."""
        member = self._members[part]
        self._left -= member.file_size
        if self._left < 0:
            raise UserError("records.unpacked", megabytes=LARGEST_SHEETS // 1_000_000)
        with self._archive.open(member) as file:
            for _, element in iterparse(file):
                name = element.tag.rpartition("}")[2]
                if name in names:
                    yield name, element
                    element.clear()

    def related(self, part: str) -> dict[str, tuple[str, str]]:
        """Return the kind and name of each part that this one refers to, by id."""
        folder, name = posixpath.split(part)
        found = {}
        for _, link in self.elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship"):
            target = link.attrib["Target"].replace("\\", "/")
            inside = _part_name(posixpath.join(folder, target))
            kind = link.attrib["Type"].rpartition("/")[2].lower()
            found[link.attrib["Id"]] = kind, inside if inside in self._members else _part_name(target)
        return found

    def find(self, part: str, kind: str, usual: str) -> str | None:
        names = [name for other, name in self.related(part).values() if other == kind]
        return next((name for name in (*names, usual) if name in self._members), None)


def _part_name(path: str) -> str:
    return posixpath.normpath(unquote(path).replace("\\", "/")).lstrip("/").lower()


def _sheets(package: _Package) -> list[Spreadsheet]:
    main = package.find("", "officedocument", "xl/workbook.xml") or ""
    listed, settings = [], {}
    for name, element in package.elements(main, "sheet", "workbookPr", "calcPr"):
        attributes = {key.rpartition("}")[2]: value for key, value in element.attrib.items()}
        if name == "sheet":
            listed.append(attributes)
        else:
            settings |= attributes
    if len(listed) > MOST_SHEETS:
        raise UserError("files.too-many", limit=MOST_SHEETS)
    strings = package.find(main, "sharedstrings", "xl/sharedstrings.xml")
    book = _Book(
        [_text(item) for _, item in package.elements(strings, "si")] if strings else [],
        _formats(package, package.find(main, "styles", "xl/styles.xml")),
        from_1904=settings.get("date1904") in _TRUE,
        uncalculated=settings.get("fullCalcOnLoad") in _TRUE,
    )
    parts, sheets = package.related(main), []
    for attributes in listed:
        sheet = Spreadsheet(attributes["name"], hidden=attributes.get("state", "visible") != "visible")
        if not sheet.hidden:
            _fill(sheet, package.elements(parts[attributes["id"]][1], "row", "col", "mergeCell"), book)
        sheets.append(sheet)
        if sum(len(sheet.rows) for sheet in sheets) > MOST_ROWS:
            raise UserError("files.too-many", limit=MOST_ROWS)
    return sheets


def _formats(package: _Package, part: str | None) -> list[str]:
    codes, used = dict(BUILT_IN), []
    for name, element in package.elements(part, "numFmts", "cellXfs") if part else ():
        if name == "numFmts":
            codes |= {int(item.attrib["numFmtId"]): item.attrib["formatCode"] for item in element}
        else:
            used = [int(style.get("numFmtId", 0)) for style in element]
    return [codes.get(number, "General") for number in used] or ["General"]


def _text(item: Element) -> str:
    """Join the runs of a text, without its phonetic guide. A raised 3 stays raised: 10³ is not 103."""
    text = item.findtext("{*}t", "")
    for run in item.iterfind("{*}r"):
        piece = run.findtext("{*}t", "")
        raised = run.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None
        text += piece.translate(str.maketrans("0123456789-−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻")) if raised else piece
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text).strip()


def _fill(sheet: Spreadsheet, elements: Iterator[tuple[str, Element]], book: _Book) -> None:
    number, merged = 0, []
    for name, element in elements:
        hidden = element.get("hidden") in _TRUE
        if name == "row":
            number = int(element.get("r", number + 1))
            sheet.add(SheetRow(number, _cells(element, book), hidden))
        elif name == "mergeCell":
            merged.append(element.attrib["ref"])
        elif hidden:
            first, last = int(element.attrib["min"]), int(element.attrib["max"])
            sheet.hidden_columns.update(range(max(first - 1, 0), min(last, MOST_COLUMNS)))
    sheet.rows.sort(key=lambda row: row.number)
    _merge(sheet, merged)


def _address(text: str) -> tuple[int, int]:
    """Return the row's number, and the column's place from 0."""
    found = _ADDRESS.fullmatch(text.upper())
    if found is None:
        raise ValueError(text)
    column = 0
    for letter in found[1]:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(found[2]), column - 1


def _cells(row: Element, book: _Book) -> list[SheetCell]:
    if not any(map(len, row)):  # formatted, but blank
        return []
    cells, place = {}, -1
    for element in row.iterfind("{*}c"):
        place = _address(element.attrib["r"])[1] if "r" in element.attrib else place + 1
        if (cell := _cell(element, book)).text:
            cells[place] = cell
    return [cells.get(place, EMPTY) for place in range(max(cells, default=-1) + 1)]


def _cell(element: Element, book: _Book) -> SheetCell:
    kind, stored, formula = element.get("t", "n"), element.findtext("{*}v"), element.findtext("{*}f")
    style = int(element.get("s", 0))
    code = book.formats[style] if style < len(book.formats) else "General"
    if (inline := element.find("{*}is")) is not None:
        kind, stored = "str", _text(inline)
    if formula is not None:
        missing = stored is None or (not stored and kind != "str")
        if missing or (book.uncalculated and stored in ("", "0")):  # some writers store 0 for "unknown"
            return SheetCell(f"={formula}", fault=msg("import.no-value", formula=formula[:40]))
    if not stored:
        return EMPTY
    match kind:
        case "e":
            return SheetCell(stored, fault=msg("records.formula-error", typed=stored[:40]))
        case "b":
            return SheetCell("true" if stored in _TRUE else "false")
        case "d":
            return SheetCell(stored.partition("T")[0])
        case "n":
            value = Decimal(f"{float(stored):.15g}")  # Excel keeps 15 digits
            if not value.is_finite():
                raise ValueError(stored)
            return shown_number(value, code, from_1904=book.from_1904)
        case _:
            text = book.strings[int(stored)] if kind == "s" else stored.strip()
            return SheetCell(text and shown_text(text, code))


def _merge(sheet: Spreadsheet, ranges: list[str]) -> None:
    """A merged cell holds for each of its rows; in its further columns, it is only pointed at."""
    numbers, covered = [row.number for row in sheet.rows], 0
    for corners in ranges:
        first, _, last = corners.partition(":")
        (top, left), (bottom, right) = _address(first), _address(last or first)
        rows = sheet.rows[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
        places = range(left, min(right + 1, MOST_COLUMNS))
        covered += len(rows) * max(len(places), 1)
        if covered > MOST_ROWS * MOST_COLUMNS:  # only ranges that overlap can cover more
            raise ValueError(corners)
        if not rows or not places:
            continue
        content = rows[0].cell(left) if rows[0].number == top else EMPTY
        for row in rows:
            row.cells += [EMPTY] * (places.stop - len(row.cells))
            row.cells[left : places.stop] = [content, *[replace(EMPTY, merged_with=left)] * (len(places) - 1)]
