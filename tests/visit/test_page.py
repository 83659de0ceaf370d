"""Planning a visit, its page, and issuing all that is ready."""

import shutil
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import pytest
from openpyxl import Workbook

from poverka.devices.connections import simulated_connection
from poverka.lab.drafts.draft import Draft
from poverka.lab.issuing import ledger
from poverka.lab.register.register import save_register
from poverka.lab.session_files import load
from poverka.lab.settings import save_settings
from poverka.lab.visits.batch import folder_of, issue_ready
from poverka.lab.visits.customer_list import read_list
from poverka.lab.visits.example import make_example
from poverka.lab.visits.members import members_of
from poverka.lab.visits.survey import survey
from poverka.lab.visits.visit import all_visits, visit_path
from poverka.model.edit import Edit
from poverka.model.home import Home
from poverka.model.message import UserError
from poverka.papers.pdf import fonts
from poverka.sessions.seal import seal_is_broken
from support.app import DOWN, ENTER, ESC, F5, F7, F9, App, ctrl
from support.drafts import of_today, sample, saved
from support.pdf import pdf_text
from support.records import changed, issued, on_day, poverka
from support.visits import Day, at, room, temperatures, verdict

ROWS = [
    ["Перечень СИ на поверку"],
    ["№ п/п", "Завод-изготовитель", "Тип СИ", "№ в Госреестре", "Зав. №", "Инв. №"],
    ["1", "2", "3", "4", "5", "6"],
    ["1", "Optics, Ltd", "RX-100", "90007-11", "004217", "И-1"],
    ["2", "", "RX-100", "", "", ""],
    ["3", "", "RX 100", "", "004217", ""],
    ["4", "", "МП-3", "", "=12", ""],
]


def opened(home, **options):
    app = App(home, **options)
    app.shell.lab.refresh_archive()
    return app.settle()


@pytest.fixture
def day(home, clock):
    return Day(home, clock, [room("08:50", "20.1")])


@pytest.mark.parametrize("name", ["list.csv", "list.xlsx"])
def test_a_customers_list_is_read_and_each_row_left_out_is_named(name, tmp_path):
    path = tmp_path / name
    if name.endswith("csv"):
        path.write_bytes("\r\n".join(map(";".join, ROWS)).encode("cp1251"))
    else:
        book = Workbook()
        for row in ROWS:
            book.worksheets[0].append(row)
        book.worksheets[0]["E7"].data_type = "s"
        book.save(path)
    found = read_list(path)
    assert [(i.model, i.serial, i.manufacturer, i.inventory_number) for i in found.instruments] == [
        ("RX-100", "004217", "Optics, Ltd", "И-1"),
        ("МП-3", "=12", None, None),
    ]
    assert ["row 5" in str(found.notes[0]), "row 6" in str(found.notes[1]), len(found.notes)] == [
        True,
        True,
        2,
    ]


def test_a_list_may_be_one_column_but_must_name_it(tmp_path):
    (path := tmp_path / "list.csv").write_text("Serial number\n12,5\n007\n")
    assert [listed.serial for listed in read_list(path).instruments] == ["12,5", "007"]
    path.write_text("Type;Number\nRX;1\n")
    with pytest.raises(UserError, match="No column of serial numbers"):
        read_list(path)


def test_a_plan_from_what_is_due_warns_of_standards_and_a_scanner_finds_its_instrument(home):
    last, day = date.today() - timedelta(days=350), date.today() + timedelta(days=10)
    old = on_day(sample("r142-pass"), last)
    for serial, owner in (("123", "Sugar Works"), ("12", "Sugar Works"), ("9", "Dairy")):
        session = changed(old, number=f"N{serial}", instrument__serial=serial, instrument__owner=owner)
        saved(issued(session), home.sessions, f"{serial}.toml")
    ending = {"valid_until": day - timedelta(days=1)}
    sulfur = {**sample("mp-17-223-pass").standards["sulfur-5"], **ending, "procedures": ["mp-17-223"]}
    save_register(home, {"water": {**old.standards["water"], **ending}, "sulfur": sulfur})
    app = opened(home).press(ctrl("n")).enter("sugar", "Shop 2", day.isoformat(), "").until("Add all (2)")
    app.enter("").until("Distilled water CRM is valid only until")
    assert "Dairy" not in app.text and "more" not in app.text
    app.enter("1")
    assert "Under the procedure" in app.text  # a new instrument, and neither of those that hold a 1
    app.press(ESC, ESC).settle().enter("12", "")
    assert (app.session.instrument.serial, app.session.head.previous_certificate) == ("12", "N12")
    assert set(app.session.standards) == set(old.standards)
    assert (app.session.head.place, app.session.setup["mpe"]) == ("Shop 2", old.setup["mpe"])
    app.close()


def test_all_that_is_ready_is_issued_and_each_other_is_named(day, home):
    alone, ready, opened_elsewhere, twin = (day.work(serial, "09:00", "09:30") for serial in "ABCD")
    day.next("E", "09:40")
    day.edit(twin, "09:45", {("number",): load(ready).head.number})
    saved(issued(load(alone)), home.sessions, alone.name)
    visit, archive = day.visit, day.archive
    states = [state for state in survey(visit, archive, {}) if state.ready]
    assert [state.member.listed.serial for state in states] == ["004217", "B", "C", "D"]
    day.edit(day.first, "09:50", {("remarks",): "Typed after the look"})
    held = Draft.open(opened_elsewhere, lambda: None)
    outcome = issue_ready(visit, states, archive, {})
    held.close(home)
    assert [member.listed.serial for member in outcome.issued] == ["B"] and not outcome.problems
    reasons = [str(why) for _, why in outcome.left]
    assert all(
        words in why for words, why in zip(("has changed", "another copy", "number"), reasons, strict=True)
    )
    assert not seal_is_broken(load(ready)) and not any(load(p).issued for p in (twin, day.first))
    assert len(list(outcome.folder.iterdir())) == 2 * 2 + 2
    summary = " ".join(pdf_text(outcome.folder / "summary.pdf").split())
    assert "In all: 6; no result issued: 4; pass: 2" in summary and "For the customer" in summary


def test_a_number_that_another_program_issues_during_the_batch_is_not_issued_twice(
    day, home, tmp_path, capsys
):
    path = day.work("A", "09:00", "09:30")
    other = saved(changed(of_today(sample("r142-fail")), number=load(path).head.number), tmp_path)
    visit, archive = day.visit, day.archive
    states = list(survey(visit, archive, {}))[1:]
    outcome = issue_ready(
        visit,
        states,
        archive,
        {},
        lambda done: done or poverka(capsys, "issue", other, "-o", tmp_path / "out"),
    )
    assert (len(outcome.left), load(path).issued) == (1, False)


def test_a_batch_that_is_cut_short_is_finished_by_the_next(day, home, monkeypatch):
    day.next("A", "09:00")
    states = list(survey(day.visit, day.archive, {}))
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(ledger, "place_files", lambda *_: (_ for _ in ()).throw(KeyboardInterrupt))
        issue_ready(day.visit, states, day.archive, {})
    app = opened(home).enter("").until("issued 1 of 2").press(F9, DOWN, ENTER).until("Sessions issued: 0")
    app.close()
    names = sorted(path.stem.split("_")[-1] for path in folder_of(day.visit, home).iterdir())
    assert names == ["certificate", "labels", "protocol", "summary"]


def test_a_paper_is_the_same_whether_or_not_the_fonts_were_read_before(home, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(fonts, "_read", {})
    path = saved(sample("mp-17-223-pass"), tmp_path)
    for name in ("1.pdf", "2.pdf"):
        assert poverka(capsys, "certificate", path, "-o", tmp_path / name)[0] == 0
    assert (tmp_path / "1.pdf").read_bytes() == (tmp_path / "2.pdf").read_bytes()


def test_a_correction_takes_its_sessions_place(day, home, capsys):
    path = day.work("A", "09:00", "09:30")
    saved(issued(load(path)), home.sessions, path.name)
    new = poverka(capsys, "again", path, "--correction", "--reason", "Wrong owner")[1].strip()
    states = list(survey(day.visit, day.archive, {}))
    assert [state.member.listed.serial for state in states] == ["004217", "A", "A"]
    assert (str(states[2].member.path), bool(states[2].ready)) == (new, True)
    assert len(issue_ready(day.visit, states[2:], day.archive, {}).issued) == 1
    assert [str(member.path) for member in members_of(day.visit, day.archive)][1:] == [new]


@pytest.mark.parametrize("end", ["annulled", "corrected", "annulled on another laptop"])
def test_papers_that_no_longer_stand_leave_the_customers_folder(
    end, day, home, capsys, tmp_path, monkeypatch
):
    def issue_all():
        states = list(survey(day.visit, day.archive, {}))
        return issue_ready(day.visit, states, day.archive, {})

    path = day.work("A7", "09:00", "09:30")
    folder, number = issue_all().folder, load(path).head.number
    before = {file.name for file in folder.iterdir()}
    stale = {name for name in before if "A7" in name} | {"summary.pdf", "labels.pdf"}
    if end == "corrected":
        new = poverka(capsys, "again", path, "--correction", "--reason", "Wrong owner")[1].strip()
        assert {file.name for file in folder.iterdir()} == before  # it stands until the correction is issued
        poverka(capsys, "issue", new, "-o", tmp_path / "out")
    else:
        with monkeypatch.context() as patch:
            if end != "annulled":
                patch.setenv("POVERKA_HOME", str(tmp_path / "other"))
            assert poverka(capsys, "annul", path, "--reason", "Wrong standard", "--by", "Head 1")[0] == 0
    if "laptop" not in end:
        assert {file.name for file in folder.iterdir()} == before - stale
    assert not issue_all().problems
    assert len(list(folder.iterdir())) == (6 if end == "corrected" else 4)
    assert not list(folder.glob(f"{number}_*")) and number not in pdf_text(folder / "summary.pdf")
    assert {file.name for file in (home.papers / "withdrawn" / folder.name).iterdir()} == stale


def test_two_laptops_instruments_are_all_there_after_a_merge(day, home, tmp_path, capsys, monkeypatch):
    day.next("A", "09:00")
    shutil.copytree(home.root, (other := Home(tmp_path / "other")).root)
    day.next("B", "09:10")
    monkeypatch.setenv("POVERKA_HOME", str(other.root))
    poverka(capsys, "next", other.sessions / "first.toml", "--serial", "C")
    shutil.copytree(other.root, home.root, dirs_exist_ok=True)
    assert [member.listed.serial for member in members_of(day.visit, day.archive)] == [
        "004217",
        "A",
        "C",
        "B",
    ]


def test_a_damaged_visit_stops_no_session_and_is_not_overwritten(day, home):
    path = day.next("A", "09:00")
    (file := visit_path(home, day.visit.id)).write_text("id = 5\n[[room]]\n")
    app = App(home, path).until("its visit is not up to date").enter("y")
    assert app.session.checks == {"preparation": True} and file.read_text() == "id = 5\n[[room]]\n"
    assert "room[1].id" in str(all_visits(home)[1][0])
    app.close()


def test_the_rooms_log_is_kept_and_corrected_on_the_visits_page(day, home):
    path = day.work("A", "09:00", "09:30")
    app = opened(home).enter("").press(F7).enter("20.1", "", "20.4", "", "", "", "Misread")
    assert temperatures(path) == ["20.4"]
    app.shell.lab.desk.connect(simulated_connection("climate"))
    app.press(ESC).until(lambda: "20.4 °C 47 %" not in app.text).press(F7, F5)
    assert [bool(shared.record.get("simulated")) for shared in day.visit.room] == [False, True]
    app.close()


@pytest.mark.parametrize("language", ["en", "ru", "zh"])
def test_the_home_screen_is_whole_at_80_by_24_with_visits_and_drafts(home, language):
    make_example(home, sample("r142-pass"), sample("mp-17-223-pass"))
    for name in ("r142-draft", "mi-206-draft", "mp-042-pass"):
        saved(sample(name), home.sessions, f"{name}.toml")
    app = opened(home, language=language)
    titles = [app.shell.words(item.title) for item in app.shell.top.shown()]
    assert len(titles) == 15 and all(title[:20] in app.screen for title in titles)
    app.enter("004302")
    assert app.session.instrument.serial == "004302"
    app.close()


def test_a_serial_that_is_typed_over_with_anothers_holds_both_back(day):
    day.work("A", "09:00", "09:30")
    day.edit(day.work("B", "09:40", "10:00"), "10:05", {("instrument", "serial"): "a"})
    assert [bool(state.ready) for state in survey(day.visit, day.archive, {})] == [True, False, False]


def test_a_sensor_keeps_the_log_between_instruments_and_through_them(day, home, clock, monkeypatch):
    path = day.next("A", "09:00")
    app = opened(home).enter("").settle()
    desk = app.shell.lab.desk
    heard = []
    listener, desk.listener = desk.listener, lambda kind, event: heard.append(event)
    desk.connect(simulated_connection("climate"))
    app.until(lambda: heard)
    desk.links["climate"].close()
    desk.listener = listener

    def sample_at(hour):
        clock.move_to(at(hour))
        desk.listener("climate", replace(heard[0], time=at(hour), simulated=False))
        app.shell.pump()

    sample_at("09:05")
    app.enter("A").until("Preparation")
    monkeypatch.setattr(type(desk.links["climate"].connection), "simulated", False)
    app.enter("y")
    sample_at("09:30")
    app.press(ctrl("w")).settle()
    sample_at("11:00")
    app.close()
    assert [f"{shared.time:%H:%M}" for shared in day.visit.room] == ["08:50", "09:05", "09:30", "11:00"]
    assert [f"{record.time:%H:%M}" for record in load(path).room_records] == ["09:05", "09:30"]


@pytest.mark.parametrize("goes_on", [False, True])
def test_a_sensor_leaves_a_finished_session_alone_unless_the_work_goes_on(goes_on, day, home, clock):
    path = day.work("A", "09:00", "09:30")
    app = App(home, path)
    desk, heard = app.shell.lab.desk, []
    listener, desk.listener = desk.listener, lambda kind, event: heard.append(event)
    desk.connect(simulated_connection("climate"))
    app.until(lambda: heard)
    desk.links["climate"].close()
    app.work.capture.recorder.begin(by_itself=False)
    before, reading = app.session, heard[0].reading
    frost = replace(reading, values=[replace(v, value=v.value - 15) for v in reading.values])
    clock.move_to(at("10:00"))  # the laptop is carried out of the room
    listener("climate", replace(heard[0], time=at("10:00"), simulated=False, reading=frost))
    assert app.session is before
    if goes_on:
        readings = app.session.get("series", "toluene", "readings")
        app.work.change([Edit(("series", "toluene", "readings", len(readings)), None, readings[0])])
    app.close()
    assert verdict(path) == ("invalid" if goes_on else "pass")


def test_a_scanner_goes_on_from_a_result_and_never_issues(day, home):
    first, second = day.work("2", "09:00", "09:30"), day.next("77", "09:40")
    app = opened(home).enter("").settle().press(F9).until("Issue them (2)").enter("2")
    assert app.work.draft.path == first and app.work.page.id == "result"
    app.enter("77")
    assert app.work.draft.path == second
    app.work.open_page("result")
    app.enter("1.33301")  # a reading too many adds no instrument
    assert app.work.refusal and len(day.visit.instruments) == 3
    app.close()
    assert not any(load(path).issued for path in (day.first, first, second))


@pytest.mark.parametrize("from_itself", [False, True])
def test_an_instrument_whose_result_is_annulled_is_verified_again_on_its_visit(from_itself, day, capsys):
    old = day.work("A", "09:00", "09:30")
    issue_ready(day.visit, list(survey(day.visit, day.archive, {})), day.archive, {})
    poverka(capsys, "annul", old, "--reason", "Wrong standard", "--by", "Head 1")
    new = day.next("A", "10:00", like=old if from_itself else None)
    assert not load(new).series and load(new).head.previous_certificate is None
    with pytest.raises(UserError, match="already has a session"):
        day.next("A", "10:01")
    day.begin(new, "10:05")
    day.finish(new, "10:30")
    outcome = issue_ready(day.visit, list(survey(day.visit, day.archive, {})), day.archive, {})
    assert [member.path for member in outcome.issued] == [new]
    summary = " ".join(pdf_text(outcome.folder / "summary.pdf").split())
    assert load(new).head.number in summary and load(old).head.number not in summary


def test_an_instrument_goes_by_its_corrected_serial_number(day, home, capsys):
    path = day.work("A", "09:00", "09:30")
    saved(issued(load(path)), home.sessions, path.name)
    new = Path(poverka(capsys, "again", path, "--correction", "--reason", "Misread")[1].strip())
    saved(issued(day.edit(new, "10:00", {("instrument", "serial"): "AB"})), home.sessions, new.name)
    with pytest.raises(UserError, match="already has a session"):
        day.next("AB", "10:10")
    day.next("A", "10:10")
    assert [member.listed.serial for member in members_of(day.visit, day.archive)] == ["004217", "AB", "A"]


def test_a_listed_instrument_of_a_new_type_is_asked_for_its_interval(home, tmp_path):
    save_settings(home, {"verifiers": "Verifier 1", "organization": "Example Lab"})
    (path := tmp_path / "list.csv").write_text("Type;Serial number;Manufacturer\nRX-100;101;Optics\n")
    app = opened(home).press(ctrl("n")).enter("Sugar Works", "Shop 2", "", "").settle()
    app.enter("CSV", path, "").settle().enter("101", "R 142", "", "12")
    assert (app.session.head.interval_months, app.work.page.id) == (12, "setup")
    app.close()


def test_papers_in_several_languages_are_announced_and_summed_up_in_the_screens(day, home, monkeypatch):
    monkeypatch.setenv("POVERKA_LANG", "ru")
    day.next("A", "09:00")
    analyser = of_today(sample("mp-17-223-pass")).put(("visit", "id"), day.visit.id)
    saved(issued(analyser, language="ru"), home.sessions, "analyser.toml")
    app = opened(home, language="ru").enter("").settle().press(F9).until("на языке методики: English")
    app.press(DOWN, ENTER).until("Выдано поверок: 1").close()
    assert "Ведомость" in pdf_text(folder_of(day.visit, home) / "summary.pdf")


def test_the_batch_marks_a_pass_that_has_no_interval(day, home):
    day.edit(day.work("A", "09:00", "09:30"), "09:40", {("interval_months",): None}, "")
    app = opened(home).enter("").settle().press(F9).until("for lack of an interval: 1.")
    assert ["№ A " in row for row in app.screen.splitlines() if "no interval" in row] == [True]
    app.close()


def test_the_batch_says_when_a_date_is_long_past(day, home, clock):
    dated = load(day.work("A", "09:00", "09:30")).head.date
    clock.shift(timedelta(days=365))
    app = opened(home).press(ctrl("n")).press(DOWN, ENTER).settle().press(F9).until("Check its date.")
    assert [str(dated) in row for row in app.screen.splitlines() if "№ A " in row] == [True]
    app.close()


@pytest.mark.parametrize("where", ["source", "copy"])
def test_the_source_of_next_shares_a_corrected_record_before_the_batch(where, day, home):
    path = day.work("A", "09:00", "09:30")
    day.edit(
        day.first if where == "source" else path, "09:40", {("conditions", 0, "temperature"): 30}, "Misread"
    )
    assert where == "source" or not any(state.ready for state in survey(day.visit, day.archive, {}))
    app = opened(home).enter("").settle().press(F9)
    assert "Issue them" not in app.text
    assert [state.mark for state in survey(day.visit, day.archive, {})] == ["invalid", "invalid"]
    app.close()
