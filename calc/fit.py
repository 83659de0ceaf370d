"""Polynomials by least squares, with their uncertainty (GUM H.3)."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from math import comb

from .immutable import immutable
from .statistics import mean

HIGHEST_DEGREE = 6
Vector = Sequence[Decimal]


@immutable
class Fit:
    """It is kept in powers of x − centre, in which no digits cancel."""

    centre: Decimal
    coefficients: Vector
    inverse: Sequence[Vector]  # of the normal equations' matrix
    squares: Decimal  # the sum of the weighted residuals' squares
    dof: int
    weighted: bool  # the points' own uncertainties are known, so the scatter is not used

    @property
    def s(self) -> Decimal:
        """The standard deviation of a point about the curve (H.13f)."""
        return (self.squares / self.dof).sqrt()

    def at(self, x: Decimal) -> Vector:
        """Return the weights of the coefficients in the curve's value at x."""
        return _powers(x - self.centre, len(self.coefficients))

    def of_power(self, power: int) -> Vector:
        """Return the same for the coefficient of x to this power."""
        shifts = _powers(-self.centre, len(self.coefficients))
        return [comb(n, power) * shifts[n - power] if n >= power else Decimal(0) for n in range(len(shifts))]

    def value(self, weights: Vector) -> Decimal:
        return _dot(weights, self.coefficients)

    def u(self, weights: Vector) -> Decimal:
        return self._covariance(weights, weights).sqrt() * (1 if self.weighted else self.s)

    def correlation(self, one: Vector, other: Vector) -> Decimal:
        return (
            self._covariance(one, other)
            / (self._covariance(one, one) * self._covariance(other, other)).sqrt()
        )

    def _covariance(self, one: Vector, other: Vector) -> Decimal:
        return _dot(one, [_dot(row, other) for row in self.inverse])


def fitted(xs: Vector, ys: Vector, degree: int, us: Vector | None = None) -> Fit:
    """Raises ValueError unless more than `degree` of the x differ."""
    size = degree + 1
    if not xs or sum(one != other for one, other in pairwise(sorted(xs))) < degree:
        raise ValueError("too few different points")
    centre = mean(xs)
    scales = us or [Decimal(1)] * len(xs)
    rows = [[power / u for power in _powers(x - centre, size)] for x, u in zip(xs, scales, strict=True)]
    targets = [y / u for y, u in zip(ys, scales, strict=True)]
    columns = list(zip(*rows, strict=True))
    inverse = _inverted([[_dot(one, other) for other in columns] for one in columns])
    moments = [_dot(column, targets) for column in columns]
    coefficients = [_dot(row, moments) for row in inverse]
    residuals = [y - _dot(row, coefficients) for row, y in zip(rows, targets, strict=True)]
    squares = _dot(residuals, residuals)
    if squares < _dot(targets, targets) * Decimal("1e-80"):  # only the arithmetic's last digits
        squares = Decimal(0)
    return Fit(centre, coefficients, inverse, squares, len(xs) - size, us is not None)


def _powers(x: Decimal, count: int) -> list[Decimal]:
    powers = [Decimal(1)]
    while len(powers) < count:
        powers.append(powers[-1] * x)
    return powers


def _dot(one: Vector, other: Vector) -> Decimal:
    return sum((a * b for a, b in zip(one, other, strict=True)), Decimal(0))


def _inverted(matrix: list[list[Decimal]]) -> list[list[Decimal]]:
    """By Gauss and Jordan. The matrix is positive definite, so no rows need be swapped."""
    size = len(matrix)
    rows = [[*row, *(Decimal(i == j) for j in range(size))] for i, row in enumerate(matrix)]
    for pivot in range(size):
        lead = [item / rows[pivot][pivot] for item in rows[pivot]]
        rows = [[own - row[pivot] * item for own, item in zip(row, lead, strict=True)] for row in rows]
        rows[pivot] = lead
    return [row[size:] for row in rows]
