"""What the state registry needs of a session, which may be filled in after issue; and its upload file."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...lab.draft import now
from ...lab.new_sessions import stem_of
from ...model.edit import Edit
from ...model.message import UserError, msg
from ...model.schema import REGISTRY
from ...model.session import Address
from ..form import FormScreen
from ..written_files import show_written
from .events import record_in
from .session_editor import SessionEditor


def edit_registry(work: SessionEditor) -> None:
    def changed(values: dict[str, Any]) -> None:
        _put(work, {("registry", field.key): values.get(field.key) for field in REGISTRY})

    values = dict(work.draft.session.get("registry") or {})
    work.shell.push(
        FormScreen(
            work.shell, msg("work.registry"), REGISTRY, values, changed, about=msg("work.registry-about")
        )
    )


def export_arshin(work: SessionEditor) -> None:
    """An answer may show another gap, so it asks until none is left."""
    from ...lab.exports import arshin_gaps, arshin_refusal, write_arshin

    shell, draft, settings = work.shell, work.draft, work.shell.lab.sound_settings()
    if refusal := arshin_refusal(draft.session):
        raise UserError(refusal)
    if gaps := arshin_gaps(draft.session, settings):
        labels = [
            msg("work.of", owner=g.owner, label=g.field.label) if g.owner else g.field.label for g in gaps
        ]
        fields = [
            replace(gap.field, key=str(n), label=labels[n], help=gap.help) for n, gap in enumerate(gaps)
        ]

        def go_on(values: dict[str, Any]) -> None:
            _put(work, {gap.address: values.get(str(n)) for n, gap in enumerate(gaps)})
            export_arshin(work)

        def changed(values: dict[str, Any]) -> None:
            _put(work, {gaps[int(key)].address: value for key, value in values.items()})

        done = (msg("work.export"), go_on)
        shell.push(
            FormScreen(shell, msg("work.registry"), fields, {}, changed, about=msg("work.gaps"), done=done)
        )
        return
    if not draft.saver.flush():
        raise UserError(draft.saver.state.cause or "files.gone")
    out = shell.lab.home.papers / f"{stem_of(draft.session)}_arshin.xml"
    report = write_arshin([draft.path], out, settings=settings, archive=shell.lab.archive)
    show_written(shell, report.written, [*report.problems, *report.warnings, *report.outcome[:-1]])


def _put(work: SessionEditor, values: Mapping[Address, Any]) -> None:
    """The log is sealed with the session, so changes to [registry] stay out of it."""
    from ...lab.review import registered

    session = work.draft.session
    if session.frozen:
        keys = {str(address[1]): new for address, new in values.items() if len(address) == 2}
        record_in(work, lambda current: registered(current, keys, when=now()))
        session = work.draft.session
    edits = [Edit(address, session.get(*address), new, logged=False) for address, new in values.items()]
    if edits := [edit for edit in edits if edit.new != edit.old]:
        work.draft.change(edits)
