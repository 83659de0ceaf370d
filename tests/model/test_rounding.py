import random
from decimal import Decimal as D

import pytest

from poverka.calc.rounding import to_place, to_significant
from poverka.model.field import Bounds
from poverka.model.figure import Figure
from poverka.model.message import msg
from poverka.model.profile import FigureSpec
from poverka.wording.words import ENGLISH
from support.judging import judged, point, same

ERROR = FigureSpec(name="error", label=msg("common.yes"), symbol="E")


@pytest.mark.parametrize(
    ("value", "up", "even"),
    [
        ("0.0996", "0.10", "0.10"),
        ("0.125", "0.13", "0.12"),
        ("-0.125", "-0.13", "-0.12"),
        ("0.135", "0.14", "0.14"),
        ("0.12501", "0.13", "0.13"),
        ("9.95", "10", "10"),
        ("1250", "1300", "1200"),
        ("3", "3.0", "3.0"),
        ("-0.000", "0", "0"),
    ],
)
def test_two_significant_digits(value, up, even):
    assert [f"{to_significant(D(value), 2, mode):f}" for mode in ("half-up", "half-even")] == [up, even]


def test_zero_has_no_sign():
    assert ENGLISH(to_place(D("-0.0004"), -3)) == ENGLISH(D("-0.000")) == "0.000"


@pytest.mark.parametrize(
    ("value", "limit", "shown"),
    [
        ("0.000201", Bounds.within(D("0.0002")), "0.000201"),
        ("-0.00020004", Bounds.within(D("0.0002")), "−0.00020004"),
        ("0.000199", Bounds.within(D("0.0002")), "0.00020"),
        ("1.2549", Bounds(high=D("1.255")), "1.25"),
        ("84.96", Bounds(high=D(85), high_strict=True), "84.96"),
    ],
)
def test_more_digits_only_where_rounding_would_contradict_the_verdict(value, limit, shown):
    assert ENGLISH(Figure(ERROR, D(value), limit=limit).shown) == shown


def test_a_typed_limit_is_printed_as_typed():
    assert str(Figure(ERROR, D(1), limit=Bounds(high=D("1.2345"))).shown_limit.high) == "1.2345"


def test_value_and_limit_as_printed_always_give_the_verdict():
    rng = random.Random(1)
    for _ in range(1000):
        limit = D(rng.randint(1, 999)) / rng.choice((3, 7, 1000))
        figure = Figure(
            ERROR, limit + D(rng.randint(-9, 9)).scaleb(-rng.randint(1, 20)), limit=Bounds(high=limit)
        )
        assert (figure.shown.value in figure.shown_limit) == figure.within


def test_a_value_is_rounded_to_the_place_of_its_uncertainty():
    figures = point(judged("r142-pass", f"series/water/readings = {same('1.3330005', 5)}"), "water").figures
    # U = 2·√(1e-10 + 1e-10/12 + (9e-5·0.03)²/3) = 0.00002105
    assert [ENGLISH(figures[name].shown) for name in ("expanded", "mean")] == ["0.000021", "1.333001"]


def test_jjg_863_rounds_half_to_even():
    assessment = judged("jjg-initial", 'series/face-parallelism-K5/readings = ["12″", "12″", "12″", "13″"]')
    assert point(assessment, "face-parallelism-K5").figures["error"].shown.value == D("12.2")
