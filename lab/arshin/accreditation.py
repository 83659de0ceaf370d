"""The next file for Росаккредитация: the results that Аршин has accepted, with who verified them."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from ...model.field import Table
from ...model.message import Message, UserError, msg
from ...papers.exchange.accreditation import MOST_RECORDS, Verification, accreditation_file, snils_digits
from ...papers.exchange.arshin_facts import Need
from ...sessions.events import person_key, same_person
from ...sessions.registry_state import global_id, open_uploads
from ..archive.archive import Archive
from ..archive.entry import ArchiveEntry
from ..archive.standing import grouped
from ..settings import EMPLOYEE, changing_settings, load_settings
from .marks import Issued, about, copies_of, with_copies
from .questions import Question
from .uploads import Report, send, settled


class Unreported:
    """Of the given sessions, or of the whole archive, which must be fresh."""

    def __init__(self, archive: Archive, chosen: Iterable[ArchiveEntry] | None = None) -> None:
        self._home = archive.home
        self._settings = load_settings(archive.home)
        wanted = None if chosen is None else {entry.content for entry in chosen}
        accepted = [
            entry
            for entry in reversed(archive.entries)
            if entry.copy_of is None
            and (wanted is None or entry.content in wanted)
            and (entry.standing, entry.registry_state) == ("stands", "accepted")
            and not open_uploads(entry.events, "reported")
        ]
        self.entries = [entry for entry in accepted if global_id(entry.events)]
        without_id = len(accepted) - len(self.entries)
        self.notes: list[Message] = [msg("arshin.without-id", count=without_id)] if without_id else []
        people = grouped(self.entries, lambda entry: person_key(entry.verifier))
        self.questions = [
            Question(
                key=(theirs[0].verifier, field.key),
                subject=msg("arshin.of-verifier", what=theirs[0].verifier),
                count=len(theirs),
                needs=partial(self._needs, theirs[0].verifier, field.key),
                store=partial(self._store, theirs[0].verifier, field.key),
                field=field,
                proposal=_surname(theirs[0].verifier) if field.key == "last_name" else None,
            )
            for theirs in people
            for field in EMPLOYEE[1:]
        ]

    def record(self, entry: ArchiveEntry) -> Verification:
        """Raises UserError if the verifier is not fully known."""
        person = _employee(self._settings, entry.verifier)
        if not all(person.get(field.key, "").strip() for field in EMPLOYEE):
            raise UserError("arshin.lacks")
        return Verification(
            global_id=global_id(entry.events),
            day=entry.date,
            valid_until=entry.valid_until,
            type=entry.model,
            last_name=person["last_name"],
            first_name=person["first_name"],
            snils=snils_digits(person["snils"]),
            fit=entry.verdict == "pass",
        )

    def _needs(self, verifier: str, key: str) -> list[Need]:
        field = next(field for field in EMPLOYEE if field.key == key)
        value = _employee(self._settings, verifier).get(key, "").strip() or None
        return [
            Need(("employees", key), field, verifier, value, check=snils_digits if key == "snils" else None)
        ]

    def _store(self, verifier: str, key: str, value: Any) -> None:
        with changing_settings(self._home) as tables:
            if not (person := _employee(tables, verifier)):
                person["name"] = verifier
                tables.setdefault("employees", []).append(person)
            person[key] = value
        self._settings = load_settings(self._home)


def write_accreditation(
    archive: Archive, chosen: Iterable[ArchiveEntry] | None, folder: Path, *, final: bool
) -> Report:
    with settled(archive) as report:
        unreported, records = Unreported(archive, chosen), []
        report.notes += unreported.notes
        for files in copies_of(archive, unreported.entries):
            try:
                records.append((Issued(files[0], with_copies(files)), unreported.record(files[0])))
            except UserError as error:
                report.held.append(about(files[0], error.message))
        for start in range(0, len(records), MOST_RECORDS):
            part = records[start : start + MOST_RECORDS]
            content = accreditation_file((record for _, record in part), final=final)
            send(archive, "accreditation", [issued for issued, _ in part], content, folder, report)
    return report


def _employee(settings: Table, verifier: str) -> dict[str, Any]:
    return next((p for p in settings.get("employees", ()) if same_person(p.get("name"), verifier)), {})


def _surname(verifier: str) -> str | None:
    """Only where all the rest is initials is it plain which word that is."""
    words = [word for word in verifier.replace(".", " ").split() if len(word) > 1]
    return words[0] if len(words) == 1 else None
