"""Whatever a file says, it is refused in words or it works all the way to its papers."""

import copy
import random
from datetime import date
from decimal import Decimal as D

import pytest

from poverka.engine.assess import assess
from poverka.engine.catalog import lab_profile
from poverka.engine.outline import outline
from poverka.engine.plan import planned, propose
from poverka.lab.issuing.papers import preview_paper
from poverka.model.explain import explain
from poverka.model.message import UserError
from poverka.model.records import LabHeading
from poverka.papers.worksheet import worksheet
from poverka.sessions.tomltext import dump_toml, parse_toml
from poverka.wording.words import Words
from support.lab import example_text, lab_session

WIDE = """
id = "wide"
title = "Every rule"
kinds = ["periodic", "in-service"]
pages.more = { title = "More" }
[setup]
mpe = { label = "MPE", unit = "V" }
range = { label = "Range", type = "range" }
class = { label = "Class", choices = [0.5, 1], page = "more" }
ac = { label = "AC", type = "bool", default = false }
warm = { label = "W", unit = "min", waiting = true, limit.min = 30, when.ac = true, page = "preparation" }
[checks.trial]
label = "Trial"
when.ac = true
[standards.fields.batch]
label = "Batch"
type = "integer"
limit.max = 100
[steps.a]
title = "A"
unit = "V"
certified_at = 20
readings = 2
error.type = "relative"
error.of = "worst"
error.limit = { lower = -1, upper = { a = "class", b = 0.1 } }
error.standard_ratio = 1
spread = { type = "relative-s", limit = [{ to = 5, a = 1 }, { above = 5, b = 1, times = "class" }] }
bound = { confidence = 0.99, limit = 50, terms = [{ label = "T", value = "mpe" }] }
uncertainty.ratio = 1
uncertainty.standard = "error"
uncertainty.terms = [{ label = "T", value = 1, distribution = "normal", k = 2 }]
fields.note = { label = "Note", type = "text", required = false }
figures.error.label = "Deviation"
[steps.b]
title = "B"
unit = "V"
points = [0, 50, 100]
percent_of = "range"
true_value = "read"
readings = 2
variation = { type = "relative", limit = { b = "class" } }
bound = { type = "fiducial", span = "mpe", limit = 1 }
[steps.c]
title = "C"
readings = 2
spread = { type = "range", limit = { b = 0.1 } }
"""
SEEDS = [parse_toml(text) for text in (WIDE, example_text("pressure-gauge"), example_text("thermometer"))]
ODD = [
    *(0, 1, 2, -1, 10**30, D("0.5"), D("1e-19"), D("1e300"), True, False, date(2026, 1, 1)),
    *("", " ", "x" * 400, "{x}[b]\x1b", "a.b", "id", "x_a", "room", "range", "class", "mpe", "ac", "0,5"),
    *(
        "nominal",
        "read",
        "certified",
        "none",
        "text",
        "choice",
        "bool",
        "date",
        "integer",
        "relative",
        "fiducial",
    ),
    *(
        [],
        [[]],
        [0],
        [1, 1],
        ["a"],
        ["initial"],
        [{}],
        {},
        {"a": 1},
        {"min": 1},
        {"ac": True},
        {"kind": False},
    ),
]
KEYS = (
    "id", "step", "void", "times", "name", "value", "x_a",
    "k", "points", "percent_of", "true_value", "certified_at", "least_standards", "error",
    "spread", "variation", "bound", "uncertainty", "point_tolerance", "limit", "lower",
    "upper", "a", "b", "span", "type", "when", "required",
    "ask", "default", "propose", "accept", "choices", "waiting", "page",
    "roles", "wait", "resolution", "temperature", "readings", "kinds", "fields",
    "preparation",
)  # fmt: skip
NUMBERS = [D(n) for n in ("1", "2", "10", "0.5", "50", "1", "2", "0", "-1", "1e300", "1e-300")]


def slots(value):
    for key in list(value) if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list) and key not in (
            "label",
            "title",
            "items",
            "help",
            "instruction",
        ):
            yield from slots(value[key])


def mutated(rng):
    raw = copy.deepcopy(rng.choice([SEEDS[0], *SEEDS]))
    for _ in range(rng.choice((1, 1, 2, 3))):
        table, key = rng.choice(list(slots(raw)))
        donor, name = rng.choice(list(slots(rng.choice(SEEDS))))
        match rng.randrange(6):
            case 0:
                del table[key]
            case 1 | 2:
                table[key] = copy.deepcopy(rng.choice(ODD))
            case 3 if isinstance(table, dict):
                table[rng.choice(KEYS)] = table.pop(key)
            case 4 if isinstance(table, dict):
                table[rng.choice(KEYS)] = copy.deepcopy(rng.choice(ODD))
            case _ if isinstance(table, dict):
                table[str(name)] = copy.deepcopy(donor[name])
    return dump_toml(raw)


def filled(fields, rng, gaps):
    table = {}
    for field in fields:
        fits = [n for n in NUMBERS if n in (field.accept or [n])]
        pool = {
            "number": fits,
            "integer": [n for n in fits if n == n.to_integral_value()],
            "range": [sorted(fits)[0 :: len(fits) - 1]] if len(set(fits)) > 1 else [],
            "choice": [choice.value for choice in field.choices],
            "bool": [True, False],
            "text": ["text"],
            "date": [date(2026, 1, 1)],
            "ref": ["ref", "other"],
        }[field.type]
        if pool and rng.random() >= gaps:
            count = field.count + rng.choice((0, 0, 0, 0, 0, 1, -1))
            table[field.key] = rng.choices(pool, k=count) if field.count else rng.choice(pool)
    return table


def use(text, rng):
    profile, gaps, words = lab_profile(text), rng.choice((0, 0, 0.15)), Words(rng.choice(("en", "ru", "zh")))
    tables = {
        "setup": filled(profile.setup, rng, gaps),
        "standards": {name: filled(profile.reference, rng, gaps) for name in ("ref", "other")},
    }
    empty = lab_session(text, [], **tables)
    series = [
        {"step": step.id, **filled(step.fields, rng, gaps), **point}
        for step in profile.steps.values()
        for point in [*planned(empty, step), {}]
    ]
    for session in (empty, lab_session(text, series, **tables)):
        assessment = assess(session)
        assert all(words(line) for _, line in (*explain(assessment), *outline(profile)))
        assessment.to_json(words)
        for point in assessment.points:
            for field in point.step.fields:
                propose(session, point.step, point.table, field)
            held = [figure for figure in point.figures.values() if figure.limit]
            if point.status == "pass" and "direction" not in point.table:
                assert held and all(figure.within for figure in held)
    if rng.random() < 0.2:
        assert preview_paper(assessment, "protocol", language=words.language, settings={}, width=100)
        assert worksheet(profile, profile.kinds[0], words, LabHeading()).blocks


@pytest.mark.parametrize("seed", range(4))
def test_no_mutated_profile_ends_in_a_traceback(seed):
    rng, used = random.Random(seed), 0
    for _ in range(200):
        text = mutated(rng)
        try:
            lab_profile(text)
        except UserError as error:
            assert all(Words(language)(error.message) for language in ("en", "ru", "zh"))
        else:
            use(text, rng)
            used += 1
    assert used > 10  # enough of them load for the rest to be tried
