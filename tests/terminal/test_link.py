"""What a bad link and an odd terminal do to the app."""

import random
import re
import signal
import subprocess
import sys

import pytest

from support.drafts import on_disk, toluene_unread
from support.terminal import POVERKA, Terminal


@pytest.fixture
def path(tmp_path):
    return toluene_unread(tmp_path / "work")


def opened(path, **options):
    return Terminal(path, **options).listening().until("Toluene CRM")


def test_200_characters_with_backspaces_in_one_burst_land_in_the_right_cells(path):
    chance = random.Random(7)
    readings = [f"1.4969{chance.randrange(10)}" for _ in range(25)]
    burst = "".join(f"{r[:at]}9\x7f{r[at:]}\r" for r in readings for at in [chance.randrange(8)])
    assert len(burst) > 200
    with opened(path) as terminal:
        terminal.send(burst).until(lambda: re.search(rf"25 {readings[-1]}", terminal.screen)).until("· saved")
        assert on_disk(path) == readings


def test_keys_split_by_stalls_and_an_escape_before_a_digit(path):
    with opened(path) as terminal:
        terminal.send("\x1b1.49696\n1.49990\r\x1b")
        terminal.until("1.49990").until("clears the entry").send("[A1.49697\r").until(
            lambda: on_disk(path) == ["1.49696", "1.49697"]
        )


def test_the_keypad_is_made_numeric_and_its_minus_is_read_if_it_stays_as_it_was(path):
    with opened(path) as terminal:
        terminal.send("\x1bOS0.2\r").until(lambda: on_disk(path) == ["-0.2"])
        assert terminal.send("\x11").ended() == 0
    assert b"\x1b>" in terminal.output
    assert not re.search(rb"\x1b\[[<>=][0-9;]*u", terminal.output)  # the kitty keyboard protocol


@pytest.mark.parametrize("encoding", ["cp1251", "gbk"])
def test_bytes_of_another_encoding_are_refused_in_words(path, encoding):
    with opened(path) as terminal:
        terminal.send("Завод".encode(encoding) + b"\r").until("another encoding")
        terminal.send("\x151.49696\r").until(lambda: on_disk(path) == ["1.49696"])


def test_a_cp1251_terminal_shows_and_takes_russian(home):
    with Terminal(env={"PYTHONIOENCODING": "cp1251", "POVERKA_LANG": "ru"}, encoding="cp1251") as terminal:
        terminal.until("Новая поверка").send("\r\rИРФ-454\r").until("ИРФ-454 ").until("сохранено")
        assert "\\u" not in terminal.screen and "?" not in terminal.screen


@pytest.mark.parametrize("signalled", [True, False])
def test_on_hang_up_it_saves_and_exits_whether_or_not_a_signal_comes(path, signalled):
    with opened(path, login=signalled) as terminal:
        terminal.send("1.49696\r").until("1/5").hang_up()
        terminal.process.wait(60)
    assert on_disk(path) == ["1.49696"] and list(path.parent.iterdir()) == [path]


def test_on_sigterm_it_gives_the_terminal_back(path):
    with opened(path) as terminal:
        terminal.process.send_signal(signal.SIGTERM)
        assert terminal.ended() == 0 and b"\x1b[?1049l" in terminal.output


def test_a_user_who_reconnects_takes_over_from_their_stranded_copy(path):
    with opened(path) as stranded:
        stranded.send("1.49696\r").until("1/5")
        with Terminal(path) as fresh:
            fresh.until("Take over").send("\r").until("1/5").send("1.49697\r").until("2/5").until("· saved")
        assert stranded.ended() == 0
    assert on_disk(path) == ["1.49696", "1.49697"]


def test_a_small_window_says_so_and_a_large_one_is_used(path):
    with opened(path) as terminal:
        terminal.send("1.49696\r1.49697\r").until("2/5").resize(70, 20)
        terminal.until("needs 80×24").resize(140, 45)
        terminal.until("Type A standard")


@pytest.mark.parametrize(
    "env", [{"TERM": "xterm"}, {"NO_COLOR": "1"}, {"LANG": "C", "LC_ALL": "C"}, {"TERM": "screen"}]
)
def test_plain_terminals(path, env):
    with opened(path, env=env) as terminal:
        terminal.send("1.49696\r1.50000\r").until("✗")
        codes = {
            code for found in re.findall(rb"\x1b\[([0-9;]*)m", terminal.output) for code in found.split(b";")
        }
    assert not codes & {b"38", b"48"}  # nothing beyond the sixteen colours
    assert bool(codes & {b"31", b"32"}) != ("NO_COLOR" in env)


def test_the_light_theme_is_black_on_white(path, home):
    home.root.mkdir()
    home.settings.write_text('theme = "light"')
    with opened(path) as terminal:
        assert b"30;107m" in terminal.output


def test_an_idle_app_sends_nothing(path):
    with opened(path) as terminal:
        # Only real time can show silence. A ticking screen is drawn twice a second, and would never end.
        assert any(terminal.read(3) == b"" for _ in range(20))


def test_without_a_terminal_it_says_so():
    with Terminal(command=("sh", "-c", '"$0" < /dev/null', POVERKA)) as terminal:
        assert terminal.ended() == 2 and "needs a terminal" in terminal.screen


def test_no_module_imports_anything_posix_only_on_windows():
    """Third-party modules are loaded first, as they choose their own backends."""
    script = """
import importlib, pkgutil, sys
import fpdf, minimalmodbus, platformdirs, scipy.special
import serial.tools.list_ports, textual.app, textual.widget
importlib.import_module("poverka.papers.signing.extra").load_libraries()
sys.platform = "win32"
sys.modules.update(dict.fromkeys(("fcntl", "termios", "tty", "pty", "pwd", "grp", "resource")))
for folder in "api calc cli devices engine lab model papers sessions tui wording".split():
    package = importlib.import_module("poverka." + folder)
    for module in pkgutil.walk_packages(package.__path__, package.__name__ + "."):
        importlib.import_module(module.name)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("", "")
