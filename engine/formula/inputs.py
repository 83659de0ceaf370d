"""What is recorded in a session, as nodes: fields, columns, and the records that a field names."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from ...calc.immutable import replace
from ...calc.units import unit_of
from ...model.angle import Angle
from ...model.field import Field, Table
from ...model.message import UserError, joined, msg
from ...model.profile import Step
from ...model.session import Address, is_live, role_of
from .book import Book
from .nodes import FLAG, OTHERS, OWN, READINGS, Compute, Node, Source, Type, at_hand, element_of, joining
from .scope import ROOM, Lacking, Scope, Series, Skipped, TooFew, as_input, look_up, remembering

_NOTHING: Table = {}


class Holder(NamedTuple):
    """Finds the table that holds a field."""

    table: Callable[[Scope], Table]
    whose: Callable[[Scope], tuple[Address, object]]  # its address, and the name that a finding gives it
    own: bool = False  # it is the present series
    varies: bool = False  # a formula says which it is


def type_of(field: Field, book: Book) -> Type:
    numeric = all(isinstance(choice.value, Decimal) for choice in field.choices)
    match field.type:
        case "angle":
            return Type("number", unit_of("″"))
        case "bool":
            return FLAG
        case "corrections":
            return Type("corrections", unit_of(field.unit), field.chosen_unit)
        case "date":
            return Type("date")
        case "ref" | "refs":
            return replace(record_type(field.to, book, field.role), named=True)
        case "text" | "choice" | "set" if field.type == "text" or not numeric:
            return Type("text", choices=tuple(str(choice.value) for choice in field.choices))
    return Type("number", unit_of(field.unit), field.chosen_unit)


def record_type(path: str, book: Book, role: str = "reference") -> Type:
    if path == "standards":
        return Type("record", of=path, fields=book.roles.get(role, {}))
    collection = book.collections.get(path.removeprefix("setup."))
    return Type("record", of=path, fields={f.key: f for f in collection.fields} if collection else {})


def _conversion(field: Field, kind: str) -> Callable[[Any], Any]:
    """Return what makes a formula's value of a recorded one."""
    if field.type == "angle":
        return lambda recorded: recorded.seconds if isinstance(recorded, Angle) else Decimal(recorded)
    if kind == "text":
        return lambda recorded: str(recorded).strip()
    return Decimal if kind == "number" else lambda recorded: recorded


def field_node(field: Field, book: Book, holder: Holder, name: str, end: str = "") -> Node:
    """Return an input. `end` picks the low end, the high end or the span of a range."""
    type = type_of(field, book)
    table_of, convert = holder.table, _conversion(field, type.kind)

    def unrecorded(scope: Scope) -> Any:
        if field.default is not None:
            return field.default
        if field.count:
            return []
        base, owner = holder.whose(scope)
        raise Lacking(field, (*base, *field.path), owner)

    def place(scope: Scope) -> Address:
        return (*holder.whose(scope)[0], *field.path)

    def items(scope: Scope) -> list[Any]:
        found = field.value_in(table_of(scope))
        return list(map(convert, unrecorded(scope) if found is None else found))

    def value(scope: Scope) -> Any:
        found = field.value_in(table_of(scope))
        return convert(unrecorded(scope) if found is None else found)

    def recorded(scope: Scope) -> Any:
        found = field.value_in(table_of(scope))
        return field.default if found is None else found

    def end_of_range(scope: Scope) -> Decimal:
        low, high = items(scope)
        return high - low if end == "span" else low if end == "low" else high

    symbol = field.symbol or name
    if end:
        symbol = f"{field.symbol}_{end}" if field.symbol else f"{name}.{end}"
    elif field.type == "range":
        raise UserError("formula.range-end", name=name)
    if field.count or field.type in ("set", "refs", "numbers"):
        # The lists of one table, such as each range's Max and e, are walked side by side.
        listed = items if holder.varies else remembering(items, of_series=holder.own, reads=frozenset())
        source = Source(name, name.rpartition(".")[0] or name, name, listed, max(field.count, 10))
        node = element_of(source, type, symbol, field=field, place=place)
    else:
        compute = end_of_range if end else value
        node = Node("value", type, compute, text=symbol, field=field, place=place, recorded=recorded)
    node = shiftable(node, f"{name}.{end}" if end else name)
    if node.lists:
        return node
    return at_hand(node, node.compute if end or "." in field.key else _as_recorded(field, holder, node))


def _as_recorded(field: Field, holder: Holder, node: Node) -> Compute:
    """Most inputs need nothing done to them."""
    key, default, otherwise, table_of, own = field.key, field.default, node.compute, holder.table, holder.own

    def number(scope: Scope) -> Any:
        recorded = (scope.series.table if own and scope.series else table_of(scope)).get(key, default)
        return recorded if type(recorded) is Decimal and not scope.evaluation.shifts else otherwise(scope)

    def word(scope: Scope) -> Any:
        recorded = (scope.series.table if own and scope.series else table_of(scope)).get(key, default)
        return recorded if type(recorded) is str and recorded.strip() == recorded != "" else otherwise(scope)

    if node.type.kind in ("text", "record"):
        return word
    return number if node.type.kind == "number" and field.type != "angle" else otherwise


def shiftable(node: Node, name: str) -> Node:
    """Let a sensitivity be taken to it."""
    if node.type.kind != "number":
        return node
    unshifted = node.compute
    key = next((own.key for own in node.lists if own.present is unshifted), None)

    def compute(scope: Scope) -> Decimal:
        value, shifts = unshifted(scope) if key is None else scope.bound[key], scope.evaluation.shifts
        return value + shifts.get((name, scope.series), shifts.get((name, None), 0)) if shifts else value

    return node.but(
        compute=compute,
        instant=compute if unshifted is node.instant else None,
        lists=tuple(replace(own, present=compute) if own.present is unshifted else own for own in node.lists),
        name=name,
        reads=node.reads | {as_input(name)},
    )


def top_field(field: Field, book: Book, table: str, end: str = "") -> Node:
    """Return a field of [setup] or [checks]; with no table, of the file's head."""
    base = (table,) if table else ()

    def table_of(scope: Scope) -> Table:
        data = scope.evaluation.session.data
        return data.get(table, _NOTHING) if table else data

    node = field_node(
        field, book, Holder(table_of, lambda scope: (base, None)), ".".join((*base, field.key)), end
    )
    return node if field.symbol or end else node.but(text=field.key)


def _own_table(scope: Scope) -> Table:
    if scope.series is None:
        raise TooFew
    return scope.series.table


def series_field(field: Field, book: Book, step: Step, end: str = "") -> Node:
    holder = Holder(_own_table, lambda scope: (scope.own.address, scope.own), own=True)
    node = field_node(field, book, holder, field.key, end)
    if field.key in step.paired:
        source = replace(node.lists[0], group="paired", optional=field.required is not True)
        node = node.but(lists=(source,))
        if source.optional:
            node = node.but(compute=_if_taken(node.compute, source))
    return node.but(reads=node.reads | ({OWN, READINGS} if field.count else {OWN}))


def _if_taken(compute: Compute, column: Source) -> Compute:
    def if_taken(scope: Scope) -> Any:
        if column.key not in scope.bound:
            raise TooFew
        return compute(scope)

    return if_taken


def record_field(record: Node, field: Field, book: Book, end: str = "") -> Node:
    """Return a value of the standard, the room record or the prism that `record` stands for."""
    path = tuple(record.type.of.split("."))
    collection = book.collections.get(path[-1]) if len(path) > 1 else None
    name_of, in_room = record.compute, path == ("room",)

    def table_of(scope: Scope) -> Table:
        name, tables = name_of(scope), scope.evaluation.session.data
        if in_room:
            return tables["conditions"][name]
        for key in path:
            tables = tables.get(key) or _NOTHING
        return tables.get(name, _NOTHING)

    def whose(scope: Scope) -> tuple[Address, object]:
        name = name_of(scope)
        if in_room:
            return ("conditions", name), msg("common.room-record", number=name + 1)
        owner = joined(collection.noun, name) if collection else table_of(scope).get("name", name)
        return (*path, name), owner

    name = f"{record.name or record.text}.{field.key}"
    inner = field_node(field, book, Holder(table_of, whose, varies=True), name, end)
    if inner.lists and record.lists:
        raise UserError("formula.list-of-lists", name=name)
    # Of a series' own weights none may be passed over; of all the standards, those without the value are.
    listed = bool(record.lists or record.free) and not record.type.named
    node = joining(
        "value", inner.type, _skipping(inner.compute, record) if listed else inner.compute, [record]
    )
    lists = inner.lists or tuple(replace(source, owner=source.owner or record) for source in record.lists)
    node = node.but(parts=(), size=1, lists=lists, reads=node.reads | inner.reads, recorded=inner.recorded)
    return node.but(text=inner.text, name=inner.name, field=field, place=inner.place)


def _skipping(compute: Compute, record: Node) -> Compute:
    def skipping(scope: Scope) -> Any:
        try:
            return compute(scope)
        except Lacking as gap:
            raise Skipped(record.walked, gap) from gap

    return skipping


def standards_of(role: str, book: Book) -> Node:
    def items(scope: Scope) -> list[str]:
        return [name for name, table in scope.evaluation.session.standards.items() if role_of(table) == role]

    name = f"roles.{role}"
    node = element_of(Source(name, name, name, items, 10), record_type("standards", book, role), name)
    return node.but(place=lambda scope: ("standards",))


def members_of(collection: str, book: Book) -> Node:
    name = f"setup.{collection}"
    source = Source(name, name, name, lambda scope: list(scope.evaluation.session.named(name)), 10)
    return element_of(source, record_type(name, book), name)


def room_records(quantities: Mapping[str, Field]) -> Node:
    def items(scope: Scope) -> list[int]:
        scope.evaluation.read.add(ROOM)
        return [index for index, record in enumerate(scope.evaluation.session.conditions) if is_live(record)]

    type = Type("record", of="room", fields=quantities)
    return element_of(Source("room", "room", "room", items), type, "room", reads=frozenset([OTHERS]))


def series_of(step: str, *, planned: bool) -> Node:
    """Return a step's live series; if `planned`, also the points that are still to start."""

    def items(scope: Scope) -> Sequence[Series]:
        scope.evaluation.read.add(step)
        points = scope.evaluation.laid_out(step)
        return [series for series in points if series.counts or (planned and not series.started)]

    def by_fullness(scope: Scope) -> dict[bool, list[Series]]:
        return {True: [series for series in items(scope) if series.full]}

    name, full = f"planned.{step}" if planned else step, partial(look_up, by_fullness, lambda _: True)
    source = Source(("steps", name), ("steps", name), name, items, full=full)
    return element_of(source, Type("series", of=step), name, reads=frozenset([OTHERS, f"step:{step}"]))
