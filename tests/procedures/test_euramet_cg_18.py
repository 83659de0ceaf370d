"""EURAMET cg-18 at the borders of its rulings, against GTC, and from a balance."""

import math
import random
import statistics
from decimal import Decimal as D

import pytest
from GTC import ureal
from scipy.stats import t as student

from poverka.calc.weights import combination
from poverka.devices.connections import simulated_connection
from support.app import ENTER, F5, App
from support.cases import case
from support.drafts import of_today, saved
from support.judging import figures, judged, outcome, same, sample
from support.lab import numbers
from support.papers import text

ROOT_3 = math.sqrt(3)


def expected(session, name):
    """Return u_c and its degrees of freedom, by GTC."""
    setup = {key: float(value) for key, value in session.setup.items() if key != "unit"}
    repeated = list(map(float, session.get("series", "repeat", "readings")))
    corners = list(map(float, session.get("series", "corners", "readings")))
    weights = [session.standards[key] for key in session.get("series", name, "standards")]
    load, big_u, mpe = (sum(float(w[key]) for w in weights) for key in ("value", "uncertainty", "mpe"))
    buoyancy = (0.1 * load * 1.2 / 8000 + mpe / 4) / ROOT_3
    if setup.get("adjusted_before"):
        buoyancy = mpe / (4 * ROOT_3)
    elif "temperature_range" in setup:
        share = math.sqrt(1.07e-4 + 1.33e-6 * setup["temperature_range"] ** 2)
        buoyancy = share * load * 1.2 / 8000 + mpe / (4 * ROOT_3)
    difference = max(abs(reading - corners[0]) for reading in corners)
    under_load = [
        setup["d"] / math.sqrt(12),
        difference * load / (2 * float(session.get("series", "corners", "load")) * ROOT_3),
        sum(float(w["uncertainty"] / w["k"]) for w in weights),
        setup["drift_factor"] * big_u / ROOT_3,
        buoyancy,
    ]
    total = ureal(0, statistics.stdev(repeated), len(repeated) - 1) + ureal(0, setup["d"] / math.sqrt(12))
    total = sum((ureal(0, u) for u in under_load if weights), total)
    return total.u, total.df


@pytest.mark.parametrize("seed", range(12))
def test_the_budget_agrees_with_gtc(seed):
    chance = random.Random(seed)

    def readings(load, count):
        return [round(load + chance.gauss(0, 0.0004), 4) for _ in range(count)]

    assessment = judged(
        "balance-h1",
        *[f"setup/temperature_range = {chance.choice([0, 5, 12.5])}"] * (seed % 2),
        f"setup/adjusted_before = {str(seed % 3 == 0).lower()}",
        f"setup/drift_factor = {chance.choice([0, 1, 3])}",
        "standards/w50/k = 3",
        f"series/repeat/readings = {readings(100, chance.randint(5, 10))}",
        *("series/corners/load = 70", f"series/corners/readings = {readings(70, 5)}"),
    )
    assert (assessment.verdict, assessment.valid_until) == ("pass", None)
    for name in ("load-0", "load-50", "load-150", "load-220"):
        (u, dof), found = expected(assessment.session, name), figures(assessment, name)
        k = student.ppf(0.97725, math.floor(min(dof, 1e12)))
        assert [found[key] for key in ("u_c", "k", "expanded")] == pytest.approx([u, k, k * u], rel=1e-6)
        assert math.isinf(dof) or found["dof"] == pytest.approx(dof, rel=1e-6)


def test_the_certificate_prints_the_guides_figures():
    shown = text(case("balance-h1"), "certificate")
    assert all(part in shown for part in ("0.00034", "2.87", "0.0039", "95.45 %"))


def test_with_no_scatter_k_is_2():
    found = figures(judged("balance-h1", f"series/repeat/readings = {same('100.0005', 5)}"), "load-0")
    assert (found["dof"], found["k"]) == (None, 2)
    assert found["expanded"] == pytest.approx(2 * 0.0001 / math.sqrt(12))


@pytest.mark.parametrize("unit", ["mg", "kg", "t"])
def test_the_numbers_are_the_same_in_any_unit(unit):
    in_grams = judged("balance-h1", "setup/temperature_range = 5")
    other = judged(in_grams.session, f'setup/unit = "{unit}"')
    assert other.verdict == "pass" and other.to_json()["figures"] == in_grams.to_json()["figures"]


def test_of_two_tests_the_worse_counts():
    readings = "[200, 200.001, 200, 200.001, 200, 200]"
    second = f'{{ id = "again", step = "repeatability", load = 200, readings = {readings} }}'
    both = judged("balance-h1", f"series/again = {second}")
    alone = judged(both.session, 'series/repeat/void = "draught"')
    assert both.verdict == "pass" and figures(both, "load-0") == figures(alone, "load-0")


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        (("series/load-150",), "incomplete"),
        (('series/load-0/standards = ["w20"]', "series/load-0/readings = [20.0001]"), "incomplete"),
        (('series/load-150/standards = ["w100"]', "series/load-150/readings = [100.0005]"), "incomplete"),
        (("series/load-0/standards",), "incomplete"),
        (("series/load-50/readings",), "incomplete"),
        (("series/repeat",), "incomplete"),
        (("series/corners",), "incomplete"),
        (("series/repeat/readings/4",), "incomplete"),
        (("series/corners/readings/4",), "incomplete"),
        (("setup/drift_factor",), "incomplete"),
        (("standards/w20/mpe",), "incomplete"),
        (("standards/w20/valid_until = 2026-03-11",), "invalid"),
        (("standards/w20/valid_until = 2026-03-12",), "pass"),
        (("checks/preparation = false",), "invalid"),
        (("checks/inspection = false",), "fail"),
        (("conditions/0/temperature = 45", "interval_months = 12"), "pass"),
        (("series/load-220/readings = [221.5]",), "pass"),
    ],
)
def test_what_is_enough(changes, verdict):
    assert outcome("balance-h1", *changes).strip() == verdict


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ('series/load-150/standards = ["w100", "w20"]', "on the pan"),
        ("series/load-150/readings = [105.0005]", "150.0005"),
        ("series/repeatability/load = 50", "Check the load"),
        ("series/eccentricity/readings/2 = 100.004", "Eccentricity"),
        ("standards/w100/mpe = 0.16", "milligrams"),
        ("standards/w100/uncertainty = 0.05", "above its MPE"),
        ("setup/max = 210", "above Max"),
        ("setup/temperature_range = 293", "ΔT"),
    ],
)
def test_doubts(change, words):
    assert not judged(sample("euramet-cg-18-calibration")).open_doubts
    doubts = judged(sample("euramet-cg-18-calibration"), change).open_doubts
    assert any(words in str(doubt.message) for doubt in doubts), [str(doubt.message) for doubt in doubts]


@pytest.mark.parametrize(
    ("load", "taken"),
    [
        ("0", ""),
        ("55", "50 0.01"),
        ("220", "200.0001 20"),
        ("200", "200.0001"),
        ("100", "99.9999"),
        ("999", "200.0001 99.9999 50 20 0.01"),
    ],
)
def test_the_weights_for_a_load(load, taken):
    weights = numbers("20 0.01 99.9999 50 200.0001")
    found = [weights[place] for place in combination(weights, D(load))]
    assert found == numbers(taken)


def test_enter_and_a_balance_take_the_draft_to_its_certificate(home, tmp_path):
    app = App(home, saved(of_today(sample("euramet-cg-18-draft")), tmp_path))
    app.shell.lab.desk.connect(simulated_connection("balance"))

    def read():
        count = len(app.session.log)
        app.press(F5).until(lambda: len(app.session.log) > count and "Waiting" not in app.text)

    app.press(ENTER)
    for _ in range(5):
        read()
    app.press(ENTER)
    for _ in range(5):
        app.press(ENTER)
        read()
    loads = [table["standards"] for table in app.session.series if table["step"] == "indication"]
    assert loads == [[], ["w50"], ["w100"], ["w100", "w50"], ["w200", "w20"]]
    assert app.verdict == "pass" and not app.work.draft.assessment.open_doubts, app.screen
    assert "not a real calibration" in text(app.session, "certificate")
    app.close()
