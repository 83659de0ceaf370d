"""Means, spreads and Student's quantiles."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import lru_cache

from .rounding import to_place


def mean(values: Sequence[Decimal]) -> Decimal:
    return sum(values, Decimal(0)) / len(values)


def deviation(values: Sequence[Decimal]) -> Decimal:
    """Return s = √(Σ(xᵢ − x̄)²/(n − 1)), of a single result (JJG 863-2005, formula 7)."""
    return (_squares(values) / (len(values) - 1)).sqrt()


def deviation_of_mean(values: Sequence[Decimal]) -> Decimal:
    """Return √(Σ(xᵢ − x̄)²/(n(n − 1))) (OIML R 142:2008, formula 5; GOST R 8.736-2011, 5.4)."""
    return (_squares(values) / (len(values) * (len(values) - 1))).sqrt()


def root_sum_of_squares(terms: Iterable[Decimal]) -> Decimal:
    return sum((term * term for term in terms), Decimal(0)).sqrt()


@lru_cache(maxsize=256)
def student_quantile(confidence: Decimal, dof: int) -> Decimal:
    """Return Student's two-sided quantile."""
    from scipy.special import stdtrit  # late: it costs a quarter of a second

    return Decimal(f"{stdtrit(float(dof), float((1 + confidence) / 2)):.12f}")


def student(confidence: Decimal, *, readings: int) -> Decimal:
    """Return t for n − 1 degrees of freedom, to three decimals as the printed tables give it."""
    return to_place(student_quantile(confidence, readings - 1), -3)


def _squares(values: Sequence[Decimal]) -> Decimal:
    centre = mean(values)
    return sum(((value - centre) ** 2 for value in values), Decimal(0))
