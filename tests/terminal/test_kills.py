"""SIGKILL at random moments while typing. POVERKA_KILLS=200 makes the long run."""

import os
import random
import re
import time

import pytest

from poverka.lab.session_files import load
from poverka.model.home import Home
from support.drafts import on_disk, saved, toluene_unread
from support.grid import gauge
from support.terminal import Terminal

KILLS = int(os.environ.get("POVERKA_KILLS", "8"))
IN_A_ROW = 4


def called_saved(screen):
    """Return how many readings this screen calls saved. The list of steps counts them, until the fifth."""
    count = re.search(r"toluene +([0-9])/5", screen)
    return 0 if "· saved" not in screen else int(count[1]) if count else 5 * ("Enter goes on" in screen)


@pytest.mark.parametrize("seed", range(KILLS // IN_A_ROW))
def test_every_value_called_saved_survives_and_the_app_reopens_at_the_next_cell(seed, tmp_path):
    chance, path, kept = random.Random(seed), toluene_unread(tmp_path / "work"), []
    for _ in range(IN_A_ROW):
        if len(kept) >= 5:  # a finished session would open on its result
            kept, path = [], toluene_unread(tmp_path / "work")
        readings = [f"1.4{chance.randrange(10000):04}" for _ in range(6)]
        keys, promised = "".join(f"{reading}\r" for reading in readings), len(kept)
        with Terminal(path) as terminal:
            terminal.listening().until("Toluene CRM")
            for key in keys[: chance.randrange(8, len(keys) // 2 + 9)]:
                terminal.send(key).read(chance.choice((0, 0, 0.002, 0.01, 0.04)))
                promised = max(promised, called_saved(terminal.screen))
            time.sleep(chance.random() * 0.01)  # not a wait: it moves the kill about within a save
            terminal.kill()
            while terminal.read(0):
                pass
            promised = max(promised, called_saved(terminal.screen))
        found = on_disk(path)
        assert found == [*kept, *readings][: len(found)] and len(found) >= promised
        kept = found


def test_a_grid_that_is_killed_keeps_each_value_in_its_own_file_and_resumes(tmp_path):
    home = Home(tmp_path / "home")
    path, env = saved(gauge(1), home.sessions), {"POVERKA_HOME": str(home.root)}
    with Terminal(path, env=env) as terminal:
        terminal.until("Commands").send("\x07S02\rS03\r\r" + "y\ry\r3\r3\r" + "y\r" * 4 + "0.011\r0.012\r")
        terminal.until(lambda: all(text in terminal.screen for text in ("0.012", "№ S03", "· saved")))
        terminal.kill()
    with Terminal(path, env=env) as terminal:
        terminal.until("Commands").send("\x07\r0.013\r")
        terminal.until(lambda: all(text in terminal.screen for text in ("0.013", "№ S01", "· saved")))
        terminal.kill()

    sessions = map(load, home.sessions.rglob("[!.]*.toml"))
    found = {session.instrument.serial: str(*session.series[0]["before_tap"]) for session in sessions}
    assert found == {"S01": "0.011", "S02": "0.012", "S03": "0.013"}
