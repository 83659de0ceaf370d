"""Arithmetic, comparisons and conditions."""

import operator
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from ...calc.exact import of_settled, square_root
from ...calc.immutable import replace
from ...calc.units import ONE, Unit, unit_of
from ...model.message import Message, UserError, msg
from .nodes import (
    FLAG,
    READINGS,
    Node,
    Type,
    computes_of,
    fixed,
    invariant_value,
    joining,
    of_kind,
    worked_out,
)
from .quantities import agreeing, coherent, named, plain
from .scope import Scope, Undefined

HIGHEST_POWER = 20
COMPARISONS = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
    "==": operator.eq, "!=": operator.ne,
}  # fmt: skip


def applied(op: str, type: Type, function: Callable[..., Any], parts: Sequence[Node], text: str = "") -> Node:
    """Return the node of a function of its parts' values. Where that has no result, the series says so."""
    computes = computes_of(parts)
    first, last, constant = computes[0], computes[-1], invariant_value(parts[-1])

    def no_result(*arguments: Any) -> Undefined:
        if op == "/" and not arguments[1]:
            return Undefined(msg("formula.by-zero"), early=READINGS not in parts[1].reads)
        early = not any(READINGS in part.reads for part in parts)
        return Undefined(msg("formula.no-result", name=text or op), early=early)

    def of_one(scope: Scope) -> Any:
        argument = first(scope)
        try:
            return function(argument)
        except (ArithmeticError, ValueError) as error:
            raise no_result(argument) from error

    def of_two(scope: Scope) -> Any:
        left, right = first(scope), last(scope)
        try:
            return function(left, right)
        except (ArithmeticError, ValueError) as error:
            raise no_result(left, right) from error

    def with_constant(scope: Scope) -> Any:
        left = first(scope)
        try:
            return function(left, constant)
        except (ArithmeticError, ValueError) as error:
            raise no_result(left, constant) from error

    def of_any(scope: Scope) -> Any:
        arguments = [inner(scope) for inner in computes]
        try:
            return function(*arguments)
        except (ArithmeticError, ValueError) as error:
            raise no_result(*arguments) from error

    # Without a list of arguments, the usual kinds take half the time.
    compute = {1: of_one, 2: of_two if constant is None else with_constant}.get(len(parts), of_any)
    return worked_out(joining(op, type, compute, parts, text))


def negated(node: Node) -> Node:
    if of_kind(node, "number").constant is not None:
        return fixed(-(node.constant or Decimal(0)), node.type)
    return applied("neg", node.type, operator.neg, [node])


def summed(op: str, left: Node, right: Node) -> Node:
    if op == "-" and left.type.kind == right.type.kind == "date":
        days = Type("number", unit_of("d"))
        return applied(op, days, lambda later, earlier: Decimal((later - earlier).days), [left, right])
    parts = agreeing([left, right], summed=True)
    return applied(op, parts[0].type, operator.add if op == "+" else operator.sub, parts)


def multiplied(op: str, left: Node, right: Node) -> Node:
    one, other = of_kind(left, "number").unit, of_kind(right, "number").unit
    if other == ONE:
        unit = one
    elif op == "*":
        unit = other if one == ONE else one * other
    else:
        unit = one / other
    share = left.type.share or right.type.share or (op == "/" and not right.bare)
    type = Type("number", _modest(unit), left.type.chosen or right.type.chosen, share)
    node = applied(op, type, operator.mul if op == "*" else operator.truediv, [left, right])
    _check_scales(node)
    left_over = unit.symbol in ("%", "‰", "ppm")  # of %/°C times °C
    cancelled = not unit.dimension and (unit.size == 1 or (one.dimension and not left_over))
    return plain(node) if cancelled else node


def _check_scales(product: Node) -> None:
    """In 293.15 K / t the degrees would cancel, though t counts from another zero."""
    temperatures = list(_temperatures(product, 1))
    for one, power in temperatures:
        for other, opposite in temperatures:
            if power == -opposite and one.zero != other.zero:
                raise UserError("formula.scales", one=named(one), other=named(other))


def _temperatures(node: Node, power: int) -> Iterator[tuple[Unit, int]]:
    """Yield those among a product's factors, each with 1, or with −1 if it divides."""
    if node.unit.zero is not None:
        yield node.unit, power
    elif node.op in ("*", "/") and "K" in dict(node.unit.dimension) | dict(node.parts[1].unit.dimension):
        yield from _temperatures(node.parts[0], power)
        yield from _temperatures(node.parts[1], power if node.op == "*" else -power)


def _modest(unit: Unit) -> Unit:
    """A unit's size is exact, so squaring it again and again would fill the memory."""
    longest = max(unit.size.numerator, unit.size.denominator).bit_length()
    if longest > 1000 or any(abs(count) > HIGHEST_POWER for _, count in unit.dimension):
        raise UserError("formula.high-power", limit=HIGHEST_POWER)
    return unit


def raised(base: Node, exponent: Node) -> Node:
    power = exponent.constant if exponent.bare else None
    if power is not None and abs(power) > HIGHEST_POWER:
        raise UserError("formula.high-power", limit=HIGHEST_POWER)
    if power == Decimal("0.5"):
        return root(base)
    if power is not None and power == int(power):
        unit = _modest(of_kind(base, "number").unit ** int(power))
        return applied("^", replace(base.type, unit=unit), _power, [base, exponent])
    base = plain(base)
    return applied("^", base.type, _power, [base, plain(exponent)])


def _power(base: Decimal, exponent: Decimal) -> Decimal:
    if not base and exponent < 0:  # Decimal would give infinity, which any value is below
        raise ZeroDivisionError
    return base**exponent


def root(node: Node) -> Node:
    if of_kind(node, "number").unit.root(2) is None:
        node = coherent(node)
    unit = node.unit.root(2)
    if unit is None:
        raise UserError("formula.no-root", unit=named(node.unit))
    return applied("call", replace(node.type, unit=unit), square_root, [node], "sqrt")


def alike(nodes: Sequence[Node]) -> list[Node]:
    """Return values that can stand in one another's place: of one kind, and in one unit."""
    first = nodes[0].type
    if first.kind == "number":
        return agreeing(nodes)
    for node in nodes:
        if of_kind(node, first.kind).type.of != first.of:
            raise UserError("formula.wrong-kind", found=node.type.of, wanted=first.of)
    known = all(node.type.choices for node in nodes)
    choices = tuple(dict.fromkeys(choice for node in nodes for choice in node.type.choices))
    return [node.but(type=replace(first, choices=choices if known else ())) for node in nodes]


def check_choices(one: Node, other: Node) -> None:
    """A misspelt choice would make a condition that is never met."""
    for subject, written in ((one, other), (other, one)):
        literals = written.parts if written.op == "list" else (written,)
        for literal in literals if subject.op != "fixed" and subject.type.choices else ():
            if literal.op == "fixed" and literal.type.kind == "text":
                text = literal.type.choices[0]
                if text not in subject.type.choices:
                    raise UserError("entry.not-a-choice", typed=text, choices=subject.type.choices)


def compared(op: str, left: Node, right: Node) -> Node:
    check_choices(left, right)
    if op not in ("==", "!=") and left.type.kind != "date":
        of_kind(left, "number")
    test = COMPARISONS[op]
    if left.type.kind == "number":
        return applied(op, FLAG, of_settled(test), alike([left, right]))
    return applied(op, FLAG, test, alike([left, right]))


def logical(op: str, parts: Sequence[Node]) -> Node:
    computes = computes_of([of_kind(part, "flag") for part in parts])
    if op == "not":
        return applied(op, FLAG, operator.not_, parts)
    decisive = op == "or"

    def compute(scope: Scope) -> bool:
        for inner in computes:
            if bool(inner(scope)) is decisive:
                return decisive
        return not decisive

    return joining(op, FLAG, compute, parts)


def first_case(
    conditions: Sequence[Node], results: Sequence[Node], otherwise: Callable[[Scope], Message] | None = None
) -> Node:
    """The value is that of the first condition that holds. The parts are each condition and its value."""
    results = alike(results)
    pairs = list(zip(conditions, results, strict=True))
    computes = computes_of([node for c, r in pairs for node in (of_kind(c, "flag"), r)])
    cases = list(zip(computes[::2], computes[1::2], strict=True))
    early = not any(READINGS in condition.reads for condition in conditions)

    def compute(scope: Scope) -> Any:
        steady = scope.steady
        for holds, result in cases:
            if holds(steady):
                return result(scope)
        raise Undefined(otherwise(scope) if otherwise else msg("formula.no-case"), early=early)

    return joining("case", results[0].type, compute, [node for pair in pairs for node in pair])


ALWAYS = fixed(True, FLAG, "true")
