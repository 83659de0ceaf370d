"""Figures: each one's formula, unit, clause and limit."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ...calc.immutable import replace
from ...calc.units import unit_of
from ...model.message import UserError, msg
from ...model.profile import FigureSpec
from ...sessions.checker import Checker, unknown
from ..formula.book import Context, Unusable
from ..formula.budget import MEMBERS, Budget, members
from ..formula.compiler import Generated
from ..formula.inputs import shiftable
from ..formula.lists import written_list
from ..formula.names import RESERVED
from ..formula.nodes import (
    OWN,
    READINGS,
    Node,
    Source,
    Type,
    at_hand,
    element_of,
    joining,
    of_kind,
    remembered,
    single,
    values,
)
from ..formula.quantities import in_unit
from ..formula.scope import Scope, TooFew, remembering
from ..rules import FigureRule, WorstOf
from .budget import read_budget
from .decision import read_decision
from .definitions import claim
from .demands import read_limits
from .faults import touches
from .formulas import condition, faults_at, formula
from .names import Units, named

MOST_FIGURES = 200
_STYLES = ("error", "value", "coefficient", "count", "exact")
_GUARD = "figures when"  # not a name that a formula can have


@dataclass(slots=True)
class Figures:
    """Those of one step, or those of the summary."""

    context: Context
    owner: Checker
    units: Units
    clause: str
    tables: dict[str, Checker] = field(default_factory=dict)
    budget: Budget = field(default_factory=Budget)
    _members: dict[str, Node] = field(default_factory=dict)
    _rules: dict[str, FigureRule] = field(default_factory=dict)
    _declared: dict[str, Type | None] = field(default_factory=dict)

    def declare(self, key: str) -> None:
        book, step = self.context.book, self.context.step
        for name, table in named(self.owner, key, RESERVED, MOST_FIGURES, dotted=not step):
            self.tables[name] = table
            if "worst_of" in table.raw and not step:
                continue
            with table.catching():
                claim(book, step, name, generated=isinstance(table.raw.get("formula"), Generated))
                book.definitions[step, name] = partial(self._value, name, table)
        if step and self.owner.passed("figures_when"):
            book.definitions[step, _GUARD] = self._guard
        if step and self.owner.passed("budget"):
            with self.owner.catching("budget"):
                claim(book, step, "budget", generated=True)
                book.definitions[step, "budget"] = self._budget
                for name in MEMBERS:
                    book.definitions[step, f"budget.{name}"] = partial(self._member, name)
            terms = self.owner.raw["budget"]
            for term in terms if isinstance(terms, list) else ():
                if isinstance(term, Mapping) and isinstance(term.get("of"), str):
                    book.uncertain.add(term["of"].strip())

    def _guard(self) -> Node:
        guard = condition(self.context, self.owner, "figures_when")
        if guard is None:
            raise Unusable
        return remembered(guard)

    def _value(self, name: str, table: Checker) -> Node:
        """Compile the figure but for its limit, which may well name the figure itself."""
        book, step = self.context.book, self.context.step
        faults_before = len(table.faults or ())
        unit, chosen = self.units.read(table)
        declared = Type("number", unit_of(unit), chosen) if "unit" in table.raw else None
        spec = _spec(name, table)
        when, for_limit = condition(self.context, table), table.flag("for_limit")
        table.passed("formula", "limit", "decision")
        table.done()
        if touches(table, faults_before, ("unit",)):
            formula(self.context, table, "formula")
            raise Unusable
        self._declared[name] = declared
        node = formula(self.context, table, "formula", partial(_figure_shape, declared, bool(step)))
        guards = [when] if when else []
        if (step, _GUARD) in book.definitions and not node.lists:
            guards.append(book.defined((step, _GUARD)))
        with faults_at(table, "formula"):
            value = _reference(f"figure:{step}.{name}", spec.symbol, node, guards)
        book.labels[value.name] = spec.label
        spec = replace(spec, unit=unit if declared else node.unit.symbol)
        self._rules[name] = FigureRule(spec=spec, formula=node, value=value, when=when, for_limit=for_limit)
        return value

    def _budget(self) -> Node:
        """Formulas name the list of its terms as `budget`."""
        self.budget = read_budget(self.context, self.owner, self._figure)
        with faults_at(self.owner, "budget"):
            self._members = members(self.budget)
            return written_list([term.value for term in self.budget.terms])

    def _member(self, name: str) -> Node:
        self.context.book.defined((self.context.step, "budget"))
        return self._members[name]

    def _figure(self, name: str) -> FigureRule:
        if name not in self.tables or (self.context.step, name) not in self.context.book.definitions:
            raise unknown(name, self.tables, "profile.unknown-figure")
        single(self.context.book.defined((self.context.step, name)))
        if name not in self._rules:
            raise Unusable
        return self._rules[name]

    def rules(self) -> tuple[FigureRule, ...]:
        """Return them in the order of the file, but each after those that it rests on."""
        book, step = self.context.book, self.context.step
        for name in (*self.tables, _GUARD, "budget"):
            with suppress(Unusable):
                if (step, name) in book.definitions:
                    book.defined((step, name))
        ordered: dict[str, FigureRule] = {}

        def add(name: str) -> None:
            rule = self._rules[name]
            for other in self.tables:
                if other != name and other not in ordered and f"figure:{step}.{other}" in rule.value.reads:
                    add(other)
            ordered[name] = self._limited(rule, self.tables[name])

        for name in self.tables:
            if name in self._rules and name not in ordered:
                add(name)
            elif name not in self._rules and (step, name) in book.definitions:  # for the limit's own faults
                read_limits(self.context, self.tables[name], self._declared.get(name), self.clause)
        return tuple(ordered.values())

    def _limited(self, rule: FigureRule, table: Checker) -> FigureRule:
        if rule.spec.like and rule.spec.like not in self.tables and not _is_generated(table):
            table.report(
                "like", "profile.unknown-figure", **unknown(rule.spec.like, self.tables).message.arguments
            )
        if "limit" in table.raw and rule.formula.lists:
            table.report("limit", "profile.limit-of-list", name=rule.spec.name)
            return rule
        limits = read_limits(self.context, table, rule.formula.type, rule.spec.clause or self.clause)
        decision = read_decision(self.context, table, rule.formula.type, self.tables)
        must_apply = isinstance(table.raw.get("limit"), list)
        return replace(rule, limits=limits, must_apply=must_apply, decision=decision)

    def worst_of(self, name: str, steps: Mapping[str, Sequence[FigureRule]]) -> WorstOf | None:
        table = self.tables[name]
        known = {
            f"{step}.{r.spec.name}": (step, r)
            for step, rules in steps.items()
            for r in rules
            if not r.formula.lists
        }
        wanted = table.take("worst_of", str, "files.type-text")
        if wanted not in known:
            step, _, figure = wanted.partition(".")
            book = self.context.book
            if (step, figure) not in book.unusable and not book.is_unwritten(step):
                table.report("worst_of", "profile.unknown-figure", **unknown(wanted, known).message.arguments)
            return None
        step, rule = known[wanted]
        own = rule.spec
        spec = FigureSpec(
            name=name,
            label=table.text("label", msg("short-form.worst", figure=own.label)),
            symbol=table.string("symbol", own.symbol),
            unit=own.unit,
            clause=table.string("clause", own.clause),
            signed=own.signed,
            style="exact" if own.style == "exact" else "error",
        )
        table.done()
        return WorstOf(spec=spec, step=step, figure=own.name)


def _is_generated(table: Checker) -> bool:
    return isinstance(table.raw.get("formula"), Generated)


def _spec(name: str, table: Checker) -> FigureSpec:
    limit = table.raw.get("limit")
    is_error = limit is not None and not (isinstance(limit, Mapping) and limit.keys() & {"min", "above"})
    both_sides = limit is not None and (not isinstance(limit, Mapping | list) or "within" in limit)
    return FigureSpec(
        name=name,
        label=table.text("label"),
        symbol=table.string("symbol", name),
        clause=table.string("clause", ""),
        style=table.choice("style", _STYLES, "error" if is_error else "value"),
        like=table.string("like", ""),
        decimals=table.whole("decimals", None, low=0, high=20),
        signed=table.flag("signed", both_sides),
        live=table.flag("live", limit is not None),
        note=table.text("note", None),
    )


def _figure_shape(declared: Type | None, in_step: bool, node: Node) -> Node:
    of_kind(node, "number")
    if node.lists and not (in_step and READINGS in node.reads and isinstance(node.lists[0].group, str)):
        raise UserError("formula.is-a-list", name=node.lists[0].name)
    return node if declared is None else in_unit(node, replace(declared, share=node.type.share))


def _reference(name: str, symbol: str, node: Node, guards: Sequence[Node]) -> Node:
    """Return what the figure's name stands for in other formulas: its value, computed once."""

    def compute(scope: Scope) -> Any:
        for guard in guards:
            if not guard.compute(scope.steady):
                raise TooFew
        return values(node, scope) if node.lists else node.compute(scope)

    whole = joining("value", node.type, compute, [node.but(lists=()), *guards], symbol)
    if guards or node.lists:
        recall = remembering(compute, of_series=OWN in whole.reads, reads=whole.reads)
    else:
        recall = remembered(node).compute
    value = at_hand(whole, recall).but(parts=(), size=1, work=1, reads=whole.reads | {name})
    if node.lists:
        source = Source(name, node.lists[0].group, symbol, recall, node.lists[0].length)
        element = element_of(source, node.type, symbol)
        value = value.but(compute=element.compute, lists=element.lists)
    return shiftable(value, name).but(name=name)
