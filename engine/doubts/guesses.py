"""What a number was probably meant to be."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any

from ...calc.units import factor, unit_of
from ...model.assessment import Finding
from ...model.doubt import Doubt
from ...model.entry import accepted
from ...model.field import Field
from ...model.message import Message, Quantity, UserError, joined, msg
from ...model.session import Address

POWERS = (1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6, 9, -9)
# Those in which people are likely to have a value that a cell wants in another.
_USUAL_UNITS = (
    "kg/m³", "g/cm³", "%", "ppm", "mg", "g", "kg", "t", "m", "mm", "µm", "nm", "l", "ml", "µl",
    "mV", "V", "kV", "mA", "A", "mΩ", "Ω", "kΩ", "MΩ", "Pa", "hPa", "kPa", "bar", "MPa",
)  # fmt: skip


def doubt(
    kind: str,
    clause: str,
    message: Message,
    address: Address,
    *mend: tuple[Address, Any],
    meant: object = None,
) -> Finding:
    if meant is not None:
        message = msg("doubts.meant", cause=message, meant=meant)
    return Finding("warning", clause, message, address, doubt=Doubt(kind, mend))


def shifted(value: Decimal, power: int) -> Decimal:
    """Move the point, and keep the digits."""
    moved = value.scaleb(power)
    return Decimal(f"{moved:f}") if abs(moved.adjusted()) < 20 else moved


def can_hold(field: Field, value: Decimal) -> bool:
    try:
        accepted(field, value)
    except UserError:
        return False
    return abs(value.adjusted()) < 100


def rescaled(field: Field, value: Decimal, fits: Callable[[Decimal], bool]) -> tuple[Decimal, object] | None:
    """Return the one change of sign or size that makes the value fit, with the words for it."""
    if fits(-value) and can_hold(field, -value):
        return -value, field.worded(-value)
    if fits(value / 2) or fits(value * 2):  # so near the range, it is more likely wrong than of another size
        return None
    powers = [
        power for power in POWERS if fits(shifted(value, power)) and can_hold(field, shifted(value, power))
    ]
    if len(powers) > 1:
        powers = [power for power in powers if other_unit(field.unit, power)]
    if len(powers) != 1:
        return None
    return shifted(value, powers[0]), as_meant(field, value, powers[0])


def as_meant(field: Field, value: Decimal, power: int) -> object:
    """Say "860.9 kg/m³ = 0.8609 g/cm³" where another unit explains the size."""
    mended, unit = field.worded(shifted(value, power)), other_unit(field.unit, power)
    return joined(Quantity(value, unit), "=", mended) if unit else mended


def other_unit(unit: str, power: int) -> str | None:
    own = unit_of(unit)
    usual = _USUAL_UNITS if unit else ("%",)
    return next((other for other in usual if factor(unit_of(other), own) == Fraction(10) ** power), None)


def slips_of(value: Decimal) -> Iterator[Decimal]:
    """Yield what a finger may have meant: another sign or size, two digits swapped, or none doubled."""
    yield -value
    yield from (shifted(value, power) for power in POWERS)
    text = f"{value:f}" if abs(value.adjusted()) < 20 else ""
    places = [index for index, character in enumerate(text) if character.isdigit()]
    for first, second in pairwise(places):
        digits = list(text)
        digits[first], digits[second] = text[second], text[first]
        yield Decimal("".join(digits))
        if second == first + 1 and text[first] == text[second]:
            yield Decimal(text[:first] + text[second:])
    half = text[: len(text) // 2]
    if half.isdigit() and half * 2 == text:
        yield Decimal(half)
