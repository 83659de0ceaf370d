"""A result in full: with all that a certificate for machines needs, so that it can be frozen at issue."""

from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal, localcontext

from ..calc.exact import WORKING
from ..calc.immutable import replace
from ..calc.rounding import last_place, to_place
from ..engine.coverage import coverage_of
from ..engine.rules import rules_of
from ..model.assessment import Assessment, Point
from ..model.message import Message, joined, msg
from ..model.profile import Step
from ..model.records import LabHeading, LimitsCompared
from ..model.result import (
    FigureName,
    Result,
    StatedCoverage,
    StatedFigure,
    StatedPoint,
    StatedStep,
    figure_name,
    result_of,
    stated_point,
)
from ..model.session import Session
from ..wording.words import LANGUAGES, Words
from .parts import decision
from .protocol import marks_of
from .record import Record

# What a step that has no `states` is taken to mean.
_USUAL = {"error": "error", "reference": "reference", "measured": "mean"}


def full_result(assessment: Assessment, compared: LimitsCompared | None) -> Result:
    """The archive makes do with `result_of`, which is quicker. The verdict must be a pass or a fail."""
    result, session = result_of(assessment), assessment.session
    records = [Record(assessment, Words(each), LabHeading(), compared=compared) for each in LANGUAGES]

    def worded(say: Callable[[Record], object]) -> Message:
        return Message({record.words.language: record.say(say(record)) for record in records})

    judged = [point for point in assessment.points if point.judged]
    set_aside = [
        replace(point, figures=point.figures or point.set_aside)
        for point in assessment.points
        if point.table.get("as_found") and point.full and not point.judged
    ]
    names = dict(result.names)
    for point in (*judged, *set_aside):
        names |= {f"{point.step.id}.{key}": name for key, name in _names(point)}
    return replace(
        result,
        names=names,
        points=tuple(_point(session, point) for point in judged),
        set_aside=tuple(_point(session, point) for point in set_aside),
        steps={point.step.id: _step(session, point.step) for point in (*judged, *set_aside)},
        instrument=session.profile.instrument,
        readings_count=assessment.valid,
        outcome=_outcome(records[0]),
        conclusion=worded(_conclusion),
        rule=worded(decision.decision_rule),
        marks=tuple(worded(lambda _, key=key: msg(key)) for key in marks_of(records[0])),
    )


def _outcome(record: Record) -> str:
    return "conditional-pass" if any(decision.reservations(record)) else record.assessment.verdict


def _conclusion(record: Record) -> object:
    if record.assessment.verdict != "pass":
        return decision.failure(record)
    reduced = record.text("papers.reduced") if record.assessment.reduced_scope else None
    passed = record.text("papers.pass", procedure=record.profile.name)
    return joined(passed, reduced, *decision.reservations(record))


def _step(session: Session, step: Step) -> StatedStep:
    rules = rules_of(session.profile).of(step.id)
    measurand = next((rule.spec.name for rule in rules.figures if rule.value is rules.budget.measurand), "")
    return StatedStep(step.title, _roles(step), step.uncertainty, measurand)


def _roles(step: Step) -> Mapping[str, str]:
    if step.states:
        lacking = _lacking(step)
        return {**step.states, lacking: _worked_out(lacking)} if lacking else step.states
    found = {role: step.figures[key] for role, key in _USUAL.items() if key in step.figures}
    # A mean by itself, or in another unit, may be of anything.
    unit = next((spec.unit for role, spec in found.items() if role != "measured"), None)
    return {role: spec.name for role, spec in found.items() if spec.unit == unit}


def _lacking(step: Step) -> str | None:
    """Return the role that follows from the two that are stated, as error = measured − reference."""
    if "error" not in step.states or len(step.states) != 2:
        return None
    return "reference" if "measured" in step.states else "measured"


def _worked_out(role: str) -> str:
    return f"({role})"  # no field or figure can have this name


def _typed_keys(step: Step) -> list[str]:
    keys = dict.fromkeys((*step.each, *step.states.values()))
    return [key for key in keys if key not in step.figures]


def _names(point: Point) -> Iterator[tuple[str, FigureName]]:
    step = point.step
    yield from ((key, figure_name(figure)) for key, figure in point.figures.items())
    for field in map(step.field, _typed_keys(step)):
        yield field.key, FigureName(field.label, field.symbol, field.unit)
    if role := _lacking(step):
        yield _worked_out(role), FigureName(msg(f"dcc.{role}"), "", step.figures[step.states["error"]].unit)


def _point(session: Session, point: Point) -> StatedPoint:
    stated, step = stated_point(point), point.step
    typed = {key: point.table.get(key, step.field(key).default) for key in _typed_keys(step)}
    numbers = {key: Decimal(value) for key, value in typed.items() if type(value) in (Decimal, int)}
    beside = {key: StatedFigure(value, value) for key, value in numbers.items()}
    if (role := _lacking(step)) and (third := _third(role, step, {**stated.figures, **beside})):
        beside[_worked_out(role)] = third
    covered = coverage_of(session, point)
    return replace(
        stated,
        beside=beside,
        choices={key: value for key, value in typed.items() if isinstance(value, str)},
        coverage=covered and StatedCoverage(covered.k, to_place(covered.probability, -4)),
        as_found=bool(point.table.get("as_found")),
    )


def _third(role: str, step: Step, values: Mapping[str, StatedFigure]) -> StatedFigure | None:
    other = "measured" if role == "reference" else "reference"
    error, given = values.get(step.states["error"]), values.get(step.states[other])
    if not (error and given and error.value.is_finite() and given.value.is_finite()):
        return None
    with localcontext(WORKING):
        value = given.value + error.value if role == "measured" else given.value - error.value
    return StatedFigure(value, to_place(value, min(last_place(error.shown), last_place(given.shown))))
