"""An open session and the state registry: its own keys, which may be filled in after issue, and its batch."""

from typing import Any

from ...lab.clock import now
from ...model.edit import Edit
from ...model.message import UserError, msg
from ...model.schema import REGISTRY
from ...model.session import Session
from ..form import FormScreen
from .events import record_in
from .session_editor import SessionEditor

_NUMBERS = ("record_number", "sticker_number")


def edit_registry(work: SessionEditor) -> None:
    def changed(values: dict[str, Any]) -> None:
        before = form.values
        _put(work, {f.key: values.get(f.key) for f in REGISTRY if values.get(f.key) != before.get(f.key)})

    _catch_up(work)
    values = dict(work.draft.session.get("registry") or {})
    form = FormScreen(
        work.shell, msg("work.registry"), REGISTRY, values, changed, about=msg("work.registry-about")
    )
    work.shell.push(form)


def export_arshin(work: SessionEditor) -> None:
    from ...lab.archive.entry import entry_for
    from ...lab.arshin.refusals import arshin_refusal
    from ..arshin import open_batch

    draft = work.draft
    if refusal := arshin_refusal(draft.session):
        raise UserError(refusal)
    if not draft.session.issued:
        raise UserError("arshin.not-issued")
    work.flush()
    entry = entry_for(draft.session, draft.path)
    open_batch(work.shell, [entry], closed=lambda: work.shell.guarded(lambda: _catch_up(work)))


def _catch_up(work: SessionEditor) -> None:
    """While the file is open, a batch writes into the home's own copy of it."""
    if work.draft.session.issued:
        record_in(work, lambda session: session)


def _put(work: SessionEditor, values: dict[str, Any]) -> None:
    """The log is sealed with the session, so changes to [registry] stay out of it."""
    from ...lab.arshin.marks import numbered
    from ...lab.issuing.review import registered

    def change(session: Session) -> Session:
        numbers = {key: value for key, value in values.items() if key in _NUMBERS}
        others = {key: value for key, value in values.items() if key not in _NUMBERS}
        return registered(numbered(session, numbers, work.shell.lab.archive, when=now()), others, when=now())

    session = work.draft.session
    if session.issued:
        record_in(work, change)
    elif values:
        work.draft.change(
            [
                Edit(("registry", key), session.get("registry", key), new, logged=False)
                for key, new in values.items()
            ]
        )
