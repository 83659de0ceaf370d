"""Variation: how the error at a point differs between the way up and the way down."""

import contextlib
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from ...model.message import msg
from ...model.profile import Step
from ...sessions.checker import Checker
from ..measurement import Measurement
from ..sheet import Sheet
from .base import MenuRule, true_value
from .draft import Draft
from .limits import Scale, Unjudgeable, load_limits, load_scale
from .points import DOWN, UP


@dataclass(frozen=True, kw_only=True)
class Variation(MenuRule):
    """It needs two series, so it is computed last and recorded with the one going down."""

    scale: Scale

    def foresee(self, series: Measurement, x: Decimal) -> None:
        self.scale.base(series, x)
        super().foresee(series, x)

    def measure(self, series: Measurement) -> None:
        """Ask for the inputs of the limit now: without them the series is incomplete."""
        self.obstacle(series)
        if self.limits:
            with contextlib.suppress(Unjudgeable):
                self.limits.at(series, true_value(series))

    def conclude(self, sheet: Sheet, step: Step | None) -> None:
        found: dict[tuple[Decimal, str], list[Measurement]] = defaultdict(list)
        for series in sheet.live(step):
            if "nominal" in series.table and "direction" in series.table:
                found[series.table["nominal"], series.table["direction"]].append(series)
        waiting = {
            (series.table.get("nominal"), series.table.get("direction"))
            for series in sheet.measurements
            if series.step is step and not series.started
        }
        for (nominal, direction), group in found.items():
            other = (nominal, UP if direction == DOWN else DOWN)
            if other not in found and other not in waiting:  # a point that the user added
                message = msg("menu.one-way", what=group[0].title)
                sheet.find("incomplete", self.clause, message, *group[0].address)
            rising = sorted((series for series in found.get(other, ()) if series.judged), key=_error)
            for series in group if direction == DOWN and rising else ():
                if series.judged:
                    self._compare(series, rising[0], rising[-1])

    def _compare(self, down: Measurement, *ups: Measurement) -> None:
        """Of several series going up, the one that differs most counts."""
        up = max(ups, key=lambda series: abs(_error(series) - _error(down)))
        inputs = {"x_d": down["mean"], "x_0d": true_value(down), "x_u": up["mean"], "x_0u": true_value(up)}
        down.figure(
            "variation", abs(_error(down) - _error(up)), "|({x_d} − {x_0d}) − ({x_u} − {x_0u})|", inputs
        )
        super().measure(down)

    def compute(self, series: Measurement) -> None:
        self.scale.record(series, "variation", true_value(series))


def _error(series: Measurement) -> Decimal:
    return series["mean"] - true_value(series)


def load_variation(spec: Checker, draft: Draft, scale: Scale) -> Variation:
    clause, scale = spec.string("clause", draft.clause), load_scale(spec, draft, scale)
    figure = scale.declare(draft, "variation", "H", clause)
    return Variation(clause=clause, scale=scale, limits=load_limits(spec, draft, figure, clause))
