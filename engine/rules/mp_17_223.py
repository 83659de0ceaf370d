"""The rules of МП 17-223-2014, section 7.5."""

from dataclasses import dataclass, replace
from decimal import Decimal

from ...calc.exact import settle
from ...calc.rounding import last_place, to_significant
from ...calc.statistics import mean, root_sum_of_squares, student
from ...model.assessment import Finding
from ...model.field import Bounds, Table
from ...model.formula import Formula
from ...model.message import msg, percent
from ...model.profile import Step
from ...model.session import Session
from ..measurement import Measurement
from ..plan import nearest_standard
from ..rule import Rule
from ..sheet import Sheet

SOFTWARE = "Micro-Z"
NEAR_NOMINAL = Decimal("0.2")


@dataclass(frozen=True, slots=True)
class Subrange:
    nominals: tuple[int, int]
    error_limit: Decimal  # %


SUBRANGES = {
    1: Subrange((1, 5), Decimal(40)),
    2: Subrange((10, 60), Decimal(20)),
    3: Subrange((80, 500), Decimal(10)),
}


def _subrange(nominal: Decimal | int) -> Subrange:
    """The nominal picks it, so that a passport value of 60.3 does not change the limits."""
    return next(subrange for subrange in SUBRANGES.values() if nominal in subrange.nominals)


def _verified(session: Session) -> list[int]:
    asked = session.get("setup", "subranges") if session.get("kind") != "initial" else None
    return sorted({int(number) for number in asked or SUBRANGES})


def _diluted(table: Table) -> bool:
    return "standard_mass" in table or "solution_mass" in table


def _reference(series: Measurement) -> tuple[Decimal, Formula]:
    value = series.standard("value")
    if not _diluted(series.table):
        return value, Formula("{X_CO}", {"X_CO": value})
    inputs = {"X_CO": value, "m_CO": series.need("standard_mass"), "m": series.need("solution_mass")}
    return value * inputs["m_CO"] / inputs["m"], Formula("{X_CO}·{m_CO}/{m}", inputs)


def _theta(series: Measurement, measured: Decimal, reference: Decimal) -> tuple[Decimal, Formula]:
    """Formula 5, or 6 for a diluted series."""
    inputs = {"δ_CO": series.standard("relative_error"), "X_av": measured, "X_0": reference}
    terms = [inputs["δ_CO"], (measured - reference) / reference * 100]
    text = "{δ_CO}² + (({X_av} − {X_0})/{X_0}·100)²"
    if not _diluted(series.table):
        return root_sum_of_squares(terms), Formula(f"√({text})", inputs)
    masses = {"m_CO": series.need("standard_mass"), "m": series.need("solution_mass")}
    error = series.need("balance_error")
    terms += [error / mass * 100 for mass in masses.values()]
    formula = Formula(
        f"1.1·√({text} + ({{Δ}}/{{m_CO}}·100)² + ({{Δ}}/{{m}}·100)²)", inputs | masses | {"Δ": error}
    )
    return Decimal("1.1") * root_sum_of_squares(terms), formula


class Sulfur(Rule):
    def plan(self, session: Session, step: Step, points: list[Table]) -> list[Table]:
        def material(nominal: Decimal) -> Table:
            return nearest_standard(session, nominal, nominal * NEAR_NOMINAL)

        wanted = [nominal for number in _verified(session) for nominal in SUBRANGES[number].nominals]
        return [
            {**point, **(material(nominal) or (material(Decimal(5)) if nominal == 1 else {}))}
            for point in points
            if (nominal := point["nominal"]) in wanted
        ]

    def roles(self, table: Table) -> tuple[str, ...]:
        unweighed = table.get("nominal") == 1 and "readings" not in table
        return ("balance",) if _diluted(table) or unweighed else ()

    def prepare(self, series: Measurement) -> None:
        nominal = series.need("nominal")
        if nominal == 1:
            series.hints.append(msg("sulfur.diesel"))
        error, allowed = series.standard("relative_error"), Decimal(3 if nominal > 80 else 5)
        if error > allowed:
            message = msg("sulfur.weak-material", value=percent(error), allowed=percent(allowed))
            series.fault_standard("4.1", message, "relative_error")
        if nominal == 1 and not _diluted(series.table) and "readings" not in series.table:
            return  # the masses are about to be entered
        series.expected["readings"] = reference = _reference(series)[0]
        if settle(abs(reference - nominal)) > nominal * NEAR_NOMINAL:
            message = msg("sulfur.far-from-nominal", reference=to_significant(reference, 4), nominal=nominal)
            series.find("invalid", "7.5.1", message, "standard")
        least, limit = settle(_theta(series, reference, reference)[0]), _subrange(nominal).error_limit
        if least > limit:
            message = msg("sulfur.hopeless", theta=percent(to_significant(least, 3)), limit=percent(limit))
            series.find("invalid", "7.5.1", message, "standard")

    def measure(self, series: Measurement) -> None:
        readings = series.column("readings")
        reference, formula = _reference(series)
        nominal = series.need("nominal")
        if mean(readings) <= 0:  # the formulas would give a negative error, which would pass
            series.find("fail", "7.5.5", msg("sulfur.no-signal"))
            return
        series.figure("reference", reference, formula)
        measured = series.mean(readings, "X")
        s_mean = series.spread("s_mean", readings, "X")
        relative = series.figure("s_mean_relative", s_mean / measured * 100, "{S_a}/{X_av}·100")
        repeatability = series.figure("repeatability", Decimal("2.8") * s_mean, "2.8·{S_a}")
        count = Decimal(len(readings))
        series.figure("repeatability_single", repeatability * count.sqrt(), "{r}·√{n}", {"n": count})
        if nominal > 60:
            allowed = series.figure("repeatability_limit", Decimal(4))
        else:
            allowed = Decimal("0.256") + Decimal("0.0488") * measured
            series.figure("repeatability_limit", allowed, "0.256 + 0.0488·{X_av}")
        series.hold("repeatability", Bounds(high=allowed, computed=True), "7.5.2")
        # The limit as a figure gets the digits that it has beside r, so that the two agree with the verdict.
        shown = (series.figures["repeatability"].shown_limit or Bounds()).high or allowed
        series.figures["repeatability_limit"] = replace(
            series.figures["repeatability_limit"], place=last_place(shown)
        )
        theta = series.figure("theta", *_theta(series, measured, reference))
        t = student(Decimal("0.95"), readings=len(readings))
        series.composition("relative_error", s=relative, theta=theta, t=t)
        series.hold(
            "relative_error",
            Bounds(high=series.figure("error_limit", _subrange(nominal).error_limit)),
            "7.5.5",
        )

    def conclude(self, sheet: Sheet, step: Step | None) -> None:
        name = sheet.setup.get("software_name", "").strip()
        if name and name.casefold() != SOFTWARE.casefold():
            message = msg("sulfur.software", name=name, wanted=SOFTWARE)
            sheet.findings.append(
                Finding("fail", "7.4.2", message, ("setup", "software_name"), on_sight=True)
            )
        verified = _verified(sheet.session)
        spans = tuple(msg(f"sulfur.subrange-{number}") for number in verified)
        request = sheet.setup.get("owner_request", "").strip()
        sheet.reduced_scope = len(verified) < len(SUBRANGES)
        sheet.scope.append(
            msg("sulfur.scope", spans=spans) if sheet.reduced_scope else msg("sulfur.whole-range")
        )
        if sheet.reduced_scope and request:
            sheet.scope.append(msg("sulfur.requested", request=request))
        elif sheet.reduced_scope:
            sheet.find("incomplete", "3.3", msg("sulfur.no-request"), "setup", "owner_request")
        clause = "7.6" if sheet.session.get("kind") == "initial" else "7.5.1"
        for series in sheet.measurements:
            if not series.started:
                sheet.find(
                    "incomplete", clause, msg("judge.not-measured", what=series.title), *series.address
                )
