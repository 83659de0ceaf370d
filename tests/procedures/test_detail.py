"""`check` and the archive leave out what they do not show. What they do show is the whole judgement's."""

import random
from decimal import Decimal
from pathlib import Path

import pytest

from poverka.engine.assess import assess, assess_once
from poverka.engine.detail import OBJECTIONS, VERDICT, WHOLE
from poverka.lab.archive.entry import entry_for
from poverka.model.angle import Angle, parse_angle
from poverka.model.explain import explain
from poverka.model.result import Result, result_of
from poverka.sessions.frozen import freeze, thaw
from poverka.wording.words import ENGLISH
from support.judging import SAMPLES, leaves, sample
from support.lab import gauge_session, thermometer_session
from support.language import figure, session_of
from support.uncertainty import oven_session, water_meter_session

OWN = {
    made.__name__: made for made in (gauge_session, thermometer_session, oven_session, water_meter_session)
}


def spoiled(session, rng):
    """A wrong number, a missing input, or a series that is set aside or done again."""
    series = list(session.series)
    if series and rng.random() < 0.3:
        place = rng.randrange(len(series))
        again = [{**series[place], "id": f"again-{len(series)}"}] * rng.randrange(2)
        series[place] = {**series[place], **rng.choice([{"void": "Spilt"}, {"as_found": True}])}
        return session.put(("series",), series + again)
    numbers = [at for at in leaves(session.data) if isinstance(session.get(*at), Decimal | Angle)]
    address = rng.choice(numbers)
    old = session.get(*address)
    if isinstance(address[-1], str) and rng.random() < 0.3:
        return session.put(address, None)
    factor = Decimal(rng.choice(["1.0002", "1.01", "1.2", "10"]))
    return session.put(address, parse_angle("1′") if isinstance(old, Angle) else old * factor)


def objections(assessment):
    found = [f for f in assessment.findings if f.status != "pass"]
    return found, [(point.id, point.result, point.with_uncertainty) for point in assessment.points]


def listed(assessment):
    result = result_of(assessment)
    charted = [(str(c.point), str(c.name.label), c.shown, c.figure.limit) for c in result.charted()]
    return result.verdict, result.valid_until, result.standards_in_use, charted


def check_alike(session):
    whole, once = assess(session), assess_once(session, WHOLE)
    assert (once.findings, once.points, once.summary) == (whole.findings, whole.points, whole.summary)
    assert objections(assess_once(session, OBJECTIONS)) == objections(whole)
    assert listed(assess_once(session, VERDICT)) == listed(whole)
    return whole.verdict


@pytest.mark.parametrize("name", [*sorted(path.stem for path in SAMPLES.glob("*.toml")), *OWN])
def test_each_detail_says_what_the_whole_judgement_does(name):
    first, rng = OWN[name]() if name in OWN else sample(name), random.Random(name)
    check_alike(first)
    for _ in range(3 if name.startswith("jjg-863") else 8):
        check_alike(spoiled(spoiled(first, rng), rng))


@pytest.mark.parametrize("name", ["r142-pass", "jjg-863-fail", "euramet-cg-18-calibration"])
def test_one_judgement_of_a_file_can_still_be_explained(name):
    once, whole = assess_once(sample(name), WHOLE), assess(sample(name))
    assert [ENGLISH(line) for _, line in explain(once)] == [ENGLISH(line) for _, line in explain(whole)]


def test_the_archive_names_a_point_by_its_own_figure_and_not_by_the_summary_of_it():
    session = gauge_session()
    result = result_of(assess(session))

    assert {str(point.label) for point in entry_for(session, Path()).points} == {"Fiducial error"}
    assert {str(named.name.label) for named in result.charted()} == {"Fiducial error"}
    of_summary = [str(named.name.label) for (series, _), named in result.figures().items() if not series]
    assert "Fiducial error, worst point" in of_summary


def test_a_void_series_is_supposed_to_count_in_what_the_others_made_of_it():
    body = figure("mean(readings)", "V", "m") + figure("m - min(a.m)", "V", "above")
    body += '[summary.top]\nlabel = "Top"\nunit = "V"\nformula = "max(a.above)"\nlimit = 5\n'
    body = 'each = ["n"]\nfields.n = { label = "N", type = "integer" }\n' + body
    session = session_of(
        body,
        '{ step = "a", n = 1, readings = [9, 9, 9] }',
        '{ step = "a", n = 2, readings = [1, 1, 1], void = "Spilt" }',
    )

    assert check_alike(session) == "pass"
    assert any("Spilt" in str(finding.message) for finding in assess_once(session, OBJECTIONS).findings)


def test_a_requirement_that_may_end_in_a_warning_can_still_hold_up_the_verdict():
    cases = '{ status = "doubt", when = "setup.x > 1", message = "A" }, { status = "warning", message = "B" }'
    body = figure("mean(readings)", "V", more="limit = 5")
    body += f'[[requires]]\nthat = "max(a.f) < 0"\nelse = [{cases}]\n'
    body += '[setup.x]\nlabel = "X"\nrequired = false\n'

    assert check_alike(session_of(body)) == "incomplete"


def test_both_names_are_frozen_and_only_where_they_differ():
    result = result_of(assess(gauge_session()))
    name = thaw(Result, freeze(result)).summary_name("pressure.fiducial_error")

    assert str(name.label) == "Fiducial error, worst point"
    assert "summary_names" not in freeze(result_of(assess(sample("r142-pass"))))
