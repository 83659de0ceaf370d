"""Pairs the registry's answer with the upload that it is for, and applies it."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from ...calc.immutable import immutable, replace
from ...model.message import Message, UserError, msg
from ...papers.exchange.arshin_answer import Outcome, read_answer
from ...sessions.registry_state import global_id, open_uploads
from ...sessions.textfile import read_bytes
from ..archive.archive import Archive
from ..clock import now
from ..names import folded
from .batch import withdrawal
from .marks import BY_HAND, about, name_of
from .uploads import (
    LARGEST_XML,
    Listed,
    Report,
    Upload,
    find_upload,
    load_uploads,
    mark_all,
    save_answer,
    settled,
    speakers,
)

# As record numbers are seen to be written: С for a certificate and И for a notice, the cipher, the day.
_NUMBER = re.compile(r"([СИ])-[А-ЯЁ]{1,3}/([0-9]{2}-[0-9]{2}-[0-9]{4})/[0-9]+")


@immutable
class Answer:
    outcomes: list[Outcome]
    hash: str

    @classmethod
    def of(cls, path: Path) -> "Answer":
        try:
            content = read_bytes(path, limit=LARGEST_XML)
            return cls(read_answer(content), hashlib.sha256(content).hexdigest())
        except UserError as error:
            raise error.at(path) from error


@immutable
class Pairing:
    upload: Upload  # as it will be once the answer is applied
    is_applied: bool
    warnings: list[Message]


def uploads_for(answer: Answer, archive: Archive) -> list[Upload]:
    """Return those that it may be for: an answer names no upload, and no instrument. Raises UserError."""
    uploads = [upload for upload in load_uploads(archive.home)[0] if upload.for_arshin]
    ids = {outcome.global_id for outcome in answer.outcomes} - {""}
    if known := [u for u in uploads if not ids.isdisjoint(outcome.global_id for outcome in u.outcomes)]:
        return known
    alike = [upload for upload in uploads if len(upload.sessions) == len(answer.outcomes)]
    found = [upload for upload in alike if upload.is_open or upload.answer == answer.hash]
    entries = speakers(archive)
    for upload in (upload for upload in alike if upload.taken_back and not upload.outcomes):
        # It may have been uploaded after all.
        here = [entries[listed.inputs] for listed in upload.sessions if listed.inputs in entries]
        is_pending = any(entry.registry_state in ("unsent", "sent", "rejected") for entry in here)
        if is_pending and not any(other.sessions == upload.sessions for other in found):
            found.append(upload)
    if found:
        return found
    if lengths := sorted({len(upload.sessions) for upload in uploads if upload.is_open}):
        raise UserError("arshin.other-length", count=len(answer.outcomes), lengths=tuple(lengths))
    raise UserError("arshin.none-waits")


def pair(answer: Answer, name: str, archive: Archive) -> Pairing:
    """Raises UserError if it cannot be this upload's answer. The archive must be fresh."""
    upload = find_upload(archive.home, name)
    if not upload.for_arshin:
        raise UserError("arshin.none-waits")
    if len(upload.sessions) != len(answer.outcomes):
        raise UserError("arshin.other-length", count=len(answer.outcomes), lengths=len(upload.sessions))
    if upload.outcomes:
        if [(o.global_id, o.number) for o in upload.outcomes] != [
            (o.global_id, o.number) for o in answer.outcomes
        ]:
            raise UserError("arshin.answered-otherwise", name=upload.name)
        return Pairing(upload, True, [])
    paired = replace(upload, outcomes=answer.outcomes, answer=answer.hash, answered=now())
    _refuse_others_records(paired, archive)
    return Pairing(paired, False, list(_warnings(paired, archive)))


def apply_answer(answer: Answer, name: str, archive: Archive) -> Report:
    """Applied again, it only brings up to date a file that was open the first time."""
    with settled(archive) as report:
        pairing = pair(answer, name, archive)
        if not pairing.is_applied:
            save_answer(archive.home, pairing.upload)
        mark_all(archive, pairing.upload, report)
        report.notes.append(msg("arshin.applied", name=pairing.upload.name, state=pairing.upload.state))
    return report


def _refuse_others_records(upload: Upload, archive: Archive) -> None:
    holders: dict[str, dict[str, object]] = {}  # by a record's number or id, and then by the inputs
    for other in load_uploads(archive.home)[0]:
        for listed, outcome in zip(other.sessions, other.outcomes, strict=False):
            holders.setdefault(outcome.global_id, {})[listed.inputs] = listed.name
    for entry in (entry for entry in speakers(archive).values() if entry.standing != "changed"):
        for key in (folded(entry.record_number), global_id(entry.events)):
            holders.setdefault(key, {})[entry.content] = name_of(entry)
    for listed, outcome in zip(upload.sessions, upload.outcomes, strict=True):
        for key in filter(None, (folded(outcome.number), outcome.global_id)):
            for inputs, name in holders.get(key, {}).items():
                if inputs != listed.inputs:
                    raise UserError("arshin.number-taken", number=outcome.number or key, session=name)


def _warnings(upload: Upload, archive: Archive) -> Iterator[Message]:
    entries, outcomes = speakers(archive), upload.outcomes
    if upload.taken_back:
        yield msg("arshin.was-taken-back")
    if unlisted := _without_list(archive, at_most=len(outcomes)):
        yield msg("arshin.may-be-others", names=tuple(unlisted))
    if outcomes[-1].place - outcomes[0].place != len(outcomes) - 1:
        yield msg("arshin.places-skip")
    for listed, outcome in zip(upload.sessions, outcomes, strict=True):
        entry = entries.get(listed.inputs)
        if _disagrees(listed, outcome):
            yield msg("arshin.disagrees", session=listed.name, number=outcome.number)
        if entry is None:
            yield msg("arshin.not-here", session=listed.name)
        elif outcome.number and entry.record_number not in ("", outcome.number):
            yield about(entry, msg("arshin.keeps-number", own=entry.record_number, number=outcome.number))
        elif outcome.global_id and entry.standing != "stands":
            yield about(entry, withdrawal(replace(entry, record_number=outcome.number or outcome.global_id)))


def _without_list(archive: Archive, *, at_most: int) -> list[str]:
    """Return the unanswered uploads of another laptop, whose sessions came here without `uploads/`."""
    listed = {upload.name for upload in load_uploads(archive.home)[0]}
    waiting = (entry for entry in speakers(archive).values() if entry.registry_state == "sent")
    sizes = Counter(name for entry in waiting for name in open_uploads(entry.events, "sent"))
    others = (name for name in sizes if name not in listed and not name.startswith(BY_HAND))
    return sorted(name for name in others if sizes[name] <= at_most)


def _disagrees(listed: Listed, outcome: Outcome) -> bool:
    found = _NUMBER.fullmatch(outcome.number)
    if found is None or listed.day is None:
        return False
    return found.groups() != ("С" if listed.verdict == "pass" else "И", f"{listed.day:%d-%m-%Y}")
