"""A spoiled model file gives a result or its faults, and never a traceback."""

import json
import random
import re

import pytest

from poverka.cli.main import main

WHOLE = """title = "All"
model = ["R = R0*(1 + a*(t - 20 °C)) + b(t) + c(t)", "P = V^2/R*cos(phi)"]
unit = "mW"
probability = 0.95
rectangles = true
correlations = [["V", "t", 0.5], ["R0", "phi", -0.2]]
[inputs]
V = { label = "Voltage", unit = "V", readings = [5.007, 4.994, 5.005] }
R0 = { unit = "Ω", value = 100.02, expanded = 0.05, k = 2, dof = 9 }
a = { unit = "1/°C", value = 0.0039, u = 0 }
t = { unit = "°C", value = 23, distribution = "rectangular", half_width = 0.5 }
phi = { value = 0.1, u = 0.01 }
n = 3
[fits.b]
x = [20, 22, 24, 26]
y = [0.1, 0.2, 0.4, 0.45]
by = "°C"
unit = "Ω"
degree = 2
origin = 20
[tables.c]
by = "°C"
unit = "Ω"
points = [[0, 0.1], [50, 0.2]]
"""
TOKEN = re.compile(r'"[^" ]*"|\[[-0-9., ]+\]|-?[0-9.]+|[A-Za-z_]\w*')
WORDS = """0 -1 1e300 1e-300 1e400 1e-60 inf nan true "" "x" "°" "%" [] {} [[]] [1] [0,\t0,\t0]
2026-01-01 u dof k value
readings t V b c n pi infinity exp sqrt max mean count first fit sensitivity given started student wrap"""


@pytest.mark.parametrize("seed", range(3))
def test_a_spoiled_file(seed, tmp_path, capsys):
    chance, path, codes = random.Random(seed), tmp_path / "model.toml", set()
    for number in range(100):
        text = WHOLE
        for _ in range(chance.randint(1, 2)):
            start, end = chance.choice(list(TOKEN.finditer(text))).span()
            text = text[:start] + chance.choice(re.split("[ \n]", WORDS)) + text[end:]
        path.write_text(text, encoding="utf-8")
        code = main(["budget", str(path), "--trials", "100", *["--json"] * (number % 2)])
        said = capsys.readouterr()
        codes.add(code)

        assert bool(said.out) == (code == 0) != bool(said.err), text
        if code == 0 and number % 2:
            assert json.loads(said.out)["monte_carlo"]["u"] >= 0, text
    assert codes == {0, 2}
