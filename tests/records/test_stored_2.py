"""What release 2.0 stored opens whole in every later one. These files are never written again."""

import json
import shutil
from pathlib import Path

import pytest

from poverka.api import load
from support.app import App
from support.pdf import pdf_text
from support.records import poverka


@pytest.fixture
def run(home, capsys):
    shutil.copytree(Path(__file__).with_name("stored-by-2.0"), home.root)
    return lambda *arguments: poverka(capsys, *arguments)


def rows(output):
    return [json.loads(line) for line in output.splitlines()]


def test_every_seal_holds(run, home):
    files = [home.sessions, home.root / "customer-copy.session", *home.issued.glob("*.sealed")]
    _, out, err = run("verify", *files, "--json")
    states = sorted(row["state"] for row in rows(out))
    assert (states, err) == (["annulled"] * 2 + ["intact"] * 5 + ["not-issued"], "")


def test_a_frozen_certificate_is_drawn_with_its_later_events(run, home, tmp_path):
    assert run("certificate", home.sessions / "approved.toml", "-o", tmp_path / "a.pdf")[0] == 0
    text = pdf_text(tmp_path / "a.pdf")
    assert all(part in text for part in ("2026-101", "RA.RU.000000", "Checker 1", "Head 1", "000000001"))
    assert load(tmp_path / "a.pdf").get("x_order") is None
    assert load(home.sessions / "approved.toml").get("x_order") == "O-17"


def test_a_frozen_calibration_gives_its_papers_label_and_dcc(run, home, tmp_path):
    for *command, name in (("protocol", "a.pdf"), ("label", "b.pdf"), ("export", "dcc", "c.xml")):
        assert run(*command, home.sessions / "calibration.toml", "-o", tmp_path / name)[0] == 0
    assert "220947" in pdf_text(tmp_path / "a.pdf") and "220947" in (tmp_path / "c.xml").read_text("utf-8")


def test_the_archive_and_the_homes_other_files_open(run, home):
    _, out, err = run("archive", "--json")
    standing = {row["serial"]: row["standing"] for row in rows(out)}
    assert standing == {"004217": "stands", "004218": "stands", "220947": "stands", "074606": "annulled"}
    assert err == ""
    assert "45" in run("settings", "due_days")[1] and "2026-12-25" in run("arshin", "uploads")[1]
    assert "004219" in run("discard")[1] and run("standards")[1].count("\n") >= 3
    app = App(home)
    app.shell.lab.refresh_archive()
    assert (
        "004218" in app.settle().enter(load(home.sessions / "approved.toml").instrument.owner).settle().text
    )
    app.close()
