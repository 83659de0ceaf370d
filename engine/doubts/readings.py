"""Doubts about one series' readings: a wrong size or sign, a slip, wild scatter, digits that cannot be."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from statistics import median

from ...calc.circle import wrap
from ...calc.immutable import immutable, replace
from ...calc.rounding import last_place, to_significant
from ...calc.slips import likely_slips
from ...calc.statistics import mean
from ...calc.units import factor, unit_of
from ...model.assessment import Finding, Point
from ...model.field import Field
from ...model.message import Quantity, joined, msg
from ..findings import named
from ..formula.nodes import Node, values
from ..formula.scope import Gap, Scope
from ..plan import value_or_none
from ..rules import FieldRules
from .guesses import POWERS, as_meant, can_hold, doubt, shifted, slips_of

NEAR = Decimal("0.2")  # of a power of ten times the reference
WILD = 5  # times the limit of error
GROSS = 20
APART = Decimal("1.5")  # times the range of the other readings
_NO_RULES = FieldRules()


@immutable
class Column:
    """One column of a series, with what is known of how its readings should look."""

    point: Point
    field: Field
    numbers: Sequence[Decimal]  # angles in seconds from the first
    tolerance: Decimal | None  # the limit of error, in its unit
    resolution: Decimal | None
    watched: Sequence[Decimal]
    astray: Decimal | None  # how far its mean is from what is expected, if that is beyond any limit

    @property
    def address(self) -> tuple[str, str, str]:
        return ("series", self.point.id, self.field.key)

    @property
    def expected(self) -> Decimal | None:
        return self.point.expected.get(self.field.key)

    @property
    def name(self) -> object:
        return named(self.point.title, self.field)


def columns_of(point: Point, rules: Mapping[str, FieldRules], scope: Scope) -> list[Column]:
    columns = []
    for field in point.step.columns:
        recorded, own = point.table.get(field.key, ()), rules.get(field.key, _NO_RULES)
        if field.type == "angle":
            recorded = [wrap(angle.seconds - recorded[0].seconds) for angle in recorded]
        watched = _watched(own.watch, scope) if own.watch else []
        tolerance = value_or_none(own.tolerance, scope) if own.tolerance else _usual_tolerance(point, field)
        step = value_or_none(own.resolution, scope) if own.resolution else _usual_resolution(field, scope)
        tolerance = _positive(tolerance)
        astray = _astray(point, field, recorded, tolerance)
        columns.append(Column(point, field, recorded, tolerance, _positive(step), watched, astray))
    return columns


def _watched(figure: Node, scope: Scope) -> list[Decimal]:
    try:
        return [value for value in values(figure, scope) if value.is_finite()]
    except Gap:
        return []


def _astray(
    point: Point, field: Field, numbers: Sequence[Decimal], tolerance: Decimal | None
) -> Decimal | None:
    if field.key not in point.expected or not numbers or field.type == "angle":
        return None
    error = mean(numbers) - point.expected[field.key]
    return error if abs(error) > (tolerance or 0) else None


def _positive(value: Decimal | None) -> Decimal | None:
    return value if value and value.is_finite() and value > 0 else None


def limit_of_error(point: Point, unit: str) -> Decimal | None:
    """Return the first ± limit of a figure that can be put in this unit."""
    for figure in point.figures.values():
        if not (figure.limit and figure.limit.symmetric):
            continue
        if figure.spec.unit == unit:
            return figure.limit.high
        ratio = factor(unit_of(figure.spec.unit), unit_of(unit))
        if ratio and (unit_of(unit).dimension or ratio == 1):
            return (figure.limit.high or 0) * Decimal(ratio.numerator) / ratio.denominator
    return None


def _usual_tolerance(point: Point, field: Field) -> Decimal | None:
    if field.type == "angle":
        return limit_of_error(point, "″")
    # With no unit to go by, the limit may be that of a ratio.
    comparable = unit_of(field.unit).dimension or field.key in point.expected
    return limit_of_error(point, field.unit) if comparable and not field.around else None


def _usual_resolution(field: Field, scope: Scope) -> Decimal | None:
    if field.key != "readings":
        return None
    session = scope.evaluation.session
    for fields, table in ((scope.own.step.fields, scope.own.table), (session.profile.setup, session.setup)):
        for own in fields if "resolution" in table else ():
            if own.key == "resolution" and own.type == "number" and not own.count and own.unit == field.unit:
                return table[own.key]
    return None


def doubt_readings(point: Point, columns: Sequence[Column]) -> list[Finding]:
    """One mistake gets one doubt: the most telling."""
    found = []
    for column in columns:
        if column.numbers:
            found += list(_wrong_size(column)) or list(_slips(column)) or list(_too_fine(column))
    return found or [*_scatter(point, columns), *_gross(point)][:1]


def _wrong_size(column: Column) -> Iterator[Finding]:
    expected, numbers, field = column.expected, column.numbers, column.field
    centre = expected and mean(numbers)
    if not expected or not centre or abs(centre - expected) <= max(column.tolerance or 0, abs(expected) / 2):
        return
    if any(abs(number - centre) > abs(centre) / 2 for number in numbers):
        return
    for power in (0, *POWERS):
        mended = [shifted(number, power) if power else -number for number in numbers]
        # The mean is near 10ⁿ times the reference.
        if abs(mean(mended) - expected) <= NEAR * abs(expected) and all(can_hold(field, x) for x in mended):
            message = msg(
                "doubts.size" if power else "doubts.sign",
                what=column.name,
                value=field.worded(numbers[0]),
                expected=field.worded(_short(expected)),
            )
            mend = [((*column.address, index), number) for index, number in enumerate(mended)]
            meant = as_meant(field, numbers[0], power) if power else field.worded(mended[0])
            yield doubt("size", column.point.step.clause, message, (*column.address, 0), *mend, meant=meant)
            return


def _short(value: Decimal) -> Decimal:
    return value if len(value.as_tuple().digits) <= 8 else to_significant(value, 4)


def _slips(column: Column) -> Iterator[Finding]:
    numbers, field, recorded = column.numbers, column.field, column.point.table[column.field.key]
    if len(numbers) > 2 and max(numbers) - min(numbers) <= (column.tolerance or 0):
        if not column.watched:  # as it mostly is; see below
            return
        odd = []
    elif field.type == "angle":
        odd = likely_slips(numbers, step=Decimal(1))
    else:
        odd = [*likely_slips(numbers, expected=column.expected), *_mendable(column), *_blanks(numbers)]
    # A reading within its limit of the others cannot have changed much, however neat the rest are.
    odd = [
        index
        for index in odd
        if len(numbers) < 3 or abs(numbers[index] - median(numbers)) > (column.tolerance or 0)
    ]
    in_figure = likely_slips(column.watched[: len(numbers)])
    for index in sorted({*odd, *in_figure}):
        if index in in_figure and (partner := _partner(column, index)):
            yield _slip_in_pair(column, partner, index)
            continue
        what = msg("common.reading-number", label=column.name, number=index + 1)
        message = msg("doubts.slip", what=what, value=field.worded(recorded[index]))
        address, clause = (*column.address, index), column.point.step.clause
        meant = None if field.type == "angle" else _meant(column, index)
        if meant is None:
            yield doubt("slip", clause, message, address)
        else:
            yield doubt("slip", clause, message, address, (address, meant), meant=field.worded(meant))


def _partner(column: Column, index: int) -> Column | None:
    """Return the column that the watched figure takes from this one, as a weighing's `before`."""
    point, watched = column.point, column.watched
    for field in point.step.columns:
        numbers = point.table.get(field.key, ())
        if field.key == column.field.key or field.type == "angle" or index >= len(numbers):
            continue
        if column.numbers[index] - numbers[index] == watched[index]:
            return replace(column, field=field, numbers=numbers, watched=[-value for value in watched])
    return None


def _slip_in_pair(column: Column, partner: Column, index: int) -> Finding:
    """A mend is offered only if it can be in one of the two alone."""
    guesses = [(own, meant) for own in (column, partner) if (meant := _meant(own, index)) is not None]
    blamed, meant = guesses[0] if len(guesses) == 1 else (column, None)
    what = msg("common.reading-number", label=blamed.name, number=index + 1)
    value, address = blamed.field.worded(blamed.numbers[index]), (*blamed.address, index)
    clause = column.point.step.clause
    if meant is None:
        beside = partner.field.worded(partner.numbers[index])
        message = msg("doubts.slip-in-pair", what=what, value=value, other=partner.field.label, beside=beside)
        return doubt("slip", clause, message, address)
    message = msg("doubts.slip", what=what, value=value)
    return doubt("slip", clause, message, address, (address, meant), meant=blamed.field.worded(meant))


def _blanks(numbers: Sequence[Decimal]) -> list[int]:
    """A lone zero among readings that all keep well away from it."""
    if all(numbers):
        return []
    others = [number for number in numbers if number]
    if len(others) < max(2, len(numbers) - 1) or min(map(abs, others)) <= max(others) - min(others):
        return []
    step = Decimal(1).scaleb(min(map(last_place, others)))
    return [index for index, number in enumerate(numbers) if not number and min(map(abs, others)) > 20 * step]


def _mendable(column: Column) -> Iterator[int]:
    """A reading that is not so far out gives itself away if one slip would put it among the rest."""
    numbers, expected, tolerance = column.numbers, column.expected, column.tolerance
    if not tolerance:
        return
    if len(numbers) < 3:
        far = [x for x in numbers if expected is not None and abs(x - expected) > WILD * tolerance]
    else:
        low, *middle, high = sorted(numbers)
        least = tolerance / 2 if len(numbers) > 3 else 2 * tolerance  # two of three often agree by chance
        far = [low] if middle[0] - low > max(least, APART * (high - middle[0])) else []
        far += [high] if high - middle[-1] > max(least, APART * (middle[-1] - low)) else []
    yield from (index for index in map(numbers.index, far) if _meant(column, index) is not None)


def _meant(column: Column, index: int) -> Decimal | None:
    """Return the slip's likeliest origin, if one lies among the other readings."""
    value = column.numbers[index]
    others = [*column.numbers[:index], *column.numbers[index + 1 :]]
    if column.watched[index:] and len(column.watched) > 2:  # such as a weighing, by the mass that it gives
        usual = median(column.watched)
        centre, reach = value - column.watched[index] + usual, abs(usual) / 20
    elif len(others) > 1:
        centre = median(others)
        scatter = median(abs(other - centre) for other in others)
        reach = max(5 * scatter, 3 * Decimal(1).scaleb(min(map(last_place, others))))
    elif column.expected is not None and column.tolerance:
        centre, reach = column.expected, column.tolerance
    else:
        return None
    # Any value comes near zero if its point is moved far enough, but no display showed those places.
    finest = min(map(last_place, others), default=None)
    guesses = [
        x
        for x in slips_of(value)
        if x != value and abs(x - centre) <= reach and can_hold(column.field, x)
        if finest is None or last_place(x.normalize()) >= finest
    ]
    return min(guesses, key=lambda guess: abs(guess - centre), default=None)


def _too_fine(column: Column) -> Iterator[Finding]:
    if column.resolution is None or column.field.type == "angle":
        return
    place = last_place(column.resolution.normalize())
    for index, number in enumerate(column.numbers):
        if number and last_place(number.normalize()) < place:
            value, step = (column.field.worded(x) for x in (number, column.resolution))
            message = msg("doubts.too-fine", what=column.name, value=value, step=step)
            yield doubt("digits", column.point.step.clause, message, (*column.address, index))
            return


def _scatter(point: Point, columns: Sequence[Column]) -> Iterator[Finding]:
    """Of paired columns it is the figure of each pair that counts: the source may drift."""
    for column in columns:
        field, is_paired = column.field, column.field.key in point.step.paired and len(point.step.paired) > 1
        if not is_paired and column.tolerance and _is_wild(column.numbers, column.tolerance):
            unit = "″" if field.type == "angle" else field.unit
            yield _scattered(point, column.name, column.numbers, column.tolerance, unit)
    for row in point.rows.values():
        spec = row[0].spec
        own = [c.tolerance for c in columns if c.field.type != "angle" and c.field.unit == spec.unit]
        tolerance = next(filter(None, own), None) or limit_of_error(point, spec.unit)
        finite = [figure.value for figure in row if figure.value.is_finite()]
        if tolerance and _is_wild(finite, tolerance):
            name = joined(point.title, spec.label, separator=", ")
            yield _scattered(point, name, finite, tolerance, spec.unit)


def _is_wild(numbers: Sequence[Decimal], tolerance: Decimal) -> bool:
    return len(numbers) > 1 and max(numbers) - min(numbers) > WILD * tolerance


def _scattered(
    point: Point, name: object, numbers: Sequence[Decimal], tolerance: Decimal, unit: str
) -> Finding:
    width, limit = (Quantity(to_significant(x, 2), unit) for x in (max(numbers) - min(numbers), tolerance))
    message = msg("doubts.scatter", what=name, range=width, limit=limit)
    return doubt("scatter", point.step.clause, message, ("series", point.id))


def _gross(point: Point) -> Iterator[Finding]:
    """An instrument that is out by so much is rarer than a mistyped certificate."""
    for figure in point.figures.values() if point.full else ():
        limit = figure.limit.high if figure.limit and figure.limit.symmetric else None
        if limit and abs(figure.value) > GROSS * limit:
            what = joined(point.title, figure.spec.label, separator=", ")
            message = msg("doubts.gross", what=what, value=figure.shown, times=GROSS)
            yield doubt("gross", figure.limit_clause, message, ("series", point.id))


def doubt_uncertainty(point: Point) -> Iterator[Finding]:
    held, bar = point.figures.get(point.step.chart), point.figures.get(point.step.bar)
    if not (point.full and held and bar and held.limit and held.limit.symmetric and bar.limit is None):
        return
    if held.spec.unit == bar.spec.unit and bar.value > (held.limit.high or 0):
        limit = Quantity((held.shown_limit or held.limit).high, held.spec.unit)
        message = msg(
            "doubts.uncertain", what=point.title, label=bar.spec.label, value=bar.shown, limit=limit
        )
        yield doubt("uncertain", bar.spec.clause or point.step.clause, message, ("series", point.id))


def too_coarse(columns: Sequence[Column]) -> Iterator[Finding]:
    """All of a session's readings end two places before the display's step."""
    known = [
        column for column in columns if column.resolution and column.field.type != "angle" and column.numbers
    ]
    for column in known:
        place = last_place((column.resolution or Decimal(1)).normalize())
        if any(number and last_place(number.normalize()) < place + 2 for number in column.numbers):
            return
    # Readings set to round values and typed to the last digit are what a coarse point honestly gives.
    typed_short = any(
        last_place(n) > last_place((c.resolution or n).normalize()) for c in known for n in c.numbers
    )
    varied = len({number for column in known for number in column.numbers}) > len(known)
    if sum(len(column.numbers) for column in known) >= 5 and (typed_short or varied):
        first = known[0]
        message = msg("doubts.too-coarse", step=first.field.worded(first.resolution))
        yield doubt("digits", first.point.step.clause, message, (*first.address, 0))
