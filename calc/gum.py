"""Uncertainty by the GUM (JCGM 100:2008) and EA-4/02."""

from collections.abc import Mapping, Sequence
from decimal import Context, Decimal
from typing import Literal

from .exact import INFINITY, settle, square_root
from .immutable import immutable
from .statistics import root_sum_of_squares, student_quantile

COVERAGE = Decimal("0.9545")
# A half-width squared, divided by this, is the variance (GUM 4.3.7, 4.3.9 and H.1.3.4).
SQUARED_DIVISORS = {"rectangular": 3, "triangular": 6, "arcsine": 2}
DISTRIBUTIONS = ("normal", *SQUARED_DIVISORS)
# Beyond this, Student's quantile has stopped changing in any digit that is shown.
_MANY = 10**12
_NEGLIGIBLE = Decimal("0.3")  # of the dominant terms (EA-4/02, S9.14)
_DOF_DIGITS = Context(prec=24)  # fewer than a sensitivity has, so that a whole number stays whole

Correlations = Mapping[tuple[int, int], Decimal]  # by the places of two components; the lower first
Rectangles = Literal["none", "dominant", "one", "two"]


@immutable
class Component:
    u: Decimal  # the input's standard uncertainty times its sensitivity, with the sign
    dof: Decimal = INFINITY
    distribution: str = "normal"


def combined(components: Sequence[Component], correlations: Correlations) -> Decimal:
    """Return u_c = √(Σuᵢ² + 2Σrᵢⱼuᵢuⱼ) (GUM 5.2.2)."""
    return square_root(_variance(components, correlations, range(len(components))))


def _variance(components: Sequence[Component], correlations: Correlations, among: Sequence[int]) -> Decimal:
    squares = sum((components[i].u ** 2 for i in among), Decimal(0))
    products = sum(r * components[i].u * components[j].u for (i, j), r in correlations.items() if i in among)
    variance = squares + 2 * products
    # Terms that cancel leave only the last digits of their sensitivities.
    return variance if variance > squares.scaleb(-28) else Decimal(0)


def shares(components: Sequence[Component], correlations: Correlations) -> list[Decimal]:
    """Return each one's share of the variance in per cent. A covariance is split between its two."""
    parts = [component.u**2 for component in components]
    for (i, j), r in correlations.items():
        covariance = r * components[i].u * components[j].u
        parts[i] += covariance
        parts[j] += covariance
    variance = combined(components, correlations) ** 2
    return [100 * part / variance if variance else Decimal(0) for part in parts]


def groups(count: int, correlations: Correlations) -> list[list[int]]:
    """Return the places of the components, with those together that any chain of correlations joins."""
    group_of = [[place] for place in range(count)]
    for (i, j), r in correlations.items():
        if r and group_of[i] is not group_of[j]:
            joined = sorted(group_of[i] + group_of[j])
            for place in joined:
                group_of[place] = joined
    return [group for place, group in enumerate(group_of) if group[0] == place]


def welch(combined: Decimal, parts: Sequence[tuple[Decimal, Decimal]]) -> Decimal:
    """Return ν = u_c⁴/Σ(uᵢ⁴/νᵢ) for pairs of uᵢ and νᵢ (GUM G.4.1)."""
    weight = sum(u**4 / dof for u, dof in parts)
    return combined**4 / weight if weight else INFINITY


def effective_dof(components: Sequence[Component], correlations: Correlations) -> Decimal:
    """Correlated components count as one, with the least of their degrees of freedom.

    For means of one set of simultaneous readings that is exact (Willink, Metrologia 44 (2007) 340, 4.1).
    """
    effective = {pair: r for pair, r in correlations.items() if all(components[place].u for place in pair)}
    parts = [
        (square_root(_variance(components, effective, group)), min(components[place].dof for place in group))
        for group in groups(len(components), effective)
    ]
    return _DOF_DIGITS.plus(welch(root_sum_of_squares(u for u, _ in parts), parts))


def whole_dof(dof: Decimal) -> int:
    """Round ν down (GUM G.6.4). It may be infinite."""
    return int(min(settle(dof), _MANY))


def student_factor(dof: Decimal, probability: Decimal) -> Decimal:
    """Return k at ν rounded down."""
    return student_quantile(probability, whole_dof(dof))


def coverage_factor(dof: Decimal) -> Decimal:
    """Return k for 95.45 %, which ends at 2 exactly (GUM Table G.2)."""
    return student_factor(dof, COVERAGE) if dof.is_finite() else Decimal(2)


def dominant_rectangles(
    components: Sequence[Component], correlations: Correlations, wanted: Rectangles
) -> list[int]:
    """Return the places of the one or two rectangles that shape the result, if there are such."""
    correlated = {place for pair, r in correlations.items() if r for place in pair}
    rectangles = [
        place
        for place, component in enumerate(components)
        if component.distribution == "rectangular" and component.u and place not in correlated
    ]
    rectangles.sort(key=lambda place: -abs(components[place].u))
    if wanted != "dominant":
        return rectangles[: ("none", "one", "two").index(wanted)]
    for chosen in (rectangles[:1], rectangles[:2]):
        others = [place for place in range(len(components)) if place not in chosen]
        rest = _variance(components, correlations, others).sqrt()
        if settle(rest) <= settle(_NEGLIGIBLE * root_sum_of_squares(components[i].u for i in chosen)):
            return chosen
    return []


def trapezoid_factor(sizes: Sequence[Decimal], probability: Decimal) -> Decimal:
    """Return k for the sum of two rectangles (EA-4/02, S10.13); for one alone it is p·√3 (S9.14)."""
    first, second = abs(sizes[0]), abs(sizes[1]) if sizes[1:] else 0
    beta = abs(first - second) / (first + second)
    if beta > probability / (2 - probability):  # the interval ends on the flat top
        reach = probability * (1 + beta) / 2
    else:
        reach = 1 - ((1 - probability) * (1 - beta**2)).sqrt()
    return reach / ((1 + beta**2) / 6).sqrt()


def cholesky(count: int, correlations: Correlations, slack: Decimal) -> list[list[Decimal]] | None:
    """Return L, where L·Lᵀ is their matrix with `slack` added to its diagonal; None if there is none."""
    factor = [[Decimal(0)] * count for _ in range(count)]
    for j in range(count):
        for i in range(j + 1):
            entry = 1 + slack if i == j else correlations.get((i, j), Decimal(0))
            rest = entry - sum(a * b for a, b in zip(factor[i][:i], factor[j], strict=False))
            if i == j and rest <= 0:
                return None
            factor[j][i] = rest.sqrt() if i == j else rest / factor[i][i]
    return factor


def are_possible(count: int, correlations: Correlations) -> bool:
    """Whether their matrix is positive semi-definite, but for the last digits of another program's floats."""
    return cholesky(count, correlations, Decimal("1e-9")) is not None
