"""`poverka budget` on model files: published examples, awkward models and mistakes."""

import json
import math
import re
import subprocess
import sys

import pytest
from wcwidth import wcswidth

from poverka.cli.main import main
from support.language import HEAD, faults
from support.uncertainty import FOLDER, evaluated, model, model_faults

PUBLISHED = sorted((FOLDER / "published").glob("*.toml"))
X = "value = 2, u = 0.1"


@pytest.mark.parametrize("path", PUBLISHED, ids=lambda path: path.stem)
def test_a_published_example(path, capsys):
    expected = json.loads(path.with_suffix(".json").read_text())["expected"]
    of_trials = expected.pop("monte_carlo", {})

    assert main(["budget", str(path), "--json", *(["--trials", "1000000"] if of_trials else [])]) == 0
    found = json.loads(capsys.readouterr().out)
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-9)
    for key, value in of_trials.items():
        assert found["monte_carlo"][key] == pytest.approx(value, abs=0.015 * of_trials["u"])


@pytest.mark.parametrize("language", ["en", "ru", "zh"])
@pytest.mark.parametrize("path", PUBLISHED, ids=lambda path: path.stem)
def test_the_report_has_each_input_and_fits_the_terminal(path, language, capsys, monkeypatch):
    monkeypatch.setenv("POVERKA_LANG", language)
    monkeypatch.setenv("COLUMNS", "80")

    assert main(["budget", str(path), "--trials", "1e4"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert max(map(wcswidth, lines)) <= 80
    for term in evaluated(path.read_text())["terms"]:
        assert sum(line.startswith(term["name"] + "  ") for line in lines) == 1
    assert any("█" in line for line in lines)


def test_the_gauge_block_is_stated_as_the_gum_states_it(capsys):
    main(["budget", str(FOLDER / "published" / "gum-h1.toml")])
    text = " ".join(capsys.readouterr().out.split())

    assert "d_theta 0 0.0289 rectangle 2 −575 17 27.5" in text
    assert "16.7 Coverage factor k 2.92 — Student's, for 99 %" in text


def test_without_trials_numpy_is_not_loaded():
    code = (
        "import sys; from poverka.cli.main import main; main(sys.argv[1:]); assert 'numpy' not in sys.modules"
    )
    done = subprocess.run(
        [sys.executable, "-c", code, "budget", PUBLISHED[0]], capture_output=True, check=False
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    "name", ["lambda", "λ", "Δt", "длина", "温度", "e", "exp", "room", "pi", "None", "x_1"]
)
def test_any_name_serves(name):
    found = evaluated(model(f"y = 3*{name}**2", **{name: X}))
    assert (found["value"], found["u"], found["terms"][0]["name"]) == (12, pytest.approx(1.2), name)


@pytest.mark.parametrize(
    ("equation", "x", "value", "u"),
    [
        ("1/x", "value = 6.62607015e-34, u = 1e-42", 1 / 6.62607015e-34, 1e-42 / 6.62607015e-34**2),
        ("sin(x/1e-40)", "value = 0, u = 1e-43", 0, 1e-3),
        ("x*6.62607015e-34", "value = 1e200, u = 1e190", 6.62607015e166, 6.62607015e156),
        ("x - 429228004229873", "value = 429228004229873.13, u = 0.0002", 0.13, 0.0002),
        ("x^3", "value = 0, u = 1", 0, 0),
        ("cos(pi + x)", "value = 0, u = 1", -1, 0),
        ("sqrt(x)", "value = 0, u = 0", 0, 0),
        ("-x^2 + 2^x", X, 0, (4 - 4 * math.log(2)) * 0.1),
        ("x^-1.5", X, 2**-1.5, 0.15 * 2**-2.5),
        ("atan(x) + 1", X, math.atan(2) + 1, 0.02),
        ("atan2(x, -2)", X, 0.75 * math.pi, 0.025),
        ("x if x > 1 else 0", X, 2, 0.1),
        ("sin(x)", 'value = 30, unit = "°", u = 1', 0.5, math.cos(math.pi / 6) * math.pi / 180),
        ("1 - x^2/2 + sin(x)", 'value = 0, unit = "rad", u = 0.1', 1, 0.1),
        ("x", "value = 2, expanded = 0.3, k = 3, dof = inf", 2, 0.1),
        ("x", "readings = [5, 5, 5]", 5, 0),
    ],
)
def test_an_awkward_model(equation, x, value, u):
    found = evaluated(model(f"y = {equation}", x=x), 1000)
    assert (found["value"], found["u"]) == pytest.approx((value, u), rel=1e-12, abs=0)


def test_units_convert_and_labels_are_kept():
    text = model(
        "l = l0*(1 + alpha*(t - 20 °C)) + d",
        'unit = "µm"\ntitle = "Gauge"',
        l0='value = 50, unit = "mm", u = 0',
        alpha='value = 11.5e-6, unit = "1/K", u = 0',
        t='value = 22, unit = "°C", u = 0.4, label = "Temperature"',
        d='value = 100, unit = "nm", expanded = 60, k = 2',
    )
    found = evaluated(text)

    assert (found["value"], found["u"]) == pytest.approx((50001.25, math.hypot(0.23, 0.03)))
    assert (found["unit"], found["terms"][2]["label"]) == ("µm", "Temperature")
    assert found["terms"][3]["sensitivity"] == 0.001


def test_correlated_means_keep_their_degrees_of_freedom():
    """GUM H.2, for which GTC's ensembles give 4."""
    assert evaluated((FOLDER / "published" / "gum-h2.toml").read_text())["dof"] == 4


def test_a_sum_of_many_inputs():
    signs = [-1 if n % 3 == 1 or n % 7 == 2 else 1 for n in range(150)]
    equation = "y = " + " ".join(f"{'+' if sign > 0 else '-'} x{n}" for n, sign in enumerate(signs))
    found = evaluated(model(equation, **{f"x{n}": f"value = {n}, u = 1" for n in range(150)}))

    assert [term["sensitivity"] for term in found["terms"]] == signs
    assert found["value"] == sum(n * sign for n, sign in enumerate(signs))


def test_an_input_that_is_not_used_is_named():
    assert evaluated(model("y = x", x=X, z=X))["notes"] == ["The result does not depend on: z."]


def test_a_table_of_points_is_not_extrapolated():
    table = "tables.c.points = [[0, 0.1], [4, 0.5]]"
    assert evaluated(model("y = x + c(x)", table, x=X))["u"] == pytest.approx(0.11)
    assert "has no row for 5" in model_faults(model("y = c(x + 3)", table, x=X))[0]


def test_all_faults_come_at_once_each_with_its_line():
    text = """model = [
  "a = x + widht + later",
  "later = (x",
  "y = a + bad",
]
probability = 95
correlations = [["x", "width", 1.5], ["x", "bad", 0.5]]
trails = 3
[inputs]
x = { value = 1, u = 0.1 }
width = { value = 1, u = 0.1 }
bad = { value = 1, distribution = "square", half_width = 1 }
few = { readings = [1] }
minus = { value = nan, u = -1 }
typo = { value = 1, halfwidth = 1, distribution = "arcsine" }
"""
    found = model_faults(text)

    assert [int(fault.split()[1].rstrip(":")) for fault in found] == [2, 2, 3, 6, 7, 8, 12, 13, 14, 14, 15]
    assert "“width”" in found[0]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("", "model"),
        ("model = []", "model"),
        ("model = 3", "equations in quotes"),
        (model("x + 1", x=X), "is not an equation"),
        (model("x = x + 1", x=X), "“x”"),
        (model("y = y + x", x=X), "not known yet"),
        (model("y = x > 1", x=X), "model[1]"),
        (model("y = room + x", x=X), "“room”"),
        (model("y = __import__('os')", x=X), "__import__"),
        (model("y = 1/(x - 2)", x=X), "divisor is zero"),
        (model("y = sqrt(x - 2)", x=X), "inputs.x: The model has no derivative"),
        (model("y = floor(x)", x=X), "no derivative"),
        (model("y = exp(1000*x)", x=X), "no result"),
        (model("y = x", x=2), "No input has an uncertainty"),
        (model("y = x", x="value = 2"), "not given"),
        (model("y = x", x="u = 2"), "inputs.x.value"),
        (model("y = x", x="value = 2, readings = [1, 2]"), "inputs.x.value"),
        (model("y = x", x="value = 2, u = inf"), "inputs.x.u"),
        (model("y = x", "k = 0", x=X), "k"),
        (model("y = x + z", x=X + ', unit = "V"', z=X + ', unit = "A"'), "units do not agree"),
        (model("y = x + z", 'correlations = [["x", "z", 0.5]]', x=X, z=1), "No term"),
        (
            model("y = x + z", 'correlations = [["x", "z", 0.5], ["z", "x", 0.5]]', x=X, z=X),
            "correlations[2]",
        ),
    ],
)
def test_each_mistake_is_one_fault(text, fault):
    (found,) = model_faults(text)
    assert fault in found


@pytest.mark.parametrize("trials", ["0", "-5", "many", "1e99", "1000.5", "1,000"])
def test_a_wrong_number_of_trials(trials, capsys):
    assert main(["budget", str(PUBLISHED[0]), "--trials", trials]) == 2
    assert "whole number" in capsys.readouterr().err


def test_the_manuals_examples_work():
    page = (FOLDER.parents[1] / "docs" / "uncertainty.md").read_text(encoding="utf-8")
    power, step, line, field = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    standard = (
        '[standards.fields]\nvalue = { label = "R", unit = "Ω" }\nuncertainty = { label = "U", unit = "Ω" }\n'
    )

    assert evaluated(power)["value"] == pytest.approx(1000 * 4.999**2 / 100.02 / 1.0117)
    assert round(evaluated(line)["u"], 4) == 0.0041
    assert not faults(step + standard + 'k.label = "k"', HEAD)
    assert not faults(field)


@pytest.mark.parametrize(
    ("equation", "remedy"),
    [
        ("y = lg(a)", "“log10”"),  # and not log, which is the natural one
        ("y = arctg(a)", "“atan”"),
        ("y = \u0430 * b", "alphabets differ"),
        ("a * b", "is not an equation"),
        ("y == a", "is not an equation"),
        ("a = a + b", "already an input"),
    ],
)
def test_a_mistyped_equation_is_told_its_own_remedy(equation, remedy):
    (fault,) = model_faults(model(equation, a="value = 2, u = 0.1", b=3))
    assert remedy in fault


@pytest.mark.parametrize("equation", ["y = a^2", "y = abs(a)"])
def test_json_says_when_a_zero_uncertainty_is_only_of_the_first_order(equation):
    found = evaluated(model(equation, a="value = 0, u = 0.1"))
    assert found["u"] == 0
    assert "Only Monte Carlo" in found["notes"][0]
