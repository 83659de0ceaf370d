"""Which of a session's pages and cells stand beside which of another's."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from ...model.field import Field
from ..cells import InputCell
from ..pages.forms import DeclaredPage
from ..pages.page import SessionPage
from ..pages.series import SeriesPage


class Block(NamedTuple):
    """A point, or a page of checks. It is equal in all the sessions that have it."""

    step: Hashable
    names: tuple[str, ...] = ()  # its standard, direction and units
    numbers: tuple[Decimal, ...] = ()
    repeat: int = 0  # how many before it have the same of all these


class Row(NamedTuple):
    key: str
    unit: str  # a value never passes from one unit's row to another's
    reading: int | None = None


class Slot(NamedTuple):
    """A row, as one session has it."""

    rank: tuple[int, int, int]  # in the order of entry
    field: Field
    cell: InputCell | None  # None for a reading whose turn has not come
    is_shown: bool


def blocks_of(pages: Iterable[SessionPage]) -> dict[Block, SessionPage]:
    blocks: dict[Block, SessionPage] = {}
    seen: Counter[Block] = Counter()
    for page in pages:
        if isinstance(page, DeclaredPage) and page.id != "setup":
            blocks[Block(("checks", page.id))] = page
        elif isinstance(page, SeriesPage) and page.point.live:
            block = _point(page)
            blocks[block._replace(repeat=seen[block])] = page
            seen[block] += 1
    return blocks


def _point(page: SeriesPage) -> Block:
    names, numbers = [], []
    for field in map(page.step.field, page.step.each):
        value = page.table.get(field.key, field.default)
        if isinstance(value, Decimal | int):
            numbers.append(Decimal(value))
            names.append(field.unit)
        elif field.to == "standards" and isinstance(value, str):  # its id is the session's own affair
            names.append(page.session.standard(value).name or value)
        else:
            names.append(str(value))
    return Block(page.step.id, tuple(names), tuple(numbers))


def slots_of(page: SessionPage, *, is_done: bool) -> dict[Row, Slot]:
    if not isinstance(page, SeriesPage):
        return {
            Row(".".join(map(str, cell.address)), cell.field.unit): _single(
                index, cell.field, cell, is_done=is_done
            )
            for index, cell in enumerate(page.cells)
            if cell.field
        }
    cells, slots = {cell.address[2:]: cell for cell in page.cells}, {}
    for index, field in enumerate(page.step.fields):
        if field.count:
            for reading in range(max(page.grid.wanted(field), len(page.grid.values(field)) + 1)):
                cell = cells.get((field.key, reading))
                is_shown = cell is None or cell.value is not None or cell.awaits_entry
                rank = _rank(page, field, index, reading)
                slots[Row(field.key, field.unit, reading)] = Slot(rank, field, cell, is_shown)
        elif cell := cells.get(field.path):
            slot = _single(index, field, cell)
            # The point's title has it, or there is nothing else that it could be.
            is_plain = cell.value is not None and (field.key in page.step.each or len(cell.choices) == 1)
            slots[Row(field.key, field.unit)] = slot._replace(is_shown=False) if is_plain else slot
    return slots


def _single(index: int, field: Field, cell: InputCell, *, is_done: bool = False) -> Slot:
    is_asked = cell.required if is_done else cell.awaits_entry
    return Slot((0, index, 0), field, cell, cell.value is not None or is_asked)


def _rank(page: SeriesPage, column: Field, index: int, reading: int) -> tuple[int, int, int]:
    """The order is that of the series' own page."""
    if column not in page.grid.columns:
        return (3 if column.around and reading else 1, index, reading)
    place = page.grid.columns.index(column)
    return (2, reading, place) if page.step.alternate else (2, place, reading)


def merged_order(orders: Sequence[Sequence[Block]], steps: Sequence[str]) -> list[Block]:
    """Keep each session's order. Points that only some have go where a rising or falling run meets them."""
    ranks = _ranks(orders, steps)
    merged: list[Block] = []
    for order in dict.fromkeys(map(tuple, orders)):
        own, place = set(order), 0
        for block in order:
            if block in merged:
                place = max(place, merged.index(block) + 1)
                continue
            while place < len(merged) and merged[place] not in own and ranks[merged[place]] <= ranks[block]:
                place += 1
            merged.insert(place, block)
            place += 1
    return merged


def _ranks(
    orders: Sequence[Sequence[Block]], steps: Sequence[str]
) -> Mapping[Block, tuple[int, int, list[Decimal]]]:
    runs: dict[tuple[Hashable, tuple[str, ...]], list[Block]] = {}
    for block in dict.fromkeys(block for order in orders for block in order):
        runs.setdefault((block.step, block.names), []).append(block)
    ranks = {}
    for number, run in enumerate(runs.values()):
        sign = -1 if run[1:] and run[1].numbers < run[0].numbers else 1
        for block in run:
            step = steps.index(block.step) if block.step in steps else -1
            ranks[block] = (step, number, [sign * value for value in block.numbers])
    return ranks
