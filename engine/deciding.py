"""Holds a figure to its limit under its decision rule."""

from decimal import Decimal

from ..calc.conformity import probability_of_conformity
from ..calc.exact import settle
from ..calc.immutable import replace
from ..model.decision import Decision, Outcome, narrowed
from ..model.field import Bounds
from ..model.message import msg
from .formula.scope import Scope, Undefined
from .rules import DecisionRule


def decide(rule: DecisionRule | None, value: Decimal, limit: Bounds, scope: Scope) -> Decision | None:
    """Raises Gap if the uncertainty cannot be had."""
    if rule is None:
        return None
    expanded, k, r = (settle(node.compute(scope)) for node in (rule.expanded, rule.k, rule.r))
    if not all(n.is_finite() for n in (expanded, k, r)) or expanded < 0 or r < 0 or k <= 0:
        raise Undefined(msg("decision.unusable"))
    acceptance = _settled(narrowed(limit, r * expanded))
    outcome: Outcome = "fail"
    if value in acceptance:
        outcome = "pass"
    elif value in limit:
        outcome = "conditional-pass" if rule.name == "four-way" else "not-shown"
    elif rule.name == "four-way" and value in _settled(narrowed(limit, -r * expanded)):
        outcome = "conditional-fail"
    probability = Decimal(value in limit)
    if expanded and value.is_finite():
        probability = probability_of_conformity(value=value, u=expanded / k, low=limit.low, high=limit.high)
    return Decision(
        rule=rule.name,
        expanded=expanded,
        k=k,
        r=r,
        acceptance=acceptance,
        outcome=outcome,
        probability=probability,
    )


def _settled(bounds: Bounds) -> Bounds:
    return replace(bounds, low=bounds.low and settle(bounds.low), high=bounds.high and settle(bounds.high))
