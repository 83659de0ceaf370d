"""A visit's standards. A session gets them when it begins: a later one would be a new point to measure.

A standard is known by its certificate, so a renewed one is another. A value that was changed under one
certificate may be a slip mended or a solution freshly made, so no session takes it without being asked.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any, NamedTuple

from ...engine.catalog import register_name
from ...model import schema
from ...model.edit import Edit
from ...model.field import Field, Table
from ...model.message import Message, msg
from ...model.profile import Profile
from ...model.session import Session, free_name, role_of
from ..names import squeezed
from ..register.register import Register, for_profile, standards_of, updated
from .copies import Copy, copies_in, remembering
from .visit import Visit, digest


class Difference(NamedTuple):
    """A certified value that another instrument of the visit has otherwise."""

    name: str  # of the standard, in this session
    field: Field
    own: Any
    theirs: Any


def standard_id(table: Table) -> str:
    """Two weights of one set share a name and a certificate, but not a serial number."""
    texts = (squeezed(str(table.get(key, ""))) for key in ("name", "certificate", "serial"))
    return digest([role_of(table), *texts])


def add_standard(visit: Visit, name: str, table: Table) -> None:
    """Add a standard as the register holds it, or bring the visit's up to it."""
    key = _name_on(visit, table) or free_name(name, visit.standards)
    visit.standards[key] = updated(visit.standards.get(key, {}), table) or table


def publish_standards(session: Session, visit: Visit) -> list[Copy]:
    """Give the visit those that are new, or were changed in this session. Return what each is a copy of."""
    known = {copy.id: copy for copy in copies_in(session.on_visit.standards)}
    copies = []
    for name, table in _whole(session):
        id, own, key = standard_id(table), _values(table, session.profile), _name_on(visit, table)
        copy = known.get(id)
        if key is None or (copy and copy.own != own):
            add_standard(visit, name, _stated(table, session.profile))
            copy = Copy(id, own, own)
        copies.append(copy or Copy(id, own, own))
    return copies


def differences(session: Session, visit: Visit) -> list[Difference]:
    """Return those that the verifier has not yet answered."""
    known = {copy.id: copy for copy in copies_in(session.on_visit.standards)}
    profile, found = session.profile, []
    for name, table in _whole(session):
        theirs, copy = _theirs(table, visit, profile), known.get(standard_id(table))
        if theirs is None or (copy and copy.seen == _values(theirs, profile)):
            continue
        for field in _certified(table, profile):
            own, other = field.value_in(table), field.value_in(theirs)
            if other is not None and own is not None and own != other:
                found.append(Difference(name, field, own, other))
    return found


def answered(session: Session, visit: Visit, *, take: bool, why: str) -> list[Edit]:
    """Return the edits that take the visit's values, or that note that the session keeps its own."""
    edits, after = [], session
    for name, field, own, theirs in differences(session, visit) if take else ():
        edits.append(Edit(("standards", name, *field.path), own, theirs, why=why))
        after = after.put(edits[-1].address, theirs)
    copies = []
    for _, table in _whole(after):
        theirs = _theirs(table, visit, session.profile) or table
        copies.append(Copy(standard_id(table), *(_values(each, session.profile) for each in (table, theirs))))
    return [*edits, *remembering(session, "standards", copies)]


def for_new_session(visit: Visit, profile: Profile, day: date) -> Register:
    """Return the valid ones that fit: all that a series may name, and one of each other role."""
    named = {"reference", *(ref.role for step in profile.steps.values() for ref in step.standard_refs)}
    chosen: Register = {}
    for name, table in for_profile(visit.standards, profile).items():
        role = role_of(table)
        if any(field.chosen_unit for field in profile.roles[role].fields):
            continue  # the session has yet to choose the unit of its values
        if not has_expired(table, day) and (role in named or role not in map(role_of, chosen.values())):
            chosen[name] = table
    return chosen


def has_expired(table: Table, day: date) -> bool:
    until = table.get("valid_until")
    return isinstance(until, date) and until < day


def expired(standards: Mapping[str, Table], day: date) -> list[Message]:
    return [
        msg("visit.expired", what=table.get("name", name), until=table["valid_until"], day=day)
        for name, table in standards.items()
        if has_expired(table, day)
    ]


def _whole(session: Session) -> Iterator[tuple[str, Table]]:
    """Yield those that are filled in, and that no other of the session could be taken for."""
    standards = standards_of(session)
    ids = Counter(map(standard_id, standards.values()))
    for name, table in standards.items():
        if ids[standard_id(table)] == 1 and all(f.value_in(table) is not None for f in schema.STANDARD):
            yield name, table


def _name_on(visit: Visit, table: Table) -> str | None:
    id = standard_id(table)
    return next((name for name, other in visit.standards.items() if standard_id(other) == id), None)


def _theirs(table: Table, visit: Visit, profile: Profile) -> Table | None:
    name = _name_on(visit, table)
    return for_profile({name: visit.standards[name]}, profile).get(name) if name else None


def _certified(table: Table, profile: Profile) -> tuple[Field, ...]:
    return (*schema.STANDARD[2:], *profile.roles[role_of(table)].fields)


def _values(table: Table, profile: Profile) -> str:
    return digest([str(field.value_in(table)) for field in _certified(table, profile)])


def _stated(table: Table, profile: Profile) -> dict[str, Any]:
    """Return it as the register would hold it: with its units, and with the procedure that it serves."""
    stated = dict(table)
    given = (field for field in _certified(table, profile) if field.value_in(table) is not None)
    if units := {field.key: field.unit for field in given if field.unit}:
        stated["units"] = units
    if role_of(table) == "reference":
        stated["procedures"] = [register_name(profile)]
    return stated
