"""The standards' own worked examples and printed tables, put through the code that judges sessions."""

import math
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

from ...calc import gum, reflectance, statistics, sucrose
from ...calc.exact import INFINITY
from ...engine.assess import assess
from ...engine.catalog import built_in
from ...model.assessment import Assessment, Point
from ...model.comparison import Comparison, printed
from ...model.message import Message, Quantity, joined, msg
from ...sessions.reading import build_session
from . import uncertainty

# JJG 863-2005, Annex B: the position, three settings of the zero, and three of the end, in minutes.
_ANNEX_B = """
335 0.01 0.02 0.01 9.99 9.98 9.98
340 0.00 -0.01 0.00 10.00 9.99 9.97
345 0.04 0.05 0.04 10.04 10.03 10.01
350 -0.02 -0.03 -0.02 10.00 10.00 10.00
355 0.04 0.04 0.06 10.04 10.02 10.02
0 0.03 0.03 0.03 10.00 10.00 9.99
5 0.07 0.05 0.04 10.04 10.04 10.02
10 0.05 0.05 0.05 10.05 10.04 10.06
15 0.01 0.02 0.02 9.96 9.98 9.99
20 0.04 0.04 0.02 10.02 10.02 10.00
25 0.01 0.00 0.01 10.00 9.99 10.00
"""
_COVERAGE = "1 13.97, 2 4.53, 3 3.31, 4 2.87, 5 2.65, 6 2.52, 7 2.43, 8 2.37, 10 2.28, 20 2.13, 50 2.05"
_TABLE_4 = "0.0 1.332986, 7.5 1.344008, 15.9 1.357126, 27.2 1.376167, 39.4 1.398696, 47.9 1.415708"
_TABLE_5 = "15 0 -0.29, 19 85 -0.07, 23 40 0.24, 27 10 0.52, 31 60 0.89, 35 35 1.26, 39 85 1.43"
# The probability, the number of readings and t. МП 042 prints 2.776; the rest are in any table of t.
_STUDENT = "0.95 2 12.706, 0.95 3 4.303, 0.95 5 2.776, 0.95 10 2.262, 0.99 5 4.604, 0.99 10 3.250"


def _rows(table: str) -> list[list[str]]:
    return [row.split() for row in table.strip().replace("\n", ",").split(",")]


def _jjg(series: list[dict[str, Any]], **tables: Any) -> Assessment:
    raw = {"procedure": "jjg-863", "kind": "initial", "series": series, **tables}
    return assess(build_session(raw, built_in("jjg-863")))


def _started(assessment: Assessment, step: str) -> list[Point]:
    return [point for point in assessment.points if point.started and point.step.id == step]


def annex_b() -> Iterator[Comparison]:
    assessment = _jjg(
        [{"step": "run", "position": r[0], "start": r[1:4], "end": r[4:]} for r in _rows(_ANNEX_B)]
    )
    intervals = [point.figures["interval"].value for point in _started(assessment, "run")]
    yield printed("S′", "9.984", statistics.mean(intervals), "′")
    yield printed("ρ", "0.96", assessment.summary["run_error"].value, "″")


def annex_c() -> Iterator[Comparison]:
    forward, reverse = (
        [f"354°20.{hundredths}′" for hundredths in row.split()]
        for row in ("09 12 08 13 11 01", "05 05 05 05 06 03")
    )
    (point,) = _started(_jjg([{"step": "backlash", "forward": forward, "reverse": reverse}]), "backlash")
    yield printed("h", "2.5", point.figures["backlash"].value, "″")


def annex_f() -> Iterator[Comparison]:
    """A block of the prism's own glass gives the annex's coefficients 1 and 0.5; ±3.874″ gives its s."""
    shared = {"standard": "block", "prism": "K5"}
    assessment = _jjg(
        [
            {"step": "repeatability", **shared, "zero": ["0″"] * 10, "readings": ["3.874″", "-3.874″"] * 5},
            {"step": "index", **shared, "line": "d", "zero": ["0″"] * 6, "readings": ["0″"] * 6},
        ],
        setup={"prisms": {"K5": {"d": "1.51"}}},
        standards={"block": {"value": {"d": "1.51"}, "uncertainty": "5e-6", "k": 3}},
    )
    (point,) = _started(assessment, "index")
    block, prism, circle, scatter, _ = (term.u for term in point.budget)
    yield printed("s", "9.9e-6", _started(assessment, "repeatability")[0].figures["s"].value)
    yield printed("u(b)", "1.67e-6", block)
    yield printed("u1(n)", "5.41e-6", statistics.root_sum_of_squares((prism, circle)))
    yield printed("u2(n)", "4.04e-6", scatter)
    yield printed("uc(c)", "8.56e-6", point.figures["expanded"].value / 2)
    yield printed("U", "1.7e-5", point.figures["expanded"].value)


def coverage() -> Iterator[Comparison]:
    for dof, k in _rows(_COVERAGE):
        yield printed(f"k(ν = {dof})", k, gum.coverage_factor(Decimal(dof)))
    yield printed("k(ν = ∞)", "2.00", gum.coverage_factor(INFINITY))


def table_4() -> Iterator[Comparison]:
    for brix, index in _rows(_TABLE_4):
        yield printed(_of("n", Quantity(Decimal(brix), "%")), index, sucrose.index_of(Decimal(brix)))
        yield printed(_of("w", Decimal(index)), brix + "00", sucrose.brix_of(Decimal(index)), "%")
    entries = [sucrose.index_of(Decimal(tenths) / 10) for tenths in range(510)]
    yield printed(msg("selftest.sum", count=len(entries)), "701.031889", sum(entries, Decimal(0)))


def table_5() -> Iterator[Comparison]:
    def correction(temperature: int | str, brix: int | str) -> Decimal:
        return sucrose.correction(brix=Decimal(brix), temperature=Decimal(temperature))

    for temperature, brix, expected in _rows(_TABLE_5):
        what = _of(
            "c", joined(Quantity(Decimal(brix), "%"), Quantity(Decimal(temperature), "°C"), separator="; ")
        )
        yield printed(what, expected, correction(temperature, brix), "%")
    entries = [correction(temperature, brix) for temperature in range(15, 41) for brix in range(0, 86, 5)]
    yield printed(msg("selftest.sum", count=len(entries)), "285.24", sum(entries, Decimal(0)), "%")


def planck() -> Iterator[Comparison]:
    """Annex A prints three decimals of a black body's spectrum at 70 °C, relative to its peak."""
    wavelengths = [Decimal(30 + 2 * step) / 10 for step in range(86)]
    radiance = [float(um) ** -5 / math.expm1(14387.77 / (float(um) * 343.15)) for um in wavelengths]
    for index, (um, value) in enumerate(zip(wavelengths, radiance, strict=True)):
        expected = f"{value / max(radiance):.4f}"
        one = printed(_of("Φ", Quantity(um, "µm")), expected, reflectance.WEIGHTS[index], within="0.001")
        if index % 17 == 0 or not one.agrees:
            yield one
    gap = max(abs(v / max(radiance) - float(w)) for v, w in zip(radiance, reflectance.WEIGHTS, strict=True))
    yield Comparison(
        msg("selftest.largest-gap"), joined("≤", Decimal("0.001")), Decimal(f"{gap:.5f}"), gap <= 0.001
    )
    ramp = sum(v * float(um) / 20 for v, um in zip(radiance, wavelengths, strict=True)) / sum(radiance)
    obtained = reflectance.integral_reflectance([um / 20 for um in wavelengths])
    yield printed(msg("selftest.ramp"), f"{ramp:.4f}", obtained, within="0.0002")


def student() -> Iterator[Comparison]:
    for confidence, readings, t in _rows(_STUDENT):
        what = _of("t", joined("P = ", Decimal(confidence), "; n = ", readings, separator=""))
        yield printed(what, t, statistics.student(Decimal(confidence), readings=int(readings)))
    from scipy.special import stdtrit  # late: nothing else needs it

    for dof in (1, 4, 17, 300, 5000):
        what = _of("t", joined("P = ", gum.COVERAGE, "; ν = ", dof, separator=""))
        by_scipy = f"{stdtrit(dof, float(1 + gum.COVERAGE) / 2):.7f}"
        yield printed(what, by_scipy, statistics.student_quantile(gum.COVERAGE, dof))


def _of(symbol: str, argument: object) -> object:
    return joined(symbol, "(", argument, ")", separator="")


WORKED: tuple[tuple[Message, Callable[[], Iterator[Comparison]]], ...] = (
    (msg("selftest.annex-b"), annex_b),
    (msg("selftest.annex-c"), annex_c),
    (msg("selftest.annex-f"), annex_f),
    (msg("selftest.coverage"), coverage),
    (msg("selftest.table-4"), table_4),
    (msg("selftest.table-5"), table_5),
    (msg("selftest.planck"), planck),
    (msg("selftest.student"), student),
    (msg("selftest.gum-h"), uncertainty.gum_annex_h),
    (msg("selftest.calliper"), uncertainty.calliper),
    (msg("selftest.monte-carlo"), uncertainty.monte_carlo),
)
