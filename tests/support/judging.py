"""Sessions changed as a user would change the file, and what is found in them."""

from importlib.resources import files
from pathlib import Path

from poverka.engine.assess import assess
from poverka.lab.session_files import load, parse_session
from poverka.sessions.tomltext import parse_toml
from poverka.sessions.writing import session_bytes

from .cases import NAMES, PATHS, case

SAMPLES = Path(str(files("poverka.sample_sessions")))
FILES = [*(PATHS[name] for name in NAMES), *sorted(SAMPLES.glob("*.toml"))]
PASSING = [
    "r142-pass", "r142-brix", "jjg-initial", "sulfur-initial", "trm-pass",
    "doser-weighing", "doser-adsorption", "doser-comparison", "doser-mixtures-99",
]  # fmt: skip


def sample(name):
    return load(SAMPLES / f"{name}.toml")


def changed(session, *changes):
    """Apply "series/water/temperature = 20.1" (a TOML value) or "series/water" (remove it), then reread."""
    session = case(session) if isinstance(session, str) else session
    for change in changes:
        path, _, value = change.partition(" = ")
        address = tuple(int(key) if key.isdigit() else key for key in path.split("/"))
        assert value or session.get(*address) is not None, f"{path} is not there"
        session = session.put(address, parse_toml(f"v = {value}")["v"] if value else None)
    return parse_session(session_bytes(session))


def judged(session, *changes):
    return assess(changed(session, *changes))


def lacking_inputs(assessment):
    """Return the warnings of wanted inputs, which every file of release 1.0 gets."""
    return [finding for finding in assessment.findings if finding.message.source == "judge.wanted"]


def clauses(assessment, status):
    usual = lacking_inputs(assessment)
    return {f.clause for f in assessment.findings if f.status == status and f not in usual}


def statuses(assessment, series, clause):
    return {f.status for f in point(assessment, series).findings if f.clause == clause}


def outcome(session, *changes):
    """Return "pass", or the verdict and the clauses behind it: "fail 7.5.9"."""
    assessment = judged(session, *changes)
    behind = () if assessment.verdict == "pass" else sorted(clauses(assessment, assessment.verdict))
    return " ".join((assessment.verdict, *behind))


def warnings(session, *changes):
    return clauses(judged(session, *changes), "warning")


def figures(assessment, series):
    return assessment.to_json()["figures"][series]


def point(assessment, series):
    return next(item for item in assessment.points if item.id == series)


def same(value, count):
    return f"[{', '.join([str(value)] * count)}]"


def leaves(value, address=()):
    """Yield the address of every key, table and list item."""
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield (*address, key)
            yield from leaves(item, (*address, key))
