"""A series' budget in full, with Monte Carlo. That takes a while, so it runs in the background."""

from functools import partial
from typing import TYPE_CHECKING

from ...model.message import UserError, msg
from ...model.session import Session
from ..mode import Command
from ..pages.series import SeriesPage
from ..reader import Reader
from ..text import ScreenLine, line
from .session_editor import SessionEditor

if TYPE_CHECKING:
    from ...engine.budgets.result import Evaluated

_TRIALS = 1_000_000


def budget_commands(work: SessionEditor) -> list[Command]:
    """On a series' page it is that series; elsewhere, all that have a budget."""
    page = work.page
    points = [page.point] if isinstance(page, SeriesPage) else work.draft.assessment.points
    ids = [point.id for point in points if point.full and point.budget]
    return [Command(msg("budget.command"), partial(_show, work, ids))] if ids else []


def _show(work: SessionEditor, ids: list[str]) -> None:
    """The reader opens at once, so that the result never lands on top of what is being typed."""
    shell = work.shell
    reader = Reader(shell, msg("budget.command"), [(1, msg("budget.working"))])

    def lines(budgets: "list[Evaluated]", width: int) -> list[ScreenLine]:
        from ...papers.budget import budget_text

        return [line(text) for found in budgets for text in ("", *budget_text(found, shell.words, width))]

    def done(outcome: "list[Evaluated] | UserError") -> None:
        reader.show([(1, outcome.message)] if isinstance(outcome, UserError) else partial(lines, outcome))

    shell.push(reader)
    shell.jobs.background(partial(_simulate, work.draft.session, ids), done)


def _simulate(session: Session, ids: list[str]) -> "list[Evaluated] | UserError":
    from ...engine.budgets.monte_carlo import simulated
    from ...engine.budgets.of_session import session_budgets

    try:
        budgets = [simulated(found, _TRIALS) for found in session_budgets(session) if found.subject.id in ids]
    except UserError as error:
        return error
    return budgets or UserError("budget.none")
