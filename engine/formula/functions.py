"""The functions that a formula may call. None knows a procedure."""

from collections.abc import Callable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import partial
from operator import methodcaller
from typing import Any, cast

from ...calc import densities, dosing, gum, likeness, statistics, sucrose, trigonometry, versions
from ...calc.circle import wrap
from ...calc.exact import settle
from ...calc.immutable import replace
from ...calc.rounding import to_place, to_significant
from ...calc.units import ONE, factor, unit_of
from ...model.field import holds
from ...model.message import Message, UserError
from . import lists
from .book import Context
from .corrections import CORRECTIONS
from .fits import FITS
from .names import own_series
from .nodes import (
    FLAG,
    LABEL,
    NUMBER,
    OTHERS,
    READINGS,
    Node,
    Type,
    has_value,
    joining,
    of_kind,
    relabelled,
    single,
    values,
)  # fmt: skip
from .operators import ALWAYS, alike, applied, first_case, root
from .quantities import agreeing, converted, named, plain
from .scope import Gap, Lacking, Scope, Series, TooFew, Undefined
from .slopes import sensitivity

MANY = 100


def _student(confidence: Decimal, dof: Decimal) -> Decimal:
    if not 0 < confidence < 1 or dof < 1:
        raise ValueError("no such quantile")
    return statistics.student(confidence, readings=gum.whole_dof(dof) + 1)


def _coverage(dof: Decimal) -> Decimal:
    if settle(dof) < 1:
        raise ValueError("no such quantile")
    return gum.coverage_factor(dof)


def _liquid(part: int, name: str, temperature: Decimal, error: Decimal = Decimal(0)) -> Decimal:
    if name not in dosing.DENSITIES:
        raise ValueError("no such liquid")
    return dosing.density(cast(dosing.Liquid, name), temperature=temperature, temperature_error=error)[part]


def _logarithm(function: Callable[[Decimal], Decimal], x: Decimal) -> Decimal:
    if x <= 0:
        raise ValueError("no logarithm")
    return function(x)


# Each has the units of its arguments and of its result; "text" and "flag" are not units.
_TYPED: dict[str, tuple[Callable[..., Any], tuple[str, ...], str]] = {
    "exp": (methodcaller("exp"), ("",), ""),
    "ln": (partial(_logarithm, methodcaller("ln")), ("",), ""),
    "log": (partial(_logarithm, methodcaller("ln")), ("",), ""),
    "log10": (partial(_logarithm, methodcaller("log10")), ("",), ""),
    "asin": (trigonometry.asin, ("",), "rad"),
    "acos": (trigonometry.acos, ("",), "rad"),
    "atan": (trigonometry.atan, ("",), "rad"),
    "sinh": (trigonometry.sinh, ("",), ""),
    "cosh": (trigonometry.cosh, ("",), ""),
    "tanh": (trigonometry.tanh, ("",), ""),
    "wrap": (wrap, ("″",), "″"),
    "floor": (lambda x: settle(x).to_integral_value(ROUND_FLOOR), ("",), ""),
    "ceil": (lambda x: settle(x).to_integral_value(ROUND_CEILING), ("",), ""),
    "student": (_student, ("", ""), ""),
    "coverage": (_coverage, ("",), ""),
    "kelvin": (lambda t: t + Decimal("273.15"), ("°C",), "K"),
    "water_density": (densities.water, ("°C",), "g/cm³"),
    "air_density": (densities.air, ("°C", "hPa", "%"), "g/cm³"),
    "liquid_density": (partial(_liquid, 0), ("text", "°C"), "g/cm³"),
    "liquid_density_error": (partial(_liquid, 1), ("text", "°C", "°C"), "g/cm³"),
    "sucrose_correction": (lambda w, t: sucrose.correction(brix=w, temperature=t), ("%", "°C"), "%"),
    "sucrose_slope": (lambda w, t: sucrose.correction_slope(brix=w, temperature=t), ("%", "°C"), "%/°C"),
    "same_text": (lambda one, other: one.casefold() == other.casefold(), ("text", "text"), "flag"),
    "nearly": (likeness.nearly, ("text", "text"), "flag"),
    "is_version": (lambda text: versions.version_in(text) is not None, ("text",), "flag"),
    "version_at_least": (versions.at_least, ("text", "text"), "flag"),
}


def _typed(name: str, *parts: Node) -> Node:
    function, wanted, result = _TYPED[name]
    arguments = []
    for part, unit in zip(parts, wanted, strict=True):
        if part.bare and unit not in ("", "text"):
            raise UserError("formula.bare-number", number=part.constant, unit=unit)
        arguments.append(of_kind(part, "text") if unit == "text" else converted(part, unit_of(unit)))
    return applied(
        "call", FLAG if result == "flag" else Type("number", unit_of(result)), function, arguments, name
    )


def _of_angle(name: str, angle: Node) -> Node:
    ratio = factor(of_kind(angle, "number").unit, unit_of("rad"))
    if ratio is None:
        raise UserError("formula.dimensions", one=named(angle.unit), other="°")
    function, up, down = getattr(trigonometry, name), Decimal(ratio.numerator), Decimal(ratio.denominator)
    return applied("angle", NUMBER, lambda x: function(x * up / down), [angle], name)


def _atan2(y: Node, x: Node) -> Node:
    return applied("call", Type("number", unit_of("rad")), trigonometry.atan2, agreeing([y, x]), "atan2")


def _rounded(name: str, node: Node, digits: Node) -> Node:
    if not digits.bare or digits.constant not in range(-20 if name == "round" else 1, 21):
        raise UserError("formula.digits", name=name)
    count = int(digits.constant or 0)
    function = partial(to_place, place=-count) if name == "round" else partial(to_significant, digits=count)
    return applied(
        "call", of_kind(node, "number").type, lambda x, _: function(settle(x)), [node, digits], name
    )


def _extreme(name: str, *parts: Node) -> Node:
    """Of one list, its extreme; of several values, theirs, reading by reading if they are columns."""
    if len(parts) == 1:
        return lists.statistic(name, parts)
    agreed, function = agreeing(parts), lists.STATISTICS[name][0]
    return applied("call", agreed[0].type, lambda *items: function(list(items)), agreed, name)


def _modulo(left: Node, right: Node) -> Node:
    parts = agreeing([left, right])
    return applied("call", parts[0].type, lambda x, size: (x % size + size) % size, parts, "mod")


def _welch(combined: Node, type_a: Node, dof: Node) -> Node:
    def effective(u_c: Decimal, u_a: Decimal, own: Decimal) -> Decimal:
        return gum.welch(u_c, [(u_a, own)])

    return applied("call", NUMBER, effective, [*agreeing([combined, type_a]), plain(dof)], "welch")


def _cases(*parts: Node) -> Node:
    """cases(condition, value, condition, value, …), and a last value alone for all other cases."""
    conditions, results = list(parts[:-1:2]), list(parts[1::2])
    if len(parts) % 2:
        conditions, results = [*conditions, ALWAYS], [*results, parts[-1]]
    return first_case(conditions, results)


def _given(node: Node) -> Node:
    """Whether an input is recorded, its default aside; or whether a formula has a value."""
    field, place = node.field, node.place
    recorded = field is not None and place is not None and (bool(node.lists) or field.default is not None)
    own_list = (
        bool(node.lists) and field is not None and (field.count or field.type in ("set", "refs", "numbers"))
    )

    def compute(scope: Scope) -> bool:
        try:
            if recorded and place:
                return scope.evaluation.session.get(*place(scope)) not in (None, [], "")
            if own_list:
                return bool(values(node, scope))
            if node.recorded:
                return node.recorded(scope) is not None
            node.compute(scope)
        except Gap:
            return False
        return True

    return joining("call", FLAG, compute, [node.but(lists=()) if own_list else node], "given")


def _either(*parts: Node) -> Node:
    """Return the first that has a value."""
    *earlier, last = agreed = alike(parts)

    def compute(scope: Scope) -> Any:
        for part in earlier:
            try:
                if part.recorded is None or part.recorded(scope) is not None:
                    return part.compute(scope)
            except Undefined:
                raise
            except Gap:
                continue
        return last.compute(scope)

    return joining("either", agreed[0].type, compute, agreed, "either")


def _with_unit(node: Node, like: Node) -> Node:
    """Give a plain number the unit of another value, which is not read."""
    if of_kind(node, "number").unit != ONE:
        raise UserError("formula.dimensions", one=named(node.unit), other=named(ONE))
    return relabelled(node, of_kind(like, "number").type)


def _convert(node: Node, like: Node) -> Node:
    node = converted(node, of_kind(like, "number").unit)
    return node.but(type=replace(node.type, chosen=like.type.chosen))


def _plain(node: Node, like: Node) -> Node:
    """Return the number of a quantity in the unit of another, for an empirical formula."""
    return relabelled(converted(node, of_kind(like, "number").unit), NUMBER)


def _dominant(context: Context, *parts: Node) -> Node:
    """Return the label of the largest of some figures, for a message."""
    if not all(part.name in context.book.labels for part in parts):
        raise UserError("formula.not-figures")
    labels = [context.book.labels[part.name] for part in parts]
    terms = agreeing([single(part) for part in parts])

    def compute(scope: Scope) -> Message:
        known = [
            (term.compute(scope), label)
            for term, label in zip(terms, labels, strict=True)
            if has_value(term, scope)
        ]
        if not known:
            raise TooFew
        return max(known, key=lambda pair: pair[0])[1]

    return joining("call", LABEL, compute, terms, "dominant")


def _state(context: Context, name: str, series: Node | None = None) -> Node:
    """`started`; `full`, with all its readings; `complete`, with all its other inputs too."""
    subject = of_kind(series, "series") if series else own_series(context)
    own_figures = context.book.own_figures

    def compute(scope: Scope) -> bool:
        found: Series = subject.compute(scope)
        if name == "complete":
            return _is_complete(scope.of(found), own_figures.get(found.step.id, ()))
        return found.full if name == "full" else found.started

    node = joining("call", FLAG, compute, [subject], name)
    # `complete` rests on the figures that read no other series, so one that calls it must not be among them.
    reads = {OTHERS} if name == "complete" else set()
    return node.but(reads=node.reads | reads | (set() if series else {READINGS}))


def _applies(series: Node) -> Node:
    """Whether a step is done in this session."""
    step = of_kind(series, "series").type.of

    def compute(scope: Scope) -> bool:
        session = scope.evaluation.session
        return holds(session.profile.steps[step].when, {}, session.data)

    return Node("value", FLAG, compute, text=f"applies({step})", reads=frozenset([OTHERS]))


def _is_complete(scope: Scope, figures: Sequence[Node]) -> bool:
    series, data = scope.own, scope.evaluation.session.data
    for field in series.step.fields:
        asked = not field.count and field.value_in(series.table) is None
        if asked and holds(field.when, series.table, data) and holds(field.required, series.table, data):
            return False
    for figure in figures if series.full else ():
        try:
            figure.compute(scope)
        except Lacking:
            return False
        except Gap:
            continue
    return series.full


# Each has its least and greatest number of arguments.
FUNCTIONS: dict[str, tuple[Callable[..., Node], int, int]] = {
    **{name: (partial(_typed, name), len(units), len(units)) for name, (_, units, _) in _TYPED.items()},
    **{name: (partial(_of_angle, name), 1, 1) for name in ("sin", "cos", "tan")},
    **{name: (partial(_rounded, name), 2, 2) for name in ("round", "significant")},
    **{name: (lambda *parts, name=name: lists.statistic(name, parts), 1, MANY) for name in lists.STATISTICS},
    **{name: (partial(_extreme, name), 1, MANY) for name in ("min", "max", "largest")},
    **{name: (partial(lists.quantified, name), 1, 1) for name in ("all", "any")},
    **{name: (partial(lists.end_of, name), 1, 1) for name in ("first", "last")},
    **FITS,
    **CORRECTIONS,
    "only": (lists.only, 1, 1),
    **{name: (partial(lists.rearranged, name), 1, 1) for name in ("distinct", "sorted", "reversed")},
    **{name: (partial(lists.where, name), 2, 2) for name in ("where_min", "where_max")},
    "abs": (lambda node: applied("call", of_kind(node, "number").type, abs, [node], "abs"), 1, 1),
    "atan2": (_atan2, 2, 2),
    "sqrt": (root, 1, 1),
    "mod": (_modulo, 2, 2),
    "count": (lists.count, 1, 1),
    "sequence": (lists.sequence, 1, 1),
    "union": (lambda *parts: lists.union(parts), 2, MANY),
    "nearest": (lists.nearest, 2, 2),
    "combination": (lists.combination, 2, 2),
    "summation_factor": (lists.summation_factor, 2, 2),
    "welch": (_welch, 3, 3),
    "cases": (_cases, 2, 2 * MANY + 1),
    "applies": (_applies, 1, 1),
    "given": (_given, 1, 1),
    "either": (_either, 2, MANY),
    "with_unit": (_with_unit, 2, 2),
    "convert": (_convert, 2, 2),
    "plain": (_plain, 2, 2),
    "sensitivity": (sensitivity, 2, 2),
}


def functions_in(context: Context) -> dict[str, tuple[Callable[..., Node], int, int]]:
    """Return the few that need to know where they stand."""
    states = {name: (partial(_state, context, name), 0, 1) for name in ("started", "full", "complete")}
    return {**states, "dominant": (partial(_dominant, context), 1, MANY)}
