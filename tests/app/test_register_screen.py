"""The register, kept in the app."""

from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from poverka.lab.register.register import load_register, remember_standards, save_register
from poverka.lab.session_files import load
from support.app import DOWN, ENTER, ESC, F6, F7, F9, PAGE_DOWN, TAB, ctrl
from support.cases import case
from support.drafts import of_today, saved
from support.records import changed, sealed, store

FAR = date(2099, 1, 31)


def save(app):
    return app.press(ctrl("s"))


def type_into(app, key, text):
    app.shell.top.cursor = key
    return app.enter(text)


def test_a_standard_is_added_with_its_values(start, home):
    app = start().enter("register", "add a", "17-223", "", "Sulfur 10", "C-1", "31.01.2099", "10,20")
    assert "fill them in" in save(app).text and not load_register(home)
    assert "Leave without" in app.press(ESC).text
    save(type_into(app.press(ENTER), "relative_error", "2.5"))
    assert load_register(home) == {
        "sulfur-10": {
            "name": "Sulfur 10",
            "certificate": "C-1",
            "valid_until": FAR,
            "procedures": ["mp-17-223"],
            "value": Decimal("10.20"),
            "relative_error": Decimal("2.5"),
            "units": {"value": "ppm", "relative_error": "%"},
        }
    }
    assert "10.20 ppm" in app.press(ENTER).text


def test_a_value_is_edited_in_the_unit_that_it_has(start, home):
    table = {"name": "CRM", "certificate": "C-1", "valid_until": FAR, "procedures": ["МП 17-223"]}
    save_register(
        home, {"crm": table | {"value": Decimal("0.050"), "units": {"value": "%"}, "x_shelf": "B2"}}
    )
    app = start().enter("register", "crm", "change")
    assert "0.050 %" in app.text and "shelf = B2" in app.text
    type_into(app, "value", "0.051")
    crm = load_register(home)["crm"]
    assert (crm["value"], crm["units"], crm["x_shelf"]) == (Decimal("0.051"), {"value": "%"}, "B2")


def test_a_table_of_corrections_is_added_and_changed(start, home):
    home.profiles.mkdir(parents=True)
    source = Path(__file__).parent.parent / "uncertainty" / "corrected.toml"
    (home.profiles / "corrected.toml").write_bytes(source.read_bytes())
    app = start().enter("register", "add a", "corrected", "", "Probe", "C-1", "31.01.2099")
    save(app.enter("0 0.02; 50 -0.01")).press(ENTER)
    assert "0: +0.02; 50: -0.01 °C" in app.text.replace("−", "-")
    type_into(app.enter("change"), "corrections", "0 0.03; 50 -0.01")
    assert load_register(home)["probe"]["corrections"][0] == [0, Decimal("0.03")]


def test_a_weight_is_kept_with_the_unit_that_was_chosen(start, home):
    app = start().enter("register", "add a", "cg-18", "", "Weight", "C-1", "31.01.2099")
    save(app.enter("kg", "2.000001", "1 mg", "2", "3 mg"))
    weight = load_register(home)["weight"]
    assert (weight["uncertainty"], weight["units"]["uncertainty"]) == (Decimal("0.000001"), "kg")


@pytest.fixture
def passed(home):
    path = saved(of_today(case("r142-pass")), home.sessions)
    remember_standards(home, load(path))
    return path


def test_after_a_withdrawal_its_sessions_are_one_key_away(start, home, passed):
    done = store(home.sessions / "done.toml", sealed(changed(case("r142-pass"), number="N-1")))
    other = changed(case("r142-pass"), number="N-2", standards__water__certificate="Another lot")
    store(home.sessions / "other.toml", sealed(other))
    app = start().enter("register", "water", "withdraw", "Contaminated").press(F7).settle()
    assert "Sessions: 2" in app.text and "N-2" not in app.text
    app.press(F9).enter("Bad water", "The Head").press(DOWN, ENTER).settle()
    assert load(done).events[0].action == "annulled"
    assert "WITHDRAWN" in start(passed).command("issue the papers").text


@pytest.mark.parametrize(
    ("action", "keys"),
    [
        ("change", "1.33111\r"),
        ("renew", "C-9\r31.01.2099\r1.33310\r0.00002\r2\r" + ctrl("s")),
        ("withdraw", "Contaminated\r"),
        ("remove", DOWN + ENTER),
    ],
)
def test_what_was_meant_for_a_certificate_does_not_reach_its_renewal(start, home, passed, action, keys):
    app = start().enter("register", "water", action)
    renewed = load_register(home)["water"] | {"certificate": "C-NEW", "valid_until": date(2098, 1, 31)}
    save_register(home, {"water": renewed})
    if action == "change":
        app.shell.top.cursor = "value"

    assert "another certificate, C-NEW" in app.press(keys).text
    assert load_register(home)["water"] == renewed


def test_taking_all_leaves_out_misfits_and_duplicates(start, home, passed):
    water = load_register(home)["water"]
    sucrose = water | {"name": "Sucrose 20", "certificate": "C-20", "value": Decimal(20)}
    save_register(home, {"twin": water | {"name": "Aqua"}, "sucrose": sucrose})
    app = start()
    assert app.enter("register").text.count("duplicate?") == 2
    app.press(ESC).enter("142", "").press(PAGE_DOWN).enter("0.0002").press(F6).enter("standards")
    assert app.press(TAB, ENTER).session.standards == load(passed).standards
