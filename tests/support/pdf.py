"""Reads a PDF back with pdfminer.six, which shares no code with the writer."""

import io
import re
from pathlib import Path

from pdfminer.converter import PDFPageAggregator
from pdfminer.layout import LTChar
from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
from pdfminer.pdfpage import PDFPage
from pdfminer.pdftypes import PDFStream, resolve1
from pdfminer.psparser import LIT


class _Resources(PDFResourceManager):
    """pdfminer ignores a font's embedded table of codes, and so would drop all Chinese text."""

    def get_font(self, objid, spec):
        encoding = resolve1(spec.get("Encoding"))
        if not isinstance(encoding, PDFStream):
            return super().get_font(objid, spec)
        font = super().get_font(None, {**spec, "Encoding": LIT("Identity-H")})
        pairs = re.findall(rb"<([0-9A-F]{4})> (\d+)\n", encoding.get_data())
        font.widths = {int(code, 16): font.widths.get(int(cid), font.default_width) for code, cid in pairs}
        return font


def pdf_characters(source):
    """Return each page's characters with their boxes, in the order in which they are drawn."""
    content = bytes(source) if isinstance(source, bytes | bytearray) else Path(source).read_bytes()
    resources = _Resources()
    device = PDFPageAggregator(resources)
    pages = []
    for page in PDFPage.get_pages(io.BytesIO(content)):
        PDFPageInterpreter(resources, device).process_page(page)
        pages.append([item for item in device.get_result() if isinstance(item, LTChar)])
    return pages


def pdf_pages(source):
    """Return each page's text. A table reads row by row, with one space between cells and lines."""
    texts = []
    for characters in pdf_characters(source):
        pieces, last = [], None
        for character in characters:
            if last and (abs(character.x0 - last.x1) > 1 or abs(character.matrix[5] - last.matrix[5]) > 4):
                pieces.append(" ")
            pieces.append(character.get_text())
            last = character
        texts.append(" ".join("".join(pieces).split()))
    return texts


def pdf_text(source):
    """Return the text of a PDF, given as a path or as bytes, one page a line."""
    return "\n".join(pdf_pages(source))
