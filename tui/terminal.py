"""The workarounds that reach into Textual's internals. They are why its version is bounded.

The stock input threads crash on bytes that are not UTF-8, turn Esc and then 1 into ¡, type the rest of a
split arrow key into the field, and spin once their terminal has gone. So both drivers feed our own parser.
"""

import codecs
import os
import re
import signal
import sys
import threading
import time
from collections.abc import Callable

from textual import events
from textual.driver import Driver
from textual.geometry import Size
from textual.widget import Widget
from typing_extensions import override

from .first_frame import ALTERNATE_SCREEN, FirstFrame
from .keys import ESCAPE_SECONDS, Key, KeyParser
from .styles import NUMERIC_KEYPAD, encoding

# Textual asks for the kitty keyboard protocol. It changes what Esc and Ctrl send, and is reported to break
# Chinese input.
_KITTY = re.compile(r"\x1b\[[<>][0-9]*u")


class Keys(events.Event):
    """All the keys of one read, so that a burst is drawn once."""

    def __init__(self, keys: list[Key]) -> None:
        super().__init__()
        self.keys = keys


def driver_class(on_hang_up: Callable[[], object], first: FirstFrame) -> type[Driver]:
    """`on_hang_up` may be called from any thread, or from a signal's handler."""
    return _windows_driver(on_hang_up) if sys.platform == "win32" else _posix_driver(on_hang_up, first)


def is_gone() -> bool:
    try:
        os.get_terminal_size(1 if sys.platform == "win32" else 0)  # there, only the output has a size
    except OSError:
        return True
    return False


def _pass_keys(
    driver: Driver, read: Callable[[float], str], stop: threading.Event, on_hang_up: Callable[[], object]
) -> None:
    """`read` waits for text for at most so many seconds, and raises OSError once the terminal has gone."""
    parser = KeyParser()
    while not stop.is_set():
        try:
            text = read(ESCAPE_SECONDS if parser.waiting else 0.2)
        except OSError:
            on_hang_up()
            return
        if keys := parser.feed(text, time.monotonic()):
            driver.send_message(Keys(keys))


def _posix_driver(on_hang_up: Callable[[], object], first: FirstFrame) -> type[Driver]:
    import select

    from textual.drivers.linux_driver import LinuxDriver

    decode = codecs.getincrementaldecoder(encoding())("replace").decode

    class PosixDriver(LinuxDriver):
        @override
        def write(self, data: str) -> None:
            would_wipe = data == ALTERNATE_SCREEN and first.settings is not None
            if not (would_wipe or _KITTY.fullmatch(data)):
                super().write(data)

        @override
        def start_application_mode(self) -> None:
            # Without a handler, SIGHUP would skip every `finally`.
            for number in (signal.SIGHUP, signal.SIGTERM):
                signal.signal(number, lambda *_: on_hang_up())
            super().start_application_mode()
            if self._writer_thread is not None:  # there is none in a background job
                self.write(NUMERIC_KEYPAD)
                if first.settings is not None:
                    self.attrs_before, first.settings = first.settings, None

        @override
        def run_input_thread(self) -> None:
            _pass_keys(self, self._read, self.exit_event, on_hang_up)

        def _read(self, patience: float) -> str:
            if not select.select([self.fileno], [], [], patience)[0]:
                return ""
            if data := os.read(self.fileno, 65536):
                return decode(data)
            raise OSError("the terminal has hung up")

    return PosixDriver


def _windows_driver(on_hang_up: Callable[[], object]) -> type[Driver]:
    from textual.drivers import win32
    from textual.drivers._writer_thread import WriterThread
    from textual.drivers.windows_driver import WindowsDriver

    from .windows_console import RecordDecoder, on_closing, read_records

    decoder = RecordDecoder()

    class ConsoleDriver(WindowsDriver):
        @override
        def write(self, data: str) -> None:
            if not _KITTY.fullmatch(data):
                super().write(data)

        @override
        def start_application_mode(self) -> None:
            on_closing(on_hang_up)
            self._restore_console = win32.enable_application_mode()
            self._writer_thread = WriterThread(self._file or sys.stdout)
            self._writer_thread.start()
            self.write(ALTERNATE_SCREEN + "\x1b[?25l" + NUMERIC_KEYPAD)  # with no cursor
            self._enable_bracketed_paste()
            self._event_thread = threading.Thread(
                target=_pass_keys, args=(self, self._read, self.exit_event, on_hang_up), name="textual-input"
            )
            self._event_thread.start()

        def _read(self, patience: float) -> str:
            text, resized = decoder.feed(read_records(patience))
            if resized:
                size = Size(*os.get_terminal_size(1))
                self.send_message(events.Resize(size, size))
            return text

    return ConsoleDriver


def draw_over(widget: Widget, text: str) -> None:
    """Write changed cells at once. The compositor would wait for its next tick, and send twice the bytes."""
    widget._styles_cache.clear()  # so that Textual's own next repaint starts from the new frame
    if (driver := widget.app._driver) is not None:
        driver.write(text)
