"""Adding points, and setting aside those that no longer count. Nothing measured is ever deleted."""

from collections.abc import Sequence
from functools import partial

from ...engine.plan import new_series
from ...model.edit import Edit
from ...model.field import Table
from ...model.message import UserError, msg
from ...model.profile import Step
from ..form import ask_reason
from ..mode import Command
from ..pages.series import SeriesPage
from ..picker import Item, Picker
from .copying import copy_from_paper, typed_times
from .session_editor import SessionEditor


def point_commands(work: SessionEditor) -> Sequence[Command]:
    page, commands = work.page, [Command(msg("work.add-point"), partial(_choose_step, work))]
    if isinstance(page, SeriesPage) and page.point.started and page.point.live:
        if _has_readings(page.step, page.table):
            commands.append(Command(msg("work.measure-again"), partial(_ask_void, work, page, again=True)))
            commands.append(Command(msg("work.void-series"), partial(_ask_void, work, page, again=False)))
            commands.append(Command(msg("work.further-reading"), partial(work.show, page, page.resting_cell)))
        else:
            commands.append(Command(msg("work.remove", what=page.title), partial(_remove, work, page)))
        if "times" in page.table and (*page.address, "times") in typed_times(work.draft.session):
            commands.append(Command(msg("work.drop-times"), partial(copy_from_paper, work)))
    return [*commands, Command(msg("work.adjusted"), partial(_ask_adjusted, work))]


def _has_readings(step: Step, table: Table) -> bool:
    return any(table.get(column.key) for column in step.columns)


def _choose_step(work: SessionEditor) -> None:
    steps = list(work.draft.session.profile.steps.values())
    page = work.page
    near = (
        [page.step]
        if isinstance(page, SeriesPage)
        else [point.step for point in work.draft.assessment.points]
    )
    usual = next((step for step in near if step in steps), steps[0])
    items = [Item(step.title, partial(_add, work, step), step.clause) for step in steps]
    work.shell.push(Picker(work.shell, msg("work.add-point"), items, selected=steps.index(usual)))


def _added(work: SessionEditor, step: Step, point: Table) -> Edit:
    table = new_series(step, point, {other.id for other in work.draft.assessment.points})
    return Edit(("series", table["id"]), None, table, logged=False)


def _add(work: SessionEditor, step: Step) -> None:
    edit = _added(work, step, {})
    work.change([edit])
    work.open_page(edit.address)


def _remove(work: SessionEditor, page: SeriesPage) -> None:
    work.change([Edit(page.address, page.table, None)])
    work.go_to_first_cell()


def _ask_void(work: SessionEditor, page: SeriesPage, *, again: bool) -> None:
    def void(why: str) -> None:
        edits = [Edit((*page.address, "void"), None, why, why=why)]
        # What names the point is kept; what was observed is observed again.
        same = [field.key for field in page.step.fields if field.key in page.step.each or field.to]
        if again:
            edits.append(_added(work, page.step, {key: page.table[key] for key in same if key in page.table}))
        work.change(edits)
        work.open_page(edits[-1].address[:2])

    ask_reason(work.shell, msg("work.void-about", what=page.title), (), void)


def _ask_adjusted(work: SessionEditor) -> None:
    """Spectra are of the comparison measures, which adjusting the instrument does not touch."""
    points = [
        p
        for p in work.draft.assessment.points
        if p.live and _has_readings(p.step, p.table) and not p.step.spectra
    ]
    if not points:
        raise UserError("work.nothing-measured")

    def start_again(why: str) -> None:
        edits: list[Edit] = []
        for point in points:
            edits.append(
                Edit(("series", point.id, "as_found"), point.table.get("as_found"), True, logged=False)
            )
            edits.append(Edit(("series", point.id, "void"), None, why, why=why))
        work.change(edits)
        work.go_to(("series",))

    ask_reason(
        work.shell,
        msg("work.adjusted-about", count=len(points)),
        (msg("work.before-adjustment"),),
        start_again,
    )
