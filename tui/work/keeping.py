"""A session's file while it is open: opening, saving elsewhere, outside edits, and leaving."""

import contextlib
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ...lab.draft import Draft
from ...lab.new_sessions import new_path
from ...lab.register import remember_standards
from ...lab.session_files import load
from ...model.message import UserError, msg
from ...model.session import Session
from ...sessions.lock import InUse
from ..form import PathPrompt
from ..mode import Command
from ..picker import Item, Picker

if TYPE_CHECKING:
    from ..shell import Shell
    from .workspace import Workspace


def open_file(shell: "Shell", path: Path, *, take_over: bool = False) -> None:
    try:
        _show(shell, Draft.open(path, shell.post, take_over=take_over))
    except InUse as error:
        if take_over or not error.own:
            raise error.at(str(path)) from error
        items = [
            Item(msg("work.take-over"), partial(open_file, shell, path, take_over=True)),
            Item(msg("app.cancel"), lambda: None),
        ]
        shell.push(Picker(shell, path.name, items, about=error.message))


def open_new(shell: "Shell", session: Session, *, save: bool = False) -> None:
    draft = Draft.new(session, new_path(shell.lab.home, session), shell.post)
    if save:
        draft.saver.save(session)
    _show(shell, draft)


def _show(shell: "Shell", draft: Draft) -> None:
    from .workspace import Workspace

    shell.push(Workspace(shell, draft))
    if rescued := draft.rescue_copy(shell.lab.home.sessions):
        shell.say(msg("saving.rescued", path=str(rescued)), "warning")


def file_commands(work: "Workspace") -> Sequence[Command]:
    shell = work.shell
    prompt = PathPrompt(
        shell,
        msg("work.save-as"),
        partial(_save_as, work),
        about=msg("work.save-as-about", path=str(work.draft.path)),
    )
    changed = (
        [Command(msg("work.reload"), partial(_reload, work))]
        if work.draft.saver.state.kind == "changed"
        else []
    )
    return [
        *changed,
        Command(msg("work.save-as"), partial(shell.push, prompt), "ctrl+s"),
        Command(msg("work.close"), partial(shell.pop, work), "ctrl+w"),
    ]


def _save_as(work: "Workspace", path: Path) -> None:
    work.draft.save_as(
        path if path.suffix == ".toml" or path.is_dir() else path.with_name(path.name + ".toml")
    )
    work.shell.say(msg("work.saved-as", path=str(work.draft.path)))


def _reload(work: "Workspace") -> None:
    """Values that never reached the file go to a rescue copy on leaving, as they always do."""
    path = work.draft.path
    load(path)  # if the outside edit broke it, stay
    work.shell.pop(work)
    open_file(work.shell, path)


def watch_file(work: "Workspace") -> None:
    if work.draft.saver.state.kind == "taken":
        work.shell.parting.append(msg("saving.taken"))
        work.shell.finish()


def leave(work: "Workspace") -> None:
    shell, draft = work.shell, work.draft
    work.capture.close()
    if typed := work.line.text.strip() + work.held_text():
        shell.parting.append(unrecorded := msg("work.left-typed", keys=typed))
        shell.say(unrecorded, "warning")
    try:
        if rescued := draft.close(shell.lab.home.sessions):
            raise UserError("saving.rescued", path=str(rescued))
    except UserError as error:
        shell.parting.append(error.message)
        shell.say(error.message, "warning")
    if draft.edited:
        with contextlib.suppress(UserError):  # the register's own screen reports a damaged register
            remember_standards(shell.lab.home, draft.session)
