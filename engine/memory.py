"""Keeps the last session's series results, since one Enter changes only one series."""

from typing import Any

from ..model.session import Session
from .measurement import Measurement
from .plan import lay_out
from .series import evaluate

_UNREAD = ("series", "conditions", "log")  # by a self-contained rule


class Memory:
    """Sessions are never changed in place, so the same object means the same content."""

    def __init__(self) -> None:
        # One tuple, replaced whole, so that another thread never sees half of it.
        self._last: tuple[Session | None, dict[Any, Measurement]] = (None, {})

    def measurements(self, session: Session) -> list[Measurement]:
        last, known = self._last
        if last is None or not _same_surroundings(last, session):
            known = {}
        kept: dict[Any, Measurement] = {}
        found = []
        for step, table, started in lay_out(session):
            # A kept Measurement holds its table, so the id cannot pass to another object.
            key = id(table) if started else (step.id, repr(table))
            series = known.get(key) or evaluate(session, step, table, started=started)
            if all(rule.self_contained for rule in step.rules):
                kept[key] = series.copy_for(session)
                series = series.copy_for(session)
            found.append(series)
        self._last = (session, kept)
        return found


def _same_surroundings(last: Session, session: Session) -> bool:
    keys = (last.data.keys() | session.data.keys()).difference(_UNREAD)
    return last.profile is session.profile and all(
        last.data.get(key) is session.data.get(key) for key in keys
    )
