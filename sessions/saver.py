"""The one background writer of an open session. It merges requests, so typing never waits for the disk."""

import threading
from collections.abc import Callable
from pathlib import Path
from typing import Literal

from ..calc.immutable import immutable
from ..model.message import Message, UserError, msg
from ..model.session import Session
from .atomic import write_atomically
from .loadable import check_loads
from .lock import Lock
from .textfile import cause
from .tomltext import check_size
from .writing import SessionWriter

# How often an idle writer looks for an outside edit or a takeover, and tries a failed save again.
_POLL_SECONDS = 0.5
_PATIENCE = 10.0  # seconds to wait for a slow disk


@immutable
class SaveState:
    kind: Literal["new", "saving", "saved", "failed", "changed", "taken"]
    cause: Message | None = None


class Saver:
    """It reports "saved" only after the write, its fsync, the rename and the folder's fsync."""

    def __init__(self, path: Path, lock: Lock, on_disk: bytes | None, notify: Callable[[], object]) -> None:
        self.path, self._lock, self._notify = path, lock, notify
        self._on_disk = on_disk  # as last read or written by us; None for a file not made yet
        self._attempted: bytes | None = None  # of a save that failed, perhaps after its rename
        self._stamp: object = None
        self._pending: Session | None = None
        self._written: Session | None = None
        self._fault: SaveState | None = None
        self._closing = False
        self._wake = threading.Condition()
        self._serialise = SessionWriter()
        self._thread = threading.Thread(target=self._run, name="saver", daemon=True)
        self._thread.start()

    @property
    def unsaved(self) -> bool:
        return self._pending is not None

    @property
    def state(self) -> SaveState:
        if fault := self._fault:
            return fault
        if self.unsaved:
            return SaveState("saving")
        return SaveState("new" if self._on_disk is None else "saved")

    def save(self, session: Session) -> None:
        with self._wake:
            self._pending = session
            self._wake.notify_all()

    def flush(self) -> bool:
        """Wait until everything is saved or saving has failed; return which."""
        with self._wake:
            self._wake.wait_for(lambda: not self.unsaved or self._fault is not None, _PATIENCE)
            return not self.unsaved

    def close(self, patience: float = _PATIENCE) -> bool:
        """Try a last save and let go of the file; return whether everything is on disk."""
        with self._wake:
            self._closing = True
            self._wake.notify_all()
        self._thread.join(patience)
        return not self.unsaved

    def _run(self) -> None:
        while True:
            with self._wake:
                if not self._closing and (not self.unsaved or self._fault):
                    self._wake.wait(_POLL_SECONDS)
                session, closing, before = self._pending, self._closing, self.state
            fault = self._attempt(session)
            leaving = not closing and self._lock.asked_to_leave() and (self._pending is session or fault)
            with self._wake:
                if fault is None and self._pending is session:
                    self._pending, self._written = None, session or self._written
                elif fault is not None and fault.kind != "taken":
                    # What we saved is no longer safe if the file has gone or was overwritten.
                    self._pending = self._pending or self._written
                self._fault = SaveState("taken", msg("saving.taken")) if leaving else fault
                self._wake.notify_all()
            done = closing or self.state.kind == "taken"
            if done:
                self._lock.release()
            if self.state != before:
                self._notify()
            if done:
                return

    def _attempt(self, session: Session | None) -> SaveState | None:
        try:
            if self._lock.lost():
                return SaveState("taken", msg("saving.taken"))
            if session is not None and not self._lock.held:
                if self._on_disk is None:
                    self.path.parent.mkdir(parents=True, exist_ok=True)
                self._lock.acquire()
            if self._changed_outside(certain=session is not None):
                return SaveState("changed", msg("saving.changed"))
            if session is not None:
                content = self._serialise(session)
                check_size(content)
                if self._written is None or session.issued:  # entries are checked as they are made
                    check_loads(session, content)
                self._attempted = content
                write_atomically(self.path, content)
                self._on_disk = content
        except UserError as error:
            return SaveState("failed", error.message)
        except OSError as error:
            return SaveState("failed", cause(error))
        except Exception as error:  # this thread must survive, or the screen would go on saying "saving"
            return SaveState("failed", msg("files.failed", reason=repr(error)))
        return None

    def _changed_outside(self, *, certain: bool) -> bool:
        """Before a write, compare the bytes; while idle, only when the file's size or time has changed."""
        if self._on_disk is None and not certain:
            return False
        try:
            status = self.path.stat()
        except FileNotFoundError:
            if certain:
                return False  # writing puts it back, or says why it cannot
            raise
        stamp = (status.st_mtime_ns, status.st_size)
        if not certain and stamp == self._stamp:
            return False
        changed = self.path.read_bytes() not in (self._on_disk, self._attempted)
        self._stamp = None if changed else stamp
        return changed
