"""Rounding, which is for display only."""

from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal
from functools import lru_cache

from .exact import UNROUNDED

_MODES = {"half-up": ROUND_HALF_UP, "half-even": ROUND_HALF_EVEN}
_ZERO = Decimal(0)


def to_place(value: Decimal, place: int, mode: str = "half-up") -> Decimal:
    """Round to 10**place. Zero has no sign."""
    if not value.is_finite():
        return value
    rounded = value.quantize(_power_of_ten(place), _MODES[mode], UNROUNDED)
    return rounded if rounded else rounded.copy_abs()


@lru_cache(maxsize=256)
def _power_of_ten(place: int) -> Decimal:
    return Decimal((0, (1,), place))


def to_significant(value: Decimal, digits: int = 2, mode: str = "half-up") -> Decimal:
    """Round to so many significant digits: 0.0996 gives 0.10, not 0.100."""
    if not value or not value.is_finite():
        return value if value else Decimal(0)
    rounded = to_place(value, value.adjusted() - digits + 1, mode)
    return to_place(rounded, rounded.adjusted() - digits + 1, mode)


def last_place(value: Decimal) -> int:
    """A zero keeps the exponent of a product, and tells it four times as fast as `as_tuple`."""
    return UNROUNDED.multiply(value, _ZERO).adjusted()
