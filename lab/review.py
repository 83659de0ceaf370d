"""Review, approval and annulment: who may do what, and writing it into the session's files."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from pathlib import Path

from ..engine.assess import assess
from ..model.assessment import verdict_word
from ..model.explain import clause_note
from ..model.field import Table
from ..model.message import UserError, joined, msg
from ..model.records import Event
from ..model.schema import PRINTED_REGISTRY
from ..model.session import Session
from ..sessions import shared_file
from ..sessions.atomic import save_file
from ..sessions.events import (
    REVIEW,
    annulment,
    event_line,
    holding,
    last_of,
    same_person,
    with_event,
    with_events,
)
from ..sessions.loadable import loadable_bytes
from ..sessions.seal import seal_is_broken, sealed_registry
from ..sessions.textfile import read_bytes
from ..sessions.tomltext import LARGEST_FILE
from .archive import Archive
from .archive_entry import ArchiveEntry, UsedStandard, corrections_in, folded
from .audit import stated_result
from .issuing import in_doubt, unfinished
from .ledger import keep
from .session_files import parse_session
from .settings import setting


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
    """Add an event to a file that no app has open, together with all that the home's other copies know.

    A caller that has `known` their events for many files spares a search of the home for each.
    """
    try:
        content = read_bytes(path, limit=LARGEST_FILE)
    except UserError as error:
        raise error.at(str(path)) from error
    if content.startswith(b"%PDF-"):
        raise UserError("saving.is-paper").at(str(path))
    with shared_file.holding(path):
        session = parse_session(read_bytes(path, limit=LARGEST_FILE))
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
    open_to_review = (
        entry
        for entry in entries
        if entry.copy_of is None and entry.standing in ("stands", "correcting", "diverged")
    )
    return [entry for entry in open_to_review if _waits(entry.events, needed)][::-1]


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


def dossier(session: Session, language: str) -> Iterator[tuple[int, object]]:
    """Yield what a reviewer decides on, as indented lines: figures, doubts, amendments and events."""
    from ..papers.parts.amendments import amendments
    from ..papers.record import Record
    from ..wording.words import Words

    assessment, result, head = assess(session), stated_result(session), session.head
    instrument = session.instrument
    until = result.valid_until and msg("cli.valid-until", day=result.valid_until)
    if annulment(session):
        until = msg("standing.annulled")
    yield 0, joined(head.number, verdict_word(result.verdict, head.kind), until, separator=" · ")
    yield 1, joined(joined(instrument.model, instrument.serial), instrument.owner, separator=" · ")
    yield 1, joined(result.procedure_name, head.date, head.verifier, separator=" · ")
    if head.supersedes:
        why = next((entry.why for entry in reversed(corrections_in(session))), None)
        yield 1, joined(joined(msg("fields.supersedes"), head.supersedes), why, separator=" · ")
    if seal_is_broken(session):
        yield 1, msg("records.seal-broken")
    figures = [*result.charted(), *(figure for (series, _), figure in result.figures().items() if not series)]
    warnings = [finding for finding in assessment.findings if finding.status == "warning"]
    amended = []
    for block in amendments(Record(assessment, Words(language), session.issue.heading)):
        for what, old, new, who, why in getattr(block, "rows", ()):
            amended.append(f"{what.text}: {old.text} → {new.text} · {who.text} · {why.text}")
    sections = {
        "review.figures": [
            joined(
                msg("common.at", place=joined(f.point, f.name.label, separator=", "), cause=f.against_limit),
                msg("records.beyond") if f.figure.within is False else None,
            )
            for f in figures
        ],
        "papers.reasons": [joined(reason.message, clause_note(reason.clause)) for reason in result.reasons]
        or None,
        "review.doubts": [joined(finding.with_answer, clause_note(finding.clause)) for finding in warnings],
        "papers.amendments": amended,
        "review.events": [
            event_line(event) for event in session.events if event.action in (*REVIEW, "noted", "annulled")
        ],
    }
    for key, lines in sections.items():
        if lines is not None:
            yield 0, msg(key)
            yield from ((1, line) for line in lines or [msg("review.none")])


def _with(session: Session, event: Event) -> Session:
    if not event.who:
        raise UserError("review.no-name")
    return with_event(session, event)
