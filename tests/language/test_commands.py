"""What `profile check`, `new` and `show` make of a file, and the slips of units that they catch."""

import re
from decimal import Decimal as D

import pytest

from poverka.cli.main import main
from poverka.engine.assess import assess
from poverka.engine.catalog import BUILT_IN
from poverka.lab.session_files import parse_session
from poverka.sessions.tomltext import dump_toml, parse_toml
from support.cases import PATHS, case
from support.lab import example_text, lab_session, numbers
from support.language import HEAD, faults, protocol, said

MISTAKES = """id = "own"
title = "Own"
kinds = ["yearly"]  # wrong
[setup.top]
label = "Top"
uint = "V"  # wrong
[setup.mode]
lable = "Mode"  # wrong
type = "numbr"  # wrong
[tables.t]
points = [[2, 1], [1, 2]]  # wrong
[steps.a]
title = "A"
fields.readings = { label = "R", unit = "V", count = 3 }
fields.other = { label = "O", unit = "V", cuont = 3 }  # wrong
[steps.a.figures.mean]
label = "Mean"
formula = "meen(readings)"  # wrong
limit.max = "3 V +"  # wrong
[steps.a.figures.error]
label = "Error"
unit = "V"
formula = "mean - top + t(mode) + mean(other)"
limit.mx = 1  # wrong
[steps.a.figures.ratio]
label = "Ratio"
formula = "max(readings) + top"
[steps.b]
extends = "a"
[steps.c]
title = "C"
unit = "V"
points = [1]
eror.limit = 1  # wrong
[summary]
worst.worst_of = "a.error"
largest = { label = "L", formula = "max(c.error)" }
[[requires]]
that = "max(a.mean) > 1 V"
else = "failed"  # wrong
message = "Not {nothing}"  # wrong
"""
TWO_UNITS = """[steps.v]
title = "Volts"
unit = "V"
points = [10]
error = { limit = 0.1, standard_ratio = 3 }
[steps.mv]
title = "Millivolts"
unit = "mV"
points = [100]
error = { limit = 0.5, standard_ratio = 3 }
"""


def checked(text, tmp_path, capsys):
    (tmp_path / "own.toml").write_text(text, encoding="utf-8")
    code = main(["profile", "check", str(tmp_path / "own.toml")])
    printed = capsys.readouterr()
    return code, printed.out + printed.err


def test_check_gives_each_mistake_once_with_its_line(tmp_path, capsys):
    code, printed = checked(MISTAKES, tmp_path, capsys)
    wrong = [number for number, line in enumerate(MISTAKES.splitlines(), 1) if line.endswith("# wrong")]

    assert code == 2
    assert [int(number) for number in re.findall(r"line (\d+): ", printed)] == wrong, printed
    assert printed.count("poverka: ") == len(wrong)


def test_a_step_whose_only_count_is_misspelt_has_one_fault():
    step = '[steps.a]\ntitle = "A"\nfields.x = { label = "X", cuont = 3 }\n'
    (fault,) = faults(step + 'figures.f = { label = "F", formula = "mean(x)" }', HEAD)

    assert "“count”" in fault


@pytest.mark.parametrize(
    ("declared", "error", "verdict", "words"),
    [
        ("", "0.002", "invalid", "both V and mV"),
        ('[standards.fields]\nerror.unit = "V"', "0.002", "invalid", "Millivolts"),
        ('[standards.fields]\nerror.unit = "V"', "0.0001", "pass", ""),
        ('[standards.fields]\nerror.unit = "mV"', "0.002", "pass", ""),
    ],
)
def test_one_standard_for_steps_in_two_units(declared, error, verdict, words):
    series = [
        {"step": step, "nominal": nominal, "standard": "ref", "readings": [nominal]}
        for step, nominal in (("v", 10), ("mv", 100))
    ]
    assessment = assess(
        lab_session(HEAD + TWO_UNITS + declared, series, standards={"ref": {"error": D(error)}})
    )

    assert assessment.verdict == verdict
    assert words in said(assessment)
    assert bool(assessment.session.profile.rules.warnings) == (not declared)


@pytest.mark.parametrize("name", ["inputs", "figures"])
def test_a_fields_name_hides_nothing_on_the_protocol(name):
    step = (
        f'[steps.a]\ntitle = "A"\npoints = [10]\nreadings = 2\nerror.limit = 1\nfields.{name}.label = "Own"'
    )
    series = {"step": "a", "nominal": 10, "standard": "ref", "readings": numbers("10.11 10.37"), name: 777}
    text = "\n".join(protocol(assess(lab_session(HEAD + step, [series]))))

    assert all(number in text for number in ("10.11", "10.37", "10.24", "777"))


def test_check_warns_of_subranges_beside_points_in_per_cent(tmp_path, capsys):
    bands = 'limit = [{ below = 90, a = "class" }, { from = 90, a = 2.5 }]'
    code, printed = checked(
        example_text("pressure-gauge").replace('limit = "class"', bands, 1), tmp_path, capsys
    )

    assert code == 0
    assert re.search("Warning: .*subranges are in MPa", printed)


def test_check_lists_a_budgets_terms(tmp_path, capsys):
    budget = checked(example_text("thermometer"), tmp_path, capsys)[1].partition("Uncertainty budget")[2]

    assert all(f": {symbol} = " in budget for symbol in ("u_A", "u_0", "u_r", "u_1"))


@pytest.mark.parametrize("procedure", BUILT_IN)
def test_a_copy_judges_as_the_original(home, procedure):
    assert main(["profile", "new", "own", "--from", procedure]) == main(["profile", "check", "own"]) == 0
    (file,) = home.profiles.iterdir()
    names = [name for name, path in PATHS.items() if path.parents[1].name == procedure]
    assert names
    for name in names:
        raw = parse_toml(PATHS[name].read_text(encoding="utf-8"))
        raw |= {"procedure": "own", "profile": {"text": file.read_text(encoding="utf-8")}}
        copy = assess(parse_session(dump_toml(raw).encode()))

        assert copy.to_json() == assess(case(name)).to_json() | {"procedure": "own"}, name


def test_show_goes_by_clause(home, capsys):
    assert main(["profile", "show", "mp-042"]) == 0
    printed = capsys.readouterr().out

    assert 0 < printed.index("8.4.5.1") < printed.index("8.4.5.3") < printed.rindex("≤ 0.06")
    assert main(["profile", "show", "mp-42"]) == 2
    assert "“mp-042”" in capsys.readouterr().err
