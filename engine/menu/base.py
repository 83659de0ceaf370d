"""What the menu's rules share."""

from dataclasses import dataclass
from decimal import Decimal

from ...model.formula import Formula
from ...model.message import Message
from ..measurement import Measurement
from ..rule import Rule
from .limits import Limits, Unjudgeable


@dataclass(frozen=True, kw_only=True)
class MenuRule(Rule):
    """Computes figures and holds one to its limit, unless the set-up is what stands in the way."""

    self_contained = True

    clause: str
    limits: Limits | None = None

    def foresee(self, series: Measurement, x: Decimal) -> None:
        """Raise Unjudgeable if no readings of the true value x could be judged."""
        if self.limits:
            self.limits.at(series, x)

    def compute(self, series: Measurement) -> None:
        raise NotImplementedError

    def prepare(self, series: Measurement) -> None:
        if obstacle := self.obstacle(series):
            series.find("invalid", self.clause, obstacle)

    def measure(self, series: Measurement) -> None:
        try:
            self.compute(series)
            bounds = self.limits and self.limits.at(series, true_value(series), record=True)
        except Unjudgeable as stop:
            if not self.obstacle(series):  # else `prepare` has said so
                series.find("invalid", self.clause, stop.message)
            return
        hindered = self.obstacle(series)
        if self.limits and bounds and self.limits.figure in series.figures:
            (series.limit if hindered else series.hold)(self.limits.figure, bounds, self.clause)

    def obstacle(self, series: Measurement) -> Message | None:
        try:
            if "readings" in series.expected:
                self.foresee(series, series.expected["readings"])
        except Unjudgeable as stop:
            return stop.message
        return None


def true_value(series: Measurement) -> Decimal:
    """Of a step that has none, the nominal or else the mean."""
    if "reference" in series.figures:
        return series["reference"]
    return series.table.get("nominal", series["mean"])


def true_values(series: Measurement) -> list[Decimal]:
    """Return the true value beside each reading."""
    if series.step.paired:
        return series.column("reference_readings")
    return [true_value(series)] * len(series.column("readings"))


def scattered(series: Measurement) -> tuple[list[Decimal], str]:
    """Return what scatters, and its symbol. If the standard is read too, its drift is taken out."""
    readings = series.column("readings")
    if not series.step.paired:
        return readings, "x"
    return [x - true for x, true in zip(readings, true_values(series), strict=True)], "d"


def standard_error(series: Measurement, x: Decimal) -> tuple[Decimal, Formula]:
    """Return the standard's limit of error at x."""
    error, share = series.standard("error"), series.standard("relative_error")
    if not share:
        return error, Formula("{Δ_0}", {"Δ_0": error})
    inputs = {"Δ_0": error, "δ_0": share, "|x_0|": abs(x)}
    return error + share * abs(x) / 100, Formula("{Δ_0} + {δ_0}·{|x_0|}/100", inputs)
