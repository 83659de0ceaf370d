"""How far a result has gone on its way into the state registry, as its events tell.

Each event names its upload, so the answer is the same whichever laptop's events came first.
"""

from collections.abc import Sequence
from typing import Literal

from ..model.records import Event
from .events import last_of

RegistryState = Literal["unsent", "sent", "accepted", "rejected"]


def registry_state(events: Sequence[Event], record_number: str) -> RegistryState:
    if record_number or acceptances(events):
        return "accepted"
    if open_uploads(events, "sent"):
        return "sent"
    return "rejected" if last_of(events, "rejected") else "unsent"


def open_uploads(events: Sequence[Event], action: str) -> list[str]:
    """Return the uploads that hold it, and that were neither answered nor taken back."""
    closed = {event.upload for event in events if event.action in ("accepted", "rejected", "taken-back")}
    uploads = (event.upload for event in events if event.action == action and event.upload not in closed)
    return list(dict.fromkeys(upload for upload in uploads if upload))


def acceptances(events: Sequence[Event]) -> list[Event]:
    """Clearing the record number says that the records until then were withdrawn."""
    found: list[Event] = []
    for event in events:
        if event.action == "accepted":
            found.append(event)
        elif event.registry.get("record_number") == "":
            found.clear()
    return found


def record_number(events: Sequence[Event], unsealed: str) -> str:
    """Return the number that an event last set, or else the one that stands in a file."""
    numbers = [event.registry["record_number"] for event in events if "record_number" in event.registry]
    return numbers[-1] if numbers else unsealed


def global_id(events: Sequence[Event]) -> str:
    """Return the id of the record whose number it carries. The event of a second record has none."""
    return next((event.global_id for event in reversed(acceptances(events)) if event.global_id), "")
