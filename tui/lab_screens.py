"""The lab's own screens: its settings, and blank worksheets."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from ..engine.catalog import Offer, offered
from ..lab.screen_language import screen_language
from ..lab.settings import SETTINGS, checked_settings, save_settings
from ..model.message import joined, msg
from ..sessions.shared_file import changed_keys
from ..wording.words import Words
from .form import FormScreen
from .mode import ModeStack
from .picker import Item, Picker
from .written_files import show_written, write_in_background


def open_settings(shell: ModeStack) -> None:
    lab = shell.lab

    def changed(values: dict[str, Any]) -> None:
        changes = changed_keys(form.values, values)
        typed = {key: value for key, value in changes.items() if value is not None}
        save_settings(lab.home, changes | checked_settings(typed))
        values.clear()  # the form goes on to show what others have changed meanwhile
        values.update(lab.settings)
        shell.speak(Words(screen_language(lab.home)))

    settings = dict(lab.sound_settings())
    form = FormScreen(shell, msg("home.settings"), SETTINGS, settings, changed, about=str(lab.home.settings))
    shell.push(form)


def choose_worksheet(shell: ModeStack) -> None:
    offers: Sequence[Offer] = offered(shell.lab.home)[0]
    items = [
        Item(
            joined(offer.shown_name, msg(f"common.{kind}"), separator=" · "),
            partial(_write_worksheet, shell, offer, kind),
            offer.title,
        )
        for offer in offers
        for kind in offer.kinds
    ]
    shell.push(Picker(shell, msg("home.worksheet"), items))


def _write_worksheet(shell: ModeStack, offer: Offer, kind: str) -> None:
    def write() -> list[Path]:
        from ..lab.issuing.issuing import place_files
        from ..lab.issuing.papers import render_worksheet
        from ..sessions.atomic import file_stem

        profile, settings = offer.load(), shell.lab.sound_settings()
        content = render_worksheet(
            profile, kind, language=settings.get("paper_language", profile.language), settings=settings
        )
        return place_files(shell.lab.home.papers, {f"{file_stem(offer.key, kind, 'worksheet')}.pdf": content})

    write_in_background(shell, write, partial(show_written, shell))
