import math
import statistics
from decimal import Decimal

import pytest

from support.cases import case
from support.judging import clauses, figures, judged, outcome, point, same

PERIODIC = 'kind = "periodic"'


def alternating(centre, step):
    """Ten readings whose s_mean is step/3."""
    centre, step = Decimal(centre), Decimal(step)
    return f"[{', '.join([f'{centre + step}, {centre - step}'] * 5)}]"


@pytest.mark.parametrize("name", ["diluted", "ULSD-60"])
def test_formulas_1_to_9(name):
    readings = [float(x) for x in case("sulfur-initial").get("series", name, "readings")]
    mean, s_mean = statistics.mean(readings), statistics.stdev(readings) / math.sqrt(10)
    reference = 5.0 * 10.01 / 50.02 if name == "diluted" else 60.0
    s, bias = 100 * s_mean / mean, 100 * (mean - reference) / reference
    theta = 1.1 * math.hypot(5, bias, 3 / 10.01, 3 / 50.02) if name == "diluted" else math.hypot(5, bias)
    error = (2.262 * s + theta) / (s + theta / math.sqrt(3)) * math.sqrt(theta**2 / 3 + s**2)
    expected = {
        "reference": reference,
        "theta": theta,
        "relative_error": error,
        "repeatability": 2.8 * s_mean,
        "repeatability_single": 2.8 * statistics.stdev(readings),
        "repeatability_limit": 0.256 + 0.0488 * mean,
    }
    found = figures(judged("sulfur-initial"), name)
    assert {key: found[key] for key in expected} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "border", "past"),
    [("ULSD-5", "7.0", "7.001"), ("ULSD-60", "48", "47.99"), ("ULSD-80", "88", "88.01")],
)
def test_the_nominal_picks_the_limit_of_error(name, border, past):
    exact = f"standards/{name}/relative_error = 0"
    assert outcome("sulfur-initial", exact, f"series/{name}/readings = {same(border, 10)}") == "pass"
    assert outcome("sulfur-initial", exact, f"series/{name}/readings = {same(past, 10)}") == "fail 7.5.5"


def test_a_passport_value_of_60_3_stays_in_the_second_subrange():
    assert figures(judged("sulfur-initial", "standards/ULSD-60/value = 60.3"), "ULSD-60")["error_limit"] == 20


@pytest.mark.parametrize(
    ("name", "centre", "border", "past"),
    [("ULSD-10", "10", "0.79714", "0.79715"), ("SMO-500", "500", "4.2857", "4.2858")],  # 0.744 and 4, ·3/2.8
)
def test_repeatability(name, centre, border, past):
    assert outcome("sulfur-initial", f"series/{name}/readings = {alternating(centre, border)}") == "pass"
    assert outcome("sulfur-initial", f"series/{name}/readings = {alternating(centre, past)}") == "fail 7.5.2"


@pytest.mark.parametrize("step", ["0.8040", "0.8045", "0.8046", "0.8047", "0.8050", "0.81"])
def test_the_repeatability_and_its_limit_as_printed_agree_with_the_verdict(step):
    assessment = judged("sulfur-initial", f"series/ULSD-10/readings = {alternating('10.143', step)}")
    found = point(assessment, "ULSD-10").figures
    as_printed = found["repeatability"].shown.value <= found["repeatability_limit"].shown.value
    assert as_printed == (assessment.verdict == "pass")


@pytest.mark.parametrize(("border", "past"), [("12", "12.01"), ("8", "7.99")])
def test_the_reference_is_within_a_fifth_of_its_nominal(border, past):
    assert clauses(judged("sulfur-initial", f"standards/ULSD-10/value = {border}"), "invalid") == set()
    assert outcome("sulfur-initial", f"standards/ULSD-10/value = {past}") == "invalid 7.5.1"


def test_a_poor_dilution_is_the_labs_fault():
    assert outcome("sulfur-initial", "series/diluted/balance_error = 4") == "invalid 7.5.1 7.5.3"
    assert outcome("sulfur-initial", "standards/balance") == "incomplete 4.1"


@pytest.mark.parametrize("reading", ["0", "-0.5"])
def test_a_mean_of_zero_or_less_fails_with_no_figures(reading):
    change = f"series/ULSD-5/readings = {same(reading, 10)}"
    assert outcome("sulfur-initial", change) == "fail 7.5.5"
    assert "ULSD-5" not in judged("sulfur-initial", change).to_json()["figures"]


def test_the_software_name_counts_on_sight_and_case_aside():
    assert outcome("sulfur-initial", 'setup/software_name = "MICRO-z"') == "pass"
    assert outcome("sulfur-initial", 'setup/software_name = "Micro"', "conditions") == "fail 7.4.2"


def test_subranges():
    fewer = ("setup/subranges = [1, 2]", "series/ULSD-80", "series/SMO-500")
    request = 'setup/owner_request = "Letter 5"'
    assert outcome("sulfur-initial", *fewer, request) == "incomplete 7.6"
    assert outcome("sulfur-initial", PERIODIC, *fewer) == "incomplete 3.3"
    assert outcome("sulfur-initial", PERIODIC, *fewer, request, "series/ULSD-60") == "incomplete 7.5.1"
    assessment = judged("sulfur-initial", PERIODIC, *fewer, request)
    assert (assessment.verdict, assessment.reduced_scope) == ("pass", True)
    assert "Letter 5" in " ".join(map(str, assessment.scope))
    unasked = f"series/SMO-500/readings = {same(600, 10)}"
    assert outcome("sulfur-initial", PERIODIC, fewer[0], request, unasked) == "fail 7.5.5"


def test_the_diesel_is_said_to_be_free_of_sulfur():
    assert "free of sulfur" in str(point(judged("sulfur-initial"), "diluted").hints[0])
