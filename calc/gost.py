"""Error bounds by GOST R 8.736-2011, and by GOST 8.207-76 before it."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import product
from math import factorial, prod

from .statistics import root_sum_of_squares

LEAST_K = Decimal("1.1")


def summation_factor(bounds: Sequence[Decimal], confidence: Decimal) -> Decimal:
    """Return k in Θ = k·√ΣΘᵢ²: 1.1 at P = 0.95; at 0.99 what the graph of GOST 8.207-76 plots."""
    if confidence <= Decimal("0.95") or not any(bounds):
        return LEAST_K
    return max(LEAST_K, uniform_sum_bound(bounds, confidence) / root_sum_of_squares(bounds))


def uniform_sum_bound(bounds: Sequence[Decimal], confidence: Decimal) -> Decimal:
    """Return the x within which a sum of errors, each uniform in ±Θᵢ, lies with this probability."""
    # A far smaller term moves x by nothing, and would cancel every digit of the sum below.
    widths = [bound for bound in bounds if bound > max(bounds) * Decimal("1e-6")]
    corners = [
        (prod(signs), sum((sign * width for sign, width in zip(signs, widths, strict=True)), Decimal(0)))
        for signs in product((1, -1), repeat=len(widths))
    ]
    volume = factorial(len(widths)) * prod(2 * width for width in widths)
    low, high = Decimal(0), sum(widths, Decimal(0))
    for _ in range(60):
        x = (low + high) / 2
        # Inclusion and exclusion over the corners of the box gives the share of it beyond x.
        tail = sum((sign * (corner - x) ** len(widths) for sign, corner in corners if corner > x), Decimal(0))
        low, high = (x, high) if 2 * tail / volume > 1 - confidence else (low, x)
    return high
