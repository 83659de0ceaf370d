"""Typed text into a field's value. Anything doubtful is refused, never guessed."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from ..calc.immutable import immutable
from ..calc.rounding import last_place
from ..wording.words import printable
from .angle import Angle, parse_angle
from .angle_entry import carried_angle, refuse_doubtful
from .corrections import checked_rows, typed_rows
from .field import Choice, Field
from .message import UserError
from .schema import QUANTITIES
from .units import convert

LONGEST_TEXT = 2000
MOST_NUMBERS = 20  # in one list of the setup
# TOML's floats are IEEE 754 doubles: a number beyond their range is not finite.
_LARGEST = Decimal("1.7976931348623157e308")
_NUMBER = r"[+-]?(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,4})?"
# Of units, only one such as 1/°C begins with a digit.
_UNIT = r"(?: *(?=[^0-9 .+;/~～…-])| +(?=1/[^0-9]))(.+?)"
_WITH_UNIT = re.compile(rf"({_NUMBER})(?:{_UNIT})?")
# A dash with a space only before it is the second number's sign.
_BETWEEN = r"(?: *(?:\.{2,3}|…|;|/|~|～|to|до) *|- *| +- +| +)"
_RANGE = re.compile(rf"({_NUMBER})(?:{_UNIT})??{_BETWEEN}({_NUMBER})(?:{_UNIT})?")
# What follows a number and is a slip in it, not a unit: more digits, or half an exponent.
_SLIP = re.compile(r"[0-9]{2}|^[eEе][+-]?[0-9]*$")
_SIGNS = str.maketrans("０１２３４５６７８９．。，＋－−–—,\xa0\u202f", "0123456789...+----.  ")
_DATES = (
    re.compile(r"(?P<year>[0-9]{4})[-./年](?P<month>[0-9]{1,2})[-./月](?P<day>[0-9]{1,2})日?"),
    re.compile(r"(?P<day>[0-9]{1,2})\.(?P<month>[0-9]{1,2})\.(?P<year>[0-9]{4})(?: ?г\.?)?"),
)
_CLOCK = re.compile(r"(?:(.+?)[ T]+)?([0-9]{1,2})[:.]([0-9]{2})(?::([0-9]{2}))?")
# The keypad answers too. A letter that means yes in one layout and no in another (н) is left out.
_YES = frozenset(("y", "yes", "true", "+", "1", "д", "да", "是"))
_NO = frozenset(("n", "no", "false", "-", "0", "нет", "否"))


@immutable
class Entry:
    value: Any
    converted: bool = False  # from another unit: the papers then print what was typed


def parse_entry(field: Field, typed: str, *, previous: Any = None, names: Sequence[str] = ()) -> Entry:
    """`previous` is the angle before this one or the time being corrected; `names` are a ref's choices."""
    if len(typed) > LONGEST_TEXT:
        raise UserError("entry.too-long", limit=LONGEST_TEXT)
    typed = typed.strip()
    match field.type:
        case "number" | "integer":
            return _amount(field, typed)
        case "text":
            return Entry(printable(typed))
        case "bool":
            return Entry(parse_bool(typed))
        case "date":
            return Entry(parse_date(typed))
        case "time":
            return Entry(parse_time(typed, day=previous.date() if previous else date.today()))
        case "angle":
            return Entry(_angle(field, typed, previous))
        case "choice":
            return Entry(parse_choice(field.choices, typed))
        case "ref":
            return Entry(parse_choice([Choice(name, name) for name in names], typed))
        case "refs":
            return Entry(parse_names(names, typed))
        case "range":
            return _range(field, typed)
        case "corrections":
            return Entry(checked_rows([list(map(parse_number, row)) for row in typed_rows(typed)]))
        case "numbers":
            return _numbers(field, typed)
        case "set":
            parts = re.split(r"[ ,;.+]+", typed)
            return Entry(sorted({parse_choice(field.choices, part) for part in parts}))


def parse_number(typed: str) -> Decimal:
    """Read a number with a decimal point or comma, keeping trailing zeros."""
    text = _plain(typed)
    # Decimal() alone would also take "NaN" and "1_0".
    if not re.fullmatch(_NUMBER, text):
        raise UserError("entry.not-a-number", typed=typed[:40])
    return finite(Decimal(text))


def _plain(typed: str) -> str:
    """Return the text with ASCII digits and signs. A Russian layout types the point as ю or б."""
    text = re.sub(r"(?<=[0-9])[юб](?=[0-9])", ".", typed.strip().translate(_SIGNS))
    return re.sub(r"(?<=[0-9])[еЕ](?=[+-][0-9])", "e", text)


def finite(value: Decimal) -> Decimal:
    if not value.is_finite() or value.copy_abs() > _LARGEST or abs(last_place(value)) > 400:
        raise UserError("entry.not-finite")
    return value


def accepted(field: Field, value: Decimal) -> Decimal | int:
    """Return the value if the field's formulas can take it."""
    if field.type == "integer" and value != value.to_integral_value():
        raise UserError("entry.not-whole", value=value)
    if field.accept is not None and value not in field.accept:
        raise UserError(
            "entry.not-accepted", value=field.worded(value), bounds=field.accept.worded(field.unit)
        )
    return int(value) if field.type == "integer" else value


def rising(field: Field, low: Decimal, high: Decimal) -> list[Decimal | int]:
    if low >= high:
        raise UserError("entry.empty-range", low=low, high=high)
    return [accepted(field, low), accepted(field, high)]


def parse_bool(typed: str) -> bool:
    word = _plain(typed).casefold()
    if word not in _YES | _NO:
        raise UserError("entry.not-yes-no", typed=typed[:40])
    return word in _YES


def parse_date(typed: str) -> date:
    text = _plain(typed)
    for pattern in _DATES:
        if found := pattern.fullmatch(text):
            try:
                return date(int(found["year"]), int(found["month"]), int(found["day"]))
            except ValueError:
                break
    raise UserError("entry.not-a-date", typed=typed[:40])


def parse_time(typed: str, *, day: date | None) -> datetime:
    """Read a date and time; or 09:30 alone, as the local time on `day`."""
    try:
        if found := _CLOCK.fullmatch(_plain(typed)):
            day = parse_date(found[1]) if found[1] else day
            if day is not None:
                moment = datetime.combine(day, time(int(found[2]), int(found[3]), int(found[4] or 0)))
                return moment if found[1] else moment.astimezone()
        elif ":" in typed:
            return datetime.fromisoformat(typed.strip())
    except (ValueError, UserError, OSError, OverflowError):
        pass
    raise UserError("entry.not-a-time", typed=typed[:40])


def parse_choice(choices: Sequence[Choice], typed: str) -> Any:
    """Match a value or one of its spellings; letter case aside only where that is unambiguous (D, d)."""
    found = [c.value for c in choices if typed == str(c.value) or typed in c.also]
    if len(found) != 1:
        found = [c.value for c in choices if typed.casefold() in map(str.casefold, (str(c.value), *c.also))]
    if len(found) == 1:
        return found[0]
    if re.fullmatch(_NUMBER, text := _plain(typed)):
        for choice in choices:
            if choice.value == Decimal(text):
                return choice.value
    raise UserError("entry.not-a-choice", typed=typed[:40], choices=tuple(c.value for c in choices))


def parse_names(names: Sequence[str], typed: str) -> list[str]:
    """Read several of the names, or a dash for none. Each weight can be on the pan only once."""
    if _plain(typed) in ("-", "0") and typed not in names:
        return []
    choices = [Choice(name, name) for name in names]
    parts = [typed] if typed in names else re.split(r"[ ,;+]+", typed)
    found = [parse_choice(choices, part) for part in parts]
    return distinct_names(found)


def distinct_names(names: list[str]) -> list[str]:
    for index, name in enumerate(names):
        if name in names[:index]:
            raise UserError("profile.repeated", value=name)
    return names


def _amount(field: Field, typed: str) -> Entry:
    found = _WITH_UNIT.fullmatch(_plain(typed))
    if found is None or _is_slip(field, found[2]):
        raise UserError("entry.not-a-number", typed=typed[:40])
    amount = _in_own_unit(field, found[1], found[2])
    return Entry(accepted(field, amount.value), amount.converted)


def _is_slip(field: Field, unit: str | None) -> bool:
    return unit is not None and unit != field.unit and _SLIP.search(unit) is not None


def _in_own_unit(field: Field, digits: str, unit: str | None) -> Entry:
    number = parse_number(digits)
    if unit is None:
        return Entry(number)
    of_room = any(field.label == quantity.label for quantity in QUANTITIES)
    # Any other value in degrees may be a difference or an error.
    value = finite(convert(number, unit, field.unit, temperature=of_room or field.count > 0, room=of_room))
    return Entry(value, converted=value != number)


def _angle(field: Field, typed: str, previous: Angle | None) -> Angle:
    text = _plain(typed)
    previous = previous or (parse_angle(field.start) if field.start else None)
    if not re.fullmatch(r"[+-]?[0-9]{1,12}(\.[0-9]{1,12})?", text):
        angle = parse_angle(text, bare=True)
        if field.carry != "none" and previous is not None:
            refuse_doubtful(angle, previous, field.carry)
        return angle
    if field.carry == "none":
        return parse_angle(text + (field.unit or "°"))
    return carried_angle(text, previous, field.carry)


def _numbers(field: Field, typed: str) -> Entry:
    """Read them as a plate gives them, such as 6/15 kg. A unit after the last holds for all."""
    text = _plain(re.sub(r", +", " ", typed.strip("[] ")))
    found = re.fullmatch(
        rf"((?:{_NUMBER}(?: *[/;] *| +)){{0,{MOST_NUMBERS - 1}}}{_NUMBER})(?:{_UNIT})?", text
    )
    if found is None or _is_slip(field, found[2]) or re.search("[0-9]", found[2] or ""):
        raise UserError("entry.not-numbers", typed=typed[:40])
    amounts = [_in_own_unit(field, digits, found[2]) for digits in re.split("[/; ]+", found[1])]
    return Entry([accepted(field, each.value) for each in amounts], any(each.converted for each in amounts))


def _range(field: Field, typed: str) -> Entry:
    """A unit after the second number holds for both, unless the first has its own."""
    found = _RANGE.fullmatch(_plain(re.sub(r", +", " ", typed.strip("[] "))))
    if found is None or (found[2] and not found[4]) or _is_slip(field, found[2]) or _is_slip(field, found[4]):
        raise UserError("entry.not-a-range", typed=typed[:40])
    low = _in_own_unit(field, found[1], found[2] or found[4])
    high = _in_own_unit(field, found[3], found[4])
    return Entry(rising(field, low.value, high.value), low.converted or high.converted)
