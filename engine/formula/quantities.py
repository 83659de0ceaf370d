"""The units of formulas: what may be added to what, and by which factor."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from ...calc.immutable import replace
from ...calc.units import ONE, Unit, factor
from ...model.message import Quantity, UserError, msg
from .nodes import Node, Type, fixed, joining, of_kind, worked_out
from .scope import Scope, Undefined


def named(unit: Unit) -> object:
    return Quantity("", unit.symbol) if unit.symbol else msg("formula.no-unit")


def converted(node: Node, unit: Unit) -> Node:
    """Return the same quantity in another unit. The factor becomes part of the formula that is shown."""
    own = of_kind(node, "number").unit
    if own is unit and not _is_per_cent(unit):  # as it mostly is
        return node
    ratio = factor(own, unit)
    if ratio is None:
        raise UserError("formula.dimensions", one=named(own), other=named(unit))
    if None not in (own.zero, unit.zero) and own.zero != unit.zero:
        raise UserError("formula.scales", one=named(own), other=named(unit))
    if _mere_number(node) and _is_per_cent(unit):
        raise UserError("formula.not-a-share", unit=unit.symbol)
    type = replace(node.type, unit=unit, share=node.type.share or _is_per_cent(own))
    if ratio == 1:
        return node.but(type=type)
    up, down, compute = Decimal(ratio.numerator), Decimal(ratio.denominator), node.compute
    parts = (node, fixed(up, Type("number")), fixed(down, Type("number")))

    def scaled(scope: Scope) -> Decimal:
        value = compute(scope)
        try:
            return value * up / down
        except ArithmeticError as error:
            raise Undefined(msg("formula.no-result", name=unit.symbol or "1")) from error

    return worked_out(joining("scaled", type, scaled, parts))


def in_unit(node: Node, wanted: Type) -> Node:
    """Return a figure or a limit in its declared unit. A number alone is taken to be in it."""
    if of_kind(node, "number").bare:
        if wanted.chosen and not _unitless(node):
            raise UserError("formula.chosen-unit", number=node.constant)
        return node.but(type=wanted)
    ratio = factor(node.unit, wanted.unit)
    if ratio is not None and ratio != 1 and not wanted.chosen and ratio in _factors(node):
        number = max(ratio, 1 / ratio)
        raise UserError("formula.converted-twice", number=int(number), unit=named(wanted.unit))
    return converted(node, wanted.unit).but(type=wanted)


def agreeing(nodes: Sequence[Node], *, summed: bool = False) -> list[Node]:
    """Return them all in one unit: that of the first which is not just a number in the text."""
    for node in nodes:
        of_kind(node, "number")
    lead = next((node for node in nodes if node.constant is None), None)
    lead = lead or next((node for node in nodes if not node.bare), nodes[0])
    one_plus_share = summed and any(node.bare and node.constant == 1 for node in nodes)
    if one_plus_share and not lead.unit.dimension:
        return [converted(node, ONE) for node in nodes]
    per_cent = next((node.unit for node in nodes if _is_per_cent(node.unit)), None)
    if per_cent and lead.unit == ONE and any(_mere_number(node) and not node.bare for node in nodes):
        raise UserError("formula.not-a-share", unit=per_cent.symbol)
    agreed = []
    for node in nodes:
        if not node.bare or lead.unit == ONE:
            agreed.append(converted(node, lead.unit).but(type=lead.type))
        elif _unitless(node):
            agreed.append(node.but(type=lead.type))
        else:
            raise UserError("formula.bare-number", number=node.constant, unit=lead.unit.symbol)
    return agreed


def plain(node: Node) -> Node:
    """Return a ratio as a number with no unit: 5 % is 0.05."""
    node = converted(node, ONE)
    return node.but(type=replace(node.type, chosen=False))


def coherent(node: Node) -> Node:
    """Return it in the unit of size 1, for a root that its own unit does not have."""
    return converted(node, replace(node.unit, size=Fraction(1), zero=None))


def _is_per_cent(unit: Unit) -> bool:
    """Or per mille, or ppm."""
    return not unit.dimension and unit.size != 1


def _mere_number(node: Node) -> bool:
    """An accuracy class of 1.5 would become 150 %, and pass anything."""
    return node.unit == ONE and not node.type.share and not _unitless(node)


def _unitless(node: Node) -> bool:
    return node.constant is not None and (not node.constant or node.constant.is_infinite())


def _factors(node: Node) -> list[Fraction]:
    """Return the plain numbers that a product is multiplied by, such as the 100 of a per cent."""
    if node.bare and not _unitless(node):
        return [Fraction(node.constant or 1)]
    if node.op == "*":
        return [*_factors(node.parts[0]), *_factors(node.parts[1])]
    if node.op == "/":
        return [*_factors(node.parts[0]), *(1 / number for number in _factors(node.parts[1]))]
    if node.op in ("neg", "scaled") or (node.op, node.text) == ("call", "abs"):
        return _factors(node.parts[0])
    return []
