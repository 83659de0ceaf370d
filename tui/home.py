"""The first screen: resume a draft, or start a procedure."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from functools import cached_property, partial
from typing import TYPE_CHECKING

from typing_extensions import override

from ..calc.immutable import replace
from ..engine.catalog import Offer, offered
from ..lab.register.register import expiring, load_register
from ..model.assessment import verdict_word
from ..model.message import Message, UserError, joined, msg
from .keys import Key
from .mode import Command, ModeStack, Notice
from .panels import Panel
from .picker import Item, Picker
from .text import ScreenLine

if TYPE_CHECKING:
    from ..lab.archive.entry import ArchiveEntry
    from ..lab.visits.visit import Visit
    from .overview.lab import LabOverview

# With the lab's lines and three headings, these fill 24 rows. Typing finds all the others.
_MOST_TO_RESUME, _MOST_VISITS, _MOST_PROCEDURES, _MOST_FOUND = 4, 2, 5, 30
_LATELY = 200  # sessions, whose procedures are listed
_ON_SCREEN = 4  # of the lab's commands


def _actions():  # noqa: ANN202 (a module has no type to name)
    from . import home_actions

    return home_actions


def _load_quietly(offer: Offer) -> None:
    with suppress(Exception):
        offer.load()


class HomeScreen(Picker):
    stays_open = True

    def __init__(self, shell: ModeStack, title: object = None) -> None:
        super().__init__(shell, title or msg("home.title"))
        self._touched = self._is_renaming = False
        self._entries: Sequence[ArchiveEntry] = ()
        self._drafts: Sequence[ArchiveEntry] = ()
        self._visits: Sequence[Visit] = ()
        self._offers: Sequence[Offer] = ()
        self._faults: list[Message] = []
        self._alerts: list[Message] = []
        shell.show_visit = lambda *arguments: _actions().show_visit(shell, *arguments)
        shell.side_by_side = lambda leaving: _actions().choose_beside(shell, leaving)
        self._look()
        if any(shell.lab.home.unfinished.glob("*")):  # before any file is opened, which may be its draft
            shell.guarded(self._finish_issues)

    def _finish_issues(self) -> None:
        from ..lab.issuing.ledger import finish_interrupted

        lab = self.shell.lab
        if told := finish_interrupted(lab.home, lab.settings):
            self.notice = Notice(joined(*told), "warning")
            self.shell.parting += told

    def _look(self) -> None:
        lab = self.shell.lab
        lab.read_settings()
        self._offers, self._faults = offered(lab.home)
        self._faults += [lab.settings_fault] if lab.settings_fault else []
        self._is_renaming = any(lab.home.renaming.glob("*.json"))
        self._faults += [msg("office.cut-short")] if self._is_renaming else []
        try:
            self._faults += expiring(load_register(lab.home), date.today())
        except UserError as error:
            self._faults.append(error.message)

    @override
    def resume(self) -> None:
        super().resume()
        self._look()
        self._find_work(self._drafts)
        self.shell.lab.refresh_archive()

    @override
    def poll(self) -> None:
        """Drafts arrive from the background. Once a key is pressed, the selection stays on its item."""
        archive = self.shell.lab.loaded_archive
        if self.shell.top is not self or archive is None:
            return
        if archive.entries is not self._entries:
            shown = self.shown()
            chosen = shown[self.selected].title if self._touched and self.selected < len(shown) else None
            self._entries = archive.entries
            self._find_work(archive.drafts())
            self.selected = next((n for n, item in enumerate(self.shown()) if item.title == chosen), 0)
            self._alerts = archive.conflicts()
        self._alerts = self._alerts or [damaged.message for damaged in archive.damaged]

    def _find_work(self, drafts: Sequence["ArchiveEntry"]) -> None:
        """A visit's line stands for all its drafts."""
        if self.shell.lab.home.visits.is_dir():
            from ..lab.visits.members import unfinished_visits

            self._visits = unfinished_visits(self.shell.lab.archive, date.today())
        ids = {visit.id for visit in self._visits[:_MOST_VISITS]}
        self._drafts = sorted((e for e in drafts if e.visit not in ids), key=lambda entry: -entry.modified)

    @override
    def key(self, key: Key) -> None:
        self._touched = True
        super().key(key)

    @override
    def escape(self) -> None:
        self.filter.set("")

    @override
    def hints(self) -> Sequence[tuple[str, Message]]:
        return (("↑↓", msg("home.move")), ("Enter", msg("app.choose")), ("^Q", msg("app.quit")))

    @override
    def aside(self, width: int, height: int) -> Sequence[Panel]:
        return self._overview.panels(width, height) if self._entries else ()

    @cached_property
    def _overview(self) -> "LabOverview":
        from .overview.lab import LabOverview  # late: a small window has none

        return LabOverview(self.shell)

    @override
    def below(self, width: int) -> Sequence[ScreenLine]:
        warnings = [*self._alerts[:1], *self._faults[:2]]
        return super().below(width) or [
            row for text in warnings for row in self.note_lines(text, "warning", width)[:2]
        ]

    @override
    def shown(self) -> Sequence[Item]:
        """Typing also finds any session in the archive."""
        archive, text = self.shell.lab.loaded_archive, self.filter.text.strip()
        visits = [self._visit(visit) for visit in self._visits[: None if text else _MOST_VISITS]]
        drafts = self._drafts[: _MOST_TO_RESUME - (0 if text else len(visits))]
        resumed = [*visits, *(self._session(entry, msg("home.resume")) for entry in drafts)]
        procedures = [self._procedure(offer) for offer in self._offers]
        lab = [Item(command.title, command.run, "", msg("home.lab")) for command in self._lab_commands()]
        if not text:
            return [*resumed, *self._usual_procedures(procedures), *self._usual_commands(lab)]
        self.items = [*resumed, *procedures, *lab]
        found = archive.search(text)[:_MOST_FOUND] if archive else []
        others = (self._session(entry, msg("home.in-archive")) for entry in found if entry not in drafts)
        return [*self._scanned(text), *super().shown(), *others]

    def _session(self, entry: "ArchiveEntry", section: Message) -> Item:
        title = joined(entry.number or entry.path.name, entry.model, entry.serial and f"№ {entry.serial}")
        detail = joined(
            entry.procedure_name, entry.date, verdict_word(entry.verdict, entry.kind), separator=" · "
        )
        return Item(
            title, lambda: _actions().open_file(self.shell, entry.path), detail, section, entry.verdict
        )

    def _visit(self, visit: "Visit") -> Item:
        title = joined(msg("visit.title"), visit.customer, separator=": ")
        detail = joined(visit.date, msg("visit.count", count=len(visit.instruments)), separator=" · ")
        return Item(title, lambda: _actions().open_visit(self.shell, visit), detail, msg("home.resume"))

    def _scanned(self, serial: str) -> Iterator[Item]:
        for visit in self._visits:
            if listed := visit.find(serial, None):
                title, section = joined(listed.model, f"№ {listed.serial}"), msg("visit.title")
                yield Item(title, partial(self._open_listed, visit, serial), visit.customer or "", section)

    def _open_listed(self, visit: "Visit", serial: str) -> None:
        _actions().open_visit(self.shell, visit, serial)

    def _usual_procedures(self, items: Sequence[Item]) -> list[Item]:
        """Choose those used lately, then the lab's own. They keep their order, for those who count keys."""
        used = {entry.procedure for entry in self._entries[:_LATELY]}
        chosen = sorted(
            self._offers, key=lambda offer: (offer.id not in used, not offer.path or offer.example)
        )
        usual = [
            i for i, offer in zip(items, self._offers, strict=True) if offer in chosen[:_MOST_PROCEDURES]
        ]
        return [*usual, self._more(msg("home.all-procedures", count=len(items)), msg("home.new"), items)]

    def _usual_commands(self, items: Sequence[Item]) -> list[Item]:
        return [*items[:_ON_SCREEN], self._more(msg("home.more"), msg("home.lab"), items[_ON_SCREEN:])]

    def _more(self, title: Message, section: Message, items: Sequence[Item]) -> Item:
        plain = [replace(item, section=None) for item in items]
        return Item(title, lambda: self.shell.push(Picker(self.shell, section, plain)), "", section)

    def _procedure(self, offer: Offer) -> Item:
        name = joined(offer.shown_name, msg("home.example") if offer.example else None)
        return Item(name, partial(self._choose_kind, offer), offer.title, msg("home.new"))

    def _lab_commands(self) -> list[Command]:
        """These are listed on the screen too: the first few, and the rest behind one line."""
        shell = self.shell
        finish = Command(msg("office.finish-renaming"), lambda: _actions().offer_to_finish(shell))
        return [
            *([finish] if self._is_renaming else []),
            Command(msg("visit.all"), lambda: _actions().choose_visit(shell), "ctrl+n"),
            Command(msg("home.archive"), lambda: shell.push(_actions().ArchiveScreen(shell)), "f6"),
            Command(msg("arshin.title"), lambda: _actions().open_batch(shell)),
            Command(msg("home.register"), lambda: shell.push(_actions().RegisterScreen(shell))),
            Command(msg("review.queue"), lambda: shell.push(_actions().QueueScreen(shell))),
            Command(msg("home.settings"), lambda: _actions().open_settings(shell)),
            Command(msg("app.devices"), lambda: shell.push(_actions().DevicesScreen(shell))),
            Command(msg("work.tools-title"), lambda: _actions().open_tools(shell), "f8"),
        ]

    @override
    def commands(self) -> Sequence[Command]:
        shell = self.shell
        return [
            *self._lab_commands(),
            Command(msg("home.open"), lambda: _actions().ask_file(shell), "ctrl+o"),
            Command(msg("signing.verify-file"), lambda: _actions().verify_file(shell)),
            Command(msg("signing.sign-file"), lambda: _actions().sign_file(shell)),
            Command(msg("office.discarded-title"), lambda: _actions().show_discarded(shell)),
            Command(msg("home.worksheet"), lambda: _actions().choose_worksheet(shell)),
            Command(msg("sources.command"), lambda: _actions().choose_procedure(shell)),
        ]

    def _choose_kind(self, offer: Offer) -> None:
        shell, title = self.shell, joined(offer.shown_name, msg("fields.kind"), separator=" · ")
        # The procedure is compiled while the user chooses. Any fault comes up again when it is started.
        compiling = threading.Thread(target=_load_quietly, args=(offer,), daemon=True)
        compiling.start()

        def start(kind: str) -> None:
            compiling.join()
            _actions().start(shell, offer, kind)

        items = [Item(msg(f"common.{kind}"), partial(start, kind)) for kind in offer.kinds]
        shell.push(Picker(shell, title, items, about=offer.title))
