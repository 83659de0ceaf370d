"""The points of a session in the procedure's order: the series recorded, and those still to start."""

import math
from collections.abc import Container, Iterator, Sequence
from decimal import Decimal, localcontext
from functools import lru_cache
from itertools import product
from typing import Any

from ..calc.exact import WORKING, settle
from ..calc.immutable import immutable, replace
from ..calc.rounding import to_significant
from ..model.entry import accepted, parse_choice
from ..model.field import Field, Table, holds
from ..model.message import Quantity, UserError, joined
from ..model.profile import Profile, Step
from ..model.session import Session, counts, free_name
from .formula.nodes import Node, over
from .formula.operators import ALWAYS
from .formula.scope import Evaluation, Gap, Scope, Series, Undefined
from .loading.fields import MOST_READINGS
from .loading.steps import MOST_POINTS, is_listed
from .rules import PointRule, rules_of


@immutable
class Plan:
    """The points that a step asks for, and what kept it from naming any others."""

    points: Sequence[Table]
    gaps: Sequence[Gap] = ()
    idle: bool = False  # the step is to be done, and has no point
    filled: bool = False  # else what the procedure fills in waits until a point is found not to be started


def as_recorded(session: Session) -> Evaluation:
    """Return a pass over the series in the order of the file, for what is asked before they are laid out."""

    found: dict[str, list[Series]] = {}

    def recorded(step_id: str) -> list[Series]:
        if step_id not in found:
            step, tables = session.profile.steps[step_id], session.series
            found[step_id] = [Series(step, own, started=True) for own in tables if own.get("step") == step_id]
        return found[step_id]

    return Evaluation(session, recorded)


def series_scope(session: Session, step: Step, table: Table) -> Scope:
    """Return where one series' formulas are evaluated outside a judgement."""
    return Scope(as_recorded(session), Series(step, table, started=True))


def value_or_none(node: Node | None, scope: Scope) -> Any:
    try:
        return node and node.compute(scope)
    except Gap:
        return None


def plan_step(evaluation: Evaluation, step: Step) -> Plan:
    session = evaluation.session
    if not holds(step.when, {}, session.data):
        return Plan(())
    given: list[Table] = []
    gaps: list[Gap] = []
    rules = rules_of(session.profile).of(step.id)
    for rule in rules.points:
        try:
            given += _given(rule, step, Scope(evaluation))
        except Gap as gap:
            gaps.append(gap)
    if not rules.points and rules.least_points is None:
        given = [{}]
    points = {}
    # What is filled in may be what tells the points apart.
    fill_now = bool(rules.same_point) or any(rules.fields[key].fill for key in step.each)
    for point in (whole for part in given for whole in _combinations(session, step, part)):
        if len(points) >= 10 * MOST_POINTS:
            gaps.append(Undefined(UserError("profile.many-points", limit=10 * MOST_POINTS).message))
            break
        points[identity(evaluation, step, point)] = _filled(evaluation, step, point) if fill_now else point
    # With no standard listed, "one point for each" must not let the step go unmeasured.
    is_due = step.all_points and rules.least_points is None
    may_be_none = bool(rules.points) and all(rule.when for rule in rules.points)
    idle = is_due and not (points or gaps or may_be_none)
    return Plan(list(points.values()), gaps, idle, fill_now)


def planned(session: Session, step: Step) -> Sequence[Table]:
    with localcontext(WORKING):
        evaluation = as_recorded(session)
        plan = plan_step(evaluation, step)
        return plan.points if plan.filled else [_filled(evaluation, step, point) for point in plan.points]


def _given(rule: PointRule, step: Step, scope: Scope) -> Iterator[Table]:
    def point_at(inner: Scope) -> Table | None:
        if rule.when is not None and not rule.when.compute(inner):
            return None
        point = dict(rule.fixed)
        for key, node in rule.formulas.items():
            point[key] = _recordable(step.field(key), node.compute(inner))
        return {field.key: point[field.key] for field in step.fields if field.key in point}

    for _, point in over(rule.each or ALWAYS, scope, point_at, insist=True):
        if point is not None:
            yield point


def _combinations(session: Session, step: Step, point: Table) -> Iterator[Table]:
    """A point stands for every choice of the keys that it leaves open."""
    open_keys = [key for key in step.each if key not in point and is_listed(step.field(key))]
    for values in product(*(_options(session, step.field(key)) for key in open_keys)):
        yield {**point, **dict(zip(open_keys, values, strict=True))}


def _options(session: Session, field: Field) -> list[Any]:
    return session.names(field.to, field.role) if field.type == "ref" else [c.value for c in field.choices]


def _filled(evaluation: Evaluation, step: Step, point: Table) -> Table:
    for key, rules in rules_of(evaluation.session.profile).of(step.id).fields.items():
        if rules.fill and key not in point:
            scope = Scope(evaluation, Series(step, point, started=False))
            if (
                value_or_none(rules.fill, scope)
                and (value := _proposal(rules.propose, scope, key)) is not None
            ):
                point = {**point, key: value}
    return point


def _recordable(field: Field, value: Any) -> Any:
    """Return a formula's result as the file would hold it, so that the file can be read again."""
    try:
        if isinstance(value, Decimal):
            value = settle(value)
            if not value.is_finite() or abs(value.adjusted()) > 30:
                raise UserError("entry.not-finite")
            if len(value.as_tuple().digits) > 15:  # a third of a range
                value = to_significant(value, 6)
        if field.choices:
            return parse_choice(field.choices, str(value))
        return accepted(field, value) if isinstance(value, Decimal) else value
    except UserError as error:
        raise Undefined(error.at(field.label).message) from error


def _proposal(node: Node | None, scope: Scope, key: str) -> Any:
    try:
        return node and _recordable(scope.own.step.field(key), node.compute(scope))
    except Gap:
        return None


def propose(session: Session, step: Step, table: Table, field: Field) -> Any:
    """Return a value for the user to confirm."""
    rules = rules_of(session.profile).of(step.id).fields.get(field.key)
    if rules is None or rules.propose is None:
        return field.propose
    with localcontext(WORKING):
        return _proposal(rules.propose, series_scope(session, step, table), field.key)


def demo_value(session: Session, step: Step, table: Table, key: str) -> Decimal | None:
    """Return what a simulated device should send, where the column's first reading would not do."""
    rules = rules_of(session.profile).of(step.id).fields.get(key)
    with localcontext(WORKING):
        return value_or_none(rules and rules.demo, series_scope(session, step, table))


def identity(evaluation: Evaluation, step: Step, table: Table) -> Any:
    """Return what makes two series the same point."""
    same = rules_of(evaluation.session.profile).of(step.id).same_point
    found = same and value_or_none(same, Scope(evaluation, Series(step, table, started=True)))
    if found is not None:
        return (found,)
    return tuple([table[key] if key in table else step.field(key).default for key in step.each])


def points_wanted(evaluation: Evaluation, step: Step, tables: Sequence[Table]) -> tuple[int, int]:
    """Where the verifier chooses the points: how many different ones there are, and how many are needed."""
    least = rules_of(evaluation.session.profile).of(step.id).least_points
    if least is None or not holds(step.when, {}, evaluation.session.data):
        return 0, 0
    live = [table for table in tables if counts(table)]
    told_apart = step.each or rules_of(evaluation.session.profile).of(step.id).same_point
    have = len({identity(evaluation, step, table) for table in live}) if told_apart else len(live)
    need = value_or_none(least, Scope(evaluation))
    return have, have + 1 if need is None else math.ceil(max(0, min(settle(need), MOST_POINTS)))


def lay_out(
    evaluation: Evaluation, step: Step, tables: Sequence[Table], plan: Plan, taken: set[str]
) -> Iterator[tuple[Table, bool]]:
    """Yield each point's table, and whether it has been started. `taken` gains the new ones' ids."""
    recorded: dict[Any, list[Table]] = {}
    for table in tables:
        recorded.setdefault(identity(evaluation, step, table), []).append(table)

    def unstarted(point: Table) -> tuple[Table, bool]:
        table = new_series(step, point, taken)
        taken.add(table["id"])
        return table, False

    any_due = False
    for point in plan.points:
        own = recorded.pop(identity(evaluation, step, point), [])
        yield from ((table, True) for table in own)
        if not any(map(counts, own)):
            any_due = True
            yield unstarted(point if plan.filled else _filled(evaluation, step, point))
    yield from ((table, True) for own in recorded.values() for table in own)
    have, need = points_wanted(evaluation, step, tables)
    if have < need and not any_due:
        yield unstarted(_filled(evaluation, step, {}))


def with_counts(scope: Scope) -> Step:
    """Return the series' step with the columns that it needs, and the counts that its formulas give."""
    session, step, table = scope.evaluation.session, scope.own.step, scope.own.table
    rules = rules_of(session.profile).of(step.id)
    needs, differs = [], False
    for column in step.columns if rules.fields else ():
        count = value_or_none(rules.fields[column.key].count, scope)
        count = column.count if count is None else math.ceil(max(1, min(settle(count), MOST_READINGS)))
        needs.append((count, holds(column.required, table, session.data)))
        differs = differs or needs[-1] != (column.count, column.required)
    return _needing(session.profile, step.id, tuple(needs)) if differs else step


@lru_cache(maxsize=256)
def _needing(profile: Profile, step_id: str, needs: tuple[tuple[int, bool], ...]) -> Step:
    step = profile.steps[step_id]
    columns = {
        column.key: replace(column, count=count, required=required)
        for column, (count, required) in zip(step.columns, needs, strict=True)
    }
    return replace(step, fields=tuple(columns.get(field.key, field) for field in step.fields))


def new_series(step: Step, point: Table, taken: Container[str]) -> Table:
    parts = [str(point[key]) for key in step.each if key in point]
    name = "-".join(parts if parts and "standard" in step.each else [step.id, *parts])
    return {"id": free_name(name, taken), "step": step.id, **point}


def _named(session: Session, step: Step, table: Table) -> Quantity | None:
    """Return what `named_by` calls a point, once it has a value."""
    node = rules_of(session.profile).of(step.id).named_by
    with localcontext(WORKING):
        value = node and value_or_none(node, series_scope(session, step, table))
    if node is None or value is None or not value.is_finite():
        return None
    return Quantity(to_significant(value, 7).normalize(), node.unit.symbol)


def is_numbered(session: Session, step: Step) -> bool:
    """Whether nothing may tell its points apart but their order in the file."""
    return bool(step.id) and not step.each and rules_of(session.profile).of(step.id).least_points is not None


def series_ids(session: Session, step: Step) -> list[str]:
    return [table["id"] for table in session.series if table.get("step") == step.id]


def titles(session: Session, step: Step, table: Table, *, by_name: bool = False) -> tuple[object, object]:
    """Name a point in full, and briefly. The brief name has a standard's id, unless `by_name`."""
    full: list[object] = []
    brief: list[object] = []
    for key in step.each:
        if key in table:
            field, value = step.field(key), table[key]
            name = session.get("standards", value, "name") if field.to == "standards" else None
            alike = name and [other.get("name") for other in session.standards.values()].count(name) > 1
            if field.type == "integer" and not field.unit:  # "2" alone would not say that it is a channel
                name = joined(field.label, value)
            full.append(joined(name, f"({value})") if alike else name or field.worded(value))
            own = next((c.short for c in field.choices if c.value == value), None) if field.choices else None
            own = own or (name if by_name else None)
            brief.append(own or (value if isinstance(value, str) else field.worded(value)))
    if is_numbered(session, step):
        if (named := _named(session, step, table)) is not None:
            return joined(step.title, named, separator=" — "), joined(step.short or step.title, named)
        number = [*series_ids(session, step), table.get("id")].index(table.get("id")) + 1
        return joined(step.title, number), joined(step.short or step.title, number)
    if not full:
        return step.title, step.short or step.title
    # Values alone, such as 20 mm, would not tell one step's points from another's.
    unclear = step.short is None and "standard" not in step.each and len(session.profile.steps) > 1
    short = joined(*brief, step.title) if unclear else joined(step.short, *brief)
    return joined(step.title, joined(*full, separator=", "), separator=" — "), short
