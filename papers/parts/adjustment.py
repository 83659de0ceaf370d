"""The results before and after an adjustment: ISO/IEC 17025, 7.8.4.1 d."""

from collections.abc import Iterator, Mapping, Sequence

from ...model.assessment import Point
from ...model.figure import Figure
from ..blocks import Block, Cell, Grid, Heading, Row
from ..record import Record, head_cells
from .quantities import figure_cell, limit_text

_HEAD = ("papers.point", "papers.quantity", "papers.required", "papers.found", "papers.left")


def adjustment(record: Record) -> Iterator[Block]:
    found = [point for point in record.assessment.points if point.table.get("as_found")]
    if rows := [row for point in found for row in _rows(record, point)]:
        yield Heading(record.text("papers.adjustment"))
        table = [head_cells(map(record.text, _HEAD)), *rows]
        if record.profile.calibration:  # nothing is required
            table = [[*row[:2], *row[3:]] for row in table]
        yield Grid(table[:1], table[1:], naming=2)


def _figures(point: Point | None) -> Mapping[str, Figure]:
    return (point.figures or point.set_aside) if point and point.full else {}


def _compared(point: Point) -> Sequence[Figure]:
    """Those that have a limit, but for the uncertainty, which no adjustment is for; else those on screen."""
    figures = _figures(point).values()
    limited = [figure for figure in figures if figure.limit and figure.spec.name != "expanded"]
    return limited or [figure for figure in figures if figure.spec.live]


def _rows(record: Record, found: Point) -> Iterator[Row]:
    left = _figures(record.as_left(found))
    for before in _compared(found):
        after = left.get(before.spec.name)
        yield [
            Cell(record.say(found.title), left=True),
            Cell(record.figure_label(before.spec), left=True),
            Cell(limit_text(record, after or before)),
            figure_cell(record, before),
            figure_cell(record, after),
        ]
