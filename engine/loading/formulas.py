"""One key of a profile as a compiled formula. A fault is recorded at that key, and the rest goes on."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from decimal import Decimal
from typing import Any

from ...model.message import Message, UserError
from ...sessions.checker import REQUIRED, Checker
from ...wording.words import PLACEHOLDER
from ..formula.book import Context, Unusable
from ..formula.compiler import Generated, compile_formula, compile_loop
from ..formula.nodes import NUMBER, OTHERS, OWN, READINGS, Node, Type, fixed, of_kind, remembered, single
from ..formula.quantities import in_unit
from ..rules import Statement
from .fields import is_formula

Shape = Callable[[Node], Node]


@contextmanager
def faults_at(table: Checker, key: str) -> Iterator[None]:
    """Record a fault, and then raise Unusable: whatever needed this formula is given up silently."""
    with table.catching(key):
        yield
        return
    raise Unusable


def formula(
    context: Context, table: Checker, key: str, shape: Shape = lambda node: node, *, shared: bool = False
) -> Node:
    """Read a formula in quotes, or a number. A series keeps the value of one that is `shared` by others."""
    raw = table.take(key, str | int | Decimal, "profile.type-formula", REQUIRED)
    if table.raw.get(key) is not raw:  # missing or of the wrong type, and reported
        raise Unusable
    with faults_at(table, key):
        if isinstance(raw, str) and (isinstance(raw, Generated) or is_formula(raw)):
            node = shape(compile_formula(context, raw))
            return node if OWN in node.reads and not shared else remembered(node)
        return shape(fixed(Checker({"": raw}).number(""), NUMBER))


def optional(context: Context, table: Checker, key: str, shape: Shape = lambda node: node) -> Node | None:
    if table.passed(key):
        with suppress(Unusable):
            return formula(context, table, key, shape)
    return None


def condition(context: Context, table: Checker, key: str = "when") -> Node | None:
    if isinstance(table.raw.get(key), bool):
        table.passed(key)
        return compile_formula(context, Generated(str(table.raw[key]).lower()))
    return optional(context, table, key, lambda node: single(of_kind(node, "flag")))


def quantity(type: Type | None) -> Shape:
    """With no type, as when the figure that would give it is faulty, any unit will do."""
    return lambda node: in_unit(single(node), type) if type else single(of_kind(node, "number"))


def before_readings(shape: Shape) -> Shape:
    """For what decides which readings are taken, and so cannot rest on them."""

    def checked(node: Node) -> Node:
        if node.reads & {READINGS, OTHERS}:
            raise UserError("profile.needs-readings")
        return shape(node)

    return checked


def loop(context: Context, table: Checker) -> tuple[Context, Node | None]:
    """Read `for = "x in LIST"`. Raises Unusable if it is faulty, since x would be unknown in all the rest."""
    text = table.take("for", str, "files.type-text", None)
    if text is None:
        return context, None
    with faults_at(table, "for"):
        return compile_loop(context, text)


def message(context: Context, table: Checker, key: str, supplied: tuple[str, ...] = ()) -> Statement:
    """Read a text. Each {name} in it is one of the table's `values`, or else a name that formulas know."""
    text: Message = table.text(key)
    given = table.table("values")
    written = text.source.values() if isinstance(text.source, Mapping) else ()
    names = dict.fromkeys([*given.raw, *(name for own in written for name in PLACEHOLDER.findall(own))])
    values = {}
    for name in names:
        with suppress(Unusable):
            if name in given.raw:
                values[name] = formula(context, given, name)
            elif name not in supplied:
                with faults_at(table, key):
                    values[name] = compile_formula(context, name)
    return Statement(text=text, values=values)


def statements(context: Context, owner: Checker, key: str) -> tuple[Statement, ...]:
    found = (statement(context, table, of_scope=key == "scope") for table in owner.listed(key, 200))
    return tuple(filter(None, found))


def statement(context: Context, table: Checker, *, of_scope: bool = False) -> Statement | None:
    try:
        context, each = loop(context, table)
    except Unusable:
        return None
    said = message(context, table, "text")
    when, reduced = condition(context, table), of_scope and table.flag("reduced")
    table.done()
    return Statement(text=said.text, values=said.values, when=when, each=each, reduced=reduced)


def as_tables(owner: Checker, key: str, most: int) -> list[Checker]:
    """Read one table, or a list of them."""
    raw: Any = owner.raw.get(key)
    return list(owner.listed(key, most)) if isinstance(raw, list) else [owner.table(key)]
