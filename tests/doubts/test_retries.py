"""Work done over until it passes, and confirmations that outlive what they were about."""

from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from poverka.engine.assess import assess
from poverka.lab.session_files import parse_session
from poverka.model.edit import Edit, apply
from poverka.model.records import Confirmation
from support.cases import case
from support.lab import example_text, lab_file_text, numbers

NOW = datetime(2026, 3, 12, 13, tzinfo=UTC)
PASSING = case("r142-pass")
FAR = "1.33350 1.33351 1.33352 1.33351 1.33350"  # water is 1.33299, and the limit 0.0002


def kinds(session):
    return [finding.doubt.kind for finding in assess(session).open_doubts]


def voided(session, name, readings, like="water", **more):
    table = {**session.get("series", like), "id": name, "readings": readings, "void": "again", **more}
    return session.put(("series", name), table)


def voided_twice(readings, **second):
    return voided(voided(PASSING, "v", readings), "w", readings, **second)


def confirmed(session):
    doubts = assess(session).open_doubts
    assert doubts
    for index, finding in enumerate(doubts):
        entry = Confirmation(doubt=finding.doubt.key, time=NOW, who="Verifier 1", why="Checked")
        session = session.put(("confirmed", index), entry.table())
    assert kinds(session) == []
    return session


@pytest.mark.parametrize(("count", "counts"), [(1, False), (2, False), (3, True), (4, True), (5, True)])
def test_a_short_series_is_an_attempt_from_half_its_count(count, counts):
    session = voided_twice(numbers(FAR)[:count])
    found = assess(session)
    warnings = [f for f in found.findings if f.message.source == "judge.void"]
    assert (found.verdict, len(warnings)) == ("pass", 2 * counts)
    assert kinds(session) == ["voided"] * counts


def test_a_short_series_within_its_limit_is_no_failure():
    assert kinds(voided_twice(numbers("1.33301 1.33302 1.33301 1.33303"))) == []


def test_one_short_series_where_a_failure_ends_the_verification():
    session = case("sulfur-initial")
    like = next(table["id"] for table in session.series if table["nominal"] == 10)
    readings = numbers("14.1 14.2 14.3 14.0 14.2 14.1 14.4 14.2 14.3")
    assert kinds(voided(session, "v", readings, like)) == ["voided"]
    assert kinds(voided(session, "v", readings[:4], like)) == []


@pytest.mark.parametrize(
    ("readings", "expected"),
    [
        ("1.33350 1.33351 1.33352 1.33351", ["corrected"]),
        ("1.33350 1.33351 1.33352", ["corrected"]),
        ("1.33350", []),
        ("1.33301 1.33302 1.33301 1.33304", []),
        ("13.3301 13.3302 13.3301 13.3304", []),  # a wrong size, mended
    ],
)
def test_a_short_series_that_was_undone(readings, expected):
    column = ("series", "water", "readings")
    session = PASSING.put(column, numbers(readings))
    for index, value in reversed(list(enumerate(numbers(readings)))):
        session = apply(session, Edit((*column, index), None, value).reversed(), when=NOW)
    assert kinds(session.put(column, PASSING.get(*column))) == expected


@pytest.mark.parametrize(("certificate", "expected"), [({}, ["voided"]), ({"certificate": "Other"}, [])])
def test_a_second_name_for_a_standard_makes_no_new_point(certificate, expected):
    twin = {**PASSING.standards["water"], "name": "Second ampoule", **certificate}
    session = voided_twice(numbers(FAR), standard="twin").put(("standards", "twin"), twin)
    assert kinds(session) == expected


def test_adjustments_explain_two_failures_and_not_three():
    session = PASSING
    for name, expected in (("u", []), ("v", []), ("w", ["voided"])):
        session = voided(session, name, numbers(FAR), as_found=True)
        assert kinds(session) == expected


@pytest.mark.parametrize("name", ["v", "w"])
def test_a_confirmation_lapses_with_any_of_the_voided_series(name):
    session = confirmed(voided_twice(numbers(FAR)))
    assert kinds(session.put(("series", name, "readings", 4), Decimal("1.33360"))) == ["voided"]
    assert kinds(session.put(("series", "water", "readings", 4), Decimal("1.33304"))) == []


def test_a_confirmation_lapses_with_the_voided_room_record():
    index = len(PASSING.conditions)
    warm = {**PASSING.conditions[-1], "temperature": Decimal("22.1"), "void": "Door open"}
    warm["time"] = warm["time"].replace(hour=20)
    session = confirmed(PASSING.put(("conditions", index), warm))
    assert kinds(session.put(("conditions", index, "temperature"), Decimal("29.5"))) == ["voided"]


def test_a_confirmation_lapses_with_any_value_of_the_prism():
    session = case("jjg-initial")
    line = ("setup", "prisms", next(iter(session.get("setup", "prisms"))), "C")
    session = confirmed(session.put(line, session.get(*line) + Decimal("0.01")))
    doubts = assess(session.put(line, session.get(*line) + Decimal("0.01"))).open_doubts
    assert (*line[:3], "F") in [finding.address for finding in doubts]


def test_a_confirmed_reading_outlasts_the_next_but_not_its_own_change():
    column = ("series", "water", "readings")
    session = confirmed(PASSING.put(column, numbers("1.33305 1.333025")))
    assert kinds(session.put((*column, 2), Decimal("1.33303"))) == []
    assert kinds(session.put((*column, 1), Decimal("1.333035"))) == ["digits"]


@pytest.mark.parametrize(("year", "expected"), [(2099, []), (2209, ["unusual"])])
def test_a_standard_valid_for_centuries(year, expected):
    assert kinds(PASSING.put(("standards", "water", "valid_until"), date(year, 1, 31))) == expected


@pytest.mark.parametrize(
    ("verifier", "checker", "alike"),
    [
        ("Иванов Иван Иванович", "Иванов И. И.", True),
        ("И.И. Иванов", "Иванов Иван Иванович", True),
        ("Ann Smith", "Smith, Ann", True),
        ("Иванов Иван Иванович", "Иванов И. П.", False),
        ("Иванов Иван Иванович", "Иванова И. И.", False),
        ("Иванов Иван Иванович", "Петров Иван Иванович", False),
        ("Ann Smith", "Adam Smith", False),
        ("王 明", "王 明华", False),
    ],
)
def test_the_verifier_as_checker_under_initials(verifier, checker, alike):
    assert kinds(PASSING.put(("verifier",), verifier).put(("checker",), checker)) == ["person"] * alike


def test_too_much_scatter_is_said_plainly():
    session = case("sulfur-initial")
    name = next(table["id"] for table in session.series if table["nominal"] == 10)
    session = session.put(("series", name, "readings"), numbers("9 11 9 11 9 11 9 11 9 11"))
    # s = √(10/9), so r = 2.8·s/√10 = 0.93; the limit is 0.256 + 0.0488·10 = 0.744.
    (said,) = [str(f.message) for f in assess(session).findings if (f.status, f.clause) == ("fail", "7.5.2")]
    assert "r is 0.93" in said and "at most 0.74" in said


def test_a_confirmed_slip_outlasts_the_next_reading():
    column = ("series", "water", "readings")
    session = confirmed(PASSING.put(column, numbers("1.33305 1.33303 13.3302")))
    assert kinds(session.put((*column, 3), Decimal("1.33303"))) == []


@pytest.mark.parametrize(("typed", "meant"), [("1.5", []), ("15", ["1.5"]), ("25", ["2.5"])])
def test_the_example_gauge_with_the_point_of_its_class_left_out(typed, meant):
    setup = {"range": numbers("0 1.6"), "class": Decimal(typed)}
    text = lab_file_text(example_text("pressure-gauge"), [], setup=setup)
    doubts = assess(parse_session(text.encode())).open_doubts
    assert [str(value) for finding in doubts for _, value in finding.doubt.mend] == meant
