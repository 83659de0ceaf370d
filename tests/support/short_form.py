"""One step in the short form, judged."""

from poverka.engine.assess import assess
from support.lab import lab_session, numbers

HEAD = 'id = "own"\ntitle = "Own"\n[steps.a]\ntitle = "A"\nunit = "V"\n'
FIVE = "10.02 10.05 9.99 10.04 10.01"


def judged(step, readings, nominal=10, *, standard=None, setup=None, **more):
    """Judge one series; `nominal` None leaves it out."""
    series = {"step": "a", "nominal": nominal, "standard": "ref", "readings": numbers(readings), **more}
    series = {key: value for key, value in series.items() if value is not None}
    return assess(lab_session(HEAD + step, [series], standards={"ref": standard or {}}, setup=setup or {}))


def figures(assessment, name="s1"):
    return assessment.to_json()["figures"][name]


def said(assessment, status):
    return " ".join(str(finding.message) for finding in assessment.findings if finding.status == status)
