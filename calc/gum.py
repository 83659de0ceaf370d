"""Uncertainty by the GUM (JCGM 100:2008)."""

from decimal import Decimal

from .exact import INFINITY, settle
from .statistics import student_quantile

COVERAGE = Decimal("0.9545")
# Beyond this, Student's quantile has stopped changing in any digit that is shown.
_MANY = 10**12


def effective_dof(*, combined: Decimal, type_a: Decimal, dof: Decimal) -> Decimal:
    """Return ν = u_c⁴/(u_A⁴/ν_A), Welch–Satterthwaite with exact type B terms (GUM G.4.1)."""
    return combined**4 * dof / type_a**4 if type_a else INFINITY


def coverage_factor(dof: Decimal) -> Decimal:
    """Return k for 95.45 % at ν rounded down (GUM G.6.4 and Table G.2)."""
    return student_quantile(COVERAGE, int(min(settle(dof), _MANY))) if dof.is_finite() else Decimal(2)
