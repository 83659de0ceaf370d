"""Writes into issued sessions what happened between them and the registry."""

import secrets
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from ...model.field import Table
from ...model.message import Message, UserError, joined, msg
from ...model.records import Event
from ...model.session import Session
from ...papers.exchange.arshin_answer import is_global_id, is_record_number
from ...papers.exchange.arshin_facts import is_sticker
from ...sessions.events import with_event, with_events
from ...sessions.registry_state import global_id, open_uploads
from ...sessions.seal import seal_is_broken
from ..archive.archive import Archive
from ..archive.entry import ArchiveEntry, entry_for
from ..archive.standing import grouped
from ..issuing.ledger import keep
from ..issuing.review import change_file, registered
from ..names import folded
from ..session_files import load

BY_HAND = "by-hand-"  # begins the name of an upload that has no list


@dataclass(slots=True, eq=False)
class Issued:
    """One result, as all its copies together tell it."""

    entry: ArchiveEntry
    session: Session

    def change(self, archive: Archive, change: Callable[[Session], Session]) -> Message | None:
        """A file that is open or read-only holds nothing back: the home's own copy speaks for it.

        Return a note if that was so.
        """
        known, path = self.session, self.entry.path

        def of_file(session: Session) -> Session:
            if not session.issued or session.issue.hash != known.issue.hash:
                raise UserError("review.changed-meanwhile")
            changed = change(with_registry_of(session, known))
            if seal_is_broken(changed):
                raise UserError("saving.sealed")
            return changed

        try:
            self.session = change_file(path, archive, of_file, known=known.events)
        except UserError as error:
            session = of_file(known)
            if not self.entry.is_kept:
                # What the file says without an event would still hold over the copy's word.
                file = with_events(load(path), session.events)
                if with_registry_of(file, session).get("registry") != session.get("registry"):
                    raise
            keep(archive.home, session)
            self.session = session
            return None if self.entry.is_kept else msg("arshin.in-own-copy", cause=error.message)
        return None


def name_of(entry: ArchiveEntry) -> object:
    return joined(entry.number, joined(entry.model, entry.serial and f"№ {entry.serial}"), separator=" · ")


def about(entry: ArchiveEntry, text: object) -> Message:
    return msg("common.at", place=name_of(entry), cause=text)


def copies_of(archive: Archive, entries: Iterable[ArchiveEntry]) -> list[list[ArchiveEntry]]:
    """Return each session's files as they are now, the one that speaks first. The archive must be fresh."""
    indexed = {entry.content: entry for entry in archive.entries if entry.copy_of is None}
    fresh = [indexed.get(e.content) or entry_for(load(e.path), e.path) for e in entries]
    wanted = {entry.content: entry for entry in fresh}
    related = archive.rank(list(wanted.values())) if wanted else []
    groups = grouped(related, lambda entry: entry.content if entry.content in wanted else None)
    return [sorted(files, key=lambda e: (e.copy_of is not None, e.standing != "stands")) for files in groups]


def with_copies(files: Sequence[ArchiveEntry]) -> Session:
    """One copy may have been filled in for the registry, and another not."""
    first, *others = (load(file.path) for file in files)
    if seal_is_broken(first):
        return first
    session = with_events(first, files[0].events)
    for other in others:
        session = with_registry_of(session, with_events(other, files[0].events))
    return session


def with_registry_of(session: Session, other: Session) -> Session:
    both = _filled(other.get("registry"), session.get("registry"))
    return session if both == session.get("registry") else session.put(("registry",), both)


def mark_by_hand(
    archive: Archive, entries: Iterable[ArchiveEntry], *, sent: bool, when: datetime
) -> tuple[int, list[Message]]:
    """Say that sessions reached the registry some other way, or never did. Return how many, and notes."""
    count, notes, name = 0, [], BY_HAND + secrets.token_hex(4)

    def marked(session: Session) -> Session:
        for upload in [name] if sent else open_uploads(session.events, "sent"):
            event = Event(action="sent" if sent else "taken-back", time=when, upload=upload)
            session = with_event(session, event)
        return session

    archive.refresh()
    for files in copies_of(archive, entries):
        if files[0].registry_state in (("unsent", "rejected") if sent else ("sent",)):
            try:
                note = Issued(files[0], with_copies(files)).change(archive, marked)
            except UserError as error:
                note = error.message
            else:
                count += 1
            notes += [note] if note else []
    archive.refresh()
    return count, notes


def numbered(session: Session, values: Mapping[str, Any], archive: Archive, *, when: datetime) -> Session:
    """Set the record's number or id, or the sticker's number; an empty one is cleared. Raises UserError."""
    if not session.issued:
        raise UserError("arshin.not-issued")
    given = {key: (value or "").strip() for key, value in values.items()}
    record_id = given.pop("global_id", "")
    number, sticker = given.get("record_number", ""), given.get("sticker_number", "")
    if sticker and not is_sticker(sticker):
        raise UserError("exchange.bad-sticker-help", typed=sticker[:40])
    if not is_record_number(number) or (record_id and not is_global_id(record_id)):
        raise UserError("arshin.bad-number")
    if holder := holder_of(archive.entries, number, record_id, beside=entry_for(session, archive.home.root)):
        taken = number if number and folded(holder.record_number) == folded(number) else record_id
        raise UserError("arshin.number-taken", number=taken, session=name_of(holder))
    if number and session.registry.record_number not in (None, number):  # the old record's id goes with it
        session = registered(session, {"record_number": None}, when=when)
    session = registered(session, {key: value or None for key, value in given.items()}, when=when)
    if record_id and record_id != global_id(session.events):
        session = with_event(session, Event(action="accepted", time=when, global_id=record_id))
    return session


def holder_of(
    entries: Iterable[ArchiveEntry], number: str, record_id: str, *, beside: ArchiveEntry
) -> ArchiveEntry | None:
    """Return another session that already has this record."""
    for entry in entries:
        has_number = number and folded(entry.record_number) == folded(number)
        has_id = record_id and global_id(entry.events) == record_id
        if (has_number or has_id) and entry.content != beside.content and entry.standing != "changed":
            return entry
    return None


def _filled(under: Table | None, over: Table | None) -> dict[str, object] | None:
    """Return the keys of both, table by table. Where both have one, `over` holds."""
    both: dict[str, object] = {**(under or {}), **(over or {})}
    for key, value in (over or {}).items():
        if isinstance(value, dict) and isinstance(lower := (under or {}).get(key), dict):
            both[key] = _filled(lower, value) or {}
    return both or None
