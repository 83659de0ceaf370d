"""A formula's text into its tree of nodes. Every mistake is a UserError."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from ...calc.expression import ExpressionError, Syntax, parse
from ...calc.immutable import replace
from ...calc.units import is_known, unit_of
from ...model.message import UserError
from ...sessions.checker import unknown
from ...wording.words import printable
from . import lists, operators
from .book import Context
from .cautions import cautions
from .functions import FUNCTIONS, functions_in
from .names import members, resolve, spelt
from .nodes import DEEPEST, Node, Type, fixed, of_kind
from .scope import Scope

LONGEST = 2000


class Generated(str):
    """A formula that the short form wrote."""


@lru_cache(maxsize=4096)
def parsed(text: str) -> Syntax:
    try:
        return parse(text)
    except ExpressionError as error:
        raise UserError(f"formula.{error.reason}", near=error.near) from error


def compile_formula(context: Context, text: str) -> Node:
    context = _checked(context, text)
    node = compiled(context, parsed(text))
    if not context.generated:
        context.book.count_work(node)
        context.book.cautions += cautions(node, text, context.book.steps)
    return node


def compile_loop(context: Context, text: str) -> tuple[Context, Node]:
    """Read the `for` of a requirement or a point. Return where its variables are known, and its list."""
    context, syntax = _checked(context, text), parsed(f"[true for {text}]")
    if syntax.op != "loop":
        raise UserError("formula.syntax", near=text[:40])
    inner, loop = _loop(context, syntax.parts[1:])
    node = loop.around(operators.ALWAYS)
    if not context.generated:
        context.book.count_work(node.but(work=20 * node.work))
    return inner, node


def checked_length(text: str) -> str:
    if len(text) > LONGEST and not isinstance(text, Generated):
        raise UserError("entry.too-long", limit=LONGEST)
    return text


def _checked(context: Context, text: str) -> Context:
    context = replace(context, generated=isinstance(checked_length(text), Generated))
    if not context.generated:
        context.book.count_node()  # before the parsing, which is then spared
    return context


def compiled(context: Context, syntax: Syntax) -> Node:
    book = context.book
    if not context.generated:
        book.count_node()
    if book.nesting > DEEPEST // 2:
        raise UserError("formula.too-deep")
    book.nesting += 1
    try:
        return _node(context, syntax)
    finally:
        book.nesting -= 1


def _node(context: Context, syntax: Syntax) -> Node:
    op = syntax.op
    match op:
        case "number":
            return _number(context, syntax)
        case "text":
            text = printable(syntax.text)
            return fixed(text, Type("text", choices=(text,)), f"'{text}'")
        case "name" | "member":
            return _dotted(context, syntax)
        case "loop":
            inner, loop = _loop(context, syntax.parts[1:])
            return loop.around(compiled(inner, syntax.parts[0]))
    if op == "call" and syntax.text == "given" and len(syntax.parts) == 1:
        return _call(context, "given", [_asked_about(context, syntax.parts[0])])
    parts = [compiled(context, part) for part in syntax.parts]
    match op:
        case "call":
            return _call(context, syntax.text, parts)
        case "item":
            return _item(context, *parts)
        case "list":
            return lists.written_list(parts)
        case "case":
            return operators.first_case([parts[0], operators.ALWAYS], parts[1:])
        case "pos":
            return of_kind(parts[0], "number")
        case "neg":
            return operators.negated(parts[0])
        case "+" | "-":
            return operators.summed(op, *parts)
        case "*" | "/":
            return operators.multiplied(op, *parts)
        case "^":
            return operators.raised(*parts)
        case "and" | "or" | "not":
            return operators.logical(op, parts)
        case "in" | "not in":
            return lists.member_of(op, *parts)
    return operators.compared(op, *parts)


def _asked_about(context: Context, syntax: Syntax) -> Node:
    """A range is given if its ends are."""
    try:
        return compiled(context, syntax)
    except UserError as error:
        if error.message.source != "formula.range-end" or syntax.op not in ("name", "member"):
            raise
        return compiled(context, Syntax("member", (syntax,), "low"))


def _number(context: Context, syntax: Syntax) -> Node:
    unit = syntax.text
    if unit and not (syntax.bracketed or unit in context.book.units or is_known(unit)):
        raise UserError("formula.unknown-unit", number=syntax.number, unit=unit[:40])
    return fixed(syntax.number, Type("number", unit_of(unit)))


def _dotted(context: Context, syntax: Syntax) -> Node:
    path: list[str] = []
    while syntax.op == "member":
        path.insert(0, syntax.text)
        syntax = syntax.parts[0]
    if syntax.op == "name":
        return resolve(context, [syntax.text, *path])
    return members(context, compiled(context, syntax), path)


def _loop(context: Context, clauses: Sequence[Syntax]) -> tuple[Context, lists.Loop]:
    loop = lists.Loop()
    for clause in clauses:
        over = compiled(context, clause.parts[0])
        context = context.having(**{clause.text: loop.variable(clause.text, over)})
        loop.add(clause.text, over, [compiled(context, test) for test in clause.parts[1:]])
    return context, loop


def _item(context: Context, whole: Node, key: Node) -> Node:
    """readings[1] is the first reading; prism[line] is the prism's field that the choice `line` names."""
    if key.type.kind != "text":
        return lists.item_of(lists.as_list([whole]), key)
    if not key.type.choices:
        raise UserError("formula.not-a-choice-key")
    options = [members(context, whole, [choice]) for choice in key.type.choices]
    tests = [
        operators.compared("==", key, fixed(choice, Type("text", choices=(choice,)), f"'{choice}'"))
        for choice in key.type.choices
    ]
    node = operators.first_case(tests, options)
    by_choice = {choice: own.compute for choice, own in zip(key.type.choices, node.parts[1::2], strict=True)}

    def chosen(scope: Scope) -> Any:
        return by_choice.get(key.compute(scope.steady), node.compute)(scope)

    same_symbol = len({option.text for option in options}) == 1
    text = options[0].text if same_symbol else f"{whole.text}[{key.text}]"
    return node.as_symbol(text, compute=chosen, lists=options[0].lists or node.lists)


# As Russian books write them. By its spelling, the nearest to lg would be the natural logarithm.
_KNOWN_AS = {"lg": "log10", "tg": "tan", "arctg": "atan", "sh": "sinh", "ch": "cosh", "th": "tanh"}


def _call(context: Context, name: str, parts: list[Node]) -> Node:
    book = context.book
    own = [key for step, key in book.functions if step in ("", context.step) and not context.generated]
    if key := spelt(name, own):
        owner = context.step if (context.step, key) in book.functions else ""
        call = (context.step, key, *parts)
        node = book.resolved.get(call) or book.functions[owner, key](context, parts)
        if not node.lists:  # a single value is then computed once; two lists must not seem paired
            book.resolved[call] = node
        return node
    known = FUNCTIONS if name in FUNCTIONS else functions_in(context)
    if name in _KNOWN_AS:
        raise unknown(name, [_KNOWN_AS[name]], "formula.unknown-function")
    if name not in known:
        raise unknown(name, [*FUNCTIONS, *known, *own], "formula.unknown-function")
    build, least, most = known[name]
    check_arguments(name, parts, least, most)
    return build(*parts)


def check_arguments(name: str, parts: Sequence[Node], least: int, most: int) -> None:
    if not least <= len(parts) <= most:
        wanted = least if least == most else f"{least}…{most}"
        raise UserError("formula.arguments", name=name, wanted=wanted, given=len(parts))
