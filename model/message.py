"""Makes messages and the faults that carry them. `wording` puts them into a language, last of all."""

from decimal import Decimal

from ..wording.words import Joined, Message, Quantity

__all__ = ["Joined", "Message", "Quantity", "UserError", "joined", "msg", "percent"]


def msg(key: str, /, **arguments: object) -> Message:
    """Name a text of the catalogue: `area.name` is the entry `name` of wording/texts/area.toml."""
    return Message(key, arguments)


def joined(*parts: object, separator: str = " ") -> Joined:
    kept = [part for part in parts if (part if isinstance(part, str) else part is not None)]
    return Joined(tuple(kept), separator)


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
