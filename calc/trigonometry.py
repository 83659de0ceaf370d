"""Sines and their inverses in Decimal, in radians. With floats a sensitivity could not be taken."""

import math
from decimal import Decimal, getcontext
from functools import lru_cache

from .exact import WORKING, of_many

PI = Decimal("3.14159265358979323846264338327950288419716939937510582097494459")

# ±1/n! for odd n, the highest first. So many of them give 60 digits for an angle of up to π.
_SINE_TERMS = [WORKING.divide((-1) ** (n // 2), math.factorial(n)) for n in range(69, 0, -2)]


@of_many
def sin(x: Decimal) -> Decimal:
    return _sine(str(x), getcontext().prec)  # a Decimal is slow to hash


@lru_cache(maxsize=8)  # a formula often asks for one sine twice, and a sensitivity again
def _sine(angle: str, digits: int) -> Decimal:
    """Taylor's series, summed by Horner's rule."""
    x = Decimal(angle).remainder_near(2 * PI)
    if not x:
        return x
    needed = 15 if x.adjusted() < -1 else 25 if x.adjusted() < 0 else len(_SINE_TERMS)
    square, total = x * x, Decimal(0)
    for term in _SINE_TERMS[-needed:]:
        total = total * square + term
    return x * total


@of_many
def cos(x: Decimal) -> Decimal:
    return 1 - 2 * sin(x / 2) ** 2


@of_many
def tan(x: Decimal) -> Decimal:
    return sin(x) / cos(x)


@of_many
def atan(x: Decimal) -> Decimal:
    halvings = 4  # after which the series needs few terms
    for _ in range(halvings):
        x /= 1 + (1 + x * x).sqrt()
    total, power, divisor = x, x, 1
    while True:
        power, divisor = -power * x * x, divisor + 2
        if total + power / divisor == total:
            return total * 2**halvings
        total += power / divisor


@of_many
def asin(x: Decimal) -> Decimal:
    return 2 * atan(x / (1 + (1 - x * x).sqrt()))


@of_many
def acos(x: Decimal) -> Decimal:
    return PI / 2 - asin(x)


@of_many
def atan2(y: Decimal, x: Decimal) -> Decimal:
    """Return the angle of the point (x, y), within ±π."""
    if abs(y) > abs(x):
        return (PI / 2).copy_sign(y) - atan(x / y)
    return atan(y / x) + (0 if x > 0 else PI if y >= 0 else -PI)


@of_many
def sinh(x: Decimal) -> Decimal:
    return x if abs(x) < Decimal("1e-20") else (x.exp() - (-x).exp()) / 2


@of_many
def cosh(x: Decimal) -> Decimal:
    return (x.exp() + (-x).exp()) / 2


@of_many
def tanh(x: Decimal) -> Decimal:
    if abs(x) > 100:  # it is ±1 to the last digit, and further on eˣ overflows
        return Decimal(1).copy_sign(x)
    return sinh(x) / cosh(x)
