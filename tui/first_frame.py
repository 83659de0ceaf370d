"""Paints the first frame before Textual is imported, which takes as long as all that went before.

Keys pressed meanwhile wait unechoed in the terminal, and Textual's driver then reads them.
"""

import os
import shutil
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

from .shell import Shell
from .styles import NUMERIC_KEYPAD, is_light, written_at
from .text import ScreenLine

ALTERNATE_SCREEN = "\x1b[?1049h"
# With no cursor and no wrapping, and pasted text marked as such.
_ENTER = ALTERNATE_SCREEN + "\x1b[?25l\x1b[?7l\x1b[?2004h" + NUMERIC_KEYPAD
_LEAVE = "\x1b[?2004l\x1b[?7h\x1b[?1049l\x1b[?25h"


@dataclass(slots=True)
class FirstFrame:
    lines: list[ScreenLine] = field(default_factory=list)
    # The terminal's settings from before, for as long as it is ours to put back. The driver takes them over.
    settings: list[Any] | None = None


@contextmanager
def first_frame(shell: Shell) -> Iterator[FirstFrame]:
    """On Windows and in a background job nothing is painted: Textual begins as it would."""
    if sys.platform == "win32" or not _is_in_front():
        yield FirstFrame()
        return
    import termios

    lines, light = shell.frame(*shutil.get_terminal_size()), is_light(shell)
    first = FirstFrame(lines, termios.tcgetattr(0))

    def give_back() -> None:
        if first.settings is not None:
            with suppress(OSError, termios.error):  # it has hung up
                termios.tcsetattr(0, termios.TCSAFLUSH, first.settings)  # no reading goes to the shell
                os.write(2, _LEAVE.encode())  # a signal may come in the middle of a buffered write

    def end(code: int) -> None:
        """It raises nothing: an exception that lands in one of an import's callbacks is swallowed."""
        try:
            give_back()
            shell.finish()
        finally:
            os._exit(code)

    try:
        # The exit codes are as they will be later, when the driver has these signals.
        signal.signal(signal.SIGHUP, lambda *_: end(129))
        signal.signal(signal.SIGTERM, lambda *_: end(0))
        raw = termios.tcgetattr(0)
        raw[0] &= ~(termios.IXON | termios.IXOFF | termios.ICRNL | termios.INLCR | termios.IGNCR)
        raw[3] &= ~(termios.ECHO | termios.ICANON | termios.IEXTEN | termios.ISIG)
        termios.tcsetattr(0, termios.TCSANOW, raw)
        _write(_ENTER + "".join(written_at(y, 0, spans, light) for y, spans in enumerate(lines)))
        yield first
    finally:
        give_back()


def _is_in_front() -> bool:
    try:
        return os.isatty(2) and os.tcgetpgrp(0) == os.getpgrp()
    except OSError:  # a terminal with no jobs
        return os.isatty(0)


def _write(text: str) -> None:
    """Textual draws on standard error too."""
    print(text, end="", file=sys.__stderr__, flush=True)
