"""Honest scales, pipettes and gauges, good and bad, get few false alarms. All readings are synthetic."""

import random
from collections import Counter
from decimal import Decimal

import pytest

from poverka.engine.assess import assess
from support.judging import sample

SESSIONS = 100


def shown(value, step):
    return round(Decimal(value) / Decimal(step)) * Decimal(step)


def scale(table, bias, noise, rng):
    """15 kg by 5 g, whose mpe at Max is 7.5 g."""
    load = float(table["load"])
    true = [load + bias * 0.0075 * load / 15 + rng.gauss(0, 0.0003 * noise) for _ in table["readings"]]
    readings = [shown(value, "0.005") for value in true]
    added = [shown(float(i) + 0.0025 - value, "0.0005") for i, value in zip(readings, true, strict=True)]
    return {"readings": readings, "added": added}


def pipette(table, bias, noise, rng):
    mass = (float(table["volume"]) + bias * 0.8) / 1.003
    return {"readings": [shown(rng.gauss(mass, 0.1 * noise), "0.01") for _ in range(10)]}


def gauge(table, bias, noise, rng):
    true = float(table["nominal"]) * (1 + bias * 0.02)
    return {key: [shown(rng.gauss(true, 0.003 * noise), "0.010")] for key in ("before_tap", "readings")}


@pytest.mark.parametrize(
    ("name", "measure"), [("oiml-r76-fail", scale), ("iso-8655-pass", pipette), ("jjg-52-pass", gauge)]
)
def test_at_most_two_in_a_hundred_are_doubted(name, measure):
    rng, base, verdicts, doubted = random.Random(name), sample(name), Counter(), []
    for number in range(SESSIONS):
        bias, noise = (rng.uniform(-3, 3), rng.uniform(1, 4)) if number % 2 else (rng.uniform(-0.2, 0.2), 1)
        session = base
        for table in base.series:
            session = session.put(("series", table["id"]), table | measure(table, bias, noise, rng))
        assessment = assess(session)
        verdicts[assessment.verdict] += 1
        doubted += [str(finding.message) for finding in assessment.open_doubts[:1]]
    print(name, dict(verdicts), len(doubted), "doubted")
    assert min(verdicts["pass"], verdicts["fail"]) > SESSIONS / 5
    assert len(doubted) <= 2, "\n".join(doubted)
