"""A blank form for a site that allows no laptop. It asks for the inputs that the app will."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import product

from ..calc.immutable import replace
from ..engine.formula.nodes import Node
from ..engine.formula.scope import Scope, Series
from ..engine.loading.fields import MOST_READINGS
from ..engine.plan import as_recorded, planned, points_wanted, with_counts
from ..engine.rules import rules_of
from ..model.assessment import Assessment, Point
from ..model.field import Field, Table
from ..model.profile import Profile, Step
from ..model.records import Head, LabHeading, LimitsCompared
from ..model.session import Session
from ..wording.words import Words
from .blocks import Cell, Grid, Heading, Paper, Title
from .parts import closing, front
from .protocol import numbered, paper, sections
from .record import Record

_USUAL_POINTS = 5
_USUAL_READINGS = 10


def worksheet(
    profile: Profile, kind: str, words: Words, heading: LabHeading, compared: LimitsCompared | None = None
) -> Paper:
    empty = Assessment(
        session=Session(profile, Head(kind=kind).table()),
        verdict="incomplete",
        valid_until=None,
        findings=(),
        points=(),
        summary={},
        standards_in_use=(),
    )
    record = Record(empty, words, heading, blank=True, compared=compared)
    profile = record.profile  # as this kind follows it
    steps = [step for step in profile.steps.values() if record.applies(step.when, {})]
    shown = _without_chosen_units(profile)
    points = tuple(
        _point(_with_room(record, shown.steps[step.id], table), table)
        for step in steps
        for table in _tables(record, step)
    )
    record.profile, record.assessment = shown, replace(empty, points=points)
    name = numbered(record, "papers.worksheet", None)
    blocks = [
        Title(name, [record.say(profile.name)]),
        front.particulars(record),
        *sections(record, record.form.protocol),
        Heading(record.text("fields.remarks")),
        Grid([], [[Cell()]] * 2),
        closing.signatures(record),
    ]
    return paper(record, name, blocks)


def _tables(record: Record, step: Step) -> Iterator[Table]:
    """Yield the points that the procedure fixes, with a blank for what the verifier chooses."""
    fixed = [key for key in step.each if step.field(key).choices]
    if step.points:
        for point in step.points:
            yield from _each_choice(step, point, fixed)
        return
    # Points that are shares of a range: any range tells how many there are, and in what order.
    ranges = {field.key: [Decimal(0), Decimal(1)] for field in record.profile.setup if field.type == "range"}
    shares = planned(record.session.put(("setup",), ranges), replace(step, when=True)) if ranges else []
    if shares:
        yield from ({key: point[key] for key in fixed} for point in shares)
        return
    _, least = points_wanted(as_recorded(record.session), step, [])
    usual = _USUAL_POINTS if len(fixed) < len(step.each) or least > 1 else 1
    for _ in range(record.form.blanks.get(step.id, max(usual, least))):
        yield from _each_choice(step, {}, fixed)


def _each_choice(step: Step, point: Table, keys: Sequence[str]) -> Iterator[Table]:
    open_keys = [key for key in keys if key not in point]
    choices = [[choice.value for choice in step.field(key).choices] for key in open_keys]
    for values in product(*choices):
        yield {**point, **dict(zip(open_keys, values, strict=True))}


def _with_room(record: Record, step: Step, table: Table) -> Step:
    """Leave room for the readings whose number a formula gives: the set-up is not known yet."""
    rules = rules_of(record.profile).of(step.id).fields
    scope = Scope(as_recorded(record.session), Series(step, table, started=True))
    fields = []
    for field in with_counts(scope).fields:
        formula = rules[field.key].count
        fields.append(replace(field, count=max(field.count, _most(formula))) if formula else field)
    return replace(step, fields=tuple(fields))


def _most(count: Node) -> int:
    """A choice among plain numbers tells the most that can be needed."""
    cases = [part.constant for part in count.parts[1::2]] if count.op == "case" else [None]
    known = [int(min(case, MOST_READINGS)) for case in cases if case is not None and case > 0]
    return max(known) if len(known) == len(cases) else _USUAL_READINGS


def _without_chosen_units(profile: Profile) -> Profile:
    """The verifier rings the unit on the sheet, so no label may name one."""

    def blanked(fields: Sequence[Field]) -> tuple[Field, ...]:
        return tuple(replace(field, unit="____") if field.chosen_unit else field for field in fields)

    return replace(
        profile,
        setup=blanked(profile.setup),
        collections=tuple(replace(item, fields=blanked(item.fields)) for item in profile.collections),
        roles={name: replace(role, fields=blanked(role.fields)) for name, role in profile.roles.items()},
        steps={name: replace(step, fields=blanked(step.fields)) for name, step in profile.steps.items()},
    )


def _point(step: Step, table: Table) -> Point:
    return Point(
        id="",
        step=step,
        table=table,
        title=step.title,
        short=step.title,
        started=True,
        judged=False,
        figures={},
        full=False,
        findings=(),
    )
