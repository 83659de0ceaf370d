"""Names the decision rule (ISO/IEC 17025, 7.8.6.2 c), and says what it made of the results."""

from collections.abc import Iterator

from ...engine.rules import FigureRule, rules_of
from ...model.figure import Figure
from ...model.message import Message, joined, msg
from ..record import Record


def decision_rule(record: Record) -> object:
    rules = rules_of(record.profile)
    figures = [*(figure for step in rules.steps.values() for figure in step.figures), *rules.summary]
    limited = [figure for figure in figures if isinstance(figure, FigureRule) and figure.limits]
    names = dict.fromkeys(figure.decision.name for figure in limited if figure.decision)
    if not names or record.profile.calibration:
        return msg("papers.rule")
    decided = [figure.decision for figure in _figures(record) if figure.decision]
    sentences = []
    for name in names:
        factors = {decision.r for decision in decided if decision.rule == name}
        labels = dict.fromkeys(
            record.say(f.spec.label) for f in limited if f.decision and f.decision.name == name
        )
        rule = msg(f"decision.rule-{name}", r=factors.pop() if len(factors) == 1 else "r")
        sentences.append(msg("decision.on-paper", figures=tuple(labels), rule=rule))
    return joined(*sentences, msg("decision.otherwise"))


def failure(record: Record) -> str:
    """Return the conclusion of a failed verification."""
    key = "decision.paper-not-shown" if record.assessment.conformity_not_shown else "papers.fail"
    return record.text(key, procedure=record.profile.name)


def reservations(record: Record) -> Iterator[Message]:
    outcomes = {figure.decision.outcome for figure in _figures(record) if figure.decision}
    if record.assessment.verdict == "pass" and "conditional-pass" in outcomes:
        yield msg("decision.paper-conditional")


def _figures(record: Record) -> Iterator[Figure]:
    for point in record.assessment.points:
        if point.judged:
            yield from point.figures.values()
    yield from record.assessment.summary.values()
