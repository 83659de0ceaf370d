"""The budgets of a session's series."""

from collections.abc import Iterator
from contextlib import suppress
from decimal import localcontext

from ...calc.exact import WORKING
from ...model.message import joined, msg
from ...model.session import Session
from ..formula.scope import Gap, Scope
from ..formula.writing import whole_formula
from ..layout import lay_out_session
from ..plan import titles
from ..rules import rules_of
from .result import Evaluated, Subject, evaluate


def session_budgets(session: Session) -> list[Evaluated]:
    """Return those of the series that count, and that have all they need."""
    found = []
    with localcontext(WORKING):
        for subject in _subjects(session):
            with suppress(Gap):
                found.append(evaluate(subject))
    return found


def _subjects(session: Session) -> Iterator[Subject]:
    layout = lay_out_session(session, keep=False)
    for step, own in layout.series.items():
        rules = rules_of(session.profile).of(step)
        budget = rules.budget
        model = next((rule for rule in rules.figures if rule.value is budget.measurand), None)
        for series in own:
            if budget.terms and series.counts and series.full:
                yield Subject(
                    budget=budget,
                    scope=Scope(layout.evaluation, series),
                    title=titles(session, series.step, series.table)[0],
                    symbol=model.spec.symbol if model else "δ",
                    equations=(joined(model.spec.symbol, "=", whole_formula(model.formula)),)
                    if model
                    else (),
                    notes=() if model else (msg("budget.no-measurand"),),
                    id=series.table["id"],
                )
