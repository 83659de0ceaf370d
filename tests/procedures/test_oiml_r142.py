import math
from decimal import Decimal

import pytest
from GTC import dof, type_a, type_b, uncertainty, ureal, value

from poverka.engine.assess import assess
from support.cases import NAMES, case
from support.judging import clauses, figures, judged, outcome, same, sample, warnings

WATER = "series/water/"
SUGAR = "series/sucrose-10/"


def water(reading):
    return f"{WATER}readings = {same(reading, 5)}"


@pytest.mark.parametrize(
    ("reading", "expected"),
    [("1.33319", "pass"), ("1.33279", "pass"), ("1.3331900001", "fail 7.5.9"), ("1.33278", "fail 7.5.9")],
)
def test_the_error_is_exact_and_may_reach_the_mpe(reading, expected):
    assert outcome("r142-pass", water(reading)) == expected


@pytest.mark.parametrize(
    "name", [name for name in NAMES if name.startswith("r142") and "inspection" not in name]
)
def test_budgets_agree_with_gtc(name):
    session = case(name)
    results = assess(session).to_json()["figures"]
    assert results
    for series in session.series:
        if series["id"] not in results:
            continue
        ours, standard = results[series["id"]], session.standards[series["standard"]]
        step = session.get("setup", "resolution" if series["step"] == "index" else "brix_resolution")
        error = type_a.estimate([float(x) for x in series["readings"]])
        error += ureal(0, type_b.uniform(float(step) / 2))
        error -= ureal(float(standard["value"]), float(standard["uncertainty"] / standard["k"]))
        if series["step"] == "index":
            half_width = float(session.get("setup", "temperature_error"))
            temperature = ureal(float(series["temperature"]), type_b.uniform(half_width))
            error -= float(standard["temperature_coefficient"]) * (temperature - 20)
        else:  # Table 5 has tests of its own
            error += ureal(ours["correction"], ours["u_temperature"])
        assert ours["error"] == pytest.approx(value(error), abs=1e-12)
        assert ours["expanded"] == pytest.approx(2 * uncertainty(error), rel=1e-8)
        assert ours["dof"] is None or ours["dof"] == pytest.approx(dof(error), rel=1e-7)


def test_with_no_scatter_the_degrees_of_freedom_are_infinite():
    found = figures(judged("r142-pass", water("1.33300")), "water")
    assert (found["u_a"], found["dof"], found["k_dof"]) == (0, None, 2)


def test_a_compensated_scale_has_no_correction_but_keeps_its_temperature_term():
    index = figures(judged("r142-pass", "setup/compensated = true"), "toluene")
    assert index["reference"] == 1.49693
    assert index["u_temperature"] == pytest.approx(0.00056 * 0.03 / math.sqrt(3))
    plain = figures(judged("r142-brix"), "sucrose-10")
    brix = figures(judged("r142-brix", "setup/brix_compensated = true"), "sucrose-10")
    assert (brix["correction"], brix["error"]) == (0, pytest.approx(9.942 - 10.02))
    assert brix["u_temperature"] == plain["u_temperature"] > 0


def test_waiting_times_apply_only_where_they_matter():
    assert outcome("r142-pass", "setup/mains_powered = false", "setup/warm_up_minutes = 0") == "pass"
    assert outcome("r142-pass", "setup/compensated = true", "setup/acclimatised_hours") == "pass"
    both, short = sample("r142-pass"), "setup/acclimatised_hours = 1"
    assert outcome(both, short, "setup/compensated = true") == "invalid 7.1.8"
    assert "7.1.8" not in outcome(both, short, "setup/compensated = true", "setup/brix_compensated = true")


@pytest.mark.parametrize(
    ("name", "key", "border", "past"),
    [
        ("r142-pass", "setup/resolution", "0.0001", "0.00011"),
        ("r142-pass", WATER + "resolution", "0.0001", "0.00011"),
        ("r142-brix", "setup/brix_resolution", "0.1", "0.11"),
    ],
)
def test_a_coarse_display_fails_on_sight(name, key, border, past):
    assert "6.5" not in clauses(judged(name, f"{key} = {border}"), "fail")
    assert outcome(name, f"{key} = {past}", "conditions/0/temperature = 30") == "fail 6.5"


def test_a_point_may_have_its_own_mpe_and_the_papers_state_it():
    assessment = judged("r142-pass", water("1.33340"), WATER + "mpe = 0.0005")
    assert assessment.verdict == "pass"
    assert "0.0005" in " ".join(map(str, assessment.scope))


def test_at_least_one_scale_is_verified():
    assert judged("r142-pass", "setup/mpe", "series").verdict == "incomplete"
    both = ("setup/brix_mpe = 0.2", "setup/brix_range = [0, 60]", "setup/brix_resolution = 0.01")
    assert outcome("r142-pass", *both) == "incomplete 7.4.2"


@pytest.mark.parametrize(
    ("span", "expected"),
    [  # the standards are 1.33299, 1.39145 and 1.49693
        ("[1.33145, 1.51145]", "pass"),  # the first border is 1.39145, which counts for the third above it
        ("[1.33146, 1.51146]", "incomplete 7.4.2"),
        ("[1.30, 1.70]", "incomplete 7.4.2"),
    ],
)
def test_each_third_of_the_range_needs_a_standard(span, expected):
    assert outcome("r142-pass", f"setup/range = {span}") == expected


@pytest.mark.parametrize(("border", "past"), [("15", "14.9"), ("40", "40.1")])
def test_brix_needs_a_temperature_of_table_5(border, past):
    assert clauses(judged("r142-brix", f"{SUGAR}temperature = {border}"), "invalid") == set()
    assert outcome("r142-brix", f"{SUGAR}temperature = {past}") == "invalid 7.4.4"


def test_a_mean_beyond_table_5_takes_its_edge_column():
    def correction(reading):
        return figures(judged("r142-brix", f"{SUGAR}readings = {same(reading, 5)}"), "sucrose-10")[
            "correction"
        ]

    assert correction("-3") == correction("0") != correction("85") == correction("95")


def test_the_uncertainty_may_reach_a_third_of_the_mpe():
    # In units of 1e-5: u_A² = 1, u_r² = 6²/12 = 3 and nothing else, so U = 4.
    setup = (
        f"{WATER}readings = [1.33303, 1.33298, 1.33298, 1.33298, 1.33298]",
        WATER + "resolution = 0.00006",
        "standards/water/uncertainty = 0",
        "setup/temperature_error = 0",
    )
    assert outcome("r142-pass", *setup, WATER + "mpe = 0.00012") == "pass"
    assert "7.5.8" in warnings("r142-pass", *setup, WATER + "mpe = 0.00012")  # k is 2.04 at ν = 64
    assert outcome("r142-pass", *setup, WATER + "mpe = 0.0001199") == "invalid 7.5.10"
    assert outcome("r142-pass", *setup, WATER + "mpe = 0.00006") == "invalid 7.5.10"  # 2·u_A = MPE/3
    assert outcome("r142-pass", *setup, WATER + "mpe = 0.0000599") == "fail 7.5.10"
    (helps,) = judged("r142-pass", *setup, WATER + "mpe = 0.00011").reasons
    (useless,) = judged("r142-pass", *setup, WATER + "mpe = 0.00010").reasons
    assert "Resolution" in str(helps.message)
    assert "would help" in str(helps.message)
    assert "would not help" in str(useless.message)


def test_an_error_beyond_doubt_turns_a_weak_set_up_into_a_warning():
    weak = "standards/toluene/uncertainty = 0.0002"
    # In units of 1e-5: u_CRM = 1 and u_r² = 3, so U = 4.
    exact = (WATER + "resolution = 0.00006", "setup/temperature_error = 0")
    assert outcome("r142-pass", weak, *exact, water("1.33323")) == "invalid 7.5.10"  # MPE + U exactly
    assert outcome("r142-pass", weak, *exact, water("1.3332301")) == "fail 7.5.9"
    assert "7.5.10" in warnings("r142-pass", weak, *exact, water("1.3332301"))


def test_a_hopeless_set_up_is_named_before_the_first_reading():
    for changes in (
        ("series", "setup/mpe = 0.0001", "setup/resolution = 0.0001"),
        (WATER + "readings", "standards/water/uncertainty = 0.0002"),
    ):
        assert [f.clause for f in judged("r142-pass", *changes).findings if f.forecast] == ["7.5.10"]


def times(seconds):
    clock = (divmod(number * seconds, 60) for number in range(5))
    return f"{WATER}times = [{', '.join(f'2026-03-12T10:{m:02}:{s:02}+03:00' for m, s in clock)}]"


@pytest.mark.parametrize(
    ("name", "quiet", "warned", "clause"),
    [
        ("r142-pass", "conditions/0/pressure = 100.325", "conditions/0/pressure = 100.324", "4.2"),
        ("r142-pass", "conditions/0/pressure = 102.325", "conditions/0/pressure = 102.326", "4.2"),
        ("r142-pass", times(60), times(59), "7.4.3.4"),
        ("r142-pass", "standards/water/uncertainty = 2e-5", "standards/water/uncertainty = 2.1e-5", "7.4"),
        (
            "r142-pass",
            "standards/toluene/uncertainty = 3e-5",
            "standards/toluene/uncertainty = 3.1e-5",
            "7.4",
        ),
    ],
)
def test_warnings_never_change_the_verdict(name, quiet, warned, clause):
    assert warnings(name, quiet) == set()
    assert warnings(name, warned) == {clause}
    assert outcome(name, warned) == "pass"


@pytest.mark.parametrize("name", ["r142-pass", "r142-scatter", "r142-poor-standard", "r142-error-over-limit"])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_larger_index_error_never_turns_fail_into_pass(name, sign):
    session = case(name)
    readings = session.get("series", "water", "readings")
    centred = [x - sum(readings) / len(readings) + Decimal("1.33299") for x in readings]
    verdicts = [
        assess(
            session.put(("series", "water", "readings"), [x + sign * n * Decimal("1e-5") for x in centred])
        ).verdict
        for n in range(40)
    ]
    assert set(verdicts[verdicts.index("fail") :]) == {"fail"}
