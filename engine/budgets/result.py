"""An evaluated budget, as the command prints it and the app shows it."""

import math
from collections.abc import Callable
from decimal import Decimal, localcontext
from typing import Any, Literal

from ...calc import gum
from ...calc.exact import WORKING, settle
from ...calc.immutable import immutable
from ...model.message import Message, UserError, msg
from ..formula.budget import Budget, Combined, TermRule
from ..formula.nodes import Node
from ..formula.scope import Scope
from ..plan import value_or_none

_LARGEST = Decimal("1e300")  # JSON's numbers, and the trials, are floats
_SUREST = Decimal("0.999999")


@immutable(kw_only=True)
class Subject:
    """A budget with the values that it is about."""

    budget: Budget
    scope: Scope
    title: object = None
    symbol: str
    equations: tuple[object, ...] = ()
    notes: tuple[Message, ...] = ()
    id: str = ""  # of a session's series


@immutable(kw_only=True)
class BudgetLine:
    rule: TermRule
    value: Decimal | None  # the input's estimate
    u: Decimal
    unit: str
    sensitivity: Decimal | None
    component: gum.Component
    share: Decimal  # % of the variance, with half of each of its covariances

    @property
    def is_blind(self) -> bool:
        """Whether it is in the model, and yet the first order sees nothing of it."""
        in_model = self.rule.slope is not None and self.rule.slope.constant is None
        return in_model and bool(self.u) and not self.sensitivity


@immutable(kw_only=True)
class Simulation:
    """What Monte Carlo gave, and how the linear result compares (JCGM 101:2008, 7.6, 7.7 and 8)."""

    trials: int
    undefined: int  # those in which the model had no value
    value: Decimal
    u: Decimal
    low: Decimal
    high: Decimal
    shortest: tuple[Decimal, Decimal]
    edges: tuple[Decimal, ...]  # of the histogram's bins
    counts: tuple[int, ...]
    gaps: tuple[Decimal, Decimal]  # between the ends of the two intervals
    tolerance: Decimal
    linear: Literal["holds", "fails", "undecided"]
    heavy_tails: tuple[str, ...]  # the terms whose t has no variance


@immutable(kw_only=True)
class Evaluated:
    subject: Subject
    value: Decimal
    unit: str
    combined: Combined
    probability: Decimal
    lines: tuple[BudgetLine, ...]
    simulation: Simulation | None = None

    @property
    def notes(self) -> tuple[Message, ...]:
        blind = tuple(line.rule.symbol for line in self.lines if line.is_blind)
        if blind and not self.simulation:
            return (msg("budget.zero-slope", names=blind), *self.subject.notes)
        return self.subject.notes

    def to_json(self, words: Callable[[object], str]) -> dict[str, Any]:
        budget, combined = self.subject.budget, self.combined
        record = {
            **({"series": self.subject.id} if self.subject.id else {}),
            "name": self.subject.symbol,
            "unit": self.unit,
            "value": _float(self.value),
            "u": _float(combined.u),
            "dof": _float(combined.dof),
            "k": _float(combined.k),
            "expanded": _float(combined.expanded),
            "probability": _float(self.probability),
            "terms": [_term_json(line, words) for line in self.lines],
            "correlations": [
                [budget.terms[i].name, budget.terms[j].name, float(r)]
                for (i, j), r in budget.correlations.items()
            ],
            "notes": [words(note) for note in self.notes],
        }
        return record | ({"monte_carlo": _simulation_json(self.simulation)} if self.simulation else {})


def _float(value: Decimal | None) -> float | None:
    return float(value) + 0.0 if value is not None and math.isfinite(value) else None


def _term_json(line: BudgetLine, words: Callable[[object], str]) -> dict[str, Any]:
    return {
        "name": line.rule.name,
        "label": words(line.rule.label),
        "unit": line.unit,
        "value": _float(line.value),
        "u": _float(line.u),
        "distribution": line.component.distribution,
        "dof": _float(line.component.dof),
        "sensitivity": _float(line.sensitivity),
        "contribution": _float(abs(line.component.u)),
        "share": _float(line.share),
    }


def _simulation_json(found: Simulation) -> dict[str, Any]:
    return {
        "trials": found.trials,
        "undefined": found.undefined,
        **{key: _float(getattr(found, key)) for key in ("value", "u", "low", "high", "tolerance")},
        "shortest": [_float(end) for end in found.shortest],
        "linear_holds": {"holds": True, "fails": False}.get(found.linear),
        "histogram": {"edges": [_float(edge) for edge in found.edges], "counts": found.counts},
    }


def evaluate(subject: Subject) -> Evaluated:
    """Raises a Gap if the budget has no value. One with no measurand is of an error whose estimate is 0."""
    budget, scope = subject.budget, subject.scope
    with localcontext(WORKING):
        combined = budget.combined(scope)
        value = settle(budget.measurand.compute(scope)) if budget.measurand else Decimal(0)
        if max(abs(value), combined.expanded) > _LARGEST:
            raise UserError(msg("formula.no-result", name=subject.symbol))
        shares = gum.shares(combined.components, budget.correlations)
        lines = [
            _line(term, component, share, scope)
            for term, component, share in zip(budget.terms, combined.components, shares, strict=True)
            if term.applies(scope)
        ]
    return Evaluated(
        subject=subject,
        value=value,
        unit=(budget.measurand or budget.terms[0].value).unit.symbol,
        combined=combined,
        probability=_of_normal(combined.k) if budget.coverage.k else budget.coverage.probability,
        lines=tuple(lines),
    )


def _of_normal(k: Decimal) -> Decimal:
    """A fixed k claims the probability that it has for a normal distribution."""
    probability = Decimal(f"{math.erf(float(k) / math.sqrt(2)):.{4 if k < 3.5 else 6}f}")
    return min(probability.normalize(), _SUREST)


def _line(term: TermRule, component: gum.Component, share: Decimal, scope: Scope) -> BudgetLine:
    def of(node: Node | None) -> Decimal | None:
        return None if node is None or node.lists else value_or_none(node, scope)

    own = term.spread.u if term.of else term.value
    return BudgetLine(
        rule=term,
        value=of(term.of),
        u=abs(own.compute(scope)),
        unit=own.unit.symbol,
        sensitivity=of(term.slope) if term.of else Decimal(1).copy_sign(component.u),
        component=component,
        share=share,
    )
