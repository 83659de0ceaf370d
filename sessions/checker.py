"""Reads one table of a profile, so that each mistake is named with its place and mend."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from ..calc.rounding import last_place
from ..model.entry import LONGEST_TEXT, parse_number
from ..model.field import Bounds
from ..model.message import Message, UserError, msg
from ..wording.words import LANGUAGES, printable
from .tables import as_table, unknown

REQUIRED: Any = object()
LONGEST_WORD = 60  # a unit, a clause, a name
LONGEST_LABEL = 300
LONGEST_LIST = 100
_PROSE = ("instruction", "help", "items", "note", "document")


class Checker:
    """Remembers the keys asked for: `done` then refuses any other, with the nearest of them."""

    def __init__(self, raw: Any, place: str = "") -> None:
        self.raw, self.place = as_table(raw, place), place
        self._known: set[str] = set()

    def at(self, key: str) -> str:
        return f"{self.place}.{key[:80]}" if self.place else key[:80]

    def fault(self, key: str, message: str, /, **arguments: object) -> UserError:
        return UserError(message, **arguments).at(self.at(key))

    def take(self, key: str, kind: Any, wanted: str, default: Any = REQUIRED) -> Any:
        self._known.add(key)
        if key not in self.raw:
            if default is REQUIRED:
                raise self.fault(key, "profile.missing", wanted=msg(wanted))
            return default
        value = self.raw[key]
        if not isinstance(value, kind) or (isinstance(value, bool) and kind in (int, int | Decimal)):
            raise self.fault(key, "files.wrong-type", wanted=msg(wanted))
        return value

    def passed(self, *keys: str) -> dict[str, Any]:
        """Return those of the keys that are there, for another reader to check."""
        self._known.update(keys)
        return {key: self.raw[key] for key in keys if key in self.raw}

    def string(self, key: str, default: Any = REQUIRED) -> str:
        value = self.take(key, str, "files.type-text", default)
        return self._line(value, key, LONGEST_WORD) if key in self.raw else value

    def _line(self, text: str, key: str, longest: int) -> str:
        if len(text) > longest:
            raise self.fault(key, "entry.too-long", limit=longest)
        return printable(text)

    def flag(self, key: str, default: bool = False) -> bool:
        return self.take(key, bool, "files.type-bool", default)

    def whole(self, key: str, default: Any = REQUIRED, *, low: int = 1, high: int = 100_000) -> Any:
        value = self.take(key, int, "files.type-integer", default)
        if key in self.raw and not low <= self.number(key) <= high:
            raise self.fault(
                key, "entry.not-accepted", value=value, bounds=Bounds(Decimal(low), Decimal(high)).worded()
            )
        return value

    def number(self, key: str, default: Any = REQUIRED) -> Any:
        value = self.take(key, int | Decimal | str, "files.type-number", default)
        return self._number(value, key) if key in self.raw else value

    def positive(self, key: str, default: Any = REQUIRED) -> Any:
        value = self.number(key, default)
        if key in self.raw and value <= 0:
            raise self.fault(key, "profile.must-be-positive", value=value)
        return value

    def numbers(self, key: str, most: int) -> tuple[Decimal, ...]:
        items = self._list(key, "profile.type-numbers", (), most)
        return self._distinct(key, tuple(self._number(item, key) for item in items))

    def _number(self, value: Any, key: str) -> Decimal:
        if isinstance(value, bool) or not isinstance(value, int | Decimal | str):
            raise self.fault(key, "files.wrong-type", wanted=msg("files.type-number"))
        try:
            return self.modest(parse_number(value) if isinstance(value, str) else value)
        except UserError as error:
            raise error.at(self.at(key)) from error

    @staticmethod
    def modest(value: int | Decimal) -> Decimal:
        """Refuse a number that no procedure has, and that no screen or paper has room for."""
        number = Decimal("Infinity" if isinstance(value, int) and value.bit_length() > 128 else value)
        if not number.is_finite() or number.adjusted() > 20 or last_place(number) < -20:
            raise UserError("profile.immodest")
        return number

    def _list(self, key: str, wanted: str, default: Any, most: int = LONGEST_LIST) -> Any:
        values = self.take(key, list, wanted, default)
        if key in self.raw and not 0 < len(values) <= most:
            raise self.fault(key, "profile.list-length", limit=most)
        return values

    def _distinct(self, key: str, values: tuple[Any, ...]) -> tuple[Any, ...]:
        for index, value in enumerate(values):
            if value in values[:index]:
                raise self.fault(key, "profile.repeated", value=value)
        return values

    def choice(self, key: str, choices: Sequence[str], default: Any = REQUIRED) -> Any:
        value = self.string(key, default)
        if key in self.raw and value not in choices:
            raise self.fault(key, "entry.not-a-choice", typed=value, choices=tuple(choices))
        return value

    def strings(self, key: str, default: Any = (), *, among: Sequence[str] | None = None) -> tuple[str, ...]:
        values = self._list(key, "profile.type-texts", default)
        for value in values:
            if not isinstance(value, str):
                raise self.fault(key, "files.wrong-type", wanted=msg("profile.type-texts"))
            if among is not None and value not in among:
                raise self.fault(key, "entry.not-a-choice", typed=value[:40], choices=tuple(among))
        return self._distinct(key, tuple(self._line(value, key, LONGEST_WORD) for value in values))

    def text(self, key: str, default: Any = REQUIRED) -> Any:
        """Read a text: one string for every language, or a table of them by language."""
        value = self.take(key, str | Mapping | Message, "files.type-text", default)
        return self._text(value, key) if key in self.raw else value

    def texts(self, key: str) -> tuple[Message, ...]:
        return tuple(self._text(item, key) for item in self._list(key, "profile.type-texts", ()))

    def _text(self, value: Any, key: str) -> Message:
        if isinstance(value, Message):  # supplied by the menu
            return value
        texts = {"en": value} if isinstance(value, str) else value
        if not isinstance(texts, Mapping) or not texts or not all(isinstance(t, str) for t in texts.values()):
            raise self.fault(key, "files.wrong-type", wanted=msg("files.type-text"))
        for language in texts:
            if language not in LANGUAGES:
                raise unknown(language, LANGUAGES).at(self.at(key))
        if not all(text.strip() for text in texts.values()):
            raise self.fault(key, "profile.blank")
        longest = LONGEST_TEXT if key in _PROSE else LONGEST_LABEL
        return Message({language: self._line(text, key, longest).strip() for language, text in texts.items()})

    def table(self, key: str) -> "Checker":
        return Checker(self.take(key, Mapping, "profile.type-table", {}), self.at(key))

    def tables(self, key: str) -> Iterator[tuple[str, "Checker"]]:
        """Yield the named tables under a key, such as [steps.NAME]."""
        outer = self.table(key)
        for name, raw in outer.raw.items():
            yield name, Checker(raw, outer.at(name))

    def listed(self, key: str, most: int = LONGEST_LIST) -> Iterator["Checker"]:
        for number, raw in enumerate(self._list(key, "profile.type-tables", (), most), 1):
            yield Checker(raw, f"{self.at(key)}[{number}]")

    def bounds(self, keys: Sequence[str] = ("min", "above", "max", "below")) -> Bounds | None:
        """Read one key of the first pair and one of the second; the second of each pair is strict."""
        low, above, high, below = (self.number(key, None) for key in keys)
        for first, second in (keys[:2], keys[2:]):
            if first in self.raw and second in self.raw:
                raise self.fault(second, "profile.one-of", first=first, second=second)
        low, high = low if above is None else above, high if below is None else below
        bounds = Bounds(low, high, above is not None, below is not None)
        if low is not None and high is not None and (low > high or (low == high and low not in bounds)):
            raise self.fault(keys[above is not None], "entry.empty-range", low=low, high=high)
        return None if low is None and high is None else bounds

    def done(self) -> None:
        for key in self.raw:
            if key not in self._known and not key.startswith("x_"):
                raise unknown(key, self._known).at(self.at(key))
