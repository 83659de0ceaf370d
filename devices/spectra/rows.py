"""Finds the table of numbers among lines of text, whatever its separator and decimal mark."""

import csv
import re
from math import nan

from ...calc.immutable import immutable
from ...model.message import UserError
from .spectrum import MAX_POINTS, at_line, too_many_points

# The first of those that fit best. A comma comes last, as it may be the decimal mark; " " is any blanks.
_SEPARATORS = ("\t", ";", "|", " ", ", ", ",", ":")
_LONGEST_LINE = 2000
_NUMBER = re.compile(r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d{1,4})?", re.ASCII)
_GROUPED = re.compile(r"[+-]?\d{1,3}([ ',.])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)
_ABSENT = {"", "?", "-", "--", "—", "nan", "na", "n/a", "#n/a", "#н/д", "null", "none"}
_PLAIN = str.maketrans(
    {"−": "-", "–": "-", "’": "'", "\xa0": " ", "\u202f": " ", "\u2009": " ", "\u3000": " "}
    | {"\u200b": "", "\ufeff": "", "\u200e": "", "\u200f": "", "\x1a": ""}
    | {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}  # full-width forms
)


@immutable
class Table:
    separator: str
    above: list[str]  # the lines of text before the first row, empty ones left out
    rows: list[tuple[int, list[str]]]  # line number and cells
    open_ended: bool  # the file stops in its last row, with no line end

    def column(self, position: int) -> list[float]:
        """Return one column, with NaN where a value is marked absent."""
        values = []
        for line, cells in self.rows:
            cell = cells[position] if position < len(cells) else ""
            value = nan if cell.lower() in _ABSENT else number(cell)
            if value is None:
                raise at_line(line, UserError("spectra.bad-row", text=cell[:40]))
            values.append(value)
        return values

    def require_whole_ending(self) -> None:
        """Refuse a last row that has lost digits: 96.36 cut to 9 is still a number."""
        if not self.open_ended or len(self.rows) < 5:
            return
        *others, last = (_tail_length(cells[-1]) for _, cells in self.rows)
        if len(set(others)) == 1 and last < others[0]:
            raise at_line(self.rows[-1][0], UserError("spectra.cut"))


def number(cell: str) -> float | None:
    """Read a cell with either decimal mark, and with grouped thousands where that cannot be mistaken."""
    cell = cell.removeprefix("'").removesuffix("%").rstrip()
    if not _NUMBER.fullmatch(cell):
        grouped = _GROUPED.fullmatch(cell)
        if grouped is None:
            return None
        cell = cell.replace(grouped[1], "")
    return float(cell.replace(",", "."))


def split(line: str, separator: str) -> list[str]:
    """Return a line's cells without quotes, and without the empty ones at its end."""
    line = line[:_LONGEST_LINE]
    if separator == " ":
        cells = line.split()
    elif '"' in line and len(separator) == 1:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    cells = [cell.strip().removeprefix("=").strip('"').strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def find_table(text: str, *, first_line: int = 1) -> Table:
    """Return the file's one run of rows. Text may stand above and below it, but not inside."""
    lines = text.translate(_PLAIN).split("\n")
    filled = [(place, line) for place, line in enumerate(lines, first_line) if line.strip(' \t,;|"')]
    if len(filled) > MAX_POINTS + 1000:
        raise too_many_points()
    sample = [line for _, line in filled[:: len(filled) // 300 + 1]]
    separator = max(_SEPARATORS, key=lambda tried: sum(_is_row(split(line, tried)) for line in sample))
    runs, breaks = _runs(filled, separator)
    rows = max(runs, key=len)
    if not rows:
        raise UserError("spectra.no-data")
    _require_one_run(runs, breaks, rows)
    lead = _continuation(rows, [line for line in reversed(filled) if line[0] < rows[0][0]], separator)
    trail = _continuation(rows[::-1], [line for line in filled if line[0] > rows[-1][0]], separator)
    rows = [*reversed(lead), *rows, *trail]
    return Table(
        separator,
        above=[line[:_LONGEST_LINE] for place, line in filled if place < rows[0][0]],
        rows=rows,
        open_ended=rows[-1][0] == first_line + len(lines) - 1,
    )


_Run = list[tuple[int, list[str]]]


def _runs(filled: list[tuple[int, str]], separator: str) -> tuple[list[_Run], list[tuple[int, str]]]:
    """Return the runs of rows, and after each the line of text that ended it."""
    runs: list[_Run] = [[]]
    breaks: list[tuple[int, str]] = []
    headings: set[str] = set()
    for place, line in filled:
        cells = split(line, separator)
        if _is_row(cells) or (runs[-1] and _lacks_value(cells)):
            runs[-1].append((place, cells))
        elif not runs[-1]:
            headings.add(line)
        elif line not in headings and not line.lstrip().startswith("#"):  # headings recur on each page
            breaks.append((place, line))
            runs.append([])
    return runs, breaks


def _require_one_run(runs: list[_Run], breaks: list[tuple[int, str]], main: _Run) -> None:
    """A stray pair of numbers in the text around is harmless; a spoilt row or a second table is not."""
    for before, (place, line), after in zip(runs, breaks, runs[1:], strict=False):
        beside_main = before is main or after is main
        spoilt = beside_main and after and after[0][0] == place + 1 and re.match(r"\W{0,9}\d", line.strip())
        if spoilt or any(run is not main and len(run) > 2 for run in (before, after)):
            raise at_line(place, UserError("spectra.bad-row", text=line.strip()[:40]))


def _continuation(rows: _Run, beyond: list[tuple[int, str]], separator: str) -> _Run:
    """Return the lines past the first of `rows` that are spoilt rows, not text: those that carry x on."""
    found: _Run = []
    x = [number(cells[0]) for _, cells in reversed(rows[:2])]
    for place, line in beyond:
        cells = split(line, separator)
        if _lacks_x(cells, like=rows[0][1]):
            return [*found, (place, cells)]
        before, last, this = x[0], x[-1], number(cells[0]) if cells else None
        if before is None or last is None or this is None:
            break
        step = last - before
        if not abs(this - last - step) < abs(step) / 2:
            break
        found.append((place, cells))
        x = [last, this]
    return found


def _lacks_x(cells: list[str], *, like: list[str]) -> bool:
    """Tell "NaN,43.00" and "about 3333.00,43.00" from "Total,43.00"."""
    if len(cells) != len(like) or any(number(cell) is None for cell in cells[1:]):
        return False
    first = cells[0].lower()
    return first in _ABSENT or bool(re.search(r"^#\S+[!?]$|^[+-]?inf(?:inity)?$|\d[.,]\d+$", first))


def _is_row(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell][:2]
    return len(filled) == 2 and all(number(cell) is not None for cell in filled)


def _lacks_value(cells: list[str]) -> bool:
    numbers = [number(cell) for cell in cells[:8] if cell.lower() not in _ABSENT]
    return len(numbers) == 1 and numbers[0] is not None


def _tail_length(cell: str) -> int:
    found = re.search(r"[.,].*", cell)
    return len(found[0]) if found else 0
