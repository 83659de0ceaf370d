"""The mode in which a session is filled in: the editor, joined to its devices, timers, papers and file."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from typing_extensions import override

from ...lab.drafts.claims import claim
from ...lab.drafts.draft import Draft
from ...model.edit import Edit
from ...model.entry import Entry
from ...model.explain import clause_note
from ...model.message import Message, joined, msg
from ...model.session import Session
from ...sessions.events import REVIEW, event_line, last_of
from ...sessions.lock import InUse
from ..cells import InputCell
from ..formview import cell_help
from ..mode import Command, ModeStack, Notice
from ..picker import Item, Picker
from ..text import ScreenLine
from . import many_readings
from .capture import Capture
from .commands import workspace_commands
from .papers import PaperActions
from .rescued import offer_rescued
from .session_editor import SessionEditor
from .session_file import file_commands, leave, watch_file
from .spectra import SpectrumImport
from .timers import Timers
from .view import WorkspaceView
from .visit import GRID_KEY, VisitTie


class Workspace(SessionEditor):
    has_panels = True

    def __init__(self, shell: ModeStack, draft: Draft) -> None:
        super().__init__(shell, draft)
        self._timers, self._spectra, self.capture = Timers(), SpectrumImport(self), Capture(self)
        self._papers = PaperActions(self, self.capture, partial(open_new, shell))
        self._view = WorkspaceView(self, self._timers, self.capture, self._papers)
        self.visit = VisitTie(self, partial(open_file, shell))
        self.visit.opened()
        shell.lab.notice_other_copies()
        self.show(self.first_page())
        head = draft.session.head
        if head.supersedes:
            self.notice = Notice(msg("work.supersedes", number=head.number, old=head.supersedes), "void")
        if (review := last_of(draft.session.events, *REVIEW)) and review.action == "returned":
            self.notice = Notice(event_line(review), "warning")

    @override
    def next_steps(self) -> Sequence[Command]:
        own, of_visit = self._papers.next_steps(), [c for c in self.visit.commands() if c.key != GRID_KEY]
        is_done = self.draft.assessment.verdict in ("pass", "fail")
        return [*of_visit, *own] if is_done and self.draft.session.on_visit.id else [*own, *of_visit]

    @override
    def objections(self) -> Sequence[object]:
        return self._papers.changes()

    @override
    def take_shortcut(self) -> bool:
        return many_readings.reuse(self) or self.visit.take_scanned()

    @override
    def store(self, cell: InputCell, entry: Entry, typed: str) -> None:
        untared = self.capture.untared
        if entry.value is None or self.draft.session.issued or not untared.takes(cell):
            super().store(cell, entry, typed)
        elif edit := untared.difference(cell, Edit(cell.address, None, entry.value)):
            self.enter(self.page.edits(cell, edit))

    @override
    def record(self, edits: Sequence[Edit], *, undoable: bool = True) -> None:
        super().record(edits, undoable=undoable)
        self._timers.note(self.draft.assessment, edits[-1])
        if self.draft.from_paper and edits[-1].source != "device":
            self._timers.stop_series()
        self.capture.edited(edits)
        self.visit.keep_up()

    @override
    def paste(self, text: str) -> None:
        if not many_readings.paste(self, text):
            super().paste(text)

    @override
    def commands(self) -> Sequence[Command]:
        files = file_commands(self, partial(open_file, self.shell))
        return [
            *super().commands(),
            *workspace_commands(
                self, self.capture, self._papers, self._spectra, [*self.visit.commands(), *files]
            ),
        ]

    @override
    def heading(self) -> tuple[object, ScreenLine]:
        return self._view.title(), self._view.status()

    @override
    def draw(self, width: int, height: int) -> Sequence[ScreenLine]:
        return self._view.draw(width, height)

    @override
    def help(self) -> Sequence[tuple[int, object]]:
        page = self.page
        about: list[tuple[int, object]] = [
            (0, joined(page.title, clause_note(page.clause))),
            (1, page.instruction or ""),
        ]
        moving: list[Message] = [msg("work.help-move"), msg("work.help-correct"), msg("work.help-marks")]
        return [*cell_help(self.cell), *about, (0, msg("work.help-title")), *((1, text) for text in moving)]

    @override
    def ticking(self) -> bool:
        return self._timers.running

    @override
    def poll(self) -> None:
        self.visit.keep_up()  # with the sensor's records
        watch_file(self)
        if self.shell.modes and self.shell.top is self:
            self.shell.lab.notice_other_copies()

    @override
    def resume(self) -> None:
        super().resume()
        self.shell.jobs.post(self.capture.deliver)

    @override
    def close(self) -> None:
        self.capture.close()
        self.visit.closing()
        leave(self)
        self.visit.closed()


def open_file(shell: ModeStack, path: Path, *, take_over: bool = False) -> None:
    try:
        _show(shell, Draft.open(path, shell.jobs.post, take_over=take_over))
    except InUse as error:
        if take_over or not error.own:
            raise error.at(str(path)) from error
        items = [
            Item(msg("work.take-over"), partial(open_file, shell, path, take_over=True)),
            Item(msg("app.cancel"), lambda: None),
        ]
        shell.push(Picker(shell, path.name, items, about=error.message))


def open_new(shell: ModeStack, session: Session, save_at_once: bool = False) -> None:
    draft = Draft.new(claim(session, settings=shell.lab.settings, archive=shell.lab.archive), shell.jobs.post)
    if save_at_once:
        draft.saver.save(draft.session)
    shell.push(Workspace(shell, draft))


def _show(shell: ModeStack, draft: Draft) -> None:
    shell.push(work := Workspace(shell, draft))
    work.visit.ask_about_standards()
    offer_rescued(work)
