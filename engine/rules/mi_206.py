"""The rules of МИ 206-80, sections 3.3–3.6."""

from decimal import Decimal
from typing import Any

from ...calc import dosing, gost
from ...calc.exact import settle
from ...calc.rounding import to_place, to_significant
from ...calc.statistics import mean, root_sum_of_squares, student
from ...model.field import Bounds, Table
from ...model.formula import Formula
from ...model.message import Quantity, msg, percent
from ...model.profile import Step
from ...model.session import Session, is_live
from ..measurement import Measurement, Unfinished
from ..rule import Rule
from ..sheet import Sheet

STEADY_MASS = Decimal("0.0001")  # g, 3.3.3
MIXTURE_KEYS = ("reference_fraction", "fraction", "reference_fraction_error", "fraction_error")
STOPS = 5


class _Method(Rule):
    """Sections 3.5 and 3.6.7, which every method ends in."""

    def theta(self, series: Measurement) -> tuple[Decimal, Formula]:
        raise NotImplementedError

    def plan(self, session: Session, step: Step, points: list[Table]) -> list[Table]:
        """One dose to begin with; the user adds any more."""
        return (
            [] if any(table.get("step") == step.id and is_live(table) for table in session.series) else [{}]
        )

    def prepare(self, series: Measurement) -> None:
        limit = series.session.get("setup", "error_limit")
        if limit is not None and (theta := settle(self.theta(series)[0])) > limit:
            message = msg("doser.hopeless", theta=percent(to_significant(theta, 3)), limit=percent(limit))
            series.find("invalid", "3.5", message)

    def deviation(self, series: Measurement) -> None:
        if nominal := series.table.get("nominal"):
            value = (series["volume"] - nominal) / nominal * 100
            series.figure("deviation", value, "({V} − {V_n})/{V_n}·100", {"V_n": nominal})
            if abs(series["deviation"]) > 10:
                message = msg("doser.far-from-nominal", deviation=series.figures["deviation"].shown)
                series.find("warning", series.step.figures["volume"].clause, message)

    def bound(self, series: Measurement, readings: int) -> None:
        s, theta = series["s_relative"], series.figure("theta", *self.theta(series))
        confidence = series.setup("confidence")
        t = student(confidence, readings=readings)
        # The printed ranges overlap at 0.8 and 8; there the composition applies.
        if not s or settle(theta / s) > 8:
            series.figure("relative_error", theta, "{Θ}")
        elif settle(theta / s) < Decimal("0.8"):
            series.figure("relative_error", t * s, "{t}·{S}", {"t": t})
        else:
            series.composition("relative_error", s=s, theta=theta, t=t)
        series.figure("error_bound", series["relative_error"] * series["volume"] / 100, "{δ}·{V}/100")
        if (limit := series.session.get("setup", "error_limit")) is not None:
            series.hold("relative_error", Bounds(high=limit), "3.5")
        volume, error = (series.placed(series.figures[name]).shown for name in ("volume", "error_bound"))
        series.result = msg("doser.result", volume=volume.value, error=error.value, confidence=confidence)


class Weighing(_Method):
    liquid: dosing.Liquid = "p-xylene"

    def plan(self, session: Session, step: Step, points: list[Table]) -> list[Table]:
        full = session.get("setup", "full_volume")
        if full is None or step.id != "weighing":
            return super().plan(session, step, points)
        return [{"nominal": stop} for stop in dosing.stops(full)]

    def propose(self, session: Session, table: Table, key: str) -> Any:
        if key == "doses" and "nominal" in table and table["step"] == "weighing":
            return dosing.draws(table["nominal"])
        if key in ("density", "density_error") and 0 < table.get("temperature", 0) < 70:
            error = next(field for field in session.profile.setup if field.key == "thermometer_error")
            known = (session.get("setup") or {}).get(error.key, error.default)
            density, bound = dosing.density(
                self.liquid, temperature=table["temperature"], temperature_error=known
            )
            return density if key == "density" else bound
        return None

    def plausible(self, table: Table, key: str) -> Decimal | None:
        """A vessel that gains its doses between each two weighings."""
        gain = table.get("nominal", 1) * table.get("doses", 1) * table.get("density", 1) / Decimal(1000)
        before, after = (table.get(name) or [Decimal("12.3")] for name in ("before", "after"))
        masses = dict.fromkeys(("saturation", "guard_before", "guard_after"), Decimal("12.3"))
        mass = (masses | {"before": after[-1], "after": before[-1] + gain}).get(key)
        return None if mass is None else to_place(mass, -5)

    def theta(self, series: Measurement) -> tuple[Decimal, Formula]:
        inputs = {"δ_ρ": series.need("density_error"), "ρ": series.need("density")}
        return 100 * inputs["δ_ρ"] / inputs["ρ"], Formula("100·{δ_ρ}/{ρ}", inputs)

    def prepare(self, series: Measurement) -> None:
        room = series.table.get("room_temperature", ())
        if room and max(room) - min(room) > Decimal("0.5"):
            message = msg("doser.room-varies", change=Quantity(max(room) - min(room), "°C"))
            series.find("invalid", "2.1", message, "room_temperature", len(room) - 1)
        if room and (gap := abs(series.table.get("balance_temperature", room[0]) - room[0])) > Decimal("0.3"):
            series.find(
                "invalid", "2.1", msg("doser.balance-warm", gap=Quantity(gap, "°C")), "balance_temperature"
            )
        for index, mass in enumerate(_changes(series.table, "before", "after")):
            if mass <= 0:
                message = msg("doser.no-mass", number=index + 1, mass=Quantity(mass, "g"))
                series.find("invalid", series.step.figures["mass"].clause, message, "after", index)
        super().prepare(series)

    def measure(self, series: Measurement) -> None:
        series.watched["after"] = masses = _changes(series.table, "before", "after")
        series.row("mass", ((mass, None) for mass in masses))
        if not masses or mean(masses) <= 0:
            raise Unfinished
        mass = series.mean(masses, "m")
        inputs = {"N": series.need("doses"), "ρ": series.need("density")}
        series.figure("volume", 1000 * mass / (inputs["N"] * inputs["ρ"]), "1000·{m_av}/({N}·{ρ})", inputs)
        self.deviation(series)
        series.figure("s_relative", 100 * series.spread("s_mean", masses, "m") / mass, "100·{S_m}/{m_av}")
        self.bound(series, len(masses))


def _changes(table: Table, before: str, after: str) -> list[Decimal]:
    return [end - start for start, end in zip(table.get(before, ()), table.get(after, ()), strict=False)]


class Adsorption(Weighing):
    liquid = "ccl4"

    def prepare(self, series: Measurement) -> None:
        if nominal := series.table.get("nominal"):
            minutes = dosing.flushing_minutes(nominal)
            series.hints.append(msg("doser.flush", time=Quantity(minutes, "min")))
            series.wait, series.wait_after = 60 * minutes, "guard_before"
        weighings = series.table.get("saturation", ())
        centre = mean(weighings) if len(weighings) >= 3 else None
        for index, weighing in enumerate(weighings):
            if centre is not None and settle(abs(weighing - centre)) > STEADY_MASS:
                series.find(
                    "invalid", "3.3.3", msg("doser.unsaturated", number=index + 1), "saturation", index
                )
        for index, change in enumerate(_changes(series.table, "guard_before", "guard_after")):
            if abs(change) > STEADY_MASS:
                message = msg(
                    "doser.breakthrough", number=index + 1, change=Quantity(change, "g", signed=True)
                )
                series.find("invalid", "3.3.3", message, "guard_after", index)
        super().prepare(series)


class Comparison(_Method):
    def theta(self, series: Measurement) -> tuple[Decimal, Formula]:
        """3.6.6."""
        terms = {"Θ_1": series.standard("relative_error")}
        if not _mixtures(series):
            return terms["Θ_1"], Formula("{Θ_1}", terms)
        terms |= {"Θ_2": series.need("reference_fraction_error"), "Θ_3": series.need("fraction_error")}
        k = gost.summation_factor(list(terms.values()), series.setup("confidence"))
        formula = Formula("{k}·√({Θ_1}² + {Θ_2}² + {Θ_3}²)", terms | {"k": k})
        return k * root_sum_of_squares(terms.values()), formula

    def measure(self, series: Measurement) -> None:
        references, readings = series.column("reference_readings"), series.column("readings")
        if min(mean(references), mean(readings)) <= 0:
            series.find("invalid", "3.6.4", msg("doser.no-peak"))
            return
        reference, own = series.mean(references, "A0", "reference_mean"), series.mean(readings, "A")
        inputs, text, ratio = {"V_0": series.standard("value")}, "{V_0}·{A}/{A_0}", own / reference
        if _mixtures(series):  # 3.6.5
            inputs |= {"N_1": series.need("reference_fraction"), "N_2": series.need("fraction")}
            text, ratio = text + "·{N_1}/{N_2}", ratio * inputs["N_1"] / inputs["N_2"]
        elif not Decimal("0.1") < ratio < 10:
            series.find("warning", "3.6.5", msg("doser.tenfold"))
        series.figure("volume", inputs["V_0"] * ratio, text, inputs)
        self.deviation(series)
        parts = (
            series.spread("reference_s_mean", references, "A0") / reference,
            series.spread("s_mean", readings, "A") / own,
        )
        series.figure("s_relative", 100 * root_sum_of_squares(parts), "100·√(({S_0}/{A_0})² + ({S_A}/{A})²)")
        shorter = min(len(references), len(readings))
        if shorter < 10:
            series.find("warning", "3.6.6", msg("doser.few-peaks", count=shorter))
        self.bound(series, shorter)


def _mixtures(series: Measurement) -> bool:
    return any(key in series.table for key in MIXTURE_KEYS)


class Attestation(Rule):
    def conclude(self, sheet: Sheet, step: Step | None) -> None:
        method, reduced = sheet.setup.get("method"), sheet.setup.get("reduced_scope", "").strip()
        doses = sheet.live(method) if method else []
        nominals = tuple(
            dict.fromkeys(series.table["nominal"] for series in doses if "nominal" in series.table)
        )
        if nominals:
            sheet.scope.append(msg("doser.scope", doses=tuple(Quantity(n, "mm³") for n in nominals)))
        if reduced:
            sheet.scope.append(msg("doser.reduced", reason=reduced))
            sheet.reduced_scope = True
        if method == "weighing" and not reduced and len(nominals) < STOPS:
            sheet.find(
                "incomplete", "3.4.2", msg("doser.few-stops", have=len(nominals), need=STOPS), "series"
            )
        elif method and not doses:
            sheet.find(
                "incomplete", sheet.session.profile.steps[method].clause, msg("doser.no-dose"), "series"
            )
        if sheet.live("weighing") or sheet.live("adsorption"):
            sheet.notes.append(msg("doser.buoyancy"))
