"""What people did with a finished session: its review, its annulment, and its way into the registry.

An event names the inputs that its author saw, so it lapses if they change, and it holds for every copy that
has the same inputs. Copies that went different ways are joined by taking the events of both.
"""

from collections.abc import Iterable, Sequence

from ..calc.immutable import replace
from ..model.file_format import in_oldest_format
from ..model.message import UserError, joined, msg
from ..model.records import Event
from ..model.session import Session
from .seal import canonical, events_hash, inputs_hash, seal_is_broken

REVIEW = ("submitted", "checked", "approved", "returned")


def in_force(session: Session) -> list[Event]:
    """Return the events that are about the inputs as they now are, oldest first."""
    events = session.events
    inputs = inputs_hash(session) if events else None
    return [event for event in events if event.inputs == inputs]


def last_of(events: Iterable[Event], *actions: str) -> Event | None:
    return next((event for event in reversed(list(events)) if event.action in actions), None)


def reviewer(session: Session, action: str) -> Event | None:
    """Return the check or the approval, unless the session was returned after it."""
    return holding(in_force(session), action)


def holding(events: Iterable[Event], action: str) -> Event | None:
    last = last_of(events, action, "returned")
    return last if last and last.action == action else None


def annulment(session: Session) -> Event | None:
    return last_of(in_force(session), "annulled")


def review_state(session: Session) -> object:
    """Word the last step of its review. A note stays in view while the verifier acts on it."""
    event = annulment(session) or last_of(session.events, *REVIEW)
    if event is None:
        return None
    lapsed = event not in in_force(session) and event.action != "returned"
    return joined(event_line(event), msg("review.lapsed") if lapsed else None)


def event_line(event: Event) -> object:
    line = joined(msg(f"review.{event.action}"), event.who, event.time, separator=" · ")
    return msg("common.at", place=line, cause=event.why) if event.why else line


def person_key(name: str | None) -> str:
    """Case, spaces and the dots of initials do not count."""
    return "".join(filter(str.isalnum, (name or "").casefold()))


def same_person(one: str | None, other: str | None) -> bool:
    return person_key(one) == person_key(other) != ""


def with_event(session: Session, event: Event) -> Session:
    """Return the session with one more event, about its inputs as they now are."""
    order = max((known.order for known in session.events), default=0) + 1
    return with_events(session, [replace(event, inputs=inputs_hash(session), order=order)])


def with_events(session: Session, events: Iterable[Event]) -> Session:
    """Add those events that the session lacks. Raises UserError if its seal is broken."""
    tables, known = list(session.get("events") or ()), session.events
    new = [event for event in merged(events) if event not in known]
    if not new:
        return session
    if seal_is_broken(session):  # a new hash of the events would hide that
        raise UserError("records.seal-broken")
    tables += [event.table() for event in new]
    session = session.put(("events",), sorted(tables, key=lambda table: _place(Event.of(table))))
    if not session.issued:
        return in_oldest_format(session)
    if not session.frozen and session.issue.sealed_format is None:
        session = session.put(("issued", "sealed_format"), session.head.format).put(("format",), 2)
    for event in session.events:
        for key, value in event.registry.items():
            if value or session.get("registry", key) is not None:
                session = session.put(("registry", key), value or None)
    return session.put(("issued", "events_hash"), events_hash(session))


def merged(events: Iterable[Event]) -> Sequence[Event]:
    """Return each event once, in the order in which they happened."""
    by_place = {_place(event): event for event in events}
    return [by_place[place] for place in sorted(by_place)]


def _place(event: Event) -> tuple[int, bool, float, bytes]:
    """Of two reviewers who did not know of each other, the one who returned it has the last word."""
    moment = event.time.timestamp() if event.time and 1970 < event.time.year < 9999 else 0
    return event.order, event.action == "returned", moment, canonical(event.table())
