"""A session open for editing: its one edit path, its undo, and its place on disk."""

import contextlib
import time
from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path

from ...engine.assess import assess
from ...model.assessment import Assessment
from ...model.edit import Edit, apply
from ...model.home import Home
from ...model.message import Message, UserError
from ...model.records import LogEntry
from ...model.session import Address, Session
from ...sessions.atomic import discard_leftovers
from ...sessions.loadable import EntryGuard
from ...sessions.lock import Lock
from ...sessions.saver import Saver
from ...sessions.seal import seal_is_broken
from ...sessions.textfile import cause, read_bytes
from ...sessions.tomltext import LARGEST_FILE
from ...sessions.writing import session_bytes
from ..clock import now
from ..session_files import editable_bytes, parse_session
from .claims import Claim
from .rescue import rescue

_OBSERVED = ("series", "conditions", "checks")
_MARKS = ("void", "as_found")
# A value is a typo "just made" while it is among the last few typed, or only minutes old.
_FRESH_ENTRIES, _FRESH_SECONDS = 3, 300


def observes(edits: Sequence[Edit]) -> bool:
    """Whether they record something new of the instrument or the room."""
    return any(e.address[0] in _OBSERVED and e.old is None and e.address[-1] not in _MARKS for e in edits)


def is_from_paper(session: Session) -> bool:
    """Whether the user has said so, by dropping a series' times with a reason."""
    for entry in reversed(session.log):
        at = entry.get("at", ())
        if len(at) == 3 and (at[0], at[2]) == ("series", "times"):
            if entry.get("action") == "undo":
                break
            if entry.get("why"):
                return True
    return False


class Draft:
    def __init__(self, session: Session, saver: Saver, notify: Callable[[], object], size: int) -> None:
        self.session, self.saver, self._notify = session, saver, notify
        self.opened = session  # as it was before this sitting
        self.edited = False
        self.barred: Message | None = None  # why it may only be looked at
        self._guard = EntryGuard(size)
        self._claim: Claim | None = None
        self._assessment: Assessment | None = None
        self._undo: list[Sequence[Edit]] = []
        self._typed: dict[Address, float] = {}
        self._dated_by_hand: date | None = None  # the day on which the user last chose the dates
        self._paper: tuple[object, bool] = None, False  # a log, and whether it says "from paper"

    @classmethod
    def new(cls, claim: Claim, notify: Callable[[], object]) -> "Draft":
        """The file is made with the first edit, so a session started by mistake leaves nothing behind."""
        saver = Saver(claim.path, claim.file_lock, None, notify)
        draft = cls(claim.session, saver, notify, len(session_bytes(claim.session)))
        draft._claim = claim
        return draft

    @classmethod
    def open(cls, path: Path, notify: Callable[[], object], *, take_over: bool = False) -> "Draft":
        """Raises UserError; `InUse` if another copy of the app has the file."""
        if path.is_dir():
            raise UserError("files.is-folder").at(str(path))
        lock = Lock(path)
        with contextlib.suppress(OSError):  # a folder that cannot be written: the first save says so
            if take_over:
                lock.take_over()
            else:
                lock.acquire()
        try:
            content = editable_bytes(path)
            session = parse_session(content)
        except UserError as error:
            lock.release()
            raise error.at(str(path)) from error
        if lock.held:
            discard_leftovers(path)
        return cls(session, Saver(path, lock, content, notify), notify, len(content))

    @classmethod
    def looked_at(cls, path: Path, notify: Callable[[], object], why: Message) -> "Draft":
        """Open a file that someone else holds. Nothing is written; the saver only sees it change."""
        try:
            content = read_bytes(path, limit=LARGEST_FILE)
            session = parse_session(content)
        except UserError as error:
            raise error.at(str(path)) from error
        draft = cls(session, Saver(path, Lock(path), content, notify), notify, len(content))
        draft.barred = why
        return draft

    @property
    def path(self) -> Path:
        return self.saver.path

    @property
    def assessment(self) -> Assessment:
        if self._assessment is None or self._assessment.session is not self.session:
            self._assessment = assess(self.session)
        return self._assessment

    @property
    def is_today(self) -> bool:
        """False for a record of another day that is being typed in: the clock then stamps nothing."""
        session, today = self.session, date.today()
        if session.head.date in (None, today):
            return True
        dated = (entry for entry in reversed(session.log) if entry.get("at") == ["date"])
        last = LogEntry.of(next(dated, None))
        chosen = last.action == "correct" and last.time is not None and last.new != last.time.date()
        return not (chosen or self._dated_by_hand == today or session.head.supersedes)

    @property
    def stamps_times(self) -> bool:
        """Whether a value is observed as it is typed."""
        return self.is_today and not self.from_paper

    @property
    def from_paper(self) -> bool:
        if self._paper[0] is not self.session.log:
            self._paper = self.session.log, is_from_paper(self.session)
        return self._paper[1]

    def change(self, edits: Sequence[Edit], *, undoable: bool = True) -> bool:
        """Apply edits as one step of undo, and save. Return whether the session's dates moved to today."""
        if self.session.issued and any(edit.address[0] != "registry" for edit in edits):
            raise UserError("saving.sealed")
        if self.session.frozen and seal_is_broken(self._edited(edits)):
            raise UserError("saving.sealed")
        moved = self._dates_moved(edits)
        self._apply([*moved, *edits, *self._worked(edits)])
        if undoable:
            self._undo.append([*moved, *edits])
        for edit in edits:
            self._typed.pop(edit.address, None)
            if edit.source == "typed" and edit.logged:
                self._typed[edit.address] = time.monotonic()
            if edit.address == ("date",):
                self._dated_by_hand = date.today()
        return bool(moved)

    def take(self, edits: Sequence[Edit]) -> None:
        """Apply what the visit brings. It is no step of undo, and moves no date."""
        if edits:
            self._apply(edits)

    def _worked(self, edits: Sequence[Edit]) -> list[Edit]:
        """A visit gives a session the room's records of the time in which its instrument was worked on."""
        visit, of_instrument = self.session.on_visit, [e for e in edits if e.address[0] != "conditions"]
        if not (visit.id and observes(of_instrument) and self.stamps_times) or self.session.head.supersedes:
            return []
        old = self.session.get("visit", "worked")
        return [Edit(("visit", "worked"), old, visit.worked_until(now()), "program", logged=False)]

    def _edited(self, edits: Sequence[Edit]) -> Session:
        session = self.session
        for edit in edits:
            session = session.put(edit.address, edit.new)
        return session

    def undoing(self, void: str) -> list[Edit]:
        """Return the edits that would take back the last step. `void` is the note on a voided record."""
        if not self._undo:
            raise UserError("saving.no-undo")
        edits = self._undo[-1]
        # A sensor may have added records since. Removing an earlier one would renumber them, so it is voided.
        first = next((edit.address for edit in edits if edit.address[0] == "conditions"), ())
        if len(first) == 2 and first[1] != len(self.session.conditions) - 1:
            return [Edit((*first, "void"), None, void, why=void)]
        # The dates go back too, unless a sensor's record of today now needs them.
        sensed = {record.time.date() for record in self.session.room_records if record.device and record.time}
        dates_stay = date.today() in sensed
        return [edit.reversed() for edit in reversed(edits) if not (dates_stay and edit.source == "program")]

    def undo(self, undoing: Sequence[Edit]) -> Sequence[Edit]:
        """Take back the last step by what `undoing` gave, and return its edits; the log keeps both."""
        self._apply(undoing)
        edits = self._undo.pop()
        for edit in edits:
            self._typed.pop(edit.address, None)
        return edits

    @property
    def can_undo(self) -> bool:
        return bool(self._undo)

    def forget_undo(self) -> None:
        self._undo.clear()

    def is_fresh(self, address: Address) -> bool:
        if address not in self._typed:
            return False
        recent = list(self._typed)[-_FRESH_ENTRIES:]
        return address in recent or time.monotonic() - self._typed[address] < _FRESH_SECONDS

    def become(self, session: Session) -> None:
        """Take its place, sealed or with a new event, and wait until that is on disk."""
        before = self.session
        self._replace(session)
        if not self.saver.flush():
            self._replace(before)
            raise UserError("saving.not-recorded")
        self._undo.clear()

    def save_as(self, path: Path) -> None:
        """Go on in a new file. The old one stays as it last was."""
        path = path / self.path.name if path.is_dir() else path
        if path.exists():
            raise UserError("saving.exists").at(str(path))
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise UserError(cause(error)).at(str(path)) from error
        saver = Saver(path, Lock(path), None, self._notify)
        saver.save(self.session)
        if not saver.flush():
            fault = saver.state.cause
            saver.close()
            raise UserError(fault or "files.gone").at(str(path))
        self.saver, old = saver, self.saver
        old.close(patience=0)

    def restore(self, rescued: Session) -> bool:
        """Go on from a rescue copy, and return whether that is on disk."""
        self._replace(rescued)
        self._guard = EntryGuard(len(session_bytes(rescued)))
        self._undo.clear()
        return self.saver.flush()

    def close(self, home: Home) -> Path | None:
        """Let go of the file. Values that it could not take go to a rescue copy, whose path is returned."""
        try:
            return None if self.saver.close() else rescue(self.session, self.path, home)
        finally:
            if self._claim:
                self._claim.number_lock.release()

    def _apply(self, edits: Sequence[Edit]) -> None:
        session, when = self.session, now()
        for edit in edits:
            if session.get(*edit.address) != edit.old:  # it was prepared before something else came in
                raise UserError("saving.stale")
            session = apply(session, edit, when=when)
        self._guard.check(self.session, session, edits)
        self._replace(session)

    def _replace(self, session: Session) -> None:
        if self.barred is not None:
            raise UserError(self.barred)
        self.session, self.edited = session, True
        self.saver.save(session)

    def _dates_moved(self, edits: Sequence[Edit]) -> list[Edit]:
        """A new observation on a later day makes that day the verification's last."""
        session, today = self.session, date.today()
        day = session.head.date
        if not observes(edits) or day is None or day >= today or not self.is_today:
            return []
        begun = any(session.get(key) for key in _OBSERVED)
        moved = [Edit(("date",), day, today, "program", logged=begun)]
        if begun and session.head.started is None:
            moved.append(Edit(("started",), None, day, "program"))
        return moved
