"""What a formula may say, but seldom means: a factor that was meant to convert a unit."""

from collections.abc import Iterator

from ...calc.units import names_in
from ...model.message import Message, msg
from .nodes import Node


def stray_factors(node: Node, text: str) -> Iterator[Message]:
    """1000 * e is a thousand intervals, but x * 1000 and x / 1000 are how people convert."""
    seen: set[int] = set()
    waiting = [node]
    while waiting:
        node = waiting.pop()
        if id(node) in seen or node.name:  # a named one is looked at where it is defined
            continue
        seen.add(id(node))
        waiting += node.parts
        if node.op in ("*", "/") and node.parts[1].bare and _converts(node.op, *node.parts):
            yield msg(
                "formula.stray-factor", number=node.parts[1].constant, formula=" ".join(text.split())[:80]
            )
            return


def _converts(op: str, quantity: Node, number: Node) -> bool:
    if "%" in names_in(quantity.unit.symbol) and str(number.constant) == ("100" if op == "/" else "0.01"):
        return True
    return bool(quantity.unit.dimension) and number.constant in (1000, 1_000_000)
