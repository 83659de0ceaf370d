"""Prints the time of 10⁶ trials of JCGM 101's mass example: `python trials.py poverka|suncal`.

Loading and the linear budget are left out. Suncal needs its own Python, so each imports only its own.
"""

import importlib
import sys
import time
import tomllib
from collections.abc import Callable
from pathlib import Path

MODEL = Path(__file__).parents[1] / "tests" / "uncertainty" / "published" / "jcgm101-mass.toml"
TRIALS = 1_000_000


def poverka() -> Callable[[], float]:
    from poverka.engine.budgets.model_file import checked_model
    from poverka.engine.budgets.monte_carlo import simulated
    from poverka.sessions.tomltext import parse_toml

    linear, _ = checked_model(parse_toml(MODEL.read_text()), "")

    def low() -> float:
        found = linear and simulated(linear, TRIALS).simulation
        return float(found.low) if found else 0

    return low


def suncal() -> Callable[[], float]:
    raw = tomllib.loads(MODEL.read_text())
    model = importlib.import_module("suncal").Model(*raw["model"])
    for name, given in raw["inputs"].items():
        shape = {"std": given["u"]} if "u" in given else {"dist": "uniform", "a": given["half_width"]}
        model.var(name).measure(given["value"]).typeb(**shape)
    return lambda: float(model.monte_carlo(samples=TRIALS).expand(conf=0.95).low)


if __name__ == "__main__":
    run = {"poverka": poverka, "suncal": suncal}[sys.argv[1]]()
    began = time.perf_counter()
    end = run()
    print(time.perf_counter() - began)
    if abs(end - 1.084) > 0.002:
        sys.exit(f"The interval begins at {end}, so this is not the example's model.")
