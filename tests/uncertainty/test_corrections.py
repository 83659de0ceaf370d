"""A standard whose certificate is a table of corrections, from the keyboard to the register and the paper."""

from decimal import Decimal as D

import pytest

from poverka.engine.assess import assess
from poverka.engine.budgets.monte_carlo import simulated
from poverka.engine.budgets.of_session import session_budgets
from poverka.engine.catalog import lab_profile
from poverka.lab.drafts.unit_change import affected
from poverka.lab.issuing.papers import render_worksheet
from poverka.lab.register.importing import RegisterImport
from poverka.lab.register.register import for_profile, load_register, remember_standards
from poverka.lab.session_files import parse_session
from poverka.model.edit import Edit
from poverka.model.entry import parse_entry
from poverka.model.home import Home
from poverka.model.message import UserError
from poverka.sessions.writing import session_bytes
from poverka.wording.words import Words
from support.app import BACKSPACE, ENTER, App, pasted
from support.drafts import of_today, saved
from support.language import faults, figure, protocol, said, shown
from support.pdf import pdf_pages
from support.uncertainty import CORRECTED, CORRECTIONS, corrected_session

(FIELD,) = lab_profile(CORRECTED).reference
ADDRESS = ("standards", "ref", "corrections")


@pytest.mark.parametrize(
    ("at", "correction", "u"),
    [
        ("0", "0.02", "0.005"),
        ("10", "0.01", "0.01"),
        ("50", "-0.03", "0.01"),
        ("75", "0.02", "0.02"),
        ("100", "0.07", "0.02"),
    ],
)
def test_it_is_interpolated_and_the_larger_uncertainty_is_taken(at, correction, u):
    session = corrected_session(at)
    assessment = assess(session)
    (point,) = assessment.points

    assert assessment.verdict == "pass", said(assessment)
    assert (point.figures["correction"].value, point.budget[0].u) == (D(correction), D(u))
    assert "correction(standard.corrections" in shown(assessment)
    assert not simulated(session_budgets(session)[0], 1000).simulation.undefined


@pytest.mark.parametrize("at", ["-0.001", "100.001"])
def test_it_is_never_extrapolated(at):
    assessment = assess(corrected_session(at))
    assert assessment.verdict == "invalid"
    assert "outside the standard's table of corrections, 0 … 100 °C" in said(assessment)


def test_what_the_table_lacks_is_said():
    assert assess(corrected_session(rows=None)).verdict == "incomplete"
    assert "no uncertainties" in said(assess(corrected_session(rows=[row[:2] for row in CORRECTIONS])))


@pytest.mark.parametrize(
    "formula", ["standard.t + 1 V", "correction(readings, 1 V)", "correction(standard.t, 1 A)"]
)
def test_a_wrong_formula(formula):
    fields = 'fields.standard = { label = "S", type = "ref" }\n'
    table = '[standards.fields]\nt = { label = "T", type = "corrections", unit = "V" }'
    assert len(faults(fields + figure(formula) + table)) == 1


@pytest.mark.parametrize("language", ["en", "ru"])
def test_what_is_shown_can_be_typed_again(language):
    typed = Words(language)(FIELD.worded(CORRECTIONS, unit=False))
    assert str(parse_entry(FIELD, typed).value) == str(CORRECTIONS)


@pytest.mark.parametrize(
    "typed", ["0 1", "0 1 50 2", "0 1; 50", "0 1 1; 50 2", "0 1; 0.0 2", "0 1 -1; 5 1 1", "a b; c d"]
)
def test_a_wrong_table_is_refused(typed):
    with pytest.raises(UserError):
        parse_entry(FIELD, typed)


@pytest.mark.parametrize("rows", [[1, 2], [[0, 1]], [[0, 1], [5, True]], "0 1; 5 2"])
def test_a_wrong_table_in_a_file_is_refused(rows):
    with pytest.raises(UserError, match=r"standards\.ref\.corrections"):
        corrected_session(rows=rows)


def test_it_is_pasted_corrected_and_printed(tmp_path):
    app = App(Home(tmp_path / "home"), saved(of_today(corrected_session(rows=None)), tmp_path))
    app.work.go_to(ADDRESS)
    assert "Or paste the rows" in app.text

    app.press(pasted("100\t0,070\t0,040\r50\t-0,030\t0,020\r0\t0,020\t0,010\r"), ENTER)
    assert (app.session.get(*ADDRESS), app.verdict) == (CORRECTIONS, "pass")

    app.work.go_to(ADDRESS)
    app.press(BACKSPACE, "5", ENTER).enter("Misread")
    stored = parse_session(session_bytes(app.session))
    app.close()
    text = " ".join(" ".join(protocol(assess(stored))).split())
    assert "Point, °C 0 50 100 Correction, °C +0.020 −0.030 +0.070" in text
    assert "Expanded uncertainty, °C 0.010 0.020 0.045" in text
    assert "0.040" in text  # among the corrections to the record


def test_the_worksheet_has_room_for_it():
    sheet = render_worksheet(lab_profile(CORRECTED), "periodic", language="en", settings={})
    assert "Correction, °C" in " ".join(pdf_pages(sheet))


def in_unit(unit):
    return CORRECTED.replace("°C", unit)


def test_the_register_keeps_it_with_its_unit(tmp_path):
    home = Home(tmp_path)
    remember_standards(home, corrected_session(text=in_unit("V")))

    def offered(unit):
        return for_profile(load_register(home), lab_profile(in_unit(unit))).get("ref", {}).get("corrections")

    assert str(offered("V")) == str(CORRECTIONS)
    assert offered("mV") == [[1000 * number for number in row] for row in CORRECTIONS]
    assert offered("A") is None


def test_a_list_of_standards_may_hold_it(tmp_path):
    home, path, profile = Home(tmp_path), tmp_path / "list.csv", lab_profile(in_unit("V"))
    path.write_text('Name,Certificate,Valid until,"Corrections, mV"\nDMM,C-1,2030-01-01,0 1; 2000 -3\n')
    RegisterImport(home, path, [profile]).store()

    (standard,) = for_profile(load_register(home), profile).values()
    assert standard["corrections"] == [[0, D("0.001")], [2, D("-0.003")]]


def test_it_follows_the_sessions_unit():
    text = in_unit("setup.unit").replace("limit = 0.5", 'limit = "0.5 V"')
    text += '[setup.unit]\nlabel = "Unit"\ntype = "unit"\nchoices = ["V", "mV"]\n'
    session = corrected_session(text=text, setup={"unit": "V"})
    (table,) = (
        one for one in affected(session, Edit(("setup", "unit"), "V", "mV")) if one.address == ADDRESS
    )

    assert table.is_exact
    assert table.conversion().new[1] == [50_000, -30, 20]
