"""Another instrument on a visit: like one that is there already, or under any procedure."""

from datetime import date
from pathlib import Path
from typing import NamedTuple

from ...calc.immutable import replace
from ...model.edit import Edit, edited
from ...model.entry import parse_entry
from ...model.field import Table
from ...model.file_format import in_oldest_format
from ...model.home import Home
from ...model.message import Message, UserError, joined
from ...model.profile import Profile
from ...model.records import Head, Instrument, Registry
from ...model.schema import INSTRUMENT
from ...model.session import Address, Session, free_name, is_live, role_of
from ...sessions.atomic import save_file
from ...sessions.events import annulment
from ...sessions.loadable import loadable_bytes
from ..archive.archive import Archive
from ..archive.entry import ArchiveEntry
from ..archive.remembered import lasting_setup
from ..clock import now
from ..drafts.claims import claim
from ..drafts.new_sessions import new_session, propose_number, verify_again
from ..names import folded, folded_model
from ..register.register import Register, find_standard, for_profile, load_register, standards_of, updated
from ..register.withdrawn import not_carried, without_withdrawn
from ..session_files import editable_bytes, load
from ..session_paths import DISCARDED_SUFFIX
from .members import members_of
from .room import publish_room
from .sharing import enlist, exchange, visit_around
from .standards import expired, for_new_session, has_expired, publish_standards
from .visit import Listed, Visit, all_visits, changing_visit, is_long_ago, load_visit, session_key

SERIAL = INSTRUMENT[1]
_RECENT = 50  # visits, among which one is sought that lists a session without being named by it


class AlreadyThere(UserError):
    """`path` is the file of the instrument that has this serial number."""

    def __init__(self, serial: str, model: str | None, path: Path) -> None:
        super().__init__("visit.already-there", what=joined(model, f"№ {serial}"), path=str(path))
        self.path = path


class Started(NamedTuple):
    path: Path
    visit: Visit
    warnings: list[Message]
    is_new_type: bool = False  # no earlier session has told it its interval


def visit_of(session: Session, archive: Archive) -> Visit | None:
    """Return the visit that the session names, or else the one that lists it."""
    if id := session.on_visit.id:
        return load_visit(archive.home, id) or visit_around(session)
    return next((visit for visit in all_visits(archive.home, _RECENT)[0] if visit.row_of(session)), None)


def start_next(
    like: Session, path: Path, serial: str, *, settings: Table, archive: Archive, day: date | None = None
) -> Started:
    """Save a draft for another instrument like this one. The file of `like` is left alone.

    `day` is that of a record that is typed in from paper.
    """
    serial, today = _checked(serial), day or date.today()
    is_itself = Listed(serial=like.instrument.serial or "").is_same(serial, None)
    if is_itself and not annulment(archive.with_known_events(like)):
        raise AlreadyThere(serial, like.instrument.model, path)
    with changing_visit(archive.home, _visit_to_join(like, archive, today)) as visit:
        if visit.like != session_key(like) and not (like.head.supersedes and like.on_visit.id):
            enlist(like, path if like.issued or _is_draft_file(path) else None, visit, archive.home)
            publish_room(like, visit)
            publish_standards(like, visit)
    # The visit is on disk before the draft that names it, so a kill between the two loses neither.
    listed = Listed(serial=serial, model=like.instrument.model)
    with changing_visit(archive.home, visit) as visit:
        _refuse_second(listed, visit, archive)
        draft = _like(like, visit, settings=settings, archive=archive, day=today)
        if day is not None:  # no clock can say which of that day's records are its own
            records = [r for r in like.conditions if is_live(r) and "time" in r and r["time"].date() == day]
            draft = draft.put(("conditions",), records or None)
            draft = edited(draft, [Edit(("date",), date.today(), day)], now())
        return _saved(draft, visit.find(serial, listed.model) or listed, visit, settings, archive)


def start_listed(
    visit: Visit, listed: Listed, profile: Profile, kind: str, *, settings: Table, archive: Archive
) -> Started:
    """Save a draft for an instrument that was planned, or that the customer has brought out on the day."""
    today = date.today()
    with changing_visit(archive.home, visit) as current:
        _refuse_second(listed, current, archive)
        draft = new_session(profile, kind, settings=settings, archive=archive)
        history = _history(listed.serial, listed.model, archive)
        like = _sibling(current, listed, profile, archive)
        if history and history.procedure == profile.id:
            again = verify_again(load(history.path), settings=settings, archive=archive)
            draft = again.with_head(Head(kind=kind))
        elif like:
            draft = _like(like, current, settings=settings, archive=archive, day=today)
            draft = draft.with_head(Head(kind=kind))
        if like and like.standards and _same_units(like, draft):
            standards = _standards(like, archive, today)
        else:  # the visit's, and for what that lacks, those of this instrument's last time
            standards = for_new_session(current, draft.profile, today)
            roles = set(map(role_of, standards.values()))
            for name, table in draft.standards.items():
                if role_of(table) not in roles and not has_expired(table, today):
                    standards[free_name(name, standards)] = dict(table)
        draft = draft.put(("standards",), standards or None)
        if current.customer:
            draft = draft.put(("instrument", "owner"), current.customer)
        started = _saved(draft, listed, current, settings, archive)
        return started._replace(is_new_type=not like and not (history and history.procedure == profile.id))


def _is_draft_file(path: Path) -> bool:
    """The visit writes into its drafts and issues them, so a paper or a discarded file must not be one."""
    try:
        editable_bytes(path)
    except UserError:
        return False
    return path.suffix != DISCARDED_SUFFIX


def _checked(serial: str) -> str:
    if not serial.strip():
        raise UserError("visit.no-serial")
    return parse_entry(SERIAL, serial).value


def _visit_to_join(like: Session, archive: Archive, today: date) -> Visit:
    """A session of long ago lends its particulars, but today's work is another visit."""
    visit = visit_of(like, archive) or visit_around(like)
    if not (visit.is_over(today) and is_long_ago(like.head.date or today, today)):
        return visit
    key, recent = session_key(like), all_visits(archive.home, _RECENT)[0]
    begun = next((other for other in recent if other.like == key and not other.is_over(today)), None)
    return begun or replace(Visit.new(today, like.instrument.owner, like.head.place), like=key)


def _refuse_second(listed: Listed, visit: Visit, archive: Archive) -> None:
    """One whose draft was discarded, or whose result was annulled, may be begun again."""
    for member in members_of(visit, archive):
        if member.listed.is_same(listed.serial, listed.model):
            if member.path is not None and not (member.entry and member.entry.standing == "annulled"):
                raise AlreadyThere(listed.serial, member.listed.model, member.path)
            if member.listed in visit.instruments:
                visit.put(replace(member.listed, session=None, file=None), instead=member.listed)


def _sibling(visit: Visit, listed: Listed, profile: Profile, archive: Archive) -> Session | None:
    """Return the visit's latest session of the same type."""
    for member in reversed(members_of(visit, archive)):
        model = member.listed.model
        alike = listed.model and model and folded_model(model) == folded_model(listed.model)
        if alike and member.path and member.listed.procedure == profile.id:
            return load(member.path)
    return None


def _same_units(one: Session, other: Session) -> bool:
    return all(one.setup.get(key) == other.setup.get(key) for key in one.profile.unit_keys)


def _like(like: Session, visit: Visit, *, settings: Table, archive: Archive, day: date) -> Session:
    """Carry what describes the type, the customer and the standards, and nothing of that one instrument."""
    profile, old, instrument, registry = like.profile, like.head, like.instrument, like.registry
    kind = old.kind or profile.kinds[0]
    draft = new_session(profile, kind, settings=settings, archive=archive, today=day)
    head = Head(
        number=propose_number(settings, archive, day, beside=[old.number or ""]),  # it may lie elsewhere
        verifier=old.verifier or None,
        organization=old.organization or None,
        interval_months=old.interval_months,
        place=old.place,
        site=old.site,
        country=old.country,
        customer=old.customer,
        checker=old.checker if "checker" in profile.wanted else None,
    )
    tables = {
        "instrument": Instrument(
            model=instrument.model,
            manufacturer=instrument.manufacturer,
            owner=instrument.owner or visit.customer,
            registry_number=instrument.registry_number,
        ).table(),
        "setup": lasting_setup(like),
        "standards": _standards(like, archive, day),
        "registry": Registry(
            type_number=registry.type_number,
            modification=registry.modification,
            sign_cipher=registry.sign_cipher,
        ).table(),
    }
    for key, table in tables.items():
        draft = draft.put((key,), table or None)
    return draft.with_head(head)


def _standards(like: Session, archive: Archive, day: date) -> Register:
    """One that has expired gets the register's later certificate. Without one it stays, and is named."""
    standards = standards_of(like)
    ended = [name for name, table in standards.items() if has_expired(table, day)]
    register = for_profile(load_register(archive.home), like.profile) if ended else {}
    for name in ended:
        if known := find_standard(register, name, standards[name]):
            standards[name] = updated(standards[name], register.pop(known)) or standards[name]
    return standards


def _history(serial: str, model: str | None, archive: Archive) -> ArchiveEntry | None:
    """Return this very instrument's last result."""
    own = (folded_model(model or ""), folded(serial))
    found = next(
        (entry for entry in archive.entries if entry.instrument == own and not entry.simulated), None
    )
    last = found and archive.last_of(found)
    return last if last and last.verdict in ("pass", "fail") else None


def _with_history(draft: Session, settings: Table, archive: Archive) -> Session:
    instrument = draft.instrument
    history = _history(instrument.serial or "", instrument.model, archive)
    if history is None:
        return draft
    again = verify_again(load(history.path), settings=settings, archive=archive)
    known = again.instrument
    if folded(known.owner or "") != folded(instrument.owner or ""):  # the number was its former owner's
        known = replace(known, inventory_number=None)
    draft = draft.put(("instrument",), {**known.table(), **draft.get("instrument")})
    for parts in draft.profile.collections if again.profile.id == draft.profile.id else ():
        if parts.id in again.setup:
            draft = draft.put(("setup", parts.id), again.setup[parts.id])
    return draft.with_head(Head(previous_certificate=again.head.previous_certificate))


def _saved(draft: Session, listed: Listed, visit: Visit, settings: Table, archive: Archive) -> Started:
    given = Instrument.of({key: value for key, value in listed.table().items() if value})
    if draft.instrument.model:  # as the lab spells it
        given = replace(given, model=None, manufacturer=None)
    draft = draft.put(("instrument",), {**(draft.get("instrument") or {}), **given.table()} or None)
    draft = _with_history(draft, settings, archive).with_head(Head(place=draft.head.place or visit.place))
    standards = draft.standards
    draft = draft.put(("standards",), without_withdrawn(standards, archive.home) or None)
    held = claim(in_oldest_format(draft.put(("visit", "id"), visit.id)), settings=settings, archive=archive)
    try:
        when, session = now(), held.session
        session = edited(session, exchange(session, held.path, visit, archive.home, when), when)
        save_file(held.path, loadable_bytes(session))
    finally:
        held.release()
    warnings = expired(session.standards, session.head.date or date.today())
    return Started(held.path, visit, [*not_carried(standards, session, archive.home), *warnings])


def proposals(session: Session, visit: Visit, home: Home) -> dict[Address, object]:
    """Return the waiting times and plain facts of that day's last like instrument, for Enter to confirm."""
    profile, own = session.profile, visit.row_of(session)
    fields = [
        f for f in profile.setup if f.waiting or (f.type == "bool" and not (f.this_visit or f.if_false))
    ]
    if own is None or not fields:
        return {}
    for listed in reversed(visit.instruments):
        is_alike = (listed.procedure, listed.model) == (own.procedure, own.model)
        if is_alike and listed is not own and listed.file:
            try:
                like = load(home.root / listed.file)
            except UserError:
                continue
            if like.checks and like.head.date == session.head.date:
                return {("setup", *field.path): field.value_in(like.setup) for field in fields}
    return {}
