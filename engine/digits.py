"""The place at which each figure of a series is shown to end (GUM 7.2.6)."""

from collections.abc import Collection, Mapping
from decimal import Decimal

from ..calc.angle import SECONDS_IN, Angle
from ..calc.rounding import last_place
from ..model.figure import Figure
from ..model.profile import FigureSpec
from .formula.nodes import Node
from .formula.scope import Scope, Series, remembering

_HOLDERS = (dict, list, tuple)
_ARITHMETIC = ("+", "-", "*", "/", "^", "scaled")
_COMPUTING = ("sum", "rss", "mean", "range", "stdev", "stdev_mean", "count", "abs", "sqrt", "student")


def typed_place(formula: Node, value: Decimal, scope: Scope) -> int | None:
    """A figure that only hands an input on ends where that was typed to. Arithmetic makes a new number."""
    if formula.op in _ARITHMETIC or (formula.op in ("call", "summary") and formula.text in _COMPUTING):
        return None
    return last_place(value) if id(value) in _of_series(scope) or id(value) in _of_set_up(scope) else None


def _numbers(recorded: Collection[object]) -> set[int]:
    """Return the ids of all that is in it, which stay theirs for as long as the session holds it."""
    found = set(map(id, recorded))
    for item in recorded:
        if isinstance(item, _HOLDERS):
            found |= _numbers(item.values() if isinstance(item, dict) else item)
    return found


_of_series = remembering(lambda scope: _numbers(scope.own.table.values()), of_series=True)
_of_set_up = remembering(
    lambda scope: _numbers([scope.evaluation.session.standards, scope.evaluation.session.setup]),
    of_series=False,
)


def end_of(spec: FigureSpec, series: Series, others: Mapping[str, Figure]) -> int | None:
    """End a value or an error where its uncertainty ends; with none, one place beyond the readings."""
    if spec.style not in ("value", "error"):
        return None
    is_error = spec.style == "error" and spec.signed
    like = others.get(spec.like)
    if not spec.like and (is_error or spec.style == "value"):
        uncertainty = others.get(series.step.uncertainty)
        like = uncertainty if uncertainty and uncertainty.spec.unit == spec.unit else None
    place = like.shown_place() if like else None
    if place is None and (spec.like or is_error):
        place = _beyond_readings(series, spec.unit)
    return place


def _beyond_readings(series: Series, unit: str) -> int | None:
    readings = series.table.get(series.step.timed, ())
    if unit in SECONDS_IN and (angles := [value for value in readings if isinstance(value, Angle)]):
        # The nearest power of ten: a step of 0.01′ is 0.6″, and counts as a whole second.
        return min((3 * angle.last_digit / SECONDS_IN[unit]).adjusted() - 1 for angle in angles)
    columns = (column for column in series.step.columns if column.key == series.step.timed)
    if not any(unit in (column.unit, column.unit.partition(" ")[0]) for column in columns):  # "% Brix" is %
        return None
    return min((last_place(value) - 1 for value in readings if isinstance(value, Decimal)), default=None)
