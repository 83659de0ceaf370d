"""The decimal arithmetic in which every figure is computed."""

from decimal import Context, Decimal

# Sums and differences of typed decimals are exact at this precision. The exponent's bound leaves room for
# the fourth power of a ratio of any two inputs, and no formula can make a number too long to round.
WORKING = Context(prec=60, Emax=9999, Emin=-9999)
_SETTLED = Context(prec=40, Emax=10_000, Emin=-10_000)
INFINITY = Decimal("Infinity")


def settle(value: Decimal) -> Decimal:
    """Drop the guard digits, so that thirds which sum to exactly a limit meet it."""
    return _SETTLED.plus(value)
