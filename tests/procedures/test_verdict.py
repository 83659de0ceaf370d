"""The rules that all procedures share: precedence, groundwork, void records and validity."""

from datetime import date

import pytest

from poverka.engine.assess import assess
from poverka.lab.session_files import parse_session
from poverka.sessions.writing import session_bytes
from support.cases import case
from support.judging import PASSING, changed, clauses, judged, leaves, outcome, point, same, warnings

WRONG = f"series/water/readings = {same('1.33400', 5)}"
HOT = "conditions/1/temperature = 23"
ANOTHER = 'series/3 = {{ id = "again", step = "index", standard = "water", temperature = 20, {} }}'


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ((), "pass"),
        (("checks/inspection = false", HOT), "fail 7.2.1"),
        (("checks/inspection = false", "conditions", "standards/climate", "series"), "fail 7.2.1"),
        ((WRONG, HOT), "invalid 4.2"),
        (("checks/range = false", HOT), "invalid 4.2"),
        ((HOT, "series"), "invalid 4.2"),
        ((WRONG, "checks/preparation = false"), "invalid 7.1"),
        ((WRONG,), "fail 7.5.9"),
        ((WRONG, "series/toluene", "checks/software", "number"), "fail 7.5.9"),
        (("checks/software = false", "series"), "fail 7.3.2"),
        (("checks/software",), "incomplete 7.3.2"),
    ],
)
def test_the_first_line_of_the_table_that_applies_gives_the_verdict(changes, expected):
    assert outcome("r142-pass", *changes) == expected


@pytest.mark.parametrize(
    "gap",
    [
        ("conditions",),
        ("conditions/0/time", "conditions/1/time"),
        ("conditions/0/pressure", "conditions/1/humidity"),
        ('conditions/0/void = "Cold"', 'conditions/1/void = "Cold"'),
        ("checks/preparation",),
        ("setup/warm_up_minutes",),
        ("setup/acclimatised_hours",),
        ("standards/climate",),
        ("standards/climate/certificate",),
        ("standards/toluene/name",),
        ('standards/toluene/name = " "',),
        ("standards/toluene/valid_until",),
    ],
    ids=str,
)
@pytest.mark.parametrize("fault", [WRONG, "checks/range = false"])
def test_nothing_fails_without_the_groundwork(gap, fault):
    assert judged("r142-pass", fault, *gap).verdict == "incomplete"


def test_one_whole_room_record_is_enough_but_every_record_is_judged():
    assert outcome("r142-pass", "conditions/1") == "pass"
    assert outcome("r142-pass", "conditions/2 = { humidity = 50 }") == "pass"
    assert outcome("r142-pass", "conditions/2 = { humidity = 81 }") == "invalid 4.2"


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (["conditions/0/time = 2026-03-11T23:59:59+03:00"], "invalid 4.2"),
        (["conditions/0/time = 2026-03-13T00:00:00+03:00"], "invalid 4.2"),  # still the 12th in UTC
        (["conditions/0/time = 2026-03-12T00:00:00+12:00"], "pass"),  # the 11th in UTC
        (["conditions/0/time = 2026-03-12T23:59:00"], "pass"),
        (["conditions/0/time = 2026-03-10T09:00:00Z", "started = 2026-03-10"], "pass"),
        (["conditions/0/time = 2026-03-09T09:00:00Z", "started = 2026-03-10"], "invalid 4.2"),
    ],
)
def test_a_record_belongs_to_its_own_calendar_day(changes, expected):
    assert outcome("r142-pass", *changes) == expected


SPARE = 'standards/spare = {{ role = "{}", name = "Spare", certificate = "1", valid_until = 2020-01-01 }}'


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ("standards/water/valid_until = 2026-03-12", "pass"),
        ("standards/water/valid_until = 2026-03-11", "invalid 7.3.1"),
        ("standards/climate/valid_until = 2026-03-11", "invalid 7.3.1"),
        (SPARE.format("reference"), "pass"),
        (SPARE.format("balance"), "pass"),
        (SPARE.format("climate"), "invalid 7.3.1"),
    ],
)
def test_only_a_standard_in_use_must_be_valid(change, expected):
    assert outcome("r142-pass", change) == expected


def test_a_standard_that_only_a_void_series_names_is_not_in_use():
    void = 'series/3 = { id = "old", step = "index", standard = "spare", void = "Expired" }'
    assessment = judged("r142-pass", SPARE.format("reference"), void)
    assert assessment.verdict == "pass"
    assert "spare" not in assessment.standards_in_use


@pytest.mark.parametrize(
    ("name", "changes", "until", "cut"),
    [
        ("r142-pass", (), date(2027, 3, 11), False),
        ("r142-pass", ("interval_months",), None, False),
        ("r142-pass", ("interval_months = 60",), date(2031, 3, 11), False),
        ("r142-pass", (WRONG,), None, False),
        ("r142-pass", ("verifier",), None, False),
        ("doser-weighing", (), None, False),
        ("jjg-periodic", ("interval_months = 24",), date(2028, 3, 11), False),
        ("jjg-periodic", ("interval_months = 25",), date(2028, 3, 11), True),
        ("jjg-periodic", ("interval_months = 6",), date(2026, 9, 11), False),
        ("jjg-in-service", ("interval_months = 6",), None, False),
        ("sulfur-initial", ("interval_months = 13",), date(2027, 3, 11), True),
        ("trm-pass", ("interval_months = 13",), date(2027, 3, 11), True),
    ],
)
def test_valid_until(name, changes, until, cut):
    assessment = judged(name, *changes)
    assert assessment.valid_until == until
    assert cut == any(f.address == ("interval_months",) for f in assessment.findings)


def test_a_short_series_is_not_judged_and_has_no_figures():
    assessment = judged("r142-pass", f"series/water/readings = {same('1.33400', 4)}")
    assert (assessment.verdict, clauses(assessment, "fail")) == ("incomplete", set())
    assert "water" not in assessment.to_json()["figures"]
    assert float(point(assessment, "water").figures["mean"].value) == 1.334  # for the screen


def test_a_short_series_hears_of_its_set_up_as_a_warning():
    assessment = judged("r142-pass", "series/water/readings", "series/water/temperature = 25")
    assert assessment.verdict == "incomplete"
    assert [f.clause for f in assessment.findings if f.forecast] == ["4.2"]


def test_more_readings_than_the_minimum_are_all_used_and_none_is_dropped():
    assessment = judged("r142-pass", "series/water/readings = [1.333, 1.333, 1.333, 1.333, 1.333, 1.339]")
    assert float(point(assessment, "water").figures["mean"].value) == 1.334
    assert assessment.verdict == "fail"


def test_two_live_series_of_one_point_are_both_judged():
    assert outcome("r142-pass", ANOTHER.format(f"readings = {same('1.33400', 5)}")) == "fail 7.5.9"
    assert judged("r142-pass", ANOTHER.format("readings = [1.33300]")).verdict == "incomplete"


@pytest.mark.parametrize(
    ("readings", "warned"),
    [
        (same("1.33300", 5), set()),
        (same("1.33400", 5), {"7.5.9"}),
        ("[1.33280, 1.33320, 1.33290, 1.33310, 1.33300]", {"7.5.10"}),
        ("[1.33400]", set()),
    ],
)
def test_a_void_series_is_not_judged_but_a_limit_that_it_broke_is_told(readings, warned):
    assessment = judged("r142-pass", ANOTHER.format(f'readings = {readings}, void = "Bubble"'))
    assert (assessment.verdict, clauses(assessment, "warning")) == ("pass", warned)
    assert "again" not in assessment.to_json()["figures"]


def test_a_void_series_does_not_count_as_measured():
    assert outcome("r142-pass", 'series/water/void = "Bubble"') == "incomplete 7.4.2"


def test_a_void_room_record_only_warns():
    assert outcome("r142-pass", HOT, 'conditions/1/void = "Door open"') == "pass"
    assert warnings("r142-pass", HOT, 'conditions/1/void = "Door open"') == {"4.2"}
    assert warnings("r142-pass", 'conditions/1/void = "Typed twice"') == set()


def test_times_are_one_for_each_reading():
    assert judged("r142-pass", "series/water/times = [2026-03-12T10:00:00]").verdict == "incomplete"
    assert outcome("r142-pass", "series/water/times = []") == "pass"


def test_a_missing_input_is_reported_once():
    assessment = judged("r142-pass", "series/water/temperature", "setup/temperature_error")
    assert len(assessment.reasons) == 2


# Keys that a passing session may lack. Anything else is required.
OPTIONAL = {"interval_months", "thermostat_reading", "confidence"}


@pytest.mark.parametrize("name", PASSING)
def test_a_draft_that_lacks_any_one_key_opens_and_is_incomplete(name):
    session = case(name)
    if len(session.conditions) > session.profile.room.records:
        session = changed(session, "conditions/1")
    else:  # the second record need only show the drift
        session = session.put(
            ("conditions", 1), {key: session.conditions[1][key] for key in ("time", "temperature")}
        )
    seen = set()
    for address in leaves(session.data):
        kind = (
            (session.series[address[1]]["step"], *address[2:])
            if address[0] == "series" and address[1:]
            else ()
        )
        is_definition = (address[0] == "standards" and len(address) < 3) or address[-2:-1] == ("prisms",)
        if isinstance(address[-1], int) or is_definition or address in [("procedure",), ("setup", "prisms")]:
            continue  # what a series names must be defined
        if (kind and kind in seen) or (address == ("setup",) and "prisms" in session.data["setup"]):
            continue
        seen.add(kind)
        draft = parse_session(session_bytes(session.put(address, None)))
        assert assess(draft).verdict == ("pass" if address[-1] in OPTIONAL else "incomplete"), address


@pytest.mark.parametrize("procedure", ["oiml-r142", "jjg-863", "mp-17-223", "mp-042", "mi-206"])
def test_a_file_with_only_its_procedure_opens(procedure):
    assert assess(parse_session(f'procedure = "{procedure}"'.encode())).verdict == "incomplete"
