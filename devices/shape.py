"""Learns the shape of an instrument's line from one sample, and reads only lines of that shape."""

import re
from collections.abc import Mapping
from decimal import Decimal

from ..calc.immutable import immutable
from ..model.message import UserError
from .frames import BRACKETED, Layout, Parsed, Reading, Refusal, Value, number, text_of, unreadable

ROLES = ("value", "temperature", "humidity", "pressure")

_PIECE = re.compile(
    r"(?P<clock>[0-9]{1,4}(?P<mark>[./-])[0-9]{1,2}(?P=mark)[0-9]{2,4}(?![0-9]|\.[0-9])"
    r"|[0-9]{1,2}(?::[0-9]{2}){1,2}(?![0-9]|\.[0-9])(?: ?[AP]M)?)"
    # A sign may stand apart from its digits. After a digit or a dash it is only a dash.
    r"|(?:(?<![0-9-])(?P<sign>[+−-]) *)?"
    rf"(?P<digits>{BRACKETED}"
    # A comma is a decimal mark unless the digits around it belong to a longer list.
    r"|(?<![0-9][.,])[0-9]{1,12},[0-9]{1,12}(?![0-9]|[.,][0-9])"
    r"|[0-9]{1,12}(?:\.[0-9]{1,12})?|(?<![\w.])\.[0-9]{1,12})"
    r"(?P<exponent>[Ee][+-]?[0-9]{1,2}(?![0-9]))?"
)
_COUNTER = re.compile(r"(\b(n|no|nr|id|sample|run)|[№#])[ .:=]*$", re.IGNORECASE)


@immutable
class Token:
    """A number that can be picked: `line[start:end]`, from its sign to its last digit."""

    start: int
    end: int
    text: str
    value: Decimal


def tokens(line: str) -> list[Token]:
    """Return the numbers of a line, left to right. Dates and times are not among them."""
    return [
        Token(*found.span(), found[0], number(found["digits"] + (found["exponent"] or ""), found["sign"]))
        for found in _PIECE.finditer(line)
        if found["digits"]
    ]


def _skeleton(line: str) -> str:
    """Everything but the numbers, the clock and the padding."""
    return "".join(_PIECE.sub(lambda found: "\ue000" if found["digits"] else "\ue001", line).split())


def _form(token: Token) -> str:
    """What follows the whole part, without the digits' values: ".000" for 12.345."""
    return re.sub("[0-9]", "0", token.text.lstrip("+−- 0123456789")).replace("-", "+")


def status_tokens(line: str) -> tuple[int, ...]:
    """Guess which numbers are codes that must not change: a zero, a lone digit, the 12 of `CH12`.

    A wrong "yes" only refuses good lines, so just what looks like a counter is let off.
    """
    codes = []
    for index, token in enumerate(tokens(line)):
        before = line[: token.start]
        if not token.text.isdigit() or _COUNTER.search(before):
            continue
        named = len(token.text) <= 2 and before[-1:].isalpha()
        if named or not token.value or (len(token.text) == 1 and before.strip()):
            codes.append(index)
    return tuple(codes)


@immutable
class Shape:
    """A sample line, the token of each role, and the tokens that must not change. Tokens count from 0."""

    sample: str
    picks: Mapping[str, int]
    unit: str = ""
    pressure_unit: str = "hPa"
    fixed: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        found = tokens(self.sample)
        if not self.picks:
            raise UserError("devices.nothing-picked")
        for index in (*self.picks.values(), *self.fixed):
            if not 0 <= index < len(found):
                raise UserError("devices.no-such-number", number=index + 1, count=len(found))
        if len({*self.picks.values(), *self.fixed}) < len(self.picks) + len(set(self.fixed)):
            raise UserError("devices.picked-twice")
        for index in self.picks.values():
            if re.match(r" *[−-] *($|[^\s0-9.−-])", self.sample[found[index].end :]):
                raise UserError("devices.trailing-minus")

    def parse(self, line: bytes) -> Parsed:
        text = text_of(line)
        if _skeleton(text) != _skeleton(self.sample):
            return unreadable(line)
        model, found = tokens(self.sample), tokens(text)
        if len(found) != len(model) or any(found[index].text != model[index].text for index in self.fixed):
            return unreadable(line)
        values, faulty = [], []
        for role in ROLES:
            if (index := self.picks.get(role)) is None:
                continue
            if not self._alike(model[index], found[index]):
                return unreadable(line)
            if _all_nines(found[index]) and found[index].value.adjusted() > model[index].value.adjusted():
                if "value" in self.picks:
                    return Refusal("out-of-range", line)
                faulty.append(self._value(role, model[index], found[index].value).quantity)
            else:
                values.append(self._value(role, model[index], found[index].value))
        if not values:
            return Refusal("out-of-range", line)
        return Reading(tuple(values), line, layout=self._layout(text), faulty=tuple(faulty))

    def _layout(self, text: str) -> Layout:
        """Only a number that the sample pads, with blanks or zeros, has a width to keep."""
        model, found = tokens(self.sample), tokens(text)
        padded = [index for index in self.picks.values() if _is_padded(self.sample, model[index])]
        widths = tuple(_width(text, found[index]) for index in padded)
        as_sample = widths == tuple(_width(self.sample, model[index]) for index in padded)
        return Layout(widths, first="take" if as_sample else "confirm")

    def _alike(self, model: Token, token: Token) -> bool:
        if _form(token) != _form(model) or (model.text[0] == "+" and token.text[0] not in "+−-"):
            return False
        # A padded number that opens the line has no label to show that the line's head was lost.
        opens = not self.sample[: model.start].strip()
        padded = " " in self.sample[: model.end] or re.match(r"[+−-]?0[0-9]", model.text)
        return not (opens and padded and token.end < model.end)

    def _value(self, role: str, model: Token, value: Decimal) -> Value:
        if role == "temperature":
            fahrenheit = re.match(r" *(°|'|ø|deg ?)?F\b", self.sample[model.end :])
            return Value("T", value, "degF" if fahrenheit else "degC")
        if role == "humidity":
            return Value("RH", value, "%RH")
        if role == "pressure":
            return Value("P", value, self.pressure_unit)
        return Value("value", value, self.unit)


def _width(line: str, token: Token) -> int:
    return token.end - len(line[: token.start].rstrip(" "))


def _is_padded(line: str, token: Token) -> bool:
    field = line[token.end - _width(line, token) : token.end]
    return "  " in field or bool(re.match(r"[ +−-]*0[0-9]", field))


def _all_nines(token: Token) -> bool:
    """Many instruments fill the field with nines for an overload."""
    digits = token.value.as_tuple().digits
    return len(digits) >= 4 and set(digits) == {9}
