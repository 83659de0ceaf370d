"""Seeded random models, each built twice: as a file, and of GTC's uncertain numbers."""

import math
import operator
import random

import GTC
import numpy as np
import pytest
from scipy import stats

from support.uncertainty import evaluated, model

DIVISORS = {"rectangular": 3, "triangular": 6, "arcsine": 2}
OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul}
# Each is safe for any argument.
FUNCTIONS = {
    "sqrt(1 + {}^2)": lambda x: GTC.sqrt(1 + x * x),
    "exp(sin({}))": lambda x: GTC.exp(GTC.sin(x)),
    "log(2 + cos({}))": lambda x: GTC.log(2 + GTC.cos(x)),
    "log10(1.5 + {}**2)": lambda x: GTC.log10(1.5 + x * x),
    "tan(atan({})/2)": lambda x: GTC.tan(GTC.atan(x) / 2),
    "asin(tanh({}/90)/2)": lambda x: GTC.asin(GTC.tanh(x / 90) / 2),
    "acos(cos({})/3)": lambda x: GTC.acos(GTC.cos(x) / 3),
    "sinh(sin({})) + cosh(1)": lambda x: GTC.sinh(GTC.sin(x)) + math.cosh(1),
    "abs({} - pi)": lambda x: GTC.magnitude(x - math.pi),
    "1/(0.5 + {}^2)": lambda x: 1 / (0.5 + x * x),
    "(2 + sin({}))^-1.5": lambda x: (2 + GTC.sin(x)) ** -1.5,
    "2^atan2({}, 3)": lambda x: 2 ** GTC.atan2(x, 3),
}


def an_input(chance):
    value = chance.choice([0, chance.uniform(-3, 3), chance.uniform(-3, 3), chance.uniform(0, 1e-3)])
    u, dof = 10 ** chance.uniform(-6, -1), chance.choice([math.inf, chance.randint(1, 50), 7.5])
    head = f"value = {value!r}, dof = {dof}"
    match chance.choice(["u", "expanded", "readings", *DIVISORS]):
        case "u":
            return f"{head}, u = {u!r}", GTC.ureal(value, u, dof)
        case "expanded":
            return f"{head}, expanded = {u!r}, k = 2.5", GTC.ureal(value, u / 2.5, dof)
        case "readings":
            readings = [chance.gauss(value, 0.01) for _ in range(chance.randint(2, 9))]
            return f"readings = {readings}", GTC.type_a.estimate(readings)
        case shape:
            text = f'{head}, distribution = "{shape}", half_width = {u!r}'
            return text, GTC.ureal(value, u / math.sqrt(DIVISORS[shape]), dof)


def correlated(chance):
    """Three inputs of one set of readings, or with infinite degrees of freedom."""
    dof = chance.choice([math.inf, chance.randint(2, 20)])
    values, us = [chance.uniform(-3, 3) for _ in "abc"], [chance.uniform(0.001, 0.1) for _ in "abc"]
    numbers = GTC.multiple_ureal(values, us, dof)
    matrix = np.corrcoef([[chance.gauss(0, 1) for _ in range(5)] for _ in "abc"]).tolist()
    rows = []
    for i, j in ((0, 1), (0, 2), (1, 2)):
        GTC.set_correlation(matrix[i][j], numbers[i], numbers[j])
        rows.append(f'["c{i}", "c{j}", {matrix[i][j]!r}]')
    inputs = {f"c{i}": (f"value = {values[i]!r}, u = {us[i]!r}, dof = {dof}", numbers[i]) for i in range(3)}
    return inputs, f"correlations = [{', '.join(rows)}]"


def an_expression(chance, known, depth):
    if not depth:
        name = chance.choice(list(known))
        return name, known[name]
    text, number = an_expression(chance, known, depth - 1)
    if chance.random() < 0.4:
        template = chance.choice(list(FUNCTIONS))
        return f"({template.format(text)})", FUNCTIONS[template](number)
    other_text, other = an_expression(chance, known, chance.randrange(depth))
    sign = chance.choice(list(OPERATORS))
    return f"({text} {sign} 1.5*{other_text})", OPERATORS[sign](number, 1.5 * other)


@pytest.mark.parametrize("hundred", range(10))
def test_value_uncertainty_and_degrees_of_freedom(hundred):
    for seed in range(100 * hundred, 100 * hundred + 100):
        chance = random.Random(seed)
        inputs, head = correlated(chance) if seed % 3 == 0 else ({}, "")
        inputs |= {f"x{n}": an_input(chance) for n in range(chance.randint(1, 5))}
        known, equations = {name: number for name, (_, number) in inputs.items()}, []
        for name in ["a", "b", "y"][-chance.randint(1, 3) :]:
            text, known[name] = an_expression(chance, known, chance.randint(1, 4))
            equations.append(f"{name} = {text}")
        text = model(equations, head + "\nprobability = 0.95", **{n: own for n, (own, _) in inputs.items()})
        found, wanted = evaluated(text), known["y"]

        assert found["value"] == pytest.approx(wanted.x, rel=1e-9, abs=1e-13), text
        assert found["u"] == pytest.approx(wanted.u, rel=1e-8, abs=1e-16), text
        if wanted.u > 1e-14:
            assert 1 / (found["dof"] or math.inf) == pytest.approx(1 / wanted.df, rel=1e-7), text
            k = stats.t.ppf(0.975, int(min(wanted.df + 1e-7, 1e12)))
            assert found["k"] == pytest.approx(k), text
