"""The functions that fit a straight line or a polynomial to two lists."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial

from ...calc.fit import HIGHEST_DEGREE, Fit, fitted
from ...calc.immutable import replace
from ...model.message import UserError, msg
from .lists import as_list
from .nodes import NUMBER, Node, Type, joining, of_kind, remembered, values
from .operators import applied
from .quantities import agreeing
from .scope import Scope, TooFew, Undefined


def _whole(node: Node, highest: int) -> int:
    if not node.bare or node.constant not in range(highest + 1):
        raise UserError("budget.degree", highest=highest)
    return int(node.constant or 0)


def _curve(xs: Node, ys: Node, degree: int) -> Node:
    """Return the node whose value is the Fit."""
    parts = [of_kind(as_list([part]), "number") for part in (xs, ys)]
    if xs.op == ys.op == "list":  # two that are written out go side by side
        parts = [part.but(lists=(replace(part.lists[0], group="written"),)) for part in parts]
    pairs = joining("", NUMBER, lambda scope: (xs.compute(scope), ys.compute(scope)), parts)

    def compute(scope: Scope) -> Fit:
        points = values(pairs, scope)
        if len(points) <= degree:
            raise TooFew
        scope.evaluation.spend(len(points) * (degree + 2) ** 2)
        try:
            return fitted([x for x, _ in points], [y for _, y in points], degree)
        except (ArithmeticError, ValueError) as error:
            raise Undefined(msg("formula.no-result", name="fit")) from error

    work = (pairs.work + (degree + 2) ** 2) * pairs.lists[0].length
    return remembered(pairs.but(compute=compute, lists=(), work=work))


def _function(name: str, count: int, xs: Node, ys: Node, *rest: Node) -> Node:
    """`count` arguments follow the two lists, and then the degree, which is 1 unless given."""
    degree = _whole(rest[count], HIGHEST_DEGREE) if rest[count:] else 1
    curve = _curve(xs, ys, degree)
    needs_scatter = name in ("fit_u", "fit_s", "fit_coefficient_u")
    type, read, parts = _reader(name, xs, ys, rest[:count], degree)

    def compute(fit: Fit, *arguments: Decimal) -> Decimal:
        if needs_scatter and not fit.dof:
            raise TooFew
        return read(fit, *arguments)

    node = applied("picked", type, compute, [curve, *parts], name)
    return node.but(parts=(xs, ys, *rest))


def _reader(
    name: str, xs: Node, ys: Node, rest: tuple[Node, ...], degree: int
) -> tuple[Type, Callable[..., Decimal], list[Node]]:
    measure = Fit.u if name.endswith("_u") else Fit.value
    if name == "fit_s":
        return ys.type, lambda fit: fit.s, []
    if name in ("fit", "fit_u"):
        return ys.type, lambda fit, x: measure(fit, fit.at(x)), agreeing([xs, rest[0]])[1:]
    powers = [_whole(part, degree) for part in rest]
    if name == "fit_correlation":
        return NUMBER, lambda fit: fit.correlation(*map(fit.of_power, powers)), []
    per_power = Type("number", ys.unit / xs.unit ** powers[0], xs.type.chosen or ys.type.chosen, True)
    type = per_power if powers[0] else ys.type
    return type, lambda fit: measure(fit, fit.of_power(powers[0])), []


_ARGUMENTS = {
    "fit": 1, "fit_u": 1, "fit_s": 0, "fit_coefficient": 1, "fit_coefficient_u": 1, "fit_correlation": 2,
}  # fmt: skip
FITS = {name: (partial(_function, name, count), count + 2, count + 3) for name, count in _ARGUMENTS.items()}
