"""Columns of numbers under any heading: PerkinElmer CSV, the reflectance libraries and plain text."""

import re
from itertools import zip_longest
from math import isnan

from ...model.message import UserError
from .rows import Table, find_table, number, split
from .spectrum import Spectrum, at_line, make_spectrum, require_count
from .units import measured, names_x, states_amount

USGS = "USGS Digital Spectral Library"
_AXIS = re.compile(r"\W*([xy])[ _-]?(?:units?|axis|label)\b[\s:=,;\"]*(.*)", re.IGNORECASE)
_COUNT = re.compile(r"\W*(?:number of x values|npoints)[\s:=,;\"]*([0-9]{1,9})\W*", re.IGNORECASE)
_NOT_REFLECTANCE = re.compile(
    r"absorbance|transmittance|пропускани[ея]|吸光度|透过率|透射[率比]", re.IGNORECASE
)


def read_columns(text: str) -> Spectrum:
    table = find_table(text)
    table.require_whole_ending()
    if (declared := _declared_count(table)) is not None:
        require_count(found=len(table.rows), declared=declared)
    if table.above and table.above[0].lstrip().startswith(USGS):
        return make_spectrum("usgs", table.column(0), table.column(1), x_unit="", y_unit="")
    headings = _headings(table)
    first, second = _choose_columns(table, headings)
    x_unit, y_unit = _labels(table, headings.get(first, ""), headings.get(second, ""))
    x, y = table.column(first), table.column(second)
    for (line, cells), at in zip(table.rows, x, strict=True):
        if isnan(at):
            raise at_line(line, UserError("spectra.bad-row", text=" ".join(cells)[:40]))
    if "%" not in y_unit and any(cells[second].endswith("%") for _, cells in table.rows if cells[second:]):
        y_unit += " %"
    return make_spectrum("columns", x, y, x_unit=x_unit, y_unit=y_unit)


def _declared_count(table: Table) -> int | None:
    for line in table.above:
        if found := _COUNT.fullmatch(line):
            return int(found[1])
    # RELAB opens with the count alone, padded to a fixed width.
    if len(table.above) == 1 and table.separator == " " and re.fullmatch(r" +[0-9]{1,6} *", table.above[0]):
        return int(table.above[0])
    return None


def _headings(table: Table) -> dict[int, str]:
    """Return each column's heading, from the lines just above: names, and perhaps units below them."""
    width = len(table.rows[0][1])
    lines: list[list[str]] = []
    for line in reversed(table.above[-4:]):
        if not re.search(r"[\w%]", line):  # a rule
            continue
        cells = _heading_cells(line.lstrip("#; ") if line.startswith("#") else line, table.separator, width)
        is_heading = len(cells) == width and all(number(cell) is None for cell in cells)
        # Only the nearest line is a heading by its place alone: one above it must name the x axis.
        if not is_heading or (lines and not any(map(names_x, cells))):
            break
        lines.insert(0, cells)
    return {
        position: " ".join(filter(None, parts))
        for position, parts in enumerate(zip_longest(*lines, fillvalue=""))
    }


def _heading_cells(line: str, separator: str, width: int) -> list[str]:
    """Split a heading into `width` cells if it can be done: its names may hold the separator."""
    if _AXIS.match(line) or states_amount(line):
        return []
    tries = [split(line, tried) for tried in (separator, "\t", ";")]
    tries.append(re.split(r"\s{2,}", line.strip()))
    # "Wavelength (µm) Reflectance (%)" and "λ, мкм R, %": a unit stays with its name.
    tries.append(re.split(r"(?<![,\s])\s+(?![\s(\[])", line.strip()))
    tries.append(re.split(r"(?<=[)\]])[\s,]+(?=[^\s,])", line.strip()))
    tries.append(re.split(r",(?! )", line.strip()))
    return next((cells for cells in tries if len(cells) == width), [])


def _choose_columns(table: Table, headings: dict[int, str]) -> tuple[int, int]:
    numeric = sorted({position for _, cells in table.rows for position in _numeric(cells)})
    axes = [position for position in numeric if names_x(headings.get(position, ""))]
    others = [position for position in numeric if position not in axes]
    if len(others) > 1:
        others = [position for position in others if measured(headings.get(position, "")) == "reflectance"]
    if len(axes) == len(others) == 1 and not _split_numbers(table, headings):
        return axes[0], others[0]
    if len(numeric) == 2:
        return numeric[0], numeric[1]
    line, cells = max(table.rows, key=lambda row: len(_numeric(row[1])))
    cause = "spectra.comma-twice" if table.separator == "," and _whole(cells) else "spectra.columns"
    raise at_line(line, UserError(cause, count=len(numeric)))


def _numeric(cells: list[str]) -> list[int]:
    return [position for position, cell in enumerate(cells) if number(cell) is not None]


def _split_numbers(table: Table, headings: dict[int, str]) -> bool:
    """Tell whether some row has more numbers than there are headings, as when 96,36 falls in two."""
    return any(number(cell) is not None for _, cells in table.rows for cell in cells[len(headings) :])


def _whole(cells: list[str]) -> bool:
    return all(cell.lstrip("+-").isdigit() for cell in cells)


def _labels(table: Table, x_heading: str, y_heading: str) -> tuple[str, str]:
    """Return the file's words for its axes: from `X Units:` lines, or else from the headings."""
    stated = {found[1].lower(): found[2].strip('\t ,;"') for found in map(_AXIS.match, table.above) if found}
    # Two words of a title are no headings: these count only if one of them names an axis.
    if not (names_x(x_heading) or measured(y_heading) == "reflectance" or x_heading.lower() == "x"):
        x_heading = ""
        y_heading = y_heading if len(y_heading) > 1 and measured(y_heading) else ""
    x_unit, y_unit = stated.get("x", x_heading), stated.get("y", y_heading)
    if measured(y_unit) is None and not any(measured(line) == "reflectance" for line in table.above[-200:]):
        named = next(filter(None, map(_NOT_REFLECTANCE.search, table.above)), None)
        y_unit = named[0] if named else y_unit
    return x_unit, y_unit
