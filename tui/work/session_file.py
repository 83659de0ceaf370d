"""A session's file while it is open: saving elsewhere, outside edits, and leaving."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from ...lab.session_files import load
from ...model.message import UserError, joined, msg
from ..discarding import ask_to_discard
from ..form import PathPrompt
from ..mode import Command
from .register_news import hand_over_standards
from .session_editor import SessionEditor


def file_commands(work: SessionEditor, open_file: Callable[[Path], object]) -> Sequence[Command]:
    shell = work.shell
    prompt = PathPrompt(
        shell,
        msg("work.save-as"),
        partial(_save_as, work),
        about=msg("work.save-as-about", path=str(work.draft.path)),
    )
    changed = (
        [Command(msg("work.reload"), partial(_reload, work, open_file))]
        if work.draft.saver.state.kind == "changed"
        else []
    )
    session = work.draft.session
    title = joined(session.head.number, session.instrument.model, session.instrument.serial, separator=" · ")
    discard = partial(ask_to_discard, shell, [work.draft.path], title, partial(shell.pop, work))
    return [
        *changed,
        *([] if session.issued else [Command(msg("office.discard"), discard)]),
        Command(msg("work.save-as"), partial(shell.push, prompt), "ctrl+s"),
        Command(msg("work.close"), partial(shell.pop, work), "ctrl+w"),
    ]


def _save_as(work: SessionEditor, path: Path) -> None:
    work.draft.save_as(
        path if path.suffix == ".toml" or path.is_dir() else path.with_name(path.name + ".toml")
    )
    work.shell.say(msg("work.saved-as", path=str(work.draft.path)))


def _reload(work: SessionEditor, open_file: Callable[[Path], object]) -> None:
    """Values that never reached the file go to a rescue copy on leaving, as they always do."""
    path = work.draft.path
    load(path)  # if the outside edit broke it, stay
    work.shell.pop(work)
    open_file(path)


def watch_file(work: SessionEditor) -> None:
    if work.draft.saver.state.kind == "taken":
        work.shell.parting.append(msg("saving.taken"))
        work.shell.finish()


def leave(work: SessionEditor) -> None:
    shell, draft = work.shell, work.draft
    if typed := work.line.text.strip() + work.held_text():
        unrecorded = msg("work.left-typed", keys=typed)
        shell.parting.append(unrecorded)
        shell.say(unrecorded, "warning")
    try:
        if rescued := draft.close(shell.lab.home):
            raise UserError("saving.rescued", path=str(rescued))
    except UserError as error:
        shell.parting.append(error.message)
        shell.say(error.message, "warning")
    if draft.edited:
        hand_over_standards(shell, draft)
