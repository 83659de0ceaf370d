"""The coverage factor and probability of a point's expanded uncertainty, for whoever must state them."""

from contextlib import suppress
from decimal import Decimal, localcontext

from ..calc.conformity import normal_coverage
from ..calc.exact import WORKING
from ..calc.immutable import immutable
from ..calc.rounding import to_place
from ..calc.units import factor, unit_of
from ..model.assessment import Point
from ..model.session import Session
from .formula.scope import Gap
from .plan import series_scope
from .rules import rules_of


@immutable
class Covered:
    k: Decimal  # to two decimals
    probability: Decimal
    fixed: bool  # k was set, and the probability is what a normal distribution would give


def coverage_of(session: Session, point: Point) -> Covered | None:
    """Return None if the procedure does not say what its uncertainty is a multiple of."""
    expanded, combined = point.figures.get(point.step.uncertainty), point.figures.get("u_c")
    if expanded is None or not expanded.value or not expanded.value.is_finite():
        return None
    budget, unit = rules_of(session.profile).of(point.step.id).budget, unit_of(expanded.spec.unit)
    u = combined.value if combined and combined.spec.unit == expanded.spec.unit else None
    with localcontext(WORKING), suppress(Gap):
        if budget.terms and (scale := factor(budget.terms[0].value.unit, unit)):
            found = budget.combined(series_scope(session, point.step, point.table))
            u = u or found.u * scale.numerator / scale.denominator
            if u and budget.coverage.k is None and abs(expanded.value / u - found.k) < Decimal("1e-5"):
                return Covered(to_place(found.k, -2), budget.coverage.probability, fixed=False)
    if not u or not u.is_finite():
        return None
    k = to_place(expanded.value / u, -2).normalize()
    return Covered(k, normal_coverage(k), fixed=True)
