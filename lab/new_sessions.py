"""The three ways a session begins: afresh, from the instrument's last one, or as a correction."""

import uuid
from datetime import date
from pathlib import Path
from typing import Any

from ..engine.assess import assess
from ..model.entry import parse_choice
from ..model.field import Choice, Table
from ..model.home import Home
from ..model.profile import Profile
from ..model.schema import FORMAT
from ..model.session import Session
from ..sessions.atomic import file_stem, free_path
from .archive import Archive
from .numbering import next_number
from .register import Register, find_standard, for_profile, load_register, standards_of, updated
from .settings import setting, verifiers


def new_session(
    profile: Profile, kind: str, *, settings: Table, archive: Archive, today: date | None = None
) -> Session:
    """Return a draft with its head filled in. Its number is taken only once the draft is saved."""
    today = today or date.today()
    data = {
        "format": FORMAT,
        "procedure": profile.id,
        "kind": parse_choice([Choice(name) for name in profile.kinds], kind),
        "id": str(uuid.uuid4()),
        "number": propose_number(settings, archive, today),
        "date": today,
        **_people(settings, archive),
    }
    return Session(profile, data if profile.source is None else data | {"profile": {"text": profile.source}})


def verify_again(
    session: Session, *, settings: Table, archive: Archive, today: date | None = None
) -> Session:
    """Carry over what describes the instrument and the standards, and nothing that was observed."""
    profile, setup = session.profile, session.get("setup") or {}
    kind = "periodic" if "periodic" in profile.kinds else profile.kinds[0]
    draft = new_session(profile, kind, settings=settings, archive=archive, today=today)
    lasting = {
        field.path[0]
        for field in profile.setup
        if field.page == "setup" and not (field.waiting or field.this_visit)
    }
    lasting |= {collection.id for collection in profile.collections}
    registry = session.get("registry") or {}
    carried = {
        "interval_months": session.get("interval_months"),
        "previous_certificate": _certificate(session),
        "instrument": session.get("instrument"),
        "setup": {key: value for key, value in setup.items() if key in lasting},
        "standards": _refreshed(standards_of(session), for_profile(load_register(archive.home), profile)),
        "registry": {key: registry[key] for key in ("type_number", "modification") if key in registry},
    }
    people = {key: session.get(key) for key in ("verifier", "organization") if not draft.get(key)}
    return Session(profile, {**draft.data, **{k: v for k, v in (people | carried).items() if v}})


def correction(session: Session, *, settings: Table, archive: Archive, today: date | None = None) -> Session:
    """Return an unsealed copy that supersedes the session. The old papers' numbers stay with the old."""
    number = propose_number(settings, archive, today or date.today(), beside=session.get("number"))
    changes = {
        "issued": None,
        "certificate_number": None,
        "id": str(uuid.uuid4()),
        "number": number,
        "supersedes": session.get("number"),
        "supersedes_id": session.get("id"),
    }
    if session.get("registry", "record_number") is not None:
        session = session.put(("registry", "record_number"), None)
    for key, value in changes.items():
        session = session.put((key,), value)
    return session


def propose_number(settings: Table, archive: Archive, today: date, *, beside: str | None = None) -> str:
    """`beside` is a number that is taken although its file may lie outside the archive."""
    taken = archive.numbers() | {beside or ""}
    pattern, prefix = setting(settings, "number_pattern"), setting(settings, "prefix") or ""
    return next_number(pattern, prefix=prefix, today=today, taken=taken)


def new_path(home: Home, session: Session) -> Path:
    """Return a harmless name in the sessions folder that no file has."""
    stem = stem_of(session)
    # "settings.toml" and its like are not looked at as sessions.
    return free_path(home.sessions / (f"{stem}-1.toml" if stem.isalpha() else f"{stem}.toml"))


def stem_of(session: Session) -> str:
    return file_stem(session.get("number") or session.get("date"), session.get("instrument", "serial"))


def _people(settings: Table, archive: Archive) -> dict[str, str]:
    people = {"verifier": next(iter(verifiers(settings)), None), "organization": settings.get("organization")}
    for last in () if all(people.values()) else archive.recent():
        people = {key: name or last.get(key) for key, name in people.items()}
        if all(people.values()):
            break
    return {key: name for key, name in people.items() if name}


def _certificate(session: Session) -> str | None:
    """The certificate that the instrument holds after this session. A notice of unsuitability annuls it."""
    verdict = session.get("issued", "verdict") or assess(session).verdict
    if verdict == "pass" and session.get("kind") != "in-service":
        return session.get("certificate_number") or session.get("number")
    return None if verdict == "fail" else session.get("previous_certificate")


def _refreshed(standards: Register, register: Register) -> dict[str, Any]:
    refreshed = {}
    for name, table in standards.items():
        known = find_standard(register, name, table)
        refreshed[name] = (known and updated(table, register.pop(known))) or table
    return refreshed
