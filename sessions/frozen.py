"""Frozen values as JSON text inside a session's file: the result, and the blocks of each paper.

A class is an object of its fields, without those at their defaults. Where a field may hold one of several
classes, the object is wrapped in another, under the class's name. A message is worded in every language.
"""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import MISSING, fields, is_dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from ..model.message import Message, UserError
from ..wording.words import in_every_language, printable
from ..wording.wrapping import SUBSCRIPT

Value = TypeVar("Value")
_LINE = re.compile(f"[^\n{SUBSCRIPT}]+")  # a file may come from anyone, and its texts go to a terminal


def freeze(value: Any) -> str:
    """Return the text of a dataclass, with a line for each field and for each item of a list."""
    lines = [f"{_json(key)}: {_spread(item)}" for key, item in _plain(value, type(value)).items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def thaw(kind: type[Value], text: str) -> Value:
    """Raises UserError for a text that was edited, or written by a later release."""
    try:
        return _typed(json.loads(text), kind)
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError) as error:
        raise UserError("issuing.unreadable") from error


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def _spread(value: Any) -> str:
    if isinstance(value, list) and value:
        return "[\n" + ",\n".join(map(_json, value)) + "\n]"
    return _json(value)


def _plain(value: Any, kind: Any) -> Any:
    choices = _choices(kind)
    if len(choices) > 1 and is_dataclass(value):
        return {type(value).__name__: _plain(value, type(value))}
    kind = choices[0]
    if isinstance(value, Message):
        texts = in_every_language(value)
        return texts if len(set(texts.values())) > 1 else texts["en"]
    if isinstance(value, Decimal | date):
        return str(value)
    if is_dataclass(value):
        return _plain_object(value)
    if isinstance(value, Mapping):
        return {key: _plain(item, get_args(kind)[1]) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, get_args(kind)[0]) for item in value]
    return value


def _plain_object(value: Any) -> Any:
    """One that has nothing but its text, as most cells have, is that text."""
    kinds = _field_kinds(type(value))
    plain = {
        field.name: _plain(getattr(value, field.name), kinds[field.name])
        for field in fields(value)
        if field.default is MISSING or getattr(value, field.name) != field.default
    }
    return plain["text"] if list(plain) == ["text"] else plain


def _typed(plain: Any, kind: Any) -> Any:
    choices = _choices(kind)
    if plain is None:
        return _nothing(kind)
    if len(choices) > 1:
        ((name, inner),) = plain.items()
        return _typed(inner, {choice.__name__: choice for choice in choices}[name])
    kind = choices[0]
    origin, inner = get_origin(kind), get_args(kind)
    if kind is Message:
        return Message(_typed({"en": plain} if isinstance(plain, str) else plain, Mapping[str, str]))
    if kind is Decimal:
        return Decimal(plain)
    if kind is date:
        return date.fromisoformat(plain)
    if isinstance(kind, type) and is_dataclass(kind):
        given, kinds = {"text": plain} if isinstance(plain, str) else plain, _field_kinds(kind)
        return kind(**{key: _typed(item, kinds[key]) for key, item in given.items()})
    if origin is Mapping:
        return {key: _typed(item, inner[1]) for key, item in plain.items()}
    if origin in (Sequence, tuple):
        return tuple(_typed(item, inner[0]) for item in plain)
    fits = plain in inner if origin is Literal else isinstance(plain, kind)
    if not fits:
        raise TypeError(plain)
    return _LINE.sub(lambda found: printable(found[0]), plain) if isinstance(plain, str) else plain


def _nothing(kind: Any) -> None:
    if NoneType not in get_args(kind):
        raise TypeError(kind)


@cache
def _choices(kind: Any) -> list[Any]:
    if get_origin(kind) in (UnionType, Union):
        return [choice for choice in get_args(kind) if choice is not NoneType]
    return [kind]


@cache
def _field_kinds(kind: type) -> dict[str, Any]:
    return get_type_hints(kind)
