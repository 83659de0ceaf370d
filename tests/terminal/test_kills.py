"""SIGKILL at random moments while typing. POVERKA_KILLS=200 makes the long run."""

import os
import random
import re
import time

import pytest

from support.drafts import on_disk, toluene_unread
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
            terminal.until("Toluene CRM")
            for key in keys[: chance.randrange(8, len(keys) // 2 + 9)]:
                terminal.send(key).read(chance.choice((0, 0, 0.002, 0.01, 0.04)))
                promised = max(promised, called_saved(terminal.screen))
            time.sleep(chance.random() * 0.01)
            terminal.kill()
            while terminal.read(0):
                pass
            promised = max(promised, called_saved(terminal.screen))
        found = on_disk(path)
        assert found == [*kept, *readings][: len(found)] and len(found) >= promised
        kept = found
