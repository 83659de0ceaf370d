"""One instrument of a grid. It is a whole workspace, so it judges, asks and saves as it would alone."""

from collections.abc import Iterator, Sequence

from typing_extensions import override

from ...lab.drafts.draft import Draft
from ...model.edit import Edit
from ...model.entry import Entry
from ...model.message import Message, UserError
from ..cells import InputCell
from ..mode import ModeStack
from ..pages.forms import DeclaredPage
from ..pages.page import SessionPage
from ..text import ScreenLine
from ..work.workspace import Workspace
from .layout import Block, Row, Slot, blocks_of, slots_of


class Column(Workspace):
    def __init__(self, shell: ModeStack, draft: Draft) -> None:
        self._laid_out: object = None  # the pages that the following were made from
        self._blocks: dict[Block, SessionPage] = {}
        self._order: list[Block] = []
        self._slots: dict[Block, dict[Row, Slot]] = {}
        self._drawn: dict[object, ScreenLine] = {}
        super().__init__(shell, draft)
        # What is optional on a page of checks that is done already has been passed by once.
        self._done = {p.id for p in self.pages if isinstance(p, DeclaredPage) and not p.awaits_entry}

    def _lay_out(self) -> None:
        """Only a column that has changed is worked out again, so an entry costs the same among twenty."""
        if self._laid_out is not self.pages:
            self._laid_out, self._blocks = self.pages, blocks_of(self.pages)
            self._order, self._slots, self._drawn = list(self._blocks), {}, {}

    @property
    def blocks(self) -> dict[Block, SessionPage]:
        self._lay_out()
        return self._blocks

    @property
    def order(self) -> list[Block]:
        self._lay_out()
        return self._order

    @property
    def drawn(self) -> dict[object, ScreenLine]:
        """The view's store of this column's cells, which is emptied when the session changes."""
        self._lay_out()
        return self._drawn

    def slots(self, block: Block) -> dict[Row, Slot]:
        page = self.blocks.get(block)
        if block not in self._slots:
            self._slots[block] = slots_of(page, is_done=page.id in self._done) if page else {}
        return self._slots[block]

    def cell_at(self, block: Block, row: Row) -> InputCell | None:
        slot = self.slots(block).get(row)
        return slot.cell if slot else None

    @property
    def block(self) -> Block | None:
        """That of the page on show, unless the grid has no place for it."""
        own = self.page
        return next((block for block, page in self.blocks.items() if page is own), None)

    @property
    def place(self) -> tuple[Block, Row] | None:
        if (block := self.block) is None:
            return None
        cell = self.cell
        return next(((block, row) for row, slot in self.slots(block).items() if slot.cell is cell), None)

    @property
    def serial(self) -> str:
        return self.draft.session.instrument.serial or self.draft.path.stem

    @property
    def is_read_only(self) -> bool:
        return self.draft.session.issued or self.draft.barred is not None

    @property
    def is_measured(self) -> bool:
        """Whether Enter stops at it. One that has failed for good can still be reached by the arrows."""
        return not self.is_read_only and self.stopped is None

    @property
    def has_doubts(self) -> bool:
        return not self.is_read_only and bool(self.draft.assessment.doubts_to_answer)

    @override
    def store(self, cell: InputCell, entry: Entry, typed: str) -> None:
        if self.draft.barred is not None:
            raise UserError(self.draft.barred)
        super().store(cell, entry, typed)

    def flip_by(self, edits: Sequence[Edit]) -> Message | None:
        return self._flips.flip(self.draft.assessment, edits)

    def remarks(self) -> Iterator[object]:
        yield from self._timers.texts()
        yield from self.capture.texts()

    def look_again(self) -> None:
        """Follow a file that another copy of the app is writing."""
        old = self.draft
        if old.barred is not None and old.saver.state.kind == "changed":
            self.draft = Draft.looked_at(old.path, self.shell.jobs.post, old.barred)
            old.close(self.shell.lab.home)
