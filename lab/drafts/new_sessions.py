"""The three ways a session begins: afresh, from the instrument's last one, or as a correction."""

import uuid
from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import Any

from ...engine.assess import assess
from ...model.entry import parse_choice
from ...model.field import Choice, Table
from ...model.file_format import in_oldest_format
from ...model.home import Home
from ...model.message import UserError
from ...model.profile import Profile
from ...model.records import Head, LogEntry, Registry
from ...model.schema import CALIBRATION
from ...model.session import Session
from ...sessions.atomic import file_stem, free_path
from ...sessions.events import annulment
from ...wording.words import printable
from ..archive.archive import Archive
from ..archive.remembered import lasting_setup
from ..clock import now
from ..numbering import next_number
from ..register.register import Register, find_standard, for_profile, load_register, standards_of, updated
from ..register.withdrawn import without_withdrawn
from ..session_files import load
from ..settings import setting, verifiers

_OF_ONE_ISSUE = (
    ("issued",),
    ("events",),
    ("certificate_number",),
    ("supersedes",),
    ("supersedes_id",),
    ("supersedes_certificate",),
    ("registry", "record_number"),
)


def new_session(
    profile: Profile, kind: str, *, settings: Table, archive: Archive, today: date | None = None
) -> Session:
    """Return a draft with its head filled in. Its number is taken only once the draft is saved."""
    today = today or date.today()
    head = Head(
        format=profile.format,
        procedure=profile.id,
        kind=parse_choice([Choice(name) for name in profile.kinds], kind),
        id=str(uuid.uuid4()),
        number=propose_number(settings, archive, today),
        date=today,
    )
    session = Session(profile, head.filled_from(_people(settings, archive)).table())
    if profile.source is not None:
        session = session.put(("profile", "text"), profile.source)
    return in_oldest_format(session)


def verify_again(
    session: Session, *, settings: Table, archive: Archive, today: date | None = None
) -> Session:
    """Carry over what describes the instrument and the standards, and nothing that was observed."""
    session = _standing(session, archive)
    profile = session.profile
    usual = CALIBRATION if profile.calibration else "periodic"
    kind = usual if usual in profile.kinds else profile.kinds[0]
    draft = new_session(profile, kind, settings=settings, archive=archive, today=today)
    parts = {each.id: session.setup[each.id] for each in profile.collections if each.id in session.setup}
    old, registry = session.head, session.registry
    head = Head(interval_months=old.interval_months, previous_certificate=_certificate(session) or None)
    standards = _refreshed(standards_of(session), for_profile(load_register(archive.home), profile))
    tables = {
        "instrument": session.get("instrument"),  # whole, with the lab's own keys
        "setup": lasting_setup(session) | parts,
        "standards": without_withdrawn(standards, archive.home),
        "registry": Registry(type_number=registry.type_number, modification=registry.modification).table(),
    }
    draft = draft.with_head(draft.head.filled_from(head).filled_from(_people_of(old)))
    for key, table in tables.items():
        draft = draft.put((key,), table or None)
    return in_oldest_format(draft)


def correction(
    session: Session, *, settings: Table, archive: Archive, today: date | None = None, reason: str = ""
) -> Session:
    """Return an unsealed copy that supersedes the session. The old papers' numbers stay with the old."""
    old, entry = session.head, archive.standing_of(session, Path())
    if session.issue.withheld:
        raise UserError("issuing.no-protocol")
    if (newer := entry.replaced_by) and newer.issued:
        raise UserError("issuing.stands", number=newer.number, path=str(newer.path))
    for address in _OF_ONE_ISSUE:
        if session.get(*address) is not None:
            session = session.put(address, None)
    number = propose_number(settings, archive, today or date.today(), beside=[old.number or ""])
    head = Head(
        id=str(uuid.uuid4()),
        number=number,
        supersedes=old.number,
        supersedes_id=old.id,
        supersedes_certificate=old.certificate_number,
    )
    begun = LogEntry(
        time=now(),
        who=old.verifier,
        action="supersede",
        at=["supersedes"],
        new=old.number,
        why=printable(reason).strip() or None,
    )
    session = session.put(("log", len(session.log)), begun.table())
    return in_oldest_format(session.with_head(head))


def propose_number(settings: Table, archive: Archive, today: date, *, beside: Iterable[str] = ()) -> str:
    """`beside` are numbers that are taken although the archive may have no file of them."""
    taken = archive.numbers() | set(beside)
    pattern, prefix = setting(settings, "number_pattern"), setting(settings, "prefix") or ""
    return next_number(pattern, prefix=prefix, today=today, taken=taken)


def new_path(home: Home, session: Session) -> Path:
    """Return a harmless name in the sessions folder that no file has."""
    stem = stem_of(session)
    # "settings.toml" and its like are not looked at as sessions.
    return free_path(home.sessions / (f"{stem}-1.toml" if stem.isalpha() else f"{stem}.toml"))


def stem_of(session: Session) -> str:
    return file_stem(session.head.number or session.head.date, session.instrument.serial)


def _people(settings: Table, archive: Archive) -> Head:
    """The settings name them, or else the latest sessions do."""
    verifier = next(iter(verifiers(settings)), None)
    people = Head(verifier=verifier, organization=settings.get("organization") or None)
    recent = iter(archive.recent())
    while not (people.verifier and people.organization) and (last := next(recent, None)):
        people = people.filled_from(_people_of(last.head))
    return people


def _people_of(head: Head) -> Head:
    return Head(verifier=head.verifier or None, organization=head.organization or None)


def _standing(session: Session, archive: Archive) -> Session:
    """Return the file that stands for this one's verification, with all that has happened to it."""
    entry = archive.standing_of(session, Path())
    if entry.instead and entry.standing not in ("clash", "diverged"):
        return archive.with_known_events(load(entry.instead.path))
    return archive.with_known_events(session)


def _certificate(session: Session) -> str | None:
    """The certificate that the instrument holds after this session. A notice of unsuitability annuls it."""
    if annulment(session):
        return None
    verdict = session.issue.verdict or assess(session).verdict
    if verdict == "pass" and session.head.kind != "in-service":
        return session.head.paper_number
    return None if verdict == "fail" else session.head.previous_certificate


def _refreshed(standards: Register, register: Register) -> dict[str, Any]:
    refreshed = {}
    for name, table in standards.items():
        known = find_standard(register, name, table)
        newer = updated(table, register.pop(known)) if known else None
        refreshed[name] = newer or table
    return refreshed
