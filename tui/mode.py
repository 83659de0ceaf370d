"""Modes, each one small state machine, and the stack that they stand on. Neither knows of Textual."""

import time
from collections.abc import Callable, Sequence

from ..calc.immutable import immutable
from ..model.home import Home
from ..model.message import Message, UserError
from ..wording.words import Words
from .jobs import Jobs
from .keys import Key
from .lab_state import LabState
from .panels import Panel
from .text import MARKS, ScreenLine, StyleName, wrap


@immutable
class Command:
    """Every command is in the palette; one with a key and a short name is in the footer too."""

    title: object
    run: Callable[[], object]
    key: str = ""
    short: Message | None = None


@immutable
class Notice:
    text: object
    status: str = "pass"


class Mode:
    notice: Notice | None = None  # shown until the next entry or move
    has_panels = False  # of its own, under a header; any other mode is drawn in one panel

    def __init__(self, shell: "ModeStack") -> None:
        self.shell = shell

    def words(self, value: object) -> str:
        return self.shell.words(value)

    def is_calibration(self) -> bool:
        """Whether it, and whatever stands above it, speaks of a calibration."""
        return False

    def heading(self) -> tuple[object, ScreenLine]:
        """Return the title, and what stands at the right of it."""
        raise NotImplementedError

    def draw(self, width: int, height: int) -> Sequence[ScreenLine]:
        raise NotImplementedError

    def aside(self, width: int, height: int) -> Sequence[Panel]:
        """Return the panels that a large window shows beside it."""
        return ()

    def is_dialog(self) -> bool:
        """Whether it asks one thing and closes, so that a large window keeps the mode below in view."""
        return False

    def key(self, key: Key) -> None:
        """Act on a key that no command took."""

    def intercept(self, key: Key) -> bool:
        """Take a key before any command can."""
        return False

    def commands(self) -> Sequence[Command]:
        return ()

    def hints(self) -> Sequence[tuple[str, Message]]:
        """Return the footer's keys that are not commands."""
        return ()

    def help(self) -> Sequence[tuple[int, object]]:
        """Return F1's lines about what is under the cursor, each with its indent."""
        return ()

    def ticking(self) -> bool:
        """Whether the screen changes with the clock. If not, an idle app sends nothing."""
        return False

    def poll(self) -> None:
        """Another thread has news."""

    def resume(self) -> None:
        """The mode above has closed."""

    def close(self) -> None:
        """It is leaving the stack."""

    def note_lines(self, text: object, status: str, width: int) -> tuple[ScreenLine, ...]:
        mark, style = MARKS[status]
        body: StyleName = style if status in ("fail", "invalid") else ""
        return wrap(self.words(text), width, body, (mark + " ", style))

    def notice_lines(self, width: int) -> tuple[ScreenLine, ...]:
        return self.note_lines(self.notice.text, self.notice.status, width) if self.notice else ()


class ModeStack:
    """All that a mode sees of the shell. Each key is acted on to its end before the next is looked at."""

    def __init__(self, home: Home, words: Words) -> None:
        self.speak(words)
        self.modes: list[Mode] = []
        self.finished = False
        self.parting: list[object] = []  # printed after the app has closed
        self.jobs = Jobs()
        self._put_off: list[Callable[[], object]] = []
        self.lab = LabState(home, self.jobs)
        # Closes a session for its visit's page, by id, and may go on from there. The home screen supplies it.
        self.show_visit: Callable[..., object] = lambda leaving, id, then=None: None
        self.side_by_side: Callable[..., object] = lambda leaving: None  # likewise, for a grid

    def speak(self, words: Words) -> None:
        self._words, self._of_calibration = words, Words(words.language, calibration=True)

    @property
    def words(self) -> Words:
        return self._of_calibration if any(mode.is_calibration() for mode in self.modes) else self._words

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
        self.catch_up()
        if self.modes:
            self.pop(self.modes[0])
        self.lab.close()

    def say(self, text: object, status: str = "pass") -> None:
        if self.modes:
            self.top.notice = Notice(text, status)

    def put_off(self, rest: Callable[[], object]) -> None:
        """Let a frame answer the key first. The rest is done before any other key or news is looked at."""
        self._put_off.append(rest)
        self.jobs.wake()

    def catch_up(self) -> None:
        while self._put_off:
            self.guarded(self._put_off.pop(0))

    def key(self, key: Key) -> None:
        self.jobs.last_key = time.monotonic()
        self.catch_up()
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

    def commands(self) -> list[Command]:
        return list(self.top.commands())

    def pump(self) -> None:
        self.catch_up()
        while not self.jobs.posted.empty() and not self.finished:
            self.guarded(self.jobs.posted.get())
            self.catch_up()
        for mode in list(self.modes):
            mode.poll()
