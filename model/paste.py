"""A column or row of readings, as a spreadsheet puts it on the clipboard or into a CSV file."""

import csv
import re
from dataclasses import dataclass

from .message import UserError

MOST_VALUES = 1000
_VALUE = re.compile(r"[-+−–]? ?[.,]?[0-9０-９]")


@dataclass(frozen=True, slots=True)
class Pasted:
    values: list[str]
    skipped: list[str]  # title and heading rows


def split_paste(text: str, *, width: int = 1, angles: bool = False) -> Pasted:
    """Return the values in entry order. `width` columns are taken row by row, as at the balance."""
    rows = [_cells(line.strip("\ufeff "), angles) for line in text.splitlines()]
    rows = [row for row in rows if row]
    # The first row of values is the first that starts with a number and has no words in it.
    first = next((index for index, row in enumerate(rows) if all(map(_is_value, row))), 0)
    skipped, rows = [" ".join(row) for row in rows[:first]], rows[first:]
    if len(rows) > 1:
        if all(len(row) > width and row[0] == str(number) for number, row in enumerate(rows, 1)):
            rows = [row[1:] for row in rows]  # the rows' own numbers
        elif all(re.match(rf"{number},[0-9]+\.", row[0]) for number, row in enumerate(rows, 1)):
            rows = [row[0].split(",")[1:] for row in rows]
        widths = {len(row) for row in rows}
        if widths != {width} and (width > 1 or widths != {1}):
            raise UserError("entry.paste-shape", columns=max(widths), width=width)
    values = [cell for row in rows for cell in row]
    if len(values) > MOST_VALUES:
        raise UserError("entry.paste-size", limit=MOST_VALUES)
    return Pasted(values, skipped)


def _is_value(cell: str) -> bool:
    return bool(_VALUE.match(cell)) and not re.search(r"[^\W\d_]{5}|[0-9]\.[0-9]+\.[0-9]{4}$", cell)


def _cells(line: str, angles: bool) -> list[str]:
    if "\t" in line or ";" in line:
        cells = re.split(r"[\t;]", line)
    elif line.startswith('"') and len(line) < 10_000:
        cells = next(csv.reader([line]))
    elif not angles and re.fullmatch(r"[-+−0-9.,eE ]+", line):
        # "18 162" may be one peak area or two readings: it stays whole, and is refused as a number.
        if re.fullmatch(r"[0-9]{1,3}( [0-9]{3})+([.,][0-9]+)?", line):
            return [line]
        cells = re.split(r",? +|,(?=[-+0-9]*\.)" if "." in line else r",? +", line.rstrip(","))
    else:
        cells = [line]
    cells = [cell.strip() for cell in cells]
    return [cell[1:-1] if len(cell) > 2 and cell[0] == cell[-1] == '"' else cell for cell in cells if cell]
