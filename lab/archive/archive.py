"""Every session below the home folder. The files are the only truth; the index is a cache.

`refresh` may run in a background thread while another thread asks questions: it only ever swaps one
finished snapshot for another, so readers need no lock.
"""

import os
import sys
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ...model.assessment import verdict_word
from ...model.home import Home
from ...model.message import Message, UserError, joined, msg
from ...model.session import Session
from ...model.version import program_version
from ...sessions.events import with_events
from ...sessions.seal import seal_is_broken
from ..names import folded
from ..numbering import numbers_in
from ..register.used import UsedStandard
from ..session_files import load
from ..session_paths import discarded_paths
from ..side_by_side import side_by_side
from .cache import Index, Row
from .entry import COLUMNS, LAYOUT, ArchiveEntry, entry_for, entry_of, row_of
from .files import Damaged, StampedFile, files_below
from .period import period_among_words
from .standing import grouped, ranked

_PUBLISH_EVERY = 0.5  # seconds
_REST = 20  # times as long as the last publishing took, since it ranks the whole archive
_SAVE_EVERY = 10.0
# FAT keeps a file's time to 2 s, so a file as fresh as this could change again and look the same.
_SETTLED_NS = 2_000_000_000


class _Known(NamedTuple):
    stamp: str
    row: Row
    entry: ArchiveEntry


class _Snapshot(NamedTuple):
    entries: tuple[ArchiveEntry, ...] = ()
    damaged: tuple[Damaged, ...] = ()


class Archive:
    """Empty until `refresh` is called, but for `numbers`, `recent` and `rank`, which look at the disk."""

    def __init__(self, home: Home) -> None:
        self.home = home
        self._snapshot = _Snapshot()
        self.is_whole = False  # whether a refresh has come to its end
        self._known: dict[str, _Known] = {}  # never changed once published
        self._refreshing = threading.Lock()
        self._index = Index(
            home.cache / "archive.sqlite", ("stamp", *COLUMNS), f"{program_version()}/{LAYOUT}"
        )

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
            unsaved: dict[str, Row] = {}
            saved = time.monotonic()
            due = saved + _PUBLISH_EVERY
            rows = side_by_side(partial(_stamped_row, self.home.root), stale)
            try:
                if progress:
                    progress(0, len(stale))
                for done, (file, row) in enumerate(zip(stale, rows, strict=True), 1):
                    known.pop(file.name, None)
                    result = self._entered(file, row)
                    if isinstance(result, Damaged):
                        damaged.append(result)
                    else:
                        known[file.name], unsaved[file.name] = result, (result.stamp, *result.row)
                    if (now := time.monotonic()) > due or done in (1, 20):
                        self._publish(known, damaged)
                        due = now + max(_PUBLISH_EVERY, _REST * (time.monotonic() - now))
                    if time.monotonic() - saved > _SAVE_EVERY:
                        self._index.write(unsaved)
                        unsaved, saved = {}, time.monotonic()
                    if progress:
                        progress(done, len(stale))
            finally:
                rows.close()
                if stale:
                    self._publish(known, damaged)
                if stale or len(known) != len(before):
                    self._index.write(unsaved, keep={file.name for file in files})
            self.is_whole = True

    def numbers(self) -> set[str]:
        """Return every number on disk now. Files that are not indexed yet are scanned, not judged."""
        known, numbers = self._known, set()
        for file in self._files()[0]:
            if file.name in known and known[file.name].stamp == file.stamp:
                numbers.add(known[file.name].entry.number)
            else:
                numbers.update(numbers_in(self.home.root / file.name))
        for path in discarded_paths(self.home):  # it may be brought back
            numbers.update(numbers_in(path))
        return numbers - {""}

    def recent(self, most: int = 20) -> Iterable[Session]:
        """Yield the sessions that were saved last, indexed or not."""
        for file in self._files()[0][:most]:
            try:
                yield load(self.home.root / file.name)
            except UserError:
                continue

    def rank(self, others: Sequence[ArchiveEntry]) -> list[ArchiveEntry]:
        """Return these entries, from anywhere, ranked with what the home now holds of their verifications.

        The home's entries that took part follow them. Of files that are not indexed yet, only those that
        name one of the numbers are judged, so that one paper need not wait for a whole index.
        """
        files = self._files()[0]
        known = self._known or self._cached(files)
        given = {os.path.realpath(entry.path) for entry in others}
        by_name: dict[str, list[StampedFile]] = defaultdict(list)
        for file in files:
            if file.name in known and known[file.name].stamp == file.stamp:
                names = known[file.name].entry.links
            else:
                names = numbers_in(self.home.root / file.name, "number|id|supersedes|supersedes_id|new")
            for name in names:
                by_name[folded(name.strip())].append(file)
        related, seen = list(others), set()
        for entry in related:  # which grows
            for file in (file for name in entry.links for file in by_name.pop(folded(name), ())):
                if file not in seen and os.path.realpath(self.home.root / file.name) not in given:
                    seen.add(file)
                    is_fresh = file.name in known and known[file.name].stamp == file.stamp
                    found = known[file.name] if is_fresh else self._judged(file)
                    related += [] if isinstance(found, Damaged) else [found.entry]
        return ranked(related)

    def standing_of(self, session: Session, path: Path) -> ArchiveEntry:
        return self.rank([entry_for(session, path)])[0]

    def with_known_events(self, session: Session) -> Session:
        """Add what the home's other copies know of it: an approval made elsewhere, say, or its annulment."""
        if seal_is_broken(session):
            return session
        return with_events(session, self.standing_of(session, Path()).events)

    def drafts(self) -> list[ArchiveEntry]:
        """Sessions that are still to be issued."""
        return [entry for entry in self.entries if not entry.has_result and entry.standing != "outranked"]

    def search(self, text: str, among: Sequence[ArchiveEntry] | None = None) -> list[ArchiveEntry]:
        """Find every word, in any case, in serial, owner, model or number. A word may also be a date."""
        found = self.entries if among is None else among
        for word in folded(text).split():
            if period := period_among_words(word):
                found = [entry for entry in found if entry.date in period or word in entry.searched]
            else:
                found = [entry for entry in found if word in entry.searched]
        return list(found)

    def sessions_of(self, entry: ArchiveEntry) -> list[ArchiveEntry]:
        """Return the sessions of this entry's instrument, oldest first, each copy once."""
        serial, instrument = folded(entry.serial), entry.instrument
        if instrument is None:
            return [entry]
        alike = (e for e in self.entries if serial in e.searched and e.instrument == instrument)
        return [other for other in alike if other.copy_of is None][::-1]

    def last_of(self, entry: ArchiveEntry) -> ArchiveEntry:
        """Return the session of this entry's instrument that its next verification follows."""
        sessions = self.sessions_of(entry)
        return max(sessions, key=_weight) if sessions else entry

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
            for point in past.points if _counts(past) else ():
                head = ["", joined(point.title, point.label, separator=", ")]
                limit = point.limit and msg("records.limit", limit=point.limit.brief(point.value.unit))
                beyond = msg("records.beyond") if point.within is False else None
                figure = joined(past.date, point.value, limit, beyond, separator="  ")
                key = (past.procedure, str(point.title), str(point.label))
                points.setdefault(key, head).append(joined("  ", figure, separator=""))
        return lines + [line for block in points.values() for line in block]

    def due(self, today: date, days: int) -> list[ArchiveEntry]:
        """Instruments whose latest verification has run out or does within `days`, the earliest first."""
        told = (entry for entry in self.entries if _tells(entry) and _renews_or_ends(entry))
        latest = (max(group, key=_weight) for group in grouped(told, lambda e: e.instrument or e.content))
        ending = [entry for entry in latest if entry.ends and (entry.ends - today).days <= days]
        return sorted(ending, key=lambda entry: entry.ends or today)

    def using(self, text: str) -> list[ArchiveEntry]:
        """Sessions that used a standard with every word in its id, name, certificate or serial."""
        return self.having_used(self.standards_named(text))

    def having_used(self, wanted: set[UsedStandard]) -> list[ArchiveEntry]:
        return [entry for entry in self.entries if not wanted.isdisjoint(entry.standards)]

    def standards(self, text: str) -> list[str]:
        """Name the standards that `using` takes the text for."""
        return sorted({used.title for used in self.standards_named(text)})

    def used_standards(self) -> set[UsedStandard]:
        return {used for entry in self.entries for used in entry.standards}

    def standards_named(self, text: str) -> set[UsedStandard]:
        """A whole certificate's number means that one alone, so that C-51 is not C-5179."""
        words, wanted = folded(text).split(), set()
        for used in self.used_standards():
            searched = folded(f"{used.id} {used.name} {used.certificate} {used.serial}")
            if words and all(word in searched for word in words):
                wanted.add(used)
        return {used for used in wanted if folded(used.certificate).split() == words} or wanted

    def conflicts(self) -> list[Message]:
        """Say where files contradict one another, as after a merge of two laptops. Plain copies do not."""
        entries = [entry for entry in self.entries if entry.copy_of is None]
        found = [
            msg("common.at", place=str(entry.path), cause=entry.why)
            for entry in entries
            if entry.standing in ("clash", "outranked")
        ]
        drafts = (e for e in entries if not e.issued and e.standing in ("stands", "diverged", "correcting"))
        for group in grouped(drafts, lambda entry: folded(entry.number)):
            if len(group) > 1:
                key = "records.diverged" if group[0].standing == "diverged" else "records.duplicate"
                found.append(msg(key, number=group[0].number, files=[str(entry.path) for entry in group]))
        return found

    def _files(self) -> tuple[list[StampedFile], list[Damaged]]:
        return files_below(self.home.root)

    def _judged(self, file: StampedFile) -> _Known | Damaged:
        return self._entered(file, _stamped_row(self.home.root, file))

    def _entered(self, file: StampedFile, stamped: Row | Damaged) -> _Known | Damaged:
        if isinstance(stamped, Damaged):
            return stamped
        row = tuple(map(sys.intern, stamped[1:]))
        return _Known(stamped[0], row, entry_of(self.home.root / file.name, file.modified, row))

    def _cached(self, files: list[StampedFile]) -> dict[str, _Known]:
        rows, root = self._index.read(), self.home.root
        return {
            file.name: _Known(row[0], row[1:], entry_of(root / file.name, file.modified, row[1:]))
            for file in files
            if (row := rows.get(file.name))
        }

    def _publish(self, known: dict[str, _Known], damaged: list[Damaged]) -> None:
        entries = [item.entry for item in known.values()]
        entries.sort(key=lambda entry: (entry.date or date.max, entry.modified), reverse=True)
        self._known = dict(known)
        # The home's own copy of an issued file is listed only where it has to stand in for that file.
        listed = tuple(entry for entry in ranked(entries) if not (entry.is_kept and entry.copy_of))
        self._snapshot = _Snapshot(listed, tuple(sorted(damaged, key=lambda item: item.path)))


def _stamped_row(root: Path, file: StampedFile) -> Row | Damaged:
    """It touches no archive, since it may run in another process."""
    path = root / file.name
    settled = abs(time.time_ns() - file.modified) > _SETTLED_NS
    try:
        return (file.stamp if settled else "", *row_of(load(path)))
    except UserError as error:
        return Damaged(path, error.message)
    except Exception as error:  # whatever is wrong with one file, it must not hide the rest
        return Damaged(path, UserError("records.not-judged", reason=repr(error)).at(path).message)


def _counts(entry: ArchiveEntry) -> bool:
    """Whether its figures are the instrument's."""
    alone = entry.standing == "changed" and entry.instead is None  # its line says that it was changed
    return (entry.standing == "stands" or alone) and entry.verdict in ("pass", "fail") and not entry.simulated


def _tells(entry: ArchiveEntry) -> bool:
    """Whether it says anything of the instrument's certificate. An annulled pass says that there is none."""
    if entry.copy_of is not None or entry.simulated or entry.verdict not in ("pass", "fail"):
        return False
    if entry.standing == "annulled":
        return entry.verdict == "pass" and not (entry.replaced_by and entry.replaced_by.issued)
    return entry.standing not in ("superseded", "outranked", "correcting")


def _renews_or_ends(entry: ArchiveEntry) -> bool:
    """An in-service check renews nothing, but failing one ends the certificate."""
    return entry.verdict == "fail" if entry.kind == "in-service" else entry.kind != "calibration"


def _weight(entry: ArchiveEntry) -> tuple[object, ...]:
    """Of one instrument's sessions, an issued result goes before any draft, and then the latest."""
    tells, stands = _tells(entry), entry.standing == "stands"
    finished = entry.verdict in ("pass", "fail")
    return (
        tells and entry.issued,
        tells,
        finished,
        entry.date or date.min,
        stands,
        entry.issued_at,
        entry.modified,
    )
