"""The first frame is painted before Textual is loaded. Here that load waits until a test lets it go on."""

import os
import signal
import sys

import pytest

from support.drafts import on_disk, toluene_unread
from support.terminal import Terminal

SCRIPT = """
import sys, termios
from pathlib import Path
from poverka.cli.main import main

class Gate:
    def find_spec(self, name, *_):
        if name == "textual" and Path(sys.argv[2]).read_text() == "fail":  # a FIFO
            raise ImportError("no Textual")

before = termios.tcgetattr(0)
before[0] |= termios.ICRNL
before[3] |= termios.ECHO | termios.ICANON
termios.tcsetattr(0, termios.TCSANOW, before)
before = termios.tcgetattr(0)
sys.meta_path.insert(0, Gate())
try:
    main(sys.argv[1:2])
finally:
    print("as it was" if termios.tcgetattr(0) == before else "left raw")
"""


@pytest.fixture
def waiting(tmp_path):
    path, gate = toluene_unread(tmp_path / "work"), tmp_path / "gate"
    os.mkfifo(gate)
    with Terminal(path, gate, command=(sys.executable, "-c", SCRIPT)) as terminal:
        yield terminal.until("Commands"), path, gate


def test_keys_pressed_meanwhile_are_neither_echoed_nor_lost(waiting):
    terminal, path, gate = waiting

    terminal.send("1.49696\r1.49697\r")
    gate.write_text("go")

    terminal.until("2/5").until("· saved")
    assert on_disk(path) == ["1.49696", "1.49697"]
    assert b"1.49697" not in terminal.output.partition(b"\x1b[?1004h")[0]  # which Textual sends first
    assert terminal.send("\x11").ended() == 0
    assert b"as it was" in terminal.output and terminal.output.count(b"\x1b[?1049l") == 1


def test_the_screen_stays_as_it_is_while_textual_takes_over(waiting):
    terminal, _, gate = waiting
    screen, painted = terminal.screen, len(terminal.output)

    gate.write_text("go")

    terminal.until(lambda: b"Commands" in terminal.output[painted:])
    whole = terminal.output
    assert whole.count(b"\x1b[?1049h") == 1
    for end in range(painted, len(whole), 40):
        terminal.output = whole[:end]
        assert terminal.screen == screen


@pytest.mark.parametrize("mishap", ["fail", "terminate"])
def test_the_terminal_is_given_back_if_it_gets_no_further(waiting, mishap):
    import termios

    terminal, path, gate = waiting

    if mishap == "fail":
        gate.write_text("fail")
    else:
        terminal.process.send_signal(signal.SIGTERM)

    terminal.ended()
    assert b"\x1b[?1049l\x1b[?25h" in terminal.output
    cooked = termios.ECHO | termios.ICANON
    assert termios.tcgetattr(terminal.master)[3] & cooked == cooked
    assert list(path.parent.iterdir()) == [path]  # and its lock
