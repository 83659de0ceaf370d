"""Where a printed figure ends (GUM 7.2.6), in a built-in procedure and in a lab's own."""

import json
from decimal import Decimal

import pytest

from poverka.engine.assess import assess
from poverka.engine.catalog import PROFILES
from poverka.lab.session_files import load, parse_session
from support.cases import NAMES, case
from support.papers import text

SHORT = 'unit = "V"\npoints = [1000]\nreadings = 3\nerror.limit = {limit}\n'
LONG = """
fields.nominal = { label = "Point", unit = "V" }
fields.standard = { label = "Standard", type = "ref", to = "standards" }
fields.readings = { label = "Reading", unit = "V", count = 3 }
figures.reference = { label = "Reference", formula = "nominal" }
figures.error = { label = "Error", formula = "mean(readings) - nominal", limit = { within = 20 } }
"""
WITH_U = 'figures.expanded = { label = "U", formula = "0.0216 V", style = "error" }'


def shown(step, readings="1012.44, 1012.45, 1012.44"):
    profile = (
        f'id = "p"\ntitle = "Meters"\n[room]\ntemperature.max = 25\n[steps.v]\ntitle = "Voltage"\n{step}'
    )
    values = ", uncertainty = 0.02, k = 2" if "uncertainty" in step else ""
    source = f"""
        format = 1
        procedure = "p"
        standards.cal = {{ name = "Calibrator"{values} }}
        series = [{{ id = "s", step = "v", standard = "cal", nominal = 1000, readings = [{readings}] }}]
        profile.text = {json.dumps(profile)}
    """
    point = next(p for p in assess(parse_session(source.encode())).points if p.id == "s")
    return {name: str(figure.shown.value) for name, figure in point.figures.items()}


@pytest.mark.parametrize("step", [SHORT.format(limit=20) + "uncertainty.resolution = 0.01", LONG + WITH_U])
def test_an_error_ends_where_its_uncertainty_does(step):
    figures = shown(step, "1012.44, 1012.45, 1012.44")
    assert (figures["error"], figures["expanded"], figures["reference"]) == ("12.443", "0.022", "1000")


@pytest.mark.parametrize("step", [SHORT.format(limit=20), LONG])
def test_with_no_uncertainty_an_error_has_one_place_more_than_the_readings(step):
    assert shown(step, "1012.4, 1012.5, 1012.4")["error"] == "12.43"


def test_more_digits_where_the_verdict_would_seem_contradicted():
    assert shown(SHORT.format(limit="12.43"), "1012.4, 1012.5, 1012.4")["error"] == "12.433"


@pytest.mark.parametrize("name", [name for name in NAMES if name.startswith(("r142", "jjg"))])
def test_every_error_and_correction_ends_with_its_uncertainty(name):
    for point in assess(case(name)).points:
        if "expanded" in point.figures and point.figures["expanded"].value and "limit" not in name:
            place = Decimal(f"{point.figures['expanded'].value:.1e}").as_tuple().exponent
            beside = [point.figures[key] for key in ("error", "correction") if key in point.figures]
            assert {figure.shown.value.as_tuple().exponent for figure in beside} == {place}


def test_a_passports_value_keeps_its_digits():
    session = load(PROFILES.parent / "sample_sessions" / "mp-17-223-pass.toml")
    printed = text(session, "certificate", "ru")
    assert " 5,1 " in printed and "5,100" not in printed
    assert " 1,022 " in printed  # diluted, and so computed: 5.1 · 10.04 / 50.11


def test_an_angles_error_has_one_place_more_than_its_readings():
    points = {point.step.id: point for point in reversed(assess(case("jjg-initial")).points)}
    assert str(points["face-parallelism"].figures["error"].shown.value) == "13.7"  # of 16″, 12″ and 13″
    assert str(points["backlash"].figures["backlash"].shown.value) == "2.5"  # Annex C
