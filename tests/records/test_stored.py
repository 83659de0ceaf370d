"""What a release stored opens, whole, in every later one. These files are never written again."""

from decimal import Decimal
from pathlib import Path

from poverka.api import assess, load
from poverka.devices.connections import remembered
from poverka.lab.register.register import load_register
from poverka.lab.settings import load_settings
from poverka.model.home import Home
from support.records import audit

STORED = Home(Path(__file__).with_name("stored-by-1.0"))


def test_an_issued_session_keeps_its_seal_its_log_and_its_verdict():
    session = load(STORED.sessions / "issued.toml")
    assert session.issued and audit(session) == [] and assess(session).verdict == "pass"
    assert [entry["action"] for entry in session.log] == ["correct", "undo", "convert"]


def test_a_session_of_a_labs_own_procedure_is_judged_by_the_copy_that_it_carries():
    assert assess(load(STORED.sessions / "own-procedure.toml")).verdict == "pass"


def test_the_settings_the_register_and_the_devices_open():
    assert load_settings(STORED)["prefix"] == "A-"
    assert load_register(STORED)["water"]["value"] == Decimal("1.33299")
    (connection,), problems = remembered(STORED)
    assert (connection.profile.title, connection.port, problems) == ("Bench meter", "COM3", [])
