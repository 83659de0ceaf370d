"""Everything that can be done in an open session, as the palette lists it."""

from collections.abc import Callable, Sequence
from functools import partial

from ...calc.immutable import replace
from ...model.explain import explain_point, explain_summary
from ...model.message import joined, msg
from ..form import PathPrompt
from ..mode import Command
from ..pages.series import SeriesPage
from ..picker import Item, Picker
from ..reader import Reader
from ..second_hand import open_comparison
from ..tools import open_tools
from . import many_readings
from .budgets import budget_commands
from .capture import Capture
from .doubts import doubt_commands
from .log import show_log
from .papers import PaperActions
from .points import point_commands
from .session_editor import SessionEditor
from .spectra import SpectrumImport


def workspace_commands(
    work: SessionEditor,
    capture: Capture,
    papers: PaperActions,
    spectra: SpectrumImport,
    files: Sequence[Command],
) -> list[Command]:
    shell, page, session = work.shell, work.page, work.draft.session
    editing = [*page.commands(), *point_commands(work), *doubt_commands(work), *capture.commands()]
    if isinstance(page, SeriesPage) and page.point.live:
        from_file = PathPrompt(shell, msg("work.from-file"), partial(many_readings.read_file, work))
        editing.append(Command(msg("work.from-file"), partial(shell.push, from_file)))
        if page.step.spectra:
            editing.insert(0, Command(msg("work.import-spectra"), spectra.ask, "ctrl+o"))
    moving = [
        Command(msg("work.steps-title"), partial(_steps, work), "f6", msg("work.steps")),
        Command(msg("work.explain-title"), partial(_explain, work), "f7", msg("work.explain")),
        Command(
            msg("work.tools-title"), partial(open_tools, shell, session.profile.id), "f8", msg("work.tools")
        ),
        Command(msg("work.papers-title"), papers.menu, "f9", msg("work.papers")),
        *(() if session.issued else editing),
        *papers.commands(),
        *budget_commands(work),
        Command(msg("work.log"), partial(show_log, work), "ctrl+l"),
        *files,
    ]
    if session.profile.second_hand:
        moving.append(Command(msg("sources.command"), partial(open_comparison, shell, session.profile)))
    return [
        Command(msg("work.read-title"), capture.read, "f5", msg("work.read")),
        *(replace(command, run=partial(_settled, work, command.run)) for command in moving),
        Command(msg("work.undo"), work.undo, "ctrl+z"),
        Command(msg("app.devices"), capture.set_up),
    ]


def _settled(work: SessionEditor, action: Callable[[], object]) -> None:
    """What is half typed stays in its cell: no command may carry it to another, or act past it."""
    if work.line.text.strip():
        work.shell.say(msg("work.finish-entry"), "warning")
    else:
        action()


def _steps(work: SessionEditor) -> None:
    pages = work.pages
    items = [
        Item(
            page.title,
            partial(work.open_page, page.id),
            joined(page.progress, page.clause, separator="  "),
            None,
            page.status,
        )
        for page in pages
    ]
    if not work.draft.session.issued:
        items += [
            Item(command.title, command.run, "", msg("work.points"))
            for command in (*work.page.commands(), *point_commands(work))
        ]
    work.shell.push(Picker(work.shell, msg("work.steps-title"), items, selected=pages.index(work.page)))


def _explain(work: SessionEditor) -> None:
    page, assessment = work.page, work.draft.assessment
    points = [page.point] if isinstance(page, SeriesPage) else assessment.points
    lines = [text for point in points if point.figures for text in explain_point(point)]
    summary = list(explain_summary(assessment))
    lines = [*lines, *summary] if isinstance(page, SeriesPage) else [*summary, *lines]
    work.shell.push(Reader(work.shell, msg("work.explain-title"), lines or [(1, msg("work.no-figures"))]))
