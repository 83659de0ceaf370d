"""Small procedures in the long form, and sessions of them."""

from poverka.engine.assess import assess
from poverka.engine.catalog import checked_profile
from poverka.engine.outline import by_clause, outline
from poverka.lab.papers import preview_paper
from poverka.model.explain import explain
from poverka.sessions.tomltext import parse_toml
from poverka.wording.words import ENGLISH

from .lab import lab_session

HEAD = 'id = "own"\ntitle = "Own"\n'
STEP = '[steps.a]\ntitle = "A"\nfields.readings = { label = "Reading", unit = "V", count = 3 }\n'
SERIES = '{ step = "a", readings = [1, 2, 6] }'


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
