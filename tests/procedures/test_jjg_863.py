import math
import statistics

import pytest
from GTC import sin, sqrt, uncertainty, ureal

from poverka.engine.assess import assess
from support.cases import case
from support.judging import changed, clauses, figures, judged, outcome, same, statuses, warnings

RUN = 'series/{} = {{ id = "again", step = "run", start = [0, 0, 0], {} }}'
POSITIONS = (335, 340, 345, 350, 355, 0, 5, 10, 15, 20, 25)


def angles(angle, count):
    return same(f'"{angle}"', count)


def runs(end):
    return [f"series/run-{p}/{k} = {same(v, 3)}" for p in POSITIONS for k, v in (("start", 0), ("end", end))]


def test_annexes_b_and_c():
    """The initial case holds the readings of both annexes."""
    assessment = judged("jjg-initial")
    intervals = [figures(assessment, f"run-{position}")["interval"] for position in POSITIONS]
    printed = [9.97, 9.99, 9.99, 10.02, 9.98, 9.97, 9.98, 10.00, 9.96, 9.98, 9.99]
    assert intervals == pytest.approx(printed, abs=0.007)  # the annex rounds on the way
    assert round(statistics.mean(intervals), 5) == 9.98394
    assert str(assessment.summary["run_error"].shown.value) == "0.96"
    assert figures(assessment, "backlash")["backlash"] == 2.5


def test_annex_f():
    """At θ = 0 the coefficients are the annex's 1 and 0.5; with s = 9.9e-6 and m = 6 it gives 1.7e-5."""
    step = f"{9.9e-6 * math.sqrt(0.9) / 0.5 * 180 / math.pi * 3600:.5f}″"
    assessment = judged(
        "jjg-periodic",
        f"series/ZF6-d/zero = {angles('0°', 6)}",
        f"series/ZF6-d/readings = {angles('0°', 6)}",
        f"series/repeatability/zero = {angles('0°', 10)}",
        f"series/repeatability/readings = {[step, '-' + step] * 5}",
    )
    assert figures(assessment, "repeatability")["s"] == pytest.approx(9.9e-6, rel=1e-4)
    found = figures(assessment, "ZF6-d")
    assert (found["index"], found["error"]) == (1.755231, 0)
    assert found["expanded"] == pytest.approx(2 * math.hypot(1.67e-6, 5.41e-6, 4.04e-6, 5e-6), rel=1e-3)
    assert f"{found['expanded']:.1e}" == "1.7e-05"


def test_indices_and_budgets_agree_with_gtc():
    session = changed("jjg-periodic", "setup/circle_error = 2", "setup/prism_uncertainty = 4e-6")
    ours = assess(session).to_json()["figures"]

    def formula_1(n0, theta):
        return sqrt(n0**2 + sin(theta) * sqrt(n0**2 - sin(theta) ** 2))

    for series in session.series:
        line = series.get("line", "d")
        n0 = float(session.get("setup", "prisms", series["prism"], line))
        pairs = zip(series["zero"], series["readings"], strict=True)
        thetas = [
            math.remainder(math.radians(float(b.seconds - a.seconds) / 3600), math.tau) for a, b in pairs
        ]
        indices = [formula_1(n0, theta) for theta in thetas]
        found = ours[series["id"]]
        if series["step"] == "repeatability":
            assert found["s"] == pytest.approx(statistics.stdev(indices), rel=1e-7)
            continue
        block = float(session.get("standards", series["standard"], "value", line))
        theta = ureal(statistics.mean(thetas), math.radians(2 / 3600) / math.sqrt(2))
        error = formula_1(ureal(n0, 4e-6 / 3), theta) - ureal(block, 5e-6 / 3)
        error += ureal(0, ours["repeatability"]["s"] / math.sqrt(len(thetas))) + ureal(0, 5e-6)
        assert (
            found["error"]
            == -found["correction"]
            == pytest.approx(statistics.mean(indices) - block, abs=1e-12)
        )
        assert found["expanded"] == pytest.approx(2 * uncertainty(error), rel=1e-8)


@pytest.mark.parametrize(
    ("end", "expected"),
    [("9.97", "pass"), ("10.03", "pass"), ("9.9699", "fail 3.1"), ("10.0301", "fail 3.1")],
)
def test_run_error(end, expected):
    assert outcome("jjg-initial", *runs(end)) == expected


def test_minus_25_is_335_and_two_runs_there_are_averaged_first():
    count = len(case("jjg-initial").series)
    again = RUN.format(count, f"position = -25, end = {same(9.78, 3)}")
    assert judged("jjg-initial", *runs("10"), again).to_json()["summary"]["run_error"] == 0.6  # 0.11′/11
    assert outcome("jjg-initial", "series/run-335/position = -25") == "pass"


def test_the_run_needs_all_eleven_lines_once_it_is_there():
    assert outcome("jjg-initial", "series/run-5") == "incomplete 5.3.6"
    assert outcome("jjg-initial", 'kind = "periodic"', "series/run-5") == "incomplete 5.3.6"
    assert outcome("jjg-initial", 'kind = "periodic"', *runs("9.9")) == "fail 3.1"


def test_a_void_run_that_would_have_failed_the_micrometer_is_told():
    count = len(case("jjg-initial").series)
    void = 'position = 0, end = {}, void = "Slipped"'
    assert warnings("jjg-initial", RUN.format(count, void.format(same(9.5, 3)))) == {"3.1"}
    assert warnings("jjg-initial", RUN.format(count, void.format(same(9.99, 3)))) == set()


@pytest.mark.parametrize(
    ("forward", "reverse", "expected"),
    [
        ("0°00.02′", "359°59.97′", "pass"),
        ("359°59.97′", "0°00.02′", "pass"),
        ("0°00.02′", "359°59.969′", "fail 3.2"),
        ("359°59.969′", "0°00.02′", "fail 3.2"),
    ],
)
def test_backlash_wraps_and_counts_by_its_size(forward, reverse, expected):
    changes = (
        f"series/backlash/forward = {angles(forward, 6)}",
        f"series/backlash/reverse = {angles(reverse, 6)}",
    )
    assert outcome("jjg-initial", *changes) == expected


@pytest.mark.parametrize(
    ("step", "border", "past", "clause"),
    [
        ("block-angle", "90°00′10″", "90°00′10.1″", "3.3"),
        ("block-angle", "89°59′50″", "89°59′49.9″", "3.3"),
        ("groove-angle", "89°59′50″", "89°59′49.9″", "3.4"),
        ("face-parallelism", "30″", "30.1″", "3.4"),
        ("face-parallelism", "-30″", "-30.1″", "3.4"),
    ],
)
def test_prism_angles(step, border, past, clause):
    assert outcome("jjg-initial", f"series/{step}-ZF1/readings = {angles(border, 3)}") == "pass"
    assert outcome("jjg-initial", f"series/{step}-ZF1/readings = {angles(past, 3)}") == f"fail {clause}"
    assert judged("jjg-initial", f"series/{step}-ZF1").verdict == "incomplete"


UNDEFLECTED = f"series/ZF6-d/zero = {angles('0°', 4)}", f"series/ZF6-d/readings = {angles('0°', 4)}"


@pytest.mark.parametrize(
    ("block", "expected"),
    [  # the prism is 1.755231
        ("1.755281", "pass"),
        ("1.755181", "pass"),
        ("1.7552811", "fail 3.5"),
        ("1.7551809", "fail 3.5"),
        ("1.555231", "fail 3.5"),
        ("1.555230", "invalid 5.3.10"),
    ],
)
def test_index_error_and_the_prisms_reach(block, expected):
    assert outcome("jjg-periodic", *UNDEFLECTED, f"standards/ZF6/value/d = {block}") == expected


def test_the_largest_error_keeps_its_sign():
    summary = judged("jjg-periodic", *UNDEFLECTED, "standards/ZF6/value/d = 1.755281").to_json()["summary"]
    assert summary["max_error"] == -5e-5


def test_a_block_of_unknown_quality_cannot_fail_the_instrument():
    wrong_value = "standards/QK1/value/D = 1.48"
    assert judged("jjg-periodic", wrong_value).verdict == "fail"
    assert judged("jjg-periodic", wrong_value, "standards/QK1/uncertainty").verdict == "incomplete"


@pytest.mark.parametrize(("seconds", "expected"), [("3.91″", "pass"), ("3.92″", "fail")])
def test_repeatability(seconds, expected):
    """s = 0.5·θ·√(10/9) reaches 1e-5 at θ = 3.914″."""
    changes = (
        "standards/K9/value/d = 1.510142",
        "setup/prisms/K5/d = 1.510142",  # the block is the prism's own glass, so θ scatters about 0
        'series/repeatability/standard = "K9"',
        'series/repeatability/prism = "K5"',
        f"series/repeatability/zero = {angles('0°', 10)}",
        f"series/repeatability/readings = {[seconds, '-' + seconds] * 5}",
    )
    assert statuses(judged("jjg-periodic", *changes), "repeatability", "3.6") == {expected}


def test_five_blocks_on_four_lines_with_paired_readings():
    assert outcome("jjg-periodic", "series/F2-C") == "incomplete 5.3.10.6"
    assert judged("jjg-periodic", 'series/F2-D/line = "d"', 'series/F2-D/void = "No"').verdict == "incomplete"
    assert outcome("jjg-periodic", "series/F2-C/zero/5") == "incomplete 5.3.10"
    assert outcome("jjg-in-service", "series/repeatability") == "incomplete 5.3.11"


def test_only_the_angle_steps_need_a_goniometer():
    assert outcome("jjg-initial", "standards/goniometer") == "incomplete 5.1.1.1"
    assert "goniometer" not in judged("jjg-periodic").standards_in_use


def test_blocks_that_do_not_span_the_range_warn():
    low = "standards/QK1/value = { D = 1.50, F = 1.50, C = 1.50, d = 1.50 }"
    assert "5.1.1.1" in clauses(judged("jjg-periodic", low), "warning")
    assert warnings("jjg-periodic") == set()
