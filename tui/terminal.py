"""The cures that reach into Textual's internals. They are why its version is bounded.

On POSIX the stock input thread crashes on bytes that are not UTF-8, turns Esc and then 1 into ¡, types
the rest of a split arrow key into the field, and spins once its terminal has gone.
"""

import codecs
import os
import signal
import sys
import time
from collections.abc import Callable

from textual import constants, events
from textual.driver import Driver
from textual.widget import Widget
from typing_extensions import override

from .keys import ESCAPE_SECONDS, Key, KeyParser, Paste

_ALIASES = {"ctrl+j": "enter", "ctrl+m": "enter", "ctrl+h": "backspace"}


class Keys(events.Event):
    """All the keys of one read, so that a burst is drawn once."""

    def __init__(self, keys: list[Key]) -> None:
        super().__init__()
        self.keys = keys


def keys_of(event: events.Event) -> list[Key] | None:
    """Return the keys that an event carries. Stock events come from the Windows driver."""
    if isinstance(event, Keys):
        return event.keys
    if isinstance(event, events.Paste):
        return [Paste(event.text)]
    if isinstance(event, events.Key):
        return [
            event.character if event.is_printable and event.character else _ALIASES.get(event.key, event.key)
        ]
    return None


def encoding() -> str:
    name = codecs.lookup(getattr(sys.__stderr__, "encoding", None) or "utf-8").name
    return "utf-8" if name == "ascii" or sys.platform == "win32" else name


def driver_class(on_hang_up: Callable[[], object]) -> type[Driver] | None:
    """`on_hang_up` may be called from any thread, or from a signal's handler."""
    # The kitty keyboard protocol is reported to break Chinese input.
    constants.DISABLE_KITTY_KEY = True  # pyright: ignore[reportAttributeAccessIssue]
    if sys.platform == "win32":
        return None
    import select

    from textual.drivers.linux_driver import LinuxDriver

    class PatientDriver(LinuxDriver):
        @override
        def start_application_mode(self) -> None:
            # Without a handler, SIGHUP would skip every `finally`.
            for number in (signal.SIGHUP, signal.SIGTERM):
                signal.signal(number, lambda *_: on_hang_up())
            super().start_application_mode()

        @override
        def run_input_thread(self) -> None:
            parser, decode = KeyParser(), codecs.getincrementaldecoder(encoding())("replace").decode
            while not self.exit_event.is_set():
                try:
                    ready = select.select([self.fileno], [], [], ESCAPE_SECONDS if parser.waiting else 0.2)[0]
                    data = os.read(self.fileno, 65536) if ready else b""
                except OSError:
                    ready, data = True, b""
                if ready and not data:
                    on_hang_up()
                    return
                if keys := parser.feed(decode(data), time.monotonic()):
                    self.send_message(Keys(keys))

    return PatientDriver


def draw_over(widget: Widget, text: str) -> None:
    """Write changed cells at once. The compositor would wait for its next tick, and send twice the bytes."""
    widget._styles_cache.clear()  # so that Textual's own next repaint starts from the new frame
    if (driver := widget.app._driver) is not None:
        driver.write(text)
