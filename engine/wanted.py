"""Optional inputs that the record should have: their absence is one warning, and changes no verdict."""

from collections.abc import Iterable, Iterator, Sequence

from ..model.assessment import Finding, Point
from ..model.field import Field, Table, holds
from ..model.message import joined, msg
from ..model.schema import head_fields
from ..model.session import Address, Session, role_of


def judge_wanted(session: Session, points: Sequence[Point], used: Sequence[str]) -> Iterator[Finding]:
    """Nothing can be added to an issued session, so it gets no warning."""
    if session.issued:
        return
    owners: dict[str, tuple[Field, list[object]]] = {}
    first: Address = ()
    for fields, table, base, owner in _tables(session, points, used):
        for field in fields:
            if field.wanted is not False and _is_lacking(field, table, session):
                _, names = owners.setdefault(f"{base[:1]}{field.key}{field.label}", (field, []))
                names.extend([owner] if owner else [])
                first = first or (*base, *field.path)
    if owners:
        listed = [
            msg("judge.wanted-of", what=field.label, owners=tuple(names)) if names else field.label
            for field, names in owners.values()
        ]
        # Until the work has begun, the cursor is about to ask for them: no cell needs marking.
        address = first if any(point.started for point in points) else ()
        message = msg("judge.wanted", inputs=joined(*listed, separator="; "))
        yield Finding("warning", session.profile.clause, message, address, of_record=True)


def _is_lacking(field: Field, table: Table, session: Session) -> bool:
    return (
        field.value_in(table) is None
        and holds(field.wanted, table, session.data)
        and holds(field.when, table, session.data)
    )


def _tables(
    session: Session, points: Sequence[Point], used: Sequence[str]
) -> Iterator[tuple[Iterable[Field], Table, Address, object]]:
    """Yield each table in use, with its fields, its address and its name."""
    profile = session.profile
    yield head_fields(profile), session.data, (), None
    yield profile.setup, session.setup, ("setup",), None
    for collection in profile.collections:
        for name, table in session.named(f"setup.{collection.id}").items():
            yield collection.fields, table, ("setup", collection.id, name), joined(collection.noun, name)
    for name in used:
        table = session.standards[name]
        yield profile.roles[role_of(table)].fields, table, ("standards", name), table.get("name") or name
    wanting = {step.id for step in profile.steps.values() if any(field.wanted for field in step.fields)}
    for point in points:
        if point.step.id in wanting and point.started and point.live:
            yield point.step.fields, point.table, ("series", point.id), point.title
