"""Model files, and sessions of the oven and the water meter. All readings are synthetic."""

import json
import math
from decimal import Decimal as D
from pathlib import Path

from poverka.engine.budgets.model_file import checked_model
from poverka.engine.budgets.monte_carlo import simulated
from poverka.papers.budget import budget_text
from poverka.sessions.tomltext import parse_toml
from poverka.wording.words import ENGLISH

from .lab import lab_session, numbers

FOLDER = Path(__file__).parents[1] / "uncertainty"
OVEN, WATER_METER = ((FOLDER / f"{n}.toml").read_text(encoding="utf-8") for n in ("oven", "water-meter"))
LOGS = [[round(120 + place / 10 + 0.2 * math.sin(t + place), 2) for t in range(30)] for place in range(1, 10)]


def oven_session(logs=LOGS, minutes=30, **setup):
    series = [
        {"step": "place", "number": number, "minutes": minutes, "readings": [D(str(t)) for t in log]}
        for number, log in enumerate(logs, 1)
    ]
    series.append({"step": "display", "standard": "ref", "readings": numbers("120.0 120.1 120.0")})
    setup = {"digit": D("0.1"), "radiation": D("0.3"), **setup}
    return lab_session(OVEN, series, setup=setup, standards={"ref": {"uncertainty": D("0.08"), "k": 2}})


def water_meter_session():
    """The runs' errors are those of EA-4/02, S12: 0.0003, 0.0005 and 0.0022."""
    series = {
        "step": "flow",
        "standard": "ref",
        "t_tank": 15,
        "t_meter": 16,
        "pressure": 500,
        "start": numbers("0 300 600"),
        "end": numbers("200.013 500.053 800.393"),
        "tank": numbers("200.02 200.02 200.02"),
    }
    tank = {"uncertainty": D("0.1"), "k": 2, "expansion": D("51e-6")}
    return lab_session(WATER_METER, [series], setup={"division": D("0.2")}, standards={"ref": tank})


def model(equations, head="", **inputs):
    """Each input is a number, or the inside of its table."""
    listed = [equations] if isinstance(equations, str) else equations
    lines = [
        f'"{n}" = {{ {own} }}' if isinstance(own, str) else f'"{n}" = {own!r}' for n, own in inputs.items()
    ]
    return "\n".join([f"model = {json.dumps(listed)}", head, "[inputs]", *lines, ""])


def model_faults(text):
    return [str(fault.message) for fault in checked_model(parse_toml(text), text)[1]]


def evaluated(text, trials=0):
    """Return the command's JSON. Whatever is evaluated must also be fit to show."""
    found, faults = checked_model(parse_toml(text), text)
    assert not faults, [str(fault.message) for fault in faults]
    found = simulated(found, trials) if trials else found
    assert budget_text(found, ENGLISH, 80)
    return json.loads(json.dumps(found.to_json(ENGLISH), allow_nan=False))


CORRECTED = (FOLDER / "corrected.toml").read_text(encoding="utf-8")
CORRECTIONS = [numbers(row) for row in ("0 0.020 0.010", "50 -0.030 0.020", "100 0.070 0.040")]


def corrected_session(at="20", rows=CORRECTIONS, text=CORRECTED, **tables):
    around = [D(at) - D("0.01"), D(at) + D("0.01")]
    series = {
        "step": "point",
        "standard": "ref",
        "reference": around,
        "readings": [t + D("0.1") for t in around],
    }
    return lab_session(text, [series], standards={"ref": {"corrections": rows} if rows else {}}, **tables)
