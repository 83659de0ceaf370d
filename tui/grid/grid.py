"""The columns together: their rows, whose turn it is, and which of them has the keys and the devices."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from ...devices.events import Captured, Fault
from ...engine.layout import keep_layouts
from ...model.field import Field
from ...model.message import Message, UserError, msg
from ..mode import ModeStack
from ..pages.page import SessionPage
from ..pages.series import SeriesPage
from ..work.workspace import Workspace
from .column import Column
from .layout import Block, Row, Slot, merged_order

END = "end-of-grid"  # the cursor, when no cell is left: a value typed too many lands nowhere


class Spot(NamedTuple):
    block: Block
    row: Row
    column: Column


class Grid:
    def __init__(self, shell: ModeStack) -> None:
        self.shell = shell
        self.columns: list[Column] = []
        self.alone = False  # the active instrument is shown on its own pages
        self.downward = False  # Enter finishes one instrument's point before it goes to the next instrument
        self.previous: Column | None = None  # which took the last entry
        self.halt: Message | None = None  # why keys are held
        self.steps: list[tuple[Column, int]] = []  # of undo; those of one entry have one number
        self.reason = ""  # just given; it serves every column that the same entry turns round
        self.has_asked_room = False
        self.entries = 0
        self.is_recording = False
        self.owed: set[Spot] = set()  # cells that a shared value has yet to reach
        self._index = 0
        self._chosen: dict[tuple[Hashable, str], bool] = {}  # whether a field is shared, where the user said
        self._orders: list[list[Block]] = []
        self._blocks: list[Block] = []
        self._stopped: list[Column] = []

    @property
    def active(self) -> Column:
        """Only this column stands on the stack of modes, in the grid's name."""
        return self.columns[self._index]

    def open(self) -> None:
        keep_layouts(len(self.columns))
        self._stopped = [column for column in self.columns if column.stopped]
        self.shell.push(self.active)
        self.listen()
        self.go(self.first_awaiting() or next(self._spots(self.blocks, downward=False), None))

    def close(self) -> None:
        keep_layouts(1)
        for column in self.columns:
            Workspace.close(column)

    @contextmanager
    def one_entry(self, *, goes_on: bool = False) -> Iterator[None]:
        """Whatever is recorded within, in any column, is taken back by one undo."""
        was_recording, self.is_recording = self.is_recording, True
        self.entries += 0 if was_recording or goes_on else 1
        try:
            yield
        finally:
            self.is_recording = was_recording

    @property
    def doubted(self) -> Column | None:
        """Whose doubt is on the screen: the last entry's goes before the cursor's."""
        near = (column for column in (self.previous, self.active) if column and not column.is_read_only)
        return next((column for column in near if column.doubt_in_view), None)

    # Rows

    @property
    def blocks(self) -> list[Block]:
        orders = [column.order for column in self.columns]
        if orders != self._orders:
            self._blocks = merged_order(orders, list(self.active.draft.session.profile.steps))
        self._orders = orders
        return self._blocks

    def rows(self, block: Block) -> dict[Row, Slot]:
        """Return them in order, each with the slot of some column; with one that is shown, if any is."""
        rows: dict[Row, Slot] = {}
        for column in self.columns:
            for row, slot in column.slots(block).items():
                if row not in rows or (slot.is_shown and not rows[row].is_shown):
                    rows[row] = slot
        return dict(sorted(rows.items(), key=lambda pair: pair[1].rank))

    @property
    def spot(self) -> Spot | None:
        place = self.active.place
        return Spot(*place, self.active) if place else None

    # What is typed once for all

    def is_shared(self, block: Block, field: Field) -> bool:
        chosen = self._chosen.get((block.step, field.key))
        if chosen is not None:
            return chosen
        step = self.active.draft.session.profile.steps.get(str(block.step))
        return step is not None and (
            field.shared or field.around or field.to == "standards" or field.key in step.each
        )

    def switch_sharing(self, block: Block, field: Field) -> bool:
        if field.key == "readings" or field.if_false in ("fail", "sight"):
            raise UserError("grid.never-shared")
        self._chosen[block.step, field.key] = is_shared = not self.is_shared(block, field)
        return is_shared

    def is_behind(self, column: Column) -> bool:
        """Whether its marks are from before the last entry."""
        return any(spot.column is column for spot in self.owed)

    def shares_readings(self, block: Block) -> bool:
        page = self.active.blocks.get(block)
        return isinstance(page, SeriesPage) and any(self.is_shared(block, f) for f in page.grid.columns)

    # The cursor

    def activate(self, column: Column) -> None:
        old, modes = self.active, self.shell.modes
        if column is not old:
            modes[modes.index(old)] = column
            self._index = self.columns.index(column)
            column.held, old.held = old.held, []

    def go(self, spot: Spot | None) -> None:
        if spot is None:
            self.active.cursor = END
            return
        self.activate(spot.column)
        spot.column.show(spot.column.blocks[spot.block], spot.column.cell_at(spot.block, spot.row))

    def _spots(self, blocks: Sequence[Block], *, downward: bool) -> Iterator[Spot]:
        """Yield every cell, in the order of entry."""
        for block in blocks:
            rows = self.rows(block)
            if downward:
                pairs = ((row, column) for column in self.columns for row in rows)
            else:
                pairs = ((row, column) for row in rows for column in self.columns)
            yield from (Spot(block, row, column) for row, column in pairs if column.cell_at(block, row))

    def first_awaiting(self, *, only_required: bool = False) -> Spot | None:
        spots = self._spots(self.blocks, downward=self.downward)
        return next((spot for spot in spots if _awaits(spot, only_required=only_required)), None)

    def next_awaiting(self, after: Spot, *, downward: bool = False) -> Spot | None:
        """It never turns back: what was passed by waits until the end."""
        blocks, rows = self.blocks, list(self.rows(after.block))
        downward = downward or self.downward

        def turn(spot: Spot) -> tuple[int, int]:
            row, column = rows.index(spot.row), self.columns.index(spot.column)
            return (column, row) if downward else (row, column)

        for spot in self._spots(blocks[blocks.index(after.block) :], downward=downward):
            is_later = spot.block != after.block or turn(spot) > turn(after)
            if is_later and spot not in self.owed and _awaits(spot):
                return spot
        return None

    def beside(self, spot: Spot, step: int) -> Spot | None:
        """Return the next column's cell in this row, or else the nearest above it in the point."""
        rows = list(self.rows(spot.block))
        index, upward = self.columns.index(spot.column), rows[rows.index(spot.row) :: -1]
        for column in self.columns[index::step][1:]:
            slots = column.slots(spot.block)
            for row in upward:
                if (slot := slots.get(row)) and slot.cell and (slot.is_shown or row == spot.row):
                    return Spot(spot.block, row, column)
        return None

    def along(self, spot: Spot | None, step: int, *, by_point: bool = False) -> Spot | None:
        """Return the column's next cell up or down, or the first of its next point."""
        column, blocks = self.active, self.blocks
        for block in blocks[blocks.index(spot.block) if spot else -1 :: step]:
            slots = column.slots(block)
            rows = sorted(slots, key=lambda row: slots[row].rank)[:: 1 if by_point else step]
            if spot and block == spot.block:
                rows = [] if by_point else rows[rows.index(spot.row) + 1 :]
            for row in rows:
                if slots[row].cell and slots[row].is_shown:
                    return Spot(block, row, column)
        return None

    def is_due(self, page: SessionPage) -> bool:
        """The room at the end is asked for once, also where no verdict needs it."""
        return page.id == "room-end" and page.awaits_entry and not self.has_asked_room

    def note_failures(self) -> None:
        """Enter now passes a column by, so values typed ahead would each land one instrument on."""
        stopped = [column for column in self.columns if column.stopped]
        new = [column.serial for column in stopped if column not in self._stopped]
        self._stopped = stopped
        if new and not self.alone and self.active.cursor != END:
            self.hold(msg("grid.drops-out", serials=tuple(new)))

    def hold(self, why: Message) -> None:
        self.halt, self.active.holding = why, True

    # Devices

    def listen(self) -> None:
        self.shell.lab.desk.listener = self._event

    @property
    def room_keeper(self) -> Column:
        """One session records the sensor, and the visit hands its records to the others."""
        return next((column for column in self.columns if not column.is_read_only), self.active)

    def _event(self, kind: str, event: Captured | Fault) -> None:
        if event.ticket is not None:
            for column in self.columns:  # only the one that asked knows the ticket
                column.capture.hear(kind, event)
        else:
            (self.room_keeper if kind == "climate" else self.active).capture.hear(kind, event)


def _awaits(spot: Spot, *, only_required: bool = False) -> bool:
    _, _, cell, is_shown = spot.column.slots(spot.block)[spot.row]
    if cell is None or not (is_shown and cell.awaits_entry) or (only_required and not cell.required):
        return False
    return spot.column.is_measured
