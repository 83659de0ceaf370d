"""What a profile defines for its own formulas: `let`, functions and tables."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from itertools import pairwise

from ...calc.immutable import replace
from ...calc.interpolation import interpolated
from ...calc.units import ONE, unit_of
from ...model.message import Message, Quantity, UserError, msg
from ...sessions.checker import Checker
from ..formula.book import Book, Context, Key, Unusable
from ..formula.compiler import Generated, check_arguments, checked_length, compile_formula, parsed
from ..formula.inputs import shiftable
from ..formula.lists import WHOLE_LISTS
from ..formula.names import RESERVED
from ..formula.nodes import (
    DEEPEST,
    LABEL,
    NUMBER,
    READINGS,
    Node,
    Type,
    fixed,
    joining,
    of_kind,
    remembered,
    single,
)
from ..formula.operators import ALWAYS, check_choices, compared, first_case, logical
from ..formula.quantities import converted, in_unit
from ..formula.scope import Scope, Undefined
from ..formula.writing import whole_formula
from ..rules import TableNote
from .fields import is_formula
from .formulas import condition, faults_at, formula
from .names import Units, check_name, named

MOST_DEFINITIONS = 200
_NODES_OF_CELL = 4  # with its comparison
_INLINE = 60  # a longer `let` is shown by its name
_SIGNATURE = re.compile(r"(\w+)\(((?: *\w+ *,)* *\w+ *)\)")
_EDGES = {"from": ">=", "above": ">", "to": "<=", "below": "<"}


def declare_lets(book: Book, owner: Checker, step: str) -> list[Key]:
    table, keys = owner.table("let"), []
    if len(table.raw) > MOST_DEFINITIONS:
        owner.report("let", "profile.too-many", limit=MOST_DEFINITIONS)
        return []
    for written, text in table.raw.items():
        with table.catching(written):
            signature = _SIGNATURE.fullmatch(written)
            name = signature[1] if signature else written
            if not isinstance(text, Generated):
                check_name(name, RESERVED)
            if signature:
                arguments = [argument.strip() for argument in signature[2].split(",")]
                if (step, name) in book.functions or len(set(arguments)) < len(arguments):
                    raise UserError("profile.name-taken", name=name)
                book.functions[step, name] = partial(_called, table, written, name, arguments)
                if is_formula(text):  # the rest is checked where it is called
                    parsed(checked_length(text))
            else:
                claim(book, step, name, generated=isinstance(text, Generated))
                book.definitions[step, name] = partial(_let, Context(book, step), table, name)
                keys.append((step, name))
    return keys


def claim(book: Book, step: str, name: str, *, generated: bool) -> None:
    """In the short form, a lab's field may be called `error` or `mean`, since no formula names it."""
    fields = [field.key for field in book.steps[step].fields] if step and not generated else []
    if (step, name) in book.definitions or name in fields:
        raise UserError("profile.name-taken", name=name)


def _let(context: Context, table: Checker, name: str) -> Node:
    node = formula(context, table, name, shared=True)
    if node.lists and not (node.op == "call" and node.text in WHOLE_LISTS):
        node = node.but(work=min(node.work, node.size))  # its items are found once
    else:
        node = node.but(work=1, depth=node.depth + 1)  # it is computed once
        if node.depth > DEEPEST:
            with faults_at(table, name):
                raise UserError("formula.too-deep")
        if node.size > _INLINE and not name.startswith("_"):
            context.book.long_lets[context.step, name] = node
            node = node.as_symbol(name)
    if name in context.book.uncertain and not node.lists:  # an input of a model, even if its estimate is 0
        node = node.as_symbol(name, constant=None, name="")
    return node if node.name or node.constant is not None else shiftable(node, f"let:{context.step}.{name}")


def _called(
    table: Checker, key: str, name: str, arguments: list[str], context: Context, parts: Sequence[Node]
) -> Node:
    """A function is compiled where it is called, so its arguments bring their units with them."""
    check_arguments(name, parts, len(arguments), len(arguments))
    context = replace(context, variables=dict(zip(arguments, parts, strict=True)))
    if not any(part.lists for part in parts) or not is_formula(table.raw[key]):
        return formula(context, table, key, shared=True)
    with faults_at(table, key):
        try:
            return remembered(compile_formula(context, table.raw[key]))
        except UserError as error:
            if error.message.source not in ("formula.is-a-list", "formula.unpaired"):
                raise
        return _item_by_item(context, table.raw[key], key, name)


def _item_by_item(context: Context, text: str, signature: str, name: str) -> Node:
    """Apply a function that needs single values, such as one with a loop, to each item of a list."""
    key, parts = object(), list(context.variables.values())
    variables = {
        argument: Node(
            "value", part.type, lambda s, n=n: s.bound[key][n], text=argument, free=frozenset([key])
        )
        for n, (argument, part) in enumerate(context.variables.items())
    }
    body = single(compile_formula(replace(context, variables=variables), text))
    context.book.long_lets[context.step, signature] = body

    def compute(scope: Scope) -> object:
        scope.evaluation.spend(body.size)
        items = [part.compute(scope) for part in parts]
        return body.compute(Scope(scope.evaluation, scope.series, {**scope.bound, key: items}))

    node = joining("picked", body.type, compute, [*parts, body.but(free=body.free - {key})], name)
    return node.but(parts=tuple(parts))


@dataclass(slots=True)
class LookupTable:
    name: str
    table: Checker
    by: Type | None  # the unit of the plain numbers among its edges
    unit: Type | None  # and among its values
    is_faulty: bool
    points: tuple[list[Decimal], list[Decimal]] = ([], [])
    note: TableNote | None = None

    def __call__(self, context: Context, parts: Sequence[Node]) -> Node:
        check_arguments(self.name, parts, 1, 1)
        context, argument = replace(context, variables={}), parts[0]
        if self.is_faulty:
            raise Unusable
        if "points" in self.table.raw:
            return self._interpolated(argument)
        read = self._bands if "bands" in self.table.raw else self._values
        conditions, results = zip(*read(context, argument), strict=True)
        with faults_at(self.table, "bands" if "bands" in self.table.raw else "values"):
            rows = first_case(conditions, results, partial(self._no_row, argument))
        self._noted(
            (msg("profile.otherwise") if c is ALWAYS else whole_formula(c), whole_formula(r))
            for c, r in zip(conditions, results, strict=True)
        )
        return joining("table", rows.type, rows.compute, [argument, rows], self.name)

    def _noted(self, rows: Iterable[tuple[object, object]]) -> None:
        clause = self.table.string("clause", "")
        self.note = self.note or TableNote(name=self.name, clause=clause, rows=tuple(rows))

    def _no_row(self, argument: Node, scope: Scope) -> Message:
        value = argument.compute(scope)
        return msg("formula.no-row", table=self.name, value=Quantity(value, argument.unit.symbol))

    def _cell(self, context: Context, row: Checker, key: str, type: Type | None) -> Node:
        with faults_at(self.table, ""):
            context.book.count_node(_NODES_OF_CELL)
        return formula(context, row, key, lambda node: in_unit(node, type) if type and node.bare else node)

    def _bands(self, context: Context, argument: Node) -> list[tuple[Node, Node]]:
        rows, faulty = [], False
        for band in self.table.listed("bands"):
            band.passed(*_EDGES, "when", "value")
            band.done()
            for first, second in (("from", "above"), ("to", "below")):
                if first in band.raw and second in band.raw:
                    band.report(second, "profile.one-of", first=first, second=second)
            try:
                tests = list(filter(None, [condition(context, band)]))
                for key in (key for key in _EDGES if key in band.raw):
                    edge = self._cell(context, band, key, self.by)
                    with faults_at(band, key):
                        tests.append(compared(_EDGES[key], argument, edge))
                test = logical("and", tests) if len(tests) > 1 else tests[0] if tests else ALWAYS
                rows.append((test, self._cell(context, band, "value", self.unit)))
            except Unusable:
                faulty = True
        if faulty or not rows:
            raise Unusable
        return rows

    def _values(self, context: Context, argument: Node) -> list[tuple[Node, Node]]:
        table, rows = self.table.table("values"), []
        if not 0 < len(table.raw) <= 100:
            self.table.report("values", "profile.list-length", limit=100)
            raise Unusable
        for key, raw in table.raw.items():
            with faults_at(table, key):
                if argument.type.kind == "number" and not is_formula(key):
                    wanted = in_unit(fixed(Checker({"": key}).number(""), NUMBER), self.by or argument.type)
                else:
                    wanted = fixed(key, Type("text", choices=(key,)), f"'{key}'")
                check_choices(argument, wanted)
                test = compared("==", argument, wanted)
            if isinstance(raw, Mapping):
                rows.append((test, fixed(table.text(key), LABEL, "“…”")))
            else:
                rows.append((test, self._cell(context, table, key, self.unit)))
        return rows

    def _interpolated(self, argument: Node) -> Node:
        """Straight lines between the points, and nothing beyond the ends."""
        (xs, ys), by, type = self.points, self.by or NUMBER, self.unit or NUMBER
        if self.by is None and of_kind(argument, "number").unit != ONE:  # or 50 % would be looked up as 0.5
            with faults_at(self.table, "points"):
                raise UserError("profile.only-with", needs=f'by = "{argument.unit.symbol}"')
        x = converted(argument, by.unit)

        def compute(scope: Scope) -> Decimal:
            try:
                return interpolated(xs, ys, x.compute(scope))
            except ValueError as error:
                raise Undefined(self._no_row(x, scope), early=READINGS not in x.reads) from error

        units = by.unit.symbol, type.unit.symbol
        self._noted((Quantity(a, units[0]), Quantity(b, units[1])) for a, b in zip(xs, ys, strict=True))
        return remembered(joining("call", type, compute, [x], self.name))


def _points(raw: object) -> tuple[list[Decimal], list[Decimal]]:
    pairs = raw if isinstance(raw, list) and 2 <= len(raw) <= 1000 else []
    if not pairs or not all(isinstance(pair, list) and len(pair) == 2 for pair in pairs):
        raise UserError("profile.table-points")
    xs, ys = ([Checker({"": pair[side]}).number("") for pair in pairs] for side in (0, 1))
    if any(first >= second for first, second in pairwise(xs)):
        raise UserError("profile.table-points")
    return xs, ys


def declare_tables(book: Book, owner: Checker, units: Units) -> list[LookupTable]:
    tables = []
    for name, table in named(owner, "tables"):
        faults_before = len(table.faults or ())
        by, unit = (_type(table, key, units) for key in ("by", "unit"))
        table.string("clause", "")
        kinds = table.passed("bands", "values", "points")
        table.done()
        if len(kinds) != 1:
            table.report("", "profile.table-kind")
        points: tuple[list[Decimal], list[Decimal]] = ([], [])
        if "points" in kinds:
            with table.catching("points"):
                points = _points(kinds["points"])
                for type, numbers in zip((by, unit), points, strict=True):
                    if type and type.chosen:
                        raise UserError("formula.chosen-unit", number=numbers[-1])
        tables.append(LookupTable(name, table, by, unit, len(table.faults or ()) > faults_before, points))
        book.functions["", name] = tables[-1]
    return tables


def _type(table: Checker, key: str, units: Units) -> Type | None:
    unit, chosen = units.read(table, key)
    return Type("number", unit_of(unit), chosen) if key in table.raw else None
