"""The functions that read a standard's table of corrections at a point."""

from decimal import Decimal
from functools import partial

from ...calc.interpolation import interpolated, neighbours
from ...model.message import Quantity, joined, msg
from .nodes import READINGS, Node, Type, joining, of_kind
from .quantities import converted, in_unit
from .scope import Scope, Undefined


def _looked_up(name: str, table: Node, point: Node) -> Node:
    type = Type("number", of_kind(table, "corrections").unit, table.type.chosen)
    point = in_unit(point, type) if point.bare else converted(point, type.unit)
    early = READINGS not in point.reads

    def compute(scope: Scope) -> Decimal:
        xs, corrections, *uncertainties = zip(*table.compute(scope), strict=True)
        at = point.compute(scope)
        # A sensitivity or a trial may step past an end at which the point itself stands.
        recorded = point.compute(scope.steady)
        try:
            places = neighbours(xs, recorded)
        except ValueError as error:
            span = joined(xs[0], Quantity(xs[-1], type.unit.symbol), separator=" … ")
            value = Quantity(Decimal(f"{recorded:.10g}"), type.unit.symbol)
            raise Undefined(msg("budget.beyond-corrections", value=value, span=span), early=early) from error
        if name == "correction":
            return interpolated(xs, corrections, min(max(at, xs[0]), xs[-1]))
        if not uncertainties:
            raise Undefined(msg("budget.no-uncertainties"), early=True)
        return max(uncertainties[0][place] for place in places)

    return joining("picked", type, compute, [table, point], name)


CORRECTIONS = {name: (partial(_looked_up, name), 2, 2) for name in ("correction", "correction_uncertainty")}
