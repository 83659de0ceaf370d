"""The lab's own screens: its settings, its register of standards, and blank worksheets."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from typing_extensions import override

from ..engine.catalog import Offer, offered
from ..lab.register import COMMON, expiring, load_register, role_field, save_register, updated
from ..lab.screen_language import screen_language
from ..lab.settings import SETTINGS, checked_settings, save_settings
from ..model.field import Field
from ..model.message import Quantity, joined, msg
from ..model.records import Standard
from ..model.session import role_of
from ..wording.words import Words
from .form import FormScreen, PathPrompt
from .mode import ModeStack
from .pages.standards import certificate_note
from .picker import Item, Picker
from .written_files import show_written


def open_settings(shell: ModeStack) -> None:
    lab = shell.lab

    def changed(values: dict[str, Any]) -> None:
        checked = checked_settings(values)
        save_settings(lab.home, checked)
        lab.settings = checked
        shell.words = Words(screen_language(lab.home))

    shell.push(
        FormScreen(
            shell,
            msg("home.settings"),
            SETTINGS,
            dict(lab.sound_settings()),
            changed,
            about=str(lab.home.settings),
        )
    )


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
        table = load_register(self._home)[name]
        others = {key: value for key, value in table.items() if key not in (field.key for field in COMMON)}
        for key, unit in others.pop("units", {}).items():
            if key in others:
                others[key] = Quantity(others[key], unit)
        items = [
            Item(msg("home.edit"), partial(self._edit, name)),
            Item(msg("home.drop"), partial(self._put, name, None)),
        ]
        about = joined(self._role_field().worded(role_of(table)), others or None, separator=": ")
        self.shell.push(Picker(self.shell, Standard.of(table).name or name, items, about=about))

    def _role_field(self) -> Field:
        return role_field(offer.load() for offer in offered(self._home)[0] if offer.path)

    def _edit(self, name: str) -> None:
        def changed(values: dict[str, Any]) -> None:
            old = load_register(self._home).get(name, {})
            rest = {key: value for key, value in old.items() if key not in keys}
            # A new certificate brings new values: the old ones must not pass for its own.
            renewed = Standard.of(values).certificate != Standard.of(old).certificate
            self._put(name, updated({**old, "valid_until": date.min}, values) if renewed else rest | values)

        table, keys = load_register(self._home)[name], [field.key for field in COMMON]
        values = {key: table[key] for key in keys if key in table}
        self.shell.push(
            FormScreen(
                self.shell,
                Standard.of(table).name or name,
                [self._role_field() if field.key == "role" else field for field in COMMON],
                values,
                changed,
                about=msg("home.edit-about"),
            )
        )

    def _put(self, name: str, table: dict[str, Any] | None) -> None:
        register = {**load_register(self._home), name: table}
        save_register(self._home, {key: item for key, item in register.items() if item is not None})
        self._list()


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
