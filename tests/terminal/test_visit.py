"""A day at a customer's, typed into the installed program on a real pty."""

import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
import xmlschema

from poverka.lab.register.register import remember_standards
from poverka.lab.session_files import load
from poverka.lab.settings import save_settings
from poverka.lab.visits.visit import all_visits
from poverka.sessions.seal import seal_is_broken
from poverka.tui.keys import KeyParser
from support.app import DOWN, ENTER, ESC, F6, F9, PAGE_DOWN, TAB, ctrl
from support.drafts import sample
from support.pdf import pdf_text
from support.terminal import Terminal

XSD = Path(__file__).parents[3] / "shared" / "schemas" / "arshin" / "import.2022-12-21.xsd"
# The procedures want minutes between readings, so here the day's clock moves on with each one.
_PACED = """
import datetime, sys, time_machine
from poverka.cli.main import main
from poverka.lab.drafts.draft import Draft
start = datetime.datetime.now().astimezone().replace(hour=int(sys.argv[1]))
clock, change = time_machine.travel(start, tick=False).start(), Draft.change
def paced(self, edits, **options):
    moved = change(self, edits, **options)
    wait = 600 if self.session.profile.id == "mp-17-223" else 60
    clock.shift(wait if "readings" in edits[-1].address else 2)
    return moved
Draft.change = paced
sys.exit(main([]))
"""
STICKERS = [f"1900000000{last}" for last in range(4)]
LIQUIDS = {
    "20.01": ("1.33299", "1.33301", "1.33300", "1.33300", "1.33302"),
    "20.04": ("1.42627", "1.42626", "1.42624", "1.42626", "1.42625"),
    "19.97": ("1.49699", "1.49703", "1.49703", "1.49700", "1.49702"),
}


def started(hour):
    return Terminal(hour, command=(sys.executable, "-c", _PACED))


class Keys:
    """Sends keys, and counts all but those of a reading, a temperature or a serial number, with its Enter."""

    def __init__(self, terminal):
        self.terminal, self.count = terminal, 0

    def press(self, *chunks):
        for chunk in chunks:
            self.count += len(KeyParser().feed(chunk, 0))
            self.terminal.send(chunk)
        return self

    def answer(self, *answers):
        return self.press(*(f"{answer}\r" for answer in answers))

    def values(self, *values):
        self.terminal.send("".join(f"{value}\r" for value in values))
        return self

    def until(self, text):
        self.terminal.until(text)
        return self

    def inspect(self):
        """Waiting times are as for the last one. There is no conductivity and no seal to record."""
        self.answer("y", "", "", "", "", "y", "y", "y", "y")
        return self.values("1.33301", "1.49696", "20.02").answer("")

    def measure(self, liquids=LIQUIDS):
        for temperature, readings in liquids.items():
            self.values(temperature, *readings).answer("")
        return self


@pytest.fixture
def lab(home):
    """The register is filled in, with what the state registry asks of each standard."""
    save_settings(home, {"verifiers": "Verifier 1", "organization": "Example Lab", "sign_cipher": "ЯЯЯ"})
    refractometer, analyser = sample("r142-pass"), sample("mp-17-223-pass")
    for name in ("sucrose-15", "sucrose-40", "sucrose-60"):
        refractometer = refractometer.put(("standards", name), None)
    remember_standards(home, refractometer)
    remember_standards(home, analyser.put(("standards", "climate"), None))
    return home


def first_refractometer(keys):
    keys.until("New verification").press(ctrl("n")).answer("Sugar Works", "Shop 2", "", "")
    keys.until("issued 0 of 0").answer("101", "R 142", "")
    keys.answer("RX-100", "Example Optics", "12", "0.0002", "1.32 1.53", "1e-5", "n", "", "0.03")
    keys.press(TAB).answer("", "", "20.3", "48", "101.1", "y", "y", "45", "16", "", "y", "y", "y", "y")
    keys.values("1.33301", "1.49696", "20.02").answer("").measure().until("Next instrument like this one")


def sulfur_analyser(keys):
    """Its standards come from the register, and the room is read again for the voltage."""
    keys.answer("ZR14027", "17-223", "", "Micro-Z ULS", "Rigaku", "").press(TAB).answer("", "")
    keys.answer("20.4", "47", "101.0", "226", "y", "", "", "", "", "y", "y", "Micro-Z")
    keys.values("10.04", "50.11")
    for table in sample("mp-17-223-pass").series:
        keys.values(*table["readings"]).answer("")
    keys.until("Room, at end").answer("").until("PASS · saved")


def test_three_refractometers_and_a_sulfur_analyser_to_papers_labels_and_the_registry(lab):
    with started(6) as terminal:
        first_refractometer(keys := Keys(terminal))
        counts = []
        for serial in ("102", "103"):
            keys.count = 0
            keys.answer("").values(serial).inspect()
            if serial == "103":  # it reads high on water, and is adjusted
                keys.values("20.01", "1.33341", "1.33343", "1.33340", "1.33342", "1.33342")
                keys.press(F6, PAGE_DOWN, ENTER, ENTER)
            keys.measure().until(f"№ {serial}").until("PASS · saved")
            counts.append(keys.count)
        sulfur_analyser(keys.press(ctrl("w")).until("issued 0 of 3"))
        keys.count = 0
        keys.press(ctrl("w"), F9).until("Issue them (4)").press(DOWN, ENTER).until("Sessions issued: 4")
        share = keys.press(ENTER).count / 4
        assert [count + share for count in counts] == [20.25, 24.25]  # the aim is 25

        keys.until("issued 4 of 4").answer("Arshin").until("Fill in what is missing (6)").answer("")
        # The approval number and the two marks of each type, and nothing of the standards or the room.
        keys.until("sessions: 3").answer("90007-11", "y", "n", "90042-16", "y", "n").press(ESC)
        keys.until("Ready: 4").answer("See or change").until("cipher").press(PAGE_DOWN * 3)
        keys.answer(*STICKERS, "").until("Write the upload file (4)").answer("").until("Written")

    sessions = {session.instrument.serial: session for session in map(load, lab.sessions.glob("*.toml"))}
    assert sorted(sessions) == ["101", "102", "103", "ZR14027"]
    assert all(s.issue.verdict == "pass" and not seal_is_broken(s) for s in sessions.values())
    assert [table.get("as_found") for table in sessions["103"].series] == [True, None, None, None]
    assert sessions["103"].conditions == sessions["101"].conditions
    (folder,) = (path for path in lab.papers.iterdir() if path.is_dir())
    assert len(list(folder.iterdir())) == 4 * 2 + 2
    for name in ("summary.pdf", "labels.pdf"):
        assert all(serial in pdf_text(folder / name) for serial in sessions)
    upload = next(lab.papers.glob("*.xml"))
    assert sorted(
        node.text
        for node in ElementTree.parse(upload).iterfind(".//{*}manufactureNum")
        if node.text in sessions
    ) == sorted(sessions)
    assert sorted(session.registry.sticker_number for session in sessions.values()) == STICKERS
    if not XSD.exists():
        pytest.skip("the registry's schema is not in the shared folder")
    xmlschema.XMLSchema(XSD).validate(upload)


def test_kills_in_the_middle_lose_nothing_and_the_visit_resumes(lab):
    water, *others = LIQUIDS.items()
    with started(6) as terminal:
        first_refractometer(keys := Keys(terminal))
        keys.answer("").values("102").inspect().values(water[0], *water[1][:3])
        terminal.until(lambda: water[1][2] in terminal.screen and "· saved" in terminal.screen)
        terminal.until(
            lambda: len(load(next(lab.sessions.glob("*102.toml"))).get("series", 0, "readings") or ()) == 3
        )
    with started(7) as terminal:
        keys = Keys(terminal).until("Visit: Sugar Works").values("102").until("Refractive index")
        keys.values(*water[1][3:]).answer("").measure(dict(others)).until("PASS · saved")
        keys.press(ctrl("n")).values("103")
        terminal.until(lambda: any(lab.sessions.glob("*103.toml")))  # its visit may not know of it yet
    with started(8) as terminal:
        keys = Keys(terminal).until("Visit: Sugar Works").answer("").until("issued 0 of 3")
        keys.press(F9).until("Issue them (2)").press(DOWN, ENTER)
        terminal.until(lambda: any(lab.issued.glob("*.sealed")))
    with started(9) as terminal:
        keys = Keys(terminal).until("Visit: Sugar Works").answer("").until("№ 103")
        keys.press(F9).until("Not yet").press(DOWN, ENTER).until("Sessions issued")
    sessions = {session.instrument.serial: session for session in map(load, lab.sessions.glob("*.toml"))}
    assert {serial: session.issue.verdict for serial, session in sessions.items()} == {
        "101": "pass",
        "102": "pass",
        "103": None,
    }
    assert [list(map(str, table["readings"])) for table in sessions["102"].series] == list(
        map(list, LIQUIDS.values())
    )
    assert len(list(lab.issued.glob("*.sealed"))) == 2 and len(all_visits(lab)[0]) == 1
    assert len(list(lab.papers.glob("*/*.pdf"))) == 2 * 2 + 2
