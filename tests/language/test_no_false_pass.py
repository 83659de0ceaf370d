"""What cannot be judged never passes."""

import pytest

from support.language import SERIES, faults, figure, judged, requirement, said, session_of, value

OPTIONAL = 'fields.gap = { label = "Gap", unit = "V", required = false }\n'
SETUP = '[setup]\ntop = { label = "Top", unit = "V", required = false }\n'
METER = '[standards.fields]\ntop = { label = "Top", unit = "V", required = false }\n'
STEP_B = '[steps.b]\ntitle = "B"\nfields.readings = { label = "R", unit = "V", count = 1 }\n'
FAIL_OR_WARN = '[{ when = "gap > 0", status = "fail" }, { status = "warning" }]'
ROLE = '[roles.m]\nlabel = "M"\n'
AT = 'each = ["at"]\nfields.at = { label = "At", unit = "V" }\n'


@pytest.mark.parametrize(
    "body",
    [
        OPTIONAL + figure("gap", more="limit = 1"),
        OPTIONAL + figure("1 V", more='limit = "gap"'),
        OPTIONAL + figure("9 V", more='limit = 1, when = "gap > 0"'),
        OPTIONAL + figure("9 V", more='limit = { max = 1, when = "gap > 0" }'),
        OPTIONAL + 'figures_when = "gap > 0"\n' + figure("9 V", more="limit = 1"),
        OPTIONAL + figure("9 V", more=f"limit = {{ max = 1, else = {FAIL_OR_WARN} }}"),
        OPTIONAL + requirement("a.gap < 1 V"),
        OPTIONAL + requirement("all(a.gap < 1 V)"),
        OPTIONAL + requirement("not any(a.gap > 1 V)"),
        OPTIONAL + requirement("s.gap < 1 V", 'for = "s in a"'),
        OPTIONAL + requirement("false", 'for = "s in a"\nwhen = "s.gap > 0"'),
        OPTIONAL + requirement("all(false for s in a if s.gap > 0)"),
        OPTIONAL + requirement("false", 'for = "s in a if s.gap > 0"'),
        OPTIONAL + requirement("false", 'for = "s in a if s.gap == 1 V"'),
        OPTIONAL + '[summary]\nt = { label = "T", formula = "rss(a.gap)", limit = 1 }',
        OPTIONAL + '[summary]\nt = { label = "T", formula = "max(a.gap)", limit = 1 }',
        OPTIONAL + STEP_B + AT + 'points = [{ at = "first(a).gap" }]',
        requirement("room.pressure > 90 kPa"),
        requirement("roles.reference.top > 1 V") + METER,
        requirement("false", 'when = "top > 0"') + SETUP,
        figure("readings[4]", more="limit = 1"),
        figure("max(x for x in readings if x > 9 V)", more="limit = 1"),
        'fields.b = { label = "B", default = 1, limit.max = "top / 1 V" }\n' + SETUP,
        STEP_B + 'when = "top > 0"\n' + SETUP,
        STEP_B + AT + 'points = [{ at = "top" }]\n' + SETUP,
        STEP_B + AT + 'least_points = "top / 1 V"\n' + SETUP,
        STEP_B + AT + 'points = [{ for = "x in roles.reference.top", at = "x" }]\n' + METER,
        STEP_B + 'each = ["meter"]\nfields.meter = { label = "M", type = "ref", role = "m" }\n' + ROLE,
        figure("first(b).readings[1]", more="limit = 1") + STEP_B + "all_points = false",
    ],
)  # fmt: skip
def test_a_missing_input_is_incomplete(body):
    assessment = judged(body)

    assert assessment.verdict == "incomplete"
    assert said(assessment)


def test_lists_of_different_lengths_are_not_cut_to_fit():
    body = figure("max(lows - highs)", more="limit.max = 0") + "[setup]\n"
    body += "".join(
        f'{key} = {{ label = "L", type = "set", choices = [1, 2, 9] }}\n' for key in ("lows", "highs")
    )

    assert judged(body, tables="setup = { lows = [1, 9], highs = [2] }").verdict == "invalid"


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (requirement("roles.m.top > 0") + '[roles.m]\nlabel = "M"\nfields.top.label = "T"', "no step asks"),
        (figure("mean(readings) - 9 V", more="limit.max = 1"), "one side only"),
        (figure("mean(readings)"), "any reading passes"),
    ],
)
def test_a_doubtful_procedure_is_warned_of(body, words):
    assert not faults(body)
    assert words in " ".join(map(str, session_of(body).profile.rules.warnings))


GAS = 'fields.t = { label = "t", unit = "°C" }\n'


@pytest.mark.parametrize("formula", ["mean(readings) * 293.15 K / t", "mean(readings) / t * 293.15 K"])
def test_kelvins_and_degrees_do_not_cancel(formula):
    assert "kelvin(t)" in faults(GAS + figure(formula, "V"))[0]


@pytest.mark.parametrize("formula", ["mean(readings) * 293.15 K / kelvin(t)", "3 V + rate * (t - 20 °C)"])
def test_a_gas_law_and_a_coefficient_per_kelvin(formula):
    body = GAS + 'fields.rate = { label = "k", unit = "V/K", default = 1 }\n'
    assert value(formula, "V", body, '{ step = "a", readings = [1, 2, 6], t = 20 }') == 3


def test_a_second_series_where_one_is_expected_is_not_ignored():
    body = figure("mean(readings)") + '[summary]\nt = { label = "T", formula = "only(a.f)", limit = 4 }'
    again = '{ step = "a", readings = [7, 8, 9] }'

    assert judged(body).verdict == "pass"
    assert judged(body, SERIES, again).verdict == "invalid"
    assert "Void the series" in said(judged(body, SERIES, again))
