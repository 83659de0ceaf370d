"""Lists: written out, made by a loop, and summed up."""

import statistics as stock
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from ...calc import gost, statistics, weights
from ...calc.exact import settle
from ...calc.immutable import replace
from ...model.message import UserError, msg
from .nodes import (
    FLAG,
    NUMBER,
    OWN,
    Compute,
    Node,
    Source,
    Type,
    element_of,
    elements,
    joining,
    of_kind,
    remembered,
    results,
    single,
    values,
)  # fmt: skip
from .operators import alike, applied, check_choices
from .quantities import agreeing, plain
from .scope import Scope, TooFew, Undefined, look_up

LONGEST_SEQUENCE = 100
_WORK_OF_ITEM = 20  # its scope costs as much as so many nodes
MOST_BOUNDS = 8  # the exact sum of uniform errors doubles its work with each

# These make all their items at once.
WHOLE_LISTS = ("distinct", "sorted", "reversed", "union", "sequence")
# These have a result for an empty list, which must not stand in for values that were never recorded.
_TRUE_OF_NONE = ("all", "any", "sum", "rss")
# Each gives a number in the unit of the list, and needs so many elements.
STATISTICS: dict[str, tuple[Callable[[list[Decimal]], Decimal], int]] = {
    "sum": (lambda items: sum(items, Decimal(0)), 0),
    "rss": (statistics.root_sum_of_squares, 0),
    "mean": (statistics.mean, 1),
    "median": (stock.median, 1),
    "min": (min, 1),
    "max": (max, 1),
    "largest": (lambda items: max(items, key=lambda item: abs(settle(item))), 1),
    "range": (lambda items: max(items) - min(items), 1),
    "stdev": (statistics.deviation, 2),
    "stdev_mean": (statistics.deviation_of_mean, 2),
}


_ARRANGEMENTS: dict[str, Callable[[list[Any]], list[Any]]] = {
    "distinct": lambda items: list(dict.fromkeys(items)),
    "sorted": sorted,
    "reversed": lambda items: items[::-1],
}


def written_list(parts: Sequence[Node]) -> Node:
    parts = alike([single(part) for part in parts])
    computes = [part.compute for part in parts]
    return _listed(
        "list", parts[0].type, lambda scope: [inner(scope) for inner in computes], parts, len(parts)
    )


def _listed(op: str, type: Type, items: Compute, parts: Sequence[Node], length: int, text: str = "") -> Node:
    whole = remembered(_closed(op, type, items, parts, text))
    element = element_of(Source(items, items, "[…]", whole.compute, length), type, text)
    return whole.but(compute=element.compute, lists=element.lists)


def _closed(op: str, type: Type, compute: Compute, parts: Sequence[Node], text: str = "") -> Node:
    """Return a node that walks its parts' lists to their ends, and so is not a list itself."""
    ended = [part.but(lists=(), work=part.work * _length(part)) for part in parts]
    return joining(op, type, compute, ended, text).but(parts=tuple(parts))


def _length(node: Node) -> int:
    return min((source.length for source in node.lists), default=1)


def as_list(parts: Sequence[Node]) -> Node:
    """Take mean(a, b) as mean([a, b])."""
    if len(parts) == 1 and not parts[0].lists:
        raise UserError("formula.not-a-list")
    return parts[0] if len(parts) == 1 else written_list(parts)


def summing_up(name: str, type: Type, function: Callable[[list[Any]], Any], node: Node, least: int) -> Node:
    walked, insist = _without_short_series(node), name in _TRUE_OF_NONE

    def compute(scope: Scope) -> Any:
        items = values(walked, scope, insist=insist)
        if len(items) < least:
            raise TooFew
        try:
            return function(items)
        except ArithmeticError as error:
            raise Undefined(msg("formula.no-result", name=name)) from error

    return remembered(_closed("summary", type, compute, [node], name))


def _without_short_series(node: Node) -> Node:
    """`STEP.figure` leaves them out anyway; unread, they can be typed with no other series judged again."""
    if node.op != "other" or len(node.lists) != 1 or (full := node.lists[0].full) is None:
        return node
    return node.but(lists=(replace(node.lists[0], items=full),))


def statistic(name: str, parts: Sequence[Node]) -> Node:
    node, (function, least) = of_kind(as_list(parts), "number"), STATISTICS[name]
    return summing_up(name, node.type, function, node, least)


def count(node: Node) -> Node:
    return summing_up("count", NUMBER, lambda items: Decimal(len(items)), as_list([node]), 0)


def quantified(name: str, node: Node) -> Node:
    return summing_up(name, FLAG, all if name == "all" else any, of_kind(as_list([node]), "flag"), 0)


def end_of(name: str, node: Node) -> Node:
    index = 0 if name == "first" else -1
    return summing_up(name, node.type, lambda items: items[index], as_list([node]), 1)


def only(node: Node) -> Node:
    """Which of two zero settings is meant is for the verifier to say, by voiding the other."""

    def one(items: list[Any]) -> Any:
        if len(items) > 1:
            raise Undefined(msg("formula.several", name=node.text, count=len(items)))
        return items[0]

    return summing_up("only", node.type, one, as_list([node]), 1)


def item_of(node: Node, number: Node) -> Node:
    """Count from 1, as people do."""
    position = plain(single(number)).compute

    def compute(scope: Scope) -> Any:
        items, index = values(node, scope), position(scope)
        if not 1 <= index <= len(items) or index != int(index):
            raise TooFew
        return items[int(index) - 1]

    return _closed("item", node.type, compute, [node, number])


def member_of(op: str, wanted: Node, among: Node) -> Node:
    check_choices(wanted, among)
    wanted, among = alike([wanted, as_list([among])])
    key = settle if wanted.type.kind == "number" else lambda value: value
    items = summing_up("", among.type, lambda found: set(map(key, found)), among, 0)

    def compute(scope: Scope) -> bool:
        return (key(wanted.compute(scope)) in items.compute(scope)) == (op == "in")

    return joining(op, FLAG, compute, [wanted, items])


def rearranged(name: str, node: Node) -> Node:
    """`distinct` keeps the first of equal elements; `sorted` puts numbers in rising order."""
    node = as_list([of_kind(node, "number") if name == "sorted" else node])
    arrange = _ARRANGEMENTS[name]
    return _listed("call", node.type, lambda scope: arrange(values(node, scope)), [node], _length(node), name)


def union(parts: Sequence[Node]) -> Node:
    """Return the numbers of several lists, and any single ones, each once and in rising order."""
    parts = agreeing([of_kind(part, "number") for part in parts])

    def items(scope: Scope) -> list[Decimal]:
        found = {settle(value).normalize() for part in parts for value in values(part, scope)}
        return sorted(value + 0 for value in found)  # adding nought turns 1E+1 back into 10

    # The lists are walked one after another, so they need not be paired.
    length = min(sum(map(_length, parts)), 30)
    return _listed("call", parts[0].type, items, parts, length, "union")


def sequence(last: Node) -> Node:
    """Return 1, 2 … n."""
    last = plain(single(last))

    def items(scope: Scope) -> list[Decimal]:
        length = last.compute(scope)
        if not 1 <= length <= LONGEST_SEQUENCE:
            raise Undefined(msg("formula.no-result", name="sequence"), early=True)
        return [Decimal(number + 1) for number in range(int(length))]

    length = 30 if last.constant is None else int(max(0, min(last.constant, LONGEST_SEQUENCE)))
    return _listed("call", NUMBER, items, [last], length, "sequence")


def where(name: str, node: Node, by: Node) -> Node:
    """Return the element at the place where `by` is least, or greatest; the first in a tie."""
    both = as_list([joining("", NUMBER, lambda s: (node.compute(s), by.compute(s)), [node, by])])
    of_kind(by, "number")
    pick = min if name == "where_min" else max
    found = summing_up(name, node.type, lambda pairs: pick(pairs, key=lambda p: settle(p[1]))[0], both, 1)
    return found.but(op="picked", parts=(node, by))


def summation_factor(confidence: Node, bounds: Node) -> Node:
    confidence, bounds = plain(single(confidence)), of_kind(as_list([bounds]), "number")

    def compute(scope: Scope) -> Decimal:
        level, items = confidence.compute(scope), [abs(item) for item in values(bounds, scope)]
        if level > Decimal("0.95"):
            if len(items) > MOST_BOUNDS or level >= 1:
                raise Undefined(msg("formula.no-result", name="summation_factor"))
            scope.evaluation.spend(60 * 2 ** len(items))
        try:
            return gost.summation_factor(items, level)
        except ArithmeticError as error:
            raise Undefined(msg("formula.no-result", name="summation_factor")) from error

    return remembered(_closed("picked", NUMBER, compute, [confidence, bounds], "k"))


def nearest(node: Node, wanted: Node) -> Node:
    """Return the element that is nearest; of standards' or series' values, the one that has it."""
    node, wanted = agreeing([as_list([node]), single(wanted)])
    owner = node.lists[0].owner
    if owner is None or owner.type.kind not in ("record", "series"):
        owner = node
    owner = owner.but(lists=node.lists, free=frozenset())
    gap = applied("", NUMBER, lambda one, other: abs(one - other), [node, wanted], "nearest")
    return where("where_min", owner, gap).but(text="nearest", parts=(node, wanted))


def combination(node: Node, wanted: Node) -> Node:
    """Return the standards whose values add up to what is wanted, or come as near as they can below it."""
    node, wanted = agreeing([of_kind(as_list([node]), "number"), single(wanted)])
    owner = node.lists[0].owner
    if owner is None or owner.type.kind != "record":
        raise UserError("formula.not-of-standards")

    def items(scope: Scope) -> list[str]:
        listed = elements(node, scope)
        chosen = weights.combination([value for _, value in listed], wanted.compute(scope))
        return [owner.compute(listed[place][0]) for place in chosen]

    return _listed("call", owner.type, items, [node, wanted], 5, "combination")


def _all_hold(tests: Sequence[Compute], scope: Scope) -> bool:
    steady = scope.steady
    return tests[0](steady) if len(tests) == 1 else all(test(steady) for test in tests)


class Loop:
    """The `for … in … if …` of a list, a requirement or a point, added one `for` at a time."""

    def __init__(self) -> None:
        self.key = object()
        self._clauses: list[Node] = []  # each list, then its conditions
        self._walks: list[tuple[Callable[[Scope], Sequence[Any]], list[Compute]]] = []
        self._length = 1
        self._first: Node | None = None

    def variable(self, name: str, over: Node) -> Node:
        key, index = self.key, len(self._walks)
        node = Node(
            "value", over.type, lambda scope: scope.bound[key][index], text=name, free=frozenset([key])
        )
        self._first = self._first or node
        return node

    def add(self, name: str, over: Node, conditions: Sequence[Node]) -> None:
        over, tests = as_list([over]), [single(of_kind(condition, "flag")) for condition in conditions]
        lookup = self._lookup(over, tests[0]) if tests and not self._walks else None
        self._length *= 2 if lookup else _length(over)
        self._walks.append((lookup or (lambda scope: values(over, scope)), [test.compute for test in tests]))
        self._clauses.append(_closed("for", FLAG, over.compute, [over, *tests], name))

    def _lookup(self, over: Node, test: Node) -> Callable[[Scope], Sequence[Any]] | None:
        """`for s in STEP if s.nominal == nominal` uses an index, or hundreds of points would be slow."""
        test = test.parts[0] if test.op == "and" else test
        if test.op != "==" or over.type.kind != "series" or over.free or OWN in over.reads:
            return None
        theirs, wanted = test.parts
        if theirs.free != {self.key} or OWN in theirs.reads or self.key in wanted.free:
            return None
        key = settle if theirs.type.kind == "number" else lambda value: value

        def index(scope: Scope) -> dict[Any, list[Any]]:
            found: dict[Any, list[Any]] = {}
            scopes = [Scope(scope.evaluation, None, {self.key: (item,)}) for item in values(over, scope)]
            for inner, value in results(scopes, {self.key}, theirs.compute, insist=True):
                found.setdefault(key(value), []).append(inner.bound[self.key][0])
            return found

        return partial(look_up, index, lambda scope: key(wanted.compute(scope)))

    def _items(self, scope: Scope) -> list[tuple[Any, ...]]:
        """As in `values`, one scope serves all the items."""
        key, bound = self.key, {**scope.bound}
        inner = Scope(scope.evaluation, scope.series, bound)

        def at(chosen: tuple[Any, ...]) -> Scope:
            bound[key] = chosen
            return inner

        found: list[tuple[Any, ...]] = [()]
        for (items, tests), clause in zip(self._walks, self._clauses, strict=True):
            longer: list[tuple[Any, ...]] = []
            for chosen in found:
                listed = items(at(chosen))
                scope.evaluation.spend(len(listed) * (clause.size + _WORK_OF_ITEM))
                longer += [(*chosen, item) for item in listed]
            found = longer
            if tests:
                tested = results(map(at, longer), {key}, partial(_all_hold, tests), insist=True)
                found = [bound[key] for _, is_kept in tested if is_kept]
        return found

    def around(self, body: Node) -> Node:
        """Return the list of the body's values."""
        clauses = joining("", FLAG, self._items, self._clauses)
        clauses = remembered(clauses.but(free=clauses.free - {self.key}))
        source = Source(self.key, self.key, "[… for …]", clauses.compute, self._length, self._first)
        node = joining("loop", body.type, single(body).compute, [body, *self._clauses])
        return node.but(lists=(source,), free=node.free - {self.key}, field=body.field)
