"""Review, approval and annulment: who may do what, and writing it into the session's files."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from pathlib import Path

from ...engine.assess import assess
from ...model.field import Table
from ...model.message import UserError
from ...model.records import Event
from ...model.schema import PRINTED_REGISTRY
from ...model.session import Session
from ...sessions import shared_file
from ...sessions.atomic import save_file
from ...sessions.events import REVIEW, annulment, holding, last_of, same_person, with_event, with_events
from ...sessions.loadable import loadable_bytes
from ...sessions.seal import sealed_registry
from ..archive.archive import Archive
from ..archive.entry import ArchiveEntry
from ..archive.standing import in_force
from ..names import folded
from ..register.used import UsedStandard
from ..session_files import editable_bytes, parse_session
from ..settings import setting
from .issuing import in_doubt, unfinished
from .ledger import keep


def reviewed(
    session: Session, action: str, *, who: str, why: str, when: datetime, settings: Table
) -> Session:
    """Return the session as submitted, checked, approved or returned. Raises UserError."""
    who, why, verifier = who.strip(), why.strip(), session.head.verifier
    if annulment(session):
        raise UserError("review.is-annulled")
    if session.issue.withheld:
        raise UserError("issuing.no-protocol")
    if action != "returned" and not session.issued:
        assessment = assess(session)
        if obstacle := unfinished(assessment) or in_doubt(assessment):
            raise UserError(obstacle)
    if action == "checked" and same_person(who, verifier):
        raise UserError("review.own-check")
    if action == "approved" and same_person(who, verifier) and not same_person(who, settings.get("head")):
        raise UserError("review.own-approval")
    if action == "returned" and not why:
        raise UserError("review.no-note")
    if why and action in ("checked", "approved"):  # the customer's copy has the step, and not the note
        session = _with(session, Event(action=action, time=when, who=who))
        action = "noted"
    return _with(session, Event(action=action, time=when, who=who, why=why or None))


def annulled(session: Session, *, who: str, why: str, when: datetime) -> Session:
    if not session.issued:
        raise UserError("review.not-issued")
    if annulment(session):
        raise UserError("review.is-annulled")
    if not why.strip():
        raise UserError("review.no-reason")
    return _with(session, Event(action="annulled", time=when, who=who.strip(), why=why.strip()))


def registered(session: Session, values: Mapping[str, object], *, when: datetime) -> Session:
    """Set keys of [registry]; None clears one. After issue, those that papers print become an event."""
    sealed = sealed_registry(session)
    printed = {
        key: value or ""
        for key, value in values.items()
        if session.issued and key in PRINTED_REGISTRY and (value or None) != sealed.get(key)
    }
    if printed:
        session = with_event(session, Event(action="registry", time=when, registry=printed))
    for key, value in values.items():
        if value != session.get("registry", key):
            session = session.put(("registry", key), value)
    return session


def change_file(
    path: Path,
    archive: Archive,
    change: Callable[[Session], Session],
    *,
    known: Iterable[Event] | None = None,
) -> Session:
    """Change a file that no app has open, and add the events that the home's other copies know.

    A caller that has `known` their events for many files spares a search of the home for each.
    """
    with shared_file.holding(path):
        session = parse_session(editable_bytes(path))
        session = change(archive.with_known_events(session) if known is None else with_events(session, known))
        if session.issued:
            keep(archive.home, session)
        if not (session.issued and path.parent == archive.home.issued):
            save_file(path, loadable_bytes(session))
    return session


def queue(entries: Iterable[ArchiveEntry], settings: Table) -> list[ArchiveEntry]:
    """Return the sessions that wait for a checker or for the head, the oldest first."""
    rule = setting(settings, "approval")
    needed = {"checker": ("checked",), "both": ("checked", "approved")}.get(rule, ("approved",))
    return [entry for entry in in_force(entries) if _waits(entry.events, needed)][::-1]


def _waits(events: Sequence[Event], needed: Sequence[str]) -> bool:
    """The check and the approval may come in either order."""
    last = last_of(events, *REVIEW)
    if last is None or last.action == "returned":
        return False
    return last.action == "submitted" or not all(holding(events, action) for action in needed)


def recalled(entries: Iterable[ArchiveEntry]) -> list[ArchiveEntry]:
    """Return those that an annulment of them all would touch: each issued result once."""
    return [e for e in entries if e.issued and e.copy_of is None and e.standing in ("stands", "clash")]


def are_several(standards: set[UsedStandard]) -> bool:
    """One item may have had many certificates, and one certificate may be a whole set's."""
    items = {(folded(used.name), folded(used.serial)) for used in standards}
    return len(items) > 1 and len({folded(used.certificate) for used in standards}) > 1


def _with(session: Session, event: Event) -> Session:
    if not event.who:
        raise UserError("review.no-name")
    return with_event(session, event)
