"""Sensitivities: the same formula is computed again with one input shifted."""

from decimal import Context, Decimal

from ...model.message import UserError, msg
from .nodes import OWN, Node, Type, joining, of_kind, remembered, single
from .scope import Evaluation, Scope, Series, Undefined, as_input

_SLOPE_DIGITS = Context(prec=30, Emax=10_000, Emin=-10_000)


def shift_key(cause: Node, scope: Scope) -> tuple[str, Series | None]:
    return cause.name, scope.series if OWN in cause.reads else None


def rests_on(result: Node, cause: Node) -> bool:
    return as_input(cause.name) in result.reads


def sensitivity(result: Node, cause: Node, spread: Node | None = None) -> Node:
    """Return ∂result/∂cause by a central difference, which at 60 digits is good to 30.

    `spread` is the cause's uncertainty, which tells the scale of a quantity whose estimate is 0.
    """
    if not of_kind(cause, "number").name:
        raise UserError("formula.not-an-input")
    if not rests_on(single(of_kind(result, "number")), cause):
        raise UserError("formula.independent", name=cause.text or cause.name)

    def compute(scope: Scope) -> Decimal:
        step = _step(cause, spread, scope)
        try:
            slope = _difference(result, cause, step, scope)
            # A true slope does not depend on the step. That of x³ at 0 shrinks with it, and a jump's grows.
            wider = _difference(result, cause, 10 * step, scope) if spread and slope else slope
            if abs(wider) < abs(slope) / 2:
                raise ArithmeticError
            return Decimal(0) if abs(wider) > 2 * abs(slope) else slope
        except ArithmeticError as error:
            raise Undefined(msg("formula.no-result", name="sensitivity")) from error

    type = Type("number", result.unit / cause.unit, result.type.chosen or cause.type.chosen, True)
    node = joining("slope", type, compute, [result, cause.but(lists=())])
    # Each order doubles the work, and leaves twenty digits fewer.
    order = 1 + sum(read.startswith("slope:") for read in result.reads)
    if order > 2:
        raise UserError("formula.too-deep")
    reads = node.reads | {f"slope:{order}"} | (spread.reads if spread else frozenset())
    return remembered(node.but(reads=reads, work=2 * node.work + 50 * result.depth))


def _difference(result: Node, cause: Node, step: Decimal, scope: Scope) -> Decimal:
    base, key, ends = scope.evaluation, shift_key(cause, scope), []
    for shift in (step, -step):
        base.spend(50 * result.depth + result.size)
        shifts = {**base.shifts, key: base.shifts.get(key, 0) + shift}
        shifted = Evaluation(base.session, base.laid_out, shifts=shifts, unshifted=base.unshifted or base)
        try:
            ends.append(result.compute(Scope(shifted, scope.series, scope.bound)))
        finally:
            base.read |= shifted.read
    rise = ends[0] - ends[1]
    is_rounding = abs(rise) < abs(ends[0]).scaleb(-56)
    return Decimal(0) if is_rounding else _SLOPE_DIGITS.plus(rise / (2 * step))


def _step(cause: Node, spread: Node | None, scope: Scope) -> Decimal:
    size = Decimal(1) if cause.lists else cause.compute(scope)
    if spread is None:
        # What is left of a cancellation is too small to scale the step by.
        return Decimal(1).scaleb(max((size or Decimal(1)).adjusted(), -12) - 20)
    scale = max(abs(spread.compute(scope)), abs(size).scaleb(-12)) or Decimal(1)
    return Decimal(1).scaleb(scale.adjusted() - 18)
