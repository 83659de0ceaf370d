"""R 142 allows a room of 18 to 22 °C; МП 042 also limits its drift to 2 °C, and wants two records."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest

from poverka.engine.assess import assess
from poverka.lab.issuing.review import reviewed
from poverka.lab.session_files import load
from poverka.lab.visits.room import add_record, amend_record
from poverka.lab.visits.sharing import exchange, pass_on
from poverka.lab.visits.survey import survey
from poverka.lab.visits.visit import Visit, changing_visit, visit_path
from poverka.model.edit import edited
from support.app import App, ctrl
from support.drafts import of_today, sample, saved
from support.records import issued
from support.visits import Day, at, room, temperatures, verdict

MAINS = {"voltage": 220, "frequency": 50}


@pytest.fixture
def day(home, clock):
    return Day(home, clock, [room("08:50", "20.1")])


def on_page(day, *records):
    with changing_visit(day.home, day.visit) as visit:
        for record in records:
            add_record(visit, record)


def test_an_instrument_gets_the_records_of_its_own_time_and_no_others(day):
    early = day.work("A", "09:00", "09:30")
    on_page(day, room("09:40", "15.0"), room("10:00", "20.2"))
    late = day.next("B", "10:05")
    day.begin(late, "10:05")
    on_page(day, room("10:20", "20.3"), room("11:00", "31.0"))
    day.finish(late, "10:40")
    for path in (early, late):
        day.edit(path, "12:00")
    assert (temperatures(early), temperatures(late)) == (["20.1"], ["20.2", "20.3"])
    assert verdict(early) == verdict(late) == "pass"


def test_heat_that_was_recorded_for_another_instrument_meanwhile_makes_it_invalid(day):
    slow, other = day.next("A", "09:00"), day.next("B", "09:00")
    day.begin(slow, "09:05")
    day.record(other, "09:20", "27.0")
    day.finish(slow, "09:40")
    assert (temperatures(slow), verdict(slow)) == (["20.1", "27.0"], "invalid")


@pytest.mark.parametrize(("read_again", "outcome"), [(True, "pass"), (False, "invalid")])
def test_a_cold_room_counts_only_if_the_work_begins_in_it(home, clock, read_again, outcome):
    day = Day(home, clock, [room("08:50", "14.0")])
    path = day.next("A", "09:00")
    assert temperatures(path) == []
    if read_again:
        day.record(path, "10:00", "19.0")
    day.begin(path, "10:05")
    day.finish(path, "10:30")
    assert verdict(path) == outcome


def test_a_draft_that_waits_exchanges_its_record_for_the_latest(day):
    path = day.next("A", "09:00")
    on_page(day, room("13:00", "21.5"))
    day.edit(path, "13:10")
    assert temperatures(path) == ["21.5"]


def test_a_correction_reaches_every_draft_with_its_reason_but_nothing_issued_or_submitted(day, home):
    own = day.next("A", "09:00")
    day.record(own, "09:01", "20.9")
    draft, sealed, submitted = (day.work(serial, "09:10", "09:30") for serial in "BCD")
    saved(issued(load(sealed)), home.sessions, sealed.name)
    review = reviewed(load(submitted), "submitted", who="V", why="", when=at("09:40"), settings={})
    saved(review, home.sessions, submitted.name)
    before = sealed.read_bytes(), submitted.read_bytes()
    day.edit(own, "10:00", {("conditions", 1, "temperature"): Decimal("29.0")}, why="Misread")
    pass_on(day.visit, day.archive)
    assert (temperatures(draft), verdict(draft)) == (["29.0"], "invalid")
    assert [(e.old, e.why) for e in load(draft).log_entries if e.at[0] == "conditions"] == [
        (Decimal("20.9"), "Misread")
    ]
    assert (sealed.read_bytes(), submitted.read_bytes()) == before
    for state in list(survey(day.visit, day.archive, {}))[-2:]:
        assert not state.ready and "corrected or voided" in str(state.why)


def test_a_corrected_time_is_the_same_record(day):
    own = day.next("A", "09:00")
    day.record(own, "09:01", "20.9")
    other = day.work("B", "09:10", "09:30")
    day.edit(own, "10:00", {("conditions", 1, "time"): at("09:02")})
    assert [r["time"] for r in day.edit(other, "10:05").conditions] == [at("09:02")]
    assert len(day.visit.room) == 2


def test_a_void_never_rescues_another_session(day):
    slow, other = day.next("A", "09:00"), day.next("B", "09:00")
    day.begin(slow, "09:05")
    day.record(other, "09:20", "27.0")
    day.finish(slow, "09:40")
    day.edit(other, "10:00", {("conditions", 1, "void"): "Before the room settled"})
    day.edit(slow, "10:05")
    assert verdict(slow) == "invalid"


def test_a_voided_record_carries_no_pass(day):
    path = day.work("A", "09:00", "09:30")
    with changing_visit(day.home, day.visit) as visit:
        amend_record(visit, visit.room[0].id, {"void": "Wrong room"}, "Wrong room")
    assert day.edit(path, "10:00").conditions[0]["void"] == "Wrong room"
    assert verdict(path) == "incomplete"


def test_a_record_that_is_deleted_from_a_file_by_hand_comes_back(day, home):
    path = day.next("A", "09:00")
    day.begin(path, "09:05")
    on_page(day, room("09:10", "27.0"))
    saved(day.finish(path, "09:30").put(("conditions", 1), None), home.sessions, path.name)
    day.edit(path, "10:00")
    assert verdict(path) == "invalid"


def test_a_visit_that_was_lost_is_made_again_from_its_sessions(day, home):
    path = day.work("A", "09:00", "09:30")
    before, id = path.read_bytes(), day.visit.id
    visit_path(home, id).unlink()
    day.edit(path, "10:00")
    assert path.read_bytes() == before
    assert temperatures(day.next("B", "10:05", like=path)) == ["20.1"]


def test_a_simulated_record_marks_no_real_session(day):
    day.next("A", "09:00")
    on_page(day, room("09:05", "20.5", simulated=True))
    assert not load(day.work("B", "09:10", "09:30")).simulated


def taken(home, session, records, when):
    visit = Visit.new(date.today())
    for record in records:
        add_record(visit, record)
    session = session.put(("conditions",), None).put(("visit", "id"), visit.id)
    return edited(session, exchange(session, None, visit, home, when), when)


def test_a_second_day_brings_neither_the_night_nor_the_cold_morning(home):
    eve = date.today() - timedelta(days=1)
    records = [
        room("14:00", "20.1", eve),
        room("19:00", "25", eve),
        room("08:00", "15"),
        room("09:00", "20.2"),
    ]
    session = of_today(sample("r142-pass")).put(("started",), eve)
    session = session.put(("visit", "worked"), [at("14:10", eve), at("15:00", eve), at("09:10"), at("09:50")])
    session = taken(home, session, records, at("10:00"))
    assert [str(record["temperature"]) for record in session.conditions] == ["20.1", "20.2"]
    assert assess(session).verdict == "pass"


def test_a_procedure_that_limits_drift_takes_only_near_records_and_one_for_its_end(home):
    session = of_today(sample("mp-042-pass")).put(("visit", "worked"), [at("12:00"), at("13:00")])
    hours = {"08:00": "18.1", "11:50": "21.0", "13:10": "21.5", "13:20": "24.0"}
    records = [room(hour, value, **MAINS) for hour, value in hours.items()]
    near = taken(home, session, records, at("14:00"))
    assert [str(record["temperature"]) for record in near.conditions] == ["21.0", "21.5"]
    assert not [f for f in assess(near).findings if f.address[:1] == ("conditions",)]
    assert taken(home, session, records[:1], at("14:00")).conditions == ()


def test_the_mains_go_only_to_a_procedure_that_asks_and_a_record_without_them_opens_nothing(home):
    worked = (("visit", "worked"), [at("09:00"), at("09:30")])
    refractometer, analyser = (
        of_today(sample(name)).put(*worked) for name in ("r142-pass", "mp-17-223-pass")
    )
    assert (
        "voltage"
        not in taken(home, refractometer, [room("08:55", 20, voltage=380)], at("10:00")).conditions[0]
    )
    assert (
        taken(home, analyser, [room("08:55", 20, voltage=220)], at("10:00")).conditions[0]["voltage"] == 220
    )
    assert taken(home, analyser, [room("08:55", 20)], at("10:00")).conditions == ()


def test_a_quantity_in_another_unit_is_not_taken(home):
    visit = Visit.new(date.today())
    add_record(visit, room("09:10", 20, voltage=Decimal("0.22")))
    visit.room[0] = replace(visit.room[0], units={"voltage": "kV"})
    session = of_today(sample("mp-17-223-pass")).put(("conditions",), None)
    session = session.put(("visit", "worked"), [at("09:00"), at("09:30")])
    session = edited(session, exchange(session, None, visit, home, at("10:00")), at("10:00"))
    assert set(session.conditions[0]) == {"time", "temperature", "humidity", "pressure"}


def test_a_session_that_is_copied_from_paper_takes_no_record_by_the_clock(home, clock):
    day = Day(home, clock, [room("08:50", "14.0")])
    app = App(home, day.next("A", "09:00")).enter(
        "20.3", "48", "101.1", "y", "", "", "", "", "y", "y", "y", "y"
    )
    app.enter("", "", "", "", "", "", "", "20.01", "1.33299", "1.33301").press(ctrl("t"))
    assert app.work.draft.from_paper
    app.close()
    assert temperatures(next(home.sessions.glob("*_A.toml"))) == ["20.3"]
    assert not any(shared.withdrawn for shared in day.visit.room)


def test_a_record_that_is_undone_is_given_to_nobody(day, home, clock):
    path = day.next("A", "09:00")
    app = App(home, path)
    app.work.open_page("room")
    app.enter("29").press(ctrl("z"))
    app.close()
    assert temperatures(path) == temperatures(day.work("B", "09:10", "09:30")) == ["20.1"]
