"""A step's first rule: which points are measured, and where their true values come from."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from ...model.field import Table, holds
from ...model.formula import Formula
from ...model.message import Quantity, msg
from ...model.profile import Step
from ...model.session import Session, is_live
from ..measurement import Measurement
from ..plan import nearest_standard
from ..sheet import Sheet
from .base import MenuRule
from .draft import Amount
from .limits import Unjudgeable

SOURCES = ("nominal", "read", "certified", "none")
UP, DOWN = "↑", "↓"


@dataclass(frozen=True, kw_only=True)
class Points(MenuRule):
    source: str
    points: tuple[Decimal, ...]  # if there are none, each reference standard is a point
    percent_of: str  # the setup's range, if the points are per cent of it
    both_ways: bool
    least_standards: int
    certified_at: Decimal | None  # °C
    tolerance: Amount | None

    def nominals(self, session: Session) -> list[Decimal]:
        if not self.percent_of:
            return list(self.points)
        field = next(field for field in session.profile.setup if field.key == self.percent_of)
        ends = session.get("setup", self.percent_of) or field.default
        return [ends[0] + (ends[1] - ends[0]) * point / 100 for point in self.points] if ends else []

    def plan(self, session: Session, step: Step, points: list[Table]) -> list[Table]:
        if self.percent_of:
            points = list(planned_points(self.nominals(session), both_ways=self.both_ways))
        if self.source == "none" or not self.points:
            return points
        # Only a standard that leaves no choice is filled in; any other is proposed.
        sure = self.source == "certified" or len(session.names("standards")) == 1
        names = (sure and self.propose(session, point, "standard") for point in points)
        return [
            {**point, "standard": name} if name else point for point, name in zip(points, names, strict=True)
        ]

    def propose(self, session: Session, table: Table, key: str) -> Any:
        if key != "standard":
            return None
        if self.source == "certified":
            return nearest_standard(session, table["nominal"]).get(key) if "nominal" in table else None
        names = session.names("standards")
        if len(names) == 1:
            return names[0]
        alike = (t for t in reversed(session.series) if is_live(t) and t.get("step") == table.get("step"))
        return next((other[key] for other in alike if key in other), None)

    def prepare(self, series: Measurement) -> None:
        if self.source == "certified":
            series.expected["readings"] = series.standard("value")
        elif self.points:
            nominal = series.need("nominal")
            series.expected.update({column.key: nominal for column in series.step.columns})
        super().prepare(series)

    def foresee(self, series: Measurement, x: Decimal) -> None:
        """A true value that belongs to another point would leave this one unverified."""
        if not self.points:
            return
        nominal = series.need("nominal")
        gap = abs(x - nominal)
        strays = self.tolerance is not None and gap > self.tolerance.of(series)
        if strays or (gap and any(abs(x - other) < gap for other in self.nominals(series.session))):
            unit = series.step.field("readings").unit
            shown = series.placed(series.figures["reference"]).shown if series.figures else Quantity(x, unit)
            raise Unjudgeable(msg("menu.off-point", value=shown, nominal=Quantity(nominal, unit)))

    def compute(self, series: Measurement) -> None:
        if self.source == "nominal":
            series.figure("reference", series.need("nominal"), "{x_nom}", {"x_nom": series.need("nominal")})
        elif self.source == "certified":
            self._certified(series)
        elif self.source == "read":
            pairs = zip(series.column("readings"), series.column("reference_readings"), strict=True)
            differences = [(x - r, Formula("{x} − {r}", {"x": x, "r": r})) for x, r in pairs]
            series.row("difference", differences)
            series.mean(series.column("reference_readings"), "r", "reference")
        series.mean(series.column("readings"), "x")
        if self.source == "read":
            self.foresee(series, series["reference"])

    def _certified(self, series: Measurement) -> None:
        value = series.standard("value")
        if self.certified_at is None:
            series.figure("reference", value, "{x_c}", {"x_c": value})
            return
        slope, temperature = series.standard("temperature_coefficient"), series.need("temperature")
        inputs = {"x_c": value, "α": slope, "t": temperature, "t_c": self.certified_at}
        value += slope * (temperature - self.certified_at)
        series.figure("reference", value, "{x_c} + {α}·({t} − {t_c})", inputs)

    def conclude(self, sheet: Sheet, step: Step | None) -> None:
        if step is None:
            return
        live, session = sheet.live(step), sheet.session
        if holds(step.when, {}, session.data):
            self._enough(sheet, step)
        if not live:  # the user hears of a weak standard on listing it, before the first point
            waiting = (series for series in sheet.measurements if series.step is step and not series.started)
            sheet.findings += [f for series in waiting for f in series.findings if f.forecast][:1]
        # A point that is still due belongs to the scope that was requested.
        due = (s for s in sheet.measurements if s.step is step and step.all_points and not s.started)
        values = [s.table.get("nominal", s.expected.get("readings")) for s in (*live, *due)]
        if values := [value for value in values if value is not None]:
            low, high = min(values), Quantity(max(values), step.field("readings").unit)
            span = high if low == high.value else msg("common.span", low=low, high=high)
            sheet.scope.append(msg("common.at", place=step.title, cause=span))

    def _enough(self, sheet: Sheet, step: Step) -> None:
        if self.percent_of and not self.nominals(sheet.session):
            label = next(f.label for f in sheet.session.profile.setup if f.key == self.percent_of)
            sheet.find("incomplete", step.clause, msg("judge.missing", what=label), "setup", self.percent_of)
        used = {series.table["standard"] for series in sheet.live(step) if "standard" in series.table}
        if not step.all_points and len(used) < self.least_standards:
            message = msg("menu.few-standards", step=step.title, have=len(used), need=self.least_standards)
            sheet.find("incomplete", step.clause, message, "series")


def planned_points(nominals: list[Decimal], *, both_ways: bool) -> list[dict[str, Any]]:
    """For a variation, all the way up and then all the way down, as the work is done."""
    if not both_ways:
        return [{"nominal": nominal} for nominal in nominals]
    return [
        {"nominal": nominal, "direction": direction}
        for direction in (UP, DOWN)
        for nominal in sorted(nominals, reverse=direction == DOWN)
    ]
