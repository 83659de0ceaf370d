"""Slips that a busy lab makes with issued results."""

import csv
import json
from datetime import date
from importlib.resources import files

import pytest

from poverka.lab.archive.archive import Archive
from poverka.lab.drafts.new_sessions import correction
from poverka.lab.issuing.ledger import check_number, keep
from poverka.lab.issuing.review import annulled, reviewed
from poverka.lab.numbering import next_number
from poverka.lab.session_files import load, parse_session
from poverka.model.message import UserError
from poverka.model.session import SIMULATED
from poverka.sessions.events import reviewer
from poverka.sessions.seal import customer_copy, seal_is_broken
from poverka.sessions.writing import session_bytes
from support.app import App
from support.records import WHEN, changed, issued, poverka, store

R142 = load(files("poverka.sample_sessions") / "r142-pass.toml")
FIRST = issued(R142)
ANNULLED = annulled(FIRST, who="Head 1", why="Wrong owner", when=WHEN)


@pytest.fixture
def run(capsys):
    return lambda *arguments: poverka(capsys, *arguments)


def corrected(session, home, number):
    return changed(correction(session, settings={}, archive=Archive(home), reason="Misread"), number=number)


def step(session, action, why=""):
    return reviewed(session, action, who="Deputy 1", why=why, when=WHEN, settings={})


def standings(run):
    rows = map(json.loads, run("archive", "--json")[1].splitlines())
    return {row["number"]: row["standing"] for row in rows}


@pytest.mark.parametrize("number", ["AB–1", "AB\u20111", "АВ-1", "AB-\u200b1"])
def test_a_number_that_looks_the_same_is_the_same(home, number):
    store(home.sessions / "a.toml", issued(changed(R142, number="AB-1")))
    with pytest.raises(UserError, match="issued"):
        check_number(changed(R142, number=number, instrument__serial="2"), Archive(home))
    assert next_number("{prefix}{n}", prefix="AB-", today=date(2026, 1, 1), taken=[number]) == "AB-2"


def test_an_annulled_result_gets_one_correction(run, home):
    path = store(home.sessions / "a.toml", ANNULLED)
    one, other = corrected(ANNULLED, home, "C1"), corrected(ANNULLED, home, "C2")
    store(home.sessions / "b.toml", issued(changed(one, instrument__serial="4217")))
    with pytest.raises(UserError, match="C1"):
        check_number(other, Archive(home))
    assert "C1" in run("again", path, "--correction")[2]
    assert [
        json.loads(row)["number"] for row in run("archive", "--due", "999", "--json")[1].splitlines()
    ] == ["C1"]
    assert load(run("again", path)[1].strip()).head.previous_certificate == "C1"


def test_a_correction_of_a_correction_needs_no_file_in_between(run, home, tmp_path):
    third = issued(corrected(issued(corrected(FIRST, home, "C1")), home, "C2"))
    first = store(home.sessions / "a.toml", FIRST)
    store(home.sessions / "c.toml", third)
    assert "superseded by No. C2" in run("certificate", first, "-o", tmp_path / "a.pdf")[2]
    assert standings(run) == {"2026-101": "superseded", "C2": "stands"}
    assert "C2, still stands" in run("annul", first, "--reason", "Slip", "--by", "Head 1")[2]


@pytest.mark.parametrize("left", ["edited", "correction", "issued again"])
def test_the_homes_copy_is_exported_when_the_issued_file_is_gone(run, home, tmp_path, left):
    keep(home, FIRST)
    sessions = {
        "edited": lambda: changed(FIRST, instrument__owner="Another"),
        "correction": lambda: corrected(changed(FIRST, instrument__owner="Another"), home, "C1"),
        "issued again": lambda: issued(changed(R142, instrument__owner="Another"), WHEN.replace(day=13)),
    }
    store(home.sessions / "a.toml", sessions[left]())
    assert run("export", "arshin", home.sessions, "-o", tmp_path / "a.xml")[0] == 0
    xml = (tmp_path / "a.xml").read_text(encoding="utf-8")
    assert "Example Sugar Works" in xml and "Another" not in xml
    run("export", "csv", home.sessions, "-o", tmp_path / "a.csv")
    with (tmp_path / "a.csv").open(encoding="utf-16", newline="") as journal:
        assert any("Example Sugar Works" in row for row in csv.reader(journal, delimiter="\t"))


def test_the_customers_copy_has_no_note_and_no_cancelled_approval():
    approved = step(FIRST, "approved", "Go easy on them")
    assert b"Go easy" in session_bytes(approved)
    for session, holds in ((approved, True), (step(approved, "returned", "Go back"), False)):
        content = session_bytes(customer_copy(session))
        copy = parse_session(content)
        assert b"Go " not in content and not seal_is_broken(copy)
        assert bool(reviewer(copy, "approved")) == holds


def test_the_customers_copy_of_a_simulated_draft_stays_simulated():
    draft = changed(R142, log=[{"action": "sample", "device": f"{SIMULATED}balance", "why": "Our own"}])
    content = session_bytes(customer_copy(draft))
    assert parse_session(content).simulated and b"Our own" not in content


def test_the_log_stays_withheld_on_a_laptop_without_the_setting(run, tmp_path):
    path = store(tmp_path / "a.toml", issued(changed(R142, x_price="100"), withhold_log=True))
    run("certificate", path, "-o", tmp_path / "a.pdf")
    inside = load(tmp_path / "a.pdf")
    assert inside.get("x_price") is None and not seal_is_broken(inside)


@pytest.mark.parametrize(
    ("rule", "steps", "waits"),
    [
        ("both", ["approved"], True),
        ("checker", ["approved"], True),
        ("both", ["approved", "checked"], False),
        ("head", ["approved", "checked"], False),
        ("head", ["checked"], True),
    ],
)
def test_a_session_waits_while_it_lacks_a_step(run, home, rule, steps, waits):
    run("settings", "approval", rule)
    session = R142
    for action in steps:
        session = step(session, action)
    store(home.sessions / "a.toml", session)
    assert ("2026-101" in run("review")[1]) == waits


def test_a_reviewer_sees_that_it_is_a_correction_and_why(run, home):
    path = store(home.sessions / "a.toml", corrected(FIRST, home, "C1"))
    assert "Supersedes 2026-101 · Misread" in run("review", "show", path)[1]


def test_a_recall_annuls_no_other_standards_results(run, home):
    for number, lot in (("N1", "Z-51"), ("N2", "Z-5179")):
        session = changed(
            R142, number=number, standards__water__certificate=lot, standards__water__serial=number
        )
        store(home.sessions / f"{number}.toml", issued(session))
    call = ("annul", "--reason", "Recalled", "--by", "Head 1", "--yes", "--standard")
    code, _, err = run(*call, "water")
    assert code == 2 and "different standards" in err
    assert run(*call, "Z-51")[0] == 0
    assert standings(run) == {"N1": "annulled", "N2": "stands"}


def test_an_annulled_pass_is_not_shown_as_valid(run, home):
    path = store(home.sessions / "a.toml", ANNULLED)
    assert "ANNULLED" in run("check", path)[2]
    assert "valid until" not in run("review", "show", path)[1]
    app = App(home, path).settle()
    assert "ANNULLED" in app.screen.splitlines()[0] and "PASS" not in app.screen and "Sign" not in app.text
    app.close()
