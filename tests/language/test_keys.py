"""The keys of the long form, each in a small procedure. The readings are 1, 2 and 6 V unless given."""

from decimal import Decimal as D

import pytest

from poverka.engine.assess import assess
from poverka.engine.plan import planned, propose
from support.lab import lab_session
from support.language import HEAD, faults, figure, judged, requirement, said, session_of, shown, value

BANDS = """[tables.t]
by = "mV"
unit = "mA"
bands = [{ below = 1000, value = 1 }, { from = 1000, to = "2 V", value = 2 }, { above = 2000, value = "1 A" }]
"""
POINTS = '[tables.t]\nby = "V"\nunit = "mA"\npoints = [[0, 10], [2, 20], [4, 0]]\n'
VALUES = '[tables.t]\nunit = "mA"\nvalues = { periodic = 5, initial = "2 A" }\n'
CLASSES = '[tables.t]\nunit = "mA"\nvalues = { "1.0" = 7, "2,5" = 8 }\n'
MASS = """[setup.unit]
label = "Unit"
type = "unit"
choices = ["g", "kg", "t"]
"""
LOAD = 'fields.load = { label = "Load", unit = "setup.unit" }\n'


@pytest.mark.parametrize(
    ("table", "formula", "expected"),
    [
        (BANDS, "t(0.999 V)", 1),
        (BANDS, "t(1 V)", 2),
        (BANDS, "t(2 V)", 2),
        (BANDS, "sum(t(readings))", 1004),
        (POINTS, "t(0 V) + t(4 V)", 10),
        (POINTS, "t(500 mV)", D("12.5")),
        (POINTS, "t(mean(readings))", 10),
        (POINTS, "sensitivity(t(mean(readings)), readings) * 1 V", -10),
        (VALUES, "t(kind)", 5),
        (CLASSES, "t(1) + t(2.50)", 15),
        ('[let]\n"twice(x)" = "2 * x"\nbase = "3 mA"\n', "twice(base) * twice(1)", 12),
    ],
)
def test_tables_and_definitions(table, formula, expected):
    assert value(formula, "mA", table) == expected


@pytest.mark.parametrize(("table", "formula"), [(POINTS, "t(4.001 V)"), (CLASSES, "t(2)")])
def test_beyond_a_table_nothing_is_guessed(table, formula):
    assessment = judged(figure(formula) + table)

    assert assessment.verdict == "invalid"
    assert "has no row" in said(assessment)


@pytest.mark.parametrize(
    ("limit", "verdict"),
    [
        ("3", "pass"),
        ('"2999 mV"', "fail"),
        ("{ min = 3, max = 4 }", "pass"),
        ("{ above = 3 }", "fail"),
        ("{ below = 3 }", "fail"),
        ('{ within = "median(readings)", else = "invalid" }', "invalid"),
        ('{ max = 1, else = "warning", message = "{value} {limit} {f}" }', "pass"),
        ('{ max = 1, else = [{ when = "f > 5 V", status = "fail" }, { status = "invalid" }] }', "invalid"),
        ("""[{ when = "kind == 'initial'", max = 1 }, { max = 3 }]""", "pass"),
        ("""[{ when = "kind == 'initial'", max = 5 }]""", "invalid"),
        ('{ max = "infinity" }', "invalid"),
        ('{ within = "f - f" }', "invalid"),
    ],
)
def test_limits(limit, verdict):
    assert judged(figure("mean(readings)", "V", more=f"limit = {limit}")).verdict == verdict


@pytest.mark.parametrize(("unit", "load"), [("g", "2000"), ("kg", "2"), ("t", "0.002")])
@pytest.mark.parametrize(("limit", "verdict"), [("2 kg", "pass"), ("1999.9 g", "fail")])
def test_the_chosen_unit_changes_no_verdict(unit, load, limit, verdict):
    body = LOAD + figure("load", "setup.unit", more=f'limit = "{limit}"') + MASS
    series = f'{{ step = "a", load = {load}, readings = [1, 2, 6] }}'
    assessment = judged(body, series, tables=f'setup.unit = "{unit}"')

    assert assessment.verdict == verdict
    assert assessment.points[0].figures["f"].spec.unit == unit
    assert judged(body, series).verdict == "incomplete"


def test_a_short_step_with_a_chosen_unit_and_a_figure_of_its_own():
    text = f"""{HEAD}{MASS}[setup.mpe]
label = "MPE"
unit = "setup.unit"
[setup.span]
label = "Range"
type = "range"
unit = "setup.unit"
[steps.a]
title = "A"
unit = "setup.unit"
points = [50]
percent_of = "span"
error.limit = "mpe"
figures.grams = {{ label = "G", unit = "g", formula = "abs(error)", limit.max = 30 }}
"""
    setup = {"unit": "kg", "mpe": D("0.05"), "span": [0, 10]}
    for reading, verdict in (("4.97", "pass"), ("4.969", "fail")):
        series = {"step": "a", "nominal": 5, "standard": "ref", "readings": [D(reading)]}
        assessment = assess(lab_session(text, [series], setup=setup))

        assert assessment.verdict == verdict
        assert "|E|" in shown(assessment)


def test_a_role_and_a_room_quantity_of_its_own():
    body = """roles = ["meter"]
[roles.meter]
label = "Meter"
fields.step = { label = "Step", unit = "mV", limit.max = "mains / 1000" }
[setup]
mains = { label = "Mains", unit = "V", default = 230 }
[room]
supply = { label = "Supply", unit = "V", min = "0.9 * mains" }
"""

    def verdict(step=230, supply=", supply = 207"):
        meter = "" if step is None else f'standards.m = {{ role = "meter", step = {step} }}\n'
        room = f"conditions = [{{ time = 2026-03-12T09:00:00, temperature = 20{supply} }}]"
        return judged(body, tables=meter + room).verdict

    assert verdict() == "pass"
    assert verdict(step=231) == verdict(supply=", supply = 206.9") == "invalid"
    assert verdict(step=None) == verdict(supply="") == "incomplete"


WEIGHTS = """fields.weights = { label = "Weights", type = "refs" }
[standards.fields]
mass = { label = "Mass", unit = "g", required = false }
"""


@pytest.mark.parametrize("formula", ["sum(weights.mass)", "sum(w.mass for w in weights)"])
def test_several_standards_to_a_point(formula):
    standards = "standards = { p = { mass = 20 }, q = { mass = 5 }, r = {} }"

    def series(names):
        return f'{{ step = "a", weights = {names}, readings = [1, 2, 6] }}'

    assert value(formula, "g", WEIGHTS, series('["p", "q"]'), tables=standards) == 25
    assert value(formula, "g", WEIGHTS, series("[]"), tables=standards) == 0
    assert judged(figure(formula) + WEIGHTS, series('["p", "r"]'), tables=standards).verdict == "incomplete"


def test_a_count_by_formula():
    body = 'fields.more = { label = "More", count = "2 * n" }\n[setup]\nn.label = "N"\n'
    series = '{ step = "a", readings = [1, 2, 6], more = [1, 1, 1] }'
    verdicts = [
        judged(body, series, tables=setup).verdict for setup in ("setup.n = 1.5", "setup.n = 1.6", "")
    ]

    assert verdicts == ["pass", "incomplete", "incomplete"]


def test_paired_columns_give_a_figure_for_each_reading():
    body = 'fields.amps = { label = "I", unit = "mA", count = 3 }\npaired = ["readings", "amps"]\n'
    body += figure("readings / amps", "kΩ")
    whole = judged(body, '{ step = "a", readings = [1, 2, 6], amps = [1, 4, 2] }')

    assert [one.value for one in whole.points[0].rows["f"]] == [1, D("0.5"), 3]
    assert judged(body, '{ step = "a", readings = [1, 2, 6, 9], amps = [1, 4, 2] }').verdict == "incomplete"


def test_points_by_formula_loop_and_choice():
    body = """each = ["at", "way"]
fields.at = { label = "At", unit = "mV" }
fields.way = { label = "Way", choices = ["up", "down"] }
fields.aim = { label = "Aim", unit = "V", propose = "2 * at", fill = true }
points = [
  { for = "n in sequence(3) if n != 2", at = "top * n / 4", way = "up" },
  { at = 5 },
  { at = 6, when = "top > 2 V" },
]
[setup]
top = { label = "Top", unit = "V" }
"""
    session = session_of(body, tables="setup.top = 2")
    step = session.profile.steps["a"]
    points = [(point["at"], point["way"], point["aim"]) for point in planned(session, step)]

    assert points == [(500, "up", 1), (1500, "up", 3), (5, "up", D("0.01")), (5, "down", D("0.01"))]
    assert propose(session, step, {"at": D(250)}, step.field("aim")) == D("0.5")


@pytest.mark.parametrize(
    ("keys", "loads", "verdict"),
    [
        ("least_points = 2", (1, 2), "pass"),
        ("least_points = 2", (1, 1), "incomplete"),
        ('least_points = "5 / 2"', (1, 2), "incomplete"),
        ('least_points = 2\nsame_point = "floor(at / 10)"', (1, 2), "incomplete"),
        ('least_points = 2\nsame_point = "floor(at / 10)"', (1, 12), "pass"),
    ],
)
def test_points_that_the_verifier_chooses(keys, loads, verdict):
    series = [f'{{ step = "a", at = {load}, readings = [1, 2, 6] }}' for load in loads]

    assert judged(f'each = ["at"]\nfields.at.label = "At"\n{keys}', *series).verdict == verdict


def test_conditions_of_steps_fields_and_checks():
    body = """fields.note = { label = "Note", when = "top > 5 V" }
[steps.b]
extends = "a"
title = "B"
when = "top > 10 V"
[checks.guard]
label = "Guard"
when = "top > 20 V"
[setup]
top = { label = "Top", unit = "V" }
"""
    found = [
        said(judged(body, tables=f"setup.top = {top}\nchecks.preparation = true")) for top in (5, 10, 20, 21)
    ]

    assert [len(text.splitlines()) for text in found] == [0, 1, 2, 3]


def test_a_budget_and_the_texts_of_a_step():
    body = (
        figure("30 mV", "V", "u")
        + figure("rss(budget)", "mV")
        + """budget = ["u", { label = "Other", formula = "40 mV" }]
result = { text = "U is {twice}", values.twice = "2 * f" }
hints = [{ for = "x in readings if x > 5 V", text = "Check {x}" }]
wait = "1 min"
[[scope]]
text = "Up to {top}"
values.top = "max(max(s.readings) for s in a)"
reduced = true
[[notes]]
text = "Never"
when = false
[summary]
worst.worst_of = "a.f"
total = { label = "Total", unit = "V", formula = "sum(a.f)", limit.max = 0.05 }
"""
    )
    assessment = judged(body)
    point = assessment.points[0]

    assert [term.share for term in point.budget] == [36, 64]
    assert (str(point.result), [*map(str, point.hints)], point.wait) == ("U is 100.00 mV", ["Check 6 V"], 60)
    assert ([*map(str, assessment.scope)], assessment.reduced_scope, len(assessment.notes)) == (
        ["Up to 6 V"],
        True,
        1,
    )
    assert assessment.to_json()["summary"] == {"worst": 50, "total": 0.05}
    assert assessment.verdict == "pass"


@pytest.mark.parametrize("status", ["fail", "invalid", "incomplete"])
def test_a_requirement_has_its_own_status_clause_and_place(status):
    body = requirement("max(s.readings) < 6 V", 'for = "s in a"\nat = "s"\nclause = "7.1"', status)
    assessment = judged(body, '{ step = "a", readings = [1, 2, 3] }', '{ step = "a", readings = [1, 2, 6] }')

    assert [(f.status, f.clause, f.series) for f in assessment.reasons] == [(status, "7.1", "s2")]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (LOAD + figure("load", "setup.unit", more="limit = 5") + MASS, "chosen in the session"),
        (LOAD + figure("convert(1 g, load)", more="limit = 5") + MASS, "chosen in the session"),
        (MASS + '[setup.m]\nlabel = "M"\nunit = "setup.unit"\ndefault = 5', "chosen in the session"),
        (MASS + '[room]\nm = { label = "M", unit = "setup.unit", max = 5 }', "chosen in the session"),
        (MASS + '[tables.t]\nby = "setup.unit"\npoints = [[0, 1], [5, 2]]', "chosen in the session"),
        (
            LOAD + requirement("a.load < 5 °C") + MASS.replace('"g", "kg", "t"', '"°C", "K"'),
            "different zeros",
        ),
        (LOAD + figure("load + 1 g"), "names no setup field"),
        (MASS.replace('"t"', '"V"'), "units of one quantity"),
        (figure("t(50 %)") + "[tables.t]\npoints = [[0, 1], [100, 2]]", 'by = "%"'),
        (figure("t(1)") + "[tables.t]\npoints = [[1, 1], [1, 2]]", "rising"),
        (figure("t(1)") + "[tables.t]\npoint = [[0, 1], [1, 2]]", "“points”"),
        (figure("t(1)") + "[tables.t]\nbands = [{ to = 1, below = 2, value = 1 }]", "cannot both be given"),
        (figure("t(kind)") + "[tables.t]\nvalues = { yearly = 1 }", "yearly"),
        ('[let]\n"g(x)" = "x +"', "cannot be read"),
        ('let.readings = "1"', "already"),
        (figure("1", name="budget") + 'budget = [{ label = "T", formula = "1" }]', "already"),
        (figure("1") + 'budget = [{ figure = "f", sign = 1 }]', "not a known key"),
        ('let.x = "1"\n[summary]\nw.worst_of = "a.x"', "no figure"),
        ('fields.b = { label = "B", count = "count(readings)" }', "before the readings"),
        ('fields.b = { label = "B", count = 1, when = false }', "takes no `when`"),
        ('fields.b = { label = "B", count = 1, required = false }', "always taken"),
        ('each = ["at"]\nfields.at.label = "At"\npoints = [{ at = "count(readings)" }]', "planned before"),
        (figure("readings", more="limit = 1"), "for each reading"),
        (figure("1", more='limit = { max = 1, else = [{ when = "true", status = "fail" }] }'), "last case"),
    ],
)
def test_a_misused_key_is_one_fault(body, words):
    (fault,) = faults(body)

    assert words in fault
