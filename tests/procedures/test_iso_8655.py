"""ISO 8655 at the borders of its rules. All readings are synthetic."""

import math
import statistics
from decimal import Decimal as D

import pytest

from poverka.engine.assess import assess
from poverka.engine.plan import planned
from support.judging import changed, figures, judged, point, same

PASS = "pipette-pass"  # 100 µl


def test_the_figures_agree_with_the_formulas_in_floats():
    session = changed(
        PASS, "series/v50/evaporation = 0.03", 'conditions/2 = { temperature = 30, void = "cold" }'
    )
    t, t_air = 21.4, 21.35
    water = 0.99997495 * (1 - (t - 3.983035) ** 2 * (t + 301.797) / (522528.9 * (t + 69.34881)))
    air = (0.34848 * 998 - 0.009 * 55 * math.exp(0.061 * t_air)) / (1000 * (t_air + 273.15))
    z = (1 - air / 8) / (water - air)
    volumes = [(float(mass) + 0.03) * z for mass in session.get("series", "v50", "readings")]
    mean, s = statistics.mean(volumes), statistics.stdev(volumes)
    expected = {"z": z, "mean": mean, "error": mean - 50, "s": s, "cv": 100 * s / mean}
    found = figures(assess(session), "v50")
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("nominal", "systematic", "random"),
    [
        ("3", "2.5", "2"),
        ("3.1", "2.5", "1.5"),
        ("5", "2.5", "1.5"),
        ("5.1", "1.2", "0.8"),
        ("10", "1.2", "0.8"),
        ("10.1", "1", "0.5"),
        ("50", "1", "0.5"),
        ("51", "0.8", "0.3"),
        ("5000", "0.8", "0.3"),
        ("5001", "0.6", "0.3"),
    ],
)
def test_the_table_is_by_the_nominal_at_every_volume(nominal, systematic, random):
    found = point(judged(PASS, f"setup/nominal = {nominal}"), "v10").figures
    assert found["error"].limit.high == D(nominal) * D(systematic) / 100
    assert found["s"].limit.high == D(nominal) * D(random) / 100


@pytest.mark.parametrize(
    ("nominal", "resolution", "valid"),
    [
        (19.9, 0.001, True),
        (19.9, 0.01, False),
        (20, 0.01, True),
        (199, 0.1, False),
        (200, 0.1, True),
        (5000, 0.2, False),
    ],
)
def test_the_balance(nominal, resolution, valid):
    changes = (f"setup/nominal = {nominal}", f"standards/balance/resolution = {resolution}")
    assert (judged(PASS, *changes).verdict != "invalid") == valid


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        (["setup/systematic_limit = 0.175"], "pass"),  # the largest error is 0.1746
        (["setup/systematic_limit = 0.174"], "fail"),
        (["setup/random_limit = 0.109"], "pass"),  # the largest s is 0.1084
        (["setup/random_limit = 0.108"], "fail"),
        (["setup/channels = 2", f"series/v10/readings = {same(12, 10)}"], "incomplete"),
        (["setup/channels = 2", "setup/systematic_limit = 1", "setup/random_limit = 1"], "incomplete"),
        (["series/v10/channel = 1"], "pass"),
        (["series/v10"], "incomplete"),
        (["series/v10", "setup/minimum = 50"], "pass"),
        (["series/v10", "series/v50", "setup/minimum = 100"], "pass"),
        (["setup/minimum = 20"], "incomplete"),
        (["setup/minimum = 101"], "invalid"),
        ([f"series/v10/readings = {same(10, 9)}"], "incomplete"),
        ([f"series/v10/readings = {same(0, 10)}"], "fail"),
        (["series/v10/water_temperature"], "incomplete"),
        (["standards/balance"], "incomplete"),
        (["standards/balance/resolution", "setup/random_limit = 0.01"], "incomplete"),
        (["conditions/0/temperature = 15", "conditions/1/temperature = 27"], "pass"),
        (["conditions/0/humidity = 20", "conditions/1/pressure = 110"], "pass"),
        (["conditions/0/temperature = 27.1"], "invalid"),
        (["conditions/0/humidity = 19"], "invalid"),
        (["conditions/0/pressure = 59.9"], "invalid"),
    ],
)
def test_verdicts(changes, verdict):
    assert judged(PASS, *changes).verdict == verdict


def test_each_channel_has_each_volume():
    session = changed(PASS, "setup/channels = 2", "setup/minimum = 20")
    points = planned(session, session.profile.steps["volume"])
    assert [(each["channel"], each["volume"]) for each in points] == [
        (n, v) for n in (1, 2) for v in (100, 50, 20)
    ]


def test_masses_in_grams_and_water_that_has_not_stood_are_doubted():
    assert not judged(PASS).open_doubts
    assert judged(PASS, f"series/v100/readings = {same(0.0999, 10)}").open_doubts
    assert judged(PASS, "series/v100/water_temperature = 25").open_doubts


@pytest.mark.parametrize(("systematic", "random", "doubts"), [(0.3, 0.8, 1), (0.8, 0.3, 0), (0.8, 0.8, 0)])
def test_swapped_limits_are_doubted(systematic, random, doubts):
    assessment = judged(PASS, f"setup/systematic_limit = {systematic}", f"setup/random_limit = {random}")
    assert sum(finding.is_open_doubt for finding in assessment.findings) == doubts
