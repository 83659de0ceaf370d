"""The rules of OIML R 142:2008, section 7.5."""

from dataclasses import replace
from decimal import Decimal

from ...calc import gum, sucrose
from ...calc.exact import settle
from ...calc.rounding import to_significant
from ...calc.statistics import root_sum_of_squares
from ...model.field import Bounds, Table
from ...model.formula import root_sum_of
from ...model.message import Message, Quantity, msg
from ...model.profile import Step
from ...model.session import Session
from ..measurement import Measurement, Unfinished, verdict_on
from ..rule import Rule
from ..sheet import Sheet

WATER = Decimal("1.33299")
TABLE_5 = Bounds(Decimal(15), Decimal(40))
TYPE_B = ("u_standard", "u_reading", "u_temperature")
SCALES = {"index": "", "brix": "brix_"}  # the prefix of each scale's keys in [setup]


def _shown(value: Decimal) -> Decimal:
    return to_significant(value, 3)


class _Scale(Rule):
    self_contained = True
    prefix = ""
    symbol = ""

    def error(self, series: Measurement) -> None:
        raise NotImplementedError

    def slope(self, series: Measurement, value: Decimal, temperature: Decimal) -> Decimal:
        raise NotImplementedError

    def plan(self, session: Session, step: Step, points: list[Table]) -> list[Table]:
        """With both scales, a reference that looks like a refractive index serves the index scale."""
        if not all(session.get("setup", prefix + "mpe") for prefix in SCALES.values()):
            return points

        def is_index(point: Table) -> bool:
            return 1 < (session.get("standards", point["standard"], "value") or WATER) < 2

        return [point for point in points if is_index(point) == (step.id == "index")]

    def prepare(self, series: Measurement) -> None:
        series.expected["readings"] = value = series.standard("value")
        if not series.full:
            # Even readings with no scatter at all could not bring U down to a third of the MPE.
            terms = self._type_b(series, value, series.table.get("temperature", Decimal(20)))
            least, third = settle(2 * root_sum_of_squares(terms.values())), settle(self._mpe(series) / 3)
            if least > third:
                message = msg(
                    "r142.forecast", least=_shown(least), third=_shown(third), term=_largest(series, terms)
                )
                series.find("invalid", "7.5.10", message)

    def measure(self, series: Measurement) -> None:
        readings = series.column("readings")
        series.mean(readings, self.symbol)
        self.error(series)
        series.hold("error", Bounds.within(self._mpe(series)), "7.5.9")
        u_a = series.spread("u_a", readings, self.symbol)
        self._record_type_b(series)
        parts = {series.step.figures[name].symbol: series[name] for name in TYPE_B}
        u_b = series.figure("u_b", root_sum_of_squares(parts.values()), root_sum_of(parts))
        u_c = series.figure("u_c", root_sum_of_squares((u_a, u_b)), "√({u_A}² + {u_B}²)")
        series.figure("expanded", 2 * u_c, "2·{u_c}")
        count = {"n": len(readings)}
        dof = gum.effective_dof(combined=u_c, type_a=u_a, readings=len(readings))
        series.figure("dof", dof, "{u_c}⁴/({u_A}⁴/({n} − 1))" if u_a else "", count)
        whole = {"ν": series.figures["dof"].shown.value}
        series.figure("k_dof", gum.coverage_factor(dof), "t(0.9545; {ν})" if u_a else "", whole)
        series.limit("expanded", Bounds(high=self._mpe(series) / 3), "7.5.10")
        specs = series.step.figures
        series.budget((specs[name].label, specs[name].symbol, series[name]) for name in ("u_a", *TYPE_B))
        _judge_uncertainty(series)

    def _mpe(self, series: Measurement) -> Decimal:
        return series.own_or_setup("mpe", self.prefix + "mpe")

    def _resolution(self, series: Measurement) -> Decimal:
        return series.own_or_setup("resolution", self.prefix + "resolution")

    def _type_b(self, series: Measurement, value: Decimal, temperature: Decimal) -> dict[str, Decimal]:
        """Formula 6's three terms."""
        slope = self.slope(series, value, temperature)
        return {
            "u_standard": series.standard("uncertainty") / series.standard("k"),
            "u_reading": gum.rectangular(self._resolution(series) / 2),
            "u_temperature": gum.rectangular(abs(slope) * series.setup("temperature_error")),
        }

    def _record_type_b(self, series: Measurement) -> None:
        at = (series["mean"], series.need("temperature"))
        terms = self._type_b(series, *at)
        inputs = {
            "U_CRM": series.standard("uncertainty"),
            "k": series.standard("k"),
            "d": self._resolution(series),
            "|α|": abs(self.slope(series, *at)),
            "Δt": series.setup("temperature_error"),
        }
        for name, text in zip(TYPE_B, ("{U_CRM}/{k}", "{d}/(2·√3)", "{|α|}·{Δt}/√3"), strict=True):
            series.figure(name, terms[name], text, inputs)

    def _compensated(self, series: Measurement) -> bool:
        return series.setup(self.prefix + "compensated")


class Index(_Scale):
    symbol = "n"

    def prepare(self, series: Measurement) -> None:
        value, uncertainty = series.standard("value"), series.standard("uncertainty")
        allowed = Decimal("0.00002" if abs(value - WATER) < Decimal("0.002") else "0.00003")  # Annex 3
        if uncertainty > allowed:
            series.find("warning", "7.4", msg("r142.annex-3", value=uncertainty, allowed=allowed), "standard")
        super().prepare(series)

    def slope(self, series: Measurement, value: Decimal, temperature: Decimal) -> Decimal:
        return series.standard("temperature_coefficient")

    def error(self, series: Measurement) -> None:
        value = series.standard("value")
        if self._compensated(series):
            series.figure("reference", value, "{n_20}", {"n_20": value})
        else:
            slope, temperature = series.standard("temperature_coefficient"), series.need("temperature")
            inputs = {"n_20": value, "α": slope, "t": temperature}
            series.figure("reference", value + slope * (temperature - 20), "{n_20} + {α}·({t} − 20)", inputs)
        series.figure("error", series["mean"] - series["reference"], "{n_av} − {n_0}")


class Brix(_Scale):
    prefix = "brix_"
    symbol = "w"

    def prepare(self, series: Measurement) -> None:
        prepared = series.session.get("standards", series.need("standard"), "prepared")
        day = series.session.get("date")
        if prepared and day and (day - prepared).days > 14:
            series.find("warning", "7.4.4", msg("r142.old-solution", prepared=prepared), "standard")
        super().prepare(series)

    def slope(self, series: Measurement, value: Decimal, temperature: Decimal) -> Decimal:
        return sucrose.correction_slope(brix=value, temperature=_tabulated(temperature))

    def error(self, series: Measurement) -> None:
        value = series.figure(
            "reference", series.standard("value"), "{w_20}", {"w_20": series.standard("value")}
        )
        if self._compensated(series):
            correction = series.figure("correction", Decimal(0), "0")
        else:
            temperature = _tabulated(series.need("temperature"))
            correction = sucrose.correction(brix=series["mean"], temperature=temperature)
            series.figure("correction", correction, "T5({w_av}; {t})", {"t": temperature})
        series.figure("error", series["mean"] + correction - value, "{w_av} + {c} − {w_0}")


def _tabulated(temperature: Decimal) -> Decimal:
    if temperature not in TABLE_5:
        raise Unfinished  # the field's own limit has made the series invalid
    return temperature


def _largest(series: Measurement, terms: dict[str, Decimal]) -> Message:
    return series.step.figures[max(terms, key=terms.__getitem__)].label


class Scales(Rule):
    """What needs all the points: the range's coverage, and whose fault a large uncertainty is."""

    def conclude(self, sheet: Sheet, step: Step | None) -> None:
        verified = {name: prefix for name, prefix in SCALES.items() if prefix + "mpe" in sheet.setup}
        if not verified:
            sheet.find("incomplete", "5.2", msg("r142.no-scale"), "setup", "mpe")
        for name, prefix in verified.items():
            self._coverage(sheet, sheet.session.profile.steps[name], prefix)
            self._resolution(sheet, name, prefix)
        for series in sheet.live(None):
            own = {key: series.table[key] for key in ("mpe", "resolution") if key in series.table}
            for key, value in own.items():
                field = series.step.field(key)
                sheet.scope.append(msg(f"r142.own-{key}", point=series.title, value=field.worded(value)))
        judged = [series for series in sheet.having(None, "expanded") if series.judged]
        for series in judged if any(map(_beyond_doubt, judged)) else ():
            series.findings = [
                replace(f, status="warning") if (f.status, f.clause) == ("invalid", "7.5.10") else f
                for f in series.findings
            ]

    def _coverage(self, sheet: Sheet, step: Step, prefix: str) -> None:
        if prefix + "range" not in sheet.setup:
            return
        low, high = sheet.setup[prefix + "range"]
        unit = step.field("readings").unit
        span = msg("common.span", low=low, high=Quantity(high, unit))
        mpe = Quantity(sheet.setup[prefix + "mpe"], unit)
        sheet.scope.append(msg("r142.scope", scale=step.title, span=span, mpe=mpe))
        values = (
            sheet.session.get("standards", s.table.get("standard", ""), "value") for s in sheet.live(step)
        )
        borders = [low + (high - low) * third / 3 for third in range(4)]
        covered = {sum(3 * (v - low) >= n * (high - low) for n in (1, 2)) for v in values if v is not None}
        for third in sorted({0, 1, 2} - covered):
            ends = [to_significant(end, 4) for end in borders[third : third + 2]]
            span = msg("common.span", low=ends[0], high=Quantity(ends[1], unit))
            sheet.find("incomplete", "7.4.2", msg("r142.uncovered", scale=step.title, span=span), "series")

    def _resolution(self, sheet: Sheet, name: str, prefix: str) -> None:
        """Say at once if the display's step alone rules out a valid result."""
        resolution, mpe = sheet.setup.get(prefix + "resolution"), sheet.setup[prefix + "mpe"]
        if resolution and not sheet.live(name) and gum.rectangular(resolution) > mpe / 3:
            message = msg("r142.coarse", resolution=resolution, mpe=mpe)
            sheet.forecast("7.5.10", message, "setup", prefix + "resolution")


def _beyond_doubt(series: Measurement) -> bool:
    mpe = (series.figures["error"].limit or Bounds()).high or 0
    return abs(series["error"]) > mpe + series["expanded"]


def _judge_uncertainty(series: Measurement) -> None:
    """7.5.10. The instrument answers only for its own scatter; the rest is the lab's set-up."""
    figure = series.figures["expanded"]
    limit = figure.limit or Bounds()
    if figure.within or settle(2 * series["u_a"]) not in limit:
        series.findings.append(verdict_on(figure, series.address, series.title))
    else:
        message = msg(
            "r142.uncertain",
            value=figure.shown,
            third=Quantity((figure.shown_limit or limit).high, figure.spec.unit),
            term=_largest(series, {name: series[name] for name in ("u_a", *TYPE_B)}),
            advice=msg(
                "r142.more-help" if settle(2 * series["u_b"]) < (limit.high or 0) else "r142.more-useless"
            ),
        )
        series.find("invalid", "7.5.10", message)
    if figure.within and series["k_dof"] * series["u_c"] not in limit:
        series.find("warning", "7.5.8", msg("r142.k-matters", k=series.figures["k_dof"].shown))
