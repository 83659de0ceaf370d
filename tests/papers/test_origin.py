"""Papers say where their record came from: a simulator, the demo, a draft, or an earlier issue."""

import tempfile

import pytest

from poverka.cli import demo
from poverka.cli.main import main
from poverka.devices.connections import simulated_connection
from poverka.lab.clock import now
from poverka.lab.issuing.issuing import seal
from poverka.lab.session_files import load
from support.app import F5, App, ctrl
from support.cases import case
from support.drafts import saved, toluene_unread
from support.papers import pages, text


def issued(session):
    return seal(session, settings={}, language="en", when=now(), may_mark=True)


def on_every_page(mark, session, paper):
    return all(mark in page for page in pages(session, paper))


@pytest.mark.parametrize("name", ["r142-pass", "jjg-periodic"])
def test_a_certificate_is_a_draft_until_its_session_is_issued(name):
    assert on_every_page("DRAFT: this paper has not been issued", case(name), "certificate")
    assert "DRAFT" not in text(issued(case(name)), "certificate")


def test_every_sample_of_the_demo_is_marked(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(demo, "run_shell", lambda shell, console: shell.finish() or 0)
    assert main(["demo"]) == 0
    samples = {path.stem: load(path) for path in tmp_path.glob("poverka-demo-*/sessions/*.toml")}
    assert len(samples) > 10 and all(sample.simulated for sample in samples.values())
    for name, paper in (
        ("r142-pass", "protocol"),
        ("r142-pass", "certificate"),
        ("r142-fail", "certificate"),
    ):
        assert on_every_page("SIMULATED READINGS", issued(samples[name]), paper)


def test_the_log_keeps_a_simulated_source_unless_the_reading_was_undone(home, tmp_path):
    app = App(home, path := toluene_unread(tmp_path))
    app.shell.lab.desk.connect(simulated_connection("instrument"))
    app.press(F5).until(lambda: app.readings("toluene")).press(ctrl("z"))
    assert not app.session.simulated
    app.work.go_to(("series", "toluene", "readings", 0))
    app.press(F5).until(lambda: app.readings("toluene")).close()
    content = path.read_text(encoding="utf-8")
    assert "simulated = true\n" in content
    path.write_text(content.replace("simulated = true\n", ""), encoding="utf-8")
    assert on_every_page("SIMULATED READINGS", load(path), "protocol") and "sim://" not in text(load(path))


def test_a_correction_gives_its_own_reason_and_the_old_certificates_number(tmp_path, capsys):
    def corrected(session, *options):
        assert main(["again", str(saved(issued(session), tmp_path)), "--correction", *options]) == 0
        return load(capsys.readouterr().out.strip())

    first = corrected(case("r142-pass").put(("certificate_number",), "C-55"), "--reason", "Wrong owner")
    assert "Reason for the correction Wrong owner" in text(first)
    assert "notice No. C-55 (protocol No. 2026-137)" in text(first, "certificate")
    second, number = corrected(first), first.head.number
    assert "Reason for the correction" not in text(second)
    assert f"notice No. {number} (protocol No. {number})" in text(second, "certificate")


def test_a_reason_without_a_correction_is_refused(tmp_path, capsys):
    assert main(["again", str(saved(case("r142-pass"), tmp_path)), "--reason", "Why"]) == 2
    assert "Add --correction" in capsys.readouterr().err
