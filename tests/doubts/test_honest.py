"""Honest sessions of good and of bad instruments: a false alarm teaches people to confirm without reading."""

import random
from collections import Counter
from decimal import Decimal
from statistics import mean

from poverka.calc.circle import wrap
from poverka.engine.assess import assess
from poverka.model.angle import parse_angle
from support.judging import sample

SESSIONS = 1000
# Each step's limit of error and the usual scatter of one reading; angles in seconds, shares with a %.
STEPS = {
    "r142-pass": {"index": (0.0002, 0.00002), "brix": (0.2, 0.02)},
    "jjg-863-pass": {
        "run": (0.03, 0.006), "backlash": (3, 0.8), "block-angle": (10, 1.5), "groove-angle": (10, 1.5),
        "face-parallelism": (30, 2), "index": (20, 1.2), "repeatability": (20, 1.2),
    },
    "mp-17-223-pass": {"sulfur": ("10%", "3%")},
    "mp-042-pass": {"measure": (0.03, 0.002), "instrument": (0.03, 0.004)},
    "mi-206-weighing": {"weighing": ("2%", "0.6%")},
    "mi-206-adsorption": {"adsorption": ("2%", "0.6%")},
    "mi-206-comparison": {"comparison": ("2%", "1%")},
}  # fmt: skip
MEASURED = ("readings", "end", "forward", "after")  # the column that carries the instrument's error
NOT_OF_IT = ("before", "room_temperature", "saturation", "guard_before", "guard_after")


def like(number, model):
    return Decimal(f"{number:.{-model.as_tuple().exponent}f}")


def angle_like(seconds, model):
    if "″" in model.text:
        whole = round(seconds)
        sign, whole = "-" if whole < 0 else "", abs(whole)
        return parse_angle(f"{sign}{whole // 3600}°{whole // 60 % 60}′{whole % 60}″")
    hundredths = round(seconds / 0.6) % 2_160_000
    return parse_angle(f"{hundredths // 6000}°{hundredths % 6000 / 100:.2f}′")


def remeasured(table, key, limit, scatter, bias, rng):
    old = table[key]
    if hasattr(old[0], "seconds"):
        centre = float(old[0].seconds + mean(wrap(a.seconds - old[0].seconds) for a in old))
        return [angle_like(centre + bias * limit + rng.gauss(0, scatter), a) for a in old]
    bases = table["before"] if key == "after" else [0] * len(old)
    centre = float(mean(value - base for value, base in zip(old, bases, strict=True)))
    if isinstance(limit, str):
        limit, scatter = limit_of(limit, centre), limit_of(scatter, centre)
    new = (float(base) + centre + bias * limit + rng.gauss(0, scatter) for base in bases)
    if table["step"] in ("measure", "instrument"):
        new = (min(max(value, 0), 1) for value in new)
    return [like(value, model) for value, model in zip(new, old, strict=True)]


def limit_of(share, centre):
    return float(share[:-1]) * centre / 100


def honest(name, base, rng):
    """Half are good instruments. A bad one is out by up to three limits, with up to 4 times the scatter."""
    session = base
    bad = rng.random() < 0.5
    bias = rng.uniform(-3, 3) if bad else rng.uniform(-0.2, 0.2)
    noise = rng.uniform(1, 4) if bad else rng.uniform(0.3, 1.3)
    for table in (table for table in base.series if "void" not in table):
        limit, scatter = STEPS[name][table["step"]]
        scatter = f"{float(scatter[:-1]) * noise}%" if isinstance(scatter, str) else scatter * noise
        for column in base.step_of(table).columns:
            if column.key not in NOT_OF_IT:
                own = bias * rng.uniform(0.6, 1) if column.key in MEASURED else 0
                values = remeasured(table, column.key, limit, scatter, own, rng)
                session = session.put(("series", table["id"], column.key), values)
    return session


def test_at_most_one_honest_session_in_a_hundred_is_doubted():
    rng, verdicts, doubted = random.Random(1212), Counter(), []
    bases = {name: sample(name) for name in STEPS}
    # JJG 863's sessions are the longest by far, so there are fewer of them.
    names = rng.choices(list(STEPS), weights=(5, 2, 4, 4, 3, 1, 1), k=SESSIONS)
    for name in sorted(names):
        assessment = assess(honest(name, bases[name], rng))
        verdicts[assessment.verdict] += 1
        doubted += [f"{name}: {finding.message}" for finding in assessment.open_doubts[:1]]
    print(dict(verdicts), len(doubted), "doubted")
    assert verdicts["pass"] > SESSIONS / 3 and verdicts["fail"] > SESSIONS / 5
    assert len(doubted) <= SESSIONS / 100, "\n".join(doubted)
