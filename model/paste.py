"""A column or row of readings, as a spreadsheet puts it on the clipboard or into a CSV file."""

import csv
import re
from dataclasses import dataclass

from .message import UserError

MOST_VALUES = 1000
LONGEST_PASTE = 200_000
# A reading whose first character is spoilt (l.33299, O.971) is a value, to be refused in sight.
_VALUE = re.compile(r"[-+−–]? ?[.,]?[0-9]|\S[0-9]*[.,][0-9]+$")
_WORDS = re.compile(r"[^\W\d_]{5}|^[0-9]{1,2}\.[0-9]{1,2}\.[0-9]{4}|^[0-9]{4}[-/年][0-9]{1,2}[-/月][0-9]")
_FRACTIONAL = re.compile(r"[-+−–]?[0-9]+[.,][0-9]+|[-+−–]?[0-9]+°.*")
_NO_VALUE = re.compile(r"#.*[!?]|#+|#?(n/a|н/д)|na|nan|null|[-+]?inf(inity)?|[-−–—?∞]+", re.IGNORECASE)
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，；－", "0123456789.,;-")
_THOUSANDS = re.compile(r"[-+−]?[0-9]{1,3}(,[0-9]{3})+\.[0-9]+")


@dataclass(frozen=True, slots=True)
class Pasted:
    values: list[str]
    skipped: list[str]  # title and heading rows


def split_paste(text: str, *, width: int = 1, angles: bool = False) -> Pasted:
    """Return the values in entry order. `width` columns are taken row by row, as at the balance."""
    if len(text) > LONGEST_PASTE:
        raise UserError("entry.paste-size", limit=MOST_VALUES)
    rows = [_cells(line.strip("\ufeff "), angles) for line in text.translate(_FULL_WIDTH).splitlines()]
    rows = [row for row in rows if row]
    first = next((index for index, row in enumerate(rows) if _has_values(row)), 0)
    while first and _is_spoilt(rows[first - 1], rows[first]):
        first -= 1
    skipped, rows = [" ".join(row) for row in rows[:first]], rows[first:]
    if len(rows) > 1:
        if all(len(row) > width and row[0] == str(number) for number, row in enumerate(rows, 1)):
            rows = [row[1:] for row in rows]  # the rows' own numbers
        elif all(re.match(rf"{number},[0-9]+\.", row[0]) for number, row in enumerate(rows, 1)):
            rows = [row[0].split(",")[1:] for row in rows]
        elif len(rows) > 2 and all(re.fullmatch(rf"{n},[0-9]+", row[0]) for n, row in enumerate(rows, 1)):
            raise UserError("entry.paste-numbered", text=rows[0][0][:40])
    other = {len(row) for row in rows} - {width}
    if other and (len(rows) > 1 or width > 1) and sum(map(len, rows)) > 1:
        raise UserError("entry.paste-shape", columns=max(other), width=width)
    values = [cell for row in rows for cell in row]
    if len(values) > MOST_VALUES:
        raise UserError("entry.paste-size", limit=MOST_VALUES)
    if len(values) > 2 and values == [str(number) for number in range(1, len(values) + 1)]:
        raise UserError("entry.paste-counting", count=len(values))
    return Pasted(values, skipped)


def _has_values(row: list[str]) -> bool:
    """A row that starts with a reading is never a title, even if a remark follows it."""
    numbered = row[0] == "1" and len(row) > 1
    return bool(_FRACTIONAL.fullmatch(row[1 if numbered else 0])) or all(
        _VALUE.match(cell) and not _WORDS.search(cell) for cell in row
    )


def _is_spoilt(row: list[str], below: list[str]) -> bool:
    """Whether the row above the readings is itself one: "n/a", or "ca. 1.33299" above 1.33300."""
    ends = [re.search(r"[0-9][.,]([0-9]+)$", cells[-1]) for cells in (row, below)]
    decimals = {end and len(end[1]) for end in ends}
    alike = len(row) == len(below) and len(decimals) == 1 and all(ends)
    return alike or bool(_NO_VALUE.fullmatch(row[-1]))


def _cells(line: str, angles: bool) -> list[str]:
    if "\t" in line or ";" in line:
        cells = re.split(r"[\t;]", line)
    elif (line.startswith('"') or (',"' in line and not angles)) and len(line) < 10_000:
        cells = next(csv.reader([line]))
    elif not angles and re.fullmatch(r"[-+−0-9.,eE ]+", line):
        # "18 162" may be one peak area or two readings: it stays whole, and is refused as a number.
        if re.fullmatch(r"[0-9]{1,3}( [0-9]{3})+([.,][0-9]+)?", line):
            return [line]
        cells = [
            cell
            for word in re.split(r",? +", line.rstrip(","))
            # So does 1,234.5, unless the rows' numbers show that its comma parts two columns.
            for cell in ([word] if _THOUSANDS.fullmatch(word) else re.split(r",(?=[-+−0-9]*\.)", word))
        ]
    else:
        cells = [line]
    cells = [cell.strip() for cell in cells]
    return [cell[1:-1] if len(cell) > 2 and cell[0] == cell[-1] == '"' else cell for cell in cells if cell]
