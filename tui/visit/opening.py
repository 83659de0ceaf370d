"""The ways to a visit's page."""

from collections.abc import Callable
from functools import partial

from ...lab.visits.visit import Visit, load_visit
from ...model.message import UserError
from ..mode import Mode, ModeStack
from .planning import Visits
from .screen import VisitScreen


def open_visit(shell: ModeStack, visit: Visit, serial: str = "") -> VisitScreen:
    shell.push(screen := VisitScreen(shell, visit))
    shell.jobs.post()  # its first poll takes the desk
    if serial:
        screen.find(serial)
    return screen


def choose_visit(shell: ModeStack) -> None:
    shell.push(Visits(shell, partial(open_visit, shell)))


def show_visit(shell: ModeStack, leaving: Mode, id: str, then: Callable[[], object] | None = None) -> None:
    """Put the visit's page in a session's place. A question that the session asks on closing stays on top."""
    visit = load_visit(shell.lab.home, id)
    if visit is None:
        raise UserError("visit.not-here")
    below = len(shell.modes[: shell.modes.index(leaving)])
    shell.pop(leaving)
    asked, notice = shell.modes[below:], shell.modes[below - 1].notice
    del shell.modes[below:]
    try:
        if not (isinstance(shell.top, VisitScreen) and shell.top.visit.id == id):
            open_visit(shell, visit)
        if then is not None:
            then()
        shell.top.notice = shell.top.notice or notice
    finally:
        shell.modes += asked
