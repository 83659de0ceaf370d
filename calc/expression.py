"""A formula's text as a tree. Python's parser finds the structure; nothing is ever run by it."""

import ast
import re
from decimal import Decimal

from .immutable import immutable

DEEPEST = 40
_LONG_SUM = 30  # a longer one is bracketed by halves, or each addend would be a level
_HALVINGS = 10  # enough for the longest text
_WORDS = frozenset(("if", "else", "and", "or", "not", "for", "in"))
_SIGNS = {
    "^": "**", "×": "*", "·": "*", "−": "-", "≤": "<=", "≥": ">=", "≠": "!=",
    "²": "** 2", "³": "** 3", "⁴": "** 4",
}  # fmt: skip
_TOKEN = re.compile(
    r"""\s*(?:
    (?P<number>(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?)
        (?:\ *(?: \[(?P<any_unit>[^\]]{1,60})\]
                | (?!(?:if|else|and|or|not|for|in)\b)
                  (?P<unit>(?:[^\W\d_²³⁴]|[%‰°′″℃])[^\s()\[\],+*^<>=!≤≥≠×−-]*) ))?
    | (?P<name>[^\W\d²³⁴][^\W²³⁴]*) | `(?P<quoted>[^`]+)`
    | '(?P<text>[^']*)' | "(?P<other_text>[^"]*)"
    | (?P<sign>\*\*|<=|>=|==|!=|[-+*/^()\[\],.<>×·−≤≥≠²³⁴])
    )""",
    re.VERBOSE,
)
_OPERATORS: dict[type, str] = {
    ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^",
    ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!=",
    ast.In: "in", ast.NotIn: "not in", ast.And: "and", ast.Or: "or",
    ast.USub: "neg", ast.UAdd: "pos", ast.Not: "not",
}  # fmt: skip


class ExpressionError(ValueError):
    """`reason` names the mistake, and `near` is the part of the text that shows it."""

    def __init__(self, reason: str, near: str = "") -> None:
        super().__init__(reason)
        self.reason, self.near = reason, near.strip()[:40]


@immutable
class Syntax:
    """`op` is an operator, or one of: number, text, name, member, item, call, list, case, loop, for.

    A loop's parts are its body and then each `for`, whose own are its list and its conditions.
    """

    op: str
    parts: tuple["Syntax", ...] = ()
    text: str = ""  # a name, a text, or a number's unit
    number: Decimal = Decimal(0)
    bracketed: bool = False  # the unit was written in brackets, and so may be any text


def parse(text: str) -> Syntax:
    source, leaves = _masked(text)
    try:
        tree = ast.parse(f"({source})", mode="eval").body
    except SyntaxError as error:
        raise ExpressionError("syntax", text) from error
    except (RecursionError, MemoryError) as error:
        raise ExpressionError("too-deep") from error
    try:
        return _Reader(leaves).read(tree, 0)
    except KeyError as error:  # Python's grammar has it, and ours does not
        raise ExpressionError("syntax", text) from error


def _masked(text: str) -> tuple[str, list[Syntax]]:
    """Put a plain name in the place of each number, text and name, so Python never sees them."""
    words: list[str] = []
    leaves: list[Syntax] = []
    at, end, open_brackets = 0, len(text.rstrip()), 0
    while at < end:
        token = _TOKEN.match(text, at)
        if token is None:
            rest = text[at:].lstrip()
            raise ExpressionError("one-equals" if rest.startswith("=") else "character", rest)
        at = token.end()
        if sign := token["sign"]:
            open_brackets += (sign in "([") - (sign in ")]")
            if open_brackets < 0:
                raise ExpressionError("brackets", text[max(0, at - 20) : at])
            if open_brackets > 2 * DEEPEST:
                raise ExpressionError("too-deep")
            if sign in ("^", "**", "²", "³", "⁴") and words and words[-1].startswith("** "):
                raise ExpressionError("syntax", text)  # x²³ would be read as x to the eighth
            words.append(_SIGNS.get(sign, sign))
        elif token["name"] in _WORDS and words[-1:] != ["."]:
            words.append(token["name"])
        else:
            if token["number"] and re.match(",[0-9]", text[token.end("number") :]):
                raise ExpressionError("comma", text[token.start() : at + 4])
            words.append(f"n{len(leaves)}")
            leaves.append(_leaf(token))
    if open_brackets:
        raise ExpressionError("brackets", text[-20:])
    return " ".join(words), leaves


def _leaf(token: re.Match[str]) -> Syntax:
    if token["number"]:
        number = Decimal(token["number"])
        if len(token["number"]) > 45 or abs(number.adjusted()) > 60:
            raise ExpressionError("number", token["number"])
        unit = token["any_unit"] or token["unit"] or ""
        return Syntax("number", text=unit, number=number, bracketed=bool(token["any_unit"]))
    if name := token["name"] or token["quoted"]:
        return Syntax("name", text=name)
    return Syntax("text", text=token["text"] or token["other_text"] or "")


def _addends(node: ast.expr) -> list[tuple[bool, ast.expr]]:
    """Return those of a sum from left to right, each with whether it is subtracted."""
    found = []
    while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
        found.append((isinstance(node.op, ast.Sub), node.right))
        node = node.left
    return [(False, node), *reversed(found)]


def _halved(addends: list[tuple[bool, Syntax]]) -> Syntax:
    """Return their sum, with the first one's sign taken outside."""
    if len(addends) == 1:
        return addends[0][1]
    left, right = addends[: len(addends) // 2], addends[len(addends) // 2 :]
    return Syntax("+" if left[0][0] == right[0][0] else "-", (_halved(left), _halved(right)))


class _Reader:
    """Raises KeyError for any node that is not listed here."""

    def __init__(self, leaves: list[Syntax]) -> None:
        self._leaves = {f"n{index}": leaf for index, leaf in enumerate(leaves)}

    def read(self, node: ast.AST, depth: int) -> Syntax:
        if depth > DEEPEST:
            raise ExpressionError("too-deep")

        def parts(*nodes: ast.AST) -> tuple[Syntax, ...]:
            return tuple(self.read(inner, depth + 1) for inner in nodes)

        match node:
            case ast.Name():
                return self._leaves[node.id]
            case ast.Constant(value=int()):  # only from a raised digit: x²
                return Syntax("number", number=Decimal(str(node.value)))
            case ast.Attribute():
                return Syntax("member", parts(node.value), self._name(node.attr))
            case ast.Subscript():
                return Syntax("item", parts(node.value, node.slice))
            case ast.Call(func=ast.Name() as function, keywords=[]):
                return Syntax("call", parts(*node.args), self._name(function.id))
            case ast.List(elts=[_, *_]):
                return Syntax("list", parts(*node.elts))
            case ast.UnaryOp():
                return Syntax(_OPERATORS[type(node.op)], parts(node.operand))
            case ast.BinOp() if len(addends := _addends(node)) > _LONG_SUM:
                return _halved([(minus, self.read(addend, depth + _HALVINGS)) for minus, addend in addends])
            case ast.BinOp():
                return Syntax(_OPERATORS[type(node.op)], parts(node.left, node.right))
            case ast.BoolOp():
                return Syntax(_OPERATORS[type(node.op)], parts(*node.values))
            case ast.Compare():
                sides = parts(node.left, *node.comparators)
                links = [Syntax(_OPERATORS[type(op)], sides[n : n + 2]) for n, op in enumerate(node.ops)]
                return links[0] if len(links) == 1 else Syntax("and", tuple(links))
            case ast.IfExp():
                return Syntax("case", parts(node.test, node.body, node.orelse))
            case ast.GeneratorExp() | ast.ListComp():
                return Syntax("loop", parts(node.elt, *node.generators))
            case ast.comprehension(target=ast.Name() as variable):
                return Syntax("for", parts(node.iter, *node.ifs), self._name(variable.id))
        raise KeyError(node)

    def _name(self, masked: str) -> str:
        if self._leaves[masked].op != "name":
            raise KeyError(masked)
        return self._leaves[masked].text
