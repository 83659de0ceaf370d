"""The app without a terminal: real keys in, the screen's text out."""

import re
import threading
import time

from poverka.tui.home import HomeScreen
from poverka.tui.keys import KeyParser
from poverka.tui.shell import Shell
from poverka.tui.text import line_width, plain
from poverka.tui.work.workspace import Workspace, open_file
from poverka.wording.words import Words

ENTER, BACKSPACE, TAB, DELETE = "\r", "\x7f", "\t", "\x1b[3~"
UP, DOWN, RIGHT, LEFT = "\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D"
PAGE_UP, PAGE_DOWN = "\x1b[5~", "\x1b[6~"
F1, F5, F6, F7, F8, F9 = "\x1bOP", "\x1b[15~", "\x1b[17~", "\x1b[18~", "\x1b[19~", "\x1b[20~"
ESC = "\x1b"
_STEPS = re.compile(r"^[│╭╰├].*?[│╮╯┤](?=[│╭╰├])", re.MULTILINE)
_DRAWN = re.compile("[│╭╮╰╯├┤─▀▄█]")


def ctrl(letter):
    return chr(ord(letter) - 96)


def pasted(text):
    return f"\x1b[200~{text}\x1b[201~"


class App:
    def __init__(self, home, path=None, *, language="en", size=(80, 24)):
        self.shell, self.size, self.sent = Shell(home, Words(language)), size, []
        self.watch = lambda app: None
        self._parser, self._woken = KeyParser(), threading.Event()
        self.shell.jobs.wake = self._woken.set
        self.shell.push(HomeScreen(self.shell))
        if path:
            open_file(self.shell, path)

    def press(self, *chunks):
        for chunk in chunks:
            self.sent.append(chunk)
            for key in self._parser.feed(chunk, 0) + self._parser.feed("", 1):
                self.shell.key(key)
            self.screen  # noqa: B018 - every state must be drawable
            self.shell.catch_up()
            self.watch(self)
        return self

    def enter(self, *values):
        return self.press(*(f"{value}{ENTER}" for value in values))

    def command(self, words):
        return self.press(ctrl("p")).enter(words)

    def until(self, condition, patience=60):
        """Wait for a condition, or a text on the screen. Like the real app, it looks only when woken."""
        deadline = time.monotonic() + patience
        while True:
            self._woken.clear()
            self.shell.pump()
            if condition() if callable(condition) else condition in self.text:
                return self
            assert time.monotonic() < deadline, f"waited for {condition}:\n{self.screen}"
            self._woken.wait(deadline - time.monotonic())

    def settle(self):
        return self.until(lambda: not self.shell.jobs.running or self.shell.finished)

    @property
    def screen(self):
        frame = self.shell.frame(*self.size)
        assert [line_width(spans) for spans in frame] == [self.size[0]] * self.size[1]
        return "\n".join(plain(spans).rstrip() for spans in frame)

    @property
    def text(self):
        """The screen's words in one line, without frames and the list of steps: wrapping does not matter."""
        return " ".join(_DRAWN.sub(" ", _STEPS.sub("", self.screen)).split())

    @property
    def work(self):
        return next(mode for mode in reversed(self.shell.modes) if isinstance(mode, Workspace))

    @property
    def session(self):
        return self.work.draft.session

    @property
    def verdict(self):
        return self.work.draft.assessment.verdict

    def readings(self, series, column="readings"):
        return [str(value) for value in self.session.get("series", series, column) or ()]

    def close(self):
        self.shell.finish()
