"""Pages, their heads and feet, the embedded session and the metadata of PDF/A-3b."""

import gc
from datetime import datetime
from hashlib import sha256
from html import escape
from typing import Any

from fpdf import FPDF

from ..blocks import Paper
from ..embedded import DIGEST, SESSION_FILE
from .digest import BLANK_DIGEST, with_digest
from .fonts import close_fonts, written
from .layout import mark_strips, paper_strips
from .pen import GREY, Face, Pen
from .strip import BOTTOM, MARGIN, RIGHT, TOP, WIDTH, deal

_FOOT = Face(7, colour=GREY)
# fpdf's own packet holds the time of writing, so no two files would be alike.
_XMP = """<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:dc="http://purl.org/dc/elements/1.1/"
 xmlns:xmp="http://ns.adobe.com/xap/1.0/" xmlns:pdfaid="http://www.aiim.org/pdfa/ns/id/">
<pdfaid:part>3</pdfaid:part><pdfaid:conformance>B</pdfaid:conformance>
<dc:title><rdf:Alt><rdf:li xml:lang="x-default">{title}</rdf:li></rdf:Alt></dc:title>
<dc:creator><rdf:Seq><rdf:li>{author}</rdf:li></rdf:Seq></dc:creator>
<dc:identifier>{digest}</dc:identifier>
<xmp:CreatorTool>{program}</xmp:CreatorTool><xmp:CreateDate>{time}</xmp:CreateDate>
</rdf:Description></rdf:RDF></x:xmpmeta>"""


def paper_pdf(
    paper: Paper, *, time: datetime, logo: Any = None, session: bytes | None = None, font: str = ""
) -> bytes:
    """The bytes depend on the arguments alone. Raises MissingGlyph."""
    content, chinese = _written(paper, time, logo, session, font)
    if chinese:  # fonts hold cycles, and this one would keep 30 MB for each paper
        gc.collect()
    return with_digest(content)


def _written(
    paper: Paper, time: datetime, logo: Any, session: bytes | None, further: str
) -> tuple[bytes, bool]:
    pdf = FPDF(format="A4", enforce_compliance="PDF/A-3B")
    pdf.alias_nb_pages("")
    pdf.set_auto_page_break(False)
    try:
        _set_pages(Pen(pdf, further), paper, logo)
        _describe(pdf, paper, time, session)
        return written(pdf), "noto" in pdf.fonts
    finally:
        close_fonts(pdf)


def _set_pages(pen: Pen, paper: Paper, logo: Any) -> None:
    marks = mark_strips(pen, list(paper.marks))
    top = TOP + sum(strip.height for strip in marks)
    legend = [line for text in paper.legend for line in _cut(pen.wrap(text, WIDTH, _FOOT), 6)]
    bottom = BOTTOM - len(legend) * _FOOT.leading
    pages = deal(paper_strips(pen, paper, logo), top, bottom)
    for number, page in enumerate(pages, 1):
        pen.pdf.add_page()
        y = TOP
        for strip in marks:
            strip.draw(y)
            y += strip.height
        for y, strip in page:
            strip.draw(y)
        pen.lines(MARGIN, bottom + 1.8, legend, _FOOT)
        _foot(pen, paper, paper.page(number, len(pages)))


def _describe(pdf: FPDF, paper: Paper, time: datetime, session: bytes | None) -> None:
    pdf.set_creation_date(time)
    pdf.set_lang(paper.language)
    title, author, program = (escape(text[:500]) for text in (paper.name, paper.author, paper.program))
    pdf.set_xmp_metadata(
        _XMP.format(title=title, author=author, program=program, time=time.isoformat(), digest=BLANK_DIGEST)
    )
    if session is not None:
        pdf.embed_file(
            bytes=session,
            basename=SESSION_FILE,
            modification_date=time,
            mime_type="application/toml",
            associated_file_relationship="Source",
            desc=DIGEST + sha256(session).hexdigest(),
            compress=True,
        )


def _cut(lines: list[str], most: int) -> list[str]:
    return lines if len(lines) <= most else [*lines[: most - 1], "…"]


def _foot(pen: Pen, paper: Paper, page: str) -> None:
    pen.line(MARGIN, BOTTOM + 2.5, RIGHT, BOTTOM + 2.5)
    right = f"{paper.program}  ·  {page}"
    lines = pen.wrap(paper.name, RIGHT - MARGIN - pen.width(right, _FOOT) - 6, _FOOT)
    pen.lines(MARGIN, BOTTOM + 3.3, _cut(lines, 3), _FOOT)
    pen.text(RIGHT, BOTTOM + 3.3, right, _FOOT, 1)
