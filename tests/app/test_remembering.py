"""Offers while typing, and mending names and discarding drafts on the screen."""

import pytest

from poverka.lab.arshin.known import Knowledge
from poverka.lab.issuing import ledger
from poverka.lab.session_files import load
from support.app import DOWN, ENTER, F6, PAGE_DOWN, PAGE_UP, TAB, ctrl
from support.cases import case
from support.records import changed, sealed, store


@pytest.fixture
def earlier(home):
    keys = {"instrument__owner": "Sugar Wroks", "instrument__registry_number": "12345-20"}
    session = changed(case("r142-pass"), **keys, instrument__inventory_number="7", instrument__year=2020)
    return load(store(home.sessions / "a.toml", sealed(session)))


@pytest.fixture
def new(start, earlier):
    return start().enter("142", "").settle()


def test_a_type_brings_what_is_the_types_and_nothing_of_the_other_instrument(new, earlier):
    known = earlier.instrument
    assert f"^F takes: {known.model} · {known.manufacturer} · 12345-20" in new.press(known.model[:2]).text
    new.press(ctrl("f")).enter("NEW-1").press("wroks", ctrl("f"))
    assert new.session.get("instrument") == {
        "model": known.model,
        "manufacturer": known.manufacturer,
        "registry_number": "12345-20",
        "serial": "NEW-1",
        "owner": "Sugar Wroks",
    }
    assert new.session.setup["mpe"] == earlier.setup["mpe"]
    assert not any(new.session.get(key) for key in ("series", "checks", "log", "previous_certificate"))


@pytest.mark.parametrize("key", [ENTER, TAB, DOWN])
def test_what_is_typed_ahead_stays_as_typed(new, earlier, key):
    typed = [earlier.instrument.model[:2], "1", earlier.instrument.manufacturer[:3], "Sugar"]
    new.press("".join(text + key for text in typed))
    assert list(new.session.get("instrument").values()) == typed and not new.session.setup


def test_a_type_fills_only_what_is_empty(new, earlier):
    new.press(PAGE_DOWN).enter("0.0005").press(PAGE_UP).enter(earlier.instrument.model, "1").press(ctrl("f"))
    assert new.session.instrument.manufacturer == earlier.instrument.manufacturer
    assert {key: str(value) for key, value in new.session.setup.items()} == {"mpe": "0.0005"}


def test_a_type_brings_the_number_that_was_typed_for_the_registry(start, home):
    other = load(store(home.sessions / "a.toml", changed(case("r142-pass"), registry=None)))
    Knowledge(home).remember_for_type(other.instrument, "type_number", "777-21", old=None)
    assert start().enter("142", "").settle().press(ctrl("f")).session.instrument.registry_number == "777-21"


def test_a_type_of_another_procedure_is_offered_only_once_it_is_typed(start, earlier):
    app = start().enter("60751", "").settle()
    assert "^F" not in app.text
    assert f"^F takes: {earlier.instrument.model}" in app.press(earlier.instrument.model[:2]).text


def test_a_near_spelling_is_offered(new):
    assert "^F takes: Sugar Wroks" in new.enter("A", "1", "B").press("Sugar Works").text


def test_a_name_is_mended_after_a_preview_and_by_no_run_of_enters(start, home, earlier, monkeypatch):
    monkeypatch.setattr(ledger, "render_papers", lambda *_, **__: {})
    app = start().press(F6).settle()
    for last in (ENTER, DOWN + ENTER):
        assert not home.issued.exists()
        app.enter("", "misspelt", "wroks").press(ctrl("u")).enter("Sugar Works", "")
        assert "a correction is issued" in app.text
        app.press(ENTER, last).settle()
    assert "superseded by" in app.text


def test_an_open_draft_is_discarded_and_brought_back(start, home):
    path = store(home.sessions / "a.toml", case("r142-four-readings"))
    app = start(path).command("discard this").press(DOWN, ENTER).settle()
    assert not path.exists() and "Resume" not in app.text
    assert "Resume" in app.command("discarded").press(ENTER).settle().text and path.exists()
