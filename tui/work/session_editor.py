"""A session's pages, the cursor's way through them, and the one path by which entries are recorded."""

from collections.abc import Callable, Hashable, Iterator, Sequence

from typing_extensions import override

from ...calc.immutable import replace
from ...lab.drafts.draft import Draft
from ...lab.drafts.flips import FlipWatch, with_reason
from ...lab.drafts.unit_change import affected
from ...model.assessment import Finding
from ...model.edit import Edit
from ...model.entry import Entry
from ...model.message import Message, UserError, joined, msg
from ...model.session import Address
from ...sessions.saver import SaveState
from ..cells import InputCell
from ..form import ask_reason
from ..keys import Key
from ..mode import Command, ModeStack, Notice
from ..pages.forms import DeclaredPage, InstrumentPage
from ..pages.groups import CollectionPage
from ..pages.host import PageHost
from ..pages.page import SessionPage
from ..pages.result import ResultPage, against_limit
from ..pages.room import RoomPage
from ..pages.series import SeriesPage
from ..pages.standards import StandardsPage
from .unit_change import ask_about_numbers

USUAL_REASONS = (msg("work.typo"), msg("work.misread"), msg("work.read-again"))


class SessionEditor(PageHost):
    """What the features of the workspace act on. It knows none of them."""

    def __init__(self, shell: ModeStack, draft: Draft) -> None:
        super().__init__(shell, draft)
        self.page_id: Hashable = None
        self._pages: list[SessionPage] = []
        self._index = 0
        self._entry_page: Hashable = None  # of the latest entry
        self._pointed: tuple[Hashable, Hashable, Finding] | None = None  # a doubt, while the cursor stays
        self._flips = FlipWatch()
        self._asking = False
        self._by_arrow = False  # the entry in hand was ended by ↓
        self._withheld: Notice | None = None  # about an entry that waits for its reason

    @override
    def is_calibration(self) -> bool:
        return self.draft.session.profile.calibration

    @property
    def is_on_top(self) -> bool:
        """Whether no question or list stands over it."""
        return self.shell.top is self

    @property
    def save_state(self) -> SaveState:
        return self.draft.saver.state

    def flush(self) -> None:
        """Wait until the file has all that was typed, for a step that reads it."""
        saver = self.draft.saver
        if not saver.flush():
            raise UserError(saver.state.cause or "files.gone")

    def next_steps(self) -> Sequence[Command]:
        """Return what the result page offers."""
        raise NotImplementedError

    def take_shortcut(self) -> bool:
        """Act on what is typed, if it is a request and not a value."""
        return False

    # Pages

    @property
    def pages(self) -> list[SessionPage]:
        """They are built afresh from each Assessment."""
        if not self._pages or self._pages[0].assessment is not self.draft.assessment:
            self._pages = self._build_pages()
        return self._pages

    def _build_pages(self) -> list[SessionPage]:
        assessment, profile = self.draft.assessment, self.draft.session.profile
        by_series: dict[str, list[Finding]] = {}
        for finding in assessment.findings:
            if finding.status != "pass" and finding.series is not None:
                by_series.setdefault(finding.series, []).append(finding)
        declared = [DeclaredPage(self, page) for page in profile.pages]
        return [
            InstrumentPage(self),
            *(page for page in declared if page.id == "setup"),
            *(CollectionPage(self, collection) for collection in profile.collections),
            StandardsPage(self),
            RoomPage(self, at_end=False),
            *(page for page in declared if page.id != "setup"),
            *(SeriesPage(self, point, by_series.get(point.id, ())) for point in assessment.points),
            RoomPage(self, at_end=True),
            ResultPage(self, self.next_steps),
        ]

    @property
    def page(self) -> SessionPage:
        """The page on show; if it has gone, the one that took its place."""
        pages = self.pages
        if self._index >= len(pages) or pages[self._index].id != self.page_id:
            fallback = min(self._index, len(pages) - 1)
            self._index = next((n for n, page in enumerate(pages) if page.id == self.page_id), fallback)
            self.page_id = pages[self._index].id
        return pages[self._index]

    def first_page(self) -> SessionPage:
        """Open on the first missing input. A series under way goes before spare points and standards."""
        if self.draft.session.issued or self.draft.assessment.verdict == "pass":
            return self.pages[-1]
        waiting = [
            page
            for page in self.pages
            if page.missing or (page.awaits_entry and not self.draft.session.series)
        ]
        if any(isinstance(page, SeriesPage) and page.point.started for page in waiting):
            needed = [f.address for f in self.draft.assessment.findings if f.status == "incomplete"]
            if self.draft.from_paper:  # the room's times were dropped on the way, and can wait
                needed = [address for address in needed if address[:1] != ("conditions",)]
            waiting = [
                page
                for page in waiting
                if (page.point.started if isinstance(page, SeriesPage) else any(map(page.owns, needed)))
            ]
        return waiting[0] if waiting else self.pages[-1]

    def show(self, page: SessionPage, cell: InputCell | None = None) -> None:
        self.page_id, self.cursor = page.id, (cell or page.first_cell()).id

    def open_page(self, name: Hashable) -> None:
        self.page_id = name
        self.show(self.page)

    @override
    def go_to(self, address: Address) -> None:
        owners = [page for page in self.pages if page.owns(address)]
        if address == ("series",):
            unstarted = [page for page in self.pages if isinstance(page, SeriesPage) and page.missing]
            owners = unstarted or [page for page in self.pages if page.id == "standards"]
            self.notice = None if unstarted else Notice(msg("work.add-hint"), "warning")
        if owners:
            within = (cell for cell in owners[0].cells if cell.address[: len(address)] == address)
            self.show(owners[0], None if address == ("series",) else next(within, None))

    @override
    def go_to_doubt(self, finding: Finding) -> None:
        for page in self.pages:
            if page.owns(finding.address):
                self.show(page, page.cell_near(finding.address))
                break
        self._point_at(finding)

    def _point_at(self, finding: Finding) -> None:
        self._pointed = (self.page.id, self.cell.id, finding)

    @property
    @override
    def doubt_in_view(self) -> Finding | None:
        if self._pointed is not None:
            page, cursor, pointed = self._pointed
            if (page, cursor) == (self.page.id, self.cell.id):
                for finding in self.draft.assessment.doubts_to_answer:
                    if finding.doubt == pointed.doubt:
                        return finding
            self._pointed = None
        return self.page.doubt_near(self.cell)

    @override
    def go_to_first_cell(self) -> None:
        self.show(self.page)

    @property
    def stopped(self) -> Finding | None:
        """The failure that ends this verification, if there is one."""
        assessment = self.draft.assessment
        reasons = assessment.reasons if assessment.verdict == "fail" else ()
        return next((f for f in reasons if f.on_sight or assessment.session.profile.stop_clause), None)

    def _later_pages(self) -> Iterator[SessionPage]:
        """Yield those after this one that await an entry."""
        return (page for page in self.pages[self.pages.index(self.page) + 1 :] if page.awaits_entry)

    @override
    def series_is_next(self) -> bool:
        return isinstance(next(self._later_pages(), None), SeriesPage)

    @override
    def next_page(self) -> None:
        later = self._later_pages()
        if (failure := self.stopped) is not None:
            later = (other for other in later if other.id == "room-end" and not failure.on_sight)
        self.show(next(later, self.pages[-1]))

    # Editing

    @override
    def cells(self) -> Sequence[InputCell]:
        return self.page.cells

    @override
    def neighbour(self, cell: InputCell, key: str) -> InputCell | None:
        return self.page.neighbour(cell, key)

    @override
    def skip(self, cell: InputCell) -> None:
        self.advance(cell.id, stored=False, aside=self.page.is_aside(cell))

    def advance(self, cursor: Hashable, *, stored: bool, aside: bool = False) -> None:
        """Neither an optional field nor ↓ in a form turns the page: the next value is meant for this one."""
        page = self.page
        cell = (aside and page.field_after(cursor)) or page.after(cursor, stored=stored)
        if cell is None and self._by_arrow and not isinstance(page, SeriesPage):
            cell = page.field_after(cursor)
        if cell is None:
            self.next_page()
        else:
            self.cursor = cell.id

    @override
    def commit(self) -> None:
        self._entry_page = self.page_id
        if not self.take_shortcut():
            super().commit()

    @override
    def return_to(self, cell: InputCell) -> None:
        self.page_id, self.cursor = self._entry_page, cell.id

    @override
    def store(self, cell: InputCell, entry: Entry, typed: str) -> None:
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
            self._enter_now([*edits[:-1], replace(edits[-1], why=why)])

        def change() -> Message:
            old, new = (cell.worded(value) or "—" for value in (cell.value, entry.value))
            return msg("work.change", what=cell.label, old=old, new=new)

        if numbers := affected(self.draft.session, edit):
            ask_about_numbers(self, edit, numbers)
        elif flip := self._flips.flip(self.draft.assessment, edits):
            self._ask_why(joined(flip, change()), lambda why: self._enter_now(with_reason(edits, why)))
        elif cell.value is None:
            record("")
        elif self.draft.is_fresh(cell.address):
            record(self.words(msg("work.typo")))
        elif not page.observed:
            record("")
        else:
            ask_reason(self.shell, change(), USUAL_REASONS, record)

    def _explained(self, edits: Sequence[Edit], go_on: Callable[[Sequence[Edit]], object]) -> None:
        """Edits that turn a result round wait for a reason, unless the user has just given one."""
        if not any(edit.why for edit in edits) and (flip := self._flips.flip(self.draft.assessment, edits)):
            self._ask_why(joined(flip, msg("saving.say-why")), lambda why: go_on(with_reason(edits, why)))
        else:
            go_on(edits)

    def _ask_why(self, about: object, answer: Callable[[str], object]) -> None:
        def answered(why: str) -> None:
            self.notice = self._withheld
            answer(why)

        self._asking = True
        # No reason is proposed, so that no run of Enters can supply one.
        ask_reason(self.shell, about, USUAL_REASONS, answered, proposes=False)

    @override
    def resume(self) -> None:
        if self._asking:
            self._asking, self._withheld = False, self.notice
            self.notice = Notice(msg("saving.no-reason"), "warning")

    @override
    def enter(self, edits: Sequence[Edit]) -> None:
        self._explained(edits, self._enter_now)

    def _enter_now(self, edits: Sequence[Edit]) -> None:
        known = {finding.address for finding in self.draft.assessment.doubts_to_answer}
        aside = self.page.is_aside(self.cell)
        self.record(edits)
        self.cursor = edits[-1].address
        if edits[-1].new is not None:
            page = self.page
            self.advance(self.cursor, stored=True, aside=aside)
            if self.page is not page:
                self._report_on(page)
        # An entry may cast doubt on a value of another page.
        for finding in self.draft.assessment.doubts_to_answer:
            if finding.address not in known:
                self._point_at(finding)
                break

    def _report_on(self, left: SessionPage) -> None:
        """The entry has turned the page, so its last figures and warnings were never on the screen."""
        warnings = [f for f in left.findings if f.status == "warning" and not f.doubt]
        if left.doubts:
            self._point_at(left.doubts[0])
        elif warnings:
            self.notice = Notice(warnings[0].message, "warning")
        elif isinstance(left, SeriesPage):
            chart = left.point.figures.get(left.step.chart)
            self.notice = Notice(joined(left.short, against_limit(chart), separator="  ")) if chart else None

    @override
    def change(self, edits: Sequence[Edit], *, undoable: bool = True) -> None:
        if undoable:
            self._explained(edits, self.record)
        else:  # a sensor's record, which nobody chose
            self.record(edits, undoable=False)

    def record(self, edits: Sequence[Edit], *, undoable: bool = True) -> None:
        """Every edit of the editor ends here, once any question about it is answered."""
        before = self.draft.assessment
        if self.draft.change(edits, undoable=undoable):
            self.notice = Notice(msg("work.date-moved", day=self.draft.session.head.date), "warning")
        self._flips.note(before, self.draft.assessment, edits)

    def undo(self) -> None:
        if self.line.text:
            self.line.set("")
            self.refusal = None
            return

        def undoing() -> list[Edit]:
            return self.draft.undoing(self.words(msg("work.undone-entry")))

        if flip := self._flips.flip(self.draft.assessment, undoing()):
            # They are made afresh: a sensor may add a record while the question waits.
            self._ask_why(
                joined(flip, msg("saving.say-why")), lambda why: self._undo(with_reason(undoing(), why))
            )
        else:
            self._undo(undoing())

    def _undo(self, edits: Sequence[Edit]) -> None:
        before = self.draft.assessment
        last = self.draft.undo(edits)[-1]
        self._flips.note(before, self.draft.assessment, edits)
        self.go_to(last.address[:-1] if last.address[-1] == "void" else last.address)
        self.notice = Notice(msg("work.undone"))

    @override
    def key(self, key: Key) -> None:
        if key in ("pageup", "pagedown"):
            index = self.pages.index(self.page) + (1 if key == "pagedown" else -1)
            if self.settle():
                self.notice = None
                self.show(self.pages[max(min(index, len(self.pages) - 1), 0)])
        elif key == "escape":  # a split arrow key looks like this, so it changes nothing
            self.notice = Notice(msg("work.escape"), "void")
        else:
            self._by_arrow = key == "down"
            try:
                super().key(key)
            finally:
                self._by_arrow = False
