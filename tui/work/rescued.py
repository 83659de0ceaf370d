"""Offers the values that once could not be saved in a session's file, each time until the user decides."""

from pathlib import Path

from ...lab.drafts.rescue import remove_copy, rescued_copies, set_aside
from ...model.message import Message, UserError, msg
from ...model.session import Session
from ..picker import Confirmation, Item
from .session_editor import SessionEditor


def offer_rescued(work: SessionEditor) -> None:
    shell, draft = work.shell, work.draft
    found = next(rescued_copies(draft.session, draft.path, shell.lab.home), None)
    if found is None:
        return
    copy, rescued = found

    def take() -> None:
        kept = set_aside(draft.session, copy)
        if not draft.restore(rescued):
            raise UserError("saving.rescued", path=str(copy))
        work.show(work.first_page())
        decided(kept)

    def decided(kept: Path) -> None:
        remove_copy(copy)
        shell.say(msg("saving.set-aside", path=str(kept)))

    items = []
    if not draft.session.issued:
        items.append(Item(msg("saving.rescued-take"), take, _contents(rescued)))
    keep = msg("saving.rescued-keep")
    items.append(Item(keep, lambda: decided(set_aside(rescued, copy)), _contents(draft.session)))
    about = msg("saving.rescued", path=str(copy))
    title, later = msg("saving.rescued-title"), msg("saving.rescued-later")
    shell.push(Confirmation(shell, title, items, about=about, decline=later))


def _contents(session: Session) -> Message:
    columns = (
        table.get(field.key, ()) for table in session.series for field in session.step_of(table).columns
    )
    return msg("saving.contents", readings=sum(map(len, columns)), records=len(session.conditions))
