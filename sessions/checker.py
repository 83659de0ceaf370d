"""Reads one table of any TOML file, so that each mistake is named with its place and remedy."""

import difflib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any, get_args

from ..calc.likeness import letters
from ..calc.rounding import last_place
from ..model.entry import LONGEST_TEXT, parse_number
from ..model.field import TABLE, Bounds
from ..model.message import Message, UserError, msg
from ..wording.words import LANGUAGES, printable

REQUIRED: Any = object()
LONGEST_WORD = 60  # a unit, a clause, a name
LONGEST_LABEL = 300
LONGEST_LIST = 100
_PROSE = ("instruction", "help", "items", "note", "document")


class Checker:
    """Remembers the keys asked for: `done` then refuses any other, with the nearest of them.

    Without `faults` the first mistake is raised. With it each is appended, and reading goes on with
    the default or a harmless stand-in.
    """

    def __init__(self, raw: Any, place: str = "", faults: list[UserError] | None = None) -> None:
        self.raw: Mapping[str, Any] = {}
        self.place, self.faults = place, faults
        self._known: set[str] = set()
        self._faulty: set[str] = set()  # keys whose stand-in must not cause a second fault
        self._stands_in = not isinstance(raw, TABLE)
        try:
            self.raw = as_table(raw, place)
        except UserError as error:
            self._record(error, "")

    def at(self, key: str) -> str:
        return place_of(key, self.place)

    def fault(self, key: str, message: str, /, **arguments: object) -> UserError:
        return self._placed(UserError(message, **arguments), key)

    def report(self, key: str, message: str, /, **arguments: object) -> None:
        self._record(self.fault(key, message, **arguments), key)

    @contextmanager
    def catching(self, key: str = "") -> Iterator[None]:
        """Record a fault that is raised inside, at the key unless it has a place already."""
        try:
            yield
        except UserError as error:
            if self.faults is None:
                raise
            self._record(error if error.message.source == "common.at" else self._placed(error, key), key)

    def _placed(self, error: UserError, key: str) -> UserError:
        return error.at(self.at(key)) if self.at(key) else error

    def _record(self, error: UserError, key: str) -> None:
        if self.faults is None:
            raise error
        self._faulty.add(key)
        self.faults.append(error)

    def _read(self, key: str, wanted: str, default: Any, stand_in: Any, convert: Callable[[Any], Any]) -> Any:
        """Every getter's one way to a value. `convert` raises a fault without its place."""
        self._known.add(key)
        if key in self.raw:
            try:
                return convert(self.raw[key])
            except UserError as error:
                self._record(self._placed(error, key), key)
        elif default is REQUIRED and not self._stands_in:
            self.report(key, "profile.missing", wanted=msg(wanted))
        return stand_in if default is REQUIRED else default

    def take(self, key: str, kind: Any, wanted: str, default: Any = REQUIRED) -> Any:
        stand_in = _stand_in(kind) if default is REQUIRED else None
        return self._read(key, wanted, default, stand_in, lambda raw: _of_kind(raw, kind, wanted))

    def passed(self, *keys: str) -> dict[str, Any]:
        """Return those of the keys that are there, for another reader to check."""
        self._known.update(keys)
        return {key: self.raw[key] for key in keys if key in self.raw}

    def string(self, key: str, default: Any = REQUIRED) -> str:
        return self._read(key, "files.type-text", default, "", _line)

    def flag(self, key: str, default: bool = False) -> bool:
        return self.take(key, bool, "files.type-bool", default)

    def whole(self, key: str, default: Any = REQUIRED, *, low: int = 1, high: int = 100_000) -> Any:
        def convert(raw: Any) -> int:
            if not low <= self.modest(_of_kind(raw, int, "files.type-integer")) <= high:
                bounds = Bounds(Decimal(low), Decimal(high))
                raise UserError("entry.not-accepted", value=raw, bounds=bounds.worded())
            return raw

        return self._read(key, "files.type-integer", default, 0, convert)

    def number(self, key: str, default: Any = REQUIRED) -> Any:
        return self._read(key, "files.type-number", default, Decimal(1), _number)

    def positive(self, key: str, default: Any = REQUIRED) -> Any:
        return self._read(key, "files.type-number", default, Decimal(1), _positive)

    def numbers(self, key: str, most: int) -> tuple[Decimal, ...]:
        def convert(raw: Any) -> tuple[Decimal, ...]:
            return _distinct(map(_number, _list(raw, "profile.type-numbers", most)))

        return self._read(key, "profile.type-numbers", (), (), convert)

    @staticmethod
    def modest(value: int | Decimal) -> Decimal:
        """Refuse a number that no procedure has, and that no screen or paper has room for."""
        number = as_number(value)
        if not number.is_finite() or number.adjusted() > 20 or last_place(number) < -20:
            raise UserError("profile.immodest")
        return number

    def choice(self, key: str, choices: Sequence[str], default: Any = REQUIRED) -> Any:
        first = next(iter(choices), "")
        return self._read(key, "files.type-text", default, first, lambda raw: _among(_line(raw), choices))

    def strings(self, key: str, default: Any = (), *, among: Sequence[str] | None = None) -> tuple[str, ...]:
        def convert(raw: Any) -> tuple[str, ...]:
            items = [_of_kind(item, str, "profile.type-texts") for item in _list(raw, "profile.type-texts")]
            return _distinct(_line(item if among is None else _among(item, among)) for item in items)

        return tuple(self._read(key, "profile.type-texts", default, (), convert))

    def text(self, key: str, default: Any = REQUIRED) -> Any:
        """Read a text: one string for every language, or a table of them by language."""
        stand_in = Message({"en": key})
        return self._read(key, "files.type-text", default, stand_in, lambda raw: _text(raw, key))

    def texts(self, key: str) -> tuple[Message, ...]:
        def convert(raw: Any) -> tuple[Message, ...]:
            return tuple(_text(item, key) for item in _list(raw, "profile.type-texts"))

        return self._read(key, "profile.type-texts", (), (), convert)

    def table(self, key: str) -> "Checker":
        inner = Checker(self.take(key, Mapping, "profile.type-table", {}), self.at(key), self.faults)
        inner._stands_in = self._stands_in or key in self._faulty
        return inner

    def tables(self, key: str) -> Iterator[tuple[str, "Checker"]]:
        """Yield the named tables under a key, such as [steps.NAME]."""
        outer = self.table(key)
        for name, raw in outer.raw.items():
            yield name, Checker(raw, outer.at(name), self.faults)

    def listed(self, key: str, most: int = LONGEST_LIST) -> Iterator["Checker"]:
        """Yield the tables of an array. Places count from 1, as people do."""
        wanted = "profile.type-tables"
        for number, raw in enumerate(
            self._read(key, wanted, (), (), lambda raw: _list(raw, wanted, most)), 1
        ):
            yield Checker(raw, f"{self.at(key)}[{number}]", self.faults)

    def bounds(self, keys: Sequence[str] = ("min", "above", "max", "below")) -> Bounds | None:
        """Read one key of the first pair and one of the second; the second of each pair is strict."""
        low, above, high, below = (self.number(key, None) for key in keys)
        for first, second in (keys[:2], keys[2:]):
            if first in self.raw and second in self.raw:
                self.report(second, "profile.one-of", first=first, second=second)
        low, high = low if above is None else above, high if below is None else below
        bounds = Bounds(low, high, above is not None, below is not None)
        if low is not None and high is not None and (low > high or (low == high and low not in bounds)):
            self.report(keys[above is not None], "entry.empty-range", low=low, high=high)
        return None if low is None and high is None else bounds

    def done(self) -> None:
        for key in self.raw:
            if key not in self._known and not key.startswith("x_"):
                self._record(unknown(key, self._known).at(self.at(key)), key)


def place_of(key: str, table: str) -> str:
    return f"{table}.{key[:80]}" if table and key else table or key[:80]


def as_table(raw: Any, place: str) -> Mapping[str, Any]:
    if not isinstance(raw, TABLE):
        raise UserError("files.not-a-table", key=place).at(place)
    return raw


def as_number(raw: Any) -> Decimal:
    """Read a number, bare or in quotes. The caller bounds it: it may be infinite."""
    if isinstance(_of_kind(raw, (int, Decimal, str), "files.type-number"), str):
        return parse_number(raw)
    # Decimal() takes seconds over a whole number that fills a file.
    return Decimal("Infinity" if isinstance(raw, int) and raw.bit_length() > 1024 else raw)


def unknown(key: str, known: Iterable[str], message: str = "files.unknown-key") -> UserError:
    """Name the nearest known word, so that a misspelt one never reads as absent."""
    lowered = {name.casefold(): name for name in known}
    for name in lowered.values():
        if _is_twin(key, name):
            return UserError("files.other-alphabet", key=key[:80], nearest=name)
    nearest = difflib.get_close_matches(key.casefold()[:80], lowered, n=1, cutoff=0)
    return UserError(message, key=key[:80], nearest=lowered[nearest[0]] if nearest else "—")


def _is_twin(key: str, name: str) -> bool:
    """Whether they print alike, as a Cyrillic and a Latin “a” do."""
    if len(key) != len(name) or key.isascii() == name.isascii():
        return False
    return bool(letters(key)) and letters(key) == letters(name)


def wrong_type(wanted: str) -> UserError:
    return UserError("files.wrong-type", wanted=msg(wanted))


def _stand_in(kind: Any) -> Any:
    return next((value for value in ("", 0, False, Decimal(1), [], {}) if _is_kind(value, kind)), None)


def _is_kind(value: Any, kind: Any) -> bool:
    """To Python, true is a whole number; to a file it is not."""
    if isinstance(value, bool):
        return kind is object or bool in (get_args(kind) or (kind if isinstance(kind, tuple) else (kind,)))
    return isinstance(value, kind)


def _of_kind(raw: Any, kind: Any, wanted: str) -> Any:
    if not _is_kind(raw, kind):
        raise wrong_type(wanted)
    return raw


def _line(raw: Any, longest: int = LONGEST_WORD) -> str:
    if len(_of_kind(raw, str, "files.type-text")) > longest:
        raise UserError("entry.too-long", limit=longest)
    return printable(raw)


def _among(value: str, choices: Sequence[str]) -> str:
    if value not in choices:
        raise UserError("entry.not-a-choice", typed=value[:LONGEST_WORD], choices=tuple(choices))
    return value


def _number(raw: Any) -> Decimal:
    return Checker.modest(as_number(raw))


def _positive(raw: Any) -> Decimal:
    number = _number(raw)
    if number <= 0:
        raise UserError("profile.must-be-positive", value=number)
    return number


def _list(raw: Any, wanted: str, most: int = LONGEST_LIST) -> list[Any]:
    if not 0 < len(_of_kind(raw, list, wanted)) <= most:
        raise UserError("profile.list-length", limit=most)
    return raw


def _distinct(items: Iterable[Any]) -> tuple[Any, ...]:
    values = tuple(items)
    for index, value in enumerate(values):
        if value in values[:index]:
            raise UserError("profile.repeated", value=value)
    return values


def _text(raw: Any, key: str) -> Message:
    if isinstance(raw, Message):  # supplied by the program, not by the file
        return raw
    texts = {"en": raw} if isinstance(raw, str) else raw
    if not isinstance(texts, Mapping) or not texts or not all(isinstance(t, str) for t in texts.values()):
        raise wrong_type("files.type-text")
    for language in texts:
        if language not in LANGUAGES:
            raise unknown(language, LANGUAGES)
    if not all(text.strip() for text in texts.values()):
        raise UserError("profile.blank")
    longest = LONGEST_TEXT if key in _PROSE else LONGEST_LABEL
    return Message({language: _line(text, longest).strip() for language, text in texts.items()})
