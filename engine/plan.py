"""The points of a session in the procedure's order: the series recorded, and those still to start."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import product
from typing import Any

from ..model.field import Field, Table, holds
from ..model.message import joined
from ..model.profile import Step
from ..model.schema import unknown_step
from ..model.session import Session, free_name, is_live


def lay_out(session: Session) -> Iterator[tuple[Step, Table, bool]]:
    """Yield each point's step, its table, and whether it has been started."""
    taken = {table["id"] for table in session.series}
    for step in session.profile.steps.values():
        recorded: dict[Any, list[Table]] = {}
        for table in session.series:
            if table.get("step") == step.id:
                recorded.setdefault(identity(step, table), []).append(table)
        for point in planned(session, step):
            tables = recorded.pop(identity(step, point), [])
            yield from ((step, table, True) for table in tables)
            if not any(map(is_live, tables)):
                table = new_series(step, point, taken)
                taken.add(table["id"])
                yield step, table, False
        yield from ((step, table, True) for tables in recorded.values() for table in tables)
    yield from ((unknown_step(session.profile), t, True) for t in session.series if "step" not in t)


def planned(session: Session, step: Step) -> list[Table]:
    if not holds(step.when, {}, session.data):
        return []
    points: list[Table] = list(step.points) or [
        dict(zip(step.each, values, strict=True))
        for values in product(*(_options(session, step.field(key)) for key in step.each))
    ]
    for rule in step.rules:
        points = rule.plan(session, step, points)
    return list({identity(step, point): point for point in points}.values())


def new_series(step: Step, point: Table, taken: Any) -> Table:
    parts = [str(point[key]) for key in step.each if key in point]
    name = "-".join(parts if parts and "standard" in step.each else [step.id, *parts])
    return {"id": free_name(name, taken), "step": step.id, **point}


def identity(step: Step, table: Table) -> Any:
    for rule in step.rules:
        if (found := rule.identity(table)) is not None:
            return found
    return tuple(table.get(key) for key in step.each)


def titles(session: Session, step: Step, table: Table) -> tuple[object, object]:
    """Name a point in full, and briefly."""
    full: list[object] = []
    brief: list[object] = []
    for key in step.each:
        if key in table:
            field, value = step.field(key), table[key]
            name = session.get("standards", value, "name") if field.to == "standards" else None
            alike = name and sum(other.get("name") == name for other in session.standards.values()) > 1
            full.append(joined(name, f"({value})") if alike else name or field.worded(value))
            brief.append(value if field.type == "ref" or isinstance(value, str) else field.worded(value))
    if not full:
        return step.title, step.short or step.title
    # Values alone, such as 20 mm, would not tell one step's points from another's.
    unclear = step.short is None and "standard" not in step.each and len(session.profile.steps) > 1
    short = joined(*brief, step.title) if unclear else joined(step.short, *brief)
    return joined(step.title, joined(*full, separator=", "), separator=" — "), short


def propose(session: Session, step: Step, table: Table, field: Field) -> Any:
    for rule in step.rules:
        if (value := rule.propose(session, table, field.key)) is not None:
            return value
    return field.propose


def roles_needed(step: Step, table: Table) -> tuple[str, ...]:
    return (*step.roles, *(role for rule in step.rules for role in rule.roles(table)))


def nearest_standard(session: Session, wanted: Decimal, within: Decimal | None = None) -> Table:
    """Return {"standard": the reference whose value is nearest}, or nothing if none is near enough."""
    values = {name: session.get("standards", name, "value") for name in session.names("standards")}
    gaps = {name: abs(value - wanted) for name, value in values.items() if value is not None}
    name = min(gaps, key=gaps.__getitem__, default=None)
    return {} if name is None or (within is not None and gaps[name] > within) else {"standard": name}


def _options(session: Session, field: Field) -> list[Any]:
    return session.names(field.to) if field.type == "ref" else [choice.value for choice in field.choices]
