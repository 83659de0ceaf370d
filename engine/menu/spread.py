"""The spread of repeated readings."""

from dataclasses import dataclass
from decimal import Decimal

from ...model.message import msg
from ...sessions.checker import Checker
from ..measurement import Measurement, Unfinished
from .base import MenuRule, scattered, true_value
from .draft import Draft
from .limits import Scale, load_limits, refuse_zero

# The figure and symbol of each type.
_TYPES = {
    "s": ("s", "s"),
    "s-mean": ("s_mean", "S"),
    "relative-s": ("s_relative", "s_r"),
    "range": ("range", "R"),
}


@dataclass(frozen=True, kw_only=True)
class Spread(MenuRule):
    figure: str

    def foresee(self, series: Measurement, x: Decimal) -> None:
        if self.figure == "s_relative":
            Scale("relative").base(series, x)
        super().foresee(series, x)

    def compute(self, series: Measurement) -> None:
        values, symbol = scattered(series)
        if len(values) < 2:
            raise Unfinished
        if self.figure == "range":
            top, bottom = f"{symbol}_max", f"{symbol}_min"
            inputs = {top: max(values), bottom: min(values)}
            series.figure("range", inputs[top] - inputs[bottom], f"{{{top}}} − {{{bottom}}}", inputs)
        elif self.figure == "s_mean":
            series.spread("s_mean", values, symbol)
        else:
            s = series.spread("s", values, symbol, of_mean=False)
            if self.figure == "s_relative":
                self._relative(series, s)

    def _relative(self, series: Measurement, s: Decimal) -> None:
        Scale("relative").base(series, true_value(series))
        if mean := abs(series["mean"]):
            series.figure("s_relative", 100 * s / mean, "100·{s}/{|x_av|}", {"|x_av|": mean})
        else:  # there was something to measure, and the instrument showed nothing
            series.find("fail" if self.limits else "warning", self.clause, msg("menu.zero-mean"))


def load_spread(spec: Checker, draft: Draft) -> Spread:
    draft.need_scatter(spec)
    clause = spec.string("clause", draft.clause)
    figure, symbol = _TYPES[spec.choice("type", list(_TYPES), "s")]
    if figure == "s_relative":
        refuse_zero(spec, draft)
        draft.figure("s", "s", clause)
    draft.figure(figure, symbol, clause, live=True, unit="%" if figure == "s_relative" else draft.unit)
    return Spread(clause=clause, figure=figure, limits=load_limits(spec, draft, figure, clause))
