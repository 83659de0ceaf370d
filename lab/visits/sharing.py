"""The exchange between a session and its visit. It goes by what both hold, so a kill needs no repair."""

from contextlib import suppress
from datetime import date, datetime
from pathlib import Path

from ...calc.immutable import replace
from ...model.edit import Edit, edited
from ...model.home import Home
from ...model.message import UserError
from ...model.session import Session
from ...sessions.atomic import save_file
from ...sessions.events import REVIEW, in_force, last_of
from ...sessions.loadable import loadable_bytes
from ...sessions.shared_file import holding
from ..archive.archive import Archive
from ..clock import now
from ..drafts.draft import Draft
from ..session_files import load
from .copies import remembering
from .members import Member, members_of
from .room import publish_room, take_room
from .standards import publish_standards
from .visit import Listed, Visit, changing_visit, session_key


def is_settled(session: Session) -> bool:
    """Whether the visit must leave it as it is: issued, under review, or the correction of an issued one."""
    review = last_of(in_force(session), *REVIEW)
    return session.issued or bool(session.head.supersedes) or bool(review and review.action != "returned")


def share(draft: Draft, home: Home, *, standards: bool = True) -> None:
    """Bring an open session and its visit up to each other. Raises UserError.

    `standards` is false while one may be half renewed, with the new value under the old certificate.
    """
    session = draft.session
    if session.on_visit.id is None or is_settled(session) or draft.barred:
        return
    with changing_visit(home, visit_around(session)) as visit:
        edits = exchange(session, draft.path, visit, home, now(), standards=standards)
    draft.take(edits)


def exchange(
    session: Session, path: Path | None, visit: Visit, home: Home, when: datetime, *, standards: bool = True
) -> list[Edit]:
    """Change the visit in place, and return the session's part as edits."""
    enlist(session, path, visit, home)
    edits = take_room(session, visit, publish_room(session, visit), when)
    if standards:
        edits += remembering(session, "standards", publish_standards(session, visit))
    return edits


def visit_around(session: Session) -> Visit:
    """Return a visit to the session's customer: its own if the home lacks that, or else a new one."""
    head = session.head
    visit = Visit.new(head.started or head.date or date.today(), session.instrument.owner, head.place)
    return replace(visit, id=session.on_visit.id or visit.id)


def enlist(session: Session, path: Path | None, visit: Visit, home: Home) -> None:
    """List the session's instrument, in the place that was planned for it if there is one."""
    instrument, day = session.instrument, session.head.date
    planned = (listed for listed in visit.instruments if listed.session is None)
    old = visit.row_of(session) or next(
        (listed for listed in planned if listed.is_same(instrument.serial or "", instrument.model)), None
    )
    listed = Listed(
        serial=instrument.serial or "",
        model=instrument.model,
        procedure=session.profile.id,
        session=session_key(session),
        file=path and home.portable(path),
    )
    visit.put(listed.filled_from(old) if old else listed, instead=old)
    visit.customer = visit.customer or instrument.owner
    if day and day > (visit.last_day or visit.date):
        visit.last_day = day


def shared_session(session: Session, path: Path, home: Home) -> Session:
    """Return a session that is not open as it is after an exchange with its visit."""
    if session.on_visit.id is None or is_settled(session):
        return session
    with changing_visit(home, visit_around(session)) as visit:
        return edited(session, exchange(session, path, visit, home, now()), now())


def pass_on(visit: Visit, archive: Archive) -> None:
    """Write a correction of the room's log into the visit's drafts.

    One that is open or damaged gets it when it is next opened or issued.
    """
    for member in members_of(visit, archive):
        _share_closed(member, visit, archive.home)


def tie_listed(visit: Visit, archive: Archive) -> None:
    """`poverka next` leaves its source alone, so that draft has yet to exchange its corrections."""
    for member in members_of(visit, archive):
        if not (member.entry and member.entry.visit):
            _share_closed(member, visit, archive.home)


def _share_closed(member: Member, visit: Visit, home: Home) -> None:
    if member.path is None or (member.entry and member.entry.issued):
        return
    with suppress(UserError), holding(member.path):
        tied = before = load(member.path)
        if before.on_visit.id is None and not is_settled(before):
            tied = edited(before, [Edit(("visit", "id"), None, visit.id, "program", logged=False)], now())
        if (after := shared_session(tied, member.path, home)) is not before:
            save_file(member.path, loadable_bytes(after))


def change_particulars(visit: Visit, archive: Archive, changed: Visit) -> None:
    """Set the customer, the place and the day. Drafts that had the old name or place get the new."""
    with changing_visit(archive.home, visit) as current:
        old = {("instrument", "owner"): current.customer, ("place",): current.place}
        current.customer, current.place, current.date = changed.customer, changed.place, changed.date
    new = dict(zip(old, (changed.customer, changed.place), strict=True))
    for member in members_of(current, archive):
        if member.path and new != old:
            with holding(member.path):
                session = load(member.path)
                same = (at for at in old if session.get(*at) == old[at] and new[at] not in (old[at], None))
                if (edits := [Edit(at, old[at], new[at]) for at in same]) and not is_settled(session):
                    save_file(member.path, loadable_bytes(edited(session, edits, now())))
