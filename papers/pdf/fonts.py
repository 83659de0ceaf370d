"""The two usual fonts, read once however many papers are written. It reaches into fpdf's TTFFont."""

from copy import copy
from pathlib import Path
from typing import Any

import font_roboto
from fontTools.ttLib import TTFont
from fpdf import FPDF
from fpdf.fonts import SubsetMap

_FILES = {"roboto": "Roboto-Regular.ttf", "roboto-bold": "Roboto-Bold.ttf"}
_read: dict[str, tuple[Any, list[str]]] = {}  # each font's metrics, and the names of its glyphs


def add_usual_fonts(pdf: FPDF) -> None:
    for family, name in _FILES.items():
        path = Path(font_roboto.font_directory, name)
        if family in _read:
            pdf.fonts[family] = _for_another_paper(family, path, len(pdf.fonts) + 1)
        else:
            pdf.add_font(family, "", path)
            first: Any = pdf.fonts[family]
            metrics = copy(first)
            metrics.desc, metrics.ttfont, metrics.subset = copy(first.desc), None, None
            _read[family] = metrics, list(first.ttfont.getGlyphOrder())
            _drop_layout(first.ttfont)


def _for_another_paper(family: str, path: Path, number: int) -> Any:
    """Writing a paper cuts the outlines down to its own letters, so each needs the file opened anew."""
    metrics, glyphs = _read[family]
    font = copy(metrics)
    font.i, font.desc, font.missing_glyphs = number, copy(metrics.desc), []
    font.ttfont = TTFont(path, recalcTimestamp=False, lazy=True)
    font.ttfont.setGlyphOrder(list(glyphs))
    _drop_layout(font.ttfont)
    font.subset = SubsetMap(font)
    return font


def _drop_layout(font: TTFont) -> None:
    """fpdf drops these tables too, but only after they have been read."""
    for table in ("GDEF", "GPOS", "GSUB"):
        del font[table]
