"""In the short form, a poor or unfinished set-up neither passes nor condemns an instrument."""

from decimal import Decimal as D

import pytest

from poverka.engine.assess import assess
from support.lab import lab_session
from support.short_form import HEAD, judged, said


@pytest.mark.parametrize(
    ("step", "standard", "words"),
    [
        (
            "error = { limit = 0.1, standard_ratio = 4 }",
            {"error": D("0.02501")},
            "0.02501 V is above 0.025 V",
        ),
        ("bound.limit = 0.1", {"error": D("0.11")}, "perfect instrument"),
        (
            "error.limit = 0.1\nuncertainty = { ratio = 3, resolution = 0 }",
            {"uncertainty": 1, "k": 2},
            "“Standard”",
        ),
    ],
)
def test_a_weak_standard_is_told_first_and_never_condemns(step, standard, words):
    step = f"points = [10]\nreadings = 2\n{step}"
    before = assess(lab_session(HEAD + step, [], standards={"ref": standard}))
    after = judged(step, "10.3 10.3", standard=standard)

    assert [finding for finding in before.findings if finding.forecast and words in str(finding.message)]
    assert after.verdict == "invalid"
    assert judged(step, "10.3 10.3").verdict == "incomplete"


def test_a_file_may_simply_demand_a_standard_so_good():
    step = "points = [10]\nerror.limit = 0.3\n[standards.fields]\nerror.limit.max = 0.05"
    verdicts = [judged(step, "11", standard={"error": D(error)}).verdict for error in ("0.05", "0.051")]

    assert verdicts == ["fail", "invalid"]
    assert judged(step, "11").verdict == "incomplete"


def test_an_unchecked_set_up_cannot_fail_the_instrument():
    step = 'points = [10]\nerror.limit = 0.3\n[setup.level]\nlabel = "Tilt"\nlimit.max = 1'

    assert [judged(step, "11", setup=setup).verdict for setup in ({}, {"level": 1})] == ["incomplete", "fail"]


def test_a_standard_at_exactly_its_ratio_serves():
    step = "points = [10]\nerror = { limit = 0.3, standard_ratio = 3 }"

    assert judged(step, "10", standard={"error": D("0.1")}).verdict == "pass"


@pytest.mark.parametrize(
    ("readings", "uncertainty", "verdict"),
    [
        ("9.95 10.05", "0.001", "fail"),
        ("10 10", "0.05", "invalid"),
        ("10.15 10.15", "0.05", "invalid"),
        ("10.16 10.16", "0.05", "fail"),
    ],
)
def test_whose_fault_a_large_uncertainty_is(readings, uncertainty, verdict):
    step = "points = [10]\nreadings = 2\nerror.limit = 0.1\nuncertainty = { ratio = 3, resolution = 0 }"

    assert judged(step, readings, standard={"uncertainty": D(uncertainty), "k": 2}).verdict == verdict


@pytest.mark.parametrize(
    ("step", "value", "words"),
    [
        ("error.limit = [{ from = 1, to = 5, a = 1 }]", 6, "no limit at 6 V"),
        ('error = { type = "relative", limit = 1 }', 0, "no meaning"),
        ('spread = { type = "relative-s", limit = 1 }\nerror.limit = 1', 0, "no meaning"),
        ("error.limit = { b = 0.01 }", 0, "no room"),
    ],
)
def test_a_point_that_cannot_be_judged_never_passes(step, value, words):
    assessment = judged(f"readings = 2\n{step}", f"{value} {value}", None, standard={"value": value})

    assert assessment.verdict == "invalid"
    assert said(assessment, "invalid").count(words) == 1


def test_a_dead_instrument_fails_a_relative_spread():
    step = 'points = [10]\nreadings = 2\ntrue_value = "nominal"\nspread.type = "relative-s"\nspread.limit = 1'

    assert judged(step, "0 0").verdict == "fail"


def test_a_true_value_must_belong_to_its_point():
    step = 'points = [10, 20]\ntrue_value = "{}"\nerror.limit = 1'

    assert judged(step.format("read"), "19", reference_readings=[19]).verdict == "invalid"
    assert judged(step.format("certified"), "19", standard={"value": 19}).verdict == "invalid"
    assert judged(step.format("read"), "12", reference_readings=[12]).verdict == "incomplete"
    assert (
        judged(step.format("read") + "\npoint_tolerance = 1", "12", reference_readings=[12]).verdict
        == "invalid"
    )


def test_nothing_measured_never_passes():
    text = HEAD + 'points = [1]\nwhen.ac = true\nerror.limit = 1\n[setup.ac]\nlabel = "AC"\ntype = "bool"'

    assert "Nothing has been measured" in said(
        assess(lab_session(text, [], setup={"ac": False})), "incomplete"
    )
    assert "not measured yet" in said(assess(lab_session(text, [], setup={"ac": True})), "incomplete")


def test_kinds_and_a_condition_must_both_hold():
    text = HEAD + 'points = [1]\nerror.limit = 1\n[steps.b]\ntitle = "B"\npoints = [1]\nerror.limit = 1\n'
    text += 'kinds = ["initial"]\nwhen.ac = true\n[setup.ac]\nlabel = "AC"\ntype = "bool"'
    planned = {
        (kind, ac): len(assess(lab_session(text, [], kind=kind, setup={"ac": ac})).points)
        for kind in ("initial", "periodic")
        for ac in (True, False)
    }

    assert [key for key, count in planned.items() if count == 2] == [("initial", True)]
