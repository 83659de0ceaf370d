"""The error of indication: absolute, relative or fiducial; of the mean or of the worst reading."""

from dataclasses import dataclass
from decimal import Decimal

from ...calc.exact import settle
from ...calc.rounding import to_significant
from ...model.message import Quantity, msg
from ...sessions.checker import Checker
from ..measurement import Measurement
from .base import MenuRule, standard_error, true_value, true_values
from .draft import Draft
from .limits import Scale, Unjudgeable, load_limits, load_scale


@dataclass(frozen=True, kw_only=True)
class Error(MenuRule):
    scale: Scale
    worst: bool
    standard_ratio: Decimal | None

    def mpe(self, series: Measurement, x: Decimal) -> Decimal:
        """Return the permissible error in the step's unit; of an uneven limit, half its width."""
        bounds = self.limits and self.limits.at(series, x)
        ends = [end for end in (bounds.low, bounds.high) if end is not None] if bounds else [Decimal(0)]
        size = (ends[1] - ends[0]) / 2 if len(ends) == 2 else abs(ends[0])
        return size * self.scale.base(series, x) / 100

    def foresee(self, series: Measurement, x: Decimal) -> None:
        mpe = self.mpe(series, x)
        if self.standard_ratio is None:
            return
        error, allowed = settle(standard_error(series, x)[0]), settle(mpe / self.standard_ratio)
        if error > allowed:
            value, most = told_apart(error, allowed, series.step.field("readings").unit)
            raise Unjudgeable(msg("menu.weak-standard", value=value, allowed=most, ratio=self.standard_ratio))

    def compute(self, series: Measurement) -> None:
        x, true = series["mean"], true_value(series)
        series.figure("error", x - true, "{x_av} − {x_0}")
        self.scale.base(series, true)
        if self.worst and len(series.column("readings")) > 1:
            x, true = self._worst(series)
            del series.figures["error"]  # papers list the figures in the order of their making
            series.figure("worst_reading", x, "{x_i}", {"x_i": x})
            if series.step.paired:
                series.figure("worst_reference", true, "{x_0i}", {"x_0i": true})
            series.figure("error", x - true, "{x_w} − {x_0w}" if series.step.paired else "{x_w} − {x_0}")
        self.scale.record(series, "error", true)

    def _worst(self, series: Measurement) -> tuple[Decimal, Decimal]:
        """Return the reading nearest to its limit or furthest beyond it, which need not be the largest."""
        bounds = self.limits and self.limits.at(series, true_value(series))

        def margin(pair: tuple[Decimal, Decimal]) -> Decimal:
            error = 100 * (pair[0] - pair[1]) / self.scale.base(series, pair[1])
            if bounds is None:
                return -abs(error)
            ends = ((bounds.low, 1), (bounds.high, -1))
            return min(sign * (error - end) for end, sign in ends if end is not None)

        return min(zip(series.column("readings"), true_values(series), strict=True), key=margin)


def told_apart(value: Decimal, limit: Decimal, unit: str) -> tuple[Quantity, Quantity]:
    """Round both to as few digits as show that they differ."""
    digits = next((n for n in range(2, 40) if to_significant(value, n) != to_significant(limit, n)), 40)
    return Quantity(to_significant(value, digits), unit), Quantity(to_significant(limit, digits), unit)


def load_error(spec: Checker, draft: Draft) -> Error:
    clause, scale = spec.string("clause", draft.clause), load_scale(spec, draft, Scale())
    worst = spec.choice("of", ("mean", "worst"), "mean") == "worst"
    if worst:
        draft.figure("worst_reading", "x_w", clause, style="exact", live=True)
        if draft.source == "read":
            draft.figure("worst_reference", "x_0w", clause, style="exact", live=True)
    label = msg("menu.worst-error") if worst and draft.readings > 1 else None
    figure = scale.declare(draft, "error", "E", clause, signed=True, like=draft.like, label=label)
    rule = Error(
        clause=clause,
        scale=scale,
        worst=worst,
        standard_ratio=spec.positive("standard_ratio", None),
        limits=load_limits(spec, draft, figure, clause),
    )
    if rule.standard_ratio is not None:
        if rule.limits is None:
            raise spec.fault("standard_ratio", "profile.only-with", needs="limit")
        draft.standard_keys |= {"error", "relative_error"}
    return rule
