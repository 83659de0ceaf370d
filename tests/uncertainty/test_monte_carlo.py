"""Monte Carlo against distributions that are known in closed form, and against numpy written out."""

import json
import math

import numpy as np
import pytest
from scipy import stats

from poverka.cli.main import main
from poverka.engine.budgets.monte_carlo import simulated
from poverka.engine.budgets.of_session import session_budgets
from poverka.model.home import Home
from poverka.model.message import UserError
from poverka.sessions.writing import session_bytes
from support.app import PAGE_DOWN, App
from support.drafts import SAMPLES, of_today, saved
from support.language import figure, session_of
from support.uncertainty import FOLDER, evaluated, model, oven_session, water_meter_session

NORMAL = "value = 0, u = 1"
SHAPES = {
    "normal": NORMAL,
    "t": "value = 0, u = 0.894427191, dof = 10",  # whose standard deviation is 1
    **{shape: f'{NORMAL}, distribution = "{shape}"' for shape in ("rectangular", "triangular", "arcsine")},
}


def trials(equation, head="", count=200_000, **inputs):
    return evaluated(model(f"y = {equation}", f"probability = 0.95\n{head}", **inputs), count)["monte_carlo"]


@pytest.mark.parametrize(
    ("equation", "x", "law"),
    [
        ("x", NORMAL, stats.norm()),
        ("x", 'value = 1, distribution = "rectangular", half_width = 2', stats.uniform(-1, 4)),
        ("x", 'value = 1, distribution = "triangular", half_width = 2', stats.triang(0.5, -1, 4)),
        ("x", 'value = 1, distribution = "arcsine", half_width = 2', stats.arcsine(-1, 4)),
        ("x", "readings = [1, 2, 3, 4, 5, 6, 7]", stats.t(6, 4, math.sqrt(2 / 3))),
        ("exp(x)", "value = 0, u = 0.4", stats.lognorm(0.4)),
        ("x^2", NORMAL, stats.chi2(1)),
        ("abs(x)", NORMAL, stats.halfnorm()),
        ("x if x > 0 else -x", NORMAL, stats.halfnorm()),
        ("max(x, -x)", NORMAL, stats.halfnorm()),
        ("x*1e-60*1e-60", "value = 0, u = 1e-80", stats.norm(0, 1e-200)),
        ("sqrt(x^2) - 429228004229873", "value = 429228004229873, u = 0.001", stats.norm(0, 0.001)),
    ],
)
def test_a_known_distribution(equation, x, law):
    found, (low, high) = trials(equation, x=x), law.interval(0.95)
    within = 0.015 * (high - low)

    assert (found["low"], found["high"]) == pytest.approx((low, high), abs=within)
    assert found["value"] == pytest.approx(law.mean(), abs=within)
    assert found["u"] == pytest.approx(law.std() or 1e-200, rel=0.02, abs=0)


@pytest.mark.parametrize(
    ("equation", "function"),
    [
        ("log(x)*log10(z)/x", lambda x, z: np.log(x) * np.log10(z) / x),
        ("x^z + 2^x + x^-3", lambda x, z: x**z + 2**x + x**-3),
        ("sin(x)*cos(z) + tan(x/9)", lambda x, z: np.sin(x) * np.cos(z) + np.tan(x / 9)),
        ("asin(x/9) - acos(z/9) + atan(x)", lambda x, z: np.arcsin(x / 9) - np.arccos(z / 9) + np.arctan(x)),
        (
            "atan2(x, z) + sinh(x)/cosh(z)*tanh(x)",
            lambda x, z: np.arctan2(x, z) + np.sinh(x) / np.cosh(z) * np.tanh(x),
        ),
        ("median(x, z, 2.2) + rss(x, z)", lambda x, z: np.median([x, z, 0 * x + 2.2], 0) + np.hypot(x, z)),
        ("stdev(x, z) + mod(x, 1.5)", lambda x, z: np.abs(x - z) / 2**0.5 + x % 1.5),
        ("floor(x + 0.5) + round(z, 0)", lambda x, z: np.floor(x + 0.5) + np.round(z)),
        ("c(x)", lambda x, z: np.interp(x, [0, 1.9, 2.3, 9], [0, 1, 5, 6])),
        ("fit([1, 2, 3], [x, z, 4], 5)", lambda x, z: (x + z + 4) / 3 + 1.5 * (4 - x)),
    ],
)
def test_each_function_takes_trials(equation, function):
    table = "tables.c.points = [[0, 0], [1.9, 1], [2.3, 5], [9, 6]]"
    found = trials(equation, table, x="value = 2, u = 0.3", z="value = 3, u = 0.4")
    wanted = function(*np.random.default_rng(1).normal([[2], [3]], [[0.3], [0.4]], (2, 200_000)))

    assert found["value"] == pytest.approx(wanted.mean(), abs=0.02 * wanted.std())
    assert found["u"] == pytest.approx(wanted.std(), rel=0.02)


@pytest.mark.parametrize("r", [-0.8, 0.5])
@pytest.mark.parametrize("one", SHAPES)
@pytest.mark.parametrize("other", ["normal", "t", "arcsine"])
def test_a_correlation_is_met_whatever_the_shapes(one, other, r):
    found = trials("a + b", f'correlations = [["a", "b", {r}]]', a=SHAPES[one], b=SHAPES[other])
    assert found["u"] ** 2 / 2 - 1 == pytest.approx(r, abs=0.015)


@pytest.mark.parametrize("shape", SHAPES)
def test_fully_correlated_inputs_cancel(shape):
    assert trials("a - b", 'correlations = [["a", "b", 1]]', a=SHAPES[shape], b=SHAPES[shape])["u"] < 1e-9


def test_the_comparison_loss_of_jcgm_101():
    """9.4.2.2: at x₁ = 0 the linear u is 0, the true one 50e-6, and the shortest interval is [0, 150e-6]."""
    found = trials("a^2 + b^2", a="value = 0, u = 0.005", b="value = 0, u = 0.005")

    assert [found["u"], *found["shortest"]] == pytest.approx([50e-6, 0, 150e-6], abs=2e-6)
    assert found["linear_holds"] is False


def test_whether_the_linear_result_holds():
    def of(name):
        return evaluated((FOLDER / "published" / f"{name}.toml").read_text(), 1_000_000)["monte_carlo"]

    assert of("jcgm101-mass")["linear_holds"] is False  # 9.3.2.6
    assert trials("a + b", a=NORMAL, b=NORMAL)["linear_holds"] is True  # 9.2.2
    assert trials("a + b", count=100, a=NORMAL, b=NORMAL)["linear_holds"] is None


def test_a_run_repeats():
    assert trials("x^2", count=1000, x=NORMAL) == trials("x^2", count=1000, x=NORMAL)


def test_trials_with_no_value_are_counted():
    found = trials("sqrt(x)", x="value = 1, u = 1")
    assert found["undefined"] / found["trials"] == pytest.approx(stats.norm.cdf(-1), abs=0.005)
    with pytest.raises(UserError, match="has no value in"):
        trials("asin(x)", x="value = 0, u = 9")


def test_a_sessions_model_is_followed_through_its_figures():
    body = (
        'measurand = "p"\nbudget = [{ label = "T", of = "readings", u = 2 }]\ncoverage.probability = 0.95\n'
    )
    (linear,) = session_budgets(
        session_of(body + figure("mean(readings)", name="v") + figure("v^2", name="p"))
    )
    found = simulated(linear, 200_000).simulation

    wanted = 4 * np.array(stats.ncx2(1, 2.25).interval(0.95))
    assert [float(found.low), float(found.high)] == pytest.approx(wanted, abs=0.5)
    assert found.linear == "fails"


@pytest.mark.parametrize("make", [oven_session, water_meter_session])
def test_the_command_takes_a_session(make, tmp_path, capsys):
    (path := tmp_path / "session.toml").write_bytes(session_bytes(make()))
    main(["check", str(path), "--json"])
    figures = json.loads(capsys.readouterr().out)["figures"]

    assert main(["budget", str(path), "--json", "--trials", "20000"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["expanded"] == pytest.approx(figures[found["series"]]["expanded"])
    assert found["monte_carlo"]["high"] - found["value"] == pytest.approx(found["expanded"], rel=0.5)


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_each_sample_has_its_budgets_or_says_that_it_has_none(path, capsys):
    code = main(["budget", str(path), "--trials", "1000"])
    said = capsys.readouterr()
    assert "Monte Carlo (JCGM 101)" in said.out if code == 0 else "No series here" in said.err


def test_the_app_runs_it_in_the_background_and_only_when_asked(tmp_path):
    app = App(Home(tmp_path / "home"), saved(of_today(water_meter_session()), tmp_path))
    app.work.go_to(("series", "s1", "tank", 0))
    app.settle().command("Monte Carlo")
    assert "Running the trials" in app.text

    app.until("u_2: Tank").press(*[PAGE_DOWN] * 3)
    assert "The linear result does not hold" in app.text
    app.close()
