"""A change that turns a result round asks why. Toluene is 1.49693, and the limit 0.0002."""

from decimal import Decimal

import pytest

from poverka.devices.connections import simulated_connection
from poverka.tui.work import capture
from support import papers
from support.app import DELETE, ENTER, ESC, F5, ctrl, pasted

GOOD, BAD = "1.49693", "1.49993"
LAST = ("series", "toluene", "readings", 4)
WHY = "bubble on the prism"


def measured(app, last):
    app.enter(*[GOOD] * 4, last)
    assert app.verdict == ("pass" if last == GOOD else "fail")
    app.work.go_to(LAST)
    return app


@pytest.mark.parametrize(
    ("last", "keys", "verdict"),
    [
        (BAD, [GOOD, ENTER], "pass"),
        (GOOD, [BAD, ENTER], "fail"),
        (BAD, [pasted(GOOD), ENTER], "pass"),
        (BAD, [DELETE], "incomplete"),
        (BAD, [ctrl("z")], "incomplete"),
        (GOOD, [DELETE, BAD, ENTER], "fail"),
        (GOOD, [ctrl("z"), BAD, ENTER], "fail"),
        (GOOD, [DELETE, pasted(f"{BAD}\n{BAD}")], "fail"),
    ],
)
def test_every_route_asks_at_once_and_the_protocol_prints_the_answer(app, last, keys, verdict):
    measured(app, last).press(*keys)
    before = app.session
    assert "This changes the verdict" in app.text
    app.press(ENTER, ENTER)
    assert app.session is before
    app.enter(WHY)
    assert app.verdict == verdict and WHY in papers.text(app.session)


def test_escape_changes_nothing_and_says_so(app):
    before = measured(app, BAD).session
    app.enter(GOOD).press(ESC)
    assert app.session is before and "no reason was given" in app.text


def test_a_point_that_flips_asks_though_the_verdict_stays(app):
    app.work.go_to(("series", "water", "readings", 4))
    app.enter("1.34", "misread")
    app.work.go_to(("series", "toluene", "readings", 0))
    app.enter(*[GOOD] * 4, BAD).work.go_to(LAST)
    assert "from “fail” to “pass”" in app.enter(GOOD).text
    assert app.enter(WHY).verdict == "fail"


def test_further_readings_that_dilute_a_failure_ask(app):
    app.enter(*["1.49717"] * 5).work.go_to(LAST)
    assert app.verdict == "fail"
    app.command("further reading").press(pasted("1.49713\n1.49713"))
    assert "from “fail” to “pass”" in app.text and len(app.readings("toluene")) == 5


def test_a_captured_reading_asks_too(app, monkeypatch):
    app.shell.lab.desk.connect(simulated_connection("instrument"))
    monkeypatch.setattr(capture, "value_for", lambda reading, field: Decimal(BAD))
    measured(app, GOOD).press(DELETE)
    app.press(F5).until("This changes the verdict", 10).enter(WHY)
    assert (app.session.log[-1]["action"], app.session.log[-1]["why"]) == ("capture", WHY)


def test_a_slip_that_turns_nothing_round_and_a_first_failure_do_not_ask(app):
    measured(app, GOOD).enter("1.49694")
    assert app.shell.top is app.work and app.readings("toluene")[-1] == "1.49694"
    app.work.go_to(LAST)
    app.press(DELETE).enter(GOOD).work.go_to(("series", "toluene"))
    app.command("further reading").enter("1.6")
    assert app.shell.top is app.work and app.verdict == "fail"
