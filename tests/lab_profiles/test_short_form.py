"""Each rule of the short form against arithmetic done here, SciPy or GTC."""

import math
import re
import statistics
from decimal import Decimal as D

import numpy as np
import pytest
from GTC import type_a, type_b, ureal
from scipy import stats

from poverka.engine.assess import assess
from poverka.lab.selftest.own import retold
from poverka.wording.words import ENGLISH
from support.cases import case
from support.lab import gauge_session, lab_session, numbers, thermometer_session
from support.short_form import FIVE, HEAD, figures, judged, said


@pytest.mark.parametrize(
    ("rule", "name", "value"),
    [
        ("{ limit = 1 }", "error", 0.022),
        ('{ limit = 1, of = "worst" }', "error", 0.05),
        ('{ limit = 1, type = "relative" }', "relative_error", 0.22),
        ('{ limit = 1, type = "relative", of = "worst" }', "relative_error", 0.5),
        ('{ limit = 1, type = "fiducial", span = 40 }', "fiducial_error", 0.055),
    ],
)
def test_errors(rule, name, value):
    assessment = judged(f"points = [10]\nreadings = 5\nerror = {rule}", FIVE)

    assert figures(assessment)[name] == pytest.approx(value)
    assert (assessment.verdict, assessment.points[0].step.chart) == ("pass", name)


@pytest.mark.parametrize(
    ("limit", "nominal", "last_pass", "first_fail"),
    [
        ("0.1", 10, "10.1", "10.1000001"),
        ("0.1", 10, "9.9", "9.8999999"),
        ("{ a = 0.1, b = 0.02 }", -10, "-10.3", "-10.301"),
        ("{ a = 0.1, b = 0.02, times = 0.5 }", 10, "10.15", "10.151"),
        ("{ lower = -0.1, upper = 0.3 }", 10, "9.9", "9.89"),
        ("{ lower = -0.1, upper = { b = 0.03 } }", 10, "10.3", "10.31"),
        ("{ upper = 0.3 }", 10, "0", "10.31"),
        ("{ lower = 0 }", 10, "20", "9.99"),
        ("[{ to = 10, a = 0.1 }, { above = 10, a = 0.5 }]", 10, "10.1", "10.2"),
        ("[{ below = 10, a = 0.1 }, { from = 10, a = 0.5 }]", 10, "10.5", "10.6"),
    ],
)
def test_limits(limit, nominal, last_pass, first_fail):
    step = f"points = [{nominal}]\nerror.limit = {limit}"

    assert [judged(step, reading, nominal).verdict for reading in (last_pass, first_fail)] == ["pass", "fail"]


def test_the_worst_reading_of_an_uneven_limit_is_not_the_largest():
    step = 'points = [10]\nreadings = 2\nerror = { of = "worst", limit = { lower = -0.1, upper = 0.5 } }'
    assessment = judged(step, "10.4 9.85")

    assert (assessment.verdict, figures(assessment)["error"]) == ("fail", -0.15)


def test_a_relative_error_keeps_its_sign_below_zero():
    assessment = judged('points = [-10]\nerror = { type = "relative", limit = 1 }', "-9.95", -10)

    assert figures(assessment)["relative_error"] == 0.5


def test_the_summary_shows_a_failing_point_before_a_larger_one_that_passes():
    step = "points = [1, 10]\nerror.limit = [{ to = 5, a = 0.1 }, { above = 5, a = 1 }]"
    series = [
        {"step": "a", "nominal": n, "standard": "ref", "readings": [D(x)]}
        for n, x in ((1, "1.2"), (10, "10.9"))
    ]

    assert assess(lab_session(HEAD + step, series)).summary["a.error"].value == D("0.2")


def test_limit_and_span_from_the_setup():
    step = """points = [10]
error = { type = "fiducial", span = "range", limit = "class" }
[setup]
range = { label = "Range", type = "range", unit = "V" }
class = { label = "Class", choices = [0.5, 1.0] }"""

    assert judged(step, "10.2", setup={"range": [-20, 20], "class": D("0.5")}).verdict == "pass"
    assert judged(step, "10.2", setup={"range": [0, 20], "class": D("0.5")}).verdict == "fail"
    assert judged(step, "10.2", setup={"range": [0, 20]}).verdict == "incomplete"


def test_certified_value_with_its_temperature_coefficient():
    step = "certified_at = 25\nerror.limit = 0.01"
    standard = {"value": D("4.005"), "temperature_coefficient": D("0.002")}
    assessment = judged(step, "4.00", None, standard=standard, temperature=D("21.5"))

    assert figures(assessment) == pytest.approx({"reference": 3.998, "mean": 4, "error": 0.002})
    assert assessment.verdict == "pass"
    assert judged(step, "4.00", None, standard=standard).verdict == "incomplete"


def test_enough_different_standards():
    series = [{"step": "a", "standard": "ref", "readings": [1]}] * 2
    session = lab_session(
        HEAD + "least_standards = 2\nerror.limit = 1", series, standards={"ref": {"value": 1}}
    )

    assert "1 of 2 different" in said(assess(session), "incomplete")


@pytest.mark.parametrize(
    ("kind", "name", "expected"),
    [
        ("s", "s", statistics.stdev),
        ("s-mean", "s_mean", stats.sem),
        ("relative-s", "s_relative", lambda x: 100 * stats.variation(x, ddof=1)),
        ("range", "range", np.ptp),
    ],
)
def test_spreads(kind, name, expected):
    value = expected([float(x) for x in FIVE.split()])
    for factor, verdict in ((1.001, "pass"), (0.999, "fail")):
        text = HEAD + f'readings = 5\nspread = {{ type = "{kind}", limit = {value * factor:.8f} }}'
        assessment = assess(lab_session(text, [{"step": "a", "readings": numbers(FIVE)}]))

        assert (figures(assessment)[name], assessment.verdict) == (pytest.approx(value), verdict)


def test_a_drifting_source_is_not_the_instruments_scatter():
    step = 'points = [10]\nreadings = 3\ntrue_value = "read"\nspread.limit = 0.001\nerror.limit = 0.1'
    assessment = judged(step, "10.05 10.15 10.25", reference_readings=numbers("10.0 10.1 10.2"))

    assert (assessment.verdict, figures(assessment)["s"], figures(assessment)["error"]) == ("pass", 0, 0.05)


def test_the_gauge_goes_up_and_then_down():
    session = gauge_session()
    assessment = assess(session)

    assert assessment.verdict == "pass"
    assert [float(point.table["nominal"]) for point in assessment.points][4:8] == [1.28, 1.6, 1.6, 1.28]
    assert assessment.to_json()["summary"] == {
        "pressure.fiducial_error": 0.75,
        "pressure.fiducial_variation": 1.25,
    }
    assert ENGLISH(assessment.scope) == "Pressure: 0 to 1.6 MPa"
    sticky = assess(session.put(("series", "s9", "readings", 0), D("0.975")))  # 0.950 going up
    assert [(f.clause, f.series) for f in sticky.reasons] == [("5.2", "s9")]
    assert assess(session.put(("series", "s4", "void"), "overshot")).verdict == "incomplete"
    assert assess(session.put(("setup", "range"), None)).verdict == "incomplete"


def test_an_added_point_needs_both_directions():
    session = gauge_session()
    extra = {**session.series[0], "id": "more", "nominal": D("0.5"), "readings": [D("0.5")]}

    assert "both directions" in said(assess(session.put(("series", "more"), extra)), "incomplete")


@pytest.mark.parametrize(
    ("options", "terms", "confidence", "k"),
    [
        ("bias = false", [0.01], 0.95, None),
        ("bias = true", [0.01, 0.022], 0.95, None),
        ('terms = [{ label = "T", value = 0.03 }]', [0.01, 0.022, 0.03], 0.95, 1.1),
        (
            "confidence = 0.99, terms = [" + '{ label = "T", value = 0.03 }, ' * 3 + "]",
            [0.01, 0.022, 0.03, 0.03, 0.03],
            0.99,
            1.4,
        ),
        (  # three equal uniform errors exceed 3 − ∛0.24 once in a hundred times
            "confidence = 0.99, bias = false, terms = [" + '{ label = "T", value = 0.01 }, ' * 2 + "]",
            [0.01] * 3,
            0.99,
            (3 - 0.24 ** (1 / 3)) / math.sqrt(3),
        ),
    ],
)
def test_gost_bound(options, terms, confidence, k):
    step = f"points = [10]\nreadings = 5\nbound = {{ limit = 1, {options} }}"
    s, t = stats.sem([float(x) for x in FIVE.split()]), round(stats.t.ppf((1 + confidence) / 2, 4), 3)
    theta = k * math.hypot(*terms) if k else sum(terms)
    s_theta = theta / ((k or 1) * math.sqrt(3))
    got = figures(judged(step, FIVE, standard={"error": D("0.01")}))

    assert (got["theta"], got["s_theta"]) == pytest.approx((theta, s_theta))
    assert got["error_bound"] == pytest.approx((t * s + theta) / (s + s_theta) * math.hypot(s, s_theta))


BUDGET = """points = [10]
readings = 5
error.limit = 1
[steps.a.uncertainty]
k = 3
standard = "error"
resolution = 0.01
terms = [
    { label = "R", value = 0.02 },
    { label = "T", value = 0.03, distribution = "triangular" },
    { label = "A", value = 2, distribution = "arcsine", sensitivity = -0.004 },
    { label = "N", value = 0.05, distribution = "normal", k = 2.5 },
]"""


def test_budget_against_gtc():
    assessment = judged(BUDGET, FIVE, standard={"error": D("0.01"), "relative_error": D("0.2")})
    error = type_a.estimate([float(x) for x in FIVE.split()]) - ureal(10, type_b.uniform(0.03))
    for u in (type_b.uniform(0.005), type_b.uniform(0.02), type_b.triangular(0.03), 0.02):
        error += ureal(0, u)
    error += -0.004 * ureal(0, type_b.arcsine(2))
    got = figures(assessment)

    assert (got["error"], got["expanded"], got["dof"]) == pytest.approx((error.x, 3 * error.u, error.df))
    assert float(sum(term.share for term in assessment.points[0].budget)) == pytest.approx(100)


def test_the_thermometer_against_gtc():
    session = thermometer_session()
    assessment = assess(session)
    for table in session.series:
        pairs = zip(table["readings"], table["reference_readings"], strict=True)
        error = type_a.estimate([float(x - r) for x, r in pairs]) + ureal(0, 0.015)
        error += sum(ureal(0, type_b.uniform(a)) for a in (0.005, 0.02, 0.01))
        got = figures(assessment, table["id"])

        assert (got["error"], got["u_c"], got["dof"]) == pytest.approx((error.x, error.u, error.df))
    assert assessment.verdict == "pass"
    # The bath is at 50.1, but the point is 50, which is in the lower subrange.
    assert [point.figures["error"].limit.high for point in assessment.points] == numbers("0.3 0.3 0.399748")


@pytest.mark.parametrize(
    ("name", "step"),
    [
        *(
            (f"r142-{name}", "index")
            for name in ("pass", "scatter", "poor-standard", "error-over-limit", "error-at-limit")
        ),
        *((f"trm-{name}", "instrument") for name in ("pass", "bias")),
    ],
)
@pytest.mark.parametrize("at_20", [True, False])
def test_the_short_form_gives_the_figures_and_statuses_of_a_built_in_procedure(name, step, at_20):
    session = case(name)
    for table in session.series:
        if at_20 and "temperature" in table:
            session = session.put(("series", table["id"], "temperature"), D(20))
    built_in = {
        point.id: point for point in assess(session).points if point.step.id == step and point.started
    }
    own = {point.id: point for point in assess(retold(session, step)).points if point.started}

    assert own.keys() == built_in.keys() != set()
    for key, point in built_in.items():
        values = {figure: float(own[key].figures[figure].value) for figure in point.figures}
        assert values == pytest.approx(
            {n: float(f.value) for n, f in point.figures.items()}, rel=1e-14, abs=0
        )
        assert statuses(own[key]) == statuses(point)


def statuses(point):
    return {finding.status for finding in point.findings} & {"fail", "invalid"}


def worked_out(formula):
    text = ENGLISH(formula.numbers).replace("max|·|", "furthest").translate(str.maketrans("−·;", "-*,"))
    text = re.sub(r"√(\d+)", r"√(\1)", re.sub(r"\|([^|]+)\|", r"abs(\1)", text))
    names = {
        "sqrt": math.sqrt,
        "max": lambda *values: max(values),
        "furthest": lambda *values: max(values, key=abs),
        "t": lambda p, dof: stats.t.ppf((1 + p) / 2, dof),
    }
    return eval(text.replace("√", "sqrt").replace("²", "**2").replace("⁴", "**4"), names)


def test_the_numbers_in_each_formula_give_its_figure():
    everything = """certified_at = 20
readings = 5
error.type = "relative"
error.of = "worst"
error.limit = { lower = { a = -1, times = 2 }, upper = { a = 1, b = 0.1 } }
spread = { type = "relative-s", limit = { a = 1, b = 0.1, times = 2 } }
bound = { limit = 5, terms = [{ label = "T", value = 0.03 }] }
uncertainty = { resolution = 0.01, temperature_error = 0.2 }"""
    standard = {"value": 10, "temperature_coefficient": D("-0.01"), "error": D("0.01"), "relative_error": 1}
    assessments = [
        assess(gauge_session()),
        assess(thermometer_session()),
        judged(BUDGET, FIVE, standard={"error": D("0.01")}),
        judged(
            'points = [10]\nreadings = 5\nspread.type = "range"\nbound.limit = 1', FIVE, standard={"error": 0}
        ),
        judged(everything, FIVE, None, standard={**standard, "uncertainty": 1, "k": 2}, temperature=23),
    ]
    for assessment in assessments:
        rows = [figure for point in assessment.points for row in point.rows.values() for figure in row]
        own = [figure for point in assessment.points for figure in point.figures.values()]
        assert assessment.verdict == "pass"
        for figure in (*rows, *own, *assessment.summary.values()):
            assert worked_out(figure.formula) == pytest.approx(float(figure.value), rel=1e-4), (
                figure.spec.name
            )
