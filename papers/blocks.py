"""A paper as a list of worded blocks, which the PDF and the text renderer both set.

An issued session keeps its papers as these classes (sessions/frozen.py): a field may be added, with a
default, but no class or field may be renamed or removed.
"""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Literal

from ..calc.immutable import immutable
from ..wording.words import Words, printable
from ..wording.wrapping import SUBSCRIPT

DASH = "—"

Style = Literal["plain", "strong", "label", "bad", "note"]


def symbol(text: str) -> str:
    """Set what follows "_" as a subscript."""
    return re.sub(r"_(\w+)", lambda found: "".join(SUBSCRIPT + c for c in found[1]), printable(text))


@immutable
class Cell:
    text: str = ""  # may hold "\n"
    style: Style = "plain"
    left: bool = False  # otherwise centred
    joins: Literal["", "left", "above"] = ""  # the neighbour that takes this place too


LEFT, ABOVE = Cell(joins="left"), Cell(joins="above")
Row = Sequence[Cell]


@immutable
class Grid:
    head: Sequence[Row]  # repeated on each page
    rows: Sequence[Row]
    caption: str = ""
    narrow: int = 0  # how many of the first columns take no spare width
    naming: int = 1  # how many of the first columns tell its rows apart


@immutable
class Facts:
    """Labels with their values. An empty value is a blank to fill in by hand."""

    pairs: Sequence[tuple[str, str]]
    ruled: bool = False  # one to a line, as on a certificate; otherwise two abreast in boxes


@immutable
class Letterhead:
    name: str
    lines: Sequence[str] = ()


@immutable
class Title:
    text: str
    lines: Sequence[str] = ()
    large: bool = False


@immutable
class Heading:
    text: str


@immutable
class Paragraph:
    text: str
    style: Style = "plain"
    bullet: str = ""


@immutable
class Statement:
    """The conclusion, in a frame."""

    text: str
    lines: Sequence[str] = ()


@immutable
class Plotted:
    name: str
    shown: str
    value: Decimal
    bar: Decimal
    low: Decimal | None
    high: Decimal | None
    within: bool
    accepted_low: Decimal | None = None  # the limits as a guard band narrows them
    accepted_high: Decimal | None = None


@immutable
class Chart:
    caption: str
    points: Sequence[Plotted]
    language: str

    def number(self, tick: Decimal) -> str:
        return Words(self.language).number(tick)

    @property
    def extent(self) -> tuple[Decimal, Decimal]:
        """The least span that holds zero, every bar and every limit."""
        ends = [Decimal(0)]
        for point in self.points:
            ends += [point.value - point.bar, point.value + point.bar, point.low or 0, point.high or 0]
        low, high = Decimal(min(ends)), Decimal(max(ends))
        return (low, high) if low < high else (Decimal(-1), Decimal(1))


@immutable
class Signatures:
    signers: Sequence[tuple[str, str]]  # each one's title and name
    captions: tuple[str, str]  # under the signature and under the name
    date: tuple[str, str]
    mark: str = ""  # the caption of the place for the verification mark
    roles: Sequence[str] = ()  # of the signers: verifier, checker, approver


@immutable
class End:
    text: str


Block = Grid | Facts | Letterhead | Title | Heading | Paragraph | Statement | Chart | Signatures | End


@immutable(kw_only=True)
class Paper:
    name: str  # its title and number, which every page carries
    blocks: Sequence[Block]
    marks: Sequence[str]  # warnings that every page carries
    legend: Sequence[str] = ()  # of the signs beside values; every page carries it too
    program: str
    pages: str  # "Page {number} of {count}"
    language: str
    author: str = ""
    by_hand: bool = False  # its cells must be high enough to write in

    def page(self, number: int, count: int) -> str:
        return self.pages.replace("{number}", str(number)).replace("{count}", str(count))
