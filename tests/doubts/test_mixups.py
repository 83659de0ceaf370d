"""Good readings set against the wrong value, and slips that may lie in either of two cells."""

from decimal import Decimal

import pytest

from poverka.engine.assess import assess
from support.judging import changed, sample
from support.lab import thermometer_session


def doubts(session):
    return assess(session).open_doubts


def swapped(session, one, other):
    mine, theirs = (("series", name, "readings") for name in (one, other))
    return session.put(mine, session.get(*theirs)).put(theirs, session.get(*mine))


@pytest.mark.parametrize(("one", "other"), [(1, 10), (5, 10), (60, 80)])
def test_swapped_points_are_named_and_no_reading_is_invented(one, other):
    found = doubts(swapped(sample("mp-17-223-pass"), f"sulfur-{one}", f"sulfur-{other}"))
    assert [(finding.doubt.kind, finding.doubt.mend) for finding in found] == [("swapped", ())]


def test_transposed_digits_in_a_certified_value():
    session = sample("r142-pass")
    name = next(name for name, table in session.standards.items() if table.get("value") == Decimal("1.42623"))
    (finding,) = doubts(changed(session, f"standards/{name}/value = 1.42263"))
    assert finding.doubt.mend == ((("standards", name, "value"), Decimal("1.42623")),)


def test_a_slip_in_the_first_weighing_never_rewrites_the_second():
    session = sample("mi-206-weighing")
    series = session.series[0]
    slips = []
    for index, value in enumerate(series["before"]):
        address, text = ("series", series["id"], "before", index), str(value)
        found = doubts(session.put(address, Decimal(text[:2] + text[3] + text[2] + text[4:])))
        slips += [(f.doubt.mend, ((address, value),)) for f in found if f.doubt.kind == "slip"]
    assert len(slips) > 5 and any(mend == true for mend, true in slips)
    assert all(mend in ((), true) for mend, true in slips)


def test_the_standards_column_pasted_as_the_instruments():
    session = thermometer_session()
    series, same = session.series[0], [Decimal(text) for text in ("0.01", "0.02", "0.00", "0.01")]
    for column in session.step_of(series).columns:
        session = session.put(("series", series["id"], column.key), same)
    assert [finding.doubt.kind for finding in doubts(session)] == ["copied"]


@pytest.mark.parametrize("value", ["5012", "0.005012"])
def test_a_reference_dosers_volume_in_another_unit(value):
    session = sample("mi-206-comparison")
    name = session.series[0]["standard"]
    assert ("standards", name, "value") in [
        finding.address for finding in doubts(changed(session, f"standards/{name}/value = {value}"))
    ]
