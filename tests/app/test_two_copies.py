"""Two copies of the app, and commands beside them, in one home."""

import subprocess
import sys
from datetime import date
from decimal import Decimal

import pytest

from poverka.devices.connections import remembered
from poverka.lab.archive.archive import Archive
from poverka.lab.drafts.claims import save_new
from poverka.lab.drafts.new_sessions import verify_again
from poverka.lab.register.mapping import load_mapping, remember_mapping
from poverka.lab.register.register import changing_register, load_register, remember_standards, save_register
from poverka.lab.session_files import load
from poverka.lab.session_paths import session_paths
from poverka.lab.settings import load_settings, save_settings
from poverka.model.message import UserError
from support.app import DOWN, ENTER, ctrl
from support.cases import case
from support.drafts import of_today, saved

WRITER = """
import sys
from pathlib import Path
from poverka.devices.connections import Connection, remember
from poverka.devices.profile import BUILT_IN
from poverka.lab.archive.archive import Archive
from poverka.lab.drafts.claims import save_new
from poverka.lab.drafts.new_sessions import verify_again
from poverka.lab.register.register import save_register
from poverka.lab.register.mapping import remember_mapping
from poverka.lab.settings import save_settings
from poverka.model.home import Home

home = Home(Path(sys.argv[1]))
print(flush=True)
sys.stdin.read()
for number in range(8):
    name = f"{sys.argv[2]}{number}"
    save_settings(home, {f"x_{name}": number})
    save_register(home, {name: {"name": name}})
    remember_mapping(home, {name: "ignore"})
    remember(Connection(BUILT_IN["mt-sics"], name), home)
"""


def test_programs_that_write_at_once_lose_nothing(home):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    writers = [subprocess.Popen([sys.executable, "-c", WRITER, home.root, who], **pipes) for who in "abc"]
    for writer in writers:
        writer.stdout.readline()
    for writer in writers:
        writer.stdin.close()
    for writer in writers:
        writer.stdout.close()
        assert writer.wait() == 0
    names = {f"{who}{number}" for who in "abc" for number in range(8)}
    assert set(load_settings(home)) == {f"x_{name}" for name in names}
    assert set(load_register(home)) == set(load_mapping(home)) == names
    assert {connection.port for connection in remembered(home)[0]} == names


def test_the_homes_own_files_are_not_taken_for_sessions(home):
    remember_mapping(home, {"Shelf": "ignore"})
    assert session_paths([home.root]) == []


def test_the_settings_form_saves_only_what_was_typed_in_it(start, home):
    save_settings(home, {"accreditation": "OLD-1", "address": "Old Street"})
    app = start().enter("settings")
    save_settings(home, {"accreditation": "NEW-2", "address": None})
    app.shell.top.cursor = "organization"
    app.enter("Lab")
    assert load_settings(home) == {"accreditation": "NEW-2", "organization": "Lab"}
    assert "NEW-2" in app.text


def test_the_app_sees_settings_change_break_and_mend(start, home):
    lab = start().shell.lab
    save_settings(home, {"accreditation": "NEW-2"})
    assert lab.sound_settings() == {"accreditation": "NEW-2"}
    home.settings.write_text("accreditation = ")
    with pytest.raises(UserError, match=r"settings\.toml"):
        lab.sound_settings()
    home.settings.write_text('# ours\naccreditation = "NEW-3"')
    save_settings(home, {"prefix": "A-"})
    assert lab.sound_settings() == {"accreditation": "NEW-3", "prefix": "A-"}
    assert home.settings.read_text().startswith("# ours\n")


def test_the_registers_form_keeps_what_another_copy_changed(start, home):
    water = {"name": "Water CRM", "certificate": "C-1", "valid_until": date(2099, 1, 1)}
    save_register(home, {"water": water})
    app = start().enter("register", "water", "change")
    save_register(home, {"water": water | {"valid_until": date(2098, 1, 1)}, "other": water})
    app.enter("Water")
    assert load_register(home) == {
        "water": water | {"name": "Water", "valid_until": date(2098, 1, 1)},
        "other": water,
    }


@pytest.mark.parametrize(
    "mend",
    [
        lambda register: register["water"].update(value=Decimal("1.33301"), valid_until=date(2027, 1, 1)),
        lambda register: register["water"].update(certificate="C-0"),
        lambda register: register["water"].update(name="Distilled water"),
        lambda register: register.pop("water"),
    ],
)
def test_an_older_session_leaves_a_mended_register_alone(start, home, path, mend):
    remember_standards(home, load(path))
    with changing_register(home) as register:
        mend(register)
    mended = home.register.read_bytes()
    app = start(path).enter("1.49696").press(ctrl("w"))
    assert home.register.read_bytes() == mended and "register differs" not in app.text


@pytest.mark.parametrize(
    ("keys", "certificate"),
    [((ctrl("w"), ENTER), None), ((ctrl("w"), DOWN, ENTER), "C-77"), ((ctrl("q"),), None)],
)
def test_a_standard_changed_in_a_session_overwrites_only_when_told_to(start, home, path, keys, certificate):
    remember_standards(home, load(path))
    before = load_register(home)["water"]["certificate"]
    app = start(path)
    app.work.go_to(("standards", "water", "certificate"))
    app.enter("C-77")
    app.press(*keys[:1])
    assert app.shell.finished or f"{before} → C-77" in app.text
    app.press(*keys[1:])
    assert load_register(home)["water"]["certificate"] == (certificate or before)
    assert len(app.shell.parting) == app.shell.finished


@pytest.mark.parametrize("prefix", ["", "long" * 20])
def test_a_session_started_in_each_copy_has_its_own_number_and_file(start, home, path, prefix):
    save_settings(home, {"prefix": prefix})
    apps = [start().enter("142", "") for _ in range(2)]
    lab = {"settings": load_settings(home), "archive": Archive(home)}
    by_command = save_new(verify_again(load(path), **lab), **lab)
    for app in reversed(apps):
        app.enter("RX-1").until("· saved")
    paths = [*(app.work.draft.path for app in apps), by_command]
    assert [load(path).head.number for path in paths] == [f"{prefix}{date.today().year}-00{n}" for n in "123"]


def test_a_number_saved_since_it_was_proposed_is_passed_over_and_an_unused_one_is_freed(start, home, path):
    lab = {"settings": {}, "archive": Archive(home)}
    start().enter("142", "").press(ctrl("w"))
    proposed = verify_again(load(path), **lab)
    assert [load(save_new(proposed, **lab)).head.number[-3:] for _ in range(2)] == ["001", "002"]
    assert not list(home.sessions.glob(".*"))


def test_a_paper_is_issued_under_the_settings_of_that_moment(start, home):
    save_settings(home, {"accreditation": "OLD-1"})
    app = start(saved(of_today(case("r142-pass")), home.sessions)).command("issue the papers")
    save_settings(home, {"accreditation": "NEW-2"})
    assert app.press(DOWN, ENTER).settle().session.issue.heading.accreditation == "NEW-2"
