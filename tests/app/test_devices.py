"""Readings from devices, through real ports and the simulators."""

import threading
from decimal import Decimal

import pytest

from poverka.devices.connections import Connection, remembered, simulated_connection
from poverka.devices.profile import BUILT_IN
from poverka.lab.arshin.refusals import arshin_refusal
from poverka.model.edit import Edit
from poverka.model.message import msg
from poverka.tui import desk
from poverka.wording.words import Words
from support.app import DOWN, ENTER, ESC, F5, F6, PAGE_DOWN, RIGHT, ctrl
from support.cases import case
from support.devices import SocketPeer
from support.drafts import of_today, saved
from support.pdf import pdf_pages, pdf_text


@pytest.fixture
def peer():
    peer = SocketPeer()
    yield peer
    peer.close()


@pytest.fixture
def weighing(start, tmp_path, peer):
    """The cursor is on the first mass of the first dose, and an MT-SICS balance is connected."""
    session = of_today(case("doser-weighing"))
    for key in ("before", "after"):
        session = session.put(("series", "dose-1.0", key), None)
    app = start(saved(session, tmp_path)).press(F5)
    assert "Connect a device for this cell first" in app.text
    app.press(ENTER).enter("mt-sics", "", peer.port).until(lambda: remembered(app.shell.lab.home)[0])
    return app.press(ESC)


def masses(app):
    return app.readings("dose-1.0", "before"), app.readings("dose-1.0", "after")


def test_one_key_takes_a_reading_with_its_digits_and_the_log_keeps_the_line(weighing, peer):
    peer.reply(b"S D    12.29000 g\r\n", b"S S    12.30000 g\r\n", b"S S    12308.60 mg\r\n")
    weighing.press(F5).until(lambda: masses(weighing)[0]).press(F5).until(lambda: masses(weighing)[1])
    assert masses(weighing) == (["12.30000"], ["12.30860"])
    entry = weighing.session.log[0]
    assert (entry["action"], entry["device"]) == ("capture", "mt-sics") and "12.30000 g" in entry["raw"]
    assert not weighing.session.simulated


def test_an_overload_never_becomes_a_number(weighing, peer):
    peer.reply(b"S +\r\n")
    weighing.press(F5).until(lambda: weighing.work.notice)
    assert "verload" in weighing.text and masses(weighing) == ([], [])


def test_a_line_unlike_the_others_is_recorded_only_on_the_users_word(weighing, peer):
    peer.reply(b"S S    8.93699 g\r\n", b"S S     8.9456 g\r\n")
    weighing.press(F5).until(lambda: masses(weighing)[0])
    weighing.press(F5).until(lambda: "Yes, record 8.9456 g" in weighing.text).press(ENTER)
    assert masses(weighing) == (["8.93699"], []) and "was not recorded" in weighing.text
    weighing.press(F5).until(lambda: "Yes, record" in weighing.text).press(DOWN, ENTER)
    assert masses(weighing) == (["8.93699"], ["8.9456"])


def test_a_printed_line_in_doubt_is_asked_about_too(weighing, peer):
    peer.send(b"S S    893699 g\r\n")
    weighing.until(lambda: "Yes, record 893699 g" in weighing.text).press(ESC)
    assert masses(weighing) == ([], []) and "was not recorded" in weighing.text


def slow(peer):
    go = threading.Event()
    peer.answer = lambda request: go.wait(1.5) and b"S S    12.30000 g\r\n"
    return go


def test_a_reply_lands_in_the_cell_it_was_asked_for_wherever_the_cursor_has_gone(weighing, peer):
    go = slow(peer)
    assert "Waiting for the device" in weighing.press(F5).text
    weighing.press(PAGE_DOWN)
    before = weighing.session.get("series", "dose-0.8")
    go.set()
    weighing.until(lambda: masses(weighing)[0])
    assert masses(weighing) == (["12.30000"], []) and weighing.session.get("series", "dose-0.8") == before


def test_typing_wins_over_a_reply_on_its_way(weighing, peer):
    go = slow(peer)
    weighing.press(F5)
    peer.until(lambda: peer.heard)
    weighing.enter("12.11111")
    peer.reply(b"S S    12.12000 g\r\n")
    go.set()
    weighing.press(F5).until(lambda: masses(weighing)[1])
    assert masses(weighing) == (["12.11111"], ["12.12000"])


def test_silence_is_explained_and_the_keyboard_goes_on(weighing):
    weighing.press(F5).until(lambda: weighing.work.notice)
    assert "9600" in weighing.text
    assert masses(weighing.enter("12.30000")) == (["12.30000"], [])


def test_the_connection_is_there_next_time(weighing, start, peer):
    path = weighing.work.draft.path
    weighing.close()
    peer.reply(b"S S    12.30000 g\r\n")
    app = start(path).press(F5)
    assert app.until(lambda: masses(app)[0]).readings("dose-1.0", "before") == ["12.30000"]


def test_an_unknown_instrument_is_taught_with_the_arrow_keys_and_its_print_key_fills_the_series(
    app, peer, home
):
    app.work.change([Edit(("series", "toluene", "temperature"), Decimal("19.94"), None)])
    app.work.open_page(("series", "toluene"))
    app.command("devices").enter("teach", "", peer.port)
    # A line sent before the port has settled would be dropped as stale.
    app.until(lambda: app.shell.top._monitor.connected)
    peer.send(b"No.0017  nD=1.49696  T=19.94C\r\n")
    app.until("nD=1.49696").press(RIGHT, ENTER, RIGHT, ENTER).enter("Bench meter", "", "", "").press(ESC)
    assert (home.devices / "Bench-meter.toml").exists() and peer.heard == b""
    app.until(lambda: remembered(home)[0])
    peer.until(lambda: peer.connections == 2)
    peer.send(b"No.0018  nD=1.49700  T=19.95C\r\n")
    assert app.until(lambda: app.readings("toluene")).readings("toluene") == ["1.49700"]
    assert app.session.get("series", "toluene", "temperature") == Decimal("19.95")


def test_the_room_watches_itself(app, monkeypatch):
    monkeypatch.setattr(desk, "_SENSOR_SECONDS", 0.05)
    with_sensor = SocketPeer()
    with_sensor.end = b"\r"
    room = ["20.4"]
    with_sensor.answer = lambda request: request.strip() and f"T= {room[0]} 'C RH= 45.0 %RH\r\n".encode()
    try:
        app.shell.lab.desk.connect(Connection(BUILT_IN["vaisala-ascii"], with_sensor.port))
        app.until(lambda: "20.4 °C" in app.screen)
        assert len(app.session.conditions) == 2  # only looking records nothing
        app.enter("1.49696").until(lambda: len(app.session.conditions) == 3)
        room[0] = "22.3"
        app.until(lambda: app.verdict == "invalid")
        assert "22.3 °C" in app.screen.split("\n")[1]
        assert app.session.conditions[-1]["temperature"] == Decimal("22.3")
        assert app.press(ctrl("z")).readings("toluene") == [] and app.verdict == "invalid"
    finally:
        app.close()
        with_sensor.close()


def test_a_weighing_runs_from_a_simulated_balance_and_sensor_to_its_pdf(start, home):
    app = start()
    for kind in ("balance", "climate"):
        app.shell.lab.desk.connect(simulated_connection(kind))
    app.enter(
        "206", "", "MS-1", "17", "Example Instruments", "Example Works", "Verifier 1", "Example Lab", ""
    )
    app.enter("weighing", *[""] * 5).press(F6).enter("method").press(DOWN * 3)
    app.enter("One dose is used").press(PAGE_DOWN)
    app.enter("Sensor", "C-1", "31.01.2099", "0.2", "Balance", "C-2", "31.01.2099", "0.01")

    def read():
        count = len(app.session.log)
        app.press(F5).until(lambda: len(app.session.log) > count and "Waiting" not in app.text)

    read()
    app.enter("y", "y", "y", "1.0", "", "20.0", "", "", app.session.conditions[0]["temperature"])
    for _ in range(22):
        read()
    app.enter("")
    if app.work.page.id == "room-end":
        read()
    assert app.verdict == "pass" and app.session.series[0]["simulated"] and arshin_refusal(app.session)
    app.enter("").settle()
    paper = next(home.papers.iterdir())
    assert all(
        Words("ru")(msg("papers.mark-simulated")) in " ".join(page.split()) for page in pdf_pages(paper)
    )
    assert all(mass.replace(".", ",") in pdf_text(paper) for mass in app.readings("weighing", "after"))


def test_a_device_fills_an_angle_too(start, tmp_path):
    app = start(saved(of_today(case("jjg-periodic")).put(("series", "K9-D"), None), tmp_path))
    app.shell.lab.desk.connect(simulated_connection("instrument"))
    app.press(F5).until(lambda: app.readings("K9-D", "zero"))
    assert abs(app.session.get("series", "K9-D", "zero", 0).seconds) <= Decimal("0.36")
