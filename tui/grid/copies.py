"""A value that the instruments share is typed once, and then recorded in each session as its own."""

from collections.abc import Sequence

from ...calc.immutable import replace
from ...lab.drafts.flips import with_reason
from ...model.edit import Edit
from ...model.field import Field
from ...model.message import UserError, joined, msg
from ...model.session import SIMULATED
from ..form import ask_reason
from ..mode import Notice
from ..pages.series import SeriesPage
from ..work.session_editor import USUAL_REASONS
from .column import Column
from .grid import Grid, Spot
from .layout import Block, Row


class Copies:
    """Make it before the entry is recorded, which may move its point among the rows."""

    def __init__(self, grid: Grid, source: Column, edits: Sequence[Edit]) -> None:
        self._grid, self._standards = grid, source.draft.session.standards
        self._values: list[tuple[Block, Row, Edit]] = []
        block = None if grid.alone else source.block
        if block is not None:
            for edit in edits:
                row = _row_of(source, block, edit)
                if row is not None and grid.is_shared(block, _field(source, block, row)):
                    self._values.append((block, row, edit))
        self._targets = [column for column in grid.columns if column is not source and column.is_measured]

    @property
    def can_wait(self) -> bool:
        """Ask once it is recorded. A correction may need a reason, and a renamed point moves its rows."""
        here = self._grid.active.block
        are_plain = (edit.old is None and block == here for block, _, edit in self._values)
        return bool(self._values and self._targets) and all(are_plain)

    def put_off(self, why: str) -> None:
        """Twenty sessions take twenty times as long to judge, so the key is answered before they are."""
        grid = self._grid
        grid.owed = {Spot(block, row, column) for block, row, _ in self._values for column in self._targets}

        def record() -> None:
            grid.owed = set()
            with grid.one_entry(goes_on=True):
                self.record(why)

        grid.shell.put_off(record)

    def record(self, why: str) -> None:
        """`why` is the reason that the user has just given for turning a result round, if any."""
        if not self._values:
            return
        turned = []
        for column in self._targets:
            if not self._record_in(column, why):
                turned.append(column)
        if turned:
            self._ask(turned)

    def _ask(self, turned: Sequence[Column]) -> None:
        serials = tuple(column.serial for column in turned)

        def answer(why: str) -> None:
            turned[0].notice = None
            with self._grid.one_entry(goes_on=True):
                for column in turned:
                    self._record_in(column, why)
            self._grid.note_failures()

        turned[0].notice = Notice(msg("grid.not-copied", serials=serials), "warning")  # if Esc is the answer
        about = joined(msg("grid.turns-others", serials=serials), msg("saving.say-why"))
        ask_reason(self._grid.shell, about, USUAL_REASONS, answer, proposes=False)

    def _record_in(self, column: Column, why: str) -> bool:
        """Return False if it waits for a reason."""
        try:
            for block, row, edit in self._values:
                if edits := self._edits(column, block, row, edit):
                    is_flip = column.flip_by(edits) is not None
                    if is_flip and not why:
                        return False
                    column.record(with_reason(edits, why) if is_flip else edits)
        except UserError as error:
            self._grid.hold(msg("grid.about", serial=column.serial, text=error.message))
        return True

    def _edits(self, column: Column, block: Block, row: Row, edit: Edit) -> list[Edit]:
        """A value of the column's own, which differs from the one replaced, is left alone."""
        cell = column.cell_at(block, row)
        if cell is None or cell.field is None:
            return []
        old, new = edit.old, edit.new
        if cell.field.to == "standards":
            old, new = self._own_names(column, old), self._own_names(column, new)
            if new is None and edit.new is not None:
                return []
        if repr(cell.value) == repr(new) or cell.value not in (None, old):
            return []
        page = column.blocks[block]
        edits = page.edits(cell, replace(edit, address=cell.address, old=cell.value, new=new))
        if isinstance(page, SeriesPage) and edit.device.startswith(SIMULATED):
            edits[-1:-1] = page.edits_to_mark_simulated()
        return edits

    def _own_names(self, column: Column, named: object) -> object:
        """Return the same standards by the column's ids; None if it lacks one of them."""
        if isinstance(named, list):
            names = [self._own_names(column, name) for name in named]
            return None if None in names else names
        theirs, own = self._standards.get(str(named), {}), column.draft.session.standards
        same = [
            name
            for name, table in own.items()
            if theirs and all(table.get(key) == theirs.get(key) for key in ("name", "certificate", "serial"))
        ]
        return named if named in same else same[0] if len(same) == 1 else None


def _row_of(column: Column, block: Block, edit: Edit) -> Row | None:
    """A paste also fills readings that have no cell yet."""
    page = column.blocks[block]
    for row, slot in column.slots(block).items():
        if slot.cell and slot.cell.address == edit.address:
            return row
        if row.reading == 0 and page.owns(edit.address) and edit.address[2:-1] == (row.key,):
            return row._replace(reading=int(edit.address[-1]))
    return None


def _field(column: Column, block: Block, row: Row) -> Field:
    return column.slots(block)[row if row.reading is None else row._replace(reading=0)].field
