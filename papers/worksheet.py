"""A blank form for a site that allows no laptop. It asks for the inputs that the app will."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import product

from ..engine.plan import planned
from ..model.assessment import Assessment, Point
from ..model.field import Table
from ..model.profile import Profile, Step
from ..model.records import Head, LabHeading
from ..model.session import Session
from ..wording.words import Words
from .blocks import Cell, Grid, Heading, Paper, Title
from .parts import closing, front
from .protocol import numbered, paper, sections
from .record import Record

_USUAL_POINTS = 5


def worksheet(profile: Profile, kind: str, words: Words, heading: LabHeading) -> Paper:
    empty = Assessment(
        session=Session(profile, Head(kind=kind).table()),
        verdict="incomplete",
        valid_until=None,
        findings=(),
        points=(),
        summary={},
        standards_in_use=(),
    )
    record = Record(empty, words, heading, blank=True)
    steps = [step for step in profile.steps.values() if record.applies(step.when, {})]
    points = tuple(_point(step, table) for step in steps for table in _tables(record, step))
    record.assessment = replace(empty, points=points)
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
    if step.points:
        yield from step.points
        return
    fixed = [key for key in step.each if step.field(key).choices]
    # Points that are shares of a range: any range tells how many there are, and in what order.
    ranges = {field.key: [Decimal(0), Decimal(1)] for field in record.profile.setup if field.type == "range"}
    shares = planned(record.session.put(("setup",), ranges), replace(step, when=True)) if ranges else []
    if shares:
        yield from ({key: point[key] for key in fixed} for point in shares)
        return
    count = record.form.blanks.get(step.id, _USUAL_POINTS if len(fixed) < len(step.each) else 1)
    choices = [[choice.value for choice in step.field(key).choices] for key in fixed]
    for _ in range(count):
        for values in product(*choices):
            yield dict(zip(fixed, values, strict=True))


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
