"""Giving out an issued result: once for each number, and whole even if the program is killed half-way.

The home keeps a copy of each issued file in `issued/`. Its name holds its hash, so no folder that is copied
over the home can replace it. Writing that copy is the moment of issue; a note says what is still to be done.
"""

import contextlib
import json
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path

from ...calc.immutable import immutable
from ...engine.assess import assess
from ...model.field import Table
from ...model.home import Home
from ...model.message import Message, UserError, msg
from ...model.session import Session
from ...sessions.atomic import discard, save_file
from ...sessions.events import annulment
from ...sessions.lock import InUse, Lock
from ...sessions.seal import canonical, events_hash, inputs_hash
from ...sessions.shared_file import locked
from ...sessions.writing import session_bytes
from ..archive.archive import Archive
from ..archive.entry import ArchiveEntry, entry_for
from ..drafts.new_sessions import stem_of
from ..names import folded
from ..session_files import load
from ..session_paths import KEPT_SUFFIX, session_paths
from .issuing import place_files, render_papers, write_papers
from .stale_papers import withdraw_papers


class AlreadyIssued(UserError):
    """These very inputs have been issued, perhaps from another copy of their file."""

    def __init__(self, entry: ArchiveEntry) -> None:
        super().__init__("issuing.issued-as", path=str(entry.path))
        self.entry = entry


@immutable
class Prepared:
    """A sealed session with its papers, by file name. Nothing of it is on disk yet."""

    session: Session
    papers: Mapping[str, bytes]

    @classmethod
    def of(cls, sealed: Session, settings: Table) -> "Prepared":
        return cls(sealed, render_papers(sealed, settings=settings))


def check_number(session: Session, archive: Archive, *, beside: Path | None = None) -> None:
    """Raises UserError unless it may be issued under its number. `beside` is one more folder to look in."""
    others = list(_issued_in(beside, session)) if beside else []
    entry, *related = archive.rank([entry_for(session, Path()), *others])
    issued = [other for other in related if other.issued]
    same = next((other.copy_of or other for other in issued if other.content == entry.content), None)
    if same is not None and same.standing == "stands":
        if same.in_doubt and not assess(session).open_doubts:  # the same result, without its mark
            return
        raise AlreadyIssued(same)
    holder = same or next((o for o in issued if folded(o.number) == folded(entry.number)), None)
    if holder is not None:
        key = "issuing.taken-by-itself" if holder.instrument == entry.instrument else "issuing.taken"
        raise UserError(key, number=holder.number, summary=holder.summary, path=str(holder.path))
    # Its number is free, so what it gives way to is a result of the same verification.
    other = entry.instead
    if other is None or other.standing != "stands" or not other.issued:
        return
    if folded(entry.supersedes) != folded(other.number) and entry.supersedes_id != (other.id or None):
        raise UserError("issuing.stands", number=other.number, path=str(other.path))


def give_out(
    prepared: Prepared, archive: Archive, folder: Path, *, file: Path | None, store: Callable[[], object]
) -> list[Path]:
    """Issue it, and return its papers' paths. `store` saves the sealed session; `file` is its draft."""
    home, sealed = archive.home, prepared.session
    kept = _kept_path(home, sealed)
    note = home.unfinished / kept.name
    with locked(home.issued / "issuing"):
        check_number(_unsealed(sealed), archive)
        places = {"file": file and home.portable(file), "papers": home.portable(folder)}
        try:
            save_file(note, json.dumps(places).encode())
            save_file(kept, session_bytes(sealed))
            store()
        except UserError:
            discard(kept)
            discard(note)
            raise
        _withdraw_what_it_ends(home, sealed)
        try:
            paths = place_files(folder, prepared.papers)
        except UserError as error:
            raise UserError("issuing.papers-wait", cause=error.message) from error
        discard(note)
    return paths


def give_out_in_place(prepared: Prepared, file: Path, archive: Archive, folder: Path) -> list[Path]:
    """Issue it into its draft's file, which the caller holds."""
    store = partial(save_file, file, session_bytes(prepared.session))
    return give_out(prepared, archive, folder, file=file, store=store)


def keep(home: Home, session: Session) -> None:
    """Renew the home's copy of an issued file that has a new event."""
    path = _kept_path(home, session)
    save_file(path, session_bytes(session))
    if annulment(session):
        _withdraw_what_it_ends(home, session)
    events = {canonical(table) for table in session.get("events") or ()}
    for older in path.parent.iterdir():
        is_same = older.name.split(".")[:2] == path.name.split(".")[:2] and older.suffix == KEPT_SUFFIX
        if is_same and older != path and not (home.unfinished / older.name).exists():
            with contextlib.suppress(UserError):
                if events.issuperset(map(canonical, load(older).get("events") or ())):
                    discard(older)


def _withdraw_what_it_ends(home: Home, session: Session) -> None:
    head = session.head

    def is_corrected(old: Session) -> bool:
        return old.head.number == head.supersedes and head.supersedes_id in (None, old.head.id)

    with contextlib.suppress(UserError):  # the visit's next batch tries again, and names what is in the way
        if head.supersedes:
            withdraw_papers(home, head.supersedes, is_corrected)
        if annulment(session):
            withdraw_papers(home, head.number or "", lambda old: old.issue.hash == session.issue.hash)


def finish_interrupted(home: Home, settings: Table) -> list[Message]:
    """Do what a kill left undone of an issue, and say so."""
    if not any(home.unfinished.glob("*")):
        return []
    told = []
    with locked(home.issued / "issuing"):
        for note in sorted(home.unfinished.glob("*")):
            kept = home.issued / note.name
            try:
                if kept.exists():
                    told.append(_finish(note, kept, home, settings))
                discard(note)
            except UserError as error:
                told.append(msg("issuing.not-finished", path=str(kept), cause=error.message))
    return told


def _finish(note: Path, kept: Path, home: Home, settings: Table) -> Message:
    sealed, file, folder = load(kept), None, home.papers
    with contextlib.suppress(OSError, ValueError, TypeError, KeyError):  # the usual folder will do
        places = json.loads(note.read_bytes())
        file = places["file"] and home.root / places["file"]
        folder = home.root / places["papers"]
    if not (folder.is_dir() or folder.is_relative_to(home.root)):
        folder = home.papers  # it was a memory stick's, or another laptop's
    if file:
        _seal_in_place(file, sealed)
    else:
        place_files(folder, {f"{stem_of(sealed)}.toml": session_bytes(sealed)})
    _withdraw_what_it_ends(home, sealed)
    write_papers(sealed, folder, settings=settings)
    return msg("issuing.finished", number=sealed.head.number, folder=str(folder))


def _seal_in_place(file: Path, sealed: Session) -> None:
    """A draft that has been changed or opened since is left alone: the archive then names it as outranked."""
    lock = Lock(file)
    with contextlib.suppress(InUse, OSError, UserError):
        lock.acquire()
        draft = load(file)
        if not draft.issued and inputs_hash(draft) == inputs_hash(sealed):
            save_file(file, session_bytes(sealed))
    lock.release()


def _kept_path(home: Home, session: Session) -> Path:
    seal = "".join(filter(str.isalnum, session.issue.hash or ""))[:12]
    return home.issued / f"{stem_of(session)}.{seal}.{events_hash(session)[:8]}{KEPT_SUFFIX}"


def _unsealed(sealed: Session) -> Session:
    return sealed.put(("issued",), None)


def _issued_in(folder: Path, session: Session) -> Iterator[ArchiveEntry]:
    """The command names what it writes by the number, so only such files are opened."""
    stem = stem_of(session.put(("instrument", "serial"), None)).casefold()
    with contextlib.suppress(OSError):
        for path in session_paths(path for path in folder.iterdir() if path.suffix == ".toml"):
            with contextlib.suppress(UserError):
                if Path(path).name.casefold().startswith(stem) and (other := load(path)).issued:
                    yield entry_for(other, Path(path))
