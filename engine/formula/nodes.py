"""A compiled formula: a tree whose nodes know their unit, compute their value and can be written out."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from decimal import Decimal, localcontext
from typing import Any, Literal, cast

from ...calc.exact import WORKING
from ...calc.immutable import immutable, replace
from ...calc.units import ONE, Unit
from ...model.field import Field
from ...model.message import UserError, msg
from ...model.session import Address
from .scope import Gap, Scope, Skipped, Undefined, remembering

Kind = Literal["number", "flag", "text", "date", "label", "record", "series", "corrections"]
Compute = Callable[[Scope], Any]
DEEPEST = 120  # through all the figures that a formula rests on
LARGEST = 20_000
_NONE: frozenset[Any] = frozenset()

# What a node reads, beside "step:ID" for the series of a step, and the name of each input and figure.
OWN = "own"  # anything of the present series
READINGS = "readings"
OTHERS = "others"  # other series, or the room


@immutable
class Type:
    kind: Kind
    unit: Unit = ONE
    chosen: bool = False  # the unit follows the one that the session chooses
    share: bool = False  # a quotient: unlike a mere number, it can be put in per cent
    choices: tuple[str, ...] = ()  # all that a text can be, if that is known
    of: str = ""  # a series' step, or where a record is: "standards", "setup.prisms", "room"
    fields: Mapping[str, Field] | None = None  # a record's
    named: bool = False  # a record that a series names, and so one that no list may pass over


NUMBER, FLAG, LABEL = Type("number"), Type("flag"), Type("label")


@immutable
class Source:
    """A list that is walked item by item. Those of one `group` are walked side by side."""

    key: object
    group: object
    name: str
    items: Callable[[Scope], Sequence[Any]]
    length: int = 30  # as a guess, to refuse a slow profile on loading
    owner: "Node | None" = None  # the item itself, where the list is of its values
    full: Callable[[Scope], Sequence[Any]] | None = None  # of a step's series: those with all their readings
    optional: bool = False  # a column that may be left empty: its partners are then walked without it
    present: Compute | None = None  # gives the item itself, and so need not be called for each


@immutable(eq=False)
class Node:
    """With `lists` it stands for a list, and `compute` gives the element at the scope's present items."""

    op: str
    type: Type
    compute: Compute
    parts: tuple["Node", ...] = ()
    text: str = ""  # its symbol, or its function's name
    lists: tuple[Source, ...] = ()
    free: frozenset[object] = frozenset()  # the variables of enclosing loops that it reads
    reads: frozenset[str] = frozenset()
    depth: int = 1
    size: int = 1  # as written out
    work: int = 1
    constant: Decimal | None = None  # of a number written in the formula
    name: str = ""  # of an input or a figure, for a sensitivity
    field: Field | None = None  # of an input
    place: Callable[[Scope], Address] | None = None  # of an input, for a finding
    recorded: Compute | None = None  # of a single input: gives None where `compute` would find it lacking
    instant: Compute | None = None  # `compute`, for as long as that only fetches a value
    invariant: Compute | None = None  # `compute`, for as long as that gives one value in every scope

    def but(self, **changes: Any) -> "Node":
        return replace(self, **changes)

    def as_symbol(self, text: str, **changes: Any) -> "Node":
        """Return a copy that is written as this text, and not as its formula."""
        return self.but(op="value", text=text, parts=(), size=1, **changes)

    @property
    def unit(self) -> Unit:
        return self.type.unit

    @property
    def walked(self) -> frozenset[object]:
        """The keys of all the lists whose present items it reads."""
        return self.free | {source.key for source in self.lists}

    @property
    def bare(self) -> bool:
        """Whether it is a number written with no unit."""
        return self.constant is not None and self.unit.symbol == ""


def joining(op: str, type: Type, compute: Compute, parts: Sequence[Node], text: str = "") -> Node:
    """Return a node made of others. If any is a list, so is it."""
    lists: dict[object, Source] = {}
    free, reads, depth, size, work = _NONE, _NONE, 0, 1, 1
    for part in parts:
        for source in part.lists:
            lists[source.key] = source
        free = free | part.free if free else part.free
        reads = reads | part.reads if reads and part.reads else reads or part.reads
        depth, size, work = max(depth, part.depth), size + part.size, work + part.work
    walked = tuple(lists.values())
    node = Node(op, type, compute, tuple(parts), text, walked, free, reads, depth + 1, size, work)
    if len(lists) > 1 and len({source.group for source in lists.values()}) > 1:
        names = {source.group: source.name for source in lists.values()}
        raise UserError("formula.unpaired", names=tuple(names.values()))
    if node.depth > DEEPEST:
        raise UserError("formula.too-deep")
    if node.size > LARGEST:
        raise UserError("formula.too-large")
    return node


def fixed(value: Any, type: Type, text: str = "") -> Node:
    constant = value if type.kind == "number" and not text else None

    def compute(scope: Scope) -> Any:
        return value

    return Node("fixed", type, compute, text=text, constant=constant, instant=compute, invariant=compute)


def invariant_value(node: Node) -> Any:
    """Return the value of a formula that reads nothing, or else None."""
    return node.compute(cast(Scope, None)) if node.compute is node.invariant else None


def worked_out(node: Node) -> Node:
    """Compute now what is made of numbers alone. It is still written out in full."""
    if any(invariant_value(part) is None for part in node.parts):
        return node
    try:
        with localcontext(WORKING):
            compute = fixed(node.compute(cast(Scope, None)), node.type).compute
    except Gap:  # the series will say so
        return node
    return node.but(compute=compute, instant=compute, invariant=compute)


def relabelled(node: Node, type: Type) -> Node:
    """Return the same number in another type, with no conversion."""
    return joining("same", type, node.compute, [node])


def element_of(source: Source, type: Type, text: str, **more: Any) -> Node:
    key = source.key

    def present(scope: Scope) -> Any:
        return scope.bound[key]

    return Node("value", type, present, text=text, lists=(replace(source, present=present),), **more)


def remembered(node: Node) -> Node:
    if node.lists or node.free or node.constant is not None or node.compute is node.instant:
        return node
    return at_hand(node, remembering(node.compute, of_series=OWN in node.reads, reads=node.reads))


def computes_of(parts: Sequence[Node]) -> list[Compute]:
    """Beside a part that differs by series or by item, one that is the session's is computed only once."""
    varying = [bool(part.lists or part.free) or OWN in part.reads for part in parts]
    return [
        remembered(part).compute if any(varying) and not varies and part.size > 1 else part.compute
        for part, varies in zip(parts, varying, strict=True)
    ]


def at_hand(node: Node, compute: Compute) -> Node:
    """Return a copy whose value is fetched by `compute`, so quickly that it need not be remembered."""
    return node.but(compute=compute, instant=compute)


def walk(node: Node, scope: Scope) -> Iterator[Scope]:
    """Yield a scope for each element of a list; of a single value, the scope itself."""
    if not node.lists:
        yield scope
        return
    keys, rows = _rows(node, scope)
    for row in rows:
        bound = dict(scope.bound)
        bound.update(zip(keys, row, strict=True))
        yield Scope(scope.evaluation, scope.series, bound)


def _rows(node: Node, scope: Scope) -> tuple[Sequence[object], Iterable[Sequence[Any]]]:
    """Return the keys of the lists that are walked, and their items side by side."""
    keys, columns = [], []
    for source in node.lists:
        items = source.items(scope)
        if items or not source.optional:
            keys.append(source.key)
            columns.append(items)
    lengths = set(map(len, columns))
    # Paired columns differ while they are being typed, and their series is then incomplete.
    if len(lengths) > 1 and node.lists[0].group != "paired":
        names = tuple(source.name for source in node.lists)
        raise Undefined(msg("formula.unequal-lists", names=names), early=READINGS not in node.reads)
    scope.evaluation.spend(min(lengths) * node.size if lengths else 0)
    return keys, zip(*columns)  # noqa: B905 - a keyword would double the time


def over(node: Node, scope: Scope, compute: Compute, *, insist: bool) -> Iterator[tuple[Scope, Any]]:
    if not node.lists:
        return _alone(scope, compute)
    return results(walk(node, scope), {source.key for source in node.lists}, compute, insist=insist)


def _alone(scope: Scope, compute: Compute) -> Iterator[tuple[Scope, Any]]:
    yield scope, compute(scope)


def results(
    items: Iterable[Scope], keys: Set[object], compute: Compute, *, insist: bool
) -> Iterator[tuple[Scope, Any]]:
    """Yield a result for each item that has one. `keys` are those of the lists that the items are of.

    With `insist`, an input that every item lacks is missing: else "all are within" would hold of none.
    """
    lacking, any_found = None, False
    for inner in items:
        try:
            result = compute(inner)
        except Skipped as gap:
            if gap.lists.isdisjoint(keys):
                raise
            lacking = lacking or gap.lacking
        else:
            any_found = True
            yield inner, result
    if insist and lacking and not any_found:
        raise lacking


def elements(node: Node, scope: Scope) -> list[tuple[Scope, Any]]:
    return list(over(node, scope, node.compute, insist=False))


def values(node: Node, scope: Scope, *, insist: bool = False, of: Compute | None = None) -> list[Any]:
    """Most of a judgement passes here. No value keeps its scope, so one serves all the items.

    `of` is computed at each item in place of the node itself.
    """
    compute, lists, evaluation = of or node.compute, node.lists, scope.evaluation
    if not lists:
        return [compute(scope)]
    source, paired = lists[0], len(lists) > 1
    if paired:
        keys, items = _rows(node, scope)
    else:
        keys, items = (), source.items(scope)
        evaluation.spend(len(items) * node.size)
        if compute is source.present and not evaluation.shifts:
            return list(items)
    key, bound = source.key, {**scope.bound}
    inner, found, lacking = Scope(evaluation, scope.series, bound), [], None
    for item in items:
        if paired:
            for place, own in enumerate(keys):
                bound[own] = item[place]
        else:
            bound[key] = item
        try:
            found.append(compute(inner))
        except Skipped as gap:
            if gap.lists.isdisjoint(walked.key for walked in lists):
                raise
            lacking = lacking or gap.lacking
    if insist and lacking and not found:
        raise lacking
    return found


def has_value(node: Node, scope: Scope) -> bool:
    try:
        node.compute(scope)
    except Gap:
        return False
    return True


def of_kind(node: Node, kind: Kind) -> Node:
    if node.type.kind != kind:
        found, wanted = msg(f"formula.kind-{node.type.kind}"), msg(f"formula.kind-{kind}")
        raise UserError("formula.wrong-kind", found=found, wanted=wanted)
    return node


def single(node: Node) -> Node:
    if node.lists:
        raise UserError("formula.is-a-list", name=node.lists[0].name)
    return node
