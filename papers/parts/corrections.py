"""The tables of corrections from the standards' certificates."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from math import ceil

from ...model.field import Field, Table
from ...model.message import Quantity, joined, msg
from ...model.session import role_of
from ..blocks import Block, Cell, Grid
from ..record import Record

_ACROSS = 8  # points; more go on below


def correction_tables(record: Record, standards: Mapping[str, Table]) -> Iterator[Block]:
    roles = record.profile.roles
    if record.blank:
        for field in (field for role in roles.values() for field in role.fields):
            if field.type == "corrections":
                yield _grid(record, field, record.say(field.label), [[None] * 3] * _ACROSS)
    for name, table in standards.items():
        for field in roles[role_of(table)].fields:
            rows = field.value_in(table) if field.type == "corrections" else None
            if not rows:
                continue
            caption = record.say(joined(field.label, record.standard(name), separator=" — "))
            across = ceil(len(rows) / ceil(len(rows) / _ACROSS))  # so that no point is left alone
            for start in range(0, len(rows), across):
                yield _grid(record, field, "" if start else caption, rows[start : start + across])


def _grid(record: Record, field: Field, caption: str, rows: list[list[Decimal | None]]) -> Grid:
    labels = (msg("papers.point"), msg("budget.correction"), msg("budget.its-uncertainty"))
    lines = []
    for column, numbers in enumerate(zip(*rows, strict=True)):
        cells = [Cell(record.say(Quantity(number, signed=column == 1))) for number in numbers]
        lines.append([Cell(record.label(labels[column], field.unit), "label", left=True), *cells])
    return Grid([], lines, caption)
