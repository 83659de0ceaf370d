"""Doubts that good readings were set against the wrong value: another point's, or a mistyped one."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import combinations

from ...calc.rounding import last_place
from ...model.assessment import Finding
from ...model.message import msg
from ...model.session import Session
from .guesses import doubt, slips_of
from .readings import WILD, Column

Swap = tuple[Column, Column]


def swapped_columns(columns: Sequence[Column]) -> list[Swap]:
    """Return the pairs of which each lies at the other's expected value."""
    astray = [(c, c.expected, c.astray) for c in columns if c.astray and c.expected is not None]
    return [
        (one, other)
        for (one, mine, up), (other, theirs, down) in combinations(astray, 2)
        if one.field.key == other.field.key and one.point.step.id == other.point.step.id
        if max(abs(mine + up - theirs), abs(theirs + down - mine)) < abs(mine - theirs) / 3
    ]


def doubt_swaps(pairs: Sequence[Swap]) -> Iterator[Finding]:
    """There is no mend: either the readings or the standards may have changed places."""
    for one, other in pairs:
        message = msg("doubts.swapped", what=one.name, other=other.point.title)
        yield doubt("swapped", one.point.step.clause, message, ("series", one.point.id))


def mistyped_values(session: Session, columns: Sequence[Column]) -> Iterator[Finding]:
    """A point is far out, and one slip in its standard's value would put it within its limit."""
    for column in (column for column in columns if column.astray):
        error, tolerance, point = column.astray, column.tolerance, column.point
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


def without_rescaling(findings: Iterable[Finding], pairs: Sequence[Swap]) -> Iterator[Finding]:
    """Swapped points may lie ten times apart, and moving the decimal point would then invent readings."""
    swapped = {(*column.address, 0) for pair in pairs for column in pair}
    return (f for f in findings if not (f.doubt and f.doubt.kind == "size" and f.address in swapped))
