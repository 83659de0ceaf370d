"""The lab's own screens: its settings, its register of standards, and blank worksheets."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from typing_extensions import override

from ..engine.catalog import Offer, offered
from ..lab.register import (
    COMMON,
    changing_register,
    expiring,
    load_register,
    role_field,
    save_register,
    updated,
)
from ..lab.screen_language import screen_language
from ..lab.settings import SETTINGS, checked_settings, save_settings
from ..model.field import Field
from ..model.message import Quantity, UserError, joined, msg
from ..model.records import Standard
from ..model.session import role_of
from ..sessions.shared_file import changed_keys, put_keys
from ..wording.words import Words
from .form import FormScreen, PathPrompt
from .mode import ModeStack
from .pages.standards import certificate_note
from .picker import Item, Picker
from .written_files import show_written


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


class RegisterScreen(Picker):
    stays_open = True

    def __init__(self, shell: ModeStack) -> None:
        super().__init__(shell, msg("home.register"), about=msg("home.register-about"))
        self._home = shell.lab.home
        self._list()

    @override
    def resume(self) -> None:
        super().resume()
        self.shell.guarded(self._list)

    def _list(self) -> None:
        title, today = msg("home.import"), date.today()
        items = [Item(title, lambda: self.shell.push(PathPrompt(self.shell, title, self._import)))]
        register = load_register(self._home)
        standards = {name: Standard.of(table) for name, table in register.items()}
        last_days = {name: standard.valid_until or date.max for name, standard in standards.items()}
        for name in sorted(register, key=lambda name: last_days[name]):
            if last_days[name] < today:
                status = "invalid"
            else:
                status = "warning" if expiring({name: register[name]}, today) else "pass"
            standard, choose = standards[name], partial(self._choose, name)
            note = certificate_note(standard)
            items.append(Item(standard.name or name, choose, note, msg("judge.standards"), status))
        self.items = items

    def _import(self, path: Path) -> None:
        from .import_preview import ImportPreview

        self.shell.push(ImportPreview(self.shell, path))

    def _choose(self, name: str) -> None:
        table = self._table(name)
        others = {key: value for key, value in table.items() if key not in (field.key for field in COMMON)}
        for key, unit in others.pop("units", {}).items():
            if key in others:
                others[key] = Quantity(others[key], unit)
        items = [
            Item(msg("home.edit"), partial(self._edit, name)),
            Item(msg("home.drop"), partial(self._drop, name)),
        ]
        about = joined(self._role_field().worded(role_of(table)), others or None, separator=": ")
        self.shell.push(Picker(self.shell, Standard.of(table).name or name, items, about=about))

    def _role_field(self) -> Field:
        return role_field(offer.load() for offer in offered(self._home)[0] if offer.path)

    def _edit(self, name: str) -> None:
        def changed(values: dict[str, Any]) -> None:
            with changing_register(self._home) as register:
                old = register.get(name, table)  # another copy may have taken it out
                new = dict(old)
                put_keys(new, changed_keys(form.values, values))
                # A new certificate brings new values: the old ones must not pass for its own.
                if Standard.of(new).certificate != Standard.of(old).certificate:
                    new = updated({**old, "valid_until": date.min}, _common(new)) or new
                register[name] = new
            values.clear()
            values.update(_common(new))

        table = self._table(name)
        fields = [self._role_field() if field.key == "role" else field for field in COMMON]
        title = Standard.of(table).name or name
        form = FormScreen(self.shell, title, fields, _common(table), changed, about=msg("home.edit-about"))
        self.shell.push(form)

    def _table(self, name: str) -> dict[str, Any]:
        register = load_register(self._home)
        if name not in register:
            self._list()
            raise UserError("saving.stale")
        return register[name]

    def _drop(self, name: str) -> None:
        save_register(self._home, {name: None})
        self._list()


def _common(table: dict[str, Any]) -> dict[str, Any]:
    return {field.key: table[field.key] for field in COMMON if field.key in table}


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
        from ..lab.issuing import place_files
        from ..lab.papers import render_worksheet
        from ..sessions.atomic import file_stem

        profile, settings = offer.load(), shell.lab.sound_settings()
        content = render_worksheet(
            profile, kind, language=settings.get("paper_language", profile.language), settings=settings
        )
        return place_files(shell.lab.home.papers, {f"{file_stem(offer.key, kind, 'worksheet')}.pdf": content})

    shell.say(msg("work.writing"), "incomplete")
    shell.jobs.background(write, partial(show_written, shell))
