"""Styled lines as what a terminal is sent."""

import codecs
import os
import sys
from functools import lru_cache

from rich.color import ColorSystem
from rich.style import Style

from ..lab.settings import setting
from .mode import ModeStack
from .text import ScreenLine, merged, width

# The terminal's own sixteen colours, and none that is pale on white. Each meaning has a sign or a word too.
STYLES = {
    "": "", "bold": "bold", "dim": "dim", "good": "green", "bad": "bold red", "warn": "bold magenta",
    "accent": "cyan", "field": "bold underline", "ghost": "dim underline", "cursor": "bold reverse",
    "more": "dim", "frame": "cyan", "title": "bold cyan", "heading": "underline cyan", "key": "bold cyan",
    "bar": "bright_white on blue", "passed": "black on green",
    "doubt": "bold reverse magenta", "alarm": "bold bright_white on red",
}  # fmt: skip
_LIGHT = {
    "dim": "", "more": "", "ghost": "underline", "accent": "blue", "frame": "blue", "title": "bold blue",
    "heading": "underline blue", "key": "bold blue",
}  # fmt: skip
_COLOURLESS = {"alarm": "bold reverse underline", "bar": "reverse", "passed": "reverse"}
_PLAIN_SIGNS = str.maketrans(
    "✓✗│─═┼├┤╭╮╰╯●◄►›↑↓←→⏎⌫…–−·•▁▂▃▄▅▆▇█▀━′″≤≥≈√‹◆",
    '+x|-=+||++++o<>>^v<>$<~--.*__-m==##"=\'"<>~V<#',
)
NUMERIC_KEYPAD = "\x1b>"  # an earlier program may have left it in application mode


def encoding() -> str:
    name = codecs.lookup(getattr(sys.__stderr__, "encoding", None) or "utf-8").name
    return "utf-8" if name == "ascii" or sys.platform == "win32" else name


def is_light(shell: ModeStack) -> bool:
    return setting(shell.lab.last_settings, "theme") == "light"


def styled(spans: ScreenLine, light: bool) -> list[tuple[str, Style]]:
    return [(_encodable(text), _style(name, light)) for text, name in merged(spans)]


def written_at(row: int, column: int, spans: ScreenLine, light: bool) -> str:
    """Return what draws the spans from a cell on. Both count from 0."""
    runs = (
        style.render(text, color_system=ColorSystem.STANDARD) if style else text
        for text, style in styled(spans, light)
    )
    return f"\x1b[{row + 1};{column + 1}H{''.join(runs)}" if spans else ""


@lru_cache
def _style(name: str, light: bool) -> Style:
    definition = f"black on bright_white {_LIGHT.get(name, STYLES[name])}" if light else STYLES[name]
    style = Style.parse(definition or "none")
    if os.environ.get("NO_COLOR"):
        return Style.parse(_COLOURLESS[name]) if name in _COLOURLESS else style.without_color
    return style


def _encodable(text: str) -> str:
    """In a CP1251 or GBK terminal, what it lacks becomes a plain sign of the same width."""
    if text.isascii() or (name := encoding()) == "utf-8":
        return text
    return "".join(c if c.encode(name, "ignore") else "?" * width(c) for c in text.translate(_PLAIN_SIGNS))
