"""The installed command on a real pseudo-terminal, with its screen rebuilt by pyte."""

import codecs
import contextlib
import os
import select
import signal
import struct
import subprocess
import sys
import time
from pathlib import Path

import pyte

POVERKA = str(Path(sys.executable).with_name("poverka"))
PATIENCE = 90  # seconds; only a failing test waits this long
# It takes the terminal for its own, as a login shell does, so that a hang-up reaches it.
_LOGIN = """
import fcntl, os, sys, termios
fcntl.ioctl(0, termios.TIOCSCTTY, 0)
os.execvp(sys.argv[1], sys.argv[1:])
"""


class Terminal:
    def __init__(
        self, *arguments, command=(POVERKA,), size=(80, 24), env=None, login=True, encoding="utf-8", **popen
    ):
        import pty
        import tty

        self.master, slave = pty.openpty()
        tty.setraw(slave)
        self.output, self._fed, self._encoding = b"", 0, encoding
        self._screen = pyte.Screen(*size)
        self._stream = pyte.Stream(self._screen)
        self._decode = codecs.getincrementaldecoder(encoding)("replace").decode
        self.resize(*size)
        environment = {k: v for k, v in os.environ.items() if k not in ("COLUMNS", "LINES", "NO_COLOR")}
        self.process = subprocess.Popen(
            [*([sys.executable, "-S", "-c", _LOGIN] if login else []), *command, *map(str, arguments)],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env={**environment, "TERM": "xterm-256color", "LANG": "C.UTF-8", **(env or {})},
            start_new_session=True,
            **popen,
        )
        os.close(slave)
        os.set_blocking(self.master, False)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()
        self.hang_up()

    def resize(self, columns, rows):
        import fcntl
        import termios

        self._screen.resize(rows, columns)
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))

    def send(self, text):
        data = text if isinstance(text, bytes) else text.encode(self._encoding)
        while data:
            with contextlib.suppress(BlockingIOError):
                data = data[os.write(self.master, data) :]
            if data:
                self.read(0.01)
        return self

    def read(self, patience):
        """Return what arrives first within `patience` seconds."""
        if not select.select([self.master], [], [], patience)[0]:
            return b""
        try:
            data = os.read(self.master, 1 << 20)
        except OSError:  # the program has closed its terminal, so it is ending
            self.process.wait(PATIENCE)
            return b""
        self.output += data
        return data

    @property
    def screen(self):
        self._stream.feed(self._decode(self.output[self._fed :]))
        self._fed = len(self.output)
        rows = (
            "".join(self._screen.buffer[y][x].data for x in range(self._screen.columns))
            for y in range(self._screen.lines)
        )
        return "\n".join(row.rstrip() for row in rows)

    def until(self, condition, patience=PATIENCE):
        """Wait for a text on the screen, or for a function to return true."""
        deadline = time.monotonic() + patience
        while not (condition() if callable(condition) else condition in self.screen):
            assert time.monotonic() < deadline, f"waited for {condition}:\n{self.screen}"
            # A function may ask about a file, whose change sends no bytes.
            self.read(0.05 if callable(condition) else max(deadline - time.monotonic(), 0))
        return self

    def listening(self):
        """Wait until keys are answered. The first frame comes sooner, and Textual then draws it again."""
        return self.until(lambda: b"\x1b[1;1H" in self.output.partition(b"\x1b[?1004h")[2])

    def ended(self):
        self.until(lambda: self.process.poll() is not None)
        while self.read(0.05):
            pass
        return self.process.returncode

    def kill(self):
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def hang_up(self):
        if self.master is not None:
            os.close(self.master)
            self.master = None
