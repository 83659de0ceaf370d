"""A number is issued once, and an issue is whole or absent."""

import json
from datetime import date, timedelta
from decimal import Decimal
from importlib.resources import files

import pytest

from poverka.lab.issuing import ledger
from poverka.lab.session_files import load
from support.app import App
from support.records import changed, issued, on_day, poverka, sealed, store

R142 = load(files("poverka.sample_sessions") / "r142-pass.toml")
FIRST = R142.series[0]
FAILING = R142.put(("series", FIRST["id"], "readings"), [r + Decimal("0.0005") for r in FIRST["readings"]])


@pytest.fixture
def issue(tmp_path, capsys):
    def issue(session, *flags, folder="out"):
        return poverka(capsys, "issue", store(tmp_path / "a.toml", session), "-o", tmp_path / folder, *flags)

    return issue


def test_a_number_is_refused_for_other_readings_and_another_instrument(issue, tmp_path, home, monkeypatch):
    written = issue(R142)[1]
    assert issue(R142)[:2] == (0, written)  # a script that is run again
    for session, advice in (
        (FAILING, "make a correction"),
        (changed(R142, instrument__serial="9"), "another number"),
    ):
        code, _, err = issue(session, folder="elsewhere")
        assert code == 2 and advice in err and not (tmp_path / "elsewhere").exists()
    monkeypatch.setenv("POVERKA_HOME", str(tmp_path / "another home"))
    assert issue(FAILING)[0] == 2 and len(list((tmp_path / "out").iterdir())) == 3


def test_a_number_that_release_1_0_issued_is_taken(issue, home):
    store(home.sessions / "merged" / "old.toml", sealed(R142))
    assert "has been issued already" in issue(FAILING)[2]


def test_only_the_result_that_stands_can_be_corrected(issue, home, capsys):
    first = store(home.sessions / "first.toml", issued(R142))
    drafts = [poverka(capsys, "again", first, "--correction")[1].strip() for _ in range(2)]
    assert issue(load(drafts[0]))[0] == 0
    assert "now stands as No." in issue(load(drafts[1]))[2]
    assert "now stands as No." in poverka(capsys, "again", first, "--correction")[2]


def test_an_abandoned_correction_and_a_conflict_copy_change_nothing(home, tmp_path, capsys):
    own = changed(R142, id="1")
    store(home.sessions / "a.toml", issued(own))
    store(home.sessions / "a (conflicted copy).toml", changed(FAILING, id="1"), saved=5)
    mended = changed(FAILING, id="2", number="2026-102", supersedes="2026-101", supersedes_id="1")
    draft = store(home.sessions / "b.toml", mended, saved=9)
    code, _, err = poverka(capsys, "export", "arshin", home.sessions, "-o", tmp_path / "a.xml")
    xml = (tmp_path / "a.xml").read_text("utf-8")
    assert (code, xml.count("<gost:result>"), "inapplicable" in xml) == (0, 1, False)
    assert "conflicted copy" in err and "b.toml" in err
    assert poverka(capsys, "export", "arshin", draft, "-o", tmp_path / "b.xml")[0] == 2
    assert json.loads(poverka(capsys, "archive", "--due", "9999", "--json")[1])["number"] == "2026-101"
    for source in (R142.instrument.serial, draft):
        assert load(poverka(capsys, "again", source)[1].strip()).head.previous_certificate == "2026-101"


def test_the_journal_has_a_corrected_session_once_and_the_registry_is_warned_of(home, tmp_path, capsys):
    store(home.sessions / "a.toml", issued(changed(R142, registry__record_number="1-5")))
    store(home.sessions / "b.toml", issued(changed(R142, number="2026-102", supersedes="2026-101")))
    poverka(capsys, "export", "csv", home.sessions, "-o", tmp_path / "a.csv")
    head, row = (line.split("\t") for line in (tmp_path / "a.csv").read_text("utf-16").splitlines())
    assert "2026-102" in row[head.index("Certificate number")]
    assert "holds as 1-5" in poverka(capsys, "export", "arshin", home.sessions, "-o", tmp_path / "a.xml")[2]


def test_lots_of_one_reference_material_are_asked_for(tmp_path, capsys):
    session = R142
    for name in (name for name in R142.standards if R142.standard(name).role == "reference"):
        alike = {"registry_kind": "reference-material", "registry_number": "ГСО 0000-2002", "year": 2025}
        table = {key: value for key, value in R142.standards[name].items() if key != "serial"}
        session = session.put(("standards", name), table | alike)
    code, _, err = poverka(
        capsys, "export", "arshin", store(tmp_path / "a.toml", session), "-o", tmp_path / "a.xml"
    )
    assert code == 2 and err.count(".serial") >= 2


@pytest.mark.parametrize("command", [("issue",), ("certificate",), ("export", "arshin")])
def test_a_session_dated_after_tomorrow_is_refused(tmp_path, capsys, command):
    session = on_day(R142, date.today() + timedelta(days=2))
    for name in session.standards:
        session = session.put(("standards", name, "valid_until"), date(2999, 1, 1))
        session = session.put(("standards", name, "prepared"), None)
    code, _, err = poverka(capsys, *command, store(tmp_path / "a.toml", session), "-o", tmp_path / "out")
    assert code == 2 and "Correct its date" in err and not (tmp_path / "out").exists()


def test_an_issue_that_a_kill_cut_short_is_finished_at_the_next_start(home, monkeypatch):
    path = store(home.sessions / "a.toml", R142)
    sealed = issued(R142)

    def die():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        ledger.give_out(ledger.Prepared(sealed, {}), ledger.Archive(home), home.papers, file=path, store=die)
    assert "was interrupted, and has now been finished" in App(home).text
    assert load(path).issue.hash == sealed.issue.hash and len(list(home.papers.glob("*.pdf"))) == 2
    assert "interrupted" not in App(home).text
