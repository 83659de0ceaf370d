"""The home's lists of uploads: which sessions each file held, in order, and what came of it.

No file in `uploads/` is ever changed, so a folder that is copied over the home can only add to them. Saving
NAME.list is the moment of sending. The sessions' events follow from these files, and `settle` writes those
that a kill or a merge left out.
"""

import datetime as dt
import secrets
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, Literal

from ...calc.immutable import immutable, replace
from ...model.field import Field, Table
from ...model.home import Home
from ...model.message import Message, UserError, joined, msg
from ...model.records import Event
from ...model.schema import recorded
from ...model.session import Session
from ...papers.exchange.arshin_answer import Outcome
from ...sessions.atomic import discard, save_file, save_output
from ...sessions.events import with_event
from ...sessions.registry_state import open_uploads
from ...sessions.shared_file import load_shared, locked
from ...sessions.tables import listed_tables, typed_table
from ...sessions.textfile import read_bytes
from ...sessions.tomltext import dump_toml
from ..archive.archive import Archive
from ..archive.entry import ArchiveEntry
from ..clock import now
from ..issuing.review import registered
from ..names import folded
from .marks import Issued, about, copies_of, name_of, with_copies

Portal = Literal["arshin", "accreditation"]
LARGEST_XML = 20_000_000


@immutable(kw_only=True)
class Listed:
    inputs: str  # the hash that all copies of the session share
    name: str
    day: dt.date | None = None
    verdict: str = ""


@immutable(kw_only=True)
class Upload:
    name: str
    time: dt.datetime
    sessions: Sequence[Listed]
    outcomes: Sequence[Outcome] = ()
    answer: str = ""  # the hash of the answer's file
    answered: dt.datetime | None = None
    taken_back: dt.datetime | None = None

    @property
    def for_arshin(self) -> bool:
        return self.name.startswith("arshin")

    @property
    def action(self) -> str:
        """Of the event that its sessions get."""
        return "sent" if self.for_arshin else "reported"

    @property
    def is_open(self) -> bool:
        return not (self.outcomes or self.taken_back)

    @property
    def state(self) -> Message:
        if self.outcomes:
            accepted = sum(1 for outcome in self.outcomes if outcome.global_id)
            return msg("arshin.upload-answered", accepted=accepted, rejected=len(self.outcomes) - accepted)
        if self.taken_back:
            return msg("arshin.upload-taken-back", count=len(self.sessions))
        key = "arshin.upload-waits" if self.for_arshin else "arshin.upload-written"
        return msg(key, count=len(self.sessions))

    def lines(self) -> list[object]:
        """Word each session in its place, with what the registry said of it."""
        said: Sequence[object] = [worded(outcome) for outcome in self.outcomes] or [None] * len(self.sessions)
        return [
            joined(f"{place}.", joined(listed.name, outcome, separator=" → "))
            for place, (listed, outcome) in enumerate(zip(self.sessions, said, strict=True), 1)
        ]


@dataclass(slots=True)
class Report:
    written: list[Path] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    held: list[Message] = field(default_factory=list)  # why sessions stay behind


def worded(outcome: Outcome) -> object:
    if outcome.global_id:
        return outcome.number or outcome.global_id
    return joined(msg("arshin.state-rejected"), outcome.error or None, separator=": ")


def load_uploads(home: Home) -> tuple[list[Upload], list[Message]]:
    """Return the uploads, the oldest first, and the faults of those that cannot be read."""
    uploads, faults = [], []
    for path in sorted(home.uploads.glob("*.list")):
        try:
            uploads.append(_load(path))
        except UserError as error:
            faults.append(error.message)
    return sorted(uploads, key=lambda upload: upload.time.timestamp()), faults


def find_upload(home: Home, text: str) -> Upload:
    """Any part of its name will do, or the file that was written."""
    wanted = Path(text).name.removesuffix(".xml")
    found = [path for path in home.uploads.glob("*.list") if wanted and wanted in path.stem]
    if len(found) != 1:
        raise UserError("arshin.many-uploads" if found else "arshin.no-upload", typed=text[:60])
    return _load(found[0])


@contextmanager
def settled(archive: Archive) -> Iterator[Report]:
    """Keep other copies of the app out, and bring archive and sessions up to date before and after."""
    archive.refresh()  # the first may be long, and nobody need wait for that
    report = Report()
    with locked(archive.home.uploads / "uploads"):
        _settle(archive, report)
        yield report
        archive.refresh()


def send(
    archive: Archive, portal: Portal, sessions: Sequence[Issued], content: bytes, folder: Path, report: Report
) -> None:
    """List, write and mark one upload, within `settled`."""
    time = now()
    entries = [issued.entry for issued in sessions]
    upload = Upload(
        # The last part tells two laptops' uploads apart.
        name=f"{portal}_{time:%Y-%m-%d_%H%M}_{secrets.token_hex(2)}",
        time=time,
        sessions=[
            Listed(
                inputs=e.content, name=str(msg("common.text", text=name_of(e))), day=e.date, verdict=e.verdict
            )
            for e in entries
        ],
    )
    place, out = archive.home.uploads / upload.name, folder / f"{upload.name}.xml"
    listed = [{key: value for key, value in asdict(item).items() if value} for item in upload.sessions]
    try:
        save_file(place.with_suffix(".content"), content)
        _save(place.with_suffix(".list"), {"time": time, "sessions": listed})
        save_output(out, content)
    except UserError:
        discard(place.with_suffix(".list"))
        discard(place.with_suffix(".content"))
        raise
    report.written.append(out)
    for position, issued in enumerate(sessions):
        _mark(archive, issued, upload, position, report)


def take_back(archive: Archive, name: str) -> Report:
    """Its sessions return to the next batch."""
    with settled(archive) as report:
        upload = _still_open(archive.home, name)
        upload = replace(upload, taken_back=now())
        _save(archive.home.uploads / f"{upload.name}.back", {"time": upload.taken_back})
        discard(archive.home.papers / f"{upload.name}.xml")  # lest it be uploaded beside the next
        mark_all(archive, upload, report)
        report.notes.append(msg("arshin.taken-back", name=upload.name, count=len(upload.sessions)))
    return report


def write_again(archive: Archive, name: str, folder: Path) -> Report:
    """Write the same bytes, unless they would now register something that must not be."""
    with settled(archive) as report:
        upload, entries = _still_open(archive.home, name), speakers(archive)
        for listed in upload.sessions:
            if (entry := entries.get(listed.inputs)) is None:
                continue
            waits = open_uploads(entry.events, upload.action) == [upload.name]
            if entry.why or not waits or (upload.for_arshin and entry.registry_state != "sent"):
                raise UserError("arshin.outdated", session=name_of(entry))
        report.written.append(_copy_out(archive.home, upload, folder))
    return report


def save_answer(home: Home, upload: Upload) -> None:
    records = [{key: value for key, value in asdict(o).items() if value != ""} for o in upload.outcomes]
    tables = {"time": upload.answered, "hash": upload.answer, "records": records}
    _save(home.uploads / f"{upload.name}.answer", tables)


def speakers(archive: Archive) -> dict[str, ArchiveEntry]:
    return {entry.content: entry for entry in archive.entries if entry.copy_of is None and entry.issued}


def mark_all(archive: Archive, upload: Upload, report: Report, positions: Sequence[int] = ()) -> None:
    entries = speakers(archive)
    places = {}
    for position in positions or range(len(upload.sessions)):
        listed = upload.sessions[position]
        if listed.inputs in entries:
            places[listed.inputs] = position
        else:
            report.notes.append(msg("arshin.not-here", session=listed.name))
    for files in copies_of(archive, [entries[inputs] for inputs in places]):
        try:
            issued = Issued(files[0], with_copies(files))
        except UserError as error:
            report.notes.append(msg("arshin.not-marked", cause=error.message))
        else:
            _mark(archive, issued, upload, places[issued.entry.content], report)


def _settle(archive: Archive, report: Report) -> None:
    archive.refresh()
    uploads, faults = load_uploads(archive.home)
    report.notes += faults
    entries = speakers(archive)
    for upload in uploads:
        behind = [
            position
            for position, listed in enumerate(upload.sessions)
            if listed.inputs in entries and _lacking(upload, position, entries[listed.inputs].events)
        ]
        if not behind:
            continue
        if upload.is_open:  # its file may never have been written
            try:
                path = _copy_out(archive.home, upload, archive.home.papers)
                report.notes.append(msg("arshin.finished", path=str(path)))
            except UserError as error:
                report.notes.append(error.message)
        mark_all(archive, upload, report, behind)
        archive.refresh()
        entries = speakers(archive)


def _lacking(upload: Upload, position: int, known: Sequence[Event]) -> list[Event]:
    events = [Event(action=upload.action, time=upload.time)]
    if upload.taken_back:
        events.append(Event(action="taken-back", time=upload.taken_back))
    if upload.outcomes and (outcome := upload.outcomes[position]).global_id:
        events.append(Event(action="accepted", time=upload.answered, global_id=outcome.global_id))
    elif upload.outcomes:
        events.append(
            Event(action="rejected", time=upload.answered, why=upload.outcomes[position].error or None)
        )
    has = {event.action for event in known if event.upload == upload.name}
    return [replace(event, upload=upload.name) for event in events if event.action not in has]


def _marked(upload: Upload, position: int, session: Session) -> Session:
    for event in _lacking(upload, position, session.events):
        number = upload.outcomes[position].number if event.action == "accepted" else ""
        own = session.registry.record_number
        if number and not own:
            session = registered(session, {"record_number": number}, when=upload.answered or upload.time)
        # A number that may have been printed is never replaced unasked.
        is_second = number and own and folded(own) != folded(number)
        session = with_event(session, replace(event, global_id=None) if is_second else event)
    return session


def _mark(archive: Archive, issued: Issued, upload: Upload, position: int, report: Report) -> None:
    try:
        note = issued.change(archive, partial(_marked, upload, position))
    except UserError as error:
        report.notes.append(msg("arshin.not-marked", cause=error.message))
    else:
        if note and upload.outcomes:  # only a record's number is missed by whoever gets the file alone
            report.notes.append(about(issued.entry, note))


def _still_open(home: Home, name: str) -> Upload:
    upload = find_upload(home, name)
    if not upload.is_open:
        raise UserError("arshin.closed", name=upload.name, state=upload.state)
    return upload


def _copy_out(home: Home, upload: Upload, folder: Path) -> Path:
    kept, out = home.uploads / f"{upload.name}.content", folder / f"{upload.name}.xml"
    try:
        content = read_bytes(kept, limit=LARGEST_XML)
    except UserError as error:
        raise error.at(kept) from error
    save_output(out, content)
    return out


def _save(path: Path, tables: Table) -> None:
    save_file(path, dump_toml(tables).encode("utf-8", errors="replace"))


def _load(path: Path) -> Upload:
    listed = load_shared(path, partial(_typed, rows={"sessions": _LISTED}))
    answer = load_shared(path.with_suffix(".answer"), partial(_typed, rows={"records": _OUTCOME}))
    back = load_shared(path.with_suffix(".back"), partial(_typed, rows={}))
    try:
        upload = Upload(
            name=path.stem,
            time=listed["time"],
            sessions=[Listed(**table) for table in listed["sessions"]],
            outcomes=[Outcome(**table) for table in answer.get("records", ())],
            answer=answer.get("hash", ""),
            answered=answer.get("time"),
            taken_back=back.get("time"),
        )
    except (KeyError, TypeError) as error:
        raise UserError("arshin.list-damaged").at(path) from error
    if len(upload.outcomes) not in (0, len(upload.sessions)):
        raise UserError("arshin.list-damaged").at(path)
    return upload


_LISTED = (*recorded("text", "inputs", "name", "verdict"), *recorded("date", "day"))
_OUTCOME = (*recorded("integer", "place"), *recorded("text", "global_id", "number", "error"))
_HEAD = (*recorded("time", "time"), *recorded("text", "hash"))


def _typed(tables: Table, rows: dict[str, Sequence[Field]]) -> dict[str, Any]:
    inner = {
        key: listed_tables(lambda raw, place, each=each: typed_table(raw, each, place), limit=100_000)
        for key, each in rows.items()
    }
    return typed_table(tables, _HEAD, inner=inner)
