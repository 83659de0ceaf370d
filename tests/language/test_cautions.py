"""What a file may say but seldom means is warned of, and what `extends` keeps."""

import pytest

from poverka.engine.catalog import BUILT_IN, built_in, checked_profile, lab_profile
from poverka.engine.rules import rules_of
from support.language import HEAD, STEP, figure

SETUP = """
setup.class = { label = "Class", unit = "%" }
setup.range = { label = "Range", type = "range", unit = "V", required = false }
"""
NEEDS = 'requires = [{{ that = "{}", else = "invalid", message = "No" }}]\n'


def warnings(step, head=""):
    return [str(warning) for warning in rules_of(lab_profile(HEAD + SETUP + head + STEP + step)).warnings]


@pytest.mark.parametrize(
    ("step", "said"),
    [
        (NEEDS.format("mean(readings) * setup.class / 100 < 1 V"), "the factor 100"),
        (figure("mean(readings) / 1000", "mV", more="limit = 1"), "the factor 1000"),
        (figure("mean(readings)", "V", more='limit = "setup.range.span * 1000"'), "the factor 1000"),
        (figure("max(readings - 1 V)", "V", more="limit = 1"), "largest()"),
        (figure("mean(readings) - 1 V", "V", more="limit.min = -1"), "one side only"),
        (figure("mean(readings) - 1 V", "V", more="limit.max = 1"), "one side only"),
    ],
)
def test_a_likely_slip_is_warned_of(step, said):
    (warning,) = warnings(step)
    assert said in warning


@pytest.mark.parametrize(
    "step",
    [
        figure("mean(readings)", "V", more='limit = "1000 * setup.range.span"'),
        figure("max(abs(readings - 1 V))", "V", more="limit = 1"),
        figure("mean(readings) - 1 V", "V", more="limit.max = 1, signed = true"),
        NEEDS.format("given(setup.range)"),
    ],
)
def test_what_is_meant_is_not(step):
    assert warnings(step) == []


@pytest.mark.parametrize(("formula", "count"), [("first(a.x)", 1), ("last(a).x", 1), ("only(a.x)", 0)])
def test_one_series_picked_from_a_step_that_may_be_repeated(formula, count):
    summary = f'[summary]\nt = {{ label = "T", formula = "{formula}", limit = 1 }}'
    assert len(warnings('fields.x = { label = "X", unit = "V" }\n' + summary)) == count


def test_a_role_that_no_step_asks_for():
    role = 'roles.balance.fields.resolution = { label = "d", unit = "mg", limit.max = 1 }\n'
    held = figure("mean(readings)", "V", more="limit = 1")
    assert "no step asks" in warnings(held, role)[0]
    assert warnings(held + 'roles = ["balance"]\n', role) == []


@pytest.mark.parametrize("procedure", BUILT_IN)
def test_no_built_in_procedure_has_a_warning(procedure):
    assert rules_of(built_in(procedure)).warnings == ()


@pytest.mark.parametrize(
    "own", [NEEDS.format("true"), 'requires.own = { that = "true", else = "fail", message = "No" }\n']
)
def test_a_step_that_extends_another_keeps_its_requirements(own):
    first = STEP + 'fields.x = { label = "X" }\neach = ["x"]\n' + NEEDS.format("mean(readings) > 0")
    profile = lab_profile(HEAD + first + '[steps.b]\nextends = "a"\neach = []\n' + own)
    assert len(rules_of(profile).steps["b"].requirements) == 2
    assert profile.steps["b"].each == ()


@pytest.mark.parametrize(
    ("head", "said"),
    [("room.pressure = { min = 600, max = 1100 }\n", "It is in kPa"), ("roles.balanse = {}\n", "“balance”")],
)
def test_a_fault_points_the_right_way(head, said):
    (fault,) = checked_profile(HEAD + head + STEP + figure("mean(readings)", "V", more="limit = 1"))[1]
    assert said in str(fault)
