"""A new session's number and file name are its own from the start, though it has no file yet."""

import contextlib
import itertools
import os
import zlib
from datetime import date
from pathlib import Path

from ...calc.immutable import immutable
from ...model.field import Table
from ...model.records import Head
from ...model.session import Session
from ...sessions.atomic import save_file
from ...sessions.loadable import loadable_bytes
from ...sessions.lock import InUse, Lock
from ..archive.archive import Archive
from .new_sessions import new_path, propose_number


@immutable
class Claim:
    """The locks end with their process, so a kill leaves no number blocked."""

    session: Session
    path: Path
    number_lock: Lock
    file_lock: Lock

    def release(self) -> None:
        self.file_lock.release()
        self.number_lock.release()


def claim(session: Session, *, settings: Table, archive: Archive) -> Claim:
    """Hold the session's number, or the next if another program has it; and a name that no other has."""
    number, passed = session.head.number or "", []
    while True:
        number_lock = Lock(archive.home.sessions / f"number-{zlib.crc32(number.encode()):08x}")
        # Another program may have saved it and let go since it was proposed.
        if _hold(number_lock) and number not in archive.numbers():
            break
        number_lock.release()
        passed.append(number)
        number = propose_number(settings, archive, date.today(), beside=passed)
    session = session.with_head(Head(number=number))
    wanted = new_path(archive.home, session)
    others = (wanted.with_stem(f"{wanted.stem}-{count}") for count in itertools.count(2))
    path = wanted
    while not _hold(file_lock := Lock(path)) or os.path.lexists(path):
        file_lock.release()
        path = next(others)
    return Claim(session, path, number_lock, file_lock)


def save_new(session: Session, *, settings: Table, archive: Archive) -> Path:
    """Write a new session's file at once, and return its path."""
    held = claim(session, settings=settings, archive=archive)
    try:
        save_file(held.path, loadable_bytes(held.session))
    finally:
        held.release()
    return held.path


def _hold(lock: Lock) -> bool:
    try:
        with contextlib.suppress(OSError):  # a folder that cannot be written: the first save says so
            lock.folder.mkdir(parents=True, exist_ok=True)
            lock.acquire()
    except InUse:
        return False
    return True
