import math
import statistics
from decimal import Decimal

import pytest

from poverka.engine.assess import assess
from poverka.engine.plan import propose
from support.cases import case
from support.judging import figures, judged, outcome, point, same, sample, warnings

DOSE = "series/dose-5.0/"
PEAKS = "series/dose/"
# Ten masses of 1 ± 0.03 g: S is exactly 1 %. With a density of 1, Θ is 100 times its error.
ONE_PERCENT = (
    f"{DOSE}before = {same(0, 10)}",
    f"{DOSE}after = [{', '.join(['1.03, 0.97'] * 5)}]",
    f"{DOSE}density = 1",
)


def composition(t, s, theta):
    return (t * s + theta) / (s + theta / math.sqrt(3)) * math.sqrt(theta**2 / 3 + s**2)


@pytest.mark.parametrize(("confidence", "t"), [("0.95", 2.262), ("0.99", 3.250)])
@pytest.mark.parametrize("theta", [0.79, 0.8, 3, 8, 8.01])
def test_the_ratio_of_theta_to_s_picks_the_bound(confidence, t, theta):
    changes = f"{DOSE}density_error = {theta}e-2", f"setup/confidence = {confidence}"
    found = figures(judged("doser-adsorption", *ONE_PERCENT, *changes), "dose-5.0")
    expected = t if theta < 0.8 else theta if theta > 8 else composition(t, 1, theta)
    assert (found["volume"], found["s_relative"], found["theta"]) == (250, 1, theta)
    assert (found["relative_error"], found["error_bound"]) == pytest.approx((expected, 2.5 * expected))


def test_with_no_scatter_the_bound_is_theta():
    found = figures(judged("doser-adsorption", *ONE_PERCENT, f"{DOSE}after = {same(1, 10)}"), "dose-5.0")
    assert found["relative_error"] == found["theta"] == 0.24


@pytest.mark.parametrize(
    ("limit", "expected"),
    [("2.262", "pass"), ("2.261", "fail 3.5"), ("0.24", "fail 3.5"), ("0.239", "invalid 3.5")],
)
def test_error_limit(limit, expected):
    assert outcome("doser-adsorption", *ONE_PERCENT, f"setup/error_limit = {limit}") == expected


@pytest.mark.parametrize(
    ("mass", "warned"), [("0.022", False), ("0.018", False), ("0.02201", True), ("0.01799", True)]
)
def test_a_volume_far_from_its_nominal_warns(mass, warned):
    found = judged("doser-adsorption", *ONE_PERCENT, f"{DOSE}after = {same(mass, 10)}").findings
    assert any("from its nominal" in str(finding.message) for finding in found) == warned


def test_weighing_needs_five_nominals_or_a_stated_reason():
    assert outcome("doser-weighing", "series/dose-0.2") == "incomplete 3.4.2"
    assert outcome("doser-weighing", "series/dose-0.2/nominal = 0.40") == "incomplete 3.4.2"
    reason = 'setup/reduced_scope = "Used at 1 mm³ only"'
    assessment = judged("doser-weighing", "series/dose-0.2", reason)
    assert assessment.verdict == "pass"
    assert "Used at 1 mm³ only" in " ".join(map(str, assessment.scope))
    assert "buoyancy" in str(assessment.notes[0])
    assert judged("doser-weighing", "series", reason).verdict == "incomplete"


def test_the_method_needs_a_series_of_its_own_step():
    assert outcome("doser-adsorption", 'setup/method = "comparison"') == "incomplete 3.6"


@pytest.mark.parametrize("column", ["before", "after", "guard_before", "guard_after"])
def test_paired_columns_of_unequal_length_are_not_judged(column):
    assessment = judged("doser-adsorption", f"{DOSE}{column}/10 = 12.6")
    assert (assessment.verdict, assessment.to_json()["figures"]) == ("incomplete", {})


def test_comparison_takes_t_from_the_shorter_series():
    series = case("doser-comparison").get("series", "dose")
    references, own = (
        [float(x) for x in series["reference_readings"][:4]],
        [float(x) for x in series["readings"]],
    )
    s = 100 * math.hypot(
        *(statistics.stdev(x) / math.sqrt(len(x)) / statistics.mean(x) for x in (references, own))
    )
    four = f"{PEAKS}reference_readings = {references}"
    found = figures(judged("doser-comparison", four), "dose")
    assert found["volume"] == pytest.approx(5.012 * statistics.mean(own) / statistics.mean(references))
    assert found["relative_error"] == pytest.approx(composition(3.182, s, 0.4))
    assert warnings("doser-comparison", four) == {"3.6.6"}
    assert judged("doser-comparison", four, f"{PEAKS}reference_readings/3").verdict == "incomplete"


@pytest.mark.parametrize(("confidence", "k"), [("0.95", 1.1), ("0.99", 1.373)])
def test_mixtures(confidence, k):
    equal = f"{PEAKS}reference_readings = {same(1000, 10)}", f"{PEAKS}readings = {same(500, 10)}"
    mixtures = (
        "reference_fraction = 0.01",
        "fraction = 0.5",
        "reference_fraction_error = 0.4",
        "fraction_error = 0.4",
    )
    changes = *equal, f"setup/confidence = {confidence}", *(PEAKS + line for line in mixtures)
    found = figures(judged("doser-comparison", *changes), "dose")
    assert found["volume"] == pytest.approx(5.012 * 0.5 * 0.02)
    assert found["theta"] == pytest.approx(k * 0.4 * math.sqrt(3), rel=3e-4)
    assert warnings("doser-comparison", *changes) == set()


def test_peaks_of_zero_give_no_volume():
    assert outcome("doser-comparison", f"{PEAKS}reference_readings = {same(0, 10)}") == "invalid 3.6.4"


def test_the_result_is_rounded_to_its_error():
    result = point(judged("doser-adsorption", *ONE_PERCENT), "dose-5.0").result
    assert str(result) == "V = (250.0 ± 5.7) mm³, P = 0.95"  # 2.262 % of 250


def test_stops_draws_and_density_are_proposed():
    session = sample("mi-206-draft")
    points = assess(session).points
    assert [item.table["nominal"] for item in points] == [10, 8, 6, 4, 2]
    step, table = points[0].step, {"step": "weighing", "nominal": Decimal("0.6"), "temperature": Decimal(22)}
    proposed = [
        propose(session, step, table, step.field(key)) for key in ("doses", "density", "density_error")
    ]
    assert proposed == [20, Decimal("0.8594"), Decimal("0.000935")]
