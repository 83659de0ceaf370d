"""A unit typed after a value, and the value's conversion into its field's own unit."""

import re
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import islice, product

from ..calc.exact import WORKING
from ..calc.unit_names import named, spellings
from ..calc.units import Unit, factor, international, names_in, respelled, unit_of
from .message import Quantity, UserError

# What people type for short, which names a unit only where the cell says what is measured.
_SHORT_FOR_OWN = {"°C": ("°",), "% Brix": ("%", "brix", "bx", "°bx", "°brix")}
_SHORT = {"c": "°C", "с": "°C", "мм": "mmHg"}
# "5 g/2" is arithmetic, not a unit.
_COUNTED = re.compile(r"[·⋅∙•×*/(] *[0-9]")
_MOST_READINGS = 256
_EXACT_DIGITS, _KEPT_DIGITS = 10, 9


def convert(
    value: Decimal, typed_unit: str, unit: str, *, temperature: bool = False, room: bool = False
) -> Decimal:
    """Return `value` in `unit`, exactly if that can be written.

    `temperature` says that the value is surely a point on a scale, and no difference or error.
    `room` says that it was read off a wall gauge, and needs few digits.
    """
    if typed_unit == unit:
        return value
    if not unit:  # such a cell may stand for the instrument's own unit, so even % is a guess
        raise UserError("entry.no-unit", typed=typed_unit)
    source, own = _meant(typed_unit, unit), unit_of(unit)
    if source == own:
        return value
    ratio = source.size / own.size
    if source.zero is None or own.zero is None or source.zero == own.zero:
        return _rescaled(value, ratio, Fraction(0), short=room)
    shift = (source.zero - own.zero) / own.size
    if temperature:
        return _rescaled(value, ratio, shift, short=room)
    raise UserError(
        "entry.temperature-or-difference",
        typed=Quantity(value, source.symbol),
        temperature=Quantity(_rescaled(value, ratio, shift, short=True), unit),
        difference=Quantity(_rescaled(value, ratio, Fraction(0), short=True), unit),
    )


def round_factor(ratio: Fraction) -> Decimal | None:
    """Return the ratio if it keeps a value's number of digits, as 1000 and a carat's 0.2 do."""
    number = _decimal(ratio)
    return number if len(number.as_tuple().digits) <= 2 else None


def converts_exactly(value: Decimal, typed_unit: str, unit: str, result: Decimal) -> bool:
    source, own = unit_of(typed_unit), unit_of(unit)
    difference = Fraction(value) * source.size / own.size
    return Fraction(result) in (difference, difference + ((source.zero or 0) - (own.zero or 0)) / own.size)


def _rescaled(value: Decimal, ratio: Fraction, shift: Fraction, *, short: bool) -> Decimal:
    if multiplier := round_factor(ratio):
        result = WORKING.multiply(value, multiplier)
        result = WORKING.add(result, _decimal(shift)) if shift else result
    else:
        result = _decimal(Fraction(value) * ratio + shift)
        place = int(value.as_tuple().exponent) + _decimal(ratio).adjusted() - 2  # a hundredth of a digit
        if not short:  # "10 bar" may be a nominal value, whose two digits are exact
            _, digits, end = result.as_tuple()
            exact = len(digits) <= _EXACT_DIGITS
            place = min(place, int(end) if exact else result.adjusted() + 1 - _KEPT_DIGITS)
        if result.adjusted() - place < WORKING.prec - 1:
            result = result.quantize(Decimal(1).scaleb(place), context=WORKING)
    return Decimal(f"{result:f}") if result.adjusted() < 20 else result


def _decimal(number: Fraction) -> Decimal:
    return WORKING.divide(number.numerator, number.denominator).normalize(WORKING)


def _meant(typed: str, unit: str) -> Unit:
    """Read the unit as it is written; failing that, with letter case aside if that leaves one meaning."""
    own, typed = unit_of(unit), typed.rstrip(". ")
    fitting: list[Unit] = []
    if _loose(typed) in _SHORT_FOR_OWN.get(unit, ()):
        return own
    if not _COUNTED.search(typed.replace("**", "^")):
        if factor(unit_of(typed), own):
            return unit_of(typed)
        fitting = [each for each in _readings(typed, unit) if factor(each, own)]
    elif typed.replace(" ", "") == unit.replace(" ", ""):
        return own
    if not fitting:
        raise UserError("entry.wrong-unit", typed=typed[:40], unit=Quantity("", unit))
    first, *others = dict.fromkeys(fitting)
    if others or _has_unlisted_mega(typed):
        second = others[0].symbol if others else typed
        raise UserError(
            "entry.unit-case", typed=typed[:40], first=Quantity("", first.symbol), second=Quantity("", second)
        )
    return first


def _has_unlisted_mega(typed: str) -> bool:
    """Mm and ML are of no use in the field, but correctly written: they may be no careless mm and ml."""
    for name in (name.rstrip("23") for name in names_in(typed)):
        bare, milli = named(name[1:]), named(name[:1].lower() + name[1:])
        if name[:1] in ("M", "М") and not named(name) and bare and milli and milli.size * 1000 == bare.size:
            return True
    return False


def _readings(typed: str, unit: str) -> list[Unit]:
    """Return each unit that the text may stand for."""
    short = _SHORT.get(_loose(typed))
    # On a water column's scale, millimetres are not those of mercury.
    on_water = "H2O" in international(unit)
    readings = [unit_of(short)] if short and not on_water else []
    readings += map(unit_of, _by_loose_spelling().get(_loose(typed), ()))
    names = names_in(typed)
    for symbols in islice(product(*(_symbols(name, unit) for name in names)), _MOST_READINGS):
        readings.append(unit_of(respelled(typed, dict(zip(names, symbols, strict=True)).__getitem__)))
    return readings


def _symbols(name: str, unit: str) -> list[str]:
    """Return what one name may be with its case aside: a unit of the table, or a word of the lab's own."""
    loose = _loose(name)
    digit = re.fullmatch("(.+?)([23]|-[123])", loose)  # the power of CM3
    if digit and loose not in _by_loose_spelling():
        return [name, *(symbol + digit[2] for symbol in _symbols(name[: -len(digit[2])], unit))]
    symbols = _by_loose_spelling().get(loose, [])
    own = [word for word in names_in(unit) if not named(word) and _is_same_word(name, word)]
    return [*symbols, *own] or [name]


def _is_same_word(typed: str, word: str) -> bool:
    """A first m may be the prefix of a unit that the table lacks: mSv is not MSv."""
    return _loose(typed) == _loose(word) and (word[:1] not in "mMмМ" or typed[:1] == word[:1])


@cache
def _by_loose_spelling() -> dict[str, list[str]]:
    table: dict[str, list[str]] = {}
    for spelling, unit in spellings().items():
        symbols = table.setdefault(_loose(spelling), [])
        if unit.symbol not in symbols:
            symbols.append(unit.symbol)
    return table


def _loose(text: str) -> str:
    return text.replace(" ", "").replace(".", "").casefold()
