"""Scales and pipettes at the keyboard and from a balance."""

import re
from decimal import Decimal as D
from pathlib import Path

import pytest

from poverka.cli.main import main
from poverka.devices.connections import Connection, simulated_connection
from poverka.devices.profile import BUILT_IN
from poverka.model.entry import parse_entry
from poverka.model.message import UserError
from support.app import DOWN, ENTER, F5, UP, ctrl
from support.cases import case
from support.devices import SocketPeer
from support.drafts import SAMPLES, of_today, sample, saved
from support.papers import text


@pytest.fixture
def pipette(start, tmp_path):
    """The cursor is on the first mass at 100 µl."""
    return start(saved(of_today(case("pipette-pass")).put(("series", "v100", "readings"), None), tmp_path))


@pytest.fixture
def balance(pipette):
    peer = SocketPeer()
    pipette.shell.lab.desk.connect(Connection(BUILT_IN["mt-sics"], peer.port))
    yield peer
    peer.close()


def test_a_balance_that_is_not_tared_is_noticed_and_gives_differences(pipette, balance):
    balance.reply(b"S S   12.00000 g\r\n", b"S S   12.09985 g\r\n", b"S S   12.19965 g\r\n")
    pipette.press(F5).until("Was it tared?").press(DOWN, ENTER).until("12000.00 mg is taken off")
    pipette.press(F5).until(lambda: pipette.readings("v100"))
    pipette.press(F5).until(lambda: pipette.readings("v100")[1:])
    assert pipette.readings("v100") == ["99.85", "99.80"]
    assert "12199.65 − 12099.85" in text(pipette.session)


def test_a_balance_tared_only_at_the_start_loses_no_delivery(pipette, balance):
    balance.reply(b"S S    0.09985 g\r\n", b"S S    0.19965 g\r\n")
    pipette.press(F5).until(lambda: pipette.readings("v100"))
    pipette.press(F5).until("Was it tared?").press(DOWN, ENTER)
    assert pipette.readings("v100") == ["99.85", "99.80"]


def test_typed_displays_give_differences_and_start_anew_after_an_undo(pipette):
    pipette.command("not tared").enter("500.00", "599.85", "699.65").press(ctrl("z"))
    assert "first give the display" in pipette.text
    pipette.enter("699.65", "799.55")
    assert pipette.readings("v100") == ["99.85", "99.90"]
    pipette.press(UP).enter("99.91")  # a correction is of the mass itself
    assert pipette.readings("v100") == ["99.85", "99.91"]


def test_the_demos_balance_serves_both_ways(pipette):
    pipette.shell.lab.desk.connect(simulated_connection("balance"))
    pipette.press(F5).until(lambda: pipette.readings("v100"))
    pipette.command("not tared").press(F5).until("is taken off")
    pipette.press(F5).until(lambda: pipette.readings("v100")[1:])
    assert [round(float(mass)) for mass in pipette.readings("v100")] == [100, 100]


def test_a_scale_sends_its_indication_and_never_the_added_weights(start, tmp_path):
    session = of_today(case("r76-pass"))
    for key in ("readings", "added"):
        session = session.put(("series", "up-5", key), None)
    app = start(saved(session, tmp_path))
    app.shell.lab.desk.connect(simulated_connection("balance"))
    app.press(F5).until(lambda: app.readings("up-5")).press(F5)
    assert app.readings("up-5") == ["5.000"]
    assert app.work.cell.field.key == "added" and not app.readings("up-5", "added")


def test_a_load_of_ones_own_takes_the_proposals_place_both_ways(start, tmp_path):
    session = of_today(case("r76-pass"))
    app = start(saved(session.put(("series",), list(session.series[:1])), tmp_path))
    app.work.go_to(("series", "weighing-2.5-up", "load"))
    app.enter("2.4", "2.400", "0.002")
    assert app.work.page.table["load"] == D("7.5")
    loads = [
        str(point.table["load"]) for point in app.work.draft.assessment.points if "direction" in point.table
    ]
    assert loads == ["0.1", "2.4", "7.5", "10", "15", "10", "7.5", "2.4", "0.1"]
    assert not app.session.log
    app.press(*[ctrl("z")] * 3)
    assert [table["id"] for table in app.session.series] == ["zero"]


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("15", "15"),
        ("6/15", "6 15"),
        ("6; 15", "6 15"),
        ("0,002 0,005", "0.002 0.005"),
        ("2/5 g", "0.002 0.005"),
        ("[6, 15]", "6 15"),
    ],
)
def test_max_and_e_are_typed_as_the_plate_has_them(typed, values):
    field = next(field for field in case("r76-pass").profile.setup if field.key == "max")
    assert parse_entry(field, typed).value == list(map(D, values.split()))


@pytest.mark.parametrize("typed", ["6/", "6 kg 15 kg", "6 -15", "0", "six", "2,5,10", "1 " * 21, "5 m"])
def test_a_doubtful_list_is_refused(typed):
    field = next(field for field in case("r76-pass").profile.setup if field.key == "max")
    with pytest.raises(UserError):
        parse_entry(field, typed)


@pytest.mark.parametrize("command", [["again"], ["next", "--serial", "7"]])
@pytest.mark.parametrize(
    ("name", "key"), [("iec-60751-pass", "lead_resistance"), ("euramet-cg-18-calibration", "adjusted_before")]
)
def test_what_is_not_carried_over_is_asked_before_its_default_counts(start, capsys, command, name, key):
    assert main([*command, str(SAMPLES / f"{name}.toml")]) == 0
    app = start(Path(capsys.readouterr().out.strip()))
    assert app.work.cell.address == ("setup", key)


def test_the_list_of_weights_shows_whole_dates(start, tmp_path):
    app = start(saved(of_today(sample("euramet-cg-18-calibration")), tmp_path), language="ru")
    app.work.go_to(("standards", "w20"))
    app.work.show(app.work.page, app.work.page.cells[-1])
    assert re.search(r"199,999930 г  до \d\d\.\d\d\.\d{4}", app.screen)
