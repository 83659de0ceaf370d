"""The one Textual widget. It hands every key to the shell, and draws the cells that have changed."""

import asyncio
import gc
import os
import threading
from collections.abc import Callable
from functools import lru_cache
from importlib import import_module

from rich.color import ColorSystem
from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.app import App, ComposeResult
from textual.strip import Strip
from textual.timer import Timer
from textual.widget import Widget
from typing_extensions import override

from ..lab.settings import setting
from . import terminal
from .shell import Shell
from .text import ScreenLine, difference, line_width, merged, width

# The terminal's own sixteen colours, and none that is pale on white. Each meaning has a sign or a word too.
STYLES = {
    "": "", "bold": "bold", "dim": "dim", "good": "green", "bad": "bold red", "warn": "bold magenta",
    "accent": "cyan", "field": "bold underline", "ghost": "dim underline", "cursor": "bold reverse",
    "bar": "reverse", "doubt": "bold reverse magenta", "alarm": "bold bright_white on red",
}  # fmt: skip
_LIGHT = {"dim": "", "ghost": "underline", "accent": "blue"}
_PLAIN_SIGNS = str.maketrans(
    "✓✗│─═┼┤●◄►›↑↓←→⏎⌫…–−·•▁▂▃▄▅▆▇█′″≤≥≈√‹◆", "+x|-=+|o<>>^v<>$<~--.*__--==##'\"<>~V<#"
)
_WARMED = ("poverka.tui.home_actions", "poverka.engine.loading.loader")
# After so many seconds without a key, garbage is collected up to this generation.
_PAUSES = ((0.05, 1), (2.0, 2))


@lru_cache
def _style(name: str, light: bool) -> Style:
    definition = f"black on bright_white {_LIGHT.get(name, STYLES[name])}" if light else STYLES[name]
    style = Style.parse(definition or "none")
    if os.environ.get("NO_COLOR"):
        return Style(bold=True, reverse=True, underline=True) if name == "alarm" else style.without_color
    return style


class Canvas(Widget):
    ALLOW_SELECT = False

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell = shell
        self._frame: list[ScreenLine] = []
        self._light = False
        self._encoding = terminal.encoding()

    def paint(self) -> None:
        columns, rows = self.size
        before, self._frame = self._frame, self._shell.frame(columns, rows)
        light = setting(self._shell.lab.last_settings, "theme") == "light"
        if len(before) != rows or not rows or line_width(before[0]) != columns or light != self._light:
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
        start, spans = difference(old, new)
        runs = (
            style.render(text, color_system=ColorSystem.STANDARD) if style else text
            for text, style, _ in self._segments(spans)
        )
        return f"\x1b[{y + 1};{start + 1}H{''.join(runs)}" if spans else ""

    def on_resize(self) -> None:
        self.paint()

    @override
    def render_line(self, y: int) -> Strip:
        spans = self._frame[y] if y < len(self._frame) else ()
        return Strip(self._segments(spans)).adjust_cell_length(self.size.width)

    def _segments(self, spans: ScreenLine) -> list[Segment]:
        return [Segment(self._encodable(text), _style(name, self._light)) for text, name in merged(spans)]

    def _encodable(self, text: str) -> str:
        """In a CP1251 or GBK terminal, what it lacks becomes a plain sign of the same width."""
        if self._encoding == "utf-8" or text.isascii():
            return text
        return "".join(
            c if c.encode(self._encoding, "ignore") else "?" * width(c) for c in text.translate(_PLAIN_SIGNS)
        )


def _load_ahead() -> None:
    for name in _WARMED:
        import_module(name)
    gc.freeze()  # a full collection of all these modules would hold up a key


class Poverka(App[None], inherit_bindings=False):
    ENABLE_COMMAND_PALETTE = False
    CSS = "Screen { overflow: hidden; background: ansi_default; color: ansi_default; }"

    def __init__(self, shell: Shell) -> None:
        super().__init__(driver_class=terminal.driver_class(self._hang_up), ansi_color=True)
        self.animation_level = "none"
        self.fault: BaseException | None = None
        self._shell, self._canvas = shell, Canvas(shell)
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
