"""A visit's instruments, each with the file that stands for it."""

from datetime import date
from pathlib import Path
from typing import NamedTuple

from ...calc.immutable import replace
from ..archive.archive import Archive
from ..archive.entry import ArchiveEntry
from .visit import Listed, Visit, all_visits, key_of

_RECENT = 12


class Member(NamedTuple):
    listed: Listed
    path: Path | None  # None until it is begun, and if its draft was discarded
    entry: ArchiveEntry | None = None  # None also for a file that is not indexed, or not in the home


def members_of(visit: Visit, archive: Archive) -> list[Member]:
    """Return those that it lists, then any that only name it, as after a merge of two laptops' folders."""
    keys = {listed.session for listed in visit.instruments}
    entries = [e for e in archive.entries if e.visit == visit.id or _key(e) in keys]
    by_key = {_key(entry): entry for entry in sorted(entries, key=lambda entry: entry.copy_of is None)}
    members = []
    for listed in visit.instruments:
        if entry := by_key.get(listed.session or ""):
            entry = _standing(entry)
            members.append(Member(_as_issued(listed, entry), entry.path, entry))
        else:
            path = archive.home.root / listed.file if listed.file else None
            members.append(Member(listed, path if path and path.is_file() else None))
    shown = {member.path for member in members}
    for entry in map(_standing, reversed(by_key.values())):
        if entry.path not in shown:
            shown.add(entry.path)
            listed = Listed(serial=entry.serial, model=entry.model, procedure=entry.procedure)
            planned = (m for m in members if not m.path and m.listed.is_same(entry.serial, entry.model))
            if (place := next(planned, None)) is None:
                members.append(Member(listed, entry.path, entry))
            else:
                members[members.index(place)] = Member(place.listed, entry.path, entry)
    return members


def unfinished_visits(archive: Archive, today: date) -> list[Visit]:
    """Return those that are planned or under way: today's first, then by their distance from today."""
    visits = [visit for visit in all_visits(archive.home, _RECENT)[0] if not visit.is_over(today)]
    issued = {_key(entry) for entry in archive.entries if entry.has_result} if visits else set()

    def is_unfinished(visit: Visit) -> bool:
        """An instrument that the customer never brought out does not keep a past visit open."""
        begun = [listed for listed in visit.instruments if listed.file]
        if not begun or (visit.last_day or visit.date) >= today:
            return True
        return any(i.session not in issued and (archive.home.root / str(i.file)).exists() for i in begun)

    return sorted(filter(is_unfinished, visits), key=lambda v: abs((v.last_day or v.date) - today))


def _as_issued(listed: Listed, entry: ArchiveEntry) -> Listed:
    """A correction may have mended the serial number or the type, and it never writes to the visit."""
    return replace(listed, serial=entry.serial, model=entry.model) if entry.issued else listed


def _key(entry: ArchiveEntry) -> str:
    return key_of(entry.id, entry.number, entry.serial)


def _standing(entry: ArchiveEntry) -> ArchiveEntry:
    if entry.standing in ("superseded", "outranked") and entry.instead:
        entry = entry.instead
    return entry.copy_of or entry
