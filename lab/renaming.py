"""One misspelt name, mended in many sessions: a draft is amended, and an issued one gets a correction.

What is to be done is always read from the files, so a run that a kill cut short is simply run again.
A note in the home says meanwhile that one is under way.
"""

import contextlib
import json
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Literal, NamedTuple

from ..calc.immutable import immutable, replace
from ..engine.assess import assess
from ..model.edit import Edit, apply
from ..model.field import Table
from ..model.home import Home
from ..model.message import Message, UserError, joined, msg
from ..model.session import Address, Session
from ..sessions.atomic import discard, save_file
from ..sessions.events import annulment
from ..sessions.lock import Lock
from ..sessions.seal import canonical, seal_is_broken
from ..sessions.shared_file import locked
from ..sessions.textfile import cause
from .archive.archive import Archive
from .archive.entry import ArchiveEntry
from .arshin.known import rename_types
from .clock import now
from .drafts.claims import save_new
from .drafts.new_sessions import correction
from .issuing.issuing import seal
from .issuing.ledger import Prepared, finish_interrupted, give_out_in_place
from .issuing.review import change_file
from .register.withdrawn import withdrawal_warnings
from .session_files import load
from .signatures.signed_papers import signed_papers_of
from .visits.visit import all_visits, changing_visit

# Where a session may hold each kind of name.
NAMES: Mapping[str, tuple[Address, ...]] = {
    "customer": (("instrument", "owner"), ("customer",)),
    "manufacturer": (("instrument", "manufacturer"),),
    "model": (("instrument", "model"), ("registry", "modification")),
    "verifier": (("verifier",),),
}
_OF_ONE_FILE = ("format", "id", "number", "log", "events", "confirmed")


@immutable
class Renaming:
    what: str  # a key of NAMES
    old: str
    new: str
    why: str

    @property
    def worded(self) -> Message:
        return msg("office.renaming", what=name_label(self.what), old=self.old, new=self.new)


class Task(NamedTuple):
    entry: ArchiveEntry
    action: Literal["amend", "correct", "leave"]
    begun: ArchiveEntry | None = None  # its correction, not yet issued

    @property
    def worded(self) -> object:
        entry = self.entry
        fate = msg("office.will-leave", cause=entry.why) if self.action == "leave" else None
        fate = fate or msg("office.will-finish" if self.begun else f"office.will-{self.action}")
        return joined(_title(entry), fate, separator=": ")


class Outcome(NamedTuple):
    is_done: bool
    text: object
    papers: Sequence[Path] = ()


def name_label(what: str) -> Message:
    return msg("office.column-customer") if what == "customer" else msg(f"fields.{what}")


def names_of(entry: ArchiveEntry, what: str) -> tuple[str, ...]:
    own = {"manufacturer": entry.manufacturer, "model": entry.model, "verifier": entry.verifier}
    return entry.parties if what == "customer" else tuple(filter(None, [own[what]]))


def tasks_of(renaming: Renaming, entries: Iterable[ArchiveEntry], archive: Archive) -> list[Task]:
    """Return them oldest first. What is superseded or annulled is history, and stays as it was."""
    if renaming.old == renaming.new:
        raise UserError("office.same-name")
    begun = [entry for entry in archive.entries if entry.standing == "correcting" and not entry.copy_of]
    tasks = {}
    for entry in entries:
        entry = (entry.copy_of or entry) if entry.has_result else entry
        if renaming.old not in names_of(entry, renaming.what):
            continue
        if entry.standing in ("superseded", "annulled", "outranked"):
            continue
        if not entry.issued:  # each copy of it, or they would come to differ
            tasks[entry.path] = Task(entry, "amend")
        elif entry.standing == "stands":
            ids = (entry.id, entry.number)
            drafts = (e for e in begun if (e.supersedes_id, e.supersedes) == ids)
            tasks[entry.path] = Task(entry, "correct", next(drafts, None))
        else:
            tasks[entry.path] = Task(entry, "leave")
    return list(reversed(tasks.values()))


def rename(
    renaming: Renaming, tasks: Sequence[Task], *, settings: Table, archive: Archive
) -> Iterator[Outcome]:
    """Do each task, and say how it went. One that cannot be done holds back no other."""
    home, when, note = archive.home, now(), _note(renaming, archive.home)
    # If only some sessions are renamed, the old name is no slip: it is another type's.
    is_everywhere = len(tasks) >= len(tasks_of(renaming, archive.entries, archive))
    with locked(home.renaming / "running"):
        files = [home.portable(task.entry.path) for task in tasks]
        save_file(note, json.dumps({"renaming": asdict(renaming), "files": files}).encode())
        yield from (Outcome(True, told) for told in finish_interrupted(home, settings))
        # Drafts go first: a correction that has been begun is one, and may then be ready to issue.
        for task in sorted(tasks, key=lambda task: task.action != "amend"):
            try:
                if task.action == "leave":
                    raise UserError(task.entry.why or "records.seal-broken")
                if task.action == "amend":
                    change_file(task.entry.path, archive, partial(_amended, renaming=renaming, when=when))
                    yield Outcome(True, joined(_title(task.entry), msg("office.amended"), separator=": "))
                else:
                    yield _correct(task, renaming, when, settings, archive)
            except UserError as error:
                yield Outcome(False, msg("office.not-renamed", what=_title(task.entry), cause=error.message))
        if renaming.what == "customer":
            _rename_visits(renaming, home)
        elif renaming.what in ("model", "manufacturer") and is_everywhere:
            _rename_listed(renaming, home)
            rename_types(home, renaming.what, renaming.old, renaming.new)
        discard(note)


def cut_short(home: Home) -> list[tuple[Renaming, set[Path]]]:
    """Return each renaming that was begun and not finished, with the files that it was for."""
    found = []
    for note in sorted(home.renaming.glob("*.json")):
        with contextlib.suppress(OSError, ValueError, TypeError, KeyError):  # it can still be run afresh
            noted = json.loads(note.read_bytes())
            if (renaming := Renaming(**noted["renaming"])).what in NAMES:
                found.append((renaming, {home.root / file for file in noted["files"]}))
    return found


def give_up(renaming: Renaming, home: Home) -> None:
    discard(_note(renaming, home))


def _amended(session: Session, renaming: Renaming, when: datetime) -> Session:
    if session.issued:
        raise UserError("saving.stale")
    for address in NAMES[renaming.what]:
        if ((old := session.get(*address)) or "").strip() == renaming.old:
            session = apply(session, Edit(address, old, renaming.new, why=renaming.why), when=when)
    return session


def _correct(task: Task, renaming: Renaming, when: datetime, settings: Table, archive: Archive) -> Outcome:
    old = archive.with_known_events(load(task.entry.path))
    if seal_is_broken(old):
        raise UserError("records.seal-broken")
    if annulment(old):
        raise UserError("review.is-annulled")
    new = _amended(correction(old, settings=settings, archive=archive, reason=renaming.why), renaming, when)
    today = assess(new)
    if (today.verdict, today.valid_until) != (old.issue.verdict, old.issue.valid_until):
        raise UserError("office.judged-otherwise")
    path = task.begun.path if task.begun else save_new(new, settings=settings, archive=archive)
    try:
        sealed, papers = _issue(path, new, old.issue.language, settings, archive)
    except UserError as error:
        raise UserError("office.correction-waits", path=str(path), cause=error.message) from error
    record = task.entry.record_number or task.entry.registry_state == "sent"
    notes = (
        msg("office.corrected", number=sealed.head.number),
        *withdrawal_warnings(today, archive.home),
        msg("office.tell-registry") if record else None,
        msg("office.sign-again") if signed_papers_of(old, archive.home.papers) else None,
    )
    return Outcome(True, joined(_title(task.entry), joined(*notes), separator=": "), papers)


def _issue(
    path: Path, meant: Session, language: str | None, settings: Table, archive: Archive
) -> tuple[Session, list[Path]]:
    """Issue the draft in this file, if it corrects nothing but the name."""
    lock = Lock(path)
    try:
        lock.acquire()
        draft = archive.with_known_events(load(path))
        if _substance(draft) != _substance(meant):
            raise UserError("office.corrects-more")
        sealed = seal(draft, settings=settings, language=language, when=now())
        return sealed, give_out_in_place(Prepared.of(sealed, settings), path, archive, archive.home.papers)
    except OSError as error:
        raise UserError(cause(error)) from error
    finally:
        lock.release()


def _substance(session: Session) -> bytes:
    return canonical({key: value for key, value in session.data.items() if key not in _OF_ONE_FILE})


def _rename_visits(renaming: Renaming, home: Home) -> None:
    """Else a visit's next instrument would get the old name."""
    for visit in all_visits(home)[0]:
        if visit.customer == renaming.old:
            with changing_visit(home, visit) as current:
                current.customer = renaming.new


def _rename_listed(renaming: Renaming, home: Home) -> None:
    """Else an instrument that is only planned would be begun under the old name."""
    for visit in all_visits(home)[0]:
        if any(getattr(listed, renaming.what) == renaming.old for listed in visit.instruments):
            with changing_visit(home, visit) as current:
                for place, listed in enumerate(current.instruments):
                    if getattr(listed, renaming.what) == renaming.old:
                        current.instruments[place] = replace(listed, **{renaming.what: renaming.new})


def _note(renaming: Renaming, home: Home) -> Path:
    names = json.dumps([renaming.what, renaming.old, renaming.new])
    return home.renaming / f"{zlib.crc32(names.encode()):08x}.json"


def _title(entry: ArchiveEntry) -> object:
    return joined(entry.number or entry.path.name, joined(entry.model, entry.serial), separator=" · ")
