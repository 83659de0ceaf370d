"""Small procedures in the long form, and sessions of them."""

from datetime import datetime
from decimal import Decimal as D
from pathlib import Path

from poverka.engine.assess import assess
from poverka.engine.catalog import checked_profile
from poverka.engine.outline import by_clause, outline
from poverka.lab.issuing.papers import preview_paper
from poverka.model.explain import explain
from poverka.sessions.tomltext import parse_toml
from poverka.wording.words import ENGLISH

from .lab import lab_session, numbers

HEAD = 'id = "own"\ntitle = "Own"\n'
STEP = '[steps.a]\ntitle = "A"\nfields.readings = { label = "Reading", unit = "V", count = 3 }\n'
SERIES = '{ step = "a", readings = [1, 2, 6] }'
SCALE, PIPETTE = (
    (Path(__file__).parents[1] / "language" / f"{n}.toml").read_text(encoding="utf-8")
    for n in ("scale", "pipette")
)
MASSES = "99.92 99.97 99.96 99.83 99.78 99.85 99.82 99.89 99.82 99.78"


def figure(formula, unit=None, name="f", more=""):
    declared = "" if unit is None else f'unit = "{unit}", '
    return f'figures.{name} = {{ {declared}label = "F", formula = "{formula}"{more and ", "}{more} }}\n'


def requirement(that, more="", status="fail"):
    return f'[[requires]]\nthat = "{that}"\nelse = "{status}"\nmessage = "No"\n{more}\n'


def session_of(body, *series, tables=""):
    """`body` follows the step `a`. Each series, and the session's other tables, are TOML."""
    listed = parse_toml(f"series = [{', '.join(series or [SERIES])}]")["series"]
    return lab_session(HEAD + STEP + body, listed, **parse_toml(tables))


def judged(body, *series, tables=""):
    """Whatever is judged must also be fit to show."""
    assessment = assess(session_of(body, *series, tables=tables))
    shown(assessment)
    return assessment


def shown(assessment, words=ENGLISH):
    profile = assessment.session.profile
    assessment.to_json(words)
    lines = (*explain(assessment), *outline(profile), *by_clause(profile))
    return "\n".join(words(line) for _, line in lines)


def protocol(assessment, language="en"):
    return preview_paper(assessment, "protocol", language=language, settings={}, width=110)


def value(formula, unit=None, body="", *series, tables=""):
    assessment = judged(figure(formula, unit) + body, *series, tables=tables)
    assert assessment.verdict == "pass", said(assessment)
    return assessment.points[0].figures["f"].value


def said(assessment):
    return "\n".join(str(finding.message) for finding in assessment.findings if finding.status != "pass")


def faults(body, head=HEAD + STEP):
    return [str(fault.message) for fault in checked_profile(head + body)[1]]


def scale_session(added="2.5", unit="g", kind="periodic"):
    """Class III, with e = 5 g to 10 kg and 10 g to 20 kg. `added` is for 1 kg going up."""
    gram = {"g": D(1), "kg": D("0.001")}[unit]

    def series(step, load, count=1, added=None, **more):
        added = D(added) if added else D("2.5") if load < 10_000 else D(5)
        columns = {"readings": [load * gram] * count, "added": [added * gram] * count}
        return {"step": step, "standard": "ref", "load": load * gram, **columns, **more}

    loads = (100, 1000, 5000, 10_000, 20_000)
    recorded = [
        series("zero", 50, added="2"),
        *(series("weighing", n, added=added if n == 1000 else None, direction="up") for n in loads),
        *(series("weighing", n, direction="down") for n in loads[:-1]),
        *(series("eccentricity", 7000, position=n) for n in (1, 2, 3, 4)),
        series("repeatability", 15_000, 3),
    ]
    ranges = {"fine": {"max": 10_000 * gram, "e": 5 * gram}, "coarse": {"max": 20_000 * gram, "e": 10 * gram}}
    setup = {"unit": unit, "class": "III", "ranges": ranges}
    return lab_session(
        SCALE, recorded, kind=kind, setup=setup, standards={"ref": {"relative_error": D("0.005")}}
    )


def pipette_session(nominal=100, resolution="0.01", **setup):
    series = [
        {
            "step": "volume",
            "volume": D(nominal) * share,
            "water_temperature": 20,
            "readings": [mass * share * nominal / 100 for mass in numbers(MASSES)],
        }
        for share in numbers("1 0.5 0.1")
    ]
    room = {"time": datetime(2026, 3, 12, 9), "temperature": 20, "humidity": 50, "pressure": D("101.3")}
    balance = {"role": "balance", "resolution": D(resolution)}
    setup = {"nominal": nominal, **setup}
    return lab_session(PIPETTE, series, setup=setup, conditions=[room], standards={"balance": balance})
