"""What only a lab's procedure in the long form has, from the keyboard to the papers."""

import csv
import io
from dataclasses import replace
from decimal import Decimal

import pytest

from poverka.engine.catalog import offered
from poverka.lab.archive.archive import Archive
from poverka.lab.audit import stated_result
from poverka.lab.drafts.new_sessions import verify_again
from poverka.lab.drafts.unit_change import affected
from poverka.lab.issuing.papers import render_worksheet
from poverka.lab.register.importing import RegisterImport
from poverka.lab.register.register import for_profile, load_register, remember_standards
from poverka.lab.session_files import parse_session
from poverka.model.edit import Edit
from poverka.papers.exchange.arshin_facts import means
from poverka.papers.exchange.journal import journal, journal_row
from poverka.sessions.writing import session_bytes
from poverka.wording.words import ENGLISH
from support import papers
from support.app import BACKSPACE, DOWN, ENTER, TAB, ctrl
from support.long_forms import KEYS, filled, install
from support.pdf import pdf_pages


@pytest.fixture
def fill(start, home):
    install(home)
    return lambda name, until=None: filled(start(), name, until)


def at(app, *address):
    app.work.go_to(address)
    return app


def profiles(home):
    return {offer.id: offer.load() for offer in offered(home)[0] if offer.path}


def error_in_grams(app, series):
    error = next(p for p in app.work.draft.assessment.points if p.id == series).figures["error"]
    return error.value * {"g": 1, "kg": 1000}[error.spec.unit]


PRINTED = {
    "scale": [
        *("Illuminance, lx", "0.010 kg (10 g)", "Corners 1, 3", "Added, g 4 6 3 9", "Indication 3, kg 20.00"),
        *("Error, kg +0.0010 −0.0010 +0.0020 +0.0060", "Span of the errors ≤ 0.010 kg 0.0070 kg conforms"),
    ],
    "pipette": ["Resolution: 0.01 mg (≤ 0.1 mg)", "Water thermometer", "Correction: 0.05 °C", "Channel 1 2"],
    "balance": ["Point 1 2 3", "Weights none 100 g 100 g + 50 g", "Load, g 0 100.0002 150.0001"],
}


@pytest.mark.parametrize("name", KEYS)
def test_from_the_keyboard_to_the_papers(fill, name):
    app = fill(name)
    assert (app.work.page_id, app.verdict) == ("result", "pass")
    session = parse_session(session_bytes(app.session))
    assert session.head.format == 2
    protocol = papers.text(session)
    assert [text for text in PRINTED[name] if text not in protocol] == []
    assert "fit for use" in " ".join(papers.pages(session, "certificate"))


def test_a_draft_is_raised_to_its_procedures_format_and_a_sealed_file_is_not(fill):
    session = fill("balance", "standards").session.put(("format",), 1)
    assert parse_session(session_bytes(session)).head.format == 2
    sealed = session.put(("issued", "hash"), "0" * 64)
    assert parse_session(session_bytes(sealed)).head.format == 1


def test_a_worksheet_names_no_unit_and_leaves_room_for_what_formulas_give(home):
    install(home)
    pdf = render_worksheet(profiles(home)["test-scale"], "periodic", language="en", settings={})
    text = " ".join(" ".join(pdf_pages(pdf)).split())
    assert "kg / g / t" in text and ", kg" not in text and "Added, g" in text
    assert "Rising Falling Rising Falling" in text and "Indication 10" in text


def test_a_converted_range_is_previewed(fill):
    app = at(fill("scale", "pans"), "setup", "used").press("200 500 g")
    assert "= 0.200 … 0.500 kg" in app.text


def test_the_journal_has_the_rooms_own_quantity(fill):
    session = fill("scale").session
    row = journal_row(session, stated_result(session), "a.toml", "", ENGLISH, True)
    (record,) = csv.DictReader(io.StringIO(journal([row], ENGLISH).decode("utf-16")), dialect="excel-tab")
    assert record["Ambient conditions"] == "Temperature 20.5 to 20.7 °C; Illuminance 450 to 520 lx"


# The session's unit


def test_the_unit_changes_freely_until_there_are_numbers(fill):
    app = fill("scale", "setup").enter("t")
    at(app, "setup", "unit").enter("g").enter("2 kg")
    assert app.session.setup == {"unit": "g", "max": 2000}


def test_enters_alone_do_not_change_the_unit(fill):
    app = at(fill("scale"), "setup", "unit").enter("g")
    assert "“Max” turns from 30 kg into 30 g" in app.text
    assert app.press(ENTER, ENTER).session.setup["unit"] == "kg"


def test_converting_keeps_every_quantity_and_the_log_its_units(fill):
    app = at(fill("scale"), "setup", "max").enter("30.0")
    at(app, "setup", "unit").enter("g").enter("Convert")
    assert app.verdict == "pass" and app.readings("repeatability", "shown") == ["20000", "20010", "20000"]
    assert app.readings("weighing-30-down", "added") == ["9"]
    assert error_in_grams(app, "weighing-30-down") == 30010 + 5 - 9 - 30000
    protocol = papers.text(parse_session(session_bytes(app.session)))
    assert "Max 30000 g (30.0 kg)" in protocol and "Max 30 kg 30.0 kg" in protocol
    assert "Unit kg g" in protocol


def test_a_conversion_that_would_round_is_not_offered(fill):
    session = fill("scale").session
    (number, *_) = affected(session, Edit(("setup", "unit"), "kg", "g"))
    assert number.is_exact and not replace(number, after=replace(number.after, unit="lb")).is_exact


def test_keeping_the_digits_still_converts_what_came_with_a_unit(fill):
    app = at(fill("scale", "standards"), "setup", "unit").enter("g").enter("Keep the digits")
    setup = app.session.setup
    assert (setup["max"], setup["e"], setup["pans"]["main"]["tare"]) == (30, 10, 500)


def test_the_register_keeps_its_unit_and_converts_for_a_session(fill, home):
    remember_standards(home, fill("balance").session)
    before = load_register(home)
    app = fill("balance", "instrument")
    at(app, "setup", "unit").enter("kg", "1 mg").press(TAB, ENTER)
    assert app.session.get("standards", "100-g", "value") == Decimal("0.1000002")
    assert remember_standards(home, app.session) == 0 and load_register(home) == before
    at(app, "setup", "unit").enter("mg").enter("Keep the digits")
    assert app.session.get("standards", "100-g", "value") == Decimal("100000.2")


def test_again_carries_the_unit_and_converts_a_newer_certificate(fill, home):
    app = fill("balance")
    remember_standards(home, app.session.put(("standards", "50-g", "value"), Decimal("50.0001")))
    at(app, "setup", "unit").enter("mg").enter("Convert")
    again = verify_again(app.session, settings={}, archive=Archive(home))
    assert (again.setup["unit"], again.get("standards", "50-g", "value")) == ("mg", Decimal("50000.1"))


def test_an_imported_value_needs_a_unit_and_may_have_a_procedures_own_role(home, tmp_path):
    install(home)
    (path := tmp_path / "list.csv").write_text(
        "id;name;certificate;valid_until;role;procedure;value;unit;Resolution, g;Correction\n"
        "a;A;C-1;2099-01-31;;test-balance;2;kg;;\n"
        "b;B;C-2;2099-01-31;;test-balance;2;;;\n"
        "c;C;C-3;2099-01-31;Balance;;;;0.0001;\n"
        "d;D;C-4;2099-01-31;Термометр для воды;;;;;0.05\n",
        encoding="utf-8",
    )
    known = profiles(home)
    report = RegisterImport(home, path, known.values()).store()
    assert "as they are: b." in ENGLISH(report.notes)
    weights = for_profile(load_register(home), known["test-balance"])
    assert {name: table["value"] for name, table in weights.items()} == {"a": 2000}
    means = for_profile(load_register(home), known["test-pipette"])
    assert (means["c"]["resolution"], means["d"]["role"]) == (Decimal("0.1"), "thermometer")


# Standards that series name


@pytest.mark.parametrize("typed", ["100 g + 50 g", "100-g 50-g", "100-G, 50-g", "100 g+50-g"])
def test_several_weights_are_typed_by_name_or_id(fill, typed):
    app = fill("balance", "indication").enter(typed)
    assert app.session.get("series", "indication", "weights") == ["100-g", "50-g"]


@pytest.mark.parametrize("typed", ["100 g + 100 g", "20 g", "+", "100 g + -"])
def test_a_weight_twice_or_unknown_is_refused(fill, typed):
    app = fill("balance", "indication").enter(typed)
    assert app.work.refusal and not app.session.series


def test_tab_adds_one_weight_at_a_time(fill):
    app = fill("balance", "indication").press(TAB, DOWN, ENTER, TAB, ENTER)
    assert "= 50 g + 100 g" in app.text
    assert app.press(ENTER).session.get("series", "indication", "weights") == ["50-g", "100-g"]


def test_corrected_weights_are_amendments_and_stay_when_measured_again(fill):
    app = at(fill("balance"), "series", "indication", "weights").press(BACKSPACE).enter("50 g", "Slip")
    assert "Indication 1, Weights none 50-g" in papers.text(app.session)
    app.command("Measure again").enter("Draught")
    assert app.work.page.table["weights"] == ["50-g"]


def test_a_named_weight_may_be_renamed_but_neither_removed_nor_given_another_role(fill):
    app = at(fill("balance", "tare"), "standards", "50-g", "name").enter("Fifty")
    assert "100 g + Fifty" in papers.text(app.session)
    assert "so it stays" in at(app, "standards", "50-g").command("Remove").text
    assert "keeps its role" in at(app, "standards", "50-g", "role").enter("climate").text


def test_a_ref_offers_only_its_role_and_every_role_reaches_the_registry(fill):
    app = at(fill("pipette"), "series", "volume-100-1", "thermometer")
    assert [choice.value for choice in app.work.cell.choices] == ["T1"]
    assert set(means(app.session, stated_result(app.session))) == {"climate", "balance", "timer", "T1"}


def test_another_role_takes_the_old_roles_values_away(fill):
    app = at(fill("pipette", "room"), "standards", "balance", "role").enter("timer")
    session = parse_session(session_bytes(app.session))
    assert "resolution" not in session.standards["balance"]
    assert "Microbalance, Resolution 0.01 mg" in papers.text(session)
    assert app.press(ctrl("z")).session.get("standards", "balance", "resolution") == Decimal("0.01")


def test_the_registers_screen_words_an_own_role(fill, start, home):
    remember_standards(home, fill("pipette").session)
    app = start().enter("Register of standards").enter("Thermometer T1")
    assert "Water thermometer; Correction: 0.05 °C" in app.text


def test_a_column_of_any_name_is_timed(fill):
    app = fill("pipette")
    assert len(app.session.get("series", "volume-100-1", "times")) == 4
    assert "Channel 1: two readings were recorded" in app.text
