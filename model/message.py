"""A message is a key and typed arguments. `words.Words` puts it into a language, last of all."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any


@dataclass(frozen=True, slots=True)
class Message:
    """`source` is a catalogue key, or a profile's own text by language."""

    source: str | Mapping[str, str]
    arguments: Mapping[str, Any] = field(default_factory=dict)

    def __call__(self, **arguments: object) -> "Message":
        """Return the same text with more arguments put in."""
        return Message(self.source, {**self.arguments, **arguments})

    def __str__(self) -> str:
        from ..wording.words import ENGLISH

        return ENGLISH(self)


@dataclass(frozen=True, slots=True)
class Quantity:
    """A message argument that is worded as a number and its unit, such as 101,1 кПа."""

    value: Any
    unit: str = ""
    signed: bool = False


@dataclass(frozen=True, slots=True)
class Joined:
    """A message argument made of parts, each worded in turn."""

    parts: tuple[Any, ...]
    separator: str = " "


def msg(key: str, /, **arguments: object) -> Message:
    """Name a text of the catalogue: `area.name` is the entry `name` of model/texts/area.toml."""
    return Message(key, arguments)


def joined(*parts: object, separator: str = " ") -> Joined:
    return Joined(tuple(part for part in parts if part is not None and part != ""), separator)


def percent(value: Decimal) -> Quantity:
    return Quantity(value, "%")


class UserError(Exception):
    """A fault that the user can mend. Its message names place, cause and mend."""

    def __init__(self, key: str | Message, /, **arguments: object) -> None:
        self.message = key if isinstance(key, Message) else Message(key, arguments)
        super().__init__(self.message)

    def at(self, place: object) -> "UserError":
        """Return the same fault with a place (a file, a line, a key) put before it."""
        return UserError("common.at", place=place, cause=self.message)
