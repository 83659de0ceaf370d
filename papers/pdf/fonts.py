"""The two usual fonts, read once however many papers are written. It reaches into fpdf's TTFFont."""

import struct
from collections.abc import Collection, Iterable, Iterator
from copy import copy
from pathlib import Path
from typing import Any

import font_roboto
from fontTools.ttLib import TTFont
from fpdf import FPDF
from fpdf.fonts import SubsetMap, TTFFont

_FILES = {"roboto": "Roboto-Regular.ttf", "roboto-bold": "Roboto-Bold.ttf"}
_read: dict[str, Any] = {}  # by family. Writing a file changes its fonts, so it gets only copies of these


class _NumberedFont(TTFFont):
    """Roboto's glyphs have no names. Numbering them halves its loading, against naming each by its letter."""

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "ttfont" and not hasattr(value, "glyphOrder"):
            value.setGlyphOrder([".notdef", *(f"glyph{n}" for n in range(1, value["maxp"].numGlyphs))])
        super().__setattr__(name, value)


def add_usual_fonts(pdf: FPDF) -> None:
    for family, name in _FILES.items():
        if family not in _read:
            _read[family] = _whole_font(pdf, family, Path(font_roboto.font_directory, name))
        font = copy(_read[family])
        font.i, font.desc, font.missing_glyphs = len(pdf.fonts) + 1, copy(font.desc), []
        font.subset = SubsetMap(font)
        pdf.fonts[family] = font


def written(pdf: FPDF) -> bytes:
    """Return the finished file. Use it in place of `pdf.output`."""
    for family in _FILES:
        font: Any = pdf.fonts[family]
        letters = [code for glyph, _ in font.subset.items() for code in glyph.unicode if code in font.cmap]
        font.ttfont = _with_only(letters, _read[family])
    return bytes(pdf.output())


def close_fonts(pdf: FPDF) -> None:
    for font in pdf.fonts.values():
        if isinstance(font, TTFFont):
            font.close()


def _whole_font(pdf: FPDF, family: str, path: Path) -> TTFFont:
    font: Any = _NumberedFont(pdf, path, family, "")
    for table in font.ttfont["cmap"].tables:
        table.ensureDecompiled()  # now, before two threads can share it
    font.close()  # all that is wanted of it has been read
    return font


def _with_only(letters: Collection[int], font: Any) -> TTFont:
    """fpdf cuts a font down to the letters in use. Given no others, it has not thousands to read first."""
    whole = font.ttfont
    # No outline changes, so the bounds of each stay true.
    small = TTFont(font.ttffile, recalcBBoxes=False, recalcTimestamp=False, lazy=True)
    small.setGlyphOrder(list(whole.getGlyphOrder()))
    for tag in ("GDEF", "GPOS", "GSUB"):  # fpdf drops these too, but only after they have been read
        del small[tag]
    outlines, widths, cmap = (copy(whole[tag]) for tag in ("glyf", "hmtx", "cmap"))
    names = [*whole.getGlyphOrder()[:4], *(font.cmap[letter] for letter in letters)]  # any font keeps four
    outlines.glyphs = {name: copy(outlines.glyphs[name]) for name in _with_parts(names, outlines)}
    widths.metrics = {name: widths[name] for name in outlines.glyphs}
    cmap.tables = [_letters_of(table, letters) for table in cmap.tables]
    small["glyf"], small["hmtx"], small["cmap"] = outlines, widths, cmap
    _bound(small["head"], outlines.glyphs.values())
    return small


def _bound(head: Any, glyphs: Iterable[Any]) -> None:
    """A viewer may place letters more coarsely if the font's box is large, as the whole font's is."""
    boxes = [struct.unpack_from(">4h", glyph.data, 2) for glyph in glyphs if hasattr(glyph, "data")]
    lefts, bottoms, rights, tops = zip(*boxes, strict=True)
    head.xMin, head.yMin, head.xMax, head.yMax = min(lefts), min(bottoms), max(rights), max(tops)


def _with_parts(names: Collection[str], outlines: Any) -> Iterator[str]:
    """A glyph may be made of others, as "й" is."""
    for name in names:
        yield name
        yield from _with_parts(outlines.glyphs[name].getComponentNames(outlines), outlines)


def _letters_of(table: Any, letters: Collection[int]) -> Any:
    part = type(table)(table.format)
    part.platformID, part.platEncID, part.language = table.platformID, table.platEncID, table.language
    part.cmap = {letter: table.cmap[letter] for letter in letters if letter in table.cmap}
    return part
