"""Signing and verifying by keyboard."""

import sys

import pytest

from poverka.lab.issuing.issuing import write_papers
from poverka.lab.signatures.paper_check import Trust, check_file
from support.app import DOWN, ENTER, App
from support.records import poverka, store
from support.signing import PASSWORD


@pytest.fixture
def app(home, lab):
    write_papers(lab.session, home.papers, settings={})
    app = App(home, store(home.sessions / "a.toml", lab.session), size=(160, 24))
    yield app
    app.close()


def begin(app, key):
    app.command("sign the papers").until("With a key file").press(ENTER).enter(key)


def test_both_sign_all_papers_and_no_password_is_shown(app, lab, home):
    screens = []
    app.watch = lambda app: screens.append(app.screen)
    begin(app, lab.verifier)
    app.press("wrong-one")
    assert "•" * 9 in app.screen
    app.press(ENTER).until("password does not open").enter(PASSWORD).until("signature 1 of 2").press(ENTER)
    begin(app, lab.head)
    app.enter(PASSWORD).until("signature 2 of 2").press(ENTER)
    assert not any("wrong-one" in screen or "пароль" in screen for screen in screens)
    signed = {path: path.read_bytes() for path in home.papers.glob("*_signed-2.pdf")}
    assert [check_file(path, Trust.read([lab.root], 2), home).fault for path in signed] == [None, None]

    app.command("sign the papers").until("already signed")
    app.command("papers again").settle()
    assert app.text.count("_signed-2.pdf") == 2 and signed == {path: path.read_bytes() for path in signed}


def test_another_persons_key_is_kept_only_if_that_is_chosen(app, lab, home):
    begin(app, lab.head)
    app.enter(PASSWORD).until("names Verifier 1").press(ENTER)
    assert not list(home.papers.glob("*signed*"))
    begin(app, lab.head)
    app.enter(PASSWORD).until("names Verifier 1").press(DOWN, ENTER)
    assert len(list(home.papers.glob("*signed*"))) == 2


def test_a_pdf_from_elsewhere_is_signed_and_verified(home, lab, tmp_path):
    (tmp_path / "a.pdf").write_bytes(lab.once.read_bytes())
    (tmp_path / "b.pdf").write_bytes(lab.once.read_bytes() + b"\n")
    app = App(home)
    app.command("sign a pdf").press(ENTER).enter(tmp_path / "a.pdf").until("signed by Verifier 1")
    app.press(ENTER).enter(lab.head, PASSWORD).until("signature 2 of 2").press(ENTER)
    app.command("verify a pdf").press(ENTER).enter(tmp_path / "a_signed.pdf", "", lab.root)
    assert app.until("INTACT").text.count("and trusted") == 2
    app.press(ENTER).command("verify a pdf").press(ENTER).enter(tmp_path / "b.pdf", "only").until("CHANGED")
    app.close()


def test_the_outside_program_signs_the_copies_that_stand(app, lab, home, capsys, tmp_path):
    (script := tmp_path / "copy.py").write_text("import shutil, sys; shutil.copy(*sys.argv[1:])")
    poverka(capsys, "settings", "sign_command", f'"{sys.executable}" "{script}" {{file}} {{signature}}')
    begin(app, lab.verifier)
    app.enter(PASSWORD).until("signature 1 of 2").press(ENTER)
    app.command("sign the papers").until("outside program").enter("outside").until("together with the PDF")
    given = {path.stem: path.read_bytes() for path in home.papers.glob("*.sig")}
    assert len(given) == 2
    assert given == {path.name: path.read_bytes() for path in home.papers.glob("*_signed.pdf")}
