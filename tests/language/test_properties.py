"""Seeded properties: of random formulas, of damaged procedures, and of the results that are kept."""

import copy
import math
import random
import re
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from decimal import Decimal as D

import pytest

from poverka.engine import layout
from poverka.engine.assess import assess
from poverka.engine.catalog import checked_profile
from poverka.engine.formula.functions import FUNCTIONS
from poverka.engine.starter import copy_of
from poverka.lab.session_files import parse_session
from poverka.model.message import UserError
from poverka.sessions.tomltext import dump_toml, parse_toml
from poverka.sessions.writing import session_bytes
from poverka.wording.words import ENGLISH, LANGUAGES, Words
from support.cases import PATHS, case
from support.drafts import sample
from support.judging import PASSING, leaves
from support.lab import gauge_session, thermometer_session
from support.language import (
    faults,
    figure,
    judged,
    pipette_session,
    protocol,
    scale_session,
    session_of,
    shown,
)

INPUTS = """fields.gap = { label = "Gap", unit = "mV", required = false }
fields.way = { label = "Way", choices = ["up", "down"] }
fields.weights = { label = "W", type = "refs" }
[standards.fields]
mass = { label = "M", unit = "g", required = false }
up = { label = "U", default = 1 }
down = { label = "D", default = 2 }
[setup]
span = { label = "S", type = "range", unit = "V" }
picks = { label = "P", type = "set", choices = [1, 2] }
[tables.t]
by = "V"
bands = [{ to = 2, value = 1 }, { to = 5, value = 0 }]
[let]
"g(x)" = "max(y for y in [x, 2 * x] if y >= x)"
"""
SERIES = (
    '{ step = "a", way = "up", weights = ["p", "q"], gap = 0, readings = [1, 2, 6] }',
    '{ step = "a", way = "down", weights = [], readings = [0, 0, 0, 0] }',
    '{ step = "a", readings = [1] }',
)
TABLES = "standards = { p = { mass = 1 }, q = {} }\nsetup = { span = [0, 1], picks = [2] }"
NAMES = [
    "0", "1", "2", "0.5", "-1", "2 V", "5 %", "30 °", "infinity", "true", "'up'", "readings", "gap", "way",
    "a", "a.gap", "a.way", "first(a)", "last(a).readings", "weights", "weights.mass", "roles.reference.mass",
    "room", "room.temperature", "span.low", "picks", "date", "mean(readings)", "first(weights)", "planned.a",
]  # fmt: skip
CALLS = [*FUNCTIONS, "t", "g", "complete", "full"]
SIGNS = ["+", "-", "*", "/", "^", "<", "==", "and", "or", "in"]
WORDS = [*"()[],.'`²=", "if", "else", "for", "not", "x"]


def soup(rng):
    return " ".join(rng.choice(rng.choice((NAMES, CALLS, SIGNS, WORDS))) for _ in range(rng.randint(1, 7)))


def untyped(rng, depth, names):
    """Return a formula that can be parsed, whatever it means."""

    def inner(names=names):
        return untyped(rng, depth - 1 - rng.randrange(2), names)

    shape = rng.randrange(10) if depth > 0 else None
    if shape in (0, 1, 2, 3, 4):
        name = rng.choice(CALLS)
        least, most = FUNCTIONS.get(name, (None, 1, 1))[1:]
        return f"{name}({', '.join(inner() for _ in range(rng.randint(least, max(least, min(most, 3)))))})"
    if shape in (5, 6):
        return f"({inner()} {rng.choice(SIGNS)} {inner()})"
    if shape == 7:
        within = [*names, *["x", "x.gap", "x.mass", "x.readings"] * (len(names) // 4)]
        return f"[{inner(within)} for x in {inner()}{rng.choice(['', f' if given({inner(within)})'])}]"
    if shape == 8:
        return f"({inner()})[{inner()}]"
    return f"[{inner()}, {inner()}]" if shape == 9 else rng.choice(names)


@pytest.mark.parametrize("seed", range(2))
def test_any_text_is_refused_in_words_or_can_be_judged(seed):
    rng, sound = random.Random(seed), list(NAMES)
    for _ in range(400):
        # Few random formulas mean anything, so each is built on those that did.
        text = soup(rng) if rng.random() < 0.2 else untyped(rng, 1, sound)
        shown_only = f'hints = [{{ text = "{{v}}", values.v = "{text}" }}]\n'
        if faults(shown_only + INPUTS):
            continue
        sound.append(f"({text})")
        uses = (
            figure(text),
            figure(text, more="limit = 1"),
            figure("1", more=f'limit.max = "{text}"'),
            figure(f"count({text})"),
            f'requires = [{{ that = "{text}", else = "fail", message = "{{v}}", values.v = "{text}" }}]\n',
            f'requires = [{{ that = "given({text})", else = "fail", message = "M", at = "{text}" }}]\n',
            shown_only,
        )
        for body in (use + INPUTS for use in rng.sample(uses, 3)):
            assert faults(body) or protocol(judged(body, *SERIES, tables=TABLES)), body
    assert len(sound) > len(NAMES) + 20


def typed(rng, depth, volts):
    """Return a formula in volts, or with no unit; and its value, worked out in floats."""

    def inner(volts=volts):
        return typed(rng, depth - 1, volts)

    if depth == 0:
        number = rng.randint(-99, 99) / 8 or 3
        if not volts:
            return rng.choice([(f"({number})", number), ("count(readings)", 3)])
        own = [(f"({number} V)", number), (f"({number * 1000} mV)", number), ("readings[2]", 2)]
        return rng.choice([*own, ("mean(readings)", 3), ("range(readings)", 5)])
    (a, x), (b, y), (k, n) = inner(), inner(), inner(False)
    (u, p), (v, q) = inner(True), inner(True)
    options = [
        (f"({a} + {b})", x + y),
        (f"({a} - {b})", x - y),
        (f"(-{a})", -x),
        (f"({a} * {k})", x * n),
        (f"({a} / ({k}^2 + 1))", x / (n**2 + 1)),
        (f"abs({a})", abs(x)),
        (f"sqrt({a}² + {b}²)", math.hypot(x, y)),
        (f"rss({a}, {b})", math.hypot(x, y)),
        (f"mean({a}, {b})", (x + y) / 2),
        (f"max({a}, {b})", max(x, y)),
        (f"({a} if {u} < {v} + 1 nV else {b})", x if p < q + 1e-9 else y),
        (f"sum(readings * {k} - {a})", 9 * n - 3 * x)
        if volts
        else (f"({u} / (abs({v}) + 1 V))", p / (abs(q) + 1)),
        (f"stdev([r + {a} for r in readings])", math.sqrt(7)) if volts else (f"({a} / (-2))", x / -2),
    ]
    return rng.choice(options)


def worked_out(numbers):
    """Read Explain's line as Python does. A bar opens where a value is due."""
    text = ENGLISH(numbers).translate(str.maketrans("−·;", "-*,")).replace("²", "**2").replace("√", "sqrt")
    python = ""
    for character in text:
        opens = not re.search(r"[\d)]$", python)
        python += character if character != "|" else "abs(" if opens else ")"
    return eval(python, {"sqrt": math.sqrt})


@pytest.mark.parametrize("seed", range(2))
def test_a_formula_has_its_value_and_explain_gives_it_again(seed):
    rng = random.Random(seed)
    for _ in range(100):
        text, expected = typed(rng, rng.randint(1, 3), volts=True)
        found = judged(f'let.value = "{text}"\n' + figure("value", "V", "v") + figure(text, name="own"))
        figures = found.points[0].figures

        assert float(figures["v"].value) == pytest.approx(expected, rel=1e-9, abs=1e-9), text
        own = figures["own"]
        assert worked_out(own.formula.numbers) == pytest.approx(float(own.value), rel=1e-6, abs=1e-5), text


def copied(name):
    raw = parse_toml(PATHS[name].read_text(encoding="utf-8"))
    return raw | {"procedure": "own", "profile": {"text": copy_of(raw["procedure"], "own", "en")}}


def damaged(rng, raw):
    raw = copy.deepcopy(raw)
    places = [
        path for path in leaves(raw) if not {"label", "title", "help", "instruction", *LANGUAGES} & {*path}
    ]
    odd = [
        0,
        -1,
        D("0.5"),
        True,
        False,
        "",
        "1",
        "readings",
        "infinity",
        "1 / 0",
        "true",
        [],
        {},
        [{}],
        ["a"],
    ]

    def holder(path):
        table = raw
        for key in path[:-1]:
            table = table[key]
        return table

    path, donor = rng.choice(places), rng.choice(places)
    table, given = holder(path), copy.deepcopy(holder(donor)[donor[-1]])
    match rng.randrange(4):
        case 0:
            del table[path[-1]]
        case 1:
            table[path[-1]] = rng.choice(odd)
        case 2 if isinstance(table, dict):
            table[str(donor[-1])] = given
        case _:
            table[path[-1]] = given
    return dump_toml(raw)


@pytest.mark.parametrize(
    ("name", "tries"), [("scale", 40), ("pipette", 100), ("r142-pass", 15), ("trm-pass", 15)]
)
def test_a_damaged_procedure_is_refused_in_words_or_can_be_judged(name, tries):
    rng, used = random.Random(name), 0
    own = {"scale": scale_session, "pipette": pipette_session}.get(name)
    data = parse_toml(session_bytes(own()).decode()) if own else copied(name)
    raw = parse_toml(data["profile"]["text"])
    for _ in range(tries):
        text, words = damaged(rng, raw), Words(rng.choice(LANGUAGES))
        assert all(words(fault.message) for fault in checked_profile(text)[1])
        try:
            session = parse_session(dump_toml(data | {"profile": {"text": text}}).encode())
        except UserError:
            continue
        assessment, used = assess(session), used + 1
        assert shown(assessment, words)
        assert protocol(assessment, words.language)
    assert used > tries / 10


def edited(rng, session, original):
    """Change one input as the app does, so that all the other tables stay the same objects."""
    table = rng.choice(original.series)
    base = ("series", table["id"])
    if rng.random() < 0.3:
        base = rng.choice(
            [("conditions", 0), ("setup",), *(("standards", name) for name in original.standards)]
        )
    if rng.random() < 0.15 and base[0] == "series" and session.get(*base):
        return session.put((*base, "void"), None if session.get(*base, "void") else "Spoilt")
    table = original.get(*base) or {}
    paths = [path for path in leaves(table) if path[0] not in ("id", "step", "role")]
    if not paths:
        return session
    address = (*base, *rng.choice(paths))
    old = original.get(*address)
    if session.get(*address[:-1]) is None or (isinstance(address[-1], int) and session.get(*address) is None):
        return original
    if isinstance(old, D) and rng.random() < 0.7:
        return session.put(address, old * rng.choice((1, D("1.0001"), D("1.01"), 2)))
    return session.put(address, old if isinstance(address[-1], int) or rng.random() < 0.5 else None)


@pytest.mark.parametrize(
    "start", [*PASSING, scale_session, pipette_session, gauge_session, thermometer_session]
)
def test_what_is_kept_between_edits_changes_no_result(start, monkeypatch):
    rng = random.Random(str(getattr(start, "__name__", start)))
    session = original = case(start) if isinstance(start, str) else start()
    for _ in range(15):
        session = edited(rng, session, original)
        warm = assess(session)
        with monkeypatch.context() as patch:
            patch.setattr(layout._last, "layouts", ())
            cold = assess(session)

        assert warm.to_json() == cold.to_json()
        assert (warm.points, warm.scope, warm.notes) == (cold.points, cold.scope, cold.notes)


def test_an_edit_judges_again_only_the_series_that_look_at_it():
    session = gauge_session()
    before = assess(session)
    edited = next(point for point in before.points if point.table["direction"] == "↑")
    reading = edited.table["readings"][0] + Decimal("0.001")

    after = assess(session.put(("series", edited.id, "readings", 0), reading))

    anew = [new.id for old, new in zip(before.points, after.points, strict=True) if new is not old]
    assert anew == [point.id for point in before.points if point.table["nominal"] == edited.table["nominal"]]
    assert len(anew) == 2


def test_a_short_series_has_no_others_judged_again_that_take_figures_of_its_step():
    whole = sample("jjg-863-pass")
    table = next(table for table in whole.series if table["step"] == "repeatability")
    address = ("series", table["id"], "readings")
    short = whole.put(address, table["readings"][:2])

    def index_points(session):
        return [point for point in assess(session).points if point.step.id == "index"]

    before, after = index_points(short), index_points(short.put(address, table["readings"][:3]))

    assert all(new is old for old, new in zip(before, after, strict=True))
    assert "expanded" not in after[0].figures
    assert "expanded" in index_points(short.put(address, table["readings"]))[0].figures


def test_judging_in_the_background_keeps_what_the_open_session_has_computed():
    session = gauge_session()
    before = assess(session)

    with ThreadPoolExecutor() as pool:
        pool.submit(assess, thermometer_session()).result()

    assert assess(session).points[0] is before.points[0]


def test_a_numbered_point_is_renumbered_when_a_series_comes_or_goes():
    def numbers(session):
        return [ENGLISH(point.title) for point in assess(session).points]

    body = "least_points = 4\n" + figure("mean(readings)", "V", more="limit = 5")
    session = session_of(body, *(f'{{ id = "{name}", step = "a", readings = [1, 2, 3] }}' for name in "pq"))
    assert numbers(session) == ["A 1", "A 2", "A 3"]

    session = session.put(("series", "r"), {**session.get("series", "q"), "id": "r"})
    assert numbers(session) == ["A 1", "A 2", "A 3", "A 4"]
    assert numbers(session.put(("series", "p"), None)) == ["A 1", "A 2", "A 3"]
