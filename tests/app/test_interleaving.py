"""Devices, prompts, undo and the disk, when they get in one another's way."""

import errno
import os
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest

from poverka.devices.connections import simulated_connection
from poverka.devices.room import Sample
from poverka.lab.clock import now
from poverka.lab.session_files import load
from poverka.model.edit import Edit
from poverka.model.message import UserError
from poverka.sessions import saver
from poverka.tui.keys import KeyParser
from poverka.tui.text import difference
from support.app import DELETE, DOWN, ENTER, ESC, F1, F5, F6, PAGE_UP, UP, ctrl
from support.cases import case
from support.drafts import of_today, on_disk, saved


def simulated(app, kind):
    app.shell.lab.desk.connect(simulated_connection(kind))
    return app


def test_a_file_that_vanishes_is_written_again(app, path):
    app.enter("1.49696").until("· saved")
    path.unlink()
    app.until(path.exists)
    assert on_disk(path) == ["1.49696"]


def test_values_that_an_older_copy_overwrote_are_rescued(app, path, home):
    older = path.read_bytes()
    app.enter("1.49696").until("· saved")
    path.write_bytes(older)
    app.until("changed from outside").close()
    assert on_disk(home.sessions / "draft.rescued.toml") == ["1.49696"]


@pytest.mark.parametrize("fault", [OSError(errno.EIO, "I/O error"), RuntimeError("ours")])
def test_no_fault_kills_the_writer(app, monkeypatch, fault):
    def refuse(*_):
        raise fault

    with monkeypatch.context() as patch:
        patch.setattr(saver, "write_atomically", refuse)
        app.enter("1.49696").until("NOT SAVED")
    app.until("· saved")


def test_an_edit_made_for_an_older_session_is_refused(app):
    app.enter("1.49696")
    with pytest.raises(UserError):
        app.work.draft.change([Edit(("series", "toluene", "readings", 0), None, Decimal(2))])
    assert app.readings("toluene") == ["1.49696"]


def test_a_reply_waits_until_an_open_question_is_answered(app):
    simulated(app, "instrument").press(F5).until(lambda: app.readings("toluene"))
    desk, replies = app.shell.lab.desk, []
    listener = desk.listener
    desk.listener = lambda kind, event: (listener(kind, event), replies.append(event))
    app.press(F5, UP, DELETE).until(lambda: replies)
    assert len(app.readings("toluene")) == 1
    app.enter("Bubble").until("NOT recorded")
    assert app.readings("toluene") == []


def test_typing_goes_on_through_a_text_that_is_open(app):
    assert app.press(F1).enter("1.49696").readings("toluene") == ["1.49696"]


def test_a_finished_paper_does_not_swallow_an_enter(app):
    app.command("write the protocol").press("1.49696").settle().press(ENTER)
    assert app.readings("toluene") == ["1.49696"]


@pytest.mark.parametrize("ahead", ["1ю39148", "748 mmHg", "-1.5e-3"])
def test_a_reading_typed_into_the_question_of_a_reason_is_held(app, ahead):
    app.press(PAGE_UP, UP).enter("1.39150", ahead, "1.39147").press(ESC, ESC)
    assert not app.session.log and f"{ahead}⏎1.39147⏎" in app.text


def test_leaving_says_what_was_typed_and_not_recorded(app):
    app.enter("1.4.9", "1.49697").close()
    assert "1.4.91.49697⏎" in str(app.shell.parting[0])


def test_a_blank_replaces_nothing(app):
    assert app.press(F6).enter("instrument").press(" ", DOWN).session.get("instrument", "model") == "RX-100"


def test_undo_takes_the_dates_back_too(start, tmp_path):
    app = start(saved(case("r142-four-readings"), tmp_path)).enter("1.49697").press(ctrl("z"))
    assert (app.session.get("date"), app.session.get("started")) == (date(2026, 3, 12), None)
    assert app.enter("1.49697").session.get("date") == date.today()


def test_a_date_set_by_hand_holds_after_reopening(app, start, path):
    day = date.today() - timedelta(days=3)
    app.press(F6).enter("instrument").press(UP * 4).enter(day).close()
    assert start(path).enter("1.49696").session.get("date") == day


def test_a_captured_value_needs_a_reason_also_after_an_undo(app):
    simulated(app, "instrument").press(F5).until(lambda: app.readings("toluene"))
    app.press(UP).enter("1.40000", "").press(ctrl("z")).enter("1.40001")
    assert "Why is it changed?" in app.text


def test_a_room_reply_leaves_the_cursor_in_the_record_being_typed(app):
    simulated(app, "climate").press(F6).enter("room, at end").press(F5).enter("20.3")
    app.until(lambda: len(app.session.conditions) == 4).enter("55")
    assert app.session.conditions[2]["humidity"] == 55 and app.session.conditions[3]["pressure"] != 55
    app.press(ctrl("z"), ctrl("z"))
    assert [bool(record.get("void")) for record in app.session.conditions] == [False, False, True, False]


def test_a_sensors_record_cannot_be_undone(app):
    simulated(app, "climate").press(F6).enter("room, at end").press(F5).until(
        lambda: len(app.session.conditions) == 3
    )
    assert len(app.press(ctrl("z")).session.conditions) == 3


def test_a_sensor_records_neither_for_a_remark_nor_after_midnight(app, monkeypatch):
    link = simulated(app, "climate").shell.lab.desk.links["climate"]
    monkeypatch.setattr(type(link.connection), "simulated", False)
    watch = app.work.capture.recorder
    app.until(lambda: watch.latest)
    warm = Sample(now(), {"temperature": Decimal(25)}, replace(watch._sample.source, simulated=False))
    app.press(F6).enter("instrument", "RX-200")
    watch._record([warm])
    assert len(app.session.conditions) == 2
    app.press(F6).enter("toluene", "1.49696")
    app.work.draft.session = app.session.put(("date",), date.today() - timedelta(days=1))
    count = len(app.session.conditions)
    watch._record([warm])
    assert len(app.session.conditions) == count and app.session.get("date") != date.today()


def test_a_step_that_does_not_suit_the_series_is_refused(start, tmp_path):
    path = saved(of_today(case("doser-adsorption")).put(("series", "dose-5.0", "step"), None), tmp_path)
    app = start(path)
    app.work.go_to(("series", "dose-5.0", "step"))
    assert "not a known key" in app.enter("comparison").text
    app.press(ctrl("u")).enter("adsorption").until("PASS · saved")
    assert load(path).series[0]["step"] == "adsorption"


def test_paths_that_the_system_refuses(start, app):
    assert "This is a folder" in start().press(ctrl("o")).enter(os.sep).text
    assert app.press(ctrl("s")).enter("ж" * 200).shell.top.refusal


def test_a_word_after_escape_is_no_key_and_an_endless_paste_can_be_left():
    parser = KeyParser()
    assert parser.feed("\x1b", 0) + parser.feed("", 1) + parser.feed("OMEGA", 2) == ["escape", *"OMEGA"]
    assert parser.feed("\x1b[200~1.3", 3) + parser.feed("\x11", 4) == ["ctrl+q"]


@pytest.mark.parametrize(
    ("old", "new", "start", "run"),
    [("1.23 ", "1.234", 4, "4"), ("a糖b", "axyb", 1, "xy"), ("ие ", "и\u0306е ", 0, "и\u0306")],
)
def test_only_the_cells_that_differ_are_redrawn(old, new, start, run):
    assert difference(((old, ""),), ((new, ""),)) == (start, ((run, ""),))
