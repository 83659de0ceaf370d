"""An uncertainty budget, be it a step's or a model file's: its terms, and what they combine to."""

from collections.abc import Callable, Sequence
from dataclasses import field
from decimal import Decimal

from ...calc import gum
from ...calc.exact import INFINITY
from ...calc.immutable import immutable
from ...model.message import Message, msg
from .lists import statistic, written_list
from .nodes import NUMBER, Node, Type, fixed, joining, remembered
from .scope import Scope, Undefined

MEMBERS = ("u", "dof", "k", "expanded")  # formulas name them as budget.u and so on


@immutable(kw_only=True)
class Spread:
    """What is known of one quantity's uncertainty."""

    u: Node
    distribution: str = "normal"
    dof: Node | None = None


@immutable(kw_only=True)
class TermRule:
    name: str  # as correlations know it
    label: Message
    symbol: str
    spread: Spread
    formula: Node  # of its contribution: the standard uncertainty times the sensitivity
    value: Node  # the same as a symbol, in the budget's unit
    of: Node | None = None  # the input of the model; with none, the term adds to the result
    slope: Node | None = None
    when: Node | None = None

    def applies(self, scope: Scope) -> bool:
        return self.when is None or self.when.compute(scope.steady)

    def component(self, scope: Scope) -> gum.Component:
        u = self.value.compute(scope)
        dof = self.spread.dof.compute(scope) if self.spread.dof and self.applies(scope) else INFINITY
        if dof < 1:
            raise Undefined(msg("budget.few-dof", name=self.name))
        return gum.Component(u, dof, self.spread.distribution)


@immutable(kw_only=True)
class Coverage:
    k: Node | None = None  # if it is fixed
    probability: Decimal = gum.COVERAGE
    rectangles: gum.Rectangles = "none"


@immutable(kw_only=True)
class Combined:
    components: tuple[gum.Component, ...]
    u: Decimal
    dof: Decimal
    k: Decimal
    rectangles: tuple[int, ...]  # the places of the terms that k comes from

    @property
    def expanded(self) -> Decimal:
        return self.k * self.u


@immutable(kw_only=True)
class Budget:
    terms: tuple[TermRule, ...] = ()
    measurand: Node | None = None
    correlations: gum.Correlations = field(default_factory=dict)
    coverage: Coverage = Coverage()

    def combined(self, scope: Scope) -> Combined:
        components = tuple(term.component(scope) for term in self.terms)
        coverage = self.coverage
        try:
            u = gum.combined(components, self.correlations)
            dof = gum.effective_dof(components, self.correlations)
            places = gum.dominant_rectangles(components, self.correlations, coverage.rectangles)
            if coverage.k:
                k = coverage.k.compute(scope)
            elif places:
                k = gum.trapezoid_factor([components[place].u for place in places], coverage.probability)
            else:
                k = gum.student_factor(dof, coverage.probability)
        except ArithmeticError as error:
            raise Undefined(msg("formula.no-result", name="budget")) from error
        if not (u.is_finite() and k.is_finite() and k > 0):
            raise Undefined(msg("formula.no-result", name="budget"))
        return Combined(components=components, u=u, dof=dof, k=k, rectangles=tuple(places))


def members(budget: Budget) -> dict[str, Node]:
    """Return the nodes of MEMBERS. Each is computed by `Budget.combined`, and written as its formula."""
    terms, coverage = budget.terms, budget.coverage
    parts = [node for term in terms for node in (term.value, term.spread.dof, term.when) if node]
    whole = remembered(joining("value", NUMBER, budget.combined, [*parts, *filter(None, [coverage.k])]))

    def member(type: Type, read: Callable[[Combined], Decimal], written: Node) -> Node:
        shown = {"op": written.op, "parts": written.parts, "text": written.text, "size": written.size}
        return whole.but(type=type, compute=lambda scope: read(whole.compute(scope)), **shown)

    type = terms[0].value.type
    u = member(type, lambda found: found.u, _written_u(budget))
    dof = member(NUMBER, lambda found: found.dof, _written_dof(budget, u.as_symbol("u_c")))
    k = member(NUMBER, lambda found: found.k, _written_k(coverage, dof.as_symbol("ν_eff")))
    product = _written("*", k.as_symbol("k"), u.as_symbol("u_c"))
    return {"u": u, "dof": dof, "k": k, "expanded": member(type, lambda found: found.expanded, product)}


def _written(op: str, *parts: Node, text: str = "") -> Node:
    """Return a node that is only ever written out, and so needs no unit and no value."""
    return joining(op, NUMBER, parts[0].compute, parts, text)


def _number(value: int | Decimal) -> Node:
    return fixed(Decimal(value), NUMBER)


def _sum(parts: Sequence[Node]) -> Node:
    return _written("summary", _written("list", *parts), text="sum")


def _written_u(budget: Budget) -> Node:
    values = [term.value for term in budget.terms]
    if not budget.correlations:
        return statistic("rss", [written_list(values)])
    squares = [_written("^", value, _number(2)) for value in values]
    products = [
        _written("*", _number(2), _number(r), values[i], values[j])
        for (i, j), r in budget.correlations.items()
    ]
    return _written("call", _sum([*squares, *products]), text="sqrt")


def _written_dof(budget: Budget, u: Node) -> Node:
    fourth = _number(4)
    weights = [
        _written("/", _written("^", term.value, fourth), term.spread.dof)
        for term in budget.terms
        if term.spread.dof
    ]
    if not weights:
        return u.as_symbol("∞")
    if any(budget.terms[place].spread.dof for pair in budget.correlations for place in pair):
        return u.as_symbol("u_c⁴/Σ(u_g⁴/ν_g)")  # over groups of correlated terms
    return _written("/", _written("^", u, fourth), _sum(weights))


def _written_k(coverage: Coverage, dof: Node) -> Node:
    if coverage.k:
        return _written("same", coverage.k)
    if coverage.rectangles != "none":
        return dof.as_symbol("k_p")
    return _written("call", dof, _number(coverage.probability), text="coverage")
