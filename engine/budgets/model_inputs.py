"""The inputs of a model file: those that it lists, and the coefficients of its fits."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from itertools import combinations
from typing import Any

from ...calc import statistics
from ...calc.fit import HIGHEST_DEGREE, fitted
from ...calc.units import ONE, Unit
from ...model.entry import finite
from ...model.message import Message, Quantity, UserError, joined, msg
from ...sessions.checker import Checker, as_number, wrong_type
from ..formula.book import Book, Context, Unusable
from ..formula.budget import Spread, TermRule
from ..formula.compiler import check_arguments
from ..formula.inputs import shiftable
from ..formula.nodes import NUMBER, Node, Source, Type, element_of, fixed
from ..formula.operators import applied
from ..formula.quantities import converted, in_unit
from ..loading.budget import read_spread
from ..loading.formulas import Shape, faults_at
from .radians import unit_in_file

MOST_INPUTS = 200
_MOST_NUMBERS = 10_000


@dataclass(slots=True)
class Inputs:
    book: Book
    nodes: dict[str, Node] = field(default_factory=dict)
    faulty: set[str] = field(default_factory=set)
    terms: list[TermRule] = field(default_factory=list)  # not yet put through the model
    places: dict[str, str] = field(default_factory=dict)
    correlations: dict[tuple[int, int], Decimal] = field(default_factory=dict)
    notes: list[Message] = field(default_factory=list)

    def read(self, file: Checker) -> None:
        for key, read in (("inputs", self._input), ("fits", self._fit)):
            outer = file.table(key)
            if len(outer.raw) > MOST_INPUTS:
                file.report(key, "profile.too-many", limit=MOST_INPUTS)
            for name in outer.raw:
                with suppress(Unusable):
                    read(outer, name)

    def _unit(self, table: Checker, key: str) -> Unit:
        written = table.string(key, "")
        self.book.units.add(written)
        return unit_in_file(written, self.book)

    def _declare(self, name: str, value: Decimal, unit: Unit, place: str) -> Node:
        if name in self.nodes:
            raise UserError("profile.name-taken", name=name)
        self.nodes[name] = shiftable(Node("value", Type("number", unit), lambda _: value, text=name), name)
        self.places[name] = place
        self.faulty.discard(name)
        return self.nodes[name]

    def _add_term(self, node: Node, label: Message | None, spread: Spread) -> None:
        name, u = node.name, spread.u
        label = label or Message({"en": name})
        term = TermRule(name=name, label=label, symbol=name, spread=spread, formula=u, value=u, of=node)
        self.terms.append(term)

    def _input(self, outer: Checker, name: str) -> None:
        self.faulty.add(name)
        if not isinstance(outer.raw[name], dict):
            self._declare(name, _number(outer, name), ONE, outer.at(name))
            return
        table = outer.table(name)
        label, unit = table.text("label", None), self._unit(table, "unit")
        table.passed("value", "u", "expanded", "k", "half_width", "distribution", "readings", "dof")
        table.done()
        value = spread = None
        with suppress(Unusable):
            spread = read_spread(table, partial(read_number, table, unit), fixed(0, Type("number", unit)))
        if "readings" not in table.raw:
            value = _number(table, "value")
        elif "value" in table.raw:
            table.report("value", "profile.one-of", first="readings", second="value")
        elif spread:
            value = statistics.mean(_numbers(table, "readings"))
        if value is not None and spread:
            self._add_term(self._declare(name, value, unit, table.place), label, spread)

    def _fit(self, outer: Checker, name: str) -> None:
        """Its coefficients become correlated inputs, and its name a function."""
        table, names = outer.table(name), [f"{name}_{power}" for power in range(HIGHEST_DEGREE + 1)]
        self.faulty |= {name, *names}
        degree = table.whole("degree", 1, low=0, high=HIGHEST_DEGREE)
        label, by, unit = table.text("label", None), self._unit(table, "by"), self._unit(table, "unit")
        table.passed("x", "y", "u", "origin")
        table.done()
        columns: dict[str, list[Decimal]] = {}
        keys = ("x", "y", "u") if "u" in table.raw else ("x", "y")
        for key in keys:
            with suppress(Unusable):
                columns[key] = _numbers(table, key)
        origin = _number(table, "origin") if "origin" in table.raw else Decimal(0)
        if len(columns) < len(keys):
            raise Unusable
        xs, us = columns["x"], columns.get("u")
        with faults_at(table, ""):
            columns["x"] = [x - origin for x in xs]
            _check_points(columns, degree)
            fit = fitted(columns["x"], columns["y"], degree, us)
            weights, first = [fit.of_power(power) for power in range(degree + 1)], len(self.terms)
            coefficients = []
            for power, own in enumerate(weights):
                own_unit = unit / by**power if power else unit
                coefficients.append(self._declare(names[power], fit.value(own), own_unit, table.place))
                dof = None if us else fixed(Decimal(fit.dof), NUMBER)
                spread = Spread(u=fixed(fit.u(own), coefficients[-1].type), dof=dof)
                self._add_term(coefficients[-1], label, spread)
        for i, j in combinations(range(degree + 1), 2):
            self.correlations[first + i, first + j] = fit.correlation(weights[i], weights[j])
        self.faulty -= {name, *names}
        self.book.functions["", name] = partial(_curve, name, coefficients, origin, by)
        span = joined(min(xs), Quantity(max(xs), by.symbol), separator=" … ")
        scatter = fit.squares if us else fit.s
        shown = Quantity(Decimal(f"{scatter:.2g}") if scatter else Decimal(0), "" if us else unit.symbol)
        key = "budget.weighted-fit" if us else "budget.fit"
        self.notes.append(msg(key, name=name, count=len(xs), span=span, scatter=shown, dof=fit.dof))


def _check_points(columns: dict[str, list[Decimal]], degree: int) -> None:
    xs, us = columns["x"], columns.get("u", [])
    if len({len(column) for column in columns.values()}) > 1:
        raise UserError("budget.unequal", keys=tuple(columns), lengths=tuple(map(len, columns.values())))
    if us and min(us) <= 0:
        raise UserError("profile.must-be-positive", value=min(us))
    least = degree + (1 if us else 2)
    if len(set(xs)) <= degree or len(xs) < least:
        raise UserError("budget.few-points", degree=degree, least=least, different=degree + 1)


def _curve(
    name: str, coefficients: Sequence[Node], origin: Decimal, by: Unit, _: Context, parts: Sequence[Node]
) -> Node:
    check_arguments(name, parts, 1, 1)
    x = in_unit(parts[0], Type("number", by)) if parts[0].bare else converted(parts[0], by)

    def polynomial(at: Decimal, *numbers: Decimal) -> Decimal:
        total = Decimal(0)
        for number in reversed(numbers):
            total = total * (at - origin) + number
        return total

    return applied("call", coefficients[0].type, polynomial, [x, *coefficients], name).but(parts=(x,))


def read_number(table: Checker, unit: Unit, key: str, shape: Shape) -> Node:
    """Where a procedure has formulas, a model file has numbers."""
    if key == "readings":
        readings = _numbers(table, key)
        node = element_of(Source(key, key, key, lambda _: readings), Type("number", unit), key)
    elif key == "dof" and table.raw[key] == Decimal("inf"):
        node = fixed(Decimal("inf"), NUMBER)
    else:
        node = fixed(_number(table, key), NUMBER)
    with faults_at(table, key):
        return shape(node)


def _number(table: Checker, key: str) -> Decimal:
    """Unlike a procedure's numbers, these may be as small as Planck's constant."""
    with faults_at(table, key):
        return finite(as_number(_required(table, key, "files.type-number")))


def _numbers(table: Checker, key: str) -> list[Decimal]:
    with faults_at(table, key):
        raw = _required(table, key, "profile.type-numbers")
        if not isinstance(raw, list):
            raise wrong_type("profile.type-numbers")
        if not 2 <= len(raw) <= _MOST_NUMBERS:
            raise UserError("budget.list-length", limit=_MOST_NUMBERS)
        return [finite(as_number(item)) for item in raw]


def _required(table: Checker, key: str, wanted: str) -> Any:
    if not table.passed(key):
        raise UserError("profile.missing", wanted=msg(wanted))
    return table.raw[key]
