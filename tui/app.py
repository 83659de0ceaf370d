"""The one Textual widget. It hands every key to the shell, and draws the cells that have changed."""

import asyncio
import gc
import os
import threading
from collections.abc import Callable
from importlib import import_module

from rich.segment import Segment
from textual import events
from textual.app import App, ComposeResult
from textual.strip import Strip
from textual.timer import Timer
from textual.widget import Widget
from typing_extensions import override

from . import terminal
from .first_frame import FirstFrame
from .shell import Shell
from .styles import is_light, styled, written_at
from .text import ScreenLine, difference, line_width

_WARMED = ("poverka.tui.home_actions", "poverka.tui.signing", "poverka.engine.loading.loader")
# After so many seconds without a key, garbage is collected up to this generation.
_PAUSES = ((0.05, 1), (2.0, 2))


class Canvas(Widget):
    ALLOW_SELECT = False

    def __init__(self, shell: Shell, frame: list[ScreenLine]) -> None:
        """`frame` is on the screen already, so Textual must not begin with a blank one."""
        super().__init__()
        self._shell, self._frame, self._light = shell, frame, is_light(shell)

    def paint(self) -> None:
        columns, rows = self.size
        if not rows:  # it has no place yet
            return
        before, self._frame = self._frame, self._shell.frame(columns, rows)
        light = is_light(self._shell)
        if len(before) != rows or line_width(before[0]) != columns or light != self._light:
            self._light = light
            self.refresh()
        elif before != self._frame:
            changes = (
                self._changes(y, *pair) for y, pair in enumerate(zip(before, self._frame, strict=True))
            )
            terminal.draw_over(self, "".join(changes))

    def _changes(self, y: int, old: ScreenLine, new: ScreenLine) -> str:
        """Return what redraws the cells that differ: over a slow link, every byte counts."""
        if old == new:
            return ""
        return written_at(y, *difference(old, new), self._light)

    def on_resize(self) -> None:
        self.paint()

    @override
    def render_line(self, y: int) -> Strip:
        spans = self._frame[y] if y < len(self._frame) else ()
        segments = [Segment(text, style) for text, style in styled(spans, self._light)]
        return Strip(segments).adjust_cell_length(self.size.width)


def _load_ahead() -> None:
    for name in _WARMED:
        import_module(name)
    gc.freeze()  # a full collection of all these modules would hold up a key
    gc.set_threshold(20_000)


class Poverka(App[None], inherit_bindings=False):
    ENABLE_COMMAND_PALETTE = False
    CSS = "Screen { overflow: hidden; background: ansi_default; color: ansi_default; }"

    def __init__(self, shell: Shell, first: FirstFrame) -> None:
        super().__init__(driver_class=terminal.driver_class(self._hang_up, first), ansi_color=True)
        self.animation_level = "none"
        self.fault: BaseException | None = None
        self._shell, self._canvas = shell, Canvas(shell, first.lines)
        self._clock: Timer | None = None
        self._woken = False
        self._collections: list[asyncio.TimerHandle] = []

    @override
    def compose(self) -> ComposeResult:
        yield self._canvas

    def on_mount(self) -> None:
        loop = asyncio.get_running_loop()

        def wake() -> None:
            if not self._woken and not loop.is_closed():
                self._woken = True
                loop.call_soon_threadsafe(self.call_next, self._pump)

        self._shell.jobs.wake = wake
        self._clock = self.set_interval(0.5, self._step, pause=True)
        self.call_after_refresh(self._warm_up)

    def _warm_up(self) -> None:
        """After the first frame, load what the first Enter would otherwise wait for."""
        self._shell.lab.refresh_archive()
        threading.Thread(target=_load_ahead, daemon=True).start()
        self._pump()

    @override
    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, terminal.Keys):
            keys = event.keys
            self._step(lambda: [self._shell.key(key) for key in keys])
            self._collect_in_pause()
        else:
            await super().on_event(event)

    def _collect_in_pause(self) -> None:
        """Left to itself, the collector would stop some Enter for a tenth of a second."""
        for waiting in self._collections:
            waiting.cancel()
        loop = asyncio.get_running_loop()
        self._collections = [loop.call_later(pause, gc.collect, generation) for pause, generation in _PAUSES]

    def _pump(self) -> None:
        self._woken = False
        self._step(self._shell.pump)

    def _step(self, action: Callable[[], object] = lambda: None) -> None:
        try:
            action()
            if not self._shell.finished and self._canvas.is_mounted:
                self._canvas.paint()
        except Exception as error:  # a fault of ours must not cost the user their values
            self.fault = error
            self._shell.finish()
        if self._shell.finished:
            self.exit()
        elif self._clock is not None:
            if self._shell.top.ticking():
                self._clock.resume()
            else:
                self._clock.pause()

    def _hang_up(self) -> None:
        """The terminal is gone or going: save and leave, without drawing anything more."""
        self._shell.jobs.post(self._leave_at_once)
        watchdog = threading.Timer(15, os._exit, [129])  # in case the screen's thread is stuck in a write
        watchdog.daemon = True
        watchdog.start()

    def _leave_at_once(self) -> None:
        self._shell.finish()
        if terminal.is_gone():  # there is nothing left to put back in order
            os._exit(129)
