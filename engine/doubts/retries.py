"""Doubts that the work was done over until it passed."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ...model.assessment import Finding, Point, verdict_of
from ...model.field import Field
from ...model.message import UserError, joined, msg
from ...model.schema import STANDARD
from ...model.session import Address, Session, is_live
from ...sessions.tables import typed_value
from ..findings import named
from ..plan import titles
from .guesses import doubt
from .times import comparable

MOST_TRIED = 30  # of the latest corrections, one by one


def voided_points(points: Sequence[Point], session: Session) -> Iterator[Finding]:
    """Twice is too often; where the text says that a failure ends the verification, so is once."""
    stop_clause = session.profile.stop_clause
    failures: dict[Any, list[Point]] = {}
    for point in points:
        if point.failed_before and not point.table.get("as_found"):
            failures.setdefault(
                (point.step.id, *(repr(point.table.get(key)) for key in point.step.each)), []
            ).append(point)
    for failed in failures.values():
        last = failed[-1]
        if stop_clause or len(failed) > 1:
            key = "doubts.voided-again" if len(failed) > 1 else "doubts.voided-final"
            message = msg(key, what=last.title, count=len(failed))
            yield doubt("voided", stop_clause or last.step.clause, message, ("series", last.id, "void"))


def voided_room(session: Session, room_findings: Sequence[Finding]) -> Iterator[Finding]:
    """The cold room on arrival may be set aside; not one that was recorded after the work had begun."""
    began = [record["time"] for record in session.conditions if is_live(record) and "time" in record]
    began += [moment for table in session.series for moment in table.get("times", ())]
    broken = {
        f.address[1]
        for f in room_findings
        if f.status == "warning" and f.address[2:] and f.address[2] != "time"
    }
    for index, record in enumerate(session.conditions):
        if is_live(record) or index not in broken:
            continue
        if "time" in record and began:
            own, *others = comparable([record["time"], *began])
            late = own > min(others)
        else:
            late = any(map(is_live, session.conditions[:index]))
        if late:
            message = msg("doubts.voided-room", what=msg("common.room-record", number=index + 1))
            yield doubt("voided", session.profile.room.clause, message, ("conditions", index, "void"))


def decisive_corrections(
    session: Session, findings: Sequence[Finding], judge: Callable[[Session], Sequence[Finding]]
) -> Iterator[Finding]:
    """Of a session that passes: the corrections without which it would not, and that mended no doubt."""
    originals = dict(list(_originals(session).items())[-MOST_TRIED:])
    doubts = {(finding.doubt.kind, finding.address) for finding in findings if finding.doubt}

    def before(addresses: Sequence[Address]) -> tuple[bool, bool]:
        """Return whether it failed with these values as they first were, and whether they were in doubt."""
        earlier = session
        for address in addresses:
            earlier = earlier.put(address, originals[address][2])
        found = judge(earlier)
        complete = not any(finding.status == "incomplete" for finding in found)
        doubted = any(f.doubt and (f.doubt.kind, f.address) not in doubts for f in found)
        return complete and verdict_of(tuple(found)) in ("fail", "invalid"), doubted

    if not originals or not before(list(originals))[0]:
        return
    # A mend of several values, such as a column in the wrong unit or a swapped pair, is one correction.
    groups: dict[Address, list[Address]] = {}
    for address in originals:
        groups.setdefault(address[:3] if address[0] in ("series", "setup") else address, []).append(address)
    tried = {key: before(group) for key, group in groups.items()}
    innocent = [key for key, (_, doubted) in tried.items() if not doubted]
    decisive = [key for key in innocent if tried[key][0]]
    if not decisive and len(innocent) > 1:
        failed, doubted = before([address for key in innocent for address in groups[key]])
        decisive = innocent if failed and not doubted else []
    for address in (groups[key][-1] for key in decisive):
        owner, field, old = originals[address]
        new = field.worded(session.get(*address))
        message = msg("doubts.decisive", what=named(owner, field), old=field.worded(old), new=new)
        yield doubt("corrected", field.clause or session.profile.clause, message, address)


def _originals(session: Session) -> dict[Address, tuple[object, Field, Any]]:
    """Return the first value of each input that the log shows to have been another."""
    originals: dict[Address, tuple[object, Field, Any]] = {}
    seen = set()
    for entry in session.log:
        address = tuple(entry.get("at", ()))
        if entry.get("old") is None or address in seen:
            continue
        seen.add(address)
        owner, field = field_at(session, address)
        now = session.get(*address)
        if field is None or now is None or field.to:
            continue
        try:
            is_reading = bool(field.count) and isinstance(address[-1], int)
            old = (
                typed_value(field, [entry["old"]], "")[0]
                if is_reading
                else typed_value(field, entry["old"], "")
            )
        except UserError:  # the log keeps what it was given
            continue
        if old != now:
            originals[address] = (owner, field, old)
    return originals


def field_at(session: Session, address: Address) -> tuple[object, Field | None]:
    """Return the name of what holds an input that is judged, and its field."""
    profile = session.profile
    owner, fields, rest = None, (), ()
    match address:
        case ("series", str(name), *rest) if table := session.get("series", name):
            step = session.step_of(table)
            owner, fields = titles(session, step, table)[0], step.fields
        case ("standards", str(name), *rest) if name in session.standards:
            standard = session.standard(name)
            owner, fields = standard.name or name, (*STANDARD, *profile.roles[standard.role].fields)
        case ("conditions", int(index), *rest):
            owner, fields = msg("common.room-record", number=index + 1), profile.room.quantities
        case ("setup", key, name, *rest) if rest:
            for collection in (item for item in profile.collections if item.id == key):
                owner, fields = joined(collection.noun, name), collection.fields
        case ("setup" | "checks" as group, *rest):
            fields = profile.setup if group == "setup" else profile.checks
    path = tuple(key for key in rest if isinstance(key, str))
    return owner, next((field for field in fields if field.path == path), None)
