"""Which records of a visit's room log belong in a session, and how a correction travels between them.

A session gets the record that stood when work on its instrument began, and all that were taken until that
work ended, for each day of it. So neither the cold room on arrival nor the afternoon's heat is held against
an instrument that was not being measured then.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

from ...calc.immutable import replace
from ...engine.assess import assess
from ...engine.room import judge_room
from ...model import schema
from ...model.edit import Edit
from ...model.field import Field, Table
from ...model.message import UserError
from ...model.profile import Profile
from ...model.session import Session, is_live
from ...sessions.tables import typed_value
from ..drafts.draft import is_from_paper
from .copies import Copy, copies_in, remembering
from .visit import SharedRecord, Visit, digest, session_key, wall_clock

AIR = ("temperature", "humidity", "pressure")
_MARKS = ("time", "void", "device", "simulated")
# Where a procedure limits the drift, a record stands for the start or the end of the work only this near it.
_NEAR = timedelta(minutes=30)
_WITHDRAWN = "undone"


def publish_room(session: Session, visit: Visit) -> list[Copy]:
    """Give the visit what is new in the session. Return what each of the session's records is a copy of."""
    key, known = session_key(session), copies_in(session.on_visit.room)
    places = {shared.id: place for place, shared in enumerate(visit.room)}
    copies = []
    for index, (record, copy) in enumerate(zip(session.conditions, _matched(session, visit), strict=True)):
        own = digest(record)
        if "time" not in record:  # not yet, or no longer since it turned out to be copied from paper
            copies.append(copy or Copy("", "", ""))
            continue
        if copy is None or copy.id not in places:
            copy = Copy(copy.id if copy else own, own, own)
            places[copy.id] = len(visit.room)
            visit.room.append(_shared(session, copy.id, record))
        elif copy.own != own:
            shared = _corrected(visit.room[places[copy.id]], session, index)
            visit.room[places[copy.id]] = shared
            copy = Copy(copy.id, own, digest(_as_record(shared, session.profile)))
        copies.append(copy)
    for gone in {copy.id for copy in known} - {copy.id for copy in copies}:
        if gone in places and (shared := visit.room[places[gone]]).by == key:
            record = {"void": _WITHDRAWN, **shared.record}
            visit.room[places[gone]] = replace(shared, record=record, withdrawn=True)
    return copies


def take_room(session: Session, visit: Visit, copies: Sequence[Copy], now: datetime) -> list[Edit]:
    """Return the edits that bring the session up to the visit's log. `copies` is from `publish_room`."""
    log = sorted((shared for shared in visit.room if not shared.withdrawn), key=lambda shared: shared.time)
    log = [shared for shared in log if session.simulated or not shared.record.get("simulated")]
    if _waits(session, now) and _has_only_copies(session, visit, copies):
        # Nothing rests on its records yet, so the latest takes the place of an earlier one.
        opening = _opening(session, log, wall_clock(now))
        wanted = [shared for shared in opening if not _breaks_a_limit(shared, session.profile)]
        records = [_as_record(shared, session.profile) for shared in wanted]
        old = session.get("conditions")
        swap = Edit(("conditions",), old, records or None, "program", logged=False)
        edits = [] if digest(old or []) == digest(records) else [swap]
        return [*edits, *remembering(session, "room", list(map(_copy, wanted, records)))]
    edits, copies = corrections(session, visit, copies)
    held = {copy.id for copy in copies}
    for shared in _of_the_work(session, log):
        record = _as_record(shared, session.profile)
        if shared.id not in held and record.keys() - set(_MARKS):
            held.add(shared.id)
            edits.append(Edit(("conditions", len(copies)), None, record, "program", logged=False))
            copies.append(_copy(shared, record))
    return [*edits, *remembering(session, "room", copies)]


def corrections(session: Session, visit: Visit, copies: Sequence[Copy]) -> tuple[list[Edit], list[Copy]]:
    """Return the edits by which the session's records follow the visit's, and what they are then."""
    by_id, edits, after = {shared.id: shared for shared in visit.room}, [], list(copies)
    for index, (record, copy) in enumerate(zip(session.conditions, copies, strict=False)):
        if (shared := by_id.get(copy.id)) is None or "time" not in record:
            continue
        theirs = _as_record(shared, session.profile)
        if digest(theirs) == copy.seen:
            continue
        keys = {*_MARKS, *(field.key for field in _shared_fields(shared, session.profile))}
        wanted = {key: value for key, value in record.items() if key not in keys} | theirs
        if not is_live(record):  # it stays void, and for the reason that was given here
            wanted["void"] = record["void"]
        elif not is_live(wanted) and _is_held_against(session, index):
            del wanted["void"]  # only its own verifier may set aside what makes a session invalid
        for key in {**record, **wanted}:
            old, new = record.get(key), wanted.get(key)
            if repr(old) != repr(new) and (key != "time" or old != new):
                why = str(new) if key == "void" else shared.why or ""
                edits.append(Edit(("conditions", index, key), old, new, why=why))
        after[index] = Copy(copy.id, digest(wanted), digest(theirs))
    return edits, after


def add_record(visit: Visit, record: Table) -> None:
    """Add one that was taken on the visit's own page, or by its sensor."""
    if all(shared.id != digest(record) for shared in visit.room):
        visit.room.append(SharedRecord(id=digest(record), record=record))


def amend_record(visit: Visit, id: str, changes: Table, why: str) -> None:
    """Correct or void one on the visit's own page. None takes a value out."""
    for place, shared in enumerate(visit.room):
        if shared.id == id:
            record = {key: value for key, value in {**shared.record, **changes}.items() if value is not None}
            visit.room[place] = replace(shared, record=record, why=why)


def _matched(session: Session, visit: Visit) -> list[Copy | None]:
    """A file may have been edited by hand, or killed before it noted its copies: places alone will not do."""
    records, known = session.conditions, copies_in(session.on_visit.room)
    free = {copy.id: copy for copy in known if copy.id}
    by_own = {copy.own: copy.id for copy in free.values()}
    matched = [free.pop(by_own.get(digest(record), ""), None) for record in records]
    taken = {copy.id for copy in matched if copy}
    for index, record in enumerate(records):
        if matched[index]:
            continue
        for shared in (shared for shared in visit.room if "time" in record and shared.id not in taken):
            is_meant = shared.id in free or shared.by == session_key(session)
            if shared.id == digest(record) or (is_meant and shared.time == wall_clock(record["time"])):
                matched[index] = free.pop(shared.id, Copy(shared.id, shared.id, shared.id))
                break
        else:  # its time was corrected or dropped
            matched[index] = free.pop(known[index].id, None) if len(known) == len(records) else None
        taken.update(copy.id for copy in matched[index : index + 1] if copy)
    return matched


def _shared(session: Session, id: str, record: Table) -> SharedRecord:
    key = session_key(session)
    return SharedRecord(
        id=id,
        record={name: value for name, value in record.items() if not name.startswith("x_")},
        units=_own_units(session.profile, record),
        procedure=session.profile.id,
        by=key,
        voided_by=None if is_live(record) else key,
    )


def _corrected(shared: SharedRecord, session: Session, index: int) -> SharedRecord:
    key, own, profile = session_key(session), session.conditions[index], session.profile
    keys = {*_MARKS, *(field.key for field in _shared_fields(shared, profile))} - {"void"}
    record = {name: value for name, value in shared.record.items() if name not in keys}
    record |= {name: value for name, value in own.items() if name in keys}
    if shared.by != key:  # only whoever took it can say when
        record["time"] = shared.record["time"]
    voided_by = shared.voided_by
    # Another's record that is set aside before any reading only says that it is not about this instrument.
    if not is_live(own) and is_live(record) and (shared.by == key or session.series):
        record["void"], voided_by = own["void"], key
    elif is_live(own) and (voided_by == key or (shared.withdrawn and shared.by == key)):
        record.pop("void", None)
        voided_by = None
    about = (entry for entry in reversed(session.log_entries) if list(entry.at[:2]) == ["conditions", index])
    why = next((entry.why for entry in about), None)
    units = {**_own_units(profile, record), **shared.units}
    withdrawn = shared.withdrawn and not is_live(record)
    return replace(shared, record=record, units=units, voided_by=voided_by, why=why, withdrawn=withdrawn)


def _own_units(profile: Profile, record: Table) -> dict[str, str]:
    usual = {field.key for field in schema.QUANTITIES}
    return {f.key: f.unit for f in profile.room.quantities if f.key in record and f.key not in usual}


def _shared_fields(shared: SharedRecord, profile: Profile) -> Iterator[Field]:
    """The air is everyone's. The mains and the like go only to a procedure that asks for them."""
    for field in profile.room.quantities:
        is_asked = field.key in AIR or field.required is True or shared.procedure == profile.id
        if is_asked and shared.units.get(field.key, field.unit) == field.unit:
            yield field


def _as_record(shared: SharedRecord, profile: Profile) -> dict[str, Any]:
    values = {}
    for field in _shared_fields(shared, profile):
        try:
            if field.key in shared.record:
                values[field.key] = typed_value(field, shared.record[field.key], field.key)
        except UserError:  # the procedure does not accept it, and so asks for a record of its own
            continue
    return {key: values.get(key, v) for key, v in shared.record.items() if key in values or key in _MARKS}


def _copy(shared: SharedRecord, record: Mapping[str, Any]) -> Copy:
    return Copy(shared.id, digest(record), digest(record))


def _waits(session: Session, now: datetime) -> bool:
    """Whether it is of today, and nothing has been observed of its instrument."""
    return session.head.date == now.date() and not (
        session.series or session.checks or session.on_visit.worked
    )


def _has_only_copies(session: Session, visit: Visit, copies: Iterable[Copy]) -> bool:
    key = session_key(session)
    of_others = {shared.id for shared in visit.room if shared.by != key}
    amended = any(list(entry.at[:1]) == ["conditions"] for entry in session.log_entries)
    return not amended and all(copy.id in of_others for copy in copies)


def _opening(session: Session, log: Sequence[SharedRecord], start: datetime) -> list[SharedRecord]:
    """Return the day's last record before `start`, if it can speak for that moment."""
    room = session.profile.room
    before = [shared for shared in log if shared.time.date() == start.date() and _second(shared) <= start]
    if not before or not is_live(before[-1].record):
        return []
    if room.drift is not None and start - before[-1].time > _NEAR:
        return []
    record = _as_record(before[-1], session.profile)
    is_whole = all(field.key in record for field in room.quantities if field.required)
    return before[-1:] if is_whole or _breaks_a_limit(before[-1], session.profile) else []


def _second(shared: SharedRecord) -> datetime:
    return shared.time.replace(microsecond=0)


def _of_the_work(session: Session, log: Sequence[SharedRecord]) -> Iterator[SharedRecord]:
    """What is copied from paper was not observed when it was typed, so the clock says nothing of it."""
    head, spans = session.head, [] if is_from_paper(session) else session.on_visit.spans
    for start, end in ((wall_clock(start), wall_clock(end)) for start, end in spans):
        if head.date and (head.started or head.date) <= start.date() <= head.date:
            yield from _opening(session, log, start)
            yield from (shared for shared in log if start < _second(shared) <= end)
            if end == wall_clock(spans[-1][1]):
                yield from _closing(session, log, end)


def _closing(session: Session, log: Sequence[SharedRecord], end: datetime) -> list[SharedRecord]:
    """A procedure that wants a record at the end takes the next one, unless the session has its own."""
    after = [shared for shared in log if end < _second(shared) <= end + _NEAR]
    after = [
        s for s in after if s.time.date() == end.date() and is_live(s.record) and "temperature" in s.record
    ]
    if session.profile.room.records < 2 or not after:
        return []
    if any(wall_clock(r["time"]) >= end for r in session.conditions if is_live(r) and "time" in r):
        return []
    lacking = [finding for finding in assess(session).findings if finding.status == "incomplete"]
    return after[:1] if all(finding.address[:1] == ("conditions",) for finding in lacking) else []


def _breaks_a_limit(shared: SharedRecord, profile: Profile) -> bool:
    record = _as_record(shared, profile)
    return any(
        limit.breach == "invalid" and record[field.key] not in limit.bounds
        for field in profile.room.quantities
        if field.key in record
        for limit in field.limits
    )


def _is_held_against(session: Session, index: int) -> bool:
    """Whether the session would have less to answer for without the record."""

    def faults(judged: Session) -> int:
        return sum(finding.status == "invalid" for finding in judge_room(judged))

    return faults(session.put(("conditions", index, "void"), _WITHDRAWN)) < faults(session)
