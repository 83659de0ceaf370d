"""The decimal arithmetic in which every figure is computed."""

from collections.abc import Callable
from decimal import Context, Decimal
from functools import wraps
from typing import Any

# Sums and differences of typed decimals are exact at this precision. The exponent's bound leaves room for
# the fourth power of a ratio of any two inputs, and no formula can make a number too long to round.
WORKING = Context(prec=60, Emax=9999, Emin=-9999)
_SETTLED = Context(prec=40, Emax=10_000, Emin=-10_000)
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
