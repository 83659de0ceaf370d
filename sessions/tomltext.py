"""TOML text in and out, with every digit kept and the traps of hand editing caught."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from ..model.angle import Angle
from ..model.message import UserError, msg
from .textfile import decode, read_bytes

LARGEST_FILE = 8_000_000
DEEPEST = 32
LONGEST_WORD = 1000  # a number or a key without quotes

_TOKEN = re.compile(
    r'''(?P<text>"""(?:[^"\\]|\\[\s\S]|"(?!""))*+"{0,5}|\'\'\'(?:[^']|'(?!''))*+'{0,5}'''
    r"""|"(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+'?)|(?P<comment>\#.*)"""
    r"""|(?P<bare>[^\s"'\#=,\[\]{}]+)|(?P<mark>[=,\[\]{}\n])|(?P<space>[\xa0\u202f\u3000])"""
)
_WHOLE = re.compile(r"[+\-−]?[0-9]+")
_FRACTION = re.compile(r",[0-9]+(?:[eE][+-]?[0-9]+)?(?![0-9.:A-Za-z_-])")
_LINE_END = re.compile(r"[ \t]*(?:#|\n|$)")
# Not TOML, but with only one meaning: 12.03.2026, with or without a time, a time with no seconds, and a
# typographic minus.
_TYPED_VALUE = re.compile(
    r"[0-9]{1,2}\.[0-9]{1,2}\.[0-9]{4}(?: [0-9]{1,2}:[0-9:]{2,5})?|−[0-9.]+(?:e-?[0-9]+)?"
    r"|[0-9]{4}-[0-9]{2}-[0-9]{2}[T ][0-9]{2}:[0-9]{2}(?![0-9:])(?:Z|[+-][0-9]{2}:[0-9]{2})?"
)
# Lists in which 1,2 can only be two numbers.
_WHOLE_LISTS = re.compile(r"(?:.*_)?range|subranges|at")
_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")
_ESCAPED = re.compile('[\\\\"\x00-\x1f\x7f]')


class _Key(NamedTuple):
    """What the scan must know of the key that a value belongs to."""

    depth: int
    own: bool  # it, or a table around it, begins with x_
    whole: bool

    def inner(self, names: list[str]) -> "_Key":
        own = self.own or any(name.startswith("x_") for name in names)
        return _Key(self.depth + len(names), own, own or any(map(_WHOLE_LISTS.fullmatch, names[-1:])))


_TOP = _Key(0, own=False, whole=False)


def load_toml(path: Path) -> dict[str, Any]:
    """Read a TOML file as people save it. A fault names the file."""
    try:
        return parse_toml(decode(read_bytes(path, limit=LARGEST_FILE)))
    except UserError as error:
        raise error.at(path) from error


def parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(_mended(text), parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        found = re.search(r"\(at line (\d+)", str(error))
        lines = text.split("\n")
        number = int(found[1]) if found else len(text.rstrip().split("\n"))
        reason = str(error).partition(" (at ")[0]
        key = "files.toml-twice" if re.search("overwrite|twice|Duplicate", reason) else "files.toml"
        fault = UserError(key, reason=reason, text=lines[number - 1].strip()[:60])
        raise fault.at(msg("common.line", line=number)) from error
    except (ValueError, ArithmeticError) as error:  # thousands of digits
        raise UserError("entry.not-finite") from error


def leading_comment(text: str) -> str:
    found = re.match(r"(?:[ \t]*(?:#.*)?\n)*+", text)
    return found[0].strip() if found else ""


def _mended(text: str) -> str:
    """Quote what has one meaning; refuse decimal commas in lists, which TOML reads as two numbers."""
    pieces: list[str] = []
    done = dots = 0
    header = current = _TOP
    opened: list[_Key] = []  # the key of each open bracket
    names: list[str] = []  # the parts of the key being read
    for token in _TOKEN.finditer(text):
        word, start = token[0], token.start()
        if token.lastgroup == "mark":
            if word == "=":
                current = (opened[-1] if opened else header).inner(names)
            elif word in "[{":
                opened.append(current if current is _TOP else current._replace(depth=current.depth + 1))
            elif word in "]}" and opened:
                current = opened.pop()
                header = _TOP.inner(names) if current is _TOP and names else header
                current = opened[-1] if opened else current
            elif word == "\n" and not opened:
                current = _TOP
            names, dots = [], 0
        elif token.lastgroup == "space":  # pasted from a word processor, or typed in a Chinese layout
            pieces += [text[done:start], " "]
            done = token.end()
        elif token.lastgroup == "text":
            names.append(word.strip("\"'"))
        elif token.lastgroup == "bare" and start >= done:
            if len(word) > LONGEST_WORD:
                raise _at_line(UserError("entry.too-long", limit=LONGEST_WORD), text, start)
            names += filter(None, word.split("."))
            dots += word.count(".")
            if current is not _TOP and (end := _quotable(text, token, bool(opened), current.whole)):
                pieces += [text[done:start], '"', text[start:end], '"']
                done = end
        if max(len(opened), dots, current.depth) > DEEPEST:
            raise _at_line(UserError("files.too-deep", limit=DEEPEST), text, start)
    return "".join([*pieces, text[done:]])


def _quotable(text: str, token: re.Match[str], in_brackets: bool, whole: bool) -> int | None:
    """Return the end of a value that starts at this word and that needs quotes to be TOML."""
    word = token[0]
    if _WHOLE.fullmatch(word) and (fraction := _FRACTION.match(text, token.end())):
        if not in_brackets and _LINE_END.match(text, fraction.end()):
            return fraction.end()
        if not whole:
            raise _at_line(
                UserError("files.decimal-comma", text=(word + fraction[0])[:60]), text, token.start()
            )
    value = _TYPED_VALUE.match(text, token.start())
    return value and value.end()


def _at_line(error: UserError, text: str, offset: int) -> UserError:
    return error.at(msg("common.line", line=text.count("\n", 0, offset) + 1))


def dump_toml(table: Mapping[str, Any]) -> str:
    return "".join(toml_chunks(table)).lstrip("\n")


def toml_chunks(table: Mapping[str, Any], path: str = "") -> Iterator[str]:
    """Yield a table's text. A list stays on one line, as a series is read."""
    inner = {key: value for key, value in table.items() if _has_header(path, key, value)}
    for key, value in table.items():
        if key not in inner:
            yield f"{_key(key)} = {_value(value)}\n"
    for key, value in inner.items():
        name = path + _key(key)
        if isinstance(value, Mapping):
            if not value or not all(_has_header(name + ".", *item) for item in value.items()):
                yield f"\n[{name}]\n"
            yield from toml_chunks(value, name + ".")
        else:
            for item in value:
                yield f"\n[[{name}]]\n"
                yield from toml_chunks(item, name + ".")


def _has_header(path: str, key: str, value: Any) -> bool:
    """Each header repeats its path, so tables under a very long one are written inline."""
    return (isinstance(value, Mapping) or _is_tables(value)) and len(path) + len(key) < 200


def _is_tables(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, Mapping) for item in value)


def _key(key: str) -> str:
    return key if _BARE_KEY.fullmatch(key) else _quoted(key)


def _quoted(text: str) -> str:
    return '"' + _ESCAPED.sub(lambda c: "\\" + c[0] if c[0] in '\\"' else f"\\u{ord(c[0]):04x}", text) + '"'


def _value(value: Any) -> str:
    """tomli-w is left only the rare types: it writes Decimal("20") as 20.0, which invents a digit."""
    match value:
        case bool():
            return "true" if value else "false"
        case Decimal() if value.is_finite():
            exponent = int(value.as_tuple().exponent)
            plain = -30 < exponent <= 0 and value.adjusted() < 18
            return f"{value:f}" if plain else f"{value:e}"
        case str() if "\n" in value and not re.search("'''|[\x00-\x08\x0b-\x1f\x7f]", value):
            return f"'''\n{value}'''"
        case str() | Angle():
            return _quoted(str(value))
        case list() | tuple():
            return f"[{', '.join(map(_value, value))}]"
        case Mapping():
            return f"{{ {', '.join(f'{_key(key)} = {_value(item)}' for key, item in value.items())} }}"
    import tomli_w

    return tomli_w.dumps({"v": value})[4:-1]
