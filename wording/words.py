"""A message is a key and typed arguments; `Words` puts it into one language."""

import re
from collections.abc import Mapping
from dataclasses import field
from datetime import date, datetime
from decimal import Decimal
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import tomli

from ..calc.angle import Angle
from ..calc.immutable import immutable
from ..calc.units import in_russian, is_known

LANGUAGES = ("en", "ru", "zh")
# English with every letter accented: any plain word left on a screen has bypassed the catalogue.
PSEUDO = "pseudo"
TEXTS = Path(__file__).parent / "texts"

PLACEHOLDER = re.compile(r"\{([a-z_0-9]+)\}")
_ACCENTED = str.maketrans(
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ",
    "áвçďéғĝĥíĵķĺмñóρφŕšţúνŵχýžÁВÇĎÉҒĜĤÍĴĶĹМÑÓΡΦŔŠŢÚΝŴΧÝŽ",
)
# Control codes, line separators, bidirectional overrides and lone surrogates: users' text stays text.
_UNPRINTABLE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_ANGLE_UNITS = ("°", "′", "″")


@immutable
class Message:
    """`source` is a catalogue key, or a profile's own text by language."""

    source: str | Mapping[str, str]
    arguments: Mapping[str, Any] = field(default_factory=dict)

    def __call__(self, **arguments: object) -> "Message":
        """Return the same text with more arguments put in."""
        return Message(self.source, {**self.arguments, **arguments})

    def __str__(self) -> str:
        return ENGLISH(self)


@immutable
class Quantity:
    """A message argument that is worded as a number and its unit, such as 101,1 кПа."""

    value: Any
    unit: str = ""
    signed: bool = False


@immutable
class Joined:
    """A message argument made of parts, each worded in turn."""

    parts: tuple[Any, ...]
    separator: str = " "


@cache
def catalogue(area: str) -> dict[str, dict[str, str]]:
    """Read one area's texts on first use: parsing them all would double the start-up time."""
    return tomli.loads((TEXTS / f"{area}.toml").read_text(encoding="utf-8"))


@lru_cache(maxsize=2048)
def _split(template: str) -> tuple[str, list[tuple[str, str]]]:
    """Return what comes before its first placeholder, and each one's name with what follows it."""
    first, *rest = PLACEHOLDER.split(template)
    return first, list(zip(rest[::2], rest[1::2], strict=True))


def has_calibration_text(key: str) -> bool:
    return key.replace(".", "-") in catalogue("calibration")


def printable(text: str) -> str:
    """Return users' text as one line that can neither move the cursor nor reorder its neighbours."""
    if text.isprintable():  # as it mostly is
        return text
    return _UNPRINTABLE.sub(lambda found: " " if found[0] in "\t\r\n" else "\ufffd", text)


def digits(value: Decimal) -> str:
    """Write a number with all its digits and no exponent, unless that would fill a line with zeros."""
    if value.is_finite() and abs(value.adjusted()) > 20:
        return f"{value:e}"
    return f"{value:f}"


class Words:
    """Words any message, or any value that a message may carry. Plain strings are users' text."""

    def __init__(self, language: str, *, calibration: bool = False) -> None:
        """With `calibration`, a text that speaks of verification gives way to that of calibration.toml."""
        self.language, self.calibration = language, calibration

    def __call__(self, value: object) -> str:
        if isinstance(value, str):
            return printable(value)
        if isinstance(value, Message):
            return self._message(value)
        if isinstance(value, Joined):
            text = value.separator.join(map(self, value.parts))
            return text.replace("。 ", "。") if self.language == "zh" else text
        return self._quantity(value) if isinstance(value, Quantity) else self._value(value)

    def _value(self, value: object) -> str:
        match value:
            case None:
                return ""
            case bool():
                return self(Message("common.yes" if value else "common.no"))
            case Decimal() | int() | float():
                return self.number(Decimal(str(value)))
            case Angle():
                return self._marks(value.text)
            case datetime():
                return f"{self(value.date())} {value:%H:%M}"
            case date():
                return f"{value:%d.%m}.{value.year:04}" if self.language == "ru" else value.isoformat()
            case list() | tuple():
                return self._separator(value).join(map(self, value))
            case Mapping():
                return "; ".join(f"{self(key)} = {self(item)}" for key, item in value.items())
        return printable(str(value))

    def number(self, value: Decimal, *, signed: bool = False) -> str:
        if value.is_infinite():
            return "−∞" if value < 0 else "∞"
        text = digits(value if value else value.copy_abs())  # never "−0.000"
        return self._marks("+" + text if signed and value > 0 else text)

    def unit(self, symbol: str) -> str:
        """A unit that is not known is printed as given."""
        if entry := catalogue("units").get(symbol):
            return self._template(entry)
        if self.language == "ru":
            return printable(in_russian(symbol))
        if self.language == PSEUDO and is_known(symbol):
            return printable(symbol).translate(_ACCENTED)
        return printable(symbol)

    def _marks(self, number: str) -> str:
        number = number.replace("-", "−")
        return number.replace(".", ",") if self.language == "ru" else number

    def _quantity(self, quantity: Quantity) -> str:
        value = quantity.value
        text = self.number(value, signed=quantity.signed) if isinstance(value, Decimal) else self(value)
        if not quantity.unit or isinstance(value, Angle):
            return text
        return text + ("" if quantity.unit in _ANGLE_UNITS or not text else " ") + self.unit(quantity.unit)

    def _separator(self, items: list[object] | tuple[object, ...]) -> str:
        if self.language == "ru" and any(isinstance(item, Decimal | Quantity | Angle) for item in items):
            return "; "  # a comma would be read as a decimal mark
        return "、" if self.language == "zh" else ", "

    def _message(self, message: Message) -> str:
        source, arguments = message.source, message.arguments
        if isinstance(source, str):
            if self.calibration and has_calibration_text(source):
                source = f"calibration.{source.replace('.', '-')}"
            area, _, name = source.partition(".")
            source = catalogue(area)[name]
        template = self._template(source)
        if not arguments:
            return template
        text, places = _split(template)
        for name, after in places:
            text += (self(arguments[name]) if name in arguments else f"{{{name}}}") + after
        return text

    def _template(self, texts: Mapping[str, str]) -> str:
        template = texts.get(self.language) or texts.get("en") or next(iter(texts.values()))
        if self.language != PSEUDO:
            return template
        parts = re.split(r"(\{[a-z_0-9]+\})", template)
        return "".join(part if index % 2 else part.translate(_ACCENTED) for index, part in enumerate(parts))


ENGLISH = Words("en")
_EVERY = [Words(language) for language in LANGUAGES]


def in_every_language(value: object) -> dict[str, str]:
    return {words.language: words(value) for words in _EVERY}
