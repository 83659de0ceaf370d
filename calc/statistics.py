"""Means, spreads and Student's quantiles."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import lru_cache
from statistics import NormalDist

from .exact import square_root
from .rounding import to_place

_ZERO = Decimal(0)
_MANY_DOF = 1000  # beyond which the expansion is good to twelve decimals


def mean(values: Sequence[Decimal]) -> Decimal:
    return sum(values, _ZERO) / len(values)


def deviation(values: Sequence[Decimal]) -> Decimal:
    """Return s = √(Σ(xᵢ − x̄)²/(n − 1)), of a single result (JJG 863-2005, formula 7)."""
    return square_root(_squares(values) / (len(values) - 1))


def deviation_of_mean(values: Sequence[Decimal]) -> Decimal:
    """Return √(Σ(xᵢ − x̄)²/(n(n − 1))) (OIML R 142:2008, formula 5; GOST R 8.736-2011, 5.4)."""
    return square_root(_squares(values) / (len(values) * (len(values) - 1)))


def root_sum_of_squares(terms: Iterable[Decimal]) -> Decimal:
    return square_root(sum([term * term for term in terms], _ZERO))


@lru_cache(maxsize=256)
def student_quantile(confidence: Decimal, dof: int) -> Decimal:
    """Return Student's two-sided quantile. SciPy has it too, but takes a quarter of a second to load."""
    level = float(confidence)
    t = _by_newton(level, dof) if dof <= _MANY_DOF else _near_normal(level, dof)
    return Decimal(f"{t:.12f}")


def _by_newton(level: float, dof: int) -> float:
    """`_within` is concave and the normal quantile lies below the root, so each step rises towards it."""
    angle = math.atan(NormalDist().inv_cdf((1 + level) / 2) / math.sqrt(dof))
    peak = 2 * math.exp(math.lgamma((dof + 1) / 2) - math.lgamma(dof / 2)) / math.sqrt(math.pi)
    for _ in range(100):
        step = (level - _within(angle, dof)) / (peak * math.cos(angle) ** (dof - 1))
        angle += step
        if step <= 1e-15 * angle:
            break
    return math.sqrt(dof) * math.tan(angle)


def _within(angle: float, dof: int) -> float:
    """Return the probability that |t| < √ν·tan(angle) (Abramowitz and Stegun, 26.7.3 and 26.7.4)."""
    cosine, odd = math.cos(angle), dof % 2
    total, term = 0.0, cosine if odd else 1.0
    for power in range(odd, dof - 1, 2):
        total += term
        term *= cosine * cosine * (power + 1) / (power + 2)
    series = math.sin(angle) * total
    return (angle + series) * 2 / math.pi if odd else series


def _near_normal(level: float, dof: int) -> float:
    """The expansion in 1/ν about the normal quantile (Abramowitz and Stegun, 26.7.5)."""
    z = NormalDist().inv_cdf((1 + level) / 2)
    terms = (
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
    )
    return z + sum(term / dof**power for power, term in enumerate(terms, 1))


def student(confidence: Decimal, *, readings: int) -> Decimal:
    """Return t for n − 1 degrees of freedom, to three decimals as the printed tables give it."""
    return to_place(student_quantile(confidence, readings - 1), -3)


def _squares(values: Sequence[Decimal]) -> Decimal:
    centre = mean(values)
    return sum([(value - centre) ** 2 for value in values], _ZERO)
