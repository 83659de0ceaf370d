"""The limits of an input as they stand in one session, whether they are numbers or formulas."""

from contextlib import suppress
from decimal import Decimal, localcontext

from ..calc.exact import WORKING
from ..calc.immutable import replace
from ..calc.rounding import to_significant
from ..model.assessment import Point
from ..model.field import Field, Limit
from ..model.session import Session
from .evidence import bounds_of
from .formula.scope import Gap, Scope
from .plan import as_recorded, series_scope
from .rules import rules_of

_DIGITS = 6  # of a limit that does not come out exactly


def with_limits(session: Session, field: Field, point: Point | None = None) -> Field:
    """Return the field with the limit that its formula comes to, for showing. A step's needs its `point`."""
    rules = rules_of(session.profile)
    for rule in rules.of(point.step.id).field_limits if point else rules.field_limits:
        limit = rule.limit
        if rule.plausible or (rule.field.key, rule.field.label) != (field.key, field.label):
            continue
        scope = series_scope(session, point.step, point.table) if point else Scope(as_recorded(session))
        with suppress(Gap), localcontext(WORKING):
            if limit.when is None or limit.when.compute(scope):
                bounds = bounds_of(limit, scope)
                bounds = replace(bounds, low=_short(bounds.low), high=_short(bounds.high))
                only_warns = all(outcome.status == "warning" for outcome in limit.outcomes)
                shown = Limit(bounds, "warning" if only_warns else "invalid", limit.clause)
                return replace(field, limits=(shown,))
    return field


def _short(end: Decimal | None) -> Decimal | None:
    return end if end is None or len(end.as_tuple().digits) <= 15 else to_significant(end, _DIGITS)
