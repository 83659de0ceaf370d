"""A figure as its formula, the numbers put in, its limit and its clause. The app and `check` share this."""

from collections.abc import Iterator

from ..calc.rounding import to_place, to_significant
from .assessment import Assessment, Point
from .decision import Decision
from .field import Bounds
from .figure import Figure
from .message import Message, Quantity, joined, msg, percent

# A line is its depth of indent, and a message argument. Depth 0 is a heading.
Indented = tuple[int, object]
NO_CLAUSE = "—"  # what `check --json` gives for a short-form step that names none


def is_clause(clause: str) -> bool:
    return clause not in ("", NO_CLAUSE)


def clause_note(clause: str) -> Message | None:
    return msg("judge.in-brackets", text=msg("common.clause", clause=clause)) if is_clause(clause) else None


def explain_figure(figure: Figure, number: int | None = None) -> Iterator[Indented]:
    spec, formula = figure.spec, figure.formula
    yield 1, joined(spec.label, number, clause_note(spec.clause))
    if formula is not None and len(formula.numbers.parts) == len(formula.symbols.parts) == 1:
        if isinstance(formula.symbols.parts[0], str):  # an input as it is; else just a number
            yield 2, joined(spec.symbol, "=", formula.symbols)
        else:
            formula = None
    elif formula is not None:
        yield 2, joined(spec.symbol, "=", formula.symbols)
        if len(formula.numbers.parts) > 1:
            yield 2, joined("=", formula.numbers)
    digits = max(7, len(figure.shown.value.as_tuple().digits) + 2)
    precise = (
        figure.value if len(figure.value.as_tuple().digits) < 10 else to_significant(figure.value, digits)
    )
    rounded = None if precise == figure.shown.value else joined("≈", figure.shown)
    value = Quantity(precise, "", spec.signed) if rounded else figure.shown
    yield 2, joined(None if formula else spec.symbol, "=", value, rounded)
    if figure.decision is not None:
        yield from _explain_decision(figure, figure.decision)
    elif (limit := figure.shown_limit) is not None:
        key = "judge.limit-met" if figure.within else "judge.limit-broken"
        yield 2, msg(key, bounds=joined(limit.worded(spec.unit), clause_note(figure.limit_clause)))
    if spec.note is not None:
        yield 2, spec.note


def _explain_decision(figure: Figure, decision: Decision) -> Iterator[Indented]:
    unit, limit, acceptance = figure.spec.unit, figure.shown_limit or Bounds(), figure.shown_acceptance
    yield 2, msg("decision.limit", bounds=joined(limit.worded(unit), clause_note(figure.limit_clause)))
    yield 2, msg("decision.rule", rule=msg(f"decision.rule-{decision.rule}", r=decision.r))
    if decision.r:
        expanded = to_significant(decision.expanded, 4)
        left = acceptance.worded(unit) if acceptance else msg("decision.nothing-left")
        yield 3, msg("decision.band", r=decision.r, expanded=expanded, band=figure.shown_band, bounds=left)
    u, value = to_significant(decision.expanded / decision.k, 4), figure.shown.value
    upper, lower = (msg("decision.phi", end=end, value=value, u=u) for end in (limit.high, limit.low))
    terms = ("1" if limit.high is None else upper, *(() if limit.low is None else ("−", lower)))
    yield 2, msg("decision.probability-is", p=decision.shown_probability, k=to_significant(decision.k, 3))
    if u:
        yield 3, joined("p =", *terms)
    yield 2, msg("decision.outcome", outcome=decision.worded)


def explain_point(point: Point) -> Iterator[Indented]:
    yield 0, point.title if point.full else joined(point.title, msg("judge.provisional"))
    for row in point.rows.values():
        for number, figure in enumerate(row, 1):
            yield from explain_figure(figure, number)
    for figure in point.figures.values():
        yield from explain_figure(figure)
    if point.budget:
        yield 1, msg("judge.budget")
        for term in point.budget:
            share = percent(to_place(term.share, -1))
            u = to_significant(term.u)
            yield 2, msg("judge.term", label=term.label, symbol=term.symbol, u=u, share=share)
            if term.formula is not None and len(term.formula.numbers.parts) > 1:
                yield 3, joined(term.formula.symbols, "=", term.formula.numbers)
    if point.result is not None:
        yield 1, point.result


def explain_summary(assessment: Assessment) -> Iterator[Indented]:
    if assessment.summary:
        yield 0, msg("judge.summary")
    for figure in assessment.summary.values():
        yield from explain_figure(figure)


def explain(assessment: Assessment) -> Iterator[Indented]:
    for point in assessment.points:
        if point.full and point.figures:
            yield from explain_point(point)
    yield from explain_summary(assessment)
