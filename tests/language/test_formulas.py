"""Each operator and function, against arithmetic done here, published values, SciPy or GTC."""

import math
import re
import statistics
from decimal import Decimal as D

import GTC
import pytest
from scipy import stats

from poverka.engine.formula.corrections import CORRECTIONS
from poverka.engine.formula.fits import FITS
from poverka.engine.formula.functions import FUNCTIONS
from support.language import faults, figure, judged, said, value

X = [1, 2, 6]  # the readings, in V
NUMBERS = [
    ("2 + 3 * 4 - 6 / 4", None, 12.5),
    ("2 × 3 · 4 − +1", None, 23),
    ("-2^2 + 2**3 + 2^3^2", None, 516),
    ("3² + 2³ + 2⁴ + 2^-1 + 9^0.5 + 8^(1/3)", None, 38.5),
    (".5e1 + 1E-1", None, 5.1),
    ("pi", None, math.pi),
    ("kelvin(20 °C)", "K", 293.15),
    ("only(x for x in readings if x > 2 V)", "V", 6),
    ("abs(-3 V) + sqrt(16 V²)", "V", 7),
    ("exp(1.5) + ln(7) + log10(0.02)", None, math.exp(1.5) + math.log(7) + math.log10(0.02)),
    ("floor(-1.5) + 10 * ceil(1.2) + 100 * floor(1 / 3 * 3)", None, 118),
    ("round(2.345, 2) + round(1250, -2) + significant(0.012345, 3)", None, 1302.3623),
    ("mod(-1 V, 300 mV)", "V", 0.2),
    ("wrap(359 °)", "°", -1),
    ("sum(readings)", "V", 9),
    ("rss(readings) + rss(3 V, 4000 mV)", "V", math.hypot(*X) + 5),
    ("mean(readings) + 10 * median(readings)", "V", 23),
    ("min(readings) + 10 * max(readings) + 100 * range(readings)", "V", 561),
    ("largest(readings - 5 V) + 10 * largest(-2 V, 2 V)", "V", -24),
    ("sum(max(readings, 2 V))", "V", 10),
    ("stdev(readings)", "V", statistics.stdev(X)),
    ("stdev_mean(readings)", "mV", 1000 * stats.sem(X)),
    ("first(readings) + 10 * last(readings) + 100 * readings[2]", "V", 261),
    ("first(reversed(union([3, 1], 2, [1.0]))) + 10 * count(union([3, 1], 2, [1.0]))", None, 33),
    ("count(distinct([1, 2, 1.0])) + 10 * first(sorted([3, 1, 2]))", None, 12),
    ("sum(n * m for n in sequence(3) for m in sequence(n) if m != 2)", None, 15),
    ("where_min(readings, abs(readings - 3 V)) + 10 * where_max(readings, -readings)", "V", 12),
    ("nearest(readings, 4500 mV)", "V", 6),
    ("nearest([2 * x for x in readings], 5 V)", "V", 4),
    ("cases(false, 1, true, 2, 3) + cases(false, 10, 20)", None, 22),
    ("either(readings[4], 7 V)", "V", 7),
    ("with_unit(2, readings) + convert(mean(readings), 1 mV)", "V", 5),
    ("plain(mean(readings), 1 mV)", None, 3000),
    ("student(0.95, 4) + student(99 %, 9)", None, 2.776 + 3.250),
    ("coverage(5.9)", None, pytest.approx(stats.t.ppf(0.97725, 5), abs=5e-3)),
    ("welch(2 V, 1000 mV, 4)", None, 64),
    ("summation_factor(0.95, readings)", None, 1.1),
    ("summation_factor(0.99, [1, 1])", None, 1.8 / math.sqrt(2)),  # the triangle's 99 % points
    # Tanaka and others (2001), Table 1; and the CIPM-2007 formula, which the short one meets to 2e-4.
    ("water_density(4 °C)", "kg/m³", pytest.approx(999.9749, abs=1e-4)),
    ("water_density(20 °C)", "kg/m³", pytest.approx(998.2067, abs=1e-4)),
    ("water_density(40 °C)", "kg/m³", pytest.approx(992.2152, abs=1e-4)),
    ("air_density(20 °C, 101.325 kPa, 50 %)", "kg/m³", pytest.approx(1.1993, rel=2e-4)),
    ("liquid_density('ccl4', 30 °C)", "g/cm³", 1.594 - 0.019),
    ("liquid_density_error('ccl4', 30 °C, 1 °C)", "g/cm³", 0.0015 + 0.0019),
    ("sucrose_correction(10 %, 20 °C)", "%", 0),
    ("sucrose_slope(10 %, 20 °C)", "%/°C", 0.07),
    ("(date - date) + 12 h", "d", 0.5),
    ("mean(readings) / 2 kΩ", "mA", 1.5),
    ("3 mV / mean(readings)", "%", 0.1),
    ("0.5 % * mean(readings) + 2 mV", "mV", 17),
    ("mean(readings) * (1 + 10 %)", "V", 3.3),
    ("20 ppm/°C * 5 °C * 1 m", "µm", 100),
    ("1 kgf/cm²", "kPa", 98.0665),
    ("sqrt(1 l / 1 m)", "mm", math.sqrt(1000)),
    ("6 [drops] / 2 [drops/ml]", "ml", 3),
]
CONDITIONS = [
    ("1 V == 1000 mV and 1 V != 1 mV", True),
    ("1 < 2 <= 2 ≤ 3", True),
    ("3 > 2 >= 2 ≥ 3", False),
    ("1 / 3 + 1 / 3 + 1 / 3 >= 1", True),
    ("not true or 1 ≠ 1", False),
    ("true or 1 / 0 > 1", True),
    ("2000 mV in readings and 3 V not in readings", True),
    ("kind in ['periodic'] and date <= date", True),
    ("all(readings > 1 V)", False),
    ("any(readings > 5 V)", True),
    ("given(readings) and not given(readings[4])", True),
    ("all(given(s.readings) for s in a)", True),
    ("started() and full() and complete() and applies(a)", True),
    ("same_text('Ab', 'aB') and is_version('v1.10') and not is_version('none')", True),
    ("version_at_least('1.10', '1.4')", True),
    ("version_at_least('1.4', '1.4.0') and version_at_least('2', '2.0')", True),
    ("version_at_least('1.4', '1.4.1')", False),
    ("nearly('092148', '092184') and not nearly('092148', '775301')", True),
    ("infinity > 1e30", True),
    ("tanh(30000) == 1 and tanh(-30000) == -1", True),
]


@pytest.mark.parametrize(("formula", "unit", "expected"), NUMBERS)
def test_a_number(formula, unit, expected):
    exact = isinstance(expected, int | float)

    assert float(value(formula, unit)) == (pytest.approx(expected, rel=1e-9) if exact else expected)


@pytest.mark.parametrize(("formula", "expected"), CONDITIONS)
def test_a_condition(formula, expected):
    assert value(f"1 if {formula} else 0") == expected


def test_no_function_is_left_untried():
    tried = " ".join(row[0] for row in (*NUMBERS, *CONDITIONS))
    below = {"sin", "cos", "tan", "asin", "acos", "atan", "sensitivity"}
    below |= {"log", "sinh", "cosh", "atan2", *FITS, *CORRECTIONS}  # in tests/uncertainty
    below.add("combination")  # with EURAMET cg-18

    assert {name for name in FUNCTIONS if not re.search(rf"\b{name}\(", tried)} == below


@pytest.mark.parametrize("name", ["sin", "cos", "tan"])
@pytest.mark.parametrize("degrees", [0, 1e-6, 30, -100, 179, 725])
def test_trigonometry(name, degrees):
    expected = getattr(math, name)(math.radians(degrees))

    assert float(value(f"{name}({degrees} °)")) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("name", ["asin", "acos", "atan"])
@pytest.mark.parametrize("x", [-1, -0.3, 0, 1e-9, 0.999, 1])
def test_inverse_trigonometry(name, x):
    expected = math.degrees(getattr(math, name)(x))

    assert float(value(f"{name}({x})", "°")) == pytest.approx(expected, rel=1e-12, abs=1e-30)


def test_arithmetic_is_exact():
    assert value("200.05 g - 0.2 kg", "g") == D("0.05")


def test_sensitivities_against_gtc():
    setup = '[setup]\nr = { label = "R", unit = "kΩ" }\nphi = { label = "P", unit = "°" }\n'
    body = figure("mean(readings)", "V", "u") + figure("u^2 / r * cos(phi)", "mW", "p") + setup
    u, r, phi = GTC.ureal(3, 1), GTC.ureal(2, 1), GTC.ureal(25, 1)
    power = u**2 / r * GTC.cos(phi * math.pi / 180)
    for name, unit, cause in (
        ("u", "mW/V", u),
        ("readings", "mW/V", u),
        ("r", "mW/kΩ", r),
        ("phi", "mW/°", phi),
    ):
        found = value(f"sensitivity(p, {name})", unit, body, tables="setup = { r = 2, phi = 25 }")

        assert float(found) == pytest.approx(GTC.rp.sensitivity(power, cause), rel=1e-12)


def test_a_sensitivity_to_the_setup_reaches_through_other_series():
    body = figure("gain * mean(readings)", "V", "g") + '[setup]\ngain.label = "G"\n'

    assert value("sensitivity(max(a.g), gain)", "V", body, tables="setup.gain = 2") == 3


def test_a_sensitivity_at_a_cancelled_value():
    assert float(value("sensitivity(1 + 5 * rest, rest)", None, 'let.rest = "1 / 3 * 3 - 1"')) == 5


@pytest.mark.parametrize(
    "formula",
    [
        "1 / 0", "0^-1", "sqrt(-1)", "ln(0)", "asin(2)", "(-8)^(1/3)", "exp(1e9)", "mod(1, 0)",
        "student(1, 4)", "coverage(0.5)", "water_density(41 °C)", "infinity - infinity", "cases(false, 1)",
        "sum(sequence(101))",
        "nearest([infinity], infinity)", "convert(exp(23020) * 1 t, 1 mg)", "sin(1e30 rad * 1e30 * 1e30)",
    ],
)  # fmt: skip
def test_a_formula_with_no_result_is_invalid(formula):
    assessment = judged(figure(formula))

    assert assessment.verdict == "invalid", said(assessment)


@pytest.mark.parametrize(
    ("formula", "unit", "words"),
    [
        ("1 V + 1 A", None, "do not agree"),
        ("mean(readings)", "A", "do not agree"),
        ("1 V if true else 1 A", None, "do not agree"),
        ("sin(30)", None, "do not agree"),
        ("exp(1 V)", None, "do not agree"),
        ("with_unit(1 V, 1 A)", None, "do not agree"),
        ("mean(readings) + 2", None, "has no unit"),
        ("water_density(20)", None, "has no unit"),
        ("1 °C + 1 K", None, "different zeros"),
        ("count(readings)", "%", "share"),
        ("100 * mean(readings) / 1 V", "%", "twice"),
        ("1000 * mean(readings)", "mV", "twice"),
        ("sqrt(1 V)", None, "no square root"),
        ("2^21", None, "too high"),
        ("2 apples", None, "not a known unit"),
        ("", None, "cannot be read"),
        ("1 +", None, "cannot be read"),
        ("pi²³", None, "cannot be read"),
        ("(1", None, "brackets"),
        ("1) + (2", None, "brackets"),
        ("x = 1", None, "single ="),
        ("1 & 2", None, "cannot have the sign"),
        ("max(1,5)", None, "one number or two"),
        ("1e99", None, "too large"),
        ("mean(reading)", None, "“readings”"),
        ("meen(readings)", None, "“mean”"),
        ("__import__('os')", None, "no function"),
        ("abs(1, 2)", None, "takes 1"),
        ("f + 1", None, "circle"),
        ("true", None, "a number is needed"),
        ("1 if 1 else 2", None, "a condition"),
        ("1 if kind == 'yearly' else 2", None, "yearly"),
        ("[1, 2]", None, "is a list"),
        ("mean(1)", None, "needs a list"),
        ("mean(a.readings)", None, "list of lists"),
        ("sum(readings * [1, 2, 3])", None, "item by item"),
        ("pi.low", None, "no part"),
        ("round(1, 0.5)", None, "whole number"),
        ("sensitivity(1, 1 + 1)", None, "name of one input"),
        ("sensitivity(pi, readings)", None, "does not rest on"),
        ("dominant(1)", None, "names of figures"),
    ],
)
def test_a_mistake_is_one_fault_on_its_line(formula, unit, words):
    (fault,) = faults(figure(formula, unit))

    assert fault.startswith("line 6: steps.a.figures.f.formula: ")
    assert words in fault


def test_two_calls_of_a_function_give_the_same_value_but_never_paired_lists():
    times = (
        'let."times(n)" = "[v * n for v in readings]"\nlet."total(n)" = "sum(times(n))"\nlet.k = "1 + 1"\n'
    )

    assert value("total(k) + total(k) + total(3)", "V", times) == 9 * (2 + 2 + 3)
    assert "item by item" in faults(figure("sum(times(k) + times(k))") + times)[0]
