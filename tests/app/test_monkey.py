"""Whatever is pressed, the app draws, and what it saves reads back as what it holds."""

import os
import random

import pytest

from poverka.devices.connections import simulated_connection
from poverka.lab.session_files import parse_session
from poverka.sessions.seal import content_hash
from poverka.sessions.writing import session_bytes
from poverka.tui import device_setup, form
from poverka.tui.work.workspace import Workspace
from support import app as keys
from support.drafts import SAMPLES, of_today, sample, saved
from support.grid import numbered, side_by_side

NAMES = sorted(path.stem for path in SAMPLES.glob("*.toml"))
VALUES = [
    "1.33300",
    "20,1",
    "0",
    "-5",
    "1e300",
    "5",
    "y",
    "n",
    "+",
    "K9",
    "x_1",
    "Вода 糖",
    "0 43.41",
    "59.98",
    "9:30",
]
VALUES += ["1 2", "12.03.2026", "748 mmHg", "[b]", " ", "2", "0.001", "x" * 150]
MOVES = [keys.UP, keys.DOWN, keys.LEFT, keys.RIGHT, keys.PAGE_UP, keys.PAGE_DOWN, keys.ENTER, keys.ESC] * 3
OTHERS = [keys.TAB, keys.BACKSPACE, keys.DELETE, keys.F1, keys.F5, keys.F6, keys.F7, keys.F8, keys.F9]
OTHERS += [
    *map(keys.ctrl, "zzzuuulrd"),
    keys.pasted("1.5\r1.6"),
    keys.pasted("1\t2\r3\t4"),
    keys.pasted("a\rb"),
]


@pytest.mark.parametrize("seed", range(int(os.environ.get("POVERKA_MONKEYS", "14"))))
def test_random_keys(seed, start, tmp_path, monkeypatch):
    # Random text must name no real port or file.
    monkeypatch.setattr(device_setup, "choose_port", lambda *_: None)
    monkeypatch.setattr(form, "to_path", lambda typed: tmp_path / "typed" / str(len(typed)))
    chance, session = random.Random(seed), of_today(sample(NAMES[seed % len(NAMES)]))
    if seed % 3 == 0:
        session = session.put(("series",), None).put(("conditions",), None)
    size = chance.choice([(80, 24), (80, 24), (131, 43)])
    app = start(saved(session, tmp_path), language=chance.choice(["en", "ru", "zh"]), size=size)
    for kind in ("balance", "climate", "instrument"):
        app.shell.lab.desk.connect(simulated_connection(kind))
    for _ in range(400):
        roll = chance.random()
        if roll < 0.3:
            app.enter(chance.choice(VALUES))
        elif roll < 0.35:
            app.press(
                keys.ESC, keys.ctrl("u"), keys.ctrl("p"), keys.DOWN * chance.randrange(4, 22), keys.ENTER
            )
        else:
            app.press(chance.choice(MOVES + OTHERS))
        app.shell.pump()
        if not any(isinstance(mode, Workspace) for mode in app.shell.modes):
            break
        session = app.session
    app.settle()
    assert content_hash(parse_session(session_bytes(session))) == content_hash(session)


@pytest.mark.parametrize("seed", range(int(os.environ.get("POVERKA_MONKEYS", "6"))))
def test_random_keys_in_a_grid(seed, start, tmp_path, monkeypatch):
    monkeypatch.setattr(device_setup, "choose_port", lambda *_: None)
    monkeypatch.setattr(form, "to_path", lambda typed: tmp_path / "typed" / str(len(typed)))
    chance, whole = random.Random(seed), of_today(sample(NAMES[7 * seed % len(NAMES)]))
    sessions = [whole.put(("series",), None), whole, whole.put(("series",), None).put(("checks",), None)]
    app = start(language=chance.choice(["en", "ru", "zh"]))
    grid = side_by_side(app, tmp_path, [numbered(session, n) for n, session in enumerate(sessions)])
    for kind in ("balance", "climate", "instrument"):
        app.shell.lab.desk.connect(simulated_connection(kind))
    for _ in range(250):
        if chance.random() < 0.35:
            app.press(chance.choice(["", keys.ESC + keys.ctrl("u") + keys.ctrl("d")])).enter(
                chance.choice(VALUES)
            )
        else:
            app.press(chance.choice([*MOVES, *OTHERS, *map(keys.ctrl, "eetkg")]))
        app.shell.pump()
        if grid.active not in app.shell.modes:
            break
        if grid.alone and chance.random() < 0.3:
            app.press(keys.ctrl("g"))
    app.settle().close()
    for column in grid.columns:
        assert content_hash(parse_session(column.draft.path.read_bytes())) == content_hash(
            column.draft.session
        )
