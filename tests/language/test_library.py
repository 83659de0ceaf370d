"""A scale and a pipette in the language, against figures worked out here. All readings are synthetic."""

import math
import statistics
from decimal import Decimal as D

import pytest

from poverka.engine.assess import assess
from support.language import MASSES, pipette_session, protocol, scale_session, shown


@pytest.mark.parametrize(("unit", "gram"), [("g", 1), ("kg", D("0.001"))])
def test_the_worked_example_of_r76_a443(unit, gram):
    """E = +1 g and, with E₀ = +0.5 g, the corrected error is +0.5 g."""
    assessment = assess(scale_session("1.5", unit))
    point = next(point for point in assessment.points if point.id == "s3")

    assert assessment.verdict == "pass"
    assert point.rows["each_error"][0].value == gram
    assert (point.figures["corrected"].value, point.figures["mpe"].value) == (
        D("0.5") * gram,
        D("2.5") * gram,
    )
    assert "step_at(x) = " in shown(assessment)
    assert protocol(assessment)


@pytest.mark.parametrize(
    ("added", "kind", "verdict"),
    [("4.5", "periodic", "pass"), ("4.6", "periodic", "fail"), ("4.6", "in-service", "pass")],
)
def test_the_changeover_weights_decide(added, kind, verdict):
    assert assess(scale_session(added, kind=kind)).verdict == verdict


def test_a_scale_needs_every_series():
    session = scale_session()
    for table in session.series:
        assert assess(session.put(("series", table["id"]), None)).verdict == "incomplete", table["id"]


def test_a_pipette_with_its_z_factor():
    assessment, masses = assess(pipette_session()), [float(mass) for mass in MASSES.split()]
    figures = assessment.to_json()["figures"]["s1"]
    air = (0.34848 * 1013 - 0.009 * 50 * math.exp(0.061 * 20)) / 293_150
    z = (1 - air / 8) / (0.9982067 - air)

    assert assessment.verdict == "pass"
    assert figures["z"] == pytest.approx(1.0029, abs=1e-4)  # as the tables of Z have it
    assert figures["error"] == pytest.approx(statistics.mean(masses) * z - 100, abs=1e-4)
    assert figures["cv"] == pytest.approx(100 * statistics.stdev(masses) / statistics.mean(masses))


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({"resolution": "0.1"}, "invalid"),
        ({"resolution": "0.1", "nominal": 200}, "pass"),
        ({"systematic_limit": D("0.1")}, "fail"),
        ({"channels": 2}, "incomplete"),
    ],
)
def test_a_pipettes_set_up(changes, verdict):
    assert assess(pipette_session(**changes)).verdict == verdict
