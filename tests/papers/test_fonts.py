"""A paper's fonts are cut from shared ones. Each letter must keep its own outline and width."""

import io
import re
from pathlib import Path

import font_roboto
import pytest
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.ttLib import TTFont
from fpdf import FPDF
from pypdf import PdfReader

from poverka.papers.pdf import pen
from poverka.papers.pdf.fonts import written
from poverka.papers.pdf.pen import Face, Pen

FONTS = [(False, "Roboto-Regular.ttf"), (True, "Roboto-Bold.ttf")]


def drawn(font, glyph):
    glyphs = font.getGlyphSet()
    outline = DecomposingRecordingPen(glyphs)
    glyphs[glyph].draw(outline)
    return outline.value, glyphs[glyph].width


def embedded_letters(text, bold):
    """Follow each code of the page to its letter and to its glyph, as a reader of the file does."""
    pdf = FPDF()
    pdf.add_page()
    Pen(pdf).text(10, 10, text, Face(8, bold))
    page = PdfReader(io.BytesIO(written(pdf))).pages[0].get_object()
    (outer,) = (font.get_object() for font in page["/Resources"]["/Font"].values())
    inner = outer["/DescendantFonts"][0]
    font = TTFont(io.BytesIO(inner["/FontDescriptor"]["/FontFile2"].get_data()))
    assert font["head"].xMax == max(getattr(font["glyf"][name], "xMax", 0) for name in font.getGlyphOrder())
    numbers = inner["/CIDToGIDMap"].get_data()
    letters = {}
    for code, letter in re.findall(rb"<(\w{4})> <(\w{4})>", outer["/ToUnicode"].get_data()):
        place = 2 * int(code, 16)
        glyph = font.getGlyphName(int.from_bytes(numbers[place : place + 2]))
        letters[chr(int(letter, 16))] = drawn(font, glyph)
    return letters


@pytest.mark.parametrize(("bold", "name"), FONTS)
def test_each_letter_is_drawn_as_in_the_whole_font_whatever_was_written_before(bold, name):
    whole = TTFont(Path(font_roboto.font_directory, name))
    for text in ("0123456789,.−±", "йЁ:; Åǻ½", "9876543210 Ёлка й", "Ω≤µ"):  # some are made of other glyphs
        letters = embedded_letters(text, bold)
        for letter in text:
            assert letters[letter] == drawn(whole, whole.getBestCmap()[ord(letter)])


@pytest.mark.parametrize("bold", [False, True])
def test_the_quick_measure_is_only_for_letters_that_the_full_one_sets_alike(bold):
    plain = "".join(filter(pen._PLAIN.fullmatch, map(chr, range(0x10000))))
    writer, face = Pen(FPDF()), Face(8, bold)
    (quick,), (full,) = writer._runs(plain, face), writer._mixed_runs(plain, face)
    assert quick[:3] == full[:3]
    assert quick[3] == pytest.approx(full[3])
