"""Probabilities under a normal distribution (JCGM 106:2012)."""

import math
from decimal import Decimal


def probability_of_conformity(
    *, value: Decimal, u: Decimal, low: Decimal | None, high: Decimal | None
) -> Decimal:
    """Return Φ((high − value)/u) − Φ((low − value)/u) (7.4). An end that is None is open; u is above 0."""
    upper = math.inf if high is None else float((high - value) / u)
    lower = -math.inf if low is None else float((low - value) / u)
    if lower > 0:  # two numbers near 1 would cancel
        lower, upper = -upper, -lower
    return Decimal(f"{_below(upper) - _below(lower):.12g}")  # the same on every system


def normal_coverage(k: Decimal) -> Decimal:
    """Return the probability that ±k standard deviations cover."""
    return Decimal(repr(math.erf(float(k) / math.sqrt(2))))


def _below(z: float) -> float:
    return math.erfc(-z / math.sqrt(2)) / 2
