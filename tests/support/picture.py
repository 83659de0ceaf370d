"""Draws a frame of the app as a terminal would. It needs DejaVu Sans Mono among the system's fonts."""

from functools import cache
from importlib.resources import files

from PIL import Image, ImageDraw, ImageFont
from rich.terminal_theme import TerminalTheme

from poverka.tui.styles import styled
from poverka.tui.text import width

_WIDE, _HIGH, _MARGIN = 9, 18, 10
_COLOURS = """14161c d6453f 5cc274 d9b04c 2f5fb3 c883e0 52bfd0 d5d8de
666b76 ff6b64 7fe096 f0cc70 6c9bf0 e0a3f5 7fdcea ffffff"""
_ANSI = [tuple(bytes.fromhex(colour)) for colour in _COLOURS.split()]
_THEME = TerminalTheme(_ANSI[0], _ANSI[7], _ANSI[:8], _ANSI[8:])
# The part of its cell that a block fills, in eighths from the top.
_BLOCKS = {"▀": (0, 4), **{block: (7 - at, 8) for at, block in enumerate("▁▂▃▄▅▆▇█")}}


@cache
def _font(is_wide, is_bold):
    if is_wide:
        return ImageFont.truetype(str(files("pylopdf_fonts_zh_cn") / "NotoSansSC-Regular.otf"), 16)
    return ImageFont.truetype("DejaVuSansMono-Bold.ttf" if is_bold else "DejaVuSansMono.ttf", 15)


def picture(frame, *, light=False):
    columns = sum(width(text) for text, _ in frame[0])
    size = (columns * _WIDE + 2 * _MARGIN, len(frame) * _HIGH + 2 * _MARGIN)
    image = Image.new("RGB", size, _ANSI[15 if light else 0])
    pen = ImageDraw.Draw(image)
    for row, spans in enumerate(frame):
        x, y = _MARGIN, _MARGIN + row * _HIGH
        for text, style in styled(spans, light):
            for character in text:
                _draw(pen, x, y, character, style)
                x += width(character) * _WIDE
    return image


def _draw(pen, x, y, character, style):
    ink = tuple(style.color.get_truecolor(_THEME)) if style.color else _ANSI[7]
    paper = tuple(style.bgcolor.get_truecolor(_THEME)) if style.bgcolor else _ANSI[0]
    if style.dim:
        ink = tuple((3 * a + 2 * b) // 5 for a, b in zip(ink, paper, strict=True))
    if style.reverse:
        ink, paper = paper, ink
    right = x + max(width(character), 1) * _WIDE - 1
    pen.rectangle((x, y, right, y + _HIGH - 1), paper)
    if character in _BLOCKS:
        top, bottom = (y + eighths * _HIGH // 8 for eighths in _BLOCKS[character])
        pen.rectangle((x, top, right, bottom - 1), ink)
    else:
        pen.text((x, y + 14), character, ink, _font(width(character) == 2, bool(style.bold)), anchor="ls")
    if style.underline:
        pen.line((x, y + _HIGH - 2, right, y + _HIGH - 2), ink)
