"""A paper's own signature lines, found on its pages, with the title and the name printed at each."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from pypdf import PageObject, PdfReader
from pypdf.generic import ContentStream, NameObject

from ...calc.immutable import immutable

MM = 72 / 25.4
# The measures of `pdf/layout.py`, in points. Papers that have been given out keep them for good.
_GAP = 4 * MM  # between the line for the signature and that for the name
_TYPE, _LEADING, _BASELINE = 9, 11.52, 2.61
_STAMP = (0.25 * MM, 6.35 * MM)  # above the line: this is blank however tightly the page is set

Box = tuple[float, float, float, float]  # left, bottom, right, top
Operations = list[tuple[Any, bytes]]


@immutable
class SignatureLine:
    number: int  # from 1, which is the verifier's
    page: int  # from 0
    box: Box
    title: str
    name: str  # empty where the line is left blank

    @property
    def field(self) -> str:
        return f"Signature{self.number}"

    def holds(self, page: int, box: Box) -> bool:
        return page == self.page and all(abs(a - b) < 1 for a, b in zip(box, self.box, strict=True))


def signature_lines(reader: PdfReader) -> list[SignatureLine]:
    lines: list[SignatureLine] = []
    for index, page in enumerate(reader.pages):
        operations = ContentStream(page.get("/Contents"), reader, "bytes").operations
        for (left, right, y), (start, end, level) in pairwise(_rules(operations)):
            if y == level and abs(start - right - _GAP) < 0.05:
                box = (left, y + _STAMP[0], right, y + _STAMP[1])
                title = _printed(page, operations, y, 0, left)
                name = _printed(page, operations, y, right, end)
                lines.append(SignatureLine(len(lines) + 1, index, box, title, name))
    return lines


def _rules(operations: Operations) -> Iterator[tuple[float, float, float]]:
    """Yield each level line's two ends and its height."""
    for (start, move), (end, draw) in pairwise(operations):
        if (move, draw) == (b"m", b"l") and start[1] == end[1]:
            yield float(start[0]), float(end[0]), float(start[1])


def _printed(page: PageObject, operations: Operations, y: float, left: float, right: float) -> str:
    """Read the rows of text that stand on a line, between two edges."""
    rows: dict[int, Operations] = {}
    font, x, row = None, 0.0, -1.0
    for operands, operator in operations:
        if operator == b"Tf":
            font = operands
        elif operator == b"Td":
            x, row = operands[0], (operands[1] - y - _BASELINE) / _LEADING
        elif operator == b"Tj" and font and font[1] == _TYPE and left <= x < right:  # noqa: SIM102
            if abs(row - round(row)) < 0.01:
                rows.setdefault(round(row), []).extend([(font, b"Tf"), (operands, b"Tj")])
    texts: list[str] = []
    while len(texts) in rows:
        texts.append(_decoded(page, rows[len(texts)]))
    return " ".join(" ".join(reversed(texts)).split())


def _decoded(page: PageObject, shown: Operations) -> str:
    content = ContentStream(None, page.pdf)
    content.operations = [([], b"BT"), *shown, ([], b"ET")]
    excerpt = PageObject(page.pdf)
    excerpt[NameObject("/Resources")] = page["/Resources"]
    excerpt[NameObject("/Contents")] = content
    return excerpt.extract_text().replace("\0", "")  # pypdf puts one before each Chinese character
