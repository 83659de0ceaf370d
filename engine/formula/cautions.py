"""What a formula may say, but seldom means."""

from collections.abc import Iterator, Mapping

from ...calc.units import names_in
from ...model.message import Message, msg
from ...model.profile import Step
from .nodes import Node


def cautions(formula: Node, text: str, steps: Mapping[str, Step]) -> Iterator[Message]:
    nodes = list(_written_in(formula))
    if stray := next(filter(_is_stray_factor, nodes), None):
        yield msg("formula.stray-factor", number=stray.parts[1].constant, formula=" ".join(text.split())[:80])
    for node in nodes:
        if _picks_a_series(node, steps):
            yield msg("formula.one-of-several", function=node.text, name=node.parts[0].text)


def _written_in(formula: Node) -> Iterator[Node]:
    seen: set[int] = set()
    waiting = [formula]
    while waiting:
        node = waiting.pop()
        if id(node) not in seen and not node.name:  # a named one is looked at where it is defined
            seen.add(id(node))
            waiting += node.parts
            yield node


def _is_stray_factor(node: Node) -> bool:
    """1000 * e is a thousand intervals, but x * 1000 and x / 1000 are how people convert."""
    if node.op not in ("*", "/") or not node.parts[1].bare:
        return False
    unit, number = node.parts[0].unit, node.parts[1].constant
    if "%" in names_in(unit.symbol) and str(number) == ("100" if node.op == "/" else "0.01"):
        return True
    return bool(unit.dimension) and number in (1000, 1_000_000)


def _picks_a_series(node: Node, steps: Mapping[str, Step]) -> bool:
    """first(zero.error), of a step that has one point but may be done twice."""
    if node.op != "summary" or node.text not in ("first", "last"):
        return False
    series = node.parts[0].parts[0] if node.parts[0].op == "other" else node.parts[0]
    return (series.op, series.type.kind) == ("value", "series") and not steps[series.type.of].each
