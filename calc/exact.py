"""The decimal arithmetic in which every figure is computed."""

from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal

# Sums and differences of typed decimals are exact at this precision.
WORKING = Context(prec=60, Emax=MAX_EMAX, Emin=MIN_EMIN)
_SETTLED = Context(prec=40, Emax=MAX_EMAX, Emin=MIN_EMIN)
INFINITY = Decimal("Infinity")


def settle(value: Decimal) -> Decimal:
    """Drop the guard digits, so that thirds which sum to exactly a limit meet it."""
    return _SETTLED.plus(value)
