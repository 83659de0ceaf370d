"""Whole verifications typed into the installed command on a real pty, from the home screen to the PDF."""

import shutil
from pathlib import Path

import pytest

from poverka.engine.assess import assess
from poverka.lab.session_files import load
from poverka.model.home import Home
from poverka.wording.words import Words
from support.app import App
from support.drafts import sample
from support.lab import gauge_session, thermometer_session
from support.pdf import pdf_text
from support.terminal import Terminal
from support.typist import R142_FIGURES, R142_KEYS, Typist


def keys(steps):
    return "".join(f"{value}\r" for values in steps.values() for value in values)


def test_r142_from_the_home_screen_to_the_figures_in_its_pdf(home):
    assert all(values.count("") <= 3 for values in R142_KEYS.values())  # beside the one Enter for each value
    with Terminal() as terminal:
        terminal.until("New verification").send(keys(R142_KEYS)).until("Written")
        assert terminal.send("\x11").ended() == 0
    text = pdf_text(next(home.papers.iterdir()))
    assert [figure for figure in R142_FIGURES if figure not in text] == []
    assert all(value in text for value in ("1.39150", "1011 hPa", "Сахарный завод", "糖厂"))
    assert "IN DOUBT" not in text
    assert assess(load(next(home.sessions.iterdir()))).verdict == "pass"


SOURCES = {"pressure-gauge": gauge_session, "thermometer": thermometer_session}


@pytest.mark.parametrize(
    "name",
    [
        "r142-pass",
        "r142-calibration",
        "jjg-863-pass",
        "mp-17-223-pass",
        "mp-042-pass",
        "mi-206-weighing",
        "mi-206-adsorption",
        "mi-206-comparison",
        "oiml-r76-pass",
        "iso-8655-pass",
        "jjg-52-pass",
        "iec-60751-pass",
        "euramet-cg-18-calibration",
        *SOURCES,
    ],
)
def test_a_whole_verification_of_each_procedure(name, home, tmp_path):
    """The keys are worked out without a terminal, then sent blind to the real one."""
    source, rehearsal = SOURCES[name]() if name in SOURCES else sample(name), Home(tmp_path / "rehearsal")
    for folder in (home.profiles, rehearsal.profiles) if name in SOURCES else ():
        folder.mkdir(parents=True)
        shutil.copy(Path(__file__).parents[2] / "profiles" / "examples" / f"{name}.toml", folder)
    app = App(rehearsal)
    Typist(app, source).start().fill()
    app.close()
    with Terminal() as terminal:
        terminal.until("New verification").send("".join(app.sent))
        # Typed at this pace, the times are in doubt; a protocol can be written all the same.
        terminal.until("CALIBRATED · saved" if source.profile.calibration else "PASS · saved")
        terminal.send("\x10Write the protocol\r").until("Written")
    typed, expected = assess(load(next(home.sessions.glob("*.toml")))), assess(source)
    text, words = pdf_text(next(home.papers.iterdir())), Words(source.profile.language)
    charted = [
        [words(p.figures[p.step.chart].shown.value) for p in each.points if p.step.chart in p.figures]
        for each in (typed, expected)
    ]
    assert sorted(charted[0]) == sorted(charted[1]) and charted[1]
    assert [figure for figure in charted[1] if figure.lstrip("+") not in text] == []
