import math
import random
from datetime import date
from decimal import Decimal as D

import pytest

from poverka.calc import dates, gost, gum, refraction, statistics
from poverka.calc.circle import wrap


@pytest.mark.parametrize(
    ("dof", "k"),
    list(
        zip(
            (1, 2, 3, 4, 5, 6, 7, 8, 10, 20, 50, "inf", "4.99", "1e300"),
            (13.97, 4.53, 3.31, 2.87, 2.65, 2.52, 2.43, 2.37, 2.28, 2.13, 2.05, 2.00, 2.87, 2.00),
            strict=True,
        )
    ),
)
def test_coverage_factors_of_the_table_under_r142_7_5_8(dof, k):
    assert round(float(gum.coverage_factor(D(dof))), 2) == k


@pytest.mark.parametrize(
    ("confidence", "readings", "t"),
    [
        ("0.95", 4, "3.182"),
        ("0.95", 5, "2.776"),
        ("0.95", 10, "2.262"),
        ("0.99", 4, "5.841"),
        ("0.99", 10, "3.250"),
    ],
)
def test_student_as_the_tables_print_it(confidence, readings, t):
    assert str(statistics.student(D(confidence), readings=readings)) == t


def test_summation_factor():
    assert gost.summation_factor([D(1)] * 3, D("0.95")) == D("1.1")
    assert round(gost.summation_factor([D("0.4")] * 3, D("0.99")), 3) == D("1.373")
    # Two equal uniform errors sum to a triangle, whose 99 % bound is 2·(1 − √0.01).
    assert float(gost.summation_factor([D(1), D(1), D(0)], D("0.99"))) == pytest.approx(1.8 / math.sqrt(2))
    assert gost.summation_factor([D(1), D("0.001"), D(0)], D("0.99")) == D("1.1")
    assert gost.summation_factor([D(0)] * 3, D("0.99")) == D("1.1")


def test_the_bound_of_unequal_uniform_errors_against_monte_carlo():
    rng, widths = random.Random(1), (0.4, 1.0, 0.7)
    bound = float(gost.uniform_sum_bound([D(str(width)) for width in widths], D("0.99")))
    beyond = sum(abs(sum(rng.uniform(-w, w) for w in widths)) > bound for _ in range(100_000))
    assert 900 < beyond < 1100


def test_theta_to_n_to_theta_returns():
    rng = random.Random(1)
    for _ in range(500):
        prism, theta = rng.uniform(1.45, 1.8), math.radians(rng.uniform(-30, 30))
        index = refraction.v_prism_index(prism=prism, theta=theta)
        assert (index > prism) == (theta > 0)
        assert refraction.v_prism_angle(prism=prism, index=index) == pytest.approx(theta, abs=1e-12)


@pytest.mark.parametrize(
    ("degrees", "wrapped"), [(359, -1), (-359, 1), (0, 0), (720, 0), (179, 179), (-181, 179)]
)
def test_wrap(degrees, wrapped):
    assert wrap(D(degrees * 3600)) == wrapped * 3600


@pytest.mark.parametrize(
    ("day", "months", "until"),
    [
        ("2026-03-12", 12, "2027-03-11"),
        ("2026-01-01", 12, "2026-12-31"),
        ("2026-12-31", 12, "2027-12-30"),
        ("2026-03-31", 1, "2026-04-30"),
        ("2026-03-30", 1, "2026-04-29"),
        ("2026-01-29", 1, "2026-02-28"),
        ("2026-01-28", 1, "2026-02-27"),
        ("2027-03-01", 12, "2028-02-29"),
        ("2027-08-31", 6, "2028-02-29"),
        ("2028-02-29", 12, "2029-02-28"),
        ("2028-02-29", 48, "2032-02-28"),
        ("9999-06-01", 12, "9999-12-31"),
    ],
)
def test_valid_until(day, months, until):
    assert dates.valid_until(date.fromisoformat(day), months).isoformat() == until
