"""Budgets in a procedure's steps. Unless given, the readings are 1, 2 and 6 V."""

import math
import re
import statistics
from decimal import Decimal as D

import pytest
from GTC import type_b, ureal
from scipy import stats

from poverka.engine.assess import assess
from poverka.engine.budgets.monte_carlo import simulated
from poverka.engine.budgets.of_session import session_budgets
from support.drafts import sample
from support.language import faults, figure, judged, protocol, said, shown
from support.uncertainty import LOGS, oven_session, water_meter_session

FIGURES = "".join(figure(f"budget.{name}", name=name) for name in ("u", "dof", "k", "expanded"))
MODEL = 'measurand = "p"\nlet.r = "50 Ω"\n' + figure("mean(readings)^2 / r", "mW", "p")


def budget(*terms):
    return "budget = [" + ", ".join(f'{{ label = "T", {term} }}' for term in terms) + "]\n" + FIGURES


def rectangles(*widths):
    return budget(*(f'distribution = "rectangular", half_width = {width}' for width in widths))


def figures_of(body):
    assessment = judged(body)
    assert assessment.verdict == "pass", said(assessment)
    return {name: float(figure.value) for name, figure in assessment.points[0].figures.items()}


def test_a_model_with_units_agrees_with_gtc():
    terms = 'of = "readings", readings = "readings"', 'of = "r", expanded = "0.02 kΩ", k = 2, dof = 7'
    found = figures_of(MODEL + budget(*terms, "u = 30") + "coverage.probability = 0.99")
    power = 1000 * ureal(3, math.sqrt(7 / 3), 2) ** 2 / ureal(50, 10, 7) + ureal(0, 30)

    assert (found["p"], found["u"], found["dof"]) == pytest.approx((power.x, power.u, power.df))
    assert found["expanded"] == pytest.approx(power.u * stats.t.ppf(0.995, int(power.df)))


@pytest.mark.parametrize(("r", "u"), [(1, 0), (0, 36 * 2**0.5), (-1, 72)])
def test_a_correlation_counts_with_the_signs_of_the_sensitivities(r, u):
    terms = 'name = "v", of = "readings", u = 0.3', 'name = "r", of = "r", u = 10'
    assert figures_of(MODEL + budget(*terms) + f'correlations = [["v", "r", {r}]]')["u"] == pytest.approx(u)


@pytest.mark.parametrize(
    ("widths", "rule", "k"),
    [
        ((0.05, 0.011, 0.0017), "true", 1.65),  # EA-4/02, S9
        ((50, 25, 3.45, 0.8), "true", 1.83),  # S10
        ((250, 100, 50, 50, 40, 30, 30), "true", 1.96),
        ((250, 100, 50, 50, 40, 30, 30), "2", 1.80),
        ((1, 1), "2", (2 - 2 * 0.05**0.5) / (2 / 3) ** 0.5),  # a triangle
    ],
)
def test_dominant_rectangles(widths, rule, k):
    assert figures_of(rectangles(*widths) + f"coverage.rectangles = {rule}")["k"] == pytest.approx(
        k, abs=5e-3
    )


def test_equal_terms_keep_a_whole_number_of_degrees_of_freedom():
    assert figures_of(budget(*['u = "1 / sqrt(7)", dof = 3'] * 3))["dof"] == 9


def test_a_term_that_does_not_apply_is_left_out():
    assessment = judged(budget("u = 3", "u = 4, dof = 1, when = \"kind == 'initial'\""))
    point = assessment.points[0]

    assert (point.figures["u"].value, len(point.budget)) == (3, 1)
    assert point.figures["dof"].value.is_infinite()


def test_the_papers_terms_are_in_the_unit_of_their_total_and_share_its_covariance():
    body = budget('u = "3 V"', 'u = "4 V"') + figure("budget.u", "mV", "total")
    terms = judged(body + 'bar = "total"\ncorrelations = [["u_1", "u_2", 1]]').points[0].budget
    assert [(term.u, round(term.share)) for term in terms] == [(3000, 43), (4000, 57)]


def test_explain_writes_the_formulas_out():
    text = shown(judged(budget("u = 3, dof = 4", "u = 4") + 'correlations = [["u_1", "u_2", 0.5]]'))
    assert "= √(3² + 4² + 2·0.5·3·4)" in text
    assert "dof = u_c⁴/(u_1⁴/4)" in shown(judged(budget("u = 3, dof = 4", "u = 4")))


@pytest.mark.parametrize(
    ("body", "fault"),
    [
        (budget('of = "readings", u = 1'), "measurand"),
        (MODEL + budget('of = "readings", u = "1 A"'), "budget[1].of"),
        (MODEL + 'let.other = "0 V"\n' + budget('of = "other", u = 1'), "other"),
        (budget("half_width = 1"), "needs a distribution"),
        (budget("u = 1, expanded = 2, k = 2"), "budget[1].expanded"),
        (budget("expanded = 2"), "budget[1].k"),
        (budget("u = -1"), "negative"),
        (budget("u = 1, dof = 0"), "budget[1].dof"),
        (budget("dof = 3"), "not given"),
        (budget("u = 1") + "coverage = { probability = 95 }", "such as 0.95"),
        (budget("u = 1") + "coverage = { k = 2, probability = 0.95 }", "coverage.probability"),
        (budget("u = 1", "u = 1") + 'correlations = [["u_1", "u_3", 1]]', "No term"),
        (budget(*["u = 1"] * 3) + 'correlations = [["u_1", "u_2", 1], ["u_1", "u_3", 1]]', "semi-definite"),
        (budget("u = 1") + figure("budget.v"), "budget.v"),
    ],
)
def test_each_mistake_is_one_fault(body, fault):
    (found,) = faults(body)
    assert fault in found


def test_the_water_meter_of_ea_4_02():
    assessment = assess(water_meter_session())
    found = assessment.to_json()["figures"]["s1"]

    def within(value, half_width):
        return ureal(value, type_b.uniform(half_width))

    in_tank = within(15, 2)
    volume = (ureal(200.02, 0.10001) + within(0, 0.02)) * (1 + within(51e-6, 0.5e-6) * (in_tank - 20))
    volume *= (1 + within(0.15e-3, 5e-6) * (within(16, 2) - in_tank)) * (1 - 0.46e-6 * within(500, 50))
    passed = [200.013, 200.053, 200.393]
    runs = ureal(0, statistics.stdev(passed) / volume.x / math.sqrt(3), 2)
    error = 100 * ((within(statistics.mean(passed), 0.1) - within(0, 0.1)) / volume - 1 + runs)

    assert assessment.verdict == "pass"
    assert (found["error"], found["u_c"], found["dof"]) == pytest.approx((error.x, error.u, error.df))
    # As S12 prints them, the error and its uncertainty in per cent.
    assert (round(found["error"], 1), round(found["u_c"], 3), round(found["k"], 2)) == (0.1, 0.091, 2.28)
    assert "∂" in shown(assessment)
    assert "Water in" in "\n".join(protocol(assessment))


@pytest.mark.parametrize("setup", [{}, {"loaded": True, "loading": D("-1.5")}])
def test_the_oven_of_dkd_r_5_7(setup):
    assessment = assess(oven_session(**setup))
    found = assessment.to_json()["figures"]["s10"]
    means, centre = [statistics.mean(log) for log in LOGS], LOGS[8]
    widths = [
        max(abs(mean - means[8]) for mean in means),
        max(abs(reading - means[8]) for reading in centre),
        *(0.3, 0.2 * 1.5 * bool(setup), 0.05),
    ]
    scatter = statistics.variance(centre) / 30 + statistics.variance([120, 120.1, 120]) / 3

    assert assessment.verdict == "pass", said(assessment)
    assert found["correction"] == pytest.approx(means[8] - 360.1 / 3)
    assert found["expanded"] == pytest.approx(
        2 * math.sqrt(0.04**2 + scatter + sum(a * a / 3 for a in widths))
    )
    assert shown(assessment)
    assert "Inhomo" in "\n".join(protocol(assessment))


def test_the_oven_needs_every_place_for_long_enough():
    assert assess(oven_session(LOGS[:8])).verdict == "incomplete"
    assert assess(oven_session([log[:29] for log in LOGS])).verdict == "incomplete"
    assert assess(oven_session(minutes=29)).verdict == "invalid"


@pytest.mark.parametrize("language", ["en", "ru", "zh"])
def test_the_protocol_prints_the_correlations_of_the_terms_that_it_shows(language):
    body = budget("u = 3", "u = 4", "u = 1, when = \"kind == 'initial'\"") + 'bar = "expanded"\n'
    body += 'correlations = [["u_1", "u_2", -0.25], ["u_1", "u_3", 0.5]]'
    printed = "".join(str(protocol(judged(body), language)).split())
    assert len(re.findall(r"r\(u.?[1₁],u.?[2₂]\)=−0[.,]25", printed)) == printed.count("r(u") == 1


@pytest.mark.parametrize("name", ["euramet-cg-18-calibration", "iec-60751-pass"])
def test_monte_carlo_of_the_library_is_centred_on_the_error(name):
    session = sample(name)
    stated = assess(session).to_json()["figures"]
    found = session_budgets(session)[-1]
    error, expanded = (stated[found.subject.id][key] for key in ("error", "expanded"))
    trials = simulated(found, 20_000).simulation
    assert (float(found.value), float(found.combined.expanded)) == pytest.approx((error, expanded))
    assert float(trials.value) == pytest.approx(error, abs=expanded / 30)
