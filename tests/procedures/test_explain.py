"""The numbers that explain shows give the figure again."""

import math
import re
from decimal import Decimal

import pytest
from scipy.special import stdtrit

from poverka.calc.sucrose import correction
from poverka.engine.assess import assess
from poverka.lab.session_files import load
from poverka.model.explain import explain
from poverka.wording.words import Words
from support.judging import FILES, judged

FUNCTIONS = {
    "sqrt": math.sqrt,
    "abs": abs,
    "floor": math.floor,
    "sine": lambda minutes: math.sin(math.radians(minutes / 60)),
    "max": lambda *values: max(values),
    "min": min,
    "wrap": lambda seconds: (seconds + 648000) % 1296000 - 648000,
    "largest": lambda *values: max(values, key=abs),
    "t": lambda confidence, dof: stdtrit(dof, (1 + confidence) / 2),
    "water_density": lambda t: (
        0.99997495 * (1 - (t - 3.983035) ** 2 * (t + 301.797) / (522528.9 * (t + 69.34881)))
    ),
    "air_density": lambda t, p, h: (0.34848 * p - 0.009 * h * math.exp(0.061 * t)) / (1000 * (t + 273.15)),
    "T5": lambda brix, t: float(correction(brix=Decimal(str(brix)), temperature=Decimal(str(t)))),
}


def evaluate(text):
    """Read a formula as a person with a calculator would."""
    text = text.replace(",", ".").replace("max|·|", "largest").replace("sin(", "sine(")
    text = re.sub(r"\|([^|]+)\|", r"abs(\1)", re.sub(r"√([0-9]+)", r"√(\1)", text))
    signs = {"√": "sqrt", "²": "**2", "⁴": "**4", "·": "*", "−": "-", ";": ",", "′": ""}
    return eval(text.translate(str.maketrans(signs)), {"__builtins__": {}}, FUNCTIONS)


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_the_numbers_shown_reproduce_every_figure(path):
    assessment = assess(load(path))
    figures = list(assessment.summary.values())
    for point in assessment.points:
        figures += [*point.figures.values(), *(figure for row in point.rows.values() for figure in row)]
        assert not point.budget or float(sum(term.share for term in point.budget)) == pytest.approx(100)
    for figure in figures:
        if figure.value.is_infinite():
            continue
        last_digit = 10.0 ** figure.shown.value.as_tuple().exponent
        for language in ("en", "ru"):
            text = Words(language)(figure.formula.numbers)
            gap = abs(evaluate(text) - float(figure.value))
            assert gap <= 1e-4 * abs(float(figure.value)) + 1e-11, text
            assert gap < max(last_digit / 10, 1e-11) or figure.spec.name == "dof", text


def test_explain_gives_formula_numbers_limit_clause_and_budget():
    lines = [Words("en")(line) for _, line in explain(judged("r142-error-at-limit"))]
    text = "\n".join(lines)
    assert "E = n_av − n_0\n= 1.33319 − 1.33299" in text
    assert re.search(r"Limit: ±0\.0002 \(clause 7\.5\.9\)\. It is met", text)
    assert re.search(r"Resolution: u_r = 0\.0000029; [0-9.]+ %", text)


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_no_formula_names_another_step_by_its_id(path):
    assessment = assess(load(path))
    text = "\n".join(Words("en")(line) for _, line in explain(assessment))
    assert [step for step in assessment.session.profile.steps if re.search(rf"\b{step}\.\w", text)] == []


def test_another_steps_figure_is_named_with_its_title_in_the_readers_language():
    assessment = judged("balance-h1")
    words = Words("ru")
    title = words(assessment.session.profile.steps["repeatability"].title)
    assert any(f"u_rep⁴/ν[{title}]" in words(line) for _, line in explain(assessment))
