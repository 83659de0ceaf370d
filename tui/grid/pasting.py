"""A spreadsheet's table with a column for each instrument."""

from collections.abc import Sequence
from functools import partial

from ...calc.immutable import replace
from ...lab.names import folded
from ...model.edit import Edit
from ...model.field import Field
from ...model.message import UserError, joined, msg
from ...model.paste import Pasted, split_paste
from ...model.paste_numbers import meanings
from ..mode import Notice
from ..pages.series import SeriesPage
from ..picker import Confirmation, Item
from ..work.many_readings import known_values, pasted_edits
from .column import Column
from .grid import Grid, Spot


def paste_across(grid: Grid, spot: Spot, text: str) -> bool:
    """Ask before entering it. False if the text is one column, and so for the cursor's instrument alone."""
    slot = spot.column.slots(spot.block)[spot.row]
    field, angles = slot.field, slot.field.type == "angle"
    if not field.count or grid.is_shared(spot.block, field) or len(grid.columns) == 1:
        return False
    if _is_one_column(text, angles=angles):
        return False
    ahead = grid.columns[grid.columns.index(spot.column) :]
    columns = [column for column in ahead if column.is_measured and spot.row in column.slots(spot.block)]
    cells = [column.cell_at(spot.block, spot.row) for column in columns]
    if (
        spot.column not in columns
        or spot.column.line.text
        or any(not c or c.value is not None for c in cells)
    ):
        raise UserError("work.paste-where")
    serials = [column.serial for column in columns]
    try:
        pasted = split_paste(_below_serials(text, serials, grid), width=len(columns), angles=angles)
    except UserError as error:
        raise UserError("grid.paste-shape", serials=tuple(serials), cause=error.message) from error
    if pasted.gaps:
        raise UserError("entry.paste-gap", places=tuple(pasted.gaps[:5]))
    page = spot.column.blocks[spot.block]
    if not pasted.values or not isinstance(page, SeriesPage):
        raise UserError("work.no-column")
    # More rows would be the next points', which the paste cannot tell from further readings of this one.
    room = page.grid.wanted(field) - (spot.row.reading or 0)
    if len(pasted.values) > room * len(columns):
        raise UserError("grid.paste-long", count=room)
    ways = [pasted.values]
    if not angles:
        comma = grid.shell.words.language == "ru"
        ways = meanings(pasted.values, known_values(page, [field]), decimal_comma=comma)
    _ask(grid, spot, field, columns, [replace(pasted, values=values) for values in ways])
    return True


def _is_one_column(text: str, *, angles: bool) -> bool:
    try:
        return len(split_paste(text, angles=angles).headings) <= 1
    except UserError:
        return not any(mark in text for mark in "\t;")


def _below_serials(text: str, serials: Sequence[str], grid: Grid) -> str:
    """A heading of serial numbers looks like readings. It must be in the grid's order, and is left out."""
    known, lines = [column.serial for column in grid.columns], text.splitlines()
    for number, row in enumerate(lines):
        cells = [cell.strip(' "№') for cell in row.replace(";", "\t").split("\t")]
        named = [serial for cell in cells if (serial := _serial_in(cell, known))]
        if named == list(serials):
            return "\n".join([*lines[:number], *lines[number + 1 :]])
        # One serial number alone may be a title, or a reading with the same digits.
        is_among_others = any(not serial.isdigit() for serial in named) and sum(map(bool, cells)) >= len(
            serials
        )
        if len(set(named)) > 1 or is_among_others:
            raise UserError("grid.paste-order", serials=tuple(named))
    return text


def _serial_in(cell: str, serials: Sequence[str]) -> str | None:
    """It may follow the model, and a spreadsheet drops the zeros before a long number."""
    if cell in serials:
        return cell
    text = folded(cell.replace("№", " "))
    for serial in sorted(serials, key=len, reverse=True):
        own = folded(serial)
        is_shortened = own.isdigit() and len(text) > 2 and text == own.lstrip("0")
        if is_shortened or f" {text}".endswith(f" {own}"):
            return serial
    return None


def _ask(grid: Grid, spot: Spot, field: Field, columns: Sequence[Column], ways: Sequence[Pasted]) -> None:
    items = []
    for pasted in ways:
        edits = [
            _edits(spot, field, column, _part(pasted, n, len(columns))) for n, column in enumerate(columns)
        ]
        shown = joined(*pasted.values[:20], separator="  ")
        items.append(Item(msg("work.paste-as", values=shown), partial(_enter, grid, spot, columns, edits)))
    firsts = zip(columns, ways[0].values, strict=False)
    pairs = joined(*(msg("grid.about", serial=c.serial, text=value) for c, value in firsts), separator="; ")
    about = msg("grid.paste-about", count=len(ways[0].values) // len(columns), first=pairs)
    title, nothing = msg("work.paste-title"), msg("work.paste-nothing")
    grid.shell.push(Confirmation(grid.shell, title, items, about=about, decline=nothing))


def _part(pasted: Pasted, index: int, count: int) -> Pasted:
    return replace(pasted, values=pasted.values[index::count], headings=pasted.headings[index : index + 1])


def _edits(spot: Spot, field: Field, column: Column, pasted: Pasted) -> list[Edit]:
    page = column.blocks[spot.block]
    if not isinstance(page, SeriesPage):
        return []
    try:
        return pasted_edits(column, page, [page.step.field(field.key)], pasted)
    except UserError as error:
        raise UserError("grid.about", serial=column.serial, text=error.message) from error


def _enter(grid: Grid, spot: Spot, columns: Sequence[Column], edits: Sequence[Sequence[Edit]]) -> None:
    with grid.one_entry():
        for column, own in zip(columns, edits, strict=True):
            column.change(own)
    grid.go(grid.next_awaiting(spot))
    grid.note_failures()
    grid.active.notice = Notice(msg("grid.pasted", count=len(columns)))
