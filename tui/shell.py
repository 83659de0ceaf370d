"""The stack of modes. Every key goes through here, in order and to its end, before the next is looked at."""

import queue
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

from ..model.home import Home
from ..model.message import Message, UserError, msg
from ..wording.words import Words
from .keys import Key
from .lab import Lab
from .mode import Command, Mode, Notice
from .picker import Item, Picker
from .reader import Reader
from .text import BLANK, Line, filled, fit, line_width, pad, width, wrap

SMALLEST = (80, 24)
Result = TypeVar("Result")


class Shell:
    def __init__(self, home: Home, words: Words) -> None:
        self.words = words
        self.modes: list[Mode] = []
        self.finished = False
        self.parting: list[object] = []  # printed after the app has closed
        self.wake: Callable[[], object] = lambda: None  # asks the screen's thread to call `pump`
        self.working = 0  # jobs in the background
        self.last_key = 0.0
        self._posted: queue.SimpleQueue[Callable[[], object]] = queue.SimpleQueue()
        self.lab = Lab(home, self)

    @property
    def top(self) -> Mode:
        return self.modes[-1]

    def push(self, mode: Mode) -> None:
        self.modes.append(mode)

    def pop(self, mode: Mode) -> None:
        """Close a mode and whatever stands above it."""
        while mode in self.modes:
            self.modes.pop().close()
        if self.modes:
            self.top.resume()
        else:
            self.finished = True

    def finish(self) -> None:
        if self.modes:
            self.pop(self.modes[0])
        self.lab.close()

    def say(self, text: object, status: str = "pass") -> None:
        if self.modes:
            self.top.notice = Notice(text, status)

    def key(self, key: Key) -> None:
        self.last_key = time.monotonic()
        if not self.finished:
            self.guarded(lambda: self._key(key))

    def _key(self, key: Key) -> None:
        mode = self.top
        if mode.intercept(key):
            return
        if isinstance(key, str) and key.startswith(("ctrl+", "f")) and len(key) > 1:
            wanted = "ctrl+q" if key == "ctrl+c" else key
            for command in self.commands():
                if command.key == wanted:
                    mode.notice = None
                    command.run()
                    return
        mode.key(key)

    def guarded(self, action: Callable[[], object]) -> None:
        try:
            action()
        except UserError as error:
            self.say(error.message, "invalid")

    # Other threads never touch a mode: they post work for the screen's thread.

    def post(self, action: Callable[[], object] = lambda: None) -> None:
        self._posted.put(action)
        self.wake()

    def pump(self) -> None:
        while not self._posted.empty() and not self.finished:
            self.guarded(self._posted.get())
        for mode in list(self.modes):
            mode.poll()

    def background(self, work: Callable[[], Result], done: Callable[[Result], object]) -> None:
        """Keep the keyboard alive during slow work. Its error is raised where `done` would have run."""

        def finish(outcome: Any, error: Exception | None) -> None:
            self.working -= 1
            if error is not None:
                raise error
            done(outcome)

        def run() -> None:
            try:
                outcome = work()
            except Exception as error:
                self.post(lambda error=error: finish(None, error))
            else:
                self.post(lambda: finish(outcome, None))

        self.working += 1
        threading.Thread(target=run, daemon=True).start()

    # What every mode has

    def commands(self) -> list[Command]:
        return [
            Command(msg("app.help"), self._help, "f1", msg("app.help")),
            *self.top.commands(),
            Command(msg("app.quit"), self.finish, "ctrl+q"),
            Command(msg("app.commands"), self._palette, "ctrl+p", msg("app.commands")),
        ]

    def _palette(self) -> None:
        items = [Item(c.title, c.run, key_name(c.key)) for c in self.commands()[:-1]]
        self.push(Picker(self, msg("app.commands"), [*items[1:-1], items[0], items[-1]]))

    def _help(self) -> None:
        keys = [(key_name(c.key), c.title) for c in self.commands() if c.key]
        lines = [*self.top.help(), (0, msg("app.keys"))]
        lines += [
            (1, msg("app.key-line", key=pad(key, 7), action=action))
            for key, action in (*self.top.hints(), *keys)
        ]
        self.push(Reader(self, msg("app.help"), lines))

    def frame(self, columns: int, rows: int) -> list[Line]:
        """Return the whole screen: exactly `rows` lines of exactly `columns` cells."""
        if self.finished:
            lines = []
        elif columns < SMALLEST[0] or rows < SMALLEST[1]:
            lines = list(wrap(self.words(msg("app.too-small", columns=columns, rows=rows)), columns))
        else:
            title, status = self.top.heading()
            header = ((" " + pad(self.words(title), columns - line_width(status) - 2) + " ", "bar"), *status)
            lines = [header, *filled(self.top.draw(columns, rows - 2), rows - 2), self._footer(columns)]
        return [fit(spans, columns) for spans in filled(lines, rows)]

    def _footer(self, columns: int) -> Line:
        named: list[tuple[str, Message]] = [(key_name(c.key), c.short) for c in self.commands() if c.short]
        pairs = [(key, self.words(text)) for key, text in (*self.top.hints()[:3], *named)]
        gap = "  " if sum(width(key + text) + 3 for key, text in pairs) <= columns else " "
        spans: Line = BLANK
        for key, text in pairs:
            spans += (((gap if spans else " ") + key, "accent"), (" " + text, ""))
        return spans


def key_name(key: str) -> str:
    return key.replace("ctrl+", "^").upper()
