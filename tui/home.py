"""The first screen: resume a draft, or start a procedure."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import TYPE_CHECKING

from ..api.start import new_session
from ..model.message import Message, UserError, joined, msg
from ..profiles.catalog import Offer, offered
from ..sessions.register import expiring, load_register
from .archive import ArchiveScreen
from .form import PathPrompt
from .keys import Key
from .lab_screens import RegisterScreen, choose_worksheet, open_settings
from .mode import Command
from .picker import Item, Picker
from .text import Line
from .tools import open_tools
from .work.keeping import open_file, open_new

if TYPE_CHECKING:
    from ..api.entries import Entry
    from .shell import Shell

_MOST_DRAFTS = 5


class HomeScreen(Picker):
    stays = True

    def __init__(self, shell: "Shell", title: object = None) -> None:
        super().__init__(shell, title or msg("home.title"))
        self._touched = False
        self._entries: Sequence[Entry] = ()
        self._offers: Sequence[Offer] = ()
        self._faults: list[Message] = []
        self._alerts: list[Message] = []
        self._look()

    def _look(self) -> None:
        lab = self.shell.lab
        self._offers, self._faults = offered(lab.home)
        self._faults += [lab.settings_fault] if lab.settings_fault else []
        try:
            self._faults += expiring(load_register(lab.home), date.today())
        except UserError as error:
            self._faults.append(error.message)
        self._list()

    def resume(self) -> None:
        super().resume()
        self._look()
        self.shell.lab.refresh_archive()

    def poll(self) -> None:
        """Drafts arrive from the background. Once a key is pressed, the selection stays on its item."""
        archive = self.shell.lab.archive
        if self.shell.top is self and archive.entries is not self._entries:
            self._entries, shown = archive.entries, self.shown()
            chosen = shown[self.selected].title if self._touched and self.selected < len(shown) else None
            self._list()
            self.selected = next((n for n, item in enumerate(self.shown()) if item.title == chosen), 0)
            self._alerts = [duplicate.message for duplicate in archive.duplicates()]
        if archive.damaged and len(self._alerts) == 0:
            self._alerts = [archive.damaged[0].message]

    def key(self, key: Key) -> None:
        self._touched = True
        super().key(key)

    def escape(self) -> None:
        self.filter.set("")

    def hints(self) -> Sequence[tuple[str, Message]]:
        return (("↑↓", msg("home.move")), ("Enter", msg("app.choose")), ("^Q", msg("app.quit")))

    def below(self, width: int) -> Sequence[Line]:
        warnings = [*self._alerts[:1], *self._faults[:2]]
        return super().below(width) or [
            row for text in warnings for row in self.noted(text, "warning", width)[:2]
        ]

    def _list(self) -> None:
        drafts = sorted(self.shell.lab.archive.drafts(), key=lambda entry: entry.modified, reverse=True)
        self.items = [
            *(self._draft(entry) for entry in drafts[:_MOST_DRAFTS]),
            *(
                Item(
                    joined(o.name, msg("home.example") if o.example else None),
                    partial(self._choose_kind, o),
                    o.title,
                    msg("home.new"),
                )
                for o in self._offers
            ),
            *(Item(command.title, command.run, "", msg("home.lab")) for command in self.commands()[:5]),
        ]

    def _draft(self, entry: "Entry") -> Item:
        title = joined(entry.number or entry.path.name, entry.model, entry.serial and f"№ {entry.serial}")
        detail = joined(entry.procedure_name, entry.date, msg(f"common.{entry.verdict}"), separator=" · ")
        return Item(
            title, partial(open_file, self.shell, entry.path), detail, msg("home.resume"), entry.verdict
        )

    def commands(self) -> Sequence[Command]:
        shell = self.shell
        return [
            Command(msg("home.archive"), lambda: shell.push(ArchiveScreen(shell)), "f6"),
            Command(msg("home.register"), lambda: shell.push(RegisterScreen(shell))),
            Command(msg("home.settings"), partial(open_settings, shell)),
            Command(msg("app.devices"), self._devices),
            Command(msg("work.tools-title"), partial(open_tools, shell), "f8"),
            Command(
                msg("home.open"),
                lambda: shell.push(PathPrompt(shell, msg("home.open"), partial(open_file, shell))),
                "ctrl+o",
            ),
            Command(msg("home.worksheet"), partial(choose_worksheet, shell)),
        ]

    def _devices(self) -> None:
        from .device_setup import Devices  # late: the first frame needs no device

        self.shell.push(Devices(self.shell))

    def _choose_kind(self, offer: Offer) -> None:
        items = [Item(msg(f"common.{kind}"), partial(self._start, offer, kind)) for kind in offer.kinds]
        self.shell.push(
            Picker(
                self.shell, joined(offer.name, msg("fields.kind"), separator=" · "), items, about=offer.title
            )
        )

    def _start(self, offer: Offer, kind: str) -> None:
        lab = self.shell.lab
        open_new(self.shell, new_session(offer.load(), kind, settings=lab.settings, archive=lab.archive))
