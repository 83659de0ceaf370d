"""The one way a session changes. Undo and the log follow from it."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any, Literal

from ..calc.immutable import immutable
from .file_format import in_oldest_format
from .records import LogEntry
from .session import Address, Session

Source = Literal["typed", "retyped", "device", "spectrum", "copied", "undo", "program", "rescaled"]


@immutable
class Edit:
    address: Address
    old: Any
    new: Any  # None removes the value
    source: Source = "typed"
    why: str = ""
    typed: str = ""  # the text, if it was converted from another unit
    device: str = ""
    raw: str = ""  # the device's line, or the file or series that the value came from
    logged: bool = True  # False for bookkeeping that goes with another edit

    def reversed(self) -> "Edit":
        return Edit(self.address, self.new, self.old, "undo", logged=self.logged)

    @property
    def action(self) -> str | None:
        """Name the log entry. A first value typed as it is needs none: the file itself is its record."""
        if not self.logged:
            return None
        if self.source in ("undo", "spectrum", "copied"):
            return self.source
        if self.source == "device":
            return "capture"
        if self.source == "rescaled":  # into the session's new unit: the quantity is what it was
            return "convert"
        if self.source == "retyped":  # into an empty cell, but it turned a result round
            return "correct"
        if self.old is not None:
            return "correct" if self.new is not None else "remove"
        if self.address[-1] == "void":
            return "void"
        return "convert" if self.typed else None


def apply(session: Session, edit: Edit, *, when: datetime) -> Session:
    session = session.put(edit.address, edit.new)
    if not session.issued:
        session = in_oldest_format(session)
    if edit.action is None:
        return session
    entry = LogEntry(
        time=when,
        who=session.head.verifier,
        action=edit.action,
        at=list(edit.address),
        old=edit.old,
        new=edit.new,
        why=edit.why or None,
        typed=edit.typed or None,
        device=edit.device or None,
        raw=edit.raw or None,
    )
    return session.put(("log", len(session.log)), entry.table())


def edited(session: Session, edits: Iterable[Edit], when: datetime) -> Session:
    for edit in edits:
        session = apply(session, edit, when=when)
    return session
