"""A certificate's table: rows of a point, its correction and, if it gives one, its expanded uncertainty."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import pairwise

from .message import Quantity, UserError, joined

MOST_ROWS = 100
Rows = list[list[Decimal]]


def typed_rows(typed: str) -> list[list[str]]:
    """Split "0: 0.02; 50: -0.01 ± 0.03", or the lines of a spreadsheet, into its numbers' texts."""
    lines = (line.strip() for line in re.split(r"[;；\r\n]", typed))
    return [re.split(r"(?:[\s:：±]|,\s|\+/-)+", line) for line in lines if line]


def checked_rows(rows: Iterable[Sequence[Decimal]]) -> Rows:
    """Return them in rising order."""
    rows = [list(row) for row in rows]
    if not 2 <= len(rows) <= MOST_ROWS or {len(row) for row in rows} not in ({2}, {3}):
        raise UserError("budget.not-corrections", limit=MOST_ROWS)
    rows.sort()
    for one, other in pairwise(rows):
        if one[0] == other[0]:
            raise UserError("profile.repeated", value=one[0])
    for row in rows:
        if row[2:] and row[2] < 0:
            raise UserError("budget.negative", value=row[2])
    return rows


def worded_rows(rows: Rows, unit: str = "") -> object:
    """Without a unit, this can be typed in again."""
    worded = []
    for point, correction, *uncertainty in rows:  # a line may break only between rows
        amount = joined(Quantity(correction, signed=True), *uncertainty, separator="\xa0±\xa0")
        worded.append(joined(point, amount, separator=":\xa0"))
    return Quantity(joined(*worded, separator="; "), unit)
