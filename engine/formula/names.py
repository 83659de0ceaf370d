"""What a name in a formula stands for."""

from collections.abc import Iterable, Sequence
from typing import Any

from ...calc.exact import INFINITY
from ...calc.immutable import replace
from ...calc.trigonometry import PI
from ...model.field import Choice, Field
from ...model.message import UserError, msg
from ...sessions.checker import unknown
from . import inputs
from .book import Context, Unusable
from .nodes import FLAG, NUMBER, OWN, READINGS, Node, Source, element_of, fixed, joining, values
from .operators import ALWAYS
from .scope import Gap, Lacking, Scope, Skipped, TooFew

_CONSTANTS = {
    "true": ALWAYS,
    "false": fixed(False, FLAG, "false"),
    "pi": fixed(PI, NUMBER, "π"),
    "infinity": fixed(INFINITY, NUMBER),
}
ROOTS = ("setup", "checks", "room", "roles", "steps", "planned")
RESERVED = (*_CONSTANTS, *ROOTS)
_ENDS = ("low", "high", "span")


def spelt(name: str, known: Iterable[str]) -> str | None:
    """A hyphen would read as a minus, so block_angle names block-angle."""
    known = list(known)
    return name if name in known else next((key for key in known if key.replace("-", "_") == name), None)


def _unknown(name: str, known: Iterable[str]) -> UserError:
    usable = [key.replace("-", "_") for key in known if not key.startswith("_") and " " not in key]
    return unknown(name, usable, "formula.unknown-name")


def _pick(name: str, known: Iterable[str]) -> str:
    key = spelt(name, known)
    if key is None:
        raise _unknown(name, known)
    return key


def resolve(context: Context, path: Sequence[str]) -> Node:
    """Return what a dotted name stands for, such as standard.value."""
    if path[0] in context.variables:
        return members(context, context.variables[path[0]], path[1:])
    known, key = context.book.resolved, (context.step, *path)
    if key not in known:
        known[key] = members(context, *_start(context, path))
    return known[key]


def _start(context: Context, path: Sequence[str]) -> tuple[Node, Sequence[str]]:
    book, name, rest = context.book, path[0], path[1:]
    if name in _CONSTANTS:
        return _CONSTANTS[name], rest
    if name in ROOTS and rest:
        return _below_root(context, name, rest)
    if context.step and (found := _of_step(context, context.step, path)):
        return found
    shared = [key for step, key in book.definitions if not step]
    if key := spelt(name, shared):
        return book.defined(("", key)), rest
    if name == "room":
        return inputs.room_records(book.room), rest
    if name in ("kind", "date"):
        choices = tuple(map(Choice, book.kinds)) if name == "kind" else ()
        field = Field(
            key=name, label=msg(f"fields.{name}"), type="choice" if choices else "date", choices=choices
        )
        return inputs.top_field(field, book, ""), rest
    if spelt(name, book.steps) and (rest or not spelt(name, book.setup)):
        return _below_root(context, "steps", path)
    if spelt(name, book.setup):
        return _below_root(context, "setup", path)
    own = _names_of(context, context.step) if context.step else []
    setup = [f"setup.{key}" for key in book.setup]
    raise _unknown(name, [*context.variables, *own, *shared, *setup, *book.steps, *ROOTS, "kind", "date"])


def _below_root(context: Context, root: str, path: Sequence[str]) -> tuple[Node, Sequence[str]]:
    book, name, rest = context.book, path[0], path[1:]
    if root == "room":
        return inputs.room_records(book.room), path
    if root == "roles":
        role = _pick(name, book.roles)
        book.roles_read.add(role)
        return inputs.standards_of(role, book), rest
    if root in ("steps", "planned"):
        return inputs.series_of(_pick(name, book.steps), planned=root == "planned"), rest
    if root == "checks":
        return inputs.top_field(book.checks[_pick(name, book.checks)], book, root), rest
    key = _pick(name, [*book.setup, *book.collections])
    if key not in book.setup:
        return inputs.members_of(key, book), rest
    end, rest = _end(book.usable(book.setup[key]), rest)
    return inputs.top_field(book.setup[key], book, root, end), rest


def _end(field: Field, rest: Sequence[str]) -> tuple[str, Sequence[str]]:
    return (_pick(rest[0], _ENDS), rest[1:]) if field.type == "range" and rest else ("", rest)


def _names_of(context: Context, step: str) -> list[str]:
    defined = [key for owner, key in context.book.definitions if owner == step]
    return [*defined, *(field.key for field in context.book.steps[step].fields)]


def _of_step(context: Context, step_id: str, path: Sequence[str]) -> tuple[Node, Sequence[str]] | None:
    book, key = context.book, spelt(path[0], _names_of(context, step_id))
    if book.is_unwritten(step_id):
        raise Unusable
    if key is None:
        return None
    if key == "budget" and path[1:] and (step_id, "budget.u") in book.definitions:
        return book.defined((step_id, _pick(f"budget.{path[1]}", _names_of(context, step_id)))), path[2:]
    if (step_id, key) in book.definitions:
        return book.defined((step_id, key)), path[1:]
    step = book.steps[step_id]
    end, rest = _end(book.usable(step.field(key)), path[1:])
    return inputs.series_field(step.field(key), book, step, end), rest


def members(context: Context, node: Node, path: Sequence[str]) -> Node:
    while path:
        if node.type.kind == "series":
            found = _of_step(context, node.type.of, path)
            if found is None:
                raise _unknown(path[0], _names_of(context, node.type.of))
            node, path = _of_other(context, node, members(context, *found)), ()
        elif node.type.kind == "record":
            node, path = _of_record(context, node, path)
        else:
            raise UserError("formula.no-members", name=node.name or node.text, member=path[0])
    return node


def _of_record(context: Context, record: Node, path: Sequence[str]) -> tuple[Node, Sequence[str]]:
    fields = record.type.fields or {}
    inner = {key.partition(".")[2]: field for key, field in fields.items() if key.startswith(f"{path[0]}.")}
    if inner:  # a table within the record, such as a block's value by line
        return record.but(type=replace(record.type, fields=inner)), path[1:]
    field = context.book.usable(fields[_pick(path[0], fields)])
    end, rest = _end(field, path[1:])
    return inputs.record_field(record, field, context.book, end), rest


def _of_other(context: Context, series: Node, inner: Node) -> Node:
    """Return a value of another series. One that has none is left out of any list."""
    is_figure = inner.name in context.book.labels
    of_readings = READINGS in inner.reads

    def fetch(scope: Scope) -> Any:
        other = series.compute(scope)
        try:
            if of_readings and not other.full:
                raise TooFew
            theirs = scope.of(other)
            return values(inner, theirs) if inner.lists else inner.compute(theirs)
        except Gap as gap:
            # A figure's gap is reported by its own series. A missing set-up is no one series' gap.
            of_setup = isinstance(gap, Lacking) and gap.address[0] == "setup"
            if is_figure or (isinstance(gap, Lacking | TooFew | Skipped) and not of_setup):
                lacking = gap if isinstance(gap, Lacking) and not is_figure and other.started else None
                raise Skipped(series.walked, lacking) from gap
            raise

    whose = series.text if series.op == "value" else f"{series.text}({series.type.of})"
    name = f"{whose}.{inner.text if inner.op == 'value' else '…'}"
    node = joining("other", inner.type, fetch, [series], name)
    reads = series.reads | {read for read in inner.reads if read.startswith(("step:", "input:", "slope:"))}
    node = node.but(reads=reads, depth=1 + max(node.depth, inner.depth), field=inner.field)
    if inner.place and not inner.lists:
        place = inner.place
        node = node.but(place=lambda scope: place(scope.of(series.compute(scope))))
    if not inner.lists:
        of_full = of_readings and series.op == "value"
        lists = (replace(s, owner=s.owner or series, full=s.full if of_full else None) for s in series.lists)
        return node.but(lists=tuple(lists))
    if series.lists:
        raise UserError("formula.list-of-lists", name=name)
    source = Source(fetch, (whose, inner.lists[0].group), name, fetch, inner.lists[0].length)
    element = element_of(source, inner.type, name)
    return node.but(compute=element.compute, lists=element.lists)


def own_series(context: Context) -> Node:
    if not context.step:
        raise UserError("formula.no-series")
    type = inputs.series_of(context.step, planned=False).type
    return Node("value", type, lambda scope: scope.own, reads=frozenset([OWN]))
