"""How a figure's uncertainty bears on its limit: the decision rules of ILAC-G8:09/2019, 4.2."""

from decimal import Decimal
from typing import Literal

from ..calc.immutable import immutable, replace
from ..calc.rounding import to_place
from .field import Bounds
from .message import Message, joined, msg, percent

RULES = ("simple", "guard-band", "four-way")
Outcome = Literal["pass", "conditional-pass", "not-shown", "conditional-fail", "fail"]
_SUREST = Decimal("99.9")  # %; the tails of a real distribution are not known further


@immutable(kw_only=True)
class Decision:
    rule: str
    expanded: Decimal  # U, in the figure's unit
    k: Decimal
    r: Decimal  # the guard band is r·U
    acceptance: Bounds  # the limit, narrowed by the guard band
    outcome: Outcome
    probability: Decimal  # of conformity, from 0 to 1

    @property
    def accepts(self) -> bool:
        return self.outcome in ("pass", "conditional-pass")

    @property
    def worded(self) -> Message:
        return msg(f"decision.{self.outcome}")

    @property
    def shown_probability(self) -> object:
        share = 100 * self.probability
        if share > _SUREST:
            return joined(">", percent(_SUREST))
        if share < 100 - _SUREST:
            return joined("<", percent(100 - _SUREST))
        return percent(to_place(share, -1))

    def to_json(self) -> dict[str, str | float]:
        band, probability = float(self.r * self.expanded), float(self.probability)
        return {"rule": self.rule, "guard_band": band, "outcome": self.outcome, "probability": probability}


def narrowed(limit: Bounds, band: Decimal) -> Bounds:
    """Move each end inwards. A band wider than the limit leaves no value inside."""
    if not band:
        return limit
    low = None if limit.low is None else limit.low + band
    high = None if limit.high is None else limit.high - band
    return replace(limit, low=low, high=high, computed=True)


def is_empty(bounds: Bounds) -> bool:
    return bounds.low is not None and bounds.high is not None and bounds.low > bounds.high
