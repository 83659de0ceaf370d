"""Random draws of a budget's inputs (JCGM 101:2008, 6.4), each in units of its standard uncertainty."""

import math
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from . import gum
from .trials import Floats

SEED = 101
_HALF_WIDTHS = {name: math.sqrt(square) for name, square in gum.SQUARED_DIVISORS.items()}
_NODES = 80  # of the quadrature that finds a correlation


def student_dof(component: gum.Component) -> float:
    """A normal input with finite degrees of freedom is a scaled and shifted t (6.4.9); else infinity."""
    return float(component.dof) if component.distribution == "normal" else math.inf


class Sampler:
    """Correlated inputs are drawn as correlated normals, and each is then given its own shape."""

    def __init__(self, components: Sequence[gum.Component], correlations: gum.Correlations) -> None:
        self._random = np.random.default_rng(SEED)
        self._components = components
        self._groups = gum.groups(len(components), correlations)
        self._mixers = [self._mixer(group, correlations) for group in self._groups]

    def _mixer(self, group: list[int], correlations: gum.Correlations) -> Floats:
        of_normals = {
            (group.index(i), group.index(j)): _of_normals(r, self._components[i], self._components[j])
            for (i, j), r in correlations.items()
            if r and i in group
        }
        # Shapes that differ cannot be fully correlated. The slack then grows until the matrix is possible.
        slack = Decimal("1e-45")
        while (factor := gum.cholesky(len(group), of_normals, slack)) is None:
            slack = max(2 * slack, Decimal("1e-9"))
        return np.array(factor, dtype=float) / math.sqrt(1 + slack)

    def draw(self, count: int) -> list[Floats]:
        drawn: dict[int, Floats] = {}
        for group, mixer in zip(self._groups, self._mixers, strict=True):
            if len(group) == 1:
                drawn[group[0]] = self._alone(self._components[group[0]], count)
                continue
            # Means of the same readings share one estimate of the scatter, and so one chi-square.
            scatter: dict[float, Floats] = {}
            for place, normal in zip(
                group, mixer @ self._random.standard_normal((len(group), count)), strict=True
            ):
                component = self._components[place]
                drawn[place] = _shaped(normal, component.distribution)
                if (dof := student_dof(component)) < math.inf:
                    if dof not in scatter:
                        scatter[dof] = np.sqrt(self._random.chisquare(dof, count) / dof)
                    drawn[place] /= scatter[dof]
        return [drawn[place] for place in sorted(drawn)]

    def _alone(self, component: gum.Component, count: int) -> Floats:
        if component.distribution != "normal":
            return _of_uniform(self._random.uniform(-1, 1, count), component.distribution)
        dof = student_dof(component)
        return self._random.standard_t(dof, count) if dof < math.inf else self._random.standard_normal(count)


def _of_uniform(uniform: Floats, distribution: str) -> Floats:
    """The inverse distribution functions, of a number between −1 and 1."""
    if distribution == "triangular":
        uniform = np.copysign(1 - np.sqrt(1 - np.abs(uniform)), uniform)
    elif distribution == "arcsine":
        uniform = np.sin(uniform * (math.pi / 2))
    return uniform * _HALF_WIDTHS[distribution]


def _shaped(normal: Floats, distribution: str) -> Floats:
    if distribution == "normal":
        return normal
    from scipy.special import erf  # late: it takes longer to load than most runs do

    return _of_uniform(erf(normal / math.sqrt(2)), distribution)


def _of_normals(r: Decimal, one: gum.Component, other: gum.Component) -> Decimal:
    """Return the correlation of two normals that is r once they have these inputs' shapes, or the nearest."""
    if one.distribution == other.distribution == "normal" and one.dof == other.dof:
        return r
    if abs(r) == 1:
        return r
    wanted = float(r)
    if student_dof(one) != student_dof(other):
        wanted /= _kept_by_scatter(student_dof(one)) * _kept_by_scatter(student_dof(other))
    nodes, weights = np.polynomial.hermite_e.hermegauss(_NODES)
    weights = weights / weights.sum()
    first = _shaped(nodes, one.distribution) * weights
    low, high = -1.0, 1.0
    for _ in range(24):
        middle = (low + high) / 2
        second = _shaped(middle * nodes[:, None] + math.sqrt(1 - middle**2) * nodes, other.distribution)
        low, high = (middle, high) if first @ second @ weights < wanted else (low, middle)
    return Decimal(low)


def _kept_by_scatter(dof: float) -> float:
    """Return the share of a correlation that is left when one input is divided by a scatter of its own."""
    if not 2 < dof < 1e6:
        return 1
    return math.sqrt(dof / 2 - 1) * math.exp(math.lgamma((dof - 1) / 2) - math.lgamma(dof / 2))
