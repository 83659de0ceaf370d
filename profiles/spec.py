"""Reads one table of a profile, so that each mistake is named with its place and mend."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from ..model.entry import finite
from ..model.field import Bounds
from ..model.message import Message, UserError, msg
from ..model.words import LANGUAGES, printable
from ..sessions.tables import as_table, unknown

REQUIRED: Any = object()


class Spec:
    """Remembers the keys asked for: `done` then refuses any other, with the nearest of them."""

    def __init__(self, raw: Any, place: str = "") -> None:
        self.raw, self.place = as_table(raw, place), place
        self._known: set[str] = set()

    def at(self, key: str) -> str:
        return f"{self.place}.{key}" if self.place else key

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

    def string(self, key: str, default: Any = REQUIRED) -> str:
        return self.take(key, str, "files.type-text", default)

    def flag(self, key: str, default: bool = False) -> bool:
        return self.take(key, bool, "files.type-bool", default)

    def whole(self, key: str, default: Any = REQUIRED, *, low: int = 1, high: int = 100_000) -> Any:
        value = self.take(key, int, "files.type-integer", default)
        if key in self.raw and not low <= value <= high:
            raise self.fault(
                key, "entry.not-accepted", value=value, bounds=Bounds(Decimal(low), Decimal(high)).worded()
            )
        return value

    def number(self, key: str, default: Any = REQUIRED) -> Any:
        value = self.take(key, int | Decimal, "files.type-number", default)
        try:
            return finite(Decimal(value)) if key in self.raw else value
        except UserError as error:
            raise error.at(self.at(key)) from error

    def choice(self, key: str, choices: Sequence[str], default: Any = REQUIRED) -> Any:
        value = self.string(key, default)
        if key in self.raw and value not in choices:
            raise self.fault(key, "entry.not-a-choice", typed=value, choices=tuple(choices))
        return value

    def strings(self, key: str, default: Any = (), *, among: Sequence[str] | None = None) -> tuple[str, ...]:
        values = self.take(key, list, "profile.type-texts", default)
        for value in values:
            if not isinstance(value, str):
                raise self.fault(key, "files.wrong-type", wanted=msg("profile.type-texts"))
            if among is not None and value not in among:
                raise self.fault(key, "entry.not-a-choice", typed=value, choices=tuple(among))
        return tuple(values)

    def text(self, key: str, default: Any = REQUIRED) -> Any:
        """Read a text: one string for every language, or a table of them by language."""
        value = self.take(key, str | Mapping, "files.type-text", default)
        return self._text(value, key) if key in self.raw else value

    def texts(self, key: str) -> tuple[Message, ...]:
        return tuple(self._text(item, key) for item in self.take(key, list, "profile.type-texts", ()))

    def _text(self, value: Any, key: str) -> Message:
        texts = {"en": value} if isinstance(value, str) else value
        if not isinstance(texts, Mapping) or not texts or not all(isinstance(t, str) for t in texts.values()):
            raise self.fault(key, "files.wrong-type", wanted=msg("files.type-text"))
        for language in texts:
            if language not in LANGUAGES:
                raise unknown(language, LANGUAGES).at(self.at(key))
        return Message({language: printable(text) for language, text in texts.items()})

    def table(self, key: str) -> "Spec":
        return Spec(self.take(key, Mapping, "profile.type-table", {}), self.at(key))

    def tables(self, key: str) -> Iterator[tuple[str, "Spec"]]:
        """Yield the named tables under a key, such as [steps.NAME]."""
        outer = self.table(key)
        for name, raw in outer.raw.items():
            yield name, Spec(raw, outer.at(name))

    def listed(self, key: str) -> Iterator["Spec"]:
        for number, raw in enumerate(self.take(key, list, "profile.type-tables", ()), 1):
            yield Spec(raw, f"{self.at(key)}[{number}]")

    def bounds(self) -> Bounds | None:
        """Read `min` or `above`, and `max` or `below`; the second of each pair is strict."""
        low, above, high, below = (self.number(key, None) for key in ("min", "above", "max", "below"))
        bounds = Bounds(
            low if above is None else above,
            high if below is None else below,
            above is not None,
            below is not None,
        )
        if bounds.low is not None and bounds.high is not None and bounds.low > bounds.high:
            raise self.fault("min", "entry.empty-range", low=bounds.low, high=bounds.high)
        return None if bounds.low is None and bounds.high is None else bounds

    def done(self) -> None:
        for key in self.raw:
            if key not in self._known and not key.startswith("x_"):
                raise unknown(key, self._known).at(self.at(key))
