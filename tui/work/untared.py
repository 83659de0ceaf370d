"""A balance that is not tared between readings: each reading is its display less the one before."""

from collections.abc import Callable, Hashable, Sequence
from decimal import Decimal
from functools import partial

from ...calc.immutable import replace
from ...model.edit import Edit
from ...model.entry import accepted
from ...model.message import msg
from ..cells import InputCell
from ..mode import Command
from ..pages.page import SessionPage
from ..pages.series import SeriesPage
from ..picker import Confirmation, Item
from .session_editor import SessionEditor

_TOO_MUCH = Decimal("1.5")  # times the expected reading: more than one delivery is on the pan


class Untared:
    def __init__(self, work: SessionEditor) -> None:
        self._work = work
        self._is_on: bool | None = None  # None until the verifier has said
        # The latest display, and the one cell that may start from it: any other needs it read anew.
        self._display: tuple[Hashable, Decimal] | None = None

    def commands(self) -> Sequence[Command]:
        page = self._work.page
        if not isinstance(page, SeriesPage) or not any(column.differences for column in page.step.columns):
            return ()
        title = msg("work.untared-off" if self._is_on else "work.untared-on")
        return (Command(title, partial(self._switch, not self._is_on)),)

    def _switch(self, is_on: bool) -> None:
        self._is_on, self._display = is_on, None

    def takes(self, cell: InputCell) -> bool:
        return bool(self._is_on and cell.field and cell.field.differences and cell.value is None)

    def text(self) -> object:
        cell = self._work.cell
        if not self.takes(cell):
            return None
        before = self._before(cell)
        if before is None:
            return msg("work.untared-start")
        return msg("work.untared-next", display=cell.worded(before))

    def _before(self, cell: InputCell) -> Decimal | None:
        return self._display[1] if self._display and self._display[0] == cell.id else None

    def on_pan(self, cell: InputCell) -> Decimal:
        """Return what a simulated balance holds already."""
        return (self.takes(cell) and self._before(cell)) or Decimal(0)

    def difference(self, cell: InputCell, edit: Edit) -> Edit | None:
        """Return the edit of a display as that of its reading; None if it is the one to start from."""
        before, display = self._before(cell), edit.new
        if before is None or cell.field is None:
            self._display = (cell.id, display)
            self._work.notice = None
            return None
        reading = accepted(cell.field, display - before)
        self.passed(cell, display)
        return replace(edit, new=reading, typed=f"{display:f} − {before:f}")

    def passed(self, cell: InputCell, display: Decimal) -> None:
        """Note the display at which a reading was recorded."""
        if cell.field and cell.field.differences:
            self._display = ((*cell.address[:-1], int(cell.address[-1]) + 1), display)

    def is_in_doubt(self, page: SessionPage, cell: InputCell, display: Decimal) -> bool:
        if self._is_on is not None or not isinstance(page, SeriesPage):
            return False
        expected = page.point.expected.get(cell.field.key) if cell.field and cell.field.differences else None
        return bool(expected) and display > _TOO_MUCH * expected

    def ask(self, cell: InputCell, display: Decimal, record: Callable[[], None]) -> None:
        def answer(is_on: bool) -> None:
            self._is_on = is_on
            record()

        items = [
            Item(msg("work.untared-on"), partial(answer, True)),
            Item(msg("work.untared-as-is"), partial(answer, False)),
        ]
        about = msg("work.untared-about", display=cell.worded(display))
        shell = self._work.shell
        shell.push(Confirmation(shell, cell.label, items, about=about, decline=msg("work.paste-nothing")))
