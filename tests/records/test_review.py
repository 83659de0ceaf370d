"""Review, approval and annulment, by command and in the app."""

import json
import shutil
from importlib.resources import files
from pathlib import Path

import pytest

from poverka.engine.assess import assess
from poverka.lab.issuing.papers import preview_paper
from poverka.lab.session_files import load
from poverka.model.edit import Edit, apply
from support.app import DOWN, ENTER, ESC, F6, F7, F9, PAGE_DOWN, App
from support.records import WHEN, changed, issued, poverka, store

R142 = changed(load(files("poverka.sample_sessions") / "r142-pass.toml"), checker="Checker 1")
OF_1_0 = Path(__file__).with_name("stored-by-1.0") / "sessions" / "issued.toml"


def printed(session, paper="certificate", **settings):
    return " ".join(preview_paper(assess(session), paper, language="en", settings=settings, width=200))


@pytest.fixture
def run(capsys):
    return lambda *arguments: poverka(capsys, *arguments)


def test_a_name_is_printed_only_for_what_that_person_did(run, home):
    path = store(home.sessions / "a.toml", issued(R142, head="Head 1"))
    for session in (R142, load(path)):
        text = printed(session, head="Head 1") + printed(session, "protocol")
        assert "Checker 1" not in text and "Head 1" not in text
    run("review", "check", path, "--by", "Checker 2")
    run("review", "approve", path, "--by", "Deputy 1")
    assert "Checker 2" in printed(load(path), "protocol") and "Deputy 1" in printed(load(path))
    assert run("verify", path)[0] == 0
    run("review", "return", path, "--by", "Head 1", "--note", "Wrong owner")
    assert "Deputy 1" not in printed(load(path))


def test_a_one_person_lab_issues_in_one_step():
    assert printed(issued(R142, head=R142.head.verifier)).count(R142.head.verifier) == 2


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (("check", "--by", "verifier  1"), "own work"),
        (("approve", "--by", "Verifier 1"), "own work"),
        (("approve",), "Give your name"),
        (("return", "--by", "Head 1"), "why it is returned"),
    ],
)
def test_a_step_that_means_nothing_is_refused(run, home, arguments, reason):
    path = store(home.sessions / "a.toml", changed(R142, verifier="Verifier 1"))
    code, _, err = run("review", arguments[0], path, *arguments[1:])
    assert code == 2 and reason in err and not load(path).events


def test_a_review_goes_between_laptops_as_files_and_lapses_with_a_change(run, home, tmp_path, monkeypatch):
    path = store(
        home.sessions / "a.toml", apply(R142, Edit(("place",), "Shop 1", "Shop 2", why="Misheard"), when=WHEN)
    )
    run("settings", "approval", "head")
    assert "approval before issue" in run("issue", path, "-o", tmp_path / "out")[2]
    run("review", "submit", path)
    office = shutil.copytree(home.sessions, tmp_path / "office" / "sessions")
    monkeypatch.setenv("POVERKA_HOME", str(office.parent))
    assert "2026-101" in run("review")[1]
    shown = run("review", "show", office / "a.toml")[1]
    assert "Shop 1 → Shop 2" in shown and "Misheard" in shown and "(±0.0002)" in shown
    run("review", "approve", office / "a.toml", "--by", "Head 1")
    assert run("review")[1] == ""
    monkeypatch.setenv("POVERKA_HOME", str(home.root))
    shutil.copytree(office, home.sessions / "from the office")
    edited = store(tmp_path / "edited.toml", changed(load(office / "a.toml"), place="Shop 3"))
    assert "approval before issue" in run("issue", edited, "-o", tmp_path / "out")[2]
    code, out, _ = run("issue", path, "-o", tmp_path / "out")
    assert code == 0 and "Head 1" in printed(load(out.splitlines()[0]))


@pytest.mark.parametrize("old", [False, True], ids=["frozen", "of 1.0"])
def test_an_annulment_shows_everywhere_and_in_every_copy(run, home, tmp_path, old):
    session = load(OF_1_0) if old else issued(R142)
    path, stale = store(home.sessions / "a.toml", session), store(tmp_path / "stale.toml", session)
    assert run("annul", path, "--reason", "Wrong standard", "--by", "Head 1")[0] == 0
    assert "ANNULLED" in printed(load(path)) and "Wrong standard" in printed(load(path))
    assert load(path).head.format == 2 and load(path).issue.hash == session.issue.hash
    shutil.copy(stale, path)  # an older folder is copied over it
    code, out, _ = run("verify", path, stale)
    assert code == 1 and out.count(": ANNULLED") == 2
    assert "ANNULLED" in run("certificate", stale, "-o", tmp_path / "a.pdf")[2]
    assert run("export", "arshin", path, "-o", tmp_path / "a.xml")[0] == 2
    assert json.loads(run("archive", "--due", "0", "--json")[1])["standing"] == "annulled"
    assert load(run("again", path)[1].strip()).head.previous_certificate is None
    assert not load(run("again", path, "--correction")[1].strip()).events


def test_a_recall_annuls_the_results_of_one_standard_after_listing_them(run, home):
    name = R142.series[0]["standard"]
    for number, certificate in enumerate(("BAD-1", "BAD-1", "GOOD-1")):
        session = changed(R142, number=f"N{number}", instrument__serial=str(number))
        store(
            home.sessions / f"{number}.toml",
            issued(session.put(("standards", name, "certificate"), certificate)),
        )
    call = ("annul", "--standard", "bad-1", "--reason", "Recalled", "--by", "Head 1")
    code, out, err = run(*call)
    assert (code, out.count("\n"), "add --yes" in err) == (2, 2, True)
    assert run(*call, "--yes")[0] == 0
    standing = {
        row["number"]: row["standing"] for row in map(json.loads, run("archive", "--json")[1].splitlines())
    }
    assert standing == {"N0": "annulled", "N1": "annulled", "N2": "stands"}


def test_a_session_is_submitted_returned_and_approved_in_the_app(run, home):
    run("settings", "head", "Head 1")
    path = store(home.sessions / "a.toml", R142)
    app = App(home, path)
    assert "submitted · Verifier" in app.command("submit").text
    app.close()
    app = App(home).enter("waiting").settle().press(ENTER)
    assert "Figures" in app.text and "Amendments" in app.press(PAGE_DOWN).text
    app.press(ENTER).enter("return", "", "State the place").settle()
    assert "Nothing waits" in app.text
    app.close()
    app = App(home, path)
    assert "State the place" in app.text and "returned it" in app.command("issue").text
    app.command("review it").press(ENTER).enter("approve", "")
    app.command("issue").press(DOWN, ENTER).settle()
    assert "Head 1" in printed(load(path))
    app.close()


def test_a_recall_is_annulled_in_the_app(home):
    path = store(home.sessions / "a.toml", issued(R142))
    certificate = R142.standard(R142.series[0]["standard"]).certificate
    app = App(home).press(F6).settle().press(F7).enter(certificate).settle().press(F9)
    app.enter("Recalled by its maker", "Head 1", "")
    assert not load(path).events  # Enter alone is "Not yet"
    app.press(F9).enter("Recalled by its maker", "Head 1").press(DOWN, ENTER).settle()
    assert load(path).events[0].why == "Recalled by its maker"
    assert "ANNULLED" in app.press(ESC).settle().text
    app.close()


@pytest.mark.parametrize(("who", "title"), [("Head 1", "Chief metrologist"), ("Deputy 1", "Approved by")])
def test_the_heads_title_is_printed_only_for_the_head(run, home, who, title):
    path = store(home.sessions / "a.toml", issued(R142, head="Head 1", head_title="Chief metrologist"))
    run("review", "approve", path, "--by", who)
    text = printed(load(path))
    assert [each for each in ("Chief metrologist", "Approved by") if each in text] == [title]
