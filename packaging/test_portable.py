"""The unpacked zip under Wine, as its user starts it. `.ci/windows` sets WINE and PORTABLE, and runs this.

Wine's console does not draw the app, so the files that it saves are what is judged. The launcher lets no
PYTHONPATH in, so these tests alone run on the real date. tmux tells of no change, so it is polled.
"""

import json
import os
import shutil
import subprocess
import time
from importlib.metadata import distributions
from pathlib import Path

import pytest

from poverka.engine.assess import assess
from poverka.lab.session_files import load
from support.drafts import SAMPLES, on_disk, toluene_unread
from support.pdf import pdf_text
from support.typist import R142_FIGURES, R142_KEYS

PORTABLE = Path(os.environ["PORTABLE"])
DATA = PORTABLE / "data"
LAUNCHER = (os.environ["WINE"], "cmd", "/c", "poverka.cmd")
# Wine has no window to close. So in the middle of a slow save, this does what Windows does: it calls the
# handlers with CTRL_CLOSE_EVENT in a new thread, and ends the process when they return.
CLOSING = """
import ctypes, os, threading, time
from poverka.cli.main import main
from poverka.sessions import saver

def close_window():
    ctypes.WinDLL("kernelbase").CtrlRoutine(2)
    os._exit(1)

def write_slowly(path, content, write=saver.write_atomically):
    threading.Thread(target=close_window, daemon=True).start()
    time.sleep(1)  # the slow disk
    write(path, content)

saver.write_atomically = write_slowly
main()
"""


@pytest.fixture(autouse=True)
def environment(monkeypatch, tmp_path):
    monkeypatch.delenv("POVERKA_HOME", raising=False)
    monkeypatch.setenv("POVERKA_LANG", "en")
    monkeypatch.setenv("PYTHONHOME", "C:\\another\\python")
    monkeypatch.setenv("WINEPATH", "Z:" + str(PORTABLE).replace("/", "\\"))
    monkeypatch.chdir(tmp_path)


def command(*arguments):
    return subprocess.run(
        [*LAUNCHER, *arguments], input="", capture_output=True, encoding="utf-8", timeout=900
    )


class Console:
    def __init__(self, socket):
        self._socket = socket

    def tmux(self, *arguments):
        call = ["tmux", "-u", "-f", os.devnull, "-S", self._socket, *arguments]
        return subprocess.run(call, capture_output=True, encoding="utf-8", errors="replace")

    def start(self, *arguments, program=LAUNCHER):
        self.tmux("new-session", "-d", "-x", "80", "-y", "24", *program, *arguments)
        self.until(lambda: "Commands" in self.screen)

    @property
    def screen(self):
        return self.tmux("capture-pane", "-p", "-J", "-S", "-").stdout

    def enter(self, *values):
        for value in values:
            self.tmux("send-keys", "-l", "--", value)
            self.press("Enter")

    def press(self, *keys):
        self.tmux("send-keys", *keys)

    def until(self, condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline, self.screen
            time.sleep(0.2)

    def quit(self):
        self.press("C-q")
        self.until(lambda: self.tmux("has-session").returncode)


@pytest.fixture
def console(tmp_path):
    console = Console(tmp_path / "tmux")
    yield console
    console.tmux("kill-server")


def test_the_selftest_passes():
    done = command("selftest")
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_whole_r142_verification_reaches_its_pdf_beside_the_launcher(console):
    console.start()
    console.enter(*(value for values in R142_KEYS.values() for value in values))
    console.until(lambda: list(DATA.glob("papers/*.pdf")))
    console.quit()
    text = pdf_text(min(DATA.glob("papers/*.pdf")))
    assert [each for each in (*R142_FIGURES, "Сахарный завод", "糖厂") if each not in text] == []
    (session,) = (DATA / "sessions").iterdir()  # no lock or temporary file is left
    assert assess(load(session)).verdict == "pass"


def test_an_arrow_moves_and_an_unknown_key_refuses_the_entry(console, tmp_path):
    path = toluene_unread(tmp_path / "work")
    console.start("work\\draft.toml")
    console.enter("1.49990")
    console.press("Up")
    console.enter("1.49696")
    console.press("1", "Insert", "2", "Enter", "C-u")
    console.enter("1.49697")
    console.until(lambda: on_disk(path) == ["1.49696", "1.49697"])
    console.quit()


def test_when_the_window_is_closed_the_app_saves_and_lets_go_of_the_file(console, tmp_path, monkeypatch):
    path = toluene_unread(tmp_path / "work")
    monkeypatch.setenv("POVERKA_HOME", "home")
    Path("closing.py").write_text(CLOSING)
    python = (os.environ["WINE"], PORTABLE / "python" / "python.exe", "-I", "closing.py")
    console.start("work\\draft.toml", program=python)
    console.enter("1.49696")
    console.until(lambda: console.tmux("has-session").returncode)
    assert on_disk(path) == ["1.49696"] and list(path.parent.iterdir()) == [path]


def test_wildcards_and_the_exit_code_pass_through_the_launcher():
    shutil.copy(SAMPLES / "r142-pass.toml", "годен 1.toml")
    toluene_unread(Path(), name="черновик.toml")
    done = command("check", "--json", "*.toml")
    verdicts = {line["file"]: line["verdict"] for line in map(json.loads, done.stdout.splitlines())}
    assert (verdicts, done.returncode) == ({"годен 1.toml": "pass", "черновик.toml": "incomplete"}, 4)


def test_python_and_every_library_have_their_licence():
    libraries = {each.name for each in distributions(path=[str(PORTABLE / "python/Lib/site-packages")])}
    notices = {path.stem for path in (PORTABLE / "licences").glob("*.txt") if path.stat().st_size > 200}
    assert libraries - notices == {"poverka"}
    assert "PYTHON SOFTWARE FOUNDATION" in (PORTABLE / "licences/python/LICENSE").read_text(encoding="utf-8")
