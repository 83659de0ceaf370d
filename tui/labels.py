"""Labels from inside the app: for one session, or for a list of them."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from ..calc.immutable import replace
from ..lab.archive.entry import ArchiveEntry
from ..lab.settings import SETTINGS, checked_settings, save_settings, setting
from ..model.field import Field
from ..model.message import UserError, msg
from ..sessions.atomic import free_path
from .form import BUTTON, FormScreen
from .mode import ModeStack
from .written_files import show_written, write_in_background

_KEYS = ("label_size", "label_sheet")
_START = Field(
    key="start", type="integer", label=msg("labels.start"), help=msg("labels.start-help"), required=False
)


def label_entries(shell: ModeStack, entries: Sequence[ArchiveEntry]) -> None:
    label_files(shell, [entry.path for entry in entries])


def label_files(shell: ModeStack, paths: Sequence[Path]) -> None:
    """Show the stock, which is remembered, with the cursor on "Write": as a rule Enter is all it takes."""
    from ..lab.outputs.labels import label_stock, write_labels

    lab, settings = shell.lab, shell.lab.sound_settings()
    usual = {key: setting(settings, key) for key in _KEYS}

    def stock(values: dict[str, Any]) -> Any:
        return label_stock(values, start=values.get("start", 1))

    def described(values: dict[str, Any]) -> list[object]:
        try:
            chosen = stock(values)
        except UserError as error:
            return [error.message]
        key = "labels.on-sheets" if chosen.grid else "labels.on-roll"
        return [msg(key, size=chosen.name, count=chosen.per_page)]

    def write(values: dict[str, Any]) -> None:
        chosen = stock(values)
        if changes := {key: values.get(key) for key in _KEYS if values.get(key) != usual[key]}:
            save_settings(lab.home, changes)
        out = free_path(lab.home.papers / f"labels_{date.today()}.pdf")
        write_in_background(
            shell,
            partial(write_labels, paths, out, settings=settings, archive=lab.archive, stock=chosen),
            lambda r: show_written(shell, r.written, [*r.problems, *r.warnings, *r.outcome[:-1]]),
        )

    fields = [*(replace(field, default=None) for field in SETTINGS if field.key in _KEYS), _START]
    form = FormScreen(
        shell,
        msg("labels.title"),
        fields,
        dict(usual),
        checked_settings,
        about=msg("labels.about", count=len(paths)),
        results=described,
        done=(msg("labels.write"), write),
    )
    form.cursor = BUTTON
    shell.push(form)
