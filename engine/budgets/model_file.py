"""A file for `poverka budget`. Its equations are formulas, and its budget is the one that a step has."""

import re
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal, localcontext
from functools import partial
from typing import cast

from ...calc.exact import WORKING
from ...calc.expression import Syntax
from ...calc.immutable import replace
from ...calc.units import ONE
from ...model.field import Table
from ...model.message import UserError, joined, msg
from ...model.session import Session
from ...sessions.checker import Checker, unknown, wrong_type
from ..formula.book import Book, Context, Unusable
from ..formula.budget import Budget, TermRule
from ..formula.compiler import checked_length, compile_formula, parsed
from ..formula.nodes import Node, Type, fixed, of_kind, remembered, single
from ..formula.quantities import in_unit
from ..formula.scope import Evaluation, Gap, Scope, Undefined
from ..formula.slopes import rests_on
from ..formula.writing import whole_formula
from ..loading.budget import read_correlations, read_coverage, through_model
from ..loading.definitions import declare_tables
from ..loading.faults import Enough, Faults, in_order_of_lines
from ..loading.formulas import faults_at
from ..loading.names import Units
from .model_inputs import Inputs, read_number
from .radians import allow_plain_radians, unit_in_file
from .result import Evaluated, Subject, evaluate

MOST_EQUATIONS = 100
_EQUATION = re.compile(r"\s*(?:([^\W\d]\w*)|`([^`]+)`)\s*=(?!=)(.*)", re.DOTALL)
_CONSTANTS = ("pi", "true", "false")


def checked_model(raw: Table, text: str) -> tuple[Evaluated | None, tuple[UserError, ...]]:
    """Return the file's budget, or else all its faults in the order of their lines."""
    faults = Faults()
    with localcontext(WORKING), suppress(Enough, Unusable):
        file = Checker(raw, "", faults)
        subject = _ModelReader(file).subject()
        if not faults:
            with faults_at(file, "model"):
                try:
                    return evaluate(subject), ()
                except Undefined as gap:
                    raise UserError("budget.no-value", cause=gap.cause) from gap
    return None, in_order_of_lines(faults, raw, text)


class _ModelReader:
    def __init__(self, file: Checker) -> None:
        self.file = file
        self.book = Book(kinds=(), setup={}, checks={}, room={}, roles={}, collections={}, steps={})
        self.inputs = Inputs(self.book)
        self.results: dict[str, Node] = {}
        self.written: list[object] = []
        # Its formulas can name nothing of a session.
        self.scope = Scope(Evaluation(cast(Session, None), lambda step: ()))

    def subject(self) -> Subject:
        file, inputs = self.file, self.inputs
        title, unit = file.text("title", None), file.string("unit", "")
        declare_tables(self.book, file, Units({}, self.book.units))
        allow_plain_radians(self.book, file.raw)
        inputs.read(file)
        coverage = read_coverage(file, partial(read_number, file, ONE))
        names = [term.name for term in inputs.terms]
        correlations = read_correlations(file, [*names, *sorted(inputs.faulty)], inputs.correlations)
        file.passed("model")
        file.done()
        symbol, measurand = self._model()
        if unit:
            with faults_at(file, "unit"):
                measurand = self._in_unit(measurand, unit)
        if not inputs.terms and not file.faults:
            file.report("inputs", "budget.all-exact")
        terms = []
        for term in inputs.terms:
            with suppress(Unusable), faults_at(file, inputs.places[term.name]):
                terms.append(self._term(term, measurand))
        unused = tuple(term.name for term in terms if term.of and not rests_on(measurand, term.of))
        return Subject(
            budget=Budget(
                terms=tuple(terms), measurand=measurand, correlations=correlations, coverage=coverage
            ),
            scope=self.scope,
            title=title,
            symbol=symbol,
            equations=tuple(self.written),
            notes=(*inputs.notes, *([msg("budget.unused", names=unused)] if unused else [])),
        )

    def _model(self) -> tuple[str, Node]:
        """Return the last equation's name and node."""
        raw = self.file.take("model", list | str, "budget.type-model")
        equations = [raw] if isinstance(raw, str) else raw
        if self.file.raw.get("model") is not raw:
            raise Unusable
        with faults_at(self.file, "model"):
            if not 0 < len(equations) <= MOST_EQUATIONS:
                raise UserError("profile.list-length", limit=MOST_EQUATIONS)
        matches = [_EQUATION.fullmatch(text) if isinstance(text, str) else None for text in equations]
        names = [match[1] or match[2] if match else "" for match in matches]
        for index, match in enumerate(matches):
            name = names[index]
            try:
                with faults_at(self.file, f"model[{index + 1}]"):
                    if match is None and isinstance(equations[index], str):
                        raise UserError("budget.no-result-name", text=equations[index][:80])
                    if match is None:
                        raise wrong_type("budget.type-model")
                    if name in self.results or name in self.inputs.nodes:
                        raise UserError("budget.name-taken", name=name)
                    self.results[name] = self._equation(name, match[3], names[index:], index)
            except Unusable:
                self.inputs.faulty.add(name)
        if names[-1] not in self.results:
            raise Unusable
        return names[-1], self.results[names[-1]]

    def _equation(self, name: str, text: str, later: list[str], index: int) -> Node:
        variables, faulty = self.inputs.nodes | self.results, self.inputs.faulty
        syntax = list(_within(parsed(checked_length(text))))
        known = {*variables, *faulty, *_CONSTANTS, *(part.text for part in syntax if part.op == "for")}
        strangers = dict.fromkeys(p.text for p in syntax if p.op == "name" and p.text not in known)
        for stranger in strangers:
            with self.file.catching(f"model[{index + 1}]"):
                if stranger in later:
                    raise UserError("budget.not-yet", name=stranger)
                raise unknown(stranger, [*variables, *faulty], "formula.unknown-name")
        if strangers or any(part.op in ("name", "call") and part.text in faulty for part in syntax):
            raise Unusable
        node = remembered(single(of_kind(compile_formula(Context(self.book, "", variables), text), "number")))
        self._try(node, "budget.no-value")
        self.written.append(joined(name, "=", whole_formula(node)))
        return node.as_symbol(name, work=1, constant=None)

    def _try(self, node: Node, fault: str) -> None:
        try:
            node.compute(self.scope)
        except Gap as gap:
            cause = gap.cause if isinstance(gap, Undefined) else msg("budget.short-list")
            raise UserError(fault, cause=cause) from gap

    def _in_unit(self, measurand: Node, written: str) -> Node:
        """If no input has a unit, that of the result is only a label."""
        wanted = Type("number", unit_in_file(written, self.book))
        if measurand.unit == ONE and all(not node.unit.symbol for node in self.inputs.nodes.values()):
            return measurand.but(type=wanted)
        return in_unit(measurand, wanted)

    def _term(self, term: TermRule, measurand: Node) -> TermRule:
        nothing = fixed(Decimal(0), measurand.type)
        if term.of is None or not rests_on(measurand, term.of):
            return replace(term, value=nothing, slope=nothing)
        term = through_model(term, measurand, term.of)
        if not term.spread.u.compute(self.scope):  # so it does no harm if it has no sensitivity
            return replace(term, value=nothing)
        self._try(term.value, "budget.no-slope")
        return term


def _within(syntax: Syntax) -> Iterator[Syntax]:
    yield syntax
    for part in syntax.parts:
        yield from _within(part)
