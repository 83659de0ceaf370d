"""Every session below the home folder. The files are the only truth; the index is a cache.

`refresh` may run in a background thread while another thread asks questions: it only ever swaps one
finished snapshot for another, so readers need no lock.
"""

import os
import stat
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

from ..engine.assess import assess
from ..model.assessment import verdict_word
from ..model.home import Home
from ..model.message import Message, UserError, joined, msg
from ..model.session import Session
from ..model.version import program_version
from ..sessions.textfile import cause
from .archive_cache import Row, read_index, write_index
from .archive_entry import LAYOUT, ArchiveEntry, entry_of, folded, row_of
from .numbering import numbers_in
from .session_files import load, session_paths

_PUBLISH_EVERY = 0.5  # seconds
_SAVE_EVERY = 10.0
# FAT keeps a file's time to 2 s, so a file as fresh as this could change again and look the same.
_SETTLED_NS = 2_000_000_000


class Damaged(NamedTuple):
    path: Path
    message: Message  # it names the file


@dataclass(frozen=True, slots=True)
class Duplicate:
    """Files that share a number."""

    number: str
    entries: tuple[ArchiveEntry, ...]
    message: Message


class _File(NamedTuple):
    modified: int
    name: str  # below the home folder, which may move
    stamp: str


class _Known(NamedTuple):
    stamp: str
    row: Row
    entry: ArchiveEntry


class _Snapshot(NamedTuple):
    entries: tuple[ArchiveEntry, ...] = ()
    damaged: tuple[Damaged, ...] = ()


class Archive:
    """Empty until `refresh` is called, but for `numbers` and `recent`, which look at the disk."""

    def __init__(self, home: Home) -> None:
        self.home = home
        self._snapshot = _Snapshot()
        self._known: dict[str, _Known] = {}  # never changed once published
        self._refreshing = threading.Lock()

    @property
    def entries(self) -> tuple[ArchiveEntry, ...]:
        """Newest first."""
        return self._snapshot.entries

    @property
    def damaged(self) -> tuple[Damaged, ...]:
        return self._snapshot.damaged

    def refresh(self, progress: Callable[[int, int], object] | None = None) -> None:
        """Judge each new or changed file, newest first.

        `progress(done, total)` is called once the cached entries are published, and after each file.
        An exception from it stops the work, and what was done is kept.
        """
        with self._refreshing:
            files, damaged = self._files()
            before = self._known or self._cached(files)
            known = {file.name: before[file.name] for file in files if file.name in before}
            stale = [f for f in files if f.name not in known or known[f.name].stamp != f.stamp]
            self._publish(known, damaged)
            unsaved, published, saved = len(known) != len(before), time.monotonic(), time.monotonic()
            try:
                if progress:
                    progress(0, len(stale))
                for done, file in enumerate(stale, 1):
                    known.pop(file.name, None)
                    result = self._judged(file)
                    if isinstance(result, Damaged):
                        damaged.append(result)
                    else:
                        known[file.name], unsaved = result, True
                    if done in (1, 20) or time.monotonic() - published > _PUBLISH_EVERY:
                        self._publish(known, damaged)
                        published = time.monotonic()
                    if time.monotonic() - saved > _SAVE_EVERY:
                        self._save(known)
                        saved = time.monotonic()
                    if progress:
                        progress(done, len(stale))
            finally:
                if stale:
                    self._publish(known, damaged)
                if unsaved:
                    self._save(known)

    def numbers(self) -> set[str]:
        """Return every number on disk now. Files that are not indexed yet are scanned, not judged."""
        known, numbers = self._known, set()
        for file in self._files()[0]:
            if file.name in known and known[file.name].stamp == file.stamp:
                numbers.add(known[file.name].entry.number)
            else:
                numbers.update(numbers_in(self.home.root / file.name))
        return numbers - {""}

    def recent(self, most: int = 20) -> Iterable[Session]:
        """Yield the sessions that were saved last, indexed or not."""
        for file in self._files()[0][:most]:
            try:
                yield load(self.home.root / file.name)
            except UserError:
                continue

    def drafts(self) -> list[ArchiveEntry]:
        """Sessions not issued, here or as a sealed copy."""
        entries = self.entries
        sealed = {entry.content for entry in entries if entry.issued}
        return [entry for entry in entries if entry.content not in sealed]

    def search(self, text: str) -> list[ArchiveEntry]:
        """Find every word, in any case, in serial, owner, model or number."""
        found = self.entries
        for word in folded(text).split():
            found = [entry for entry in found if word in entry.searched]
        return list(found)

    def sessions_of(self, entry: ArchiveEntry) -> list[ArchiveEntry]:
        """Return the sessions of this entry's instrument, oldest first, each copy once."""
        serial, instrument = folded(entry.serial), entry.instrument
        if instrument is None:
            return [entry]
        return _once(e for e in self.entries if serial in e.searched and e.instrument == instrument)[::-1]

    def history(self, entry: ArchiveEntry) -> list[object]:
        """Return wordable lines: the instrument's sessions, then each point's figure over the years."""
        sessions = self.sessions_of(entry)
        lines: list[object] = [joined(entry.model, entry.serial)]
        points: dict[tuple[str, str, str], list[object]] = {}
        for past in sessions:
            state = joined(
                past.date, past.number, verdict_word(past.verdict, past.kind), *past.marks, separator=" · "
            )
            lines.append(joined("  ", state, separator=""))
            for point in past.points if _stands(past) else ():
                head = ["", joined(point.title, point.label, separator=", ")]
                limit = point.limit and msg("records.limit", limit=point.limit.brief(point.value.unit))
                beyond = msg("records.beyond") if point.within is False else None
                figure = joined(past.date, point.value, limit, beyond, separator="  ")
                key = (past.procedure, str(point.title), str(point.label))
                points.setdefault(key, head).append(joined("  ", figure, separator=""))
        return lines + [line for block in points.values() for line in block]

    def due(self, today: date, days: int) -> list[ArchiveEntry]:
        """Instruments whose latest verification has run out or does within `days`, the earliest first."""
        latest: dict[object, ArchiveEntry] = {}
        for entry in self.entries:
            # An in-service check renews nothing, but failing one ends the certificate.
            renews = entry.kind not in ("in-service", "calibration")
            if _stands(entry) and (renews or (entry.kind, entry.verdict) == ("in-service", "fail")):
                latest.setdefault(entry.instrument or entry.content, entry)
        ending = [e for e in latest.values() if e.valid_until and (e.valid_until - today).days <= days]
        return sorted(ending, key=lambda entry: entry.valid_until or today)

    def using(self, text: str) -> list[ArchiveEntry]:
        """Sessions that used a standard with every word in its id, name, certificate or serial."""
        words, entries = folded(text).split(), self.entries
        wanted = set()
        for used in {used for entry in entries for used in entry.standards}:
            searched = folded(f"{used.id} {used.name} {used.certificate} {used.serial}")
            if all(word in searched for word in words):
                wanted.add(used)
        return [entry for entry in entries if words and not wanted.isdisjoint(entry.standards)]

    def duplicates(self) -> list[Duplicate]:
        """One number on files that differ, as after a merge of two laptops. Plain copies are not listed."""
        duplicates = []
        for group in _groups(self.entries, lambda entry: folded(entry.number)):
            if len({entry.content for entry in group}) > 1:
                one_session = group[0].id and all(entry.id == group[0].id for entry in group)
                duplicates.append(
                    _duplicate(group, "records.diverged" if one_session else "records.duplicate")
                )
        return duplicates

    def copies(self) -> list[Duplicate]:
        """Files with the same content, which do no harm."""
        return [_duplicate(group, "records.copies") for group in _groups(self.entries, lambda e: e.content)]

    def _files(self) -> tuple[list[_File], list[Damaged]]:
        root, files, damaged = str(self.home.root), [], []
        for path in session_paths([root]) if self.home.root.is_dir() else ():
            try:
                status = os.stat(path)  # noqa: PTH116 - making a Path costs more than the call
            except OSError as error:
                damaged.append(Damaged(Path(path), UserError(cause(error)).at(path).message))
                continue
            if stat.S_ISDIR(status.st_mode):  # a folder is listed only if it could not be read
                damaged.append(Damaged(Path(path), UserError("files.denied").at(path).message))
            elif stat.S_ISREG(status.st_mode):
                name = path[len(root) :].lstrip(os.sep)
                files.append(_File(status.st_mtime_ns, name, f"{status.st_size} {status.st_mtime_ns}"))
        return sorted(files, reverse=True), damaged

    def _judged(self, file: _File) -> _Known | Damaged:
        path = self.home.root / file.name
        settled = abs(time.time_ns() - file.modified) > _SETTLED_NS
        try:
            row = row_of(assess(load(path)))
        except UserError as error:
            return Damaged(path, error.message)
        except Exception as error:  # whatever is wrong with one file, it must not hide the rest
            return Damaged(path, UserError("records.not-judged", reason=repr(error)).at(path).message)
        return _Known(file.stamp if settled else "", row, entry_of(path, file.modified, row))

    def _cached(self, files: list[_File]) -> dict[str, _Known]:
        rows, root = read_index(self._cache, self._version), self.home.root
        return {
            file.name: _Known(row[0], row[1:], entry_of(root / file.name, file.modified, row[1:]))
            for file in files
            if (row := rows.get(file.name))
        }

    def _save(self, known: dict[str, _Known]) -> None:
        write_index(self._cache, self._version, {name: (k.stamp, *k.row) for name, k in known.items()})

    def _publish(self, known: dict[str, _Known], damaged: list[Damaged]) -> None:
        entries = [item.entry for item in known.values()]
        entries.sort(key=lambda entry: (entry.date or date.max, entry.modified), reverse=True)
        self._known = dict(known)
        self._snapshot = _Snapshot(_marked(entries), tuple(sorted(damaged, key=lambda item: item.path)))

    @property
    def _cache(self) -> Path:
        return self.home.cache / "archive.json"

    @property
    def _version(self) -> str:
        return f"{program_version()}/{LAYOUT}"


def _marked(entries: list[ArchiveEntry]) -> tuple[ArchiveEntry, ...]:
    """Mark what a correction has replaced. Issued papers stand until their correction is issued too."""
    by_id, by_number = defaultdict(list), defaultdict(list)
    for entry in entries:
        if entry.supersedes_id:
            by_id[entry.supersedes_id].append(entry)
        elif entry.supersedes:
            by_number[entry.supersedes].append(entry)

    def replaced(old: ArchiveEntry) -> bool:
        # A number alone may be another laptop's, so the instrument or the day must agree.
        named = [
            n for n in by_number.get(old.number, ()) if n.instrument == old.instrument or n.date == old.date
        ]
        return any(
            new.content != old.content and (new.issued or not old.issued)
            for new in (*by_id.get(old.id, ()), *named)
        )

    return tuple(
        replace(entry, superseded=True)
        if (entry.id in by_id or entry.number in by_number) and replaced(entry)
        else entry
        for entry in entries
    )


def _stands(entry: ArchiveEntry) -> bool:
    """Whether it says anything of the instrument."""
    return entry.verdict in ("pass", "fail") and not entry.superseded and not entry.simulated


def _once(entries: Iterable[ArchiveEntry]) -> list[ArchiveEntry]:
    kept: dict[str, ArchiveEntry] = {}
    for entry in entries:
        if entry.content not in kept or (entry.issued and not kept[entry.content].issued):
            kept[entry.content] = entry
    return list(kept.values())


def _groups(entries: Iterable[ArchiveEntry], key: Callable[[ArchiveEntry], str]) -> list[list[ArchiveEntry]]:
    groups = defaultdict(list)
    for entry in entries:
        groups[key(entry)].append(entry)
    return [group for name, group in groups.items() if name and len(group) > 1]


def _duplicate(group: list[ArchiveEntry], key: str) -> Duplicate:
    message = msg(key, number=group[0].number, files=tuple(str(entry.path) for entry in group))
    return Duplicate(group[0].number, tuple(group), message)
