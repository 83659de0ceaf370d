"""A column or row of readings, as a spreadsheet puts it on the clipboard or into a CSV file."""

import csv
import re

from ..calc.immutable import immutable
from .heading_units import is_unit
from .message import Message, UserError, msg

MOST_VALUES = 1000
LONGEST_PASTE = 200_000
# A reading that starts oddly, as l.33299, (0.2) or <5 does, is a value, to be refused in sight.
_VALUE = re.compile(r"[^\w#№]{0,4}[0-9]|\S[0-9]*[.,][0-9]+$")
_WORDS = re.compile(r"[^\W\d_]{5}|^[0-9]{1,2}\.[0-9]{1,2}\.[0-9]{4}|^[0-9]{4}[-/年][0-9]{1,2}[-/月][0-9]")
_FRACTIONAL = re.compile(r"[-+−–]?[0-9]+[.,][0-9]+|[-+−–]?[0-9]+°.*")
_NO_VALUE = re.compile(r"#.*[!?]|#+|#?(n/a|н/д)|na|nan|null|[-+]?inf(inity)?|[-−–—?∞]+", re.IGNORECASE)
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，；－", "0123456789.,;-")
_SPACED = re.compile(r"^[-+−]?[0-9]{1,3}( [0-9]{3})+([.,][0-9]+)?$|(?<![0-9.,])[0-9]{1,2} [0-9]{3}(?![0-9])")
_THOUSANDS = re.compile(r"[-+−]?[0-9]{1,3}(,[0-9]{3})+\.[0-9]+")
_WHOLE_PAIR = re.compile(r"([0-9]{1,15}),(0|[1-9][0-9]{0,14})")


Row = list[str]


@immutable
class Pasted:
    values: list[str]
    skipped: list[str]  # title and heading rows
    headings: list[Row]  # for each column that is taken, the cells above it
    gaps: list[Message]  # empty places before the last value: closing them up moves the later values
    empty_end: Message | None  # the first empty place after the last value
    numbered: bool  # a column of row numbers was left out


def split_paste(text: str, *, width: int = 1, angles: bool = False) -> Pasted:
    """Return the values in entry order. `width` columns are taken row by row, as at the balance."""
    if len(text) > LONGEST_PASTE:
        raise UserError("entry.paste-size", limit=MOST_VALUES)
    lines = text.translate(_FULL_WIDTH).replace("\r\r\n", "\n").splitlines()
    rows = [_cells(line.strip("\ufeff "), angles) for line in lines]
    start = _first_row(rows)
    above, rows = [row for row in rows[:start] if any(row)], rows[start:]
    skipped = [" ".join(filter(None, row)) for row in above]
    if sum(bool(cell) for row in rows for cell in row) > 2 * MOST_VALUES:
        raise UserError("entry.paste-size", limit=MOST_VALUES)
    unnumbered = _without_numbers(rows, width)
    offset = 0 if unnumbered is None else 1
    rows = unnumbered or rows
    filled = [index for index, row in enumerate(rows) if any(row)]
    used = sorted({place for index in filled for place, cell in enumerate(rows[index]) if cell})
    if not filled:
        return Pasted([], skipped, [], [], None, False)

    values = []
    if len(used) != width and (len(filled) > 1 or width > 1):
        _refuse_shape(rows, used, width, start, offset)
    for index in filled:
        values += _whole_row(rows[index], used, start + index, offset)
    if len(values) > MOST_VALUES:
        raise UserError("entry.paste-size", limit=MOST_VALUES)
    if len(values) > 2 and values == [str(number) for number in range(1, len(values) + 1)]:
        raise UserError("entry.paste-counting", count=len(values))

    gaps = [_row(start + index) for index in range(filled[-1]) if not any(rows[index])]
    gaps += [_column(offset + place) for place in sorted(set(range(used[-1])) - set(used))]
    empty_end = _row(start + filled[-1] + 1) if len(rows) > filled[-1] + 1 else None
    if len(rows) == 1 and len(rows[0]) > used[-1] + 1:
        empty_end = _column(used[-1] + 1)
    above = [_parted(row, offset + used[-1] + 1) for row in above]
    headings = [[cell for row in above for cell in row[offset + place :][:1] if cell] for place in used]
    return Pasted(values, skipped, headings, gaps, empty_end, unnumbered is not None)


def may_be_pairs(pasted: Pasted, *, paired: bool) -> bool:
    """Whether a lone column such as 50,51 may be two columns of whole numbers, parted by a comma."""
    pairs = [found for value in pasted.values if (found := _WHOLE_PAIR.fullmatch(value))]
    if len(pasted.headings) != 1 or pasted.numbered or len(pairs) < len(pasted.values):
        return False
    for heading in pasted.headings[0][-1:]:
        parts = heading.split(",")
        if any(part and not part[0].isdigit() and not is_unit(part.strip()) for part in parts[1:]):
            return True
    sizes = [sorted(map(int, found.groups())) for found in pairs]
    return paired and all(high - low <= max(2, high / 5) for low, high in sizes)


def _parted(heading: Row, count: int) -> Row:
    """Part a heading at its commas if that gives one cell a column. "Mass, mg" is kept whole if it can be."""
    if len(heading) == 1 < count:
        for comma in (r",(?! )", ","):
            cells = re.split(comma, heading[0])
            if len(cells) == count:
                return [cell.strip() for cell in cells]
    return heading


def _row(index: int) -> Message:
    return msg("entry.paste-row", row=index + 1)


def _column(place: int) -> Message:
    return msg("entry.paste-column", column=place + 1)


def _whole_row(row: Row, used: list[int], index: int, offset: int) -> Row:
    for place in used:
        if place >= len(row) or not row[place]:
            raise UserError("entry.paste-gap", places=(_row(index), _column(offset + place)))
    return [row[place] for place in used]


def _refuse_shape(rows: list[Row], used: list[int], width: int, start: int, offset: int) -> None:
    """Too few columns under a wider table are a gap, and are named as one."""
    if len(used) < width:
        for index, row in enumerate(rows):
            _whole_row(row, list(range(width)), start + index, offset)
    raise UserError("entry.paste-shape", columns=len(used), width=width)


def _first_row(rows: list[Row]) -> int:
    """Return where the readings start. Blank rows just above the first are readings that are missing."""
    written = [(index, cells) for index, row in enumerate(rows) if (cells := list(filter(None, row)))]
    first = next((at for at, (_, cells) in enumerate(written) if _has_values(cells)), 0)
    while first and _is_spoilt(written[first - 1][1], written[first][1]):
        first -= 1
    return written[first - 1][0] + 1 if first else 0


def _without_numbers(rows: list[Row], width: int) -> list[Row] | None:
    """Return the rows without their own numbers, or None if they have none."""
    written = list(enumerate(filter(any, rows), 1))
    if len(written) < 2:
        return None
    if all(row[0] == str(number) for number, row in written):
        wide = any(any(row[width:]) for _, row in written)
        return [row[1:] for row in rows] if wide else None
    if all(len(row) == 1 and re.match(rf"{number},[1-9][0-9]{{2}}\.", row[0]) for number, row in written):
        # 1,511.7 and 2,516.3 are numbered readings, but 1,950.0 and 2,150.0 may be thousands.
        sizes = [int(row[0].partition(",")[2][:3]) for _, row in written]
        if max(sizes) < 1.2 * min(sizes):
            return [row[0].split(",")[1:] for row in rows]
    if len(written) > 2 and all(re.fullmatch(rf"{number},[0-9]+", row[0]) for number, row in written):
        raise UserError("entry.paste-numbered", text=written[0][1][0][:40])
    return None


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
        # "18 162" may be one peak area or two readings: it stays whole, to be asked about or refused.
        if _SPACED.search(line):
            return [line]
        cells = [
            cell
            for word in re.split(r",? +", line.removesuffix(","))
            # So does 1,234.5, unless the rows' numbers show that its comma parts two columns.
            for cell in ([word] if _THOUSANDS.fullmatch(word) else re.split(r",(?=[-+−0-9]*\.)", word))
        ]
    else:
        cells = [line]
    cells = [cell.strip() for cell in cells]
    return [cell[1:-1] if len(cell) > 2 and cell[0] == cell[-1] == '"' else cell for cell in cells]
