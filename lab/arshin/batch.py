"""The next upload to ФГИС «Аршин»: the results that are unsent or rejected, and what they lack."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import Any

from ...model.message import Message, UserError, joined, msg
from ...model.result import Result
from ...model.session import Address, Session
from ...papers.exchange import arshin
from ...papers.exchange.arshin_facts import QUANTITIES, Need, needs
from ...sessions.events import last_of
from ...sessions.registry_state import acceptances, open_uploads
from ..archive.archive import Archive
from ..archive.entry import ArchiveEntry
from ..audit import stated_result
from ..clock import now
from ..issuing.review import registered
from ..names import folded, squeezed
from ..settings import load_settings, save_settings
from .known import TYPE_KEYS, Knowledge, type_key
from .marks import Issued, about, copies_of, name_of, with_copies
from .questions import Question
from .refusals import arshin_refusal, doubts_of, second_record
from .uploads import Report, send, settled

_REMINDED_FOR = timedelta(days=30)


@dataclass(slots=True, eq=False)
class Candidate:
    issued: Issued
    result: Result
    own: dict[Address, Any] = field(default_factory=dict)  # what the session says itself
    needs: dict[Address, Need] = field(default_factory=dict)

    @property
    def entry(self) -> ArchiveEntry:
        return self.issued.entry

    @property
    def is_ready(self) -> bool:
        return not any(need.gap for need in self.needs.values())


class Batch:
    """Of the given sessions, or of the whole archive, which must be fresh."""

    def __init__(self, archive: Archive, chosen: Iterable[ArchiveEntry] | None = None) -> None:
        self._archive = archive
        self._settings = load_settings(archive.home)
        self._known = Knowledge(archive.home, archive.entries)
        self.candidates: list[Candidate] = []
        self.held: list[Message] = []  # results that no answer can make ready
        self.passed_over: list[Message] = []  # of those that were given
        groups = copies_of(archive, waiting(archive.entries) if chosen is None else chosen)
        for files in sorted(
            groups, key=lambda files: (files[0].date or date.max, files[0].issued_at, files[0].number)
        ):
            self._take(files)
        self.questions = self._questions()

    @property
    def ready(self) -> list[Candidate]:
        return [candidate for candidate in self.candidates if candidate.is_ready]

    def warnings(self, candidates: Iterable[Candidate]) -> list[Message]:
        return [warning for candidate in candidates for warning in self.record(candidate)[1]]

    def record(self, candidate: Candidate) -> tuple[bytes, list[Message]]:
        entry, session, entries = candidate.entry, candidate.issued.session, self._archive.entries
        xml, warnings = arshin.result(
            self._known.filled(session, candidate.result), candidate.result, self._settings
        )
        warnings += second_record(entry, entries)
        if any(
            e.standing == "correcting" and e.instead and e.instead.content == entry.content for e in entries
        ):
            warnings.append(msg("arshin.being-corrected"))
        return xml, [*(about(entry, warning) for warning in warnings), *doubts_of(session, entry)]

    def _take(self, files: Sequence[ArchiveEntry]) -> None:
        entry = files[0]
        try:
            if entry.registry_state in ("sent", "accepted"):
                self.passed_over.append(about(entry, entry.registry_mark))
            elif entry.why or not entry.issued:
                self.passed_over.append(about(entry, entry.why or msg("arshin.not-issued")))
            elif refusal := arshin_refusal(session := with_copies(files)):
                (self.held if entry.registry_state else self.passed_over).append(about(entry, refusal))
            else:
                self.candidates.append(Candidate(Issued(entry, session), stated_result(session)))
                self._weigh(self.candidates[-1])
        except UserError as error:
            self.held.append(error.message)

    def _weigh(self, candidate: Candidate) -> None:
        session, result = candidate.issued.session, candidate.result
        candidate.own = {need.address: need.value for need in needs(session, result, {})}
        candidate.own["registry", "modification"] = session.registry.modification
        filled = self._known.filled(session, result)
        candidate.needs = {need.address: need for need in needs(filled, result, self._settings)}

    def _questions(self) -> list[Question]:
        sharing: dict[Hashable, list[tuple[Candidate, Address]]] = {}
        subjects: dict[Hashable, tuple[int, object]] = {}
        keys: dict[Hashable, list[Hashable]] = {}
        for candidate in self.candidates:
            for address, need in candidate.needs.items():
                rank, sharer, subject = _sharer(candidate, need)
                subjects.setdefault(sharer, (rank, subject))
                key = (sharer, need.field.key, need.value)
                if key not in sharing:
                    keys.setdefault(sharer, []).append(key)
                sharing.setdefault(key, []).append((candidate, address))
        return [
            Question(
                key=key,
                subject=subjects[sharer][1],
                count=len({candidate for candidate, _ in sharing[key]}),
                needs=partial(_needs_at, sharing[key]),
                store=partial(self._store, sharing[key]),
                field=next(_needs_at(sharing[key])).field,
            )
            for sharer in sorted(subjects, key=lambda sharer: subjects[sharer][0])
            for key in keys[sharer]
        ]

    def _store(self, places: Sequence[tuple[Candidate, Address]], value: Any) -> None:
        """An answer goes where later sessions will find it; into a session only if nothing else would do."""
        remembered: dict[Any, bool] = {}
        try:
            for candidate, address in places:
                own = candidate.own.get(address)
                if own not in remembered:
                    remembered[own] = self._remember(candidate.issued.session, address, value, own)
                if own is not None or not remembered[own]:
                    candidate.issued.change(self._archive, partial(_answered, address, value))
        finally:
            self._settings = load_settings(self._archive.home)
            for candidate in self.candidates:
                self._weigh(candidate)

    def _remember(self, session: Session, address: Address, value: Any, own: Any) -> bool:
        key = str(address[-1])
        if value is None:
            return False
        if address[1] == "standards":
            return self._known.remember_for_standard(session, str(address[2]), key, value, old=own)
        if key in TYPE_KEYS:
            self._known.remember_for_type(session.instrument, key, value, old=own)
            return True
        if key == "sign_cipher" and own is None:
            save_settings(self._archive.home, {key: value})
            return True
        return False


def waiting(entries: Iterable[ArchiveEntry]) -> list[ArchiveEntry]:
    return [e for e in entries if e.copy_of is None and e.registry_state in ("unsent", "rejected")]


def write_batch(archive: Archive, chosen: Iterable[ArchiveEntry] | None, folder: Path) -> Report:
    """Write what is ready, and mark it as sent. It is chosen anew: another copy may have sent some."""
    with settled(archive) as report:
        batch = Batch(archive, chosen)
        ready = batch.ready
        records = [batch.record(candidate) for candidate in ready]
        report.notes += [msg("exchange.left-out", reason=reason) for reason in batch.passed_over]
        report.notes += [warning for _, warnings in records for warning in warnings]
        report.held += batch.held
        report.held += [about(c.entry, msg("arshin.lacks")) for c in batch.candidates if not c.is_ready]
        sessions = (candidate.issued for candidate in ready)
        for part in arshin.packed(xml for xml, _ in records):
            send(archive, "arshin", [next(sessions) for _ in part], arshin.upload_file(part), folder, report)
    return report


def reminders(archive: Archive) -> list[Message]:
    """Say what only a person can put right: on the portal, or among the files."""
    since, found = (now() - _REMINDED_FOR).timestamp(), []
    for entry in (entry for entry in archive.entries if entry.copy_of is None):
        if entry.standing in ("changed", "clash") and entry.for_registry and entry.instead is None:
            found.append(about(entry, entry.why))
        if entry.registry_state not in ("sent", "accepted"):
            continue
        times = [event.time.timestamp() for event in entry.events if event.time and event.time.year > 1970]
        if max(0, *times, entry.instead.issued_at if entry.instead else 0) < since:
            continue
        answered = {event.upload for event in acceptances(entry.events) if event.upload}
        if entry.standing != "stands":
            found.append(about(entry, withdrawal(entry)))
        elif len(answered) + len(open_uploads(entry.events, "sent")) > 1:
            found.append(about(entry, msg("arshin.sent-twice")))
    return [*found, *(damaged.message for damaged in archive.damaged)]


def withdrawal(entry: ArchiveEntry) -> Message:
    state = msg(f"standing.{entry.standing}") if entry.standing != "changed" else entry.marks[0]
    if entry.record_number:
        return msg("arshin.withdraw", state=state, number=entry.record_number)
    return msg("arshin.withdraw-sent", state=state)


def rejection(entry: ArchiveEntry) -> object:
    event = last_of(entry.events, "rejected") if entry.registry_state == "rejected" else None
    return event and joined(entry.registry_mark, event.why, separator=": ")


def _needs_at(places: Iterable[tuple[Candidate, Address]]) -> Iterator[Need]:
    return (candidate.needs[address] for candidate, address in places if address in candidate.needs)


def _sharer(candidate: Candidate, need: Need) -> tuple[int, Hashable, object]:
    """Return whose fact it is: the rank of its part of the table, a key, and the words for it."""
    session, key = candidate.issued.session, need.field.key
    instrument, head = session.instrument, session.head
    if need.address[1] == "standards":
        standard = session.standard(str(need.address[2]))
        names = (standard.name or str(need.address[2]), standard.certificate, standard.serial)
        subject = msg("arshin.of-standard", what=joined(need.owner, standard.certificate, separator=", "))
        return 2, ("standard", *(folded(name or "") for name in names)), subject
    if key in TYPE_KEYS:
        subject = msg(
            "arshin.of-type", what=joined(instrument.model, instrument.manufacturer, separator=", ")
        )
        return 1, ("type", *type_key(instrument)), subject
    if key in QUANTITIES:
        place = head.place or instrument.owner or ""
        subject = msg("arshin.of-room", what=joined(head.date, place, separator=", "))
        return 3, ("room", head.date, squeezed(place), squeezed(head.verifier or "")), subject
    if key == "sign_cipher":
        return 0, "lab", msg("arshin.of-lab")
    return 4, ("session", candidate.entry.content), name_of(candidate.entry)


def _answered(address: Address, value: Any, session: Session) -> Session:
    if len(address) == 2:
        return registered(session, {str(address[1]): value}, when=now())
    return session.put(address, value)
