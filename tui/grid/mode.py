"""A column while it has the keys: where Enter and the arrows lead, and what the grid adds to its commands."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial

from typing_extensions import override

from ...calc.immutable import replace
from ...lab.drafts.draft import Draft, observes
from ...model.edit import Edit
from ...model.message import UserError, msg
from ...sessions.saver import SaveState
from ..cells import InputCell, button
from ..keys import Key, is_character
from ..mode import Command, Notice
from ..text import ScreenLine
from ..work.doubts import CONFIRM_KEY, MEND_KEY, answer_doubt
from ..work.session_editor import SessionEditor
from ..work.visit import GRID_KEY
from ..work.workspace import Workspace
from .column import Column
from .copies import Copies
from .grid import END, Grid
from .pasting import paste_across
from .view import GridView

_LOOKING = ("f7", "ctrl+l", "ctrl+w", "ctrl+z")  # the commands that a locked session keeps


class GridMode(Column):
    def __init__(self, grid: Grid, view: GridView, draft: Draft) -> None:
        self.grid, self._grid_view = grid, view
        self._stays = False  # an arrow has ended the entry, and will say where to go
        self._goes_down = False  # the entry was one of a run that belongs to this instrument
        self._by_enter = False  # so no arrow, command or held key follows the entry in hand
        super().__init__(grid.shell, draft)

    @property
    def _in_grid(self) -> bool:
        return not self.grid.alone and (self.cursor == END or self.place is not None)

    @property
    @override
    def is_on_top(self) -> bool:
        return self.shell.top is self.grid.active

    @property
    @override
    def save_state(self) -> SaveState:
        """The cursor has left the column of the last entry, so "saved" must speak for them all."""
        if self.grid.owed:
            return SaveState("saving")
        states = (column.draft.saver.state for column in self.grid.columns if column.draft.barred is None)
        return next((state for state in states if state.kind != "saved"), SaveState("saved"))

    @override
    def cells(self) -> Sequence[InputCell]:
        if self.cursor == END:
            return [button(END, msg("grid.end"), self._go_to_what_lacks)]
        return super().cells()

    # Keys

    @override
    def intercept(self, key: Key) -> bool:
        grid = self.grid
        if super().intercept(key):
            return True
        if not self._in_grid:  # a command has led off the grid, and only the user leads back
            grid.alone = True
        if not is_character(key):
            for column in grid.columns:
                if column is not self:
                    column.notice = None
                    if key == "f5":  # a device has one request at a time
                        column.capture.cancel()
        if not self.holding:
            grid.halt = None
        return False

    @override
    def key(self, key: Key) -> None:
        if self._in_grid and key in ("pageup", "pagedown"):
            self._move(self.cell, str(key))
            return
        self._by_enter = key == "enter" and not self.held
        try:
            super().key(key)
        finally:
            self._by_enter = False

    @override
    def _move(self, cell: InputCell, key: str) -> None:
        if not self._in_grid:
            super()._move(cell, key)
            return
        grid, self._stays, self.notice = self.grid, True, None
        try:
            if not self.settle():
                return
        finally:
            self._stays = False
        self.line.set("")
        spot, step = grid.spot, -1 if key in ("left", "up", "pageup") else 1
        if key in ("left", "right"):
            target = spot and grid.beside(spot, step)
        else:
            target = grid.along(spot, step, by_point=key.startswith("page")) if spot or step < 0 else None
        grid.previous = None
        if target is not None or (spot and step > 0 and key != "right"):
            grid.go(target)
        grid.note_failures()

    @override
    def commit(self) -> None:
        super().commit()
        if self.grid.active is not self:
            self.pass_held()

    @override
    def paste(self, text: str) -> None:
        spot = self.grid.spot if self._in_grid else None
        if spot is None or not paste_across(self.grid, spot, text):
            super().paste(text)

    @override
    def advance(self, cursor: Hashable, *, stored: bool, aside: bool = False) -> None:
        grid = self.grid
        if grid.active is not self or self._stays:
            return
        self.cursor = cursor
        if grid.alone or (spot := grid.spot) is None:
            super().advance(cursor, stored=stored, aside=aside)
            return
        downward = stored and self._goes_down and not grid.shares_readings(spot.block)
        grid.previous = self

        def go_on() -> None:
            grid.go(grid.next_awaiting(spot, downward=downward))
            grid.note_failures()

        if grid.owed:  # for one frame: the other columns may yet fail, or want something else first
            grid.go(grid.next_awaiting(spot, downward=downward))
            self.shell.put_off(go_on)
        else:
            go_on()

    def _go_to_what_lacks(self) -> None:
        """First the cells that were passed by, then what the grid has no row for, such as the room."""
        grid = self.grid
        if (spot := grid.first_awaiting(only_required=True)) is not None:
            grid.go(spot)
            return
        self.go_to_first_cell()
        for column in grid.columns:
            if not column.is_read_only:
                column.visit.catch_up()
                lacking = (page for page in column.pages if page.missing or grid.is_due(page))
                if column.is_measured and (page := next(lacking, None)) is not None:
                    grid.has_asked_room |= page.id == "room-end"
                    grid.activate(column)
                    column.show(page)
                    grid.alone = True
                    column.notice = Notice(msg("grid.back-hint"), "void")
                    return
        self.shell.pop(self)

    # Entries

    @override
    def _ask_why(self, about: object, answer: Callable[[str], object]) -> None:
        def answered(why: str) -> None:
            self.grid.reason = why
            try:
                answer(why)
            finally:
                self.grid.reason = ""

        if self.grid.reason:
            answer(self.grid.reason)
        else:
            super()._ask_why(msg("grid.about", serial=self.serial, text=about), answered)

    @override
    def record(self, edits: Sequence[Edit], *, undoable: bool = True) -> None:
        grid = self.grid
        if grid.owed:
            self.shell.catch_up()
        copies = None if grid.is_recording or not undoable else Copies(grid, self, edits)
        with grid.one_entry():
            super().record(edits, undoable=undoable)
            if undoable:
                grid.steps.append((self, grid.entries))
            if copies is not None and self._by_enter and copies.can_wait:
                copies.put_off(grid.reason)
            elif copies is not None:
                copies.record(self.grid.reason)
        # A cable joins a device to one instrument, and a pasted column is of one.
        readings = [edit for edit in edits if len(edit.address) == 4 and edit.logged]
        self._goes_down = edits[-1].source == "device" or len(readings) > 1
        if observes(edits):
            grid.room_keeper.capture.recorder.begin(by_itself=True)

    @override
    def undo(self) -> None:
        """The grid has one history, whichever columns its entries went into."""
        grid = self.grid
        grid.steps = [step for step in grid.steps if step[0].draft.can_undo]
        if self.line.text or not grid.steps:
            super().undo()
        else:
            grid.activate(grid.steps[-1][0])
            SessionEditor.undo(grid.active)

    @override
    def _undo(self, edits: Sequence[Edit]) -> None:
        grid = self.grid
        super()._undo(edits)
        entry = grid.steps.pop()[1] if grid.steps else None
        grid.previous = None
        if grid.steps and grid.steps[-1][1] == entry:
            self.notice = None
            self.undo()
        else:
            grid.note_failures()

    def _answer_doubt(self, *, may_mend: bool) -> None:
        """The cursor stays, so that typing goes on where it was. A doubt not in view is shown first."""
        grid = self.grid
        column = grid.doubted or next((c for c in grid.columns if c.has_doubts), None)
        if column is None:
            self.notice = Notice(msg("answers.none"))
            return
        if column is not grid.doubted:
            grid.activate(column)
            grid.previous = None
        answer_doubt(column, may_mend=may_mend)

    # Commands

    @override
    def commands(self) -> Sequence[Command]:
        own = [command for command in super().commands() if command.key != GRID_KEY]
        if self.draft.barred is not None:
            own = [
                command for command in own if command.key in _LOOKING or command.key in ("ctrl+r", "ctrl+d")
            ]
        if not self._in_grid:
            return [Command(msg("grid.back"), partial(self._settled, self._come_back), GRID_KEY), *own]
        grid = self.grid
        added = [
            Command(msg("grid.alone"), self._go_alone, GRID_KEY, msg("grid.alone-short")),
            Command(msg("grid.share"), self._switch_sharing, "ctrl+e", msg("grid.share-short")),
            Command(msg("grid.across" if grid.downward else "grid.downward"), self._switch_order),
            Command(msg("answers.mend"), partial(self._answer_doubt, may_mend=True), MEND_KEY),
            Command(msg("answers.confirm"), partial(self._answer_doubt, may_mend=False), CONFIRM_KEY),
        ]
        # The footer has no room for all.
        kept = [
            c if c.key == "f5" else replace(c, short=None)
            for c in own
            if c.key not in (MEND_KEY, CONFIRM_KEY)
        ]
        return [*(replace(c, run=partial(self._settled, c.run)) for c in added), *kept]

    def _settled(self, action: Callable[[], object]) -> None:
        if self.line.text.strip():
            self.notice = Notice(msg("work.finish-entry"), "warning")
        else:
            action()

    def _go_alone(self) -> None:
        if self.draft.barred is not None:
            raise UserError(self.draft.barred)
        self.visit.catch_up()
        self.grid.alone = True
        if self.cursor == END:
            self.show(self.first_page())
        self.notice = Notice(msg("grid.back-hint"), "void")

    def _come_back(self) -> None:
        grid = self.grid
        grid.note_failures()  # they were seen on the instrument's own pages
        grid.alone, grid.previous = False, None
        if self.place is None:
            grid.go(grid.first_awaiting())

    def _switch_sharing(self) -> None:
        if (spot := self.grid.spot) is not None:
            field = self.slots(spot.block)[spot.row].field
            is_shared = self.grid.switch_sharing(spot.block, field)
            self.notice = Notice(msg("grid.now-shared" if is_shared else "grid.now-own", what=field.label))

    def _switch_order(self) -> None:
        self.grid.downward = not self.grid.downward

    # The mode stands for all the columns

    @override
    def draw(self, width: int, height: int) -> Sequence[ScreenLine]:
        return self._grid_view.draw(width, height) if self._in_grid else super().draw(width, height)

    @override
    def help(self) -> Sequence[tuple[int, object]]:
        about = [(0, msg("grid.title")), (1, msg("grid.help"))] if self._in_grid else []
        return [*about, *super().help()]

    @override
    def poll(self) -> None:
        for column in self.grid.columns:
            if self.shell.finished:  # another copy has taken a file over
                return
            column.look_again()
            Workspace.poll(column)

    @override
    def resume(self) -> None:
        self.grid.listen()  # a session that was opened above has had the devices
        for column in self.grid.columns:
            Workspace.resume(column)

    @override
    def close(self) -> None:
        self.grid.close()
