"""Seeded properties of judging, over all procedures."""

import json
import random
from decimal import Decimal

import pytest

from poverka.engine.assess import assess
from poverka.lab.session_files import parse_session
from poverka.model.angle import Angle, parse_angle
from poverka.model.explain import explain
from poverka.model.message import UserError
from poverka.sessions.writing import session_bytes
from poverka.wording.words import LANGUAGES, Words
from support.cases import case
from support.judging import PASSING, leaves, sample

NUMBERS = [
    "0",
    "-0.0",
    "1",
    "-1",
    "1.7e308",
    "-1.7e308",
    "1e-399",
    "1e-30",
    "1e30",
    "20",
    "1." + "0" * 70 + "1",
]
ANGLES = ["0°", "90°", "-90°", "180°", "270°", "999999999999°59′59.999999999999″", "0.000000000001″"]
OTHERS = [None, None, True, False, "", "x", [], {}, [[]], "d", "water", "K5"]
BOUNDS = ("expanded", "error_bound", "relative_error", "s", "s_mean", "s_relative", "theta", "u_c")


def reread(session):
    return parse_session(session_bytes(session))


@pytest.mark.parametrize("name", PASSING)
def test_the_order_of_readings_and_of_series_does_not_matter(name):
    session, rng = case(name), random.Random(name)
    shuffled = []
    for table in rng.sample(list(session.series), len(session.series)):
        step = session.step_of(table)
        seed = rng.random()  # one order for all its columns, so that pairs stay pairs
        columns = (column.key for column in step.columns if not column.around)
        shuffled.append(
            {**table, **{k: random.Random(seed).sample(table[k], len(table[k])) for k in columns}}
        )
    first, second = assess(session).to_json(), assess(session.put(("series",), shuffled)).to_json()
    assert second["verdict"] == "pass"
    assert second["summary"] == pytest.approx(first["summary"], rel=1e-14)
    for series, found in first["figures"].items():
        assert second["figures"][series] == pytest.approx(found, rel=1e-14)


def mutated(session, rng):
    for _ in range(rng.choice((1, 1, 2, 4))):
        address = rng.choice(list(leaves(session.data)))
        old = session.get(*address)
        sample = old[0] if isinstance(old, list) and old else old
        if rng.random() < 0.2 or not isinstance(sample, Decimal | Angle | int):
            new = rng.choice(OTHERS)
        else:
            new = (
                parse_angle(rng.choice(ANGLES)) if isinstance(sample, Angle) else Decimal(rng.choice(NUMBERS))
            )
            new = [new] * len(old) if isinstance(old, list) else new
        try:
            session = reread(session.put(address, new))
        except (UserError, TypeError):  # refused; or not a table, which the writer never meets
            continue
    return session


def check_sound(session, language):
    assessment, words = assess(session), Words(language)
    result = assessment.to_json(words)
    json.dumps(result, allow_nan=False)
    for item in assessment.points:
        for name, figure in item.figures.items():
            assert not figure.value.is_nan()
            assert name not in BOUNDS or figure.value >= 0
        if assessment.verdict == "pass" and item.started and item.live:
            assert item.judged
            assert item.id in result["figures"]
            assert all(figure.within is not False for figure in item.figures.values())
    assert "NaN" not in "".join(words(line) for _, line in explain(assessment))
    return assessment.verdict


@pytest.mark.parametrize("name", PASSING)
def test_no_input_gives_a_traceback_nan_a_negative_bound_or_an_unjudged_pass(name):
    session, rng = case(name), random.Random(name)
    rounds = 25 if name.startswith("jjg") else 100
    verdicts = {check_sound(mutated(session, rng), rng.choice(LANGUAGES)) for _ in range(rounds)}
    assert len(verdicts) > 2


def test_a_prism_next_to_1_at_a_right_angle():
    session = case("jjg-periodic").put(("setup", "prisms", "K5", "D"), Decimal(NUMBERS[-1]))
    for key, angle in (("zero", "0°"), ("readings", "90°")):
        session = session.put(("series", "K9-D", key), [parse_angle(angle)] * 4)
    assert check_sound(session, "en") == "invalid"


@pytest.mark.parametrize("name", ["r142-pass", "jjg-863-pass"])
def test_what_was_judged_before_never_changes_a_result(name):
    session, rng = sample(name), random.Random(name)
    for _ in range(25):
        assess(session)
        numbers = [a for a in leaves(session.data) if isinstance(session.get(*a), Decimal | Angle)]
        address = rng.choice([a for a in numbers if (a[0] == "series") == (rng.random() < 0.9)])
        old = session.get(*address)
        session = session.put(
            address, old + Decimal("0.0003") if isinstance(old, Decimal) else parse_angle("1′")
        )
        kept = assess(session)
        fresh = assess(reread(session))
        assert (kept.findings, kept.points, kept.summary) == (fresh.findings, fresh.points, fresh.summary)
