"""Whatever is entered, what is called saved loads again, and a refused entry costs no other."""

import os
import random
import time
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal

import pytest

from poverka.lab.drafts.draft import Draft
from poverka.lab.register.register import load_register, save_register
from poverka.lab.session_files import load
from poverka.lab.settings import load_settings, save_settings
from poverka.model.edit import Edit
from poverka.model.message import UserError
from poverka.sessions import loadable, reading, tables, tomltext
from poverka.sessions.writing import session_bytes
from support.app import ESC, App, pasted
from support.drafts import on_disk, toluene_unread

MOSCOW_1026 = datetime(1026, 3, 12, 9, 30, tzinfo=timezone(timedelta(hours=2, minutes=30, seconds=17)))
VALUES = [
    *(None, True, 5, -1, 10**400, "", " ", "water", "nobody", "'''\n\"\\", "я" * 1500, "x" * 1500),
    *(Decimal("1.33300"), Decimal("20.5"), Decimal("1e-999"), Decimal("NaN"), Decimal("1." + "3" * 1200)),
    *(date(1, 1, 1), date(2026, 3, 12), datetime(2026, 3, 12, 9, 30), MOSCOW_1026),
    *([Decimal(1)] * 3, [Decimal(1)] * 30, [MOSCOW_1026], {}, {"time": MOSCOW_1026}, {"name": "n"}),
]


def places(value, address=()):
    inner = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, item in inner:
        key = item["id"] if address == ("series",) else key
        yield (*address, key)
        yield from places(item, (*address, key))


@pytest.mark.parametrize("seed", range(6))
def test_a_draft_takes_no_entry_after_which_it_would_not_load(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(tables, "LONGEST_COLUMN", 20)
    for module in (tomltext, loadable):
        monkeypatch.setattr(module, "LARGEST_FILE", 12_000)
    monkeypatch.setattr(reading, "MOST_LOG_ENTRIES", 30)
    monkeypatch.setitem(loadable._LISTS, "log", 30)
    rng, path, taken = random.Random(seed), toluene_unread(tmp_path), []
    draft = Draft.open(path, lambda: None)
    for _ in range(120):
        before = draft.session
        fixed = ("log", "format", "procedure")
        cells = [at for at in places(before.data) if at[0] not in fixed and at[-1] != "id"]
        cells = [at for at in cells if not isinstance(before.get(*at), dict) and len(at) != 1] + [
            ("remarks",)
        ]
        at = rng.choice(
            [*cells, ("date",), ("standards", "x" * 1500), ("conditions", len(before.conditions))]
        )
        whole_table = at[0] in ("standards", "conditions") and len(at) == 2
        value = rng.choice(VALUES[-3:] if whole_table else VALUES)
        try:
            draft.change([Edit(at, before.get(*at), value, why="why")])
        except UserError:
            assert draft.session is before
        else:
            assert draft.saver.flush()
            assert path.read_bytes() == session_bytes(draft.session) and load(path)
        taken.append(draft.session is not before)
    assert draft.saver.close() and 5 < sum(taken) < 115


@pytest.mark.parametrize("seed", range(3))
def test_settings_and_the_register_take_nothing_that_would_not_load(home, monkeypatch, seed):
    monkeypatch.setattr(tomltext, "LARGEST_FILE", 4000)
    rng, taken = random.Random(seed), 0
    for _ in range(80):
        key = rng.choice(["address", "room_interval", "language", "valid_until", "name", "x_own", "x" * 1500])
        change = {key: rng.choice(VALUES[1:])}
        before = repr((load_settings(home), load_register(home)))
        try:
            if rng.random() < 0.5:
                save_settings(home, change)
            else:
                save_register(home, {rng.choice("abc"): change})
            taken += 1
        except UserError:
            assert repr((load_settings(home), load_register(home))) == before
    assert 5 < taken < 75


@pytest.fixture
def app(home, tmp_path):
    app = App(home, toluene_unread(tmp_path))
    yield app
    app.close()


@pytest.fixture
def moscow(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "Europe/Moscow")
        time.tzset()
        yield
    time.tzset()


@pytest.mark.skipif(os.name == "nt", reason="TZ names no zone there")
def test_a_room_time_in_the_year_1026_is_refused_with_the_cause(moscow, app):
    app.work.change([Edit(("date",), date.today(), date(1026, 3, 12), why="slip")])
    at = ("conditions", 0, "time")
    app.work.change([Edit(at, app.session.get(*at), None, why="slip")])
    app.work.go_to(at)
    assert "Check the year" in app.enter("09:30").text and app.work.line.text == "09:30"
    assert load(app.until("· saved").work.draft.path).get(*at) is None


def test_a_paste_past_the_longest_column_is_refused_whole(app, monkeypatch):
    monkeypatch.setattr(tables, "LONGEST_COLUMN", 20)
    app.enter("1.49696").press(pasted("1.49697\n" * 20))
    assert "could not be read again" in app.text and "toluene" in app.text
    app.press(ESC).enter("1.49698").until("· saved")
    assert on_disk(app.work.draft.path) == ["1.49696", "1.49698"]


def test_a_session_that_comes_whole_is_not_called_saved_if_it_would_not_load(app):
    draft = app.work.draft
    draft.saver.save(app.session.put(("conditions", 0, "time"), MOSCOW_1026))
    app.until("NOT SAVED")
    assert load(draft.path).data == app.session.data
    draft.saver.save(app.session)
    app.until("· saved")
