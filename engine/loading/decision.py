"""A figure's `decision`: the rule by which its uncertainty counts against its limit."""

from collections.abc import Collection

from ...model.decision import RULES
from ...sessions.checker import Checker
from ..formula.book import Context
from ..formula.compiler import Generated
from ..formula.nodes import NUMBER, Type
from ..rules import DecisionRule
from .formulas import optional, quantity


def read_decision(
    context: Context, figure: Checker, type: Type, figures: Collection[str]
) -> DecisionRule | None:
    """Read a rule's name alone, or a table. `figures` are the names of the figure's neighbours."""
    if "decision" not in figure.raw:
        return None
    context.book.count_node()  # even in the short form, since release 1.0 had no such key
    if "limit" not in figure.raw:
        figure.report("decision", "profile.only-with", needs="limit")
    table = figure.table("decision") if not isinstance(figure.raw["decision"], str) else None
    name = table.choice("rule", RULES) if table else figure.choice("decision", RULES)
    table = table or Checker({}, figure.at("decision"), figure.faults)
    table.passed("expanded", "k", "r")
    table.done()
    if name == "simple" and "r" in table.raw:
        table.report("r", "profile.only-with", needs='rule = "guard-band"')
    if "expanded" not in table.raw and "expanded" not in figures:
        figure.report("decision", "decision.no-uncertainty")
        return None
    usual = {"expanded": Generated("expanded"), "k": Generated("k") if "k" in figures else 2}
    table.raw = {**usual, "r": 0 if name == "simple" else 1, **table.raw}
    expanded = optional(context, table, "expanded", quantity(type))
    k, r = (optional(context, table, key, quantity(NUMBER)) for key in ("k", "r"))
    if expanded is None or k is None or r is None:
        return None
    for key, node in (("k", k), ("r", r), ("expanded", expanded)):
        if node.constant is not None and (node.constant < 0 or (key == "k" and not node.constant)):
            table.report(key, "profile.must-be-positive", value=node.constant)
    return DecisionRule(name=name, expanded=expanded, k=k, r=r)
