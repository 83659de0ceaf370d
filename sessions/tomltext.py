"""TOML text in and out, with every digit kept and the traps of hand editing caught."""

import re
from collections.abc import Iterator, Mapping
from datetime import date, time
from decimal import Decimal
from pathlib import Path
from typing import Any

import tomli

from ..model.angle import Angle
from ..model.message import UserError, msg
from .scanner import KeyPath, Piece, at_line, is_plain, scan
from .textfile import decode, read_bytes

LARGEST_FILE = 8_000_000

_WHOLE = re.compile(r"[+\-−]?[0-9]+")
_FRACTION = re.compile(r",[0-9]+(?:[eE][+-]?[0-9]+)?(?![0-9.:A-Za-z_-])")
_LINE_END = re.compile(r"[ \t]*(?:#|\n|$)")
# Not TOML, but with only one meaning: 12.03.2026, with or without a time, a time with no seconds, and a
# typographic minus.
_TYPED_VALUE = re.compile(
    r"[0-9]{1,2}\.[0-9]{1,2}\.[0-9]{4}(?: [0-9]{1,2}:[0-9:]{2,5})?|−[0-9.]+(?:e-?[0-9]+)?"
    r"|[0-9]{4}-[0-9]{2}-[0-9]{2}[T ][0-9]{2}:[0-9]{2}(?![0-9:])(?:Z|[+-][0-9]{2}:[0-9]{2})?"
)
_WHOLE_LISTS = re.compile(r"(?:.*_)?range|subranges|at")
_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")
_ESCAPED = re.compile('[\\\\"\x00-\x1f\x7f]')


def load_toml(path: Path) -> dict[str, Any]:
    """Read a TOML file as people save it. A fault names the file."""
    try:
        return parse_toml(decode(read_bytes(path, limit=LARGEST_FILE)))
    except UserError as error:
        raise error.at(path) from error


def reread(content: bytes) -> dict[str, Any]:
    """Read what is about to be saved, as it would be read from the disk."""
    check_size(content)
    return parse_toml(decode(content))


def check_size(content: bytes) -> None:
    if len(content) > LARGEST_FILE:
        raise UserError("files.too-large", megabytes=LARGEST_FILE // 1_000_000)


def parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomli.loads(_as_strict_toml(text), parse_float=Decimal)
    except tomli.TOMLDecodeError as error:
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
    first = next(scan(text), None)
    above = text[: text.rfind("\n", 0, first.start) + 1] if first else text
    return above.strip()


def _as_strict_toml(text: str) -> str:
    """Quote what has one meaning; refuse decimal commas in lists, which TOML reads as two numbers."""
    if is_plain(text):  # as the app writes it
        return text
    pieces: list[str] = []
    done = 0
    for piece in scan(text):
        if piece.start < done:
            continue
        if piece.kind == "space":  # pasted from a word processor, or typed in a Chinese layout
            pieces += [text[done : piece.start], " "]
            done = piece.end
        elif piece.kind == "bare" and (end := _quotable(text, piece)):
            pieces += [text[done : piece.start], '"', text[piece.start : end], '"']
            done = end
    return "".join([*pieces, text[done:]])


def _quotable(text: str, word: Piece) -> int | None:
    """Return the end of a value that starts at this word and that needs quotes to be TOML."""
    if _WHOLE.fullmatch(text, word.start, word.end) and (fraction := _FRACTION.match(text, word.end)):
        if not word.in_brackets and _LINE_END.match(text, fraction.end()):
            return fraction.end()
        if not _holds_whole_numbers(word.path):
            fault = UserError("files.decimal-comma", text=text[word.start : fraction.end()][:60])
            raise at_line(fault, text, word.start)
    value = _TYPED_VALUE.match(text, word.start)
    return value and value.end()


def _holds_whole_numbers(path: KeyPath) -> bool:
    """Whether 1,2 can only be two numbers here. Under a key of the lab's own, it is the lab's affair."""
    names = [name for name in path if isinstance(name, str)]
    if any(name.startswith("x_") for name in names) or names == ["line", "fixed"]:  # a device's profile
        return True
    return bool(names) and _WHOLE_LISTS.fullmatch(names[-1]) is not None


def dump_toml(table: Mapping[str, Any]) -> str:
    return "".join(toml_chunks(table)).lstrip("\n")


def toml_chunks(table: Mapping[str, Any], path: str = "") -> Iterator[str]:
    """Yield a table's text. A list stays on one line, as a series is read."""
    inner = {key: value for key, value in table.items() if _has_header(path, key, value)}
    for key, value in table.items():
        if key not in inner:
            yield dump_entry(key, value) + "\n"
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


def dump_entry(key: str, value: Any) -> str:
    return f"{_key(key)} = {_value(value)}"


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
    """Libraries write Decimal("20") as 20.0, which invents a digit."""
    match value:
        case bool():
            return "true" if value else "false"
        case Decimal() if value.is_finite():
            exponent = int(value.as_tuple().exponent)
            plain = -30 < exponent <= 0 and value.adjusted() < 18
            return f"{value:f}" if plain else f"{value:e}"
        case Decimal():
            return str(float(value))  # inf or nan, under a key of the lab's own
        case int() | float() | date() | time():
            return str(value)
        case str() if "\n" in value and not re.search("'''|[\x00-\x08\x0b-\x1f\x7f]", value):
            return f"'''\n{value}'''"
        case str() | Angle():
            return _quoted(str(value))
        case list() | tuple():
            return f"[{', '.join(map(_value, value))}]"
        case Mapping():
            return f"{{ {', '.join(dump_entry(*item) for item in value.items())} }}"
    raise TypeError(f"TOML has no value of type {type(value).__name__}")
