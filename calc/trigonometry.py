"""Sines and their inverses in Decimal, in radians. With floats a sensitivity could not be taken."""

from decimal import Decimal

PI = Decimal("3.14159265358979323846264338327950288419716939937510582097494459")


def sin(x: Decimal) -> Decimal:
    x = x.remainder_near(2 * PI)
    total, term, power = x, x, 1
    while True:
        term = -term * x * x / ((power + 1) * (power + 2))
        power += 2
        if total + term == total:
            return total
        total += term


def cos(x: Decimal) -> Decimal:
    return 1 - 2 * sin(x / 2) ** 2


def tan(x: Decimal) -> Decimal:
    return sin(x) / cos(x)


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


def asin(x: Decimal) -> Decimal:
    return 2 * atan(x / (1 + (1 - x * x).sqrt()))


def acos(x: Decimal) -> Decimal:
    return PI / 2 - asin(x)
