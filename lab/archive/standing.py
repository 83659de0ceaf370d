"""Which file stands? The archive, due dates, "again", the journal and the exports all take this answer.

1. Files with the same inputs are copies: one speaks for all, with the events of all.
2. An issued correction supersedes what it names. An annulled result does not stand, and revives nothing.
3. A number has one result, and so has a verification: the one that was issued first.
4. A draft never outranks an issued result.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from ...calc.immutable import replace
from ...model.records import Event
from ...sessions.events import last_of, merged
from ...sessions.registry_state import record_number
from ..names import folded
from .entry import ArchiveEntry, Standing

Item = TypeVar("Item")


@dataclass(slots=True, eq=False)
class _Record:
    """One session's content, in however many files."""

    entry: ArchiveEntry  # the file that speaks for it
    files: list[ArchiveEntry]
    events: Sequence[Event]
    standing: Standing = "stands"
    instead: "_Record | None" = None
    root: "_Record | None" = None  # of its verification, which has its corrections and its stray copies

    @property
    def is_result(self) -> bool:
        return self.entry.issued and not self.entry.seal_broken

    @property
    def verification(self) -> "_Record":
        record = self
        while record.root is not None:
            record = record.root
        return record

    def join(self, other: "_Record") -> None:
        if other.verification is not self.verification:
            other.verification.root = self.verification

    def give_way(self, standing: Standing, to: "_Record | None") -> None:
        if self.standing == "stands":
            self.standing, self.instead = standing, to


def ranked(entries: Sequence[ArchiveEntry]) -> list[ArchiveEntry]:
    """Return the entries in the same order, each with its standing."""
    records = [_record(files) for files in grouped(entries, lambda entry: entry.content)]
    records.sort(key=lambda record: _precedence(record.entry))
    _join_verifications(records)
    _follow_corrections(records)
    for record in records:
        if record.is_result and last_of(record.events, "annulled"):
            record.standing = "annulled"
    for verification in grouped(records, lambda record: record.verification):
        _rank_drafts(verification)
    for holder, *others in grouped(records, lambda record: folded(record.entry.number)):
        for other in others if holder.entry.issued else ():
            is_its_correction = holder.standing == "superseded" and holder.instead is other
            if not is_its_correction:  # 1.0 let that keep the number
                other.give_way("clash", holder)
    standing = [record for record in records if record.is_result and record.standing == "stands"]
    for first, *others in grouped(standing, lambda record: record.verification):
        for other in others:
            other.give_way("clash", first)
    in_force = {record.verification: record for record in standing if record.standing == "stands"}
    for record in records:
        # An annulled link must not hide the result that the verification has now.
        if record.instead and record.standing not in ("clash", "diverged"):
            record.instead = in_force.get(record.verification, record.instead)
    marked = {id(file): _marked(file, record) for record in records for file in record.files}
    return [marked[id(entry)] for entry in entries]


def in_force(entries: Iterable[ArchiveEntry]) -> Iterator[ArchiveEntry]:
    """Yield each session once, without those that have given way to another or were annulled."""
    return (
        entry
        for entry in entries
        if entry.copy_of is None and entry.standing in ("stands", "correcting", "diverged")
    )


def grouped(items: Iterable[Item], key: Callable[[Item], Hashable]) -> list[list[Item]]:
    """Items whose key is empty are in no group."""
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return [group for name, group in groups.items() if name]


def _precedence(entry: ArchiveEntry) -> tuple[object, ...]:
    """The seal decides a tie, so that every laptop that has the same files gives the same answer."""
    return not entry.issued, entry.seal_broken, entry.issued_at, entry.seal or entry.content


def _fullness(file: ArchiveEntry) -> tuple[object, ...]:
    """Of copies, the one that says most. A result issued in doubt is issued again once confirmed."""
    return not file.issued, file.in_doubt, file.is_extract, _precedence(file), file.is_kept, -len(file.events)


def _record(files: list[ArchiveEntry]) -> _Record:
    if len(files) > 1:
        files.sort(key=_fullness)
    record = _Record(files[0], files, merged(event for file in files for event in file.events))
    if record.entry.seal_broken:
        record.standing = "changed"
    return record


def _join_verifications(records: Sequence[_Record]) -> None:
    """An id alone is not enough: a file that was copied by hand for another instrument has it too."""
    first: dict[Hashable, _Record] = {}
    for record in records:
        for name in _names(record.entry):
            first.setdefault(name, record).join(record)


def _names(entry: ArchiveEntry) -> Iterator[Hashable]:
    number = folded(entry.number)
    if number:
        yield "number", number, entry.instrument
    if entry.id:
        yield "id", entry.id, number
        yield "day", entry.id, entry.instrument, entry.date


def _follow_corrections(records: Sequence[_Record]) -> None:
    by_id, by_number = defaultdict(list), defaultdict(list)
    for record in records:
        by_id[record.entry.id].append(record)
        by_number[folded(record.entry.number)].append(record)
    for new in records:
        entry = new.entry
        named = by_id[entry.supersedes_id] if entry.supersedes_id else by_number[folded(entry.supersedes)]
        corrected = [old for old in named if entry.is_correction and _corrects(entry, old.entry)]
        for number in entry.corrects_too:  # the correction in between may be on another laptop
            corrected += [old for old in by_number[folded(number)] if _came_before(old.entry, entry)]
        for old in corrected:
            if old is new:
                continue
            old.join(new)
            if new.is_result and old.standing == "changed":  # a correction is the remedy for that
                old.standing = "stands"
            if new.is_result or not (old.entry.issued or entry.issued):
                old.give_way("superseded", new)


def _corrects(new: ArchiveEntry, old: ArchiveEntry) -> bool:
    """An id or a number alone may be another's, so something else must agree."""
    if folded(new.number) == folded(old.number) == folded(old.supersedes):
        return False
    if new.instrument == old.instrument:
        return True
    return folded(new.supersedes) == folded(old.number) if new.supersedes_id else new.date == old.date


def _came_before(old: ArchiveEntry, new: ArchiveEntry) -> bool:
    is_alike = (old.instrument, old.date) == (new.instrument, new.date)
    return is_alike and folded(old.number) != folded(new.number)


def _rank_drafts(verification: Sequence[_Record]) -> None:
    issued = [record for record in verification if record.entry.issued]
    drafts = [record for record in verification if not record.entry.issued and record.standing == "stands"]
    numbers = {folded(record.entry.number) for record in issued}
    for record in issued[1:]:
        if record.standing == "changed" and issued[0].is_result:
            record.instead = issued[0]
    for draft in drafts:
        if issued:
            correcting = draft.entry.is_correction and folded(draft.entry.number) not in numbers
            draft.give_way("correcting" if correcting else "outranked", issued[0])
        elif twin := next((d for d in drafts if d is not draft and d.entry.id == draft.entry.id != ""), None):
            draft.give_way("diverged", twin)


def _marked(file: ArchiveEntry, record: _Record) -> ArchiveEntry:
    speaker = record.entry
    if file is speaker and record.standing == "stands" and len(record.files) == 1:
        return file
    if file.issued and (file.verdict, file.valid_until) != (speaker.verdict, speaker.valid_until):
        return replace(file, standing="clash", instead=speaker)  # the same inputs, issued by two releases
    instead = record.instead
    if record.standing != "diverged":
        passed = {record}
        while instead and instead.standing == "superseded" and instead not in passed:
            passed.add(instead)
            instead = instead.instead
    unsealed = next((copy.record_number for copy in record.files if copy.record_number), "")
    return replace(
        file,
        record_number=record_number(record.events, unsealed),
        standing=record.standing,
        instead=instead and instead.entry,
        copy_of=None if file is speaker else _marked(speaker, record),
        events=tuple(record.events),
    )
