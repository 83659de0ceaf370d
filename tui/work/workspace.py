"""The mode in which a session is filled in: a list of steps, and the page of one of them."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ...lab.draft import Draft
from ...model.assessment import Finding
from ...model.edit import Edit
from ...model.entry import Entry
from ...model.explain import clause_note
from ...model.message import Message, UserError, joined, msg
from ...model.session import Address
from ..cells import Cell
from ..editor import Editor
from ..form import ask_reason
from ..formview import cell_help
from ..keys import Key
from ..mode import Command, Notice
from ..pages.forms import DeclaredPage, InstrumentPage
from ..pages.groups import CollectionPage
from ..pages.page import Page
from ..pages.result import ResultPage, against_limit
from ..pages.room import RoomPage
from ..pages.series import SeriesPage
from ..pages.standards import StandardsPage
from ..text import Line
from . import bulk, view
from .capture import Capture
from .commands import workspace_commands
from .keeping import leave, watch_file
from .papers import Papers
from .timers import Timers

if TYPE_CHECKING:
    from ..shell import Shell


class Workspace(Editor):
    def __init__(self, shell: "Shell", draft: Draft) -> None:
        super().__init__(shell)
        self.draft = draft
        self.timers, self.papers, self.capture = Timers(), Papers(self), Capture(self)
        self.findings_by_series: dict[str, list[Finding]] = {}
        self.sidebar: tuple[object, list[Line]] = (None, [])  # the last one drawn, and what of
        self._pages: list[Page] = []
        self._index = 0
        self.spectra_folder: Path | None = None
        self.page_id: Hashable = None
        self._from: Hashable = None  # the page of the latest entry
        self.show(self._first_page())
        if old := draft.session.get("supersedes"):
            self.notice = Notice(msg("work.supersedes", number=draft.session.get("number"), old=old), "void")

    # Pages

    @property
    def pages(self) -> list[Page]:
        assessment, profile = self.draft.assessment, self.draft.session.profile
        if not self._pages or self._pages[0].assessment is not assessment:
            self.findings_by_series = {}
            for finding in assessment.findings:
                if finding.status != "pass" and finding.series is not None:
                    self.findings_by_series.setdefault(finding.series, []).append(finding)
            declared = [DeclaredPage(self, page) for page in profile.pages]
            self._pages = [
                InstrumentPage(self),
                *(page for page in declared if page.id == "setup"),
                *(CollectionPage(self, collection) for collection in profile.collections),
                StandardsPage(self),
                RoomPage(self, at_end=False),
                *(page for page in declared if page.id != "setup"),
                *(SeriesPage(self, point) for point in assessment.points),
                RoomPage(self, at_end=True),
                ResultPage(self),
            ]
        return self._pages

    @property
    def page(self) -> Page:
        """The page on show; if it has gone, the one that took its place."""
        pages = self.pages
        if self._index >= len(pages) or pages[self._index].id != self.page_id:
            fallback = min(self._index, len(pages) - 1)
            self._index = next((n for n, page in enumerate(pages) if page.id == self.page_id), fallback)
            self.page_id = pages[self._index].id
        return pages[self._index]

    def _first_page(self) -> Page:
        """Open on the first missing input. A series under way goes before spare points and standards."""
        if self.draft.session.issued or self.draft.assessment.verdict == "pass":
            return self.pages[-1]
        waiting = [
            page for page in self.pages if page.missing or (page.open and not self.draft.session.series)
        ]
        if any(isinstance(page, SeriesPage) and page.point.started for page in waiting):
            needed = [f.address for f in self.draft.assessment.findings if f.status == "incomplete"]
            waiting = [
                page
                for page in waiting
                if (page.point.started if isinstance(page, SeriesPage) else any(map(page.owns, needed)))
            ]
        return waiting[0] if waiting else self.pages[-1]

    def show(self, page: Page, cell: Cell | None = None) -> None:
        self.page_id, self.cursor = page.id, (cell or page.first_cell()).id

    def open_page(self, name: Hashable) -> None:
        self.page_id = name
        self.show(self.page)

    def go_to(self, address: Address) -> None:
        """Put the cursor on an input, or as near to it as there is a cell."""
        owners = [page for page in self.pages if page.owns(address)]
        if address == ("series",):
            unstarted = [page for page in self.pages if isinstance(page, SeriesPage) and page.missing]
            owners = unstarted or [page for page in self.pages if page.id == "standards"]
            self.notice = None if unstarted else Notice(msg("work.add-hint"), "warning")
        for page in owners[:1]:
            self.show(
                page, next((cell for cell in page.cells if cell.address[: len(address)] == address), None)
            )

    @property
    def stopped(self) -> Finding | None:
        """The failure that ends this verification, if there is one."""
        assessment = self.draft.assessment
        ending = (f for f in assessment.reasons if f.on_sight or assessment.session.profile.stop_clause)
        return next(ending, None) if assessment.verdict == "fail" else None

    def next_page(self) -> None:
        page = self.page
        later = [other for other in self.pages[self.pages.index(page) + 1 :] if other.open]
        if self.stopped is not None:
            later = [other for other in later if other.id == "room-end" and not self.stopped.on_sight]
        self.show(later[0] if later else self.pages[-1])

    # Editing

    def cells(self) -> Sequence[Cell]:
        return self.page.cells

    def neighbour(self, cell: Cell, key: str) -> Cell | None:
        return self.page.neighbour(cell, key)

    def skip(self, cell: Cell) -> None:
        self.advance(cell.id, stored=False)

    def advance(self, cursor: Hashable, *, stored: bool) -> None:
        cell = self.page.after(cursor, stored=stored)
        if cell is None:
            self.next_page()
        else:
            self.cursor = cell.id

    def commit(self) -> None:
        self._from = self.page_id
        if not bulk.reuse(self):
            super().commit()

    def return_to(self, cell: Cell) -> None:
        self.page_id, self.cursor = self._from, cell.id

    def store(self, cell: Cell, entry: Entry, typed: str) -> None:
        if self.draft.session.issued:
            raise UserError("saving.sealed")
        if repr(entry.value) == repr(cell.value):
            self.skip(cell)
            return
        page = self.page
        old = self.draft.session.get(*cell.address) if cell.address else None  # blank text too
        edit = Edit(cell.address, old, entry.value, typed=typed.strip() if entry.converted else "")
        edits = page.edits(cell, edit)

        def record(why: str) -> None:
            self.enter([*edits[:-1], replace(edits[-1], why=why)])

        if cell.value is None:
            record("")
        elif self.draft.is_fresh(cell.address):
            record(self.words(msg("work.typo")))
        elif not page.observed:
            record("")
        else:
            change = msg(
                "work.change",
                what=cell.label,
                old=cell.worded(cell.value),
                new=cell.worded(entry.value) or "—",
            )
            ask_reason(
                self.shell, change, (msg("work.typo"), msg("work.misread"), msg("work.read-again")), record
            )

    def enter(self, edits: Sequence[Edit]) -> None:
        """Record the edits of one entry, and move on from the last of them."""
        self.change(edits)
        self.cursor = edits[-1].address
        if edits[-1].new is not None:
            page = self.page
            self.advance(self.cursor, stored=True)
            left = (f for f in page.findings if f.status == "warning" and self.page is not page)
            if self.page is not page and isinstance(page, SeriesPage):  # its figures were never on the screen
                chart = page.point.figures.get(page.step.chart)
                self.notice = chart and Notice(joined(page.short, against_limit(chart), separator="  "))
            self.notice = next((Notice(finding.message, "warning") for finding in left), self.notice)

    def change(self, edits: Sequence[Edit], *, undoable: bool = True) -> None:
        if self.draft.change(edits, undoable=undoable):
            self.notice = Notice(msg("work.date-moved", day=self.draft.session.get("date")), "warning")
        self.timers.note(self.draft.assessment, edits[-1])
        self.capture.edited(edits)

    def undo(self) -> None:
        if self.line.text:
            self.line.set("")
            self.refusal = None
            return
        last = self.draft.undo(self.words(msg("work.undone-entry")))[-1]
        self.go_to(last.address[:-1] if last.address[-1] == "void" else last.address)
        self.notice = Notice(msg("work.undone"))

    def paste(self, text: str) -> None:
        if not bulk.paste(self, text):
            super().paste(text)

    def key(self, key: Key) -> None:
        if key in ("pageup", "pagedown"):
            index = self.pages.index(self.page) + (1 if key == "pagedown" else -1)
            if self.settle():
                self.notice = None
                self.show(self.pages[max(min(index, len(self.pages) - 1), 0)])
        elif key == "escape":  # a split arrow key looks like this, so it changes nothing
            self.notice = Notice(msg("work.escape"), "void")
        else:
            super().key(key)

    # The mode

    def commands(self) -> Sequence[Command]:
        return [*super().commands(), *workspace_commands(self)]

    def heading(self) -> tuple[object, Line]:
        session = self.draft.session
        serial = session.get("instrument", "serial")
        name = joined(session.get("instrument", "model"), serial and f"№ {serial}")
        kind = session.get("kind") and msg(f"common.{session.get('kind')}")
        return joined(name if name.parts else None, session.profile.name, kind, separator=" · "), view.status(
            self
        )

    def draw(self, width: int, height: int) -> Sequence[Line]:
        return view.draw(self, width, height)

    def help(self) -> Sequence[tuple[int, object]]:
        page = self.page
        about: list[tuple[int, object]] = [
            (0, joined(page.title, clause_note(page.clause))),
            (1, page.instruction or ""),
        ]
        moving: list[Message] = [msg("work.help-move"), msg("work.help-correct"), msg("work.help-marks")]
        return [*cell_help(self.cell), *about, (0, msg("work.help-title")), *((1, text) for text in moving)]

    def ticking(self) -> bool:
        return self.timers.running

    def poll(self) -> None:
        watch_file(self)

    def resume(self) -> None:
        self.shell.post(self.capture.deliver)

    def close(self) -> None:
        leave(self)
