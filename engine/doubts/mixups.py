"""Doubts that good readings were set against the wrong value: another point's, or a mistyped one."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import combinations

from ...calc.rounding import last_place
from ...calc.statistics import mean
from ...model.assessment import Finding
from ...model.message import msg
from ...model.session import Session
from .guesses import doubt, slips_of
from .readings import WILD, Column


def swapped_columns(columns: Sequence[Column]) -> list[tuple[Column, Column]]:
    """Return the pairs of which each lies at the other's expected value."""
    astray = [(c, c.expected, error) for c in columns if (error := _error(c)) and c.expected is not None]
    return [
        (one, other)
        for (one, mine, up), (other, theirs, down) in combinations(astray, 2)
        if one.field.key == other.field.key and one.point.step.id == other.point.step.id
        if max(abs(mine + up - theirs), abs(theirs + down - mine)) < abs(mine - theirs) / 3
    ]


def _error(column: Column) -> Decimal | None:
    """Return how far its mean is from what is expected, if that is beyond any limit."""
    if column.expected is None or not column.numbers or column.field.type == "angle":
        return None
    error = mean(column.numbers) - column.expected
    return error if abs(error) > (column.tolerance or 0) else None


def doubt_swaps(pairs: Sequence[tuple[Column, Column]]) -> Iterator[Finding]:
    """There is no mend: either the readings or the standards may have changed places."""
    for one, other in pairs:
        message = msg("doubts.swapped", what=one.name, other=other.point.title)
        yield doubt("swapped", one.point.step.clause, message, ("series", one.point.id))


def mistyped_values(session: Session, columns: Sequence[Column]) -> Iterator[Finding]:
    """A point is far out, and one slip in its standard's value would put it within its limit."""
    for column in columns:
        error, tolerance, point = _error(column), column.tolerance, column.point
        names = [name for field in point.step.standard_refs for name in field.names_in(point.table)]
        if not (error and tolerance and point.full and len(names) == 1) or abs(error) <= WILD * tolerance:
            continue
        if any(finding.doubt and finding.doubt.mend for finding in point.findings):
            continue
        address = ("standards", names[0], "value")
        value = session.get(*address)
        if not isinstance(value, Decimal) or abs(value - (column.expected or 0)) > abs(value) / 20:
            continue
        guesses = {guess for guess in slips_of(value) if abs(guess - value - error) <= tolerance}
        if guesses:  # of several, one that keeps the number of digits is the likeliest
            meant = min(guesses, key=lambda guess: (last_place(guess), abs(guess - value - error)))
            what, worded = session.standard(names[0]).name or names[0], column.field.worded
            message = msg("doubts.certified", what=what, value=worded(value), point=point.title)
            yield doubt("value", point.step.clause, message, address, (address, meant), meant=worded(meant))


def without_rescaling(findings: Iterable[Finding], columns: Sequence[Column]) -> Iterator[Finding]:
    """Swapped points may lie ten times apart, and moving the decimal point would then invent readings."""
    swapped = {(*column.address, 0) for pair in swapped_columns(columns) for column in pair}
    return (f for f in findings if not (f.doubt and f.doubt.kind == "size" and f.address in swapped))
