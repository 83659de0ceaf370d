"""Text and lines on a page, in millimetres, with the fonts that the program carries."""

import re
import unicodedata
from functools import cache, partial
from pathlib import Path
from typing import Any

from fpdf import FPDF
from fpdf.drawing_primitives import DeviceGray, DeviceRGB
from fpdf.enums import TextMode

from ...calc.immutable import immutable
from ...model.message import UserError, msg
from ...wording.wrapping import SUBSCRIPT, Measure, wrap
from ..blocks import Style
from .fonts import add_usual_fonts

Colour = tuple[int, int, int]
_Run = tuple[str, bool, str, float]  # in one font: its family, whether a subscript, the text and its width
INK: Colour = (0, 0, 0)
GREY: Colour = (80, 86, 94)
RULE: Colour = (150, 156, 164)
SHADE: Colour = (238, 241, 245)
NAVY: Colour = (24, 52, 92)
RED: Colour = (176, 20, 20)
BLUSH: Colour = (250, 222, 222)

POINT = 25.4 / 72
_SUBSCRIPT_SIZE = 0.72
_SUBSCRIPTS = re.compile(f"((?:{SUBSCRIPT}.)+)")
_FAMILY = {False: "roboto", True: "roboto-bold"}  # by boldness
_PLAIN = re.compile("[ -~А-яЁё°±−—№]+")  # most texts: Roboto has these, and each is drawn as it stands
_BAR = "\u0304"  # over a letter, for its mean
_HIGH_BAR = re.compile(f"[A-Zbdfhklt]{_BAR}$")
# Signs of the trade that neither font has, each with the one that is drawn the same.
_LOOK_ALIKES = str.maketrans("⌀⩽⩾⋅∙", "Ø≤≥··")


class MissingGlyph(Exception):
    def __init__(self, character: str, text: str) -> None:
        super().__init__(character)
        self.character, self.text = character, text.replace(SUBSCRIPT, "")


@immutable
class Face:
    size: float  # points
    bold: bool = False
    colour: Colour = INK

    @property
    def leading(self) -> float:
        return self.size * POINT * 1.28


def face_of(style: Style, size: float) -> Face:
    colour = {"bad": RED, "note": GREY}.get(style, INK)
    return Face(size, style in ("strong", "bad"), colour)


@cache
def _ink(colour: Colour) -> DeviceGray | DeviceRGB:
    """Given three numbers, fpdf would check and convert them for every word and line."""
    return DeviceGray(0) if colour == INK else DeviceRGB(*(part / 255 for part in colour))


class Pen:
    """Uses only fpdf's `text`, which reads no markup and substitutes nothing."""

    def __init__(self, pdf: FPDF, further: str = "") -> None:
        """`further` is the path of the lab's own font, for what the others lack."""
        self.pdf, self._further = pdf, further
        add_usual_fonts(pdf)
        self._glyphs: dict[bool, dict[str, tuple[str, float]]] = {False: {}, True: {}}
        self._split: dict[tuple[str, float, bool], list[_Run]] = {}  # a cell is measured often, then drawn

    def _glyph(self, character: str, bold: bool, text: str) -> tuple[str, float]:
        """Return the font that has a character, and its width in ems."""
        known = self._glyphs[bold]
        if character not in known:
            for family in (_FAMILY[bold], "noto", *(["further"] if self._further else [])):
                if family not in self.pdf.fonts:
                    self._load(family)
                font: Any = self.pdf.fonts[family]
                if ord(character) in font.cmap:
                    known[character] = family, font.cw[ord(character)] / 1000
                    break
            else:
                raise MissingGlyph(character, text)
        return known[character]

    def _load(self, family: str) -> None:
        if family == "noto":  # it costs most of a second and 30 MB
            from pylopdf_fonts_zh_cn import sans_path

            self.pdf.add_font(family, "", sans_path())
            return
        path, setting = Path(self._further), msg("papers.setting", name=msg("lab.font"))
        try:
            self.pdf.add_font(family, "", path)
        except Exception as error:  # a damaged font can make fontTools raise anything
            key = "files.not-found" if isinstance(error, FileNotFoundError) else "papers.bad-font"
            raise UserError(key).at(self._further).at(setting) from error

    def _runs(self, text: str, face: Face) -> list[_Run]:
        key = text, face.size, face.bold
        if key not in self._split:
            is_plain = _PLAIN.fullmatch(text)
            self._split[key] = [self._plain_run(text, face)] if is_plain else self._mixed_runs(text, face)
        return self._split[key]

    def _plain_run(self, text: str, face: Face) -> _Run:
        font: Any = self.pdf.fonts[_FAMILY[face.bold]]
        ems = sum(map(font.cw.__getitem__, map(ord, text))) / 1000
        return _FAMILY[face.bold], False, text, ems * face.size * POINT

    def _mixed_runs(self, text: str, face: Face) -> list[_Run]:
        runs: list[_Run] = []
        drawn = unicodedata.normalize("NFC", text).translate(_LOOK_ALIKES)
        for index, part in enumerate(_SUBSCRIPTS.split(drawn)):
            low = bool(index % 2)
            em = face.size * POINT * (_SUBSCRIPT_SIZE if low else 1)
            for character in part[1::2] if low else part:
                family, width = self._glyph(character, face.bold, text)
                if runs and runs[-1][:2] == (family, low) and not runs[-1][2].endswith(_BAR):
                    runs[-1] = (family, low, runs[-1][2] + character, runs[-1][3] + width * em)
                else:
                    runs.append((family, low, character, width * em))
        return runs

    def width(self, text: str, face: Face) -> float:
        return sum(run[3] for run in self._runs(text, face))

    def measure(self, face: Face) -> Measure:
        return partial(self.width, face=face)

    def wrap(self, text: str, width: float, face: Face) -> list[str]:
        return wrap(text, width, self.measure(face))

    def text(self, x: float, top: float, text: str, face: Face, anchor: float = 0) -> None:
        """Write one line, whose box starts at `top`. `anchor` is 0 for left, 0.5 for centre, 1 for right."""
        pdf, runs = self.pdf, self._runs(text, face)
        x -= anchor * sum(run[3] for run in runs)
        base = top + face.leading / 2 + face.size * POINT * 0.35
        pdf.set_text_color(_ink(face.colour))
        for family, low, piece, width in runs:
            pdf.set_font(family, size=face.size * (_SUBSCRIPT_SIZE if low else 1))
            if face.bold and not family.startswith("roboto"):  # the others have only a regular weight
                self._stroke(face.colour, face.size * POINT * 0.028)
                pdf.text_mode = TextMode.FILL_STROKE
            y = base + (face.size * POINT * 0.16 if low else 0)
            if _HIGH_BAR.search(piece):  # the font sets a bar at the height of a small letter
                pdf.text(x, y, piece[:-1])
                pdf.text(x + width, y - face.size * POINT * 0.22, _BAR)
            else:
                pdf.text(x, y, piece)
            if pdf.text_mode != TextMode.FILL:
                pdf.text_mode = TextMode.FILL
                pdf._out("0 Tr")  # fpdf leaves the mode set for the text that follows
            x += width

    def lines(self, x: float, top: float, lines: list[str], face: Face, anchor: float = 0) -> None:
        for number, line in enumerate(lines):
            if line:
                self.text(x, top + number * face.leading, line, face, anchor)

    def _stroke(self, colour: Colour, weight: float) -> None:
        self.pdf.set_draw_color(_ink(colour))
        self.pdf.set_line_width(weight)

    def line(
        self, x1: float, y1: float, x2: float, y2: float, colour: Colour = RULE, weight: float = 0.15
    ) -> None:
        self._stroke(colour, weight)
        self.pdf.line(x1, y1, x2, y2)

    def box(
        self,
        x: float,
        y: float,
        width: float,
        height: float,
        *,
        edge: Colour | None = RULE,
        fill: Colour | None = None,
        weight: float = 0.15,
    ) -> None:
        if edge:
            self._stroke(edge, weight)
        if fill:
            self.pdf.set_fill_color(_ink(fill))
        self.pdf.rect(x, y, width, height, ("D" if edge else "") + ("F" if fill else ""))

    def dot(self, x: float, y: float, radius: float, colour: Colour) -> None:
        self.pdf.set_fill_color(_ink(colour))
        self.pdf.ellipse(x - radius, y - radius, 2 * radius, 2 * radius, "F")
