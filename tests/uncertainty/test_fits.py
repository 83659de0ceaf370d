"""Fits, in formulas and in model files."""

from decimal import Decimal as D

import numpy as np
import pytest

from support.language import faults, figure, judged, said, shown
from support.uncertainty import evaluated, model, model_faults

# GUM, Table H.6: a thermometer's readings and their corrections.
T = [21.521, 22.012, 22.512, 23.003, 23.507, 23.999, 24.513, 25.002, 25.503, 26.010, 26.511]
B = [-0.171, -0.169, -0.166, -0.159, -0.164, -0.165, -0.156, -0.157, -0.159, -0.161, -0.160]
H3 = f"fits.b = {{ x = {T}, y = {B}, origin = 20 }}"
COLUMNS = """paired = ["t", "b"]
fields.t = { label = "t", unit = "°C", count = 2 }
fields.b = { label = "b", unit = "°C", count = 2 }
"""


def fitted(formula, unit=None, t=T, b=B):
    return judged(
        COLUMNS + figure(formula, unit), f'{{ step = "a", readings = [1, 2, 6], t = {t}, b = {b} }}'
    )


@pytest.mark.parametrize(
    ("formula", "unit", "printed"),
    [
        ("fit_coefficient(t - 20 °C, b, 0)", "°C", "-0.1712"),
        ("fit_coefficient_u(t - 20 °C, b, 0)", "°C", "0.0029"),
        ("fit_coefficient(t, b, 1)", "", "0.00218"),
        ("fit_coefficient_u(t, b, 1)", "", "0.00067"),
        ("fit_correlation(t - 20 °C, b, 0, 1)", "", "-0.930"),
        ("fit_s(t, b)", "°C", "0.0035"),
        ("fit(t, b, 30 °C)", "°C", "-0.1494"),
        ("fit_u(t, b, 30 °C)", "°C", "0.0041"),
        ("first(b - fit(t, b, t))", "°C", "-0.0031"),
    ],
)
def test_gum_h3_in_a_procedure(formula, unit, printed):
    assessment = fitted(formula, unit)
    assert assessment.points[0].figures["f"].value.quantize(D(printed)) == D(printed)
    assert "fit" in shown(assessment)


def test_gum_h3_in_a_model_file():
    found = evaluated(model("c = b(30)", H3), 200_000)

    assert (round(found["value"], 4), round(found["u"], 4), found["dof"]) == (-0.1494, 0.0041, 9)
    assert round(found["correlations"][0][2], 3) == -0.930
    assert found["monte_carlo"]["high"] == pytest.approx(found["value"] + found["expanded"], abs=1e-4)


@pytest.mark.parametrize("degree", [0, 1, 2, 3, 5])
@pytest.mark.parametrize("weighted", [False, True])
def test_a_polynomial_agrees_with_numpy(degree, weighted):
    us = np.linspace(0.002, 0.005, len(T))
    coefficients, covariance = np.polyfit(
        np.array(T) - 24, B, degree, w=1 / us if weighted else None, cov="unscaled" if weighted else True
    )
    powers = 1.5 ** np.arange(degree, -1, -1)
    wanted = pytest.approx((coefficients @ powers, np.sqrt(powers @ covariance @ powers)))
    more = f", u = {us.tolist()}" if weighted else ""
    found = evaluated(
        model("c = b(25.5)", f"fits.b = {{ x = {T}, y = {B}, degree = {degree}{more} }}"), 50_000
    )

    assert (found["value"], found["u"]) == wanted
    assert found["monte_carlo"]["high"] - found["value"] == pytest.approx(found["expanded"], rel=0.03)
    if not weighted:
        figures = [fitted(f"{name}(t, b, 25.5 °C, {degree})").points[0].figures for name in ("fit", "fit_u")]
        assert tuple(float(own["f"].value) for own in figures) == wanted


def test_a_reading_is_turned_back_through_the_line():
    """The Eurachem guide's cadmium (QUAM, A5): 0.26 mg/l, with u = 0.018 mg/l from two readings."""
    x = [c for c in (0.1, 0.3, 0.5, 0.7, 0.9) for _ in range(3)]
    y = [
        0.028,
        0.029,
        0.029,
        0.084,
        0.083,
        0.081,
        0.135,
        0.131,
        0.133,
        0.18,
        0.181,
        0.183,
        0.215,
        0.23,
        0.216,
    ]
    line = f'fits.A = {{ x = {x}, y = {y}, by = "mg/l" }}'
    found = evaluated(model("c = (a - A_0)/A_1", line, a="value = 0.0714, u = 0.003879"))
    assert (round(found["value"], 2), round(found["u"], 3), found["unit"]) == (0.26, 0.018, "mg/l")


def test_points_that_fix_no_line_never_pass():
    assert fitted("fit(t, b, 1 °C)", t=[1, 1, 1], b=[1, 2, 3]).verdict == "invalid"
    assert fitted("fit_u(t, b, 1 °C)", t=[1, 2], b=[1, 2]).verdict == "incomplete"
    assert not said(fitted("fit_u(t, b, 1 °C)", t=[1, 2, 4], b=[1, 2, 4]))


@pytest.mark.parametrize(
    "formula", ["fit(t, b, 1 V)", "fit(t, readings, 1 °C)", "fit_s(t, b, 7)", "fit_coefficient(t, b, 2)"]
)
def test_a_wrong_call(formula):
    assert len(faults(COLUMNS + figure(formula))) == 1


@pytest.mark.parametrize(
    ("fit", "fault"),
    [
        ("x = [1, 2, 3], y = [1, 2]", "equally long"),
        ("x = [1, 2], y = [1, 2]", "at least 3 points"),
        ("x = [1, 1, 1], y = [1, 2, 3]", "2 different x"),
        ("x = [1, 2, 3], y = [1, 2, 3], u = [1, 0, 1]", "fits.b"),
        ("x = [1, 2, 3]", "fits.b.y"),
    ],
)
def test_a_wrong_fit(fit, fault):
    (found,) = model_faults(model("c = b(2) + b_1", f"fits.b = {{ {fit} }}"))
    assert fault in found
