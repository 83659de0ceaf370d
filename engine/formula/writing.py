"""A formula written out for people: whole, in the symbols of the branch taken, or with its numbers."""

import re
from collections.abc import Mapping, Sequence
from decimal import ROUND_FLOOR, Context, Decimal, localcontext

from ...calc import statistics
from ...calc.exact import WORKING, settle
from ...calc.gum import COVERAGE
from ...calc.immutable import immutable
from ...model.message import Joined, Quantity
from ...model.profile import Step
from .lists import WHOLE_LISTS
from .nodes import READINGS, Node, elements, has_value, values
from .scope import Evaluation, Gap, Scope

# How tightly each binds.
_CASE, _OR, _AND, _NOT, _TEST, _SUM, _PRODUCT, _POWER, _ATOM = range(9)
_INFIX = {
    "or": (" or ", _OR), "and": (" and ", _AND), "in": (" in ", _TEST), "not in": (" not in ", _TEST),
    "<": (" < ", _TEST), "<=": (" ≤ ", _TEST), ">": (" > ", _TEST), ">=": (" ≥ ", _TEST),
    "==": (" = ", _TEST), "!=": (" ≠ ", _TEST),
    "+": (" + ", _SUM), "-": (" − ", _SUM), "*": ("·", _PRODUCT), "/": ("/", _PRODUCT),
}  # fmt: skip
_EDGES = {">": " < ", ">=": " ≤ ", "<": " < ", "<=": " ≤ "}
_RAISED = {"2": "²", "3": "³", "4": "⁴"}
_SHORT_NAMES = {"student": "t", "sucrose_correction": "T5", "sucrose_slope": "T5′", "largest": "max|·|"}
_LOOKED_UP = ("student", "sucrose_slope", *WHOLE_LISTS)  # their values are put in
_MOST_LISTED = 200


@immutable
class _Text:
    parts: tuple[object, ...]
    binding: int = _ATOM

    def within(self, binding: int) -> tuple[object, ...]:
        return self.parts if self.binding >= binding else ("(", *self.parts, ")")


def _text(*parts: object, binding: int = _ATOM) -> _Text:
    return _Text(parts, binding)


def _between(separator: str, items: Sequence[tuple[object, ...]]) -> list[object]:
    return [part for index, item in enumerate(items) for part in ((separator, *item) if index else item)]


def _called(name: str, arguments: Sequence[_Text]) -> _Text:
    return _text(_SHORT_NAMES.get(name, name), "(", *_between("; ", [a.parts for a in arguments]), ")")


def _squares(items: Sequence[_Text]) -> list[object]:
    return _between(" + ", [(*item.within(_ATOM), "²") for item in items])


class _Writer:
    """With no scope it writes every branch; with one, only the branch that is taken."""

    def __init__(
        self,
        scope: Scope | None,
        *,
        numbers: bool = False,
        digits: int = 12,
        steps: Mapping[str, Step] | None = None,
    ) -> None:
        self.scope, self.numbers, self.digits = scope, numbers, digits
        self.steps = steps or {}  # those that are named by their titles

    def at(self, scope: Scope | None) -> "_Writer":
        return _Writer(scope, numbers=self.numbers, digits=self.digits, steps=self.steps)

    def number(self, value: object) -> _Text:
        if not isinstance(value, Decimal):
            return _text(value)
        if len(value.as_tuple().digits) > 12:
            value = Context(prec=self.digits, Emax=10**6, Emin=-(10**6)).normalize(value)
        return _text("(", value, ")") if value < 0 else _text(value)

    def write(self, node: Node) -> _Text:
        op, parts = node.op, node.parts
        if op in _INFIX:
            sign, binding = _INFIX[op]
            after = binding + (op in ("-", "/"))
            sides = [self.write(part).within(after if n else binding) for n, part in enumerate(parts)]
            return _text(*_between(sign, sides), binding=binding)
        if op in ("value", "other", "picked", "item", "slope") and self.numbers and self.scope:
            return self.number(node.compute(self.scope))
        return getattr(self, "_" + {"^": "power", "not": "negation"}.get(op, op))(node)

    def _value(self, node: Node) -> _Text:
        return _text(node.text)

    def _other(self, node: Node) -> _Text:
        """Whoever measures knows a step by its title. Its id is for the procedure's author."""
        series = node.parts[0]
        step = self.steps.get(series.type.of)
        if step is None or series.text != step.id:
            return _text(node.text)
        return _text(node.text.removeprefix(f"{step.id}."), "[", step.title, "]")

    def _fixed(self, node: Node) -> _Text:
        if node.constant is None:
            return _text(node.text)
        if self.scope is None and node.unit.symbol and node.constant and node.constant.is_finite():
            return _text(Quantity(node.constant, node.unit.symbol), binding=_SUM)
        return self.number(node.constant)

    def _same(self, node: Node) -> _Text:
        return self.write(node.parts[0])

    def _scaled(self, node: Node) -> _Text:
        inner, up, down = node.parts[0], node.parts[1].constant or 1, node.parts[2].constant or 1
        if self.scope is None or (inner.constant is not None and not self.numbers):
            return _Writer(None).write(inner)  # it is said with its units, which make the factor needless
        text = self.write(inner).within(_PRODUCT)
        if 1 not in (up, down):
            return _text(*text, "·", *self.number(Decimal(up) / down).parts, binding=_PRODUCT)
        return _text(*text, *(("·", up) if down == 1 else ("/", down)), binding=_PRODUCT)

    def _neg(self, node: Node) -> _Text:
        return _text("−", *self.write(node.parts[0]).within(_PRODUCT), binding=_SUM)

    def _negation(self, node: Node) -> _Text:
        return _text("not ", *self.write(node.parts[0]).within(_NOT), binding=_NOT)

    def _power(self, node: Node) -> _Text:
        base, exponent = node.parts
        raised = _RAISED.get(str(exponent.constant))
        power = (raised,) if raised else ("^", *self.write(exponent).within(_ATOM))
        return _text(*self.write(base).within(_ATOM), *power, binding=_POWER)

    def _angle(self, node: Node) -> _Text:
        angle = node.parts[0]
        if not self.numbers:
            return _called(node.text, [self.write(angle)])
        return _text(node.text, "(", *self.write(angle).within(_ATOM), angle.unit.symbol, ")")

    def _call(self, node: Node) -> _Text:
        if node.text in _LOOKED_UP and self.numbers and self.scope:
            return self.number(node.compute(self.scope))
        if node.text == "given":
            return _called("given", [_Writer(None).write(node.parts[0])])
        arguments = [self.write(part) for part in node.parts]
        if node.text == "sqrt":
            return _text("√", *arguments[0].within(_ATOM), binding=_POWER)
        if node.text == "abs":
            inner = arguments[0].parts
            is_negative_number = len(inner) == 3 and inner[0] == "(" and isinstance(inner[1], Decimal)
            return _text("|", *(inner[1:2] if is_negative_number else inner), "|")
        if node.text == "coverage":
            if self.numbers and self.scope:
                arguments = [
                    self.number(settle(node.parts[0].compute(self.scope)).to_integral_value(ROUND_FLOOR))
                ]
            return _called(
                "t", [self.write(node.parts[1]) if node.parts[1:] else _text(COVERAGE), arguments[0]]
            )
        if node.text == "welch":
            combined, own, dof = (argument.within(_ATOM) for argument in arguments)
            return _text(*combined, "⁴/(", *own, "⁴/", *dof, ")", binding=_PRODUCT)
        return _called(node.text, arguments)

    def _case(self, node: Node) -> _Text:
        cases = list(zip(node.parts[::2], node.parts[1::2], strict=True))
        if self.scope is not None:
            taken = next((value for test, value in cases if _holds(test, self.scope)), None)
            if taken is not None:
                return self.write(taken)
        texts = []
        for test, value in cases:
            condition = () if test.text == "true" else (" if ", *self.write(test).within(_OR))
            texts.append((*self.write(value).within(_OR), *condition))
        return _text(*_between(" else ", texts), binding=_CASE)

    def _table(self, node: Node) -> _Text:
        """A table's row is shown if it is a formula; a number alone would not say where it is from."""
        argument, rows = node.parts
        if self.scope is not None and not argument.lists:
            taken = self.write(rows)
            if self.numbers or len(taken.parts) > 3:
                return taken
            test = next((test for test in rows.parts[::2] if _holds(test, self.scope)), None)
            if test is not None and test.op != "==":  # a row by choice is told by its argument
                return _called(node.text, self._band(argument, test))
        if self.numbers and self.scope:
            return self.number(node.compute(self.scope))
        return _called(node.text, [self.write(argument)])

    def _band(self, argument: Node, test: Node) -> list[_Text]:
        """Write a row as a table prints it: its condition, and the argument between its edges."""
        tests = test.parts if test.op == "and" else (test,)
        low, high, others = [], [], []
        for part in tests:
            if part.op in _EDGES and _is_of(part.parts[0], argument):
                sign, edge = _EDGES[part.op], _Writer(None).write(part.parts[1]).within(_SUM)
                if part.op.startswith(">"):
                    low = [*edge, sign]
                else:
                    high = [sign, *edge]
            else:
                others.append(_text("else") if part.text == "true" else _Writer(None).write(part))
        return [*others, _text(*low, *self.write(argument).within(_SUM), *high)]

    def _either(self, node: Node) -> _Text:
        scope = self.scope
        taken = next((part for part in node.parts if scope and has_value(part, scope)), None)
        return self.write(taken) if taken else _called(node.text, [self.write(part) for part in node.parts])

    def _slope(self, node: Node) -> _Text:
        result, cause = (self.write(part).within(_ATOM) for part in node.parts)
        if node.parts[0].name.startswith("let:"):
            result = (node.parts[0].name.partition(".")[2],)
        return _text("∂", *result, "/∂", *cause, binding=_SUM)

    def _item(self, node: Node) -> _Text:
        whole, number = (self.at(None).write(part) for part in node.parts)
        return _text(*whole.within(_ATOM), "[", *number.parts, "]")

    def _picked(self, node: Node) -> _Text:
        if self.scope is not None and node.text in ("k", "where_min", "where_max"):
            return _text("k") if node.text == "k" else self.at(None).write(node.parts[0])
        return _called(node.text, [self.at(None).write(part) for part in node.parts])

    def _list(self, node: Node) -> _Text:
        if self.numbers and self.scope:
            return self.number(node.compute(self.scope))
        return _text("[", *_between("; ", [self.write(part).parts for part in node.parts]), "]")

    def _loop(self, node: Node) -> _Text:
        body = self.write(node.parts[0])
        if self.scope is not None:
            return body
        parts = list(body.within(_OR))
        for clause in node.parts[1:]:
            parts += [f" for {clause.text} in ", *self.write(clause.parts[0]).within(_OR)]
            parts += [part for test in clause.parts[1:] for part in (" if ", *self.write(test).within(_OR))]
        return _text(*parts, binding=_CASE)

    def _summary(self, node: Node) -> _Text:
        name, listed = node.text, node.parts[0]
        if not name:  # the list after `in`
            return self.at(None).write(listed)
        if listed.op == "list" and name in ("sum", "rss", "mean", "min", "max", "largest"):
            return _summed_up(name, [self.write(part) for part in listed.parts])
        found = elements(listed, self.scope) if self.scope else []
        if len(found) == 1 and name in ("largest", "max", "min"):  # there was nothing to choose from
            return self.at(found[0][0]).write(listed)
        if self.numbers and self.scope:
            return self._summary_numbers(node, self.scope)
        element = self.at(found[0][0] if found else None).write(listed)
        if name == "count" and listed.op == "value" and READINGS in listed.reads:
            return _text("n")
        if listed.op != "value" or name not in ("sum", "mean", "stdev", "stdev_mean"):
            return _called(name, [element])
        x = re.sub("_i$", "", listed.text)
        each, centre = (f"{x}i", f"{x}av") if "_" in x else (f"{x}_i", f"{x}_av")
        if name in ("sum", "mean"):
            return _text(f"Σ{each}" + ("/n" if name == "mean" else ""), binding=_PRODUCT)
        divisor = "(n − 1)" if name == "stdev" else "(n(n − 1))"
        return _text(f"√(Σ({each} − {centre})²/{divisor})", binding=_POWER)

    def _summary_numbers(self, node: Node, scope: Scope) -> _Text:
        name, items = node.text, values(node.parts[0], scope)
        count = len(items)
        if name in ("count", "first", "last", "only", "all", "any") or not 0 < count <= _MOST_LISTED:
            return self.number(node.compute(scope))
        if name == "range":
            return _text(*self.number(max(items)).parts, " − ", *self.number(min(items)).parts, binding=_SUM)
        if name in ("stdev", "stdev_mean"):
            centre = statistics.mean(items)
            squares = _squares([self.number(item - centre) for item in items])
            divisor = f"{count - 1}" if name == "stdev" else f"({count}·{count - 1})"
            return _text("√((", *squares, f")/{divisor})", binding=_POWER)
        if count == 1:  # show how the one element comes about
            return _summed_up(name, [self.at(elements(node.parts[0], scope)[0][0]).write(node.parts[0])])
        return _summed_up(name, [self.number(item) for item in items])


def _summed_up(name: str, items: Sequence[_Text]) -> _Text:
    added = _between(" + ", [item.within(_SUM) for item in items])
    if name == "sum":
        return _text(*added, binding=_SUM)
    if name == "mean":
        return _text("(", *added, f")/{len(items)}", binding=_PRODUCT)
    if name == "rss":
        return _text("√(", *_squares(items), ")", binding=_POWER)
    return _called(name, items)


def _is_of(side: Node, argument: Node) -> bool:
    """Whether one side of a comparison is the argument, perhaps in another unit."""
    return side.compute is argument.compute or (
        side.op in ("scaled", "same") and _is_of(side.parts[0], argument)
    )


def _holds(test: Node, scope: Scope) -> bool:
    try:
        return test.compute(scope)
    except Gap:
        return False


def _subtracts(node: Node) -> bool:
    return node.op == "-" or node.text in ("range", "stdev", "stdev_mean") or any(map(_subtracts, node.parts))


def whole_formula(node: Node) -> Joined:
    with localcontext(WORKING):
        return Joined(_Writer(None).write(node).parts, "")


def written_largest(name: str, numbers: Sequence[Decimal]) -> Joined:
    writer = _Writer(None, digits=8)
    return Joined(_called(name, [writer.number(number) for number in numbers]).parts, "")


class Working:
    """How one figure came about. It is written only if someone asks."""

    __slots__ = ("_item", "_node", "_scope")

    def __init__(self, node: Node, scope: Scope, item: int | None = None) -> None:
        """`item` says which of a list's values it is."""
        self._node, self._scope, self._item = node, scope, item

    def _written(self, *, numbers: bool) -> Joined:
        old = self._scope.evaluation  # another thread may be writing from it too
        scope = Scope(Evaluation(old.session, old.laid_out), self._scope.series, self._scope.bound)
        # Enough digits are put in to give the figure again: more where a difference cancels them.
        digits = 12 if _subtracts(self._node) else 8
        with localcontext(WORKING):
            try:
                if self._item is not None:
                    scope = elements(self._node, scope)[self._item][0]
                writer = _Writer(scope, numbers=numbers, digits=digits, steps=old.session.profile.steps)
                return Joined(writer.write(self._node).parts, "")
            except Gap:  # a part that the value did not need
                return whole_formula(self._node)

    @property
    def symbols(self) -> Joined:
        return self._written(numbers=False)

    @property
    def numbers(self) -> Joined:
        return self._written(numbers=True)
