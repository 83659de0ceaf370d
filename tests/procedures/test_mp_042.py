import math

import pytest

from support.judging import clauses, figures, judged, outcome, point, same, warnings


@pytest.mark.parametrize(
    ("version", "expected"),
    [
        *(
            (text, "pass")
            for text in ('"1.4"', '"1.10"', "1.10", '"1.4.0"', '"v2"', '"1,4"', '"1.4 build 7"')
        ),
        *((text, "fail 8.3.4") for text in ('"1.3"', '"1.3.9"', '"1"', '"0.14"', '"ТРМ-3 v1.3"')),
        *((text, "incomplete 8.3.4") for text in ('"new"', '"ТРМ-3"', '"12.03.2016 v1.3"')),
    ],
)
def test_software_version(version, expected):
    assert outcome("trm-pass", f"setup/software_version = {version}") == expected


def test_old_software_fails_whatever_the_room():
    assert outcome("trm-pass", 'setup/software_version = "1.3"', "conditions") == "fail 8.3.4"


def test_two_room_records_at_different_times():
    assert outcome("trm-pass", "conditions/1") == "incomplete 6.2"
    assert outcome("trm-pass", "conditions/1/time = 2026-03-12T06:30:00Z") == "incomplete 6.2"


def test_a_void_record_that_would_have_broken_the_drift_is_told():
    void = 'conditions/2 = {{ temperature = {}, void = "On arrival" }}'
    assert "6.2" in warnings("trm-pass", void.format("19.2"))
    assert "6.2" not in warnings("trm-pass", void.format("19.3"))


@pytest.mark.parametrize(
    ("measure", "listed"), [("T-1", 97), ("T-2", 79), ("T-3", 69), ("T-4", 17), ("T-5", 14)]
)
def test_a_measure_is_within_a_tenth_of_table_4(measure, listed):
    def result(hundredths):
        return outcome("trm-pass", f"series/{measure}/readings = {same(f'{hundredths}e-2', 5)}")

    assert result(listed + 10) == result(listed - 10) == "pass"
    assert result(listed + 10.1) == result(listed - 10.1) == "fail 8.4.1.16"


def bound(s, theta):
    return (2.776 * s + theta) / (s + theta / math.sqrt(3)) * math.sqrt(theta**2 / 3 + s**2)


def spread(centre, s_mean):
    return f"[{centre + 4 * s_mean:.5f}, {', '.join([f'{centre - s_mean:.5f}'] * 4)}]"


@pytest.mark.parametrize("s", [0, 0.002, 0.0028, 0.0029, 0.003, 0.004])
def test_a_measures_bound_takes_theta_as_0_053(s):
    change = f"series/T-2/readings = {spread(0.78, s)}"
    assert judged("trm-pass", change).to_json()["figures"]["T-2"]["error_bound"] == pytest.approx(
        bound(s, 0.053)
    )
    assert outcome("trm-pass", change) == ("pass" if bound(s, 0.053) <= 0.055 else "fail 8.4.2.4")


def test_the_instruments_limits():
    assert outcome("trm-pass", f"series/E-3/readings = {same('0.692', 5)}") == "pass"  # 0.048 + 0.012
    assert outcome("trm-pass", f"series/E-3/readings = {same('0.6679', 5)}") == "fail 8.4.5.3"
    good = "standards/E-3/error = 0.01"
    assert outcome("trm-pass", good, f"series/E-3/readings = {spread(0.68, 0.01)}") == "pass"
    assert outcome("trm-pass", good, f"series/E-3/readings = {spread(0.68, 0.01001)}") == "fail 8.4.4.4"


def test_the_bound_is_zero_when_both_its_parts_are():
    assessment = judged("trm-pass", "standards/E-3/error = 0", f"series/E-3/readings = {same('0.680', 5)}")
    assert figures(assessment, "E-3")["error_bound"] == 0


def test_the_summary_is_the_largest_of_each():
    result = judged("trm-pass").to_json()
    measures, standards = ([result["figures"][f"{kind}-{n}"] for n in range(1, 6)] for kind in "TE")
    assert result["summary"] == {
        "measures_error": max(found["error_bound"] for found in measures),
        "reproducibility": max(found["s_mean"] for found in standards),
        "instrument_error": max(found["error_bound"] for found in standards),
    }


@pytest.mark.parametrize(("name", "border", "past"), [("E-1", "0.95", "0.949"), ("E-5", "0.10", "0.101")])
def test_the_range_needs_a_standard_at_each_end(name, border, past):
    def result(value):
        return outcome(
            "trm-pass", f"standards/{name}/value = {value}", f"series/{name}/readings = {same(value, 5)}"
        )

    assert (result(border), result(past)) == ("pass", "incomplete 8.4.3.26")


def test_all_five_measures_in_both_stages_each_with_its_own_standard():
    assert outcome("trm-pass", "series/T-3") == "incomplete 8.4.1"
    assert outcome("trm-pass", "series/E-3") == "incomplete 8.4.3"
    assert outcome("trm-pass", "standards/primary") == "incomplete 3.2"
    shared = judged("trm-pass", 'series/E-3/standard = "E-2"', f"series/E-3/readings = {same('0.785', 5)}")
    assert (shared.verdict, clauses(shared, "invalid")) == ("invalid", {"8.4.3.20"})


def test_a_cyrillic_t_is_the_same_measure():
    assert outcome("trm-pass", 'series/T-3/measure = "Т-3"', 'series/E-2/measure = "т-2"') == "pass"


def test_the_screen_is_given_the_mean_to_key_in():
    assert "0.957" in str(point(judged("trm-pass"), "E-1").hints[0])
