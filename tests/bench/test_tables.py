"""The formulas and tables behind the helpers, against the standards' numbers and against ray tracing."""

import math
import random
from decimal import Decimal as D

import numpy as np
import pytest

from poverka.calc import dosing, liquids, refraction, sucrose


@pytest.mark.parametrize(("brix", "index"), [("0", "1.332986"), ("20", "1.363842"), ("50.9", "1.421985")])
def test_table_4_both_ways(brix, index):
    assert sucrose.index_of(D(brix)) == D(index)
    assert sucrose.brix_of(D(index)) == D(brix)


def test_table_4_between_entries_returns():
    assert sucrose.index_of(D("10.05")) == D("1.347901")
    for hundredths in range(0, 5091, 7):
        assert sucrose.brix_of(sucrose.index_of(D(hundredths) / 100)) == D(hundredths) / 100


def test_table_4_is_smooth_to_its_last_digit():
    x, y = np.arange(510) / 10, np.array(sucrose.INDICES, float)

    assert abs(y - np.polynomial.Polynomial.fit(x, y, 5)(x)).max() < 0.6e-6


def test_table_5_is_smooth_to_its_last_digit():
    t, c = np.meshgrid(np.arange(-5, 21) / 20, np.arange(18) / 17, indexing="ij")
    terms = np.array([(t**i * c**j).ravel() for i in range(1, 5) for j in range(5)]).T
    table = np.array(sucrose.CORRECTIONS, float).ravel()

    assert abs(table - terms @ np.linalg.lstsq(terms, table, rcond=None)[0]).max() < 0.007


@pytest.mark.parametrize(
    ("brix", "temperature", "correction"),
    [
        ("0", "15", "-0.29"),
        ("85", "40", "1.51"),
        ("33", "20", "0"),
        ("12.5", "24.5", "0.3275"),  # the mean of 0.29, 0.29, 0.36 and 0.37
        ("-0.2", "30", "0.74"),
        ("92", "30", "0.75"),
    ],
)
def test_table_5(brix, temperature, correction):
    assert sucrose.correction(brix=D(brix), temperature=D(temperature)) == D(correction)


@pytest.mark.parametrize(("temperature", "slope"), [(20, "0.07"), (15, "0.06"), (25, "0.075"), (40, "0.10")])
def test_table_5_slope_is_clipped_to_the_table(temperature, slope):
    assert sucrose.correction_slope(brix=D(10), temperature=D(temperature)) == D(slope)


@pytest.mark.parametrize(
    "call",
    [
        lambda: sucrose.index_of(D("50.91")),
        lambda: sucrose.brix_of(D("1.332985")),
        lambda: sucrose.correction(brix=D(10), temperature=D("14.99")),
        lambda: sucrose.correction_slope(brix=D(10), temperature=D("40.01")),
        lambda: refraction.v_prism_index(prism=0.5, theta=1),
        lambda: refraction.v_prism_index(prism=1e200, theta=1),
        lambda: refraction.v_prism_angle(prism=1.5, index=1.9),
    ],
)
def test_no_result_is_a_value_error(call):
    with pytest.raises(ValueError):
        call()


def test_v_prism_agrees_with_snells_law_and_returns():
    rng = random.Random(863)
    for _ in range(500):
        prism = rng.uniform(1.45, 1.8)
        index = prism + rng.uniform(-0.2, 0.2)
        inside = math.asin(prism * math.sin(math.pi / 4) / index)
        leaving = math.asin(index * math.cos(inside) / prism)
        theta = math.asin(prism * math.sin(leaving - math.pi / 4))

        assert refraction.v_prism_index(prism=prism, theta=theta) == pytest.approx(index, abs=1e-12)
        assert refraction.v_prism_angle(prism=prism, index=index) == pytest.approx(theta, abs=1e-12)


def test_theta_to_index_to_theta_returns():
    rng = random.Random(142)
    for _ in range(1000):
        prism, theta = rng.uniform(1.45, 1.9), rng.uniform(-0.6, 0.6) * 10 ** -rng.randrange(7)
        index = refraction.v_prism_index(prism=prism, theta=theta)

        assert refraction.v_prism_angle(prism=prism, index=index) == pytest.approx(theta, abs=1e-13)


@pytest.mark.parametrize("index", [1.333, 1.5, 1.7])
def test_grazing_ray_through_abbe_and_pulfrich_prisms(index):
    def exit_angle(prism, apex):
        return math.asin(prism * math.sin(math.asin(index / prism) - apex))

    abbe = refraction.abbe_index(prism=1.75, prism_angle=math.pi / 3, angle=exit_angle(1.75, math.pi / 3))
    pulfrich = refraction.pulfrich_index(prism=index + 0.1, angle=exit_angle(index + 0.1, math.pi / 2))

    assert (abbe, pulfrich) == pytest.approx((index, index))


@pytest.mark.parametrize(
    ("index", "own"),
    [("1.659", "1.66"), ("1.66", "1.74"), ("1.72", "1.74"), ("1.74", "1.78"), ("1.9", "1.78")],
)
def test_immersion_gaps_take_the_next_higher_liquid(index, own):
    assert liquids.IMMERSION_LIQUIDS[liquids.immersion_liquid(D(index))] == D(own)


def test_mi_206_tables():
    doses = dosing.stops(D(1))

    assert list(map(str, doses)) == ["1", "0.8", "0.6", "0.4", "0.2"]
    assert list(map(dosing.draws, doses)) == [10, 10, 20, 20, 20]
    assert [dosing.flushing_minutes(D(v)) for v in ("0.5", "0.6", "5", "6", "20")] == [10, 20, 20, 120, 120]


def test_density_follows_the_temperature():
    found = dosing.density("p-xylene", temperature=D("21.5"), temperature_error=D("0.2"))

    assert tuple(map(str, found)) == ("0.8598", "0.000674")  # 0.8611 − 1.5·0.00087; 0.0005 + 0.2·0.00087
