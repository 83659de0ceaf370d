"""The rules of JJG 863-2005, section 5.3 and Annex F."""

from collections import defaultdict
from decimal import Decimal
from typing import Any

from ...calc import refraction
from ...calc.circle import radians, wrap
from ...calc.liquids import PRISM_REACH
from ...calc.statistics import mean, root_sum_of_squares
from ...model.field import Bounds, Table
from ...model.formula import Formula, mean_of
from ...model.message import Quantity, msg
from ...model.profile import Step
from ...model.session import Session
from ..measurement import Measurement
from ..rule import Rule
from ..sheet import Sheet

BLOCKS = 5
BLOCK_UNCERTAINTY = Decimal("0.000005")  # at k = 3
FORMULA_1 = "√({n_0}² + sin({θ}′)·√({n_0}² − sin({θ}′)²))"


def _position(table: Table) -> Decimal | None:
    """−25° is the line at 335°."""
    position = table.get("position")
    return position if position is None or abs(position) > 10**6 else (position % 360 + 360) % 360


class Run(Rule):
    """Formulas 2–4."""

    def identity(self, table: Table) -> Any:
        return (_position(table),)

    def measure(self, series: Measurement) -> None:
        start, end = series.column("start"), series.column("end")
        first, last = mean_of(start, "a"), mean_of(end, "b")
        formula = Formula(f"{last.text} − {first.text}", {**first.inputs, **last.inputs}, "b_av − a_av")
        series.figure("interval", mean(end) - mean(start), formula)

    def conclude(self, sheet: Sheet, step: Step | None) -> None:
        if step is None or not sheet.live(step):
            return
        intervals: dict[Any, list[Decimal]] = defaultdict(list)
        for series in sheet.live(step):
            if series.judged:
                intervals[_position(series.table)].append(series["interval"])
        absent = tuple(point["position"] for point in step.points if point["position"] not in intervals)
        if absent:
            if sheet.session.get("kind") != "initial":  # where each is a planned point, and reported as such
                sheet.find("incomplete", "5.3.6", msg("jjg.positions", positions=absent), "series")
            return
        division = sheet.setting("division")
        measured = [mean(repeats) for repeats in intervals.values()]
        average = mean_of(measured, "S")
        formula = Formula(
            f"({{S}} − {average.text})·60", {"S": division, **average.inputs}, "(S − ΣS_i/n)·60"
        )
        sheet.figure(
            "run_error", (division - mean(measured)) * 60, formula, Bounds.within(Decimal("1.8")), "3.1"
        )
        sheet.hold("run_error", ("series", sheet.live(step)[-1].table["id"]))


class Backlash(Rule):
    """Formula 5."""

    def measure(self, series: Measurement) -> None:
        pairs = zip(series.column("forward"), series.column("reverse"), strict=True)
        differences = [wrap(forward.seconds - reverse.seconds) for forward, reverse in pairs]
        series.row("difference", ((value, None) for value in differences))
        series.figure("backlash", mean(differences), mean_of(differences, "h"))
        series.hold("backlash", Bounds.within(Decimal(3)), "3.2")


class BlockAngle(Rule):
    """5.3.8: the mean departure from the nominal angle."""

    nominal, limit, clause = 90, 10, "3.3"

    def measure(self, series: Measurement) -> None:
        errors = [wrap(angle.seconds - self.nominal * 3600) for angle in series.column("readings")]
        series.mean(errors, "Δ", "error")
        series.hold("error", Bounds.within(Decimal(self.limit)), self.clause)


class GrooveAngle(BlockAngle):
    clause = "3.4"


class FaceParallelism(BlockAngle):
    nominal, limit, clause = 0, 30, "3.4"


class _Deflection(Rule):
    """What the index and repeatability steps share: a block on a prism, and formula 1."""

    def propose(self, session: Session, table: Table, key: str) -> Any:
        if key != "prism":
            return None
        line = table.get("line", "d")
        block = session.get("standards", table.get("standard", ""), "value", line)
        prisms = {name: prism[line] for name, prism in session.named("setup.prisms").items() if line in prism}
        return min(prisms, key=lambda name: abs(prisms[name] - block), default=None) if block else None

    def prepare(self, series: Measurement) -> None:
        uncertainty, k = series.standard("uncertainty"), series.standard("k")
        if 3 * uncertainty > BLOCK_UNCERTAINTY * k:
            message = msg("jjg.weak-block", value=uncertainty, k=k, allowed=BLOCK_UNCERTAINTY)
            series.fault_standard("5.1.1.1", message, "uncertainty")
        line = series.need("line")
        block, prism = series.standard(f"value.{line}"), series.member("prism", line)
        if abs(block - prism) > PRISM_REACH:
            series.find("invalid", "5.3.10", msg("jjg.wrong-prism", block=block, prism=prism), "prism")

    def indices(self, series: Measurement) -> list[Decimal]:
        angles = _deflections(series)
        series.row("theta", ((theta / 60, None) for theta in angles))
        prism = series.member("prism", series.need("line"))
        # Fourteen decimals are far below any limit and above binary noise: θ = 0 gives n₀ exactly.
        indices = [
            Decimal(f"{refraction.v_prism_index(prism=float(prism), theta=radians(t)):.14f}") for t in angles
        ]
        formulas = (Formula(FORMULA_1, {"n_0": prism, "θ": theta / 60}) for theta in angles)
        series.row("n", zip(indices, formulas, strict=True))
        return indices


def _deflections(series: Measurement) -> list[Decimal]:
    """Formula 6."""
    pairs = zip(series.column("zero"), series.column("readings"), strict=True)
    return [wrap(reading.seconds - zero.seconds) for zero, reading in pairs]


class Repeatability(_Deflection):
    """Formula 7."""

    def measure(self, series: Measurement) -> None:
        series.spread("s", self.indices(series), "n", of_mean=False)
        series.hold("s", Bounds(high=Decimal("0.00001")), "3.6")


class Index(_Deflection):
    def plan(self, session: Session, step: Step, points: list[Table]) -> list[Table]:
        prisms = (self.propose(session, point, "prism") for point in points)
        return [
            {**point, "prism": prism} if prism else point for point, prism in zip(points, prisms, strict=True)
        ]

    def measure(self, series: Measurement) -> None:
        index = series.mean(self.indices(series), "n", "index")
        block = series.standard(f"value.{series.need('line')}")
        series.figure("error", index - block, "{n} − {b}", {"b": block})
        series.figure("correction", block - index, "{b} − {n}", {"b": block})
        series.hold("error", Bounds.within(Decimal("0.00005")), "3.5")

    def conclude(self, sheet: Sheet, step: Step | None) -> None:
        self._blocks(sheet, step)
        measured = sheet.having(step, "error")
        sheet.largest("max_error", measured, "error")
        s = max((series["s"] for series in sheet.having("repeatability", "s")), default=None)
        for series in measured if s is not None else ():
            block = sheet.session.get("standards", series.table["standard"])
            if "uncertainty" in block and "k" in block:
                _uncertainty(series, s or Decimal(0))
        sheet.largest("expanded", sheet.having(step, "expanded"), "expanded")

    def _blocks(self, sheet: Sheet, step: Step | None) -> None:
        lines: dict[str, set[str]] = defaultdict(set)
        values = []
        for series in sheet.live(step):
            if "standard" in series.table and "line" in series.table:
                name, line = series.table["standard"], series.table["line"]
                lines[name].add(line)
                values.append(sheet.session.get("standards", name, "value", line))
        done = sum(len(found) == 4 for found in lines.values())
        values = [value for value in values if value is not None]
        if done < BLOCKS:
            sheet.find("incomplete", "5.3.10.6", msg("jjg.few-blocks", have=done, need=BLOCKS), "series")
        elif values and not (min(values) < Decimal("1.50") and max(values) > Decimal("1.70")):
            message = msg("jjg.narrow", low=min(values), high=Quantity(max(values)))
            sheet.find("warning", "5.1.1.1", message, "standards")


def _uncertainty(series: Measurement, s: Decimal) -> None:
    """Annex F, with the sensitivities of this series in place of its rounded 1 and 0.5."""
    angles = _deflections(series)
    prism = series.member("prism", series.need("line"))
    slopes = refraction.v_prism_sensitivities(prism=float(prism), theta=radians(mean(angles)))
    by_prism, by_angle = (Decimal(f"{abs(slope):.14f}") for slope in slopes)
    circle = series.setup("circle_error") * Decimal(radians(Decimal(1)))
    inputs = {
        "U_b": series.standard("uncertainty"),
        "k": series.standard("k"),
        "∂n/∂n₀": by_prism,
        "U_n0": series.setup("prism_uncertainty"),
        "∂n/∂θ": by_angle,
        "Δθ": circle,
        "s": s,
        "m": Decimal(len(angles)),
        "u_3": series.setup("other_uncertainty"),
    }
    terms = (
        (msg("jjg.u-block"), "u_b", inputs["U_b"] / inputs["k"]),
        (msg("jjg.u-prism"), "u_n0", by_prism * inputs["U_n0"] / 3),
        (msg("jjg.u-circle"), "u_θ", by_angle * circle / Decimal(2).sqrt()),
        (msg("jjg.u-repeatability"), "u_2", s / inputs["m"].sqrt()),
        (msg("jjg.u-other"), "u_3", inputs["u_3"]),
    )
    text = "2·√(({U_b}/{k})² + ({∂n/∂n₀}·{U_n0}/3)² + ({∂n/∂θ}·{Δθ}/√2)² + {s}²/{m} + {u_3}²)"
    series.figure("expanded", 2 * root_sum_of_squares(u for _, _, u in terms), Formula(text, inputs))
    series.budget(terms)
