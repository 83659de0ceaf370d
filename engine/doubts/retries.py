"""Doubts that the work was done over until it passed."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

from ...calc.immutable import replace
from ...model.assessment import Assessment, Finding, Point
from ...model.doubt import Doubt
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
MOST_ADJUSTMENTS = 2  # failures of one point that `as_found` explains


def is_attempt(have: int, count: int) -> bool:
    """Whether so many of a column's readings show how it would have ended."""
    return have >= 2 and 2 * have >= count


def voided_points(points: Sequence[Point], session: Session) -> Iterator[Finding]:
    """Twice is too often; where the text says that a failure ends the verification, so is once."""
    stop_clause = session.profile.stop_clause
    failures: dict[Any, list[Point]] = {}
    for point in points:
        if point.failed and not point.live:
            failures.setdefault(_which_point(point, session), []).append(point)
    for failed in failures.values():
        if len(failed) <= MOST_ADJUSTMENTS:
            failed = [point for point in failed if not point.table.get("as_found")]
        if len(failed) > 1 or (failed and stop_clause):
            last = failed[-1]
            key = "doubts.voided-again" if len(failed) > 1 else "doubts.voided-final"
            message = msg(key, what=last.title, count=len(failed))
            finding = doubt("voided", stop_clause or last.step.clause, message, ("series", last.id, "void"))
            earlier = tuple(("series", point.id) for point in failed[:-1])
            yield replace(finding, doubt=Doubt("voided", also_about=earlier))


def _which_point(point: Point, session: Session) -> tuple[Any, ...]:
    parts = [point.step.id]
    for key in point.step.each:
        value = point.table.get(key)
        is_standard = point.step.field(key).to == "standards" and value in session.standards
        parts.append(_first_twin(session, str(value)) if is_standard else repr(value))
    return tuple(parts)


def _first_twin(session: Session, name: str) -> str:
    """A second ampoule of one material, listed under a name of its own, makes no new point."""
    own = session.standards[name]
    if not own.get("certificate") or "value" not in own:
        return name
    return next(
        other
        for other, table in session.standards.items()
        if (table.get("certificate"), table.get("value")) == (own["certificate"], own["value"])
    )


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
    session: Session, findings: Sequence[Finding], judge: Callable[[Session], Assessment]
) -> Iterator[Finding]:
    """Of a session that passes: the corrections without which it would not, and that mended no doubt."""
    originals = dict(list(_originals(session).items())[-MOST_TRIED:])
    doubts = {(finding.doubt.kind, finding.address) for finding in findings if finding.doubt}

    lengths = _taken_back(session)

    def outcome(earlier: Session, short: Collection[object] = ()) -> tuple[bool, bool]:
        found = judge(earlier)
        doubted = any(f.doubt and (f.doubt.kind, f.address) not in doubts for f in found.findings)
        if short:
            return any(point.failed and point.live and point.id in short for point in found.points), doubted
        complete = not any(finding.status == "incomplete" for finding in found.findings)
        return complete and found.verdict in ("fail", "invalid"), doubted

    def before(addresses: Sequence[Address]) -> tuple[bool, bool]:
        """Return whether it failed with these values as they first were, and whether they were in doubt."""
        earlier = session
        for address in addresses:
            earlier = earlier.put(address, originals[address][2])
        columns = lengths.keys() & {address[:3] for address in addresses}
        if columns:  # the readings after those that were taken back belong to the next attempt
            cut = earlier
            for column in columns:
                cut = cut.put(column, cut.get(*column)[: lengths[column]])
            failed, doubted = outcome(cut, {column[1] for column in columns})
            if failed and not doubted:
                return True, False
        return outcome(earlier)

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


def _taken_back(session: Session) -> dict[Address, int]:
    """Return how long each column had grown, of those from which a whole attempt was undone or removed."""
    gone: dict[Address, set[int]] = {}
    for entry in session.log:
        match entry.get("at"):
            case ("series", str(name), str(key), int(index)) if entry.get("new") is None:
                gone.setdefault(("series", name, key), set()).add(index)
    fields = {column: field_at(session, column)[1] for column in gone}
    return {
        column: max(gone[column]) + 1
        for column, field in fields.items()
        if field and field.count and is_attempt(len(gone[column]), field.count)
    }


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
