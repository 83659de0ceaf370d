"""IEC 60751 at the borders of its rulings, and against an independent calculation."""

import random
import statistics
from decimal import Decimal as D

import pytest
from numpy.polynomial import Polynomial

from poverka.devices.connections import simulated_connection
from support.app import F5, App
from support.drafts import of_today, saved
from support.judging import figures, judged, outcome, same, sample
from support.language import said
from support.papers import text

CLASSES = {
    "AA": (0.1, 0.0017, -50, 250),
    "A": (0.15, 0.002, -100, 450),
    "B": (0.3, 0.005, -196, 600),
    "C": (0.6, 0.01, -196, 600),
}
# With these, U is the reference's own, and at 0 °C the slope is 0.39083 Ω/°C: borders are exact.
EXACT = ("setup/lead_resistance = 0", "setup/bath_error = 0", "setup/meter_error = 0")


def curve(t, r0=100):
    a, b, c = 3.9083e-3, -5.775e-7, -4.183e-12
    return r0 * Polynomial([1, a, b, -100 * c, c] if t < 0 else [1, a, b])


def at(series, t, resistance=None):
    resistance = resistance or f"{curve(float(t))(float(t)):.6f}"
    return (
        f"series/{series}/reference_readings = {same(t, 5)}",
        f"series/{series}/readings = {same(resistance, 5)}",
    )


def pt100(*changes):
    return judged("pt100-pass", *EXACT, *at("p0", 0), *at("p1", 100), *changes)


@pytest.mark.parametrize(("t", "printed"), [(-196, 20.25), (-100, 60.26), (100, 138.51), (400, 247.09)])
def test_the_curve_gives_the_published_table(t, printed):
    found = figures(pt100('setup/class = "B"', *at("p1", t)), "p1")
    assert found["standard_resistance"] == pytest.approx(printed, abs=0.005)


@pytest.mark.parametrize("seed", range(24))
def test_figures_and_verdict_agree_with_numpy(seed):
    chance = random.Random(seed)
    name, r0, r = list(CLASSES)[seed % 4], chance.choice([100, 500, 1000]), chance.choice([0, 0.83, 1, 1.5])
    fixed, share, low, high = CLASSES[name]
    nominal = chance.choice([low + 0.1, high - 0.1, chance.uniform(60, high - 1)]) if low < -50 else 200
    ts = [round(nominal + chance.gauss(0, 0.005), 3) for _ in range(6)]
    t = statistics.fmean(ts)
    tolerance, slope = fixed + share * abs(t), curve(t, r0).deriv()(t)
    centre = curve(t, r0)(t) + 0.214 + chance.uniform(-1.2, 1.2) * tolerance * slope
    readings = [round(centre + chance.gauss(0, 0.002), 4) for _ in ts]
    error = (statistics.fmean(readings) - 0.214 - curve(t, r0)(t)) / slope
    electrical = (0.008**2 / 3 + statistics.variance(readings) / 6) / slope**2
    expanded = 2 * (0.01**2 + 0.02**2 / 3 + electrical) ** 0.5
    assessment = judged(
        "pt100-pass",
        *(f'setup/class = "{name}"', f"setup/r0 = {r0}", f"setup/guard_band = {r}", *at("p0", 0, r0 + 0.214)),
        *(f"series/p1/reference_readings = {ts}", f"series/p1/readings = {[float(x) for x in readings]}"),
    )
    found = figures(assessment, "p1")
    assert [found[key] for key in ("error", "tolerance", "expanded")] == pytest.approx(
        [error, tolerance, expanded]
    )
    assert assessment.verdict == ("pass" if abs(error) + r * expanded <= tolerance else "fail")


@pytest.mark.parametrize(
    ("error", "r", "verdict", "not_shown"),
    [
        ("0.13", 1, "pass", False),
        ("-0.13", 1, "pass", False),
        ("0.130001", 1, "fail", True),
        ("-0.15", 1, "fail", True),
        ("0.150001", 1, "fail", False),
        ("0.15", 0, "pass", False),
        ("0.150001", 0, "fail", False),
        ("0.09", 3, "pass", False),
        ("0.090001", 3, "fail", True),
    ],
)
def test_the_guard_band(error, r, verdict, not_shown):
    assessment = pt100(*at("p0", 0, 100 + D(error) * D("0.39083")), f"setup/guard_band = {r}")
    assert (assessment.verdict, assessment.conformity_not_shown) == (verdict, not_shown)
    assert ("was not shown" in text(assessment.session, "certificate")) == not_shown


def test_one_point_beyond_its_tolerance_makes_it_a_plain_failure():
    assessment = pt100(*at("p0", 0, "100.055"), *at("p1", 100, "138.7"))
    assert assessment.verdict == "fail" and not assessment.conformity_not_shown


@pytest.mark.parametrize(("uncertainty", "verdict"), [("0.075", "pass"), ("0.075001", "invalid")])
def test_u_is_held_to_half_the_tolerance_but_not_in_a_calibration(uncertainty, verdict):
    change = f"standards/thermometer/uncertainty = {uncertainty}"
    assert pt100(change).verdict == verdict
    assert pt100(change, *at("p1", 100, "139")).verdict == ("fail" if verdict == "pass" else "invalid")
    assert pt100(change, 'kind = "calibration"').verdict == "pass"


@pytest.mark.parametrize("name", CLASSES)
def test_each_end_of_a_class_range(name):
    for end, beyond in zip(CLASSES[name][2:], ("-0.001", "0.001"), strict=True):
        assert pt100(f'setup/class = "{name}"', *at("p1", end)).verdict == "pass"
        assert pt100(f'setup/class = "{name}"', *at("p1", end + D(beyond))).verdict == "invalid"


@pytest.mark.parametrize(
    ("first", "second", "verdict"),
    [
        ("5", "55", "pass"),
        ("-5", "-55", "pass"),
        ("5.001", "100", "incomplete"),
        ("-5.001", "100", "incomplete"),
        ("0.001", "50", "incomplete"),
        ("0", "0", "incomplete"),
    ],
)
def test_which_points_are_enough(first, second, verdict):
    assert pt100(*at("p0", first), *at("p1", second)).verdict == verdict


@pytest.mark.parametrize(
    ("change", "verdict"),
    [
        ("series/p1", "incomplete"),
        ('series/p1/void = "again"', "incomplete"),
        (f"series/p1/readings = {same('138.74', 4)}", "incomplete"),
        (f"series/p1/readings = {same('138.74', 6)}", "incomplete"),
        ("setup/bath_error", "incomplete"),
        ("standards/thermometer/k", "incomplete"),
        ("standards/climate", "incomplete"),
        ("conditions/0/temperature = 45", "pass"),
        ("checks/insulation = true", "pass"),
        ("checks/insulation = false", "fail"),
        ("checks/inspection = false", "fail"),
        ("checks/preparation = false", "invalid"),
        ("standards/thermometer/valid_until = 2026-03-11", "invalid"),
    ],
)
def test_groundwork(change, verdict):
    assert outcome("pt100-pass", change).strip() == verdict


def test_a_whole_point_can_fail_the_sensor_before_the_next():
    assert judged("pt100-in-guard-band", "series/p1").verdict == "fail"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("series/at-100/readings = [139.2918, 139.2931, 139.2923, 139.2936, 139.2927]", "α = 0.00391"),
        ("series/at-100/nominal = 10", "the bath was set to 10"),
        ("series/at-100/reference_readings = [99.6, 99.8, 100.0, 100.1, 100.3]", "settled"),
        ("series/at-100/readings/2 = 183.7203", "138.7203"),
        ("setup/lead_resistance = 0", "wrong lead resistance"),
        ("setup/r0 = 1000", "another size"),
    ],
)
def test_doubts(change, words):
    assert not judged(sample("iec-60751-pass")).open_doubts
    doubts = judged(sample("iec-60751-pass"), change).open_doubts
    assert any(words in str(doubt.message) for doubt in doubts), [str(doubt.message) for doubt in doubts]


def test_a_poor_bench_is_told_before_the_readings():
    bare = ("series/at-0/readings", "series/at-0/reference_readings", "setup/bath_error = 0.1")
    assert "No readings can give a valid result" in said(judged(sample("iec-60751-pass"), *bare))


def test_the_demos_instrument_fills_a_proposed_point(home, tmp_path):
    app = App(home, saved(of_today(sample("iec-60751-pass")).put(("series", "at-100"), None), tmp_path))
    app.shell.lab.desk.connect(simulated_connection("instrument"))
    app.enter("", "")
    for _ in range(10):
        count = len(app.session.log)
        app.press(F5).until(
            lambda count=count: len(app.session.log) > count and "Waiting" not in app.text, 20
        )
    assert app.verdict == "pass" and app.session.series[-1]["nominal"] == 100
    app.close()
