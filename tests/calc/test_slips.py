import random
from decimal import Decimal

import pytest

from poverka.calc.slips import likely_slips
from support.judging import judged

HONEST = ["1.49697", "1.49699", "1.49696", "1.49697", "1.49700"]


@pytest.mark.parametrize("slip", ["1.4997", "149697", "14.9697", "1.496997", "1.94697"])
@pytest.mark.parametrize("count", [2, 3, 4, 5])
@pytest.mark.parametrize("expected", [None, Decimal("1.49693")])
def test_a_slip_is_flagged_wherever_it_stands(slip, count, expected):
    # A doubled digit may leave the value among the others; two readings cannot outvote each other.
    silent = slip == "1.496997" or (slip == "1.94697" and count == 2)
    for index in range(count):
        values = [Decimal(slip if place == index else HONEST[place]) for place in range(count)]
        assert likely_slips(values, expected=expected) == ([] if silent else [index])


def test_two_slips_do_not_hide_each_other():
    assert likely_slips([Decimal(x) for x in ["1.4997", *HONEST[:3], "1.4996"]]) == [0, 4]


def test_a_dropped_trailing_zero_is_no_slip():
    assert likely_slips([Decimal("1.49731"), Decimal("1.4973")], expected=Decimal("1.49693")) == []


@pytest.mark.parametrize("count", [2, 3, 4, 5, 10])
@pytest.mark.parametrize("steps", [0.5, 3, 30])
def test_honest_normal_readings_are_rarely_flagged(count, steps):
    rng = random.Random(1)
    series = ([Decimal(f"{rng.gauss(1.5, steps * 1e-5):.5f}") for _ in range(count)] for _ in range(2000))
    assert sum(bool(likely_slips(values, expected=Decimal("1.5"))) for values in series) <= 20


@pytest.mark.parametrize(
    ("name", "series", "column", "slip"),
    [
        ("r142-pass", "toluene", "readings", "1.4997"),
        ("jjg-periodic", "K9-D", "readings", '"0°34.35′"'),
        ("doser-weighing", "dose-1.0", "after", "12.35261"),  # in line with its column, but not as a mass
    ],
)
def test_a_slip_is_a_warning_on_its_cell_and_is_used_as_it_is(name, series, column, slip):
    assessment = judged(name, f"series/{series}/{column}/2 = {slip}")
    assert ("series", series, column, 2) in [f.address for f in assessment.findings if f.status == "warning"]
    assert assessment.to_json()["figures"][series] != judged(name).to_json()["figures"][series]
