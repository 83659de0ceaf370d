"""JJG 52 at the borders of its rules. All readings are synthetic, and results are worked out by hand."""

from decimal import Decimal as D

import pytest

from poverka.engine.assess import assess
from poverka.engine.plan import planned
from support.judging import changed, figures, judged

PASS = "gauge-pass"  # 0 to 1.6 MPa in class 1.6: the mpe is 0.0256 MPa, and 0.04 MPa at the top


def read(name, before, after):
    return [f"series/{name}/before_tap = [{before}]", f"series/{name}/readings = [{after}]"]


def gauge(ends, nominals, *changes):
    """A perfect one, read both ways."""
    session = changed(
        PASS, "series", f"setup/range = {ends}", "standards/calibrator/error = 0.0001", *changes
    )
    for way in ("up", "down"):
        for value in map(D, nominals.split()):
            table = {"id": f"{way}{value}", "step": "pressure", "standard": "calibrator", "direction": way}
            readings = {"nominal": value, "before_tap": [value], "readings": [value]}
            session = session.put(("series", table["id"]), table | readings)
    return session


@pytest.mark.parametrize(("grade", "at_top"), [(1, 1.6), (1.6, 2.5), (2.5, 4), (4, 4)])
def test_the_next_class_holds_from_nine_tenths_of_the_upper_limit(grade, at_top):
    found = assess(gauge("[20, 120]", "107.9 108", f"setup/class = {grade}"))
    assert (figures(found, "up107.9")["mpe"], figures(found, "up108")["mpe"]) == (grade, at_top)


def test_a_vacuum_gauge_has_no_looser_limit_and_ends_at_85_per_cent():
    found = assess(gauge("[-0.1, 0]", "-0.085 -0.06 -0.04 -0.02 0"))
    assert (found.verdict, figures(found, "up0")["mpe"]) == ("pass", 0.0016)
    assert assess(gauge("[-0.1, 0]", "-0.084 -0.06 -0.04 -0.02 0")).verdict == "incomplete"


@pytest.mark.parametrize(
    ("nominals", "verdict"),
    [
        ("0 0.1 0.2 0.3 1.6", "pass"),
        ("0 0.4 0.8 1.6", "incomplete"),
        ("0.1 0.4 0.8 1.2 1.6", "incomplete"),
        ("0 0.4 0.8 1.2 1.59", "incomplete"),
    ],
)
def test_five_points_with_both_ends(nominals, verdict):
    assert assess(gauge("[0, 1.6]", nominals)).verdict == verdict


def test_a_further_point_read_one_way_is_judged_and_named():
    session = gauge("[0, 1.6]", "0 0.2 0.4 0.8 1.2 1.6").put(("series", "up0.2"), None)
    assert [f.status for f in assess(session).findings if f.status != "pass"] == ["warning"]
    assert assess(session.put(("series", "down0.2", "readings"), [D("0.3")])).verdict == "fail"


@pytest.mark.parametrize(
    ("before", "after", "error"), [(0.41, 0.405, 0.01), (0.405, 0.39, -0.01), (0.405, 0.395, -0.005)]
)
def test_the_error_is_the_worse_reading_and_after_the_tap_in_a_tie(before, after, error):
    assert figures(judged(PASS, *read("up-1", before, after)), "up-1")["error"] == error


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        (read("up-1", 0.4256, 0.42), "pass"),
        (read("up-1", 0.4257, 0.42), "fail"),
        (read("up-1", 0.4128, 0.4), "pass"),
        (read("up-1", 0.4129, 0.4), "fail"),
        ([*read("up-1", 0.39, 0.39), *read("down-1", 0.42, 0.4156)], "pass"),
        ([*read("up-1", 0.39, 0.39), *read("down-1", 0.41, 0.4157)], "fail"),
        ([*read("up-4", 1.62, 1.64), *read("down-4", 1.6, 1.6)], "pass"),
        (["standards/calibrator/error = 0.0064"], "pass"),
        (["standards/calibrator/error = 0.00641"], "invalid"),
        (["standards/calibrator/error", *read("up-1", 0.5, 0.5)], "incomplete"),
        (["setup/acclimatised_hours = 2"], "pass"),
        (["setup/acclimatised_hours = 1.9"], "invalid"),
        (["conditions/0/temperature = 15", "conditions/1/humidity = 85"], "pass"),
        (["conditions/0/temperature = 25.1"], "invalid"),
        (["conditions/1/humidity = 86"], "invalid"),
        (["checks/trial = false"], "fail"),
        (["checks/trial = false", "conditions/1/humidity = 86"], "invalid"),
        (["checks/trial"], "incomplete"),
        (["series/down-2"], "incomplete"),
        (["series/up-2"], "incomplete"),
        (["series/up-2/before_tap"], "incomplete"),
        *(([f'setup/unit = "{unit}"'], "pass") for unit in ("Pa", "kPa", "bar", "kgf/cm²", "psi")),
    ],
)
def test_limits_at_their_borders(changes, verdict):
    assert judged(PASS, *changes).verdict == verdict


@pytest.mark.parametrize(
    ("ends", "nominals"),
    [
        ("[0, 1.6]", "0 0.4 0.8 1.2 1.6"),
        ("[0, 2.5]", "0 0.5 1 1.5 2 2.5"),
        ("[0, 6]", "0 1 2 3 4 5 6"),
        ("[-0.1, 0]", "-0.09 -0.08 -0.06 -0.04 -0.02 0"),
    ],
)
def test_the_points_proposed_are_round_and_enough(ends, nominals):
    session = gauge(ends, "")
    rising = list(map(D, nominals.split()))
    assert [
        each["nominal"] for each in planned(session, session.profile.steps["pressure"])
    ] == rising + rising[::-1]
    assert assess(gauge(ends, nominals)).verdict == "pass"


@pytest.mark.parametrize(("shown", "doubted"), [("0.8", True), ("0", True), ("0.55", False)])
def test_a_reading_of_another_mark_is_doubted(shown, doubted):
    assessment = judged(PASS, *read("up-1", shown, shown))
    doubts = [str(finding.message) for finding in assessment.findings if finding.is_open_doubt]
    assert assessment.verdict == "fail"
    assert any("Was a point skipped" in doubt for doubt in doubts) == doubted


def test_the_summary_shows_a_failure_before_a_larger_error_under_the_looser_limit():
    assessment = judged(PASS, *read("up-1", "0.43", "0.43"), *read("up-4", "1.635", "1.635"))
    assert assessment.summary["largest_error"].value == D("0.03")


def test_of_equal_errors_the_summary_states_that_with_the_narrower_limit():
    session = gauge("[0, 1.6]", "0 0.4 0.8 1.2 1.6")
    for name, reading in (("up1.6", "1.62"), ("down1.6", "1.62"), ("down0.8", "0.82"), ("up0.8", "0.81")):
        for column in ("before_tap", "readings"):
            session = session.put(("series", name, column), [D(reading)])

    largest = assess(session).summary["largest_error"]

    assert (largest.value, largest.limit.high) == (D("0.02"), D("0.0256"))
