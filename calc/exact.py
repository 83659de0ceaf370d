"""The decimal arithmetic in which every figure is computed."""

import math
from collections.abc import Callable
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal, getcontext
from functools import wraps
from typing import Any

# Sums and differences of typed decimals are exact at this precision. The exponent's bound leaves room for
# the fourth power of a ratio of any two inputs, and no formula can make a number too long to round.
WORKING = Context(prec=60, Emax=9999, Emin=-9999)
_SETTLED = Context(prec=40, Emax=10_000, Emin=-10_000)
UNROUNDED = Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN)
INFINITY = Decimal("Infinity")


class Many:
    """Stands for a Decimal in Monte Carlo; see trials.py, which only that loads."""

    def through(self, name: str, *arguments: Any) -> Any:
        """Return numpy's function of this name."""
        raise NotImplementedError


def of_many(function: Callable[..., Decimal]) -> Callable[..., Decimal]:
    """Let a function that sums a series take many trials too."""

    @wraps(function)
    def either(*arguments: Decimal) -> Decimal:
        for argument in arguments:
            if isinstance(argument, Many):
                return argument.through(function.__name__, *arguments)
        return function(*arguments)

    return either


def settle(value: Decimal) -> Decimal:
    """Drop the guard digits, so that thirds which sum to exactly a limit meet it."""
    try:
        return _SETTLED.plus(value)
    except TypeError:
        if isinstance(value, Many):
            return value
        raise


def of_settled(test: Callable[[Any, Any], bool]) -> Callable[[Decimal, Decimal], bool]:
    """Return a comparison that settles both its numbers first."""
    rounded = _SETTLED.plus

    def compare(one: Decimal, other: Decimal) -> bool:
        try:
            return test(rounded(one), rounded(other))
        except TypeError:
            return test(settle(one), settle(other))

    return compare


def square_root(value: Decimal) -> Decimal:
    """Return `value.sqrt()`, to the last digit, in half its time."""
    if isinstance(value, Decimal) and value.is_normal() and value > 0:
        places = getcontext().prec + 2 - value.adjusted() // 2
        square = value.scaleb(2 * places, UNROUNDED)
        root = math.isqrt(int(square))
        if root % 5:
            return Decimal(root).scaleb(-places)
        if root * root != square:  # it must not seem to lie half-way between two roundings
            return Decimal(root + 1).scaleb(-places)
    return value.sqrt()
