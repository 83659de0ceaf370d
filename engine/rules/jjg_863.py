"""The rules of JJG 863-2005, section 5.3 and Annex F."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from ...calc import refraction
from ...calc.circle import radians, wrap
from ...calc.liquids import PRISM_REACH
from ...calc.statistics import mean, root_sum_of_squares
from ...model.field import Bounds, Table
from ...model.figure import Figure
from ...model.formula import Formula, mean_of
from ...model.message import Quantity, msg
from ...model.profile import Step
from ...model.session import Session, is_live
from ..measurement import Measurement, make_figure, verdict_on
from ..rule import Rule
from ..series import void_warning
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

    self_contained = True

    def identity(self, table: Table) -> Any:
        return (_position(table),)

    def measure(self, series: Measurement) -> None:
        start, end = series.column("start"), series.column("end")
        first, last = mean_of(start, "a"), mean_of(end, "b")
        formula = Formula(f"{last.text} − {first.text}", {**first.inputs, **last.inputs}, "b_av − a_av")
        series.figure("interval", mean(end) - mean(start), formula)

    def conclude(self, sheet: Sheet, step: Step | None) -> None:
        if step is None:
            return
        intervals = _intervals(series for series in sheet.live(step) if series.judged)
        self._void_runs(sheet, step, intervals)
        if not sheet.live(step):
            return
        absent = tuple(point["position"] for point in step.points if point["position"] not in intervals)
        if absent:
            if sheet.session.get("kind") != "initial":  # where each is a planned point, and reported as such
                sheet.find("incomplete", "5.3.6", msg("jjg.positions", positions=absent), "series")
            return
        sheet.summary["run_error"] = _run_error(sheet, intervals)
        sheet.hold("run_error", sheet.live(step)[-1].address)

    def _void_runs(self, sheet: Sheet, step: Step, live: dict[Any, Decimal]) -> None:
        """A run has no limit of its own, so see what the void ones would have made of the whole."""
        void = [
            series
            for series in sheet.measurements
            if series.step is step
            and series.full
            and "position" in series.table
            and not is_live(series.table)
        ]
        intervals = live | _intervals(void)
        if void and all(point["position"] in intervals for point in step.points):
            finding = verdict_on(_run_error(sheet, intervals), void[-1].address)
            if finding.status == "fail":
                sheet.findings.append(void_warning(finding, void[-1].table["void"]))


def _intervals(runs: Iterable[Measurement]) -> dict[Any, Decimal]:
    """Return S_i by position; two runs at one position are averaged."""
    repeats: dict[Any, list[Decimal]] = defaultdict(list)
    for run in runs:
        repeats[_position(run.table)].append(mean(run.table["end"]) - mean(run.table["start"]))
    return {position: mean(values) for position, values in repeats.items()}


def _run_error(sheet: Sheet, intervals: dict[Any, Decimal]) -> Figure:
    division, measured = sheet.setting("division"), list(intervals.values())
    average = mean_of(measured, "S")
    formula = Formula(f"({{S}} − {average.text})·60", {"S": division, **average.inputs}, "(S − ΣS_i/n)·60")
    spec, limit = sheet.session.profile.summary["run_error"], Bounds.within(Decimal("1.8"))
    return make_figure(sheet.session, spec, (division - mean(measured)) * 60, formula, limit, "3.1")


class Backlash(Rule):
    """Formula 5."""

    self_contained = True

    def measure(self, series: Measurement) -> None:
        pairs = zip(series.column("forward"), series.column("reverse"), strict=True)
        differences = [wrap(forward.seconds - reverse.seconds) for forward, reverse in pairs]
        series.row("difference", ((value, None) for value in differences))
        series.figure("backlash", mean(differences), mean_of(differences, "h"))
        series.hold("backlash", Bounds.within(Decimal(3)), "3.2")


class BlockAngle(Rule):
    """5.3.8: the mean departure from the nominal angle."""

    self_contained = True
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

    self_contained = True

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
    try:
        slopes = refraction.v_prism_sensitivities(prism=float(prism), theta=radians(mean(angles)))
    except ValueError:  # n₀ next to 1 at θ = 90°; the error is judged all the same
        return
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
