"""Discarding drafts on the screen, and bringing them back."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from ..lab.drafts.discarding import discard_draft, discarded, restore_draft
from ..model.message import UserError, joined, msg
from .mode import ModeStack
from .picker import Confirmation, Item, Picker


def ask_to_discard(
    shell: ModeStack, paths: Sequence[Path], about: object, close: Callable[[], object] | None = None
) -> None:
    """`close` lets go of a draft that is open."""

    def discard() -> None:
        if close:
            close()
        faults = []
        for path in paths:
            try:
                if not close or path.exists():  # a session in which nothing was typed has no file
                    discard_draft(path, shell.lab.home)
            except UserError as error:
                faults.append(error.message)
        shell.lab.refresh_archive()
        shell.say(joined(*faults) if faults else msg("office.discarded"), "invalid" if faults else "pass")

    items = [Item(msg("office.discard-now"), discard)]
    about = joined(about, msg("office.discard-about"), separator=". ")
    shell.push(Confirmation(shell, msg("office.discard"), items, about=about))


def show_discarded(shell: ModeStack) -> None:
    def restore(path: Path) -> None:
        restored = restore_draft(path, shell.lab.home)
        shell.lab.refresh_archive()
        shell.say(msg("office.restored", path=str(restored)))

    items = []
    for entry in discarded(shell.lab.home):
        if isinstance(entry, UserError):
            items.append(Item(entry.message, partial(shell.say, entry.message, "invalid"), status="invalid"))
        else:
            title = joined(entry.date, entry.number, joined(entry.model, entry.serial), separator="  ")
            items.append(Item(title, partial(restore, entry.path), entry.owner, status=entry.verdict))
    if not items:
        raise UserError("office.none-discarded")
    shell.push(Picker(shell, msg("office.discarded-title"), items, about=msg("office.discarded-about")))
