"""A computed figure with its evidence, and the digits in which it is shown."""

from dataclasses import field
from decimal import ROUND_FLOOR, Decimal

from ..calc.immutable import immutable, replace
from ..calc.rounding import last_place, to_place, to_significant
from .decision import Decision, is_empty
from .field import Bounds
from .formula import Formula
from .message import Message, Quantity
from .profile import FigureSpec

_MOST_EXTRA_DIGITS = 44


@immutable
class Figure:
    spec: FigureSpec
    value: Decimal  # unrounded
    formula: Formula | None = field(default=None, compare=False)
    limit: Bounds | None = None
    limit_clause: str = ""
    rounding: str = "half-up"
    decision: Decision | None = None  # if its uncertainty counts against its limit
    place: int | None = None  # of its last digit, as a power of ten; otherwise its style decides

    @property
    def within(self) -> bool | None:
        """Whether it is accepted."""
        if self.decision is not None:
            return self.decision.accepts
        return None if self.limit is None else self.value in self.limit

    @property
    def shown(self) -> Quantity:
        """The rounded value with its unit."""
        return self.rounded()[0]

    @property
    def shown_limit(self) -> Bounds | None:
        return self.rounded()[1]

    @property
    def shown_acceptance(self) -> Bounds | None:
        """What a guard band leaves of the limit; None if there is no band, or it leaves nothing."""
        decision = self.decision
        if decision is None or not decision.r or is_empty(decision.acceptance):
            return None
        return self._beside(self.shown.value, decision.acceptance)

    @property
    def shown_band(self) -> Quantity:
        band = self.decision.r * self.decision.expanded if self.decision else Decimal(0)
        return Quantity(to_significant(band, 2, self.rounding), self.spec.unit)

    def ending_at(self, place: int) -> "Figure":
        """`replace` would take three times as long, and most figures pass here."""
        limit, clause = self.limit, self.limit_clause
        return Figure(self.spec, self.value, self.formula, limit, clause, self.rounding, self.decision, place)

    def _beside(self, value: Decimal, exact: Bounds) -> Bounds:
        """End the bounds no sooner than the value or the guard band, so that all can be compared by eye."""
        if not value.is_finite() or not self.shown_band.value:
            return exact
        place = min(last_place(value), last_place(self.shown_band.value))
        low, high = (end and to_place(end, place, self.rounding) for end in (exact.low, exact.high))
        return replace(exact, low=low, high=high)

    def rounded(self) -> tuple[Quantity, Bounds | None]:
        """Add digits until the value and limit as printed give the verdict that the exact ones do."""
        extra = 0
        value, limit = self._to_digits(extra), self._limit_beside(extra)
        while limit and extra < _MOST_EXTRA_DIGITS and not self._reads_alike(value, limit):
            extra += 1
            value, limit = self._to_digits(extra), self._limit_beside(extra)
        return Quantity(value, self.spec.unit, self.spec.signed), limit

    def _reads_alike(self, value: Decimal, limit: Bounds) -> bool:
        if self.limit and (value in limit) != (self.value in self.limit):
            return False
        acceptance = self.decision and self.decision.acceptance
        return not acceptance or (value in self._beside(value, acceptance)) == (self.value in acceptance)

    def _to_digits(self, extra: int) -> Decimal:
        style, value = self.spec.style, self.value
        if style == "exact":
            return value
        if style == "count":
            return value.to_integral_value(ROUND_FLOOR)
        place = self.place if self.spec.decimals is None else -self.spec.decimals
        if place is not None:
            return to_place(value, place - extra, self.rounding)
        if style == "coefficient":
            return to_place(value, -3 - extra, self.rounding)
        return to_significant(value, (2 if style == "error" else 7) + extra, self.rounding)

    def _limit_beside(self, extra: int) -> Bounds | None:
        """A limit that was typed is printed as typed; one that was computed is rounded."""
        limit = self.limit
        if limit is None:
            return None
        if limit.computed and self.decision and self.shown_band.value:
            return self._beside(self._to_digits(extra), limit)

        def rounded(end: Decimal | None) -> Decimal | None:
            if end is None or len(end.as_tuple().digits) <= (2 if limit.computed else 6) + extra:
                return end
            return to_significant(end, (2 if self.spec.style == "error" else 6) + extra, self.rounding)

        low, high = rounded(limit.low), rounded(limit.high)
        return limit if low is limit.low and high is limit.high else replace(limit, low=low, high=high)

    def shown_place(self) -> int | None:
        """The last place of this error or uncertainty, to which its value is rounded."""
        if not self.value or not self.value.is_finite():
            return None
        return last_place(to_significant(self.value, 2, self.rounding))


@immutable
class Term:
    """One line of an uncertainty budget."""

    label: Message
    symbol: str
    u: Decimal
    share: Decimal  # % of the variance
    formula: Formula | None = field(default=None, compare=False)  # unless it is a figure too
