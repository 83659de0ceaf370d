"""An open session's side of its visit: the shared records, and the next instrument like this one."""

from collections.abc import Callable
from datetime import timedelta
from functools import partial
from pathlib import Path

from ...calc.immutable import replace
from ...lab.clock import now
from ...lab.visits import standards
from ...lab.visits.members import members_of
from ...lab.visits.sharing import is_settled, pass_on, share
from ...lab.visits.starting import SERIAL, AlreadyThere, Started, proposals, start_next, visit_of
from ...lab.visits.visit import Visit, load_visit, visit_path, wall_clock
from ...model.edit import Edit
from ...model.message import UserError, joined, msg
from ..form import Prompt
from ..mode import Command, ModeStack, Notice
from ..picker import Confirmation, Item
from .session_editor import SessionEditor

GRID_KEY = "ctrl+g"
_STALE = timedelta(hours=2)  # then the room is asked for again


class VisitTie:
    def __init__(self, work: SessionEditor, open_file: Callable[[Path], object]) -> None:
        self._work, self._shell, self._open_file = work, work.shell, open_file
        self._home = work.shell.lab.home
        self._room: object = None  # the session's records, and the visit's file, at the last exchange
        self._file: object = None
        self._worked = work.draft.session.get("visit", "worked")

    def _visit(self) -> Visit | None:
        id = self._work.draft.session.on_visit.id
        return load_visit(self._home, id) if id else None

    def opened(self) -> None:
        work = self._work
        if work.draft.session.on_visit.id and self._share() and (visit := self._visit()):
            work.proposals = proposals(work.draft.session, visit, self._home)

    def catch_up(self) -> None:
        """Take what the visit's other sessions have recorded meanwhile."""
        if self._work.draft.session.on_visit.id:
            self._share(standards=False)

    def join(self, visit: Visit) -> None:
        """Tie a session that the visit lists, but that does not name the visit yet."""
        draft = self._work.draft
        if draft.session.on_visit.id is None and not is_settled(draft.session):
            draft.take([Edit(("visit", "id"), None, visit.id, "program", logged=False)])
            self._share()

    def keep_up(self) -> None:
        """Call after each edit. The disk is touched only if the session or the visit has news of the room."""
        session = self._work.draft.session
        if session.on_visit.id is None:
            return
        worked = session.get("visit", "worked")
        if worked is not self._worked:
            is_new_day = len(worked or ()) != len(self._worked or ())
            self._worked = worked
            if is_new_day or self._stamp() != self._file:
                self._share(standards=False)
                self._file = self._stamp()
        if self._work.draft.session.get("conditions") is not self._room:
            self._share(standards=False)

    def _stamp(self) -> object:
        try:
            return visit_path(self._home, self._work.draft.session.on_visit.id or "").stat().st_mtime_ns
        except OSError:
            return 0

    def _share(self, *, standards: bool = True) -> bool:
        """The session is whole without its visit, so a fault there must not stop the work."""
        try:
            share(self._work.draft, self._home, standards=standards)
        except UserError as error:
            self._work.notice = Notice(msg("visit.not-shared", cause=error.message), "warning")
            return False
        finally:
            self._room = self._work.draft.session.get("conditions")
        return True

    def ask_about_standards(self, *, named: bool = False) -> None:
        work, session = self._work, self._work.draft.session
        try:
            visit = None if is_settled(session) else self._visit()
        except UserError:  # it has been said on opening
            return
        if visit is None or not (differing := standards.differences(session, visit)):
            return

        def answer(*, take: bool) -> None:
            why = work.words(msg("visit.as-on-visit"))
            edits = standards.answered(work.draft.session, visit, take=take, why=why)
            work.change(edits, undoable=False)

        changes = [
            joined(session.standard(name).name, joined(field.label, own, "→", theirs), separator=": ")
            for name, field, own, theirs in differing
        ]
        items = [
            Item(msg("visit.take-values"), partial(answer, take=True)),
            Item(msg("visit.keep-values"), partial(answer, take=False)),
        ]
        about = msg("visit.values-differ", changes=joined(*changes, separator="; "))
        title = joined(session.profile.standards.title, f"№ {session.instrument.serial}" if named else None)
        self._shell.push(Confirmation(self._shell, title, items, about=about))

    def closing(self) -> None:
        if self._work.draft.session.on_visit.id and self._work.draft.edited:
            self._share()

    def closed(self) -> None:
        """A record that was corrected here is corrected in the visit's other drafts."""
        draft = self._work.draft
        entries = draft.session.log_entries[len(draft.opened.log) :]
        if any(entry.at[0] == "conditions" and entry.action != "capture" for entry in entries):
            self._shell.guarded(self._pass_on)

    def _pass_on(self) -> None:
        if visit := self._visit():
            pass_on(visit, self._shell.lab.archive)

    def commands(self) -> list[Command]:
        commands = [Command(msg("visit.next"), self._ask_serial, "ctrl+n")]
        commands.append(Command(msg("grid.title"), partial(self._shell.side_by_side, self._work), GRID_KEY))
        if id := self._work.draft.session.on_visit.id:
            commands.append(Command(msg("visit.to-page"), partial(self._to_page, id)))
        return commands

    def _to_page(self, id: str) -> None:
        self._shell.show_visit(self._work, id)

    def take_scanned(self) -> bool:
        """On the result nothing else is typed, so a serial number that the visit lists opens it."""
        work, serial = self._work, self._work.line.text.strip()
        if work.page.id != "result" or not work.is_on_top or work.cell.field is not None:
            return False
        try:
            visit = self._visit()
        except UserError:  # it has been said on opening
            return False
        members = members_of(visit, self._shell.lab.archive) if visit else ()
        if visit is None or not any(member.listed.is_same(serial, None) for member in members):
            return False
        work.line.set("")
        work.refusal = None
        self._shell.show_visit(work, visit.id, partial(self._find, serial))
        return True

    def _find(self, serial: str) -> None:
        for key in (*serial, "enter"):
            self._shell.key(key)

    def _ask_serial(self) -> None:
        instrument = self._work.draft.session.instrument
        if not (instrument.model and instrument.serial):
            raise UserError("visit.name-it-first")
        about = msg("visit.next-about", model=instrument.model)
        self._shell.push(Prompt(self._shell, replace(SERIAL, help=None), self._next, about=about))

    def _next(self, serial: str) -> None:
        draft, lab = self._work.draft, self._shell.lab
        self._share()
        self._work.flush()
        day = None if draft.is_today else draft.session.head.date
        try:
            started = start_next(
                draft.session, draft.path, serial, settings=lab.settings, archive=lab.archive, day=day
            )
        except AlreadyThere as there:
            if there.path == draft.path or (visit := visit_of(draft.session, lab.archive)) is None:
                raise
            self._shell.show_visit(self._work, visit.id, partial(self._reopen, there))
            return
        if started.visit.row_of(draft.session):
            self.join(started.visit)
        opening = partial(show_started, self._shell, started, self._open_file)
        self._shell.show_visit(self._work, started.visit.id, opening)

    def _reopen(self, there: AlreadyThere) -> None:
        """A scanner's serial number finds its instrument, also when that is begun."""
        self._open_file(there.path)
        self._shell.say(msg("visit.was-there"), "warning")


def show_started(shell: ModeStack, started: Started, open_file: Callable[[Path], object]) -> None:
    """Open it on its first missing input, unless a standard has expired or the room is due to be read."""
    open_file(started.path)
    work = shell.top
    if not isinstance(work, SessionEditor):
        return
    times = [wall_clock(record.time) for record in work.draft.session.room_records if record.time]
    pages = [page.id for page in work.pages]
    is_past_room = pages.index(work.page.id) > pages.index("room")
    instrument = work.pages[0]
    asked = next((cell for cell in instrument.cells if cell.awaits_entry), None)
    if started.is_new_type and asked:  # a list gives all that the page needs, but not the interval
        work.show(instrument, asked)
        if started.warnings:
            shell.say(joined(*started.warnings), "invalid")
    elif started.warnings:
        work.open_page("standards")
        shell.say(joined(*started.warnings), "invalid")
    elif is_past_room and times and work.draft.is_today and wall_clock(now()) - max(times) > _STALE:
        work.open_page("room")
        shell.say(msg("visit.room-stale", time=f"{max(times):%H:%M}"), "warning")
