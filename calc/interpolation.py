"""Straight lines between the rows of a table, and nothing beyond its ends."""

from bisect import bisect_left
from collections.abc import Sequence
from decimal import Decimal

from .exact import settle


def neighbours(xs: Sequence[Decimal], at: Decimal) -> list[int]:
    """Return the place of the row for `at`, or those of the two around it. Raises ValueError outside."""
    at = settle(at)
    if not xs[0] <= at <= xs[-1]:
        raise ValueError("beyond the table")
    after = bisect_left(xs, at)
    return [after] if xs[after] == at else [after - 1, after]


def interpolated(xs: Sequence[Decimal], ys: Sequence[Decimal], at: Decimal) -> Decimal:
    after = max(1, neighbours(xs, at)[-1])
    before = after - 1
    return ys[before] + (ys[after] - ys[before]) * (settle(at) - xs[before]) / (xs[after] - xs[before])
