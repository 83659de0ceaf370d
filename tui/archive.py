"""The archive: search as you type, filters, an instrument's history, what falls due, and recalls."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from pathlib import Path
from typing import overload

from typing_extensions import override

from ..lab.archive.entry import ArchiveEntry
from ..lab.archive.selection import Selection, state_word
from ..lab.drafts.new_sessions import verify_again
from ..lab.issuing.review import recalled
from ..lab.register.used import UsedStandard
from ..lab.register.withdrawn import not_carried
from ..lab.session_files import load
from ..lab.settings import DUE_DAYS, save_settings, setting
from ..model.field import Field
from ..model.message import Message, UserError, joined, msg
from .archive_export import export_journal, export_papers
from .archive_filter import FilterMenu
from .archive_table import ArchiveTable, longest_number
from .arshin import open_batch
from .discarding import ask_to_discard, show_discarded
from .form import Prompt
from .labels import label_entries
from .mode import Command, ModeStack
from .panels import divider, indented
from .picker import Item, Picker
from .reader import Reader
from .renaming import choose_name
from .review import annul_files
from .text import BLANK, ScreenLine, drawn_window, filled, line, wrap
from .work.workspace import open_file, open_new

_Export = Callable[[ModeStack, Sequence[ArchiveEntry]], object]
_EXPORTS: Sequence[tuple[Message, _Export]] = (
    (msg("home.export-csv"), export_journal),
    (msg("home.export-arshin"), open_batch),
    (msg("office.export-papers"), export_papers),
    (msg("labels.title"), label_entries),
)
_NOTES = 3  # lines under the table. Always as many, so that it does not jump


class _Items(Sequence[Item]):
    """Makes an entry's item only when it is chosen: there may be ten thousand."""

    def __init__(self, entries: Sequence[ArchiveEntry], choose: Callable[[ArchiveEntry], object]) -> None:
        self.entries, self._choose = entries, choose

    @override
    def __len__(self) -> int:
        return len(self.entries)

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Item]: ...
    @override
    def __getitem__(self, index: int | slice) -> Item | Sequence[Item]:
        if isinstance(index, slice):
            return _Items(self.entries[index], self._choose)
        entry = self.entries[index]
        return Item(entry.summary, partial(self._choose, entry))


class ArchiveScreen(Picker):
    stays_open = True

    def __init__(self, shell: ModeStack, title: object = None, selection: Selection | None = None) -> None:
        super().__init__(shell, title or msg("office.archive"))
        self.archive, self.selection = shell.lab.archive, selection or Selection()
        self._marked: set[Path] = set()
        self._indexed: object = None  # the archive's entries, as they were when these were worked out:
        self._scope: Sequence[ArchiveEntry] = ()
        self._filtered: Sequence[ArchiveEntry] = ()
        self._number_width, self._has_registry = 0, False
        self._found: tuple[str, _Items] | None = None
        shell.lab.refresh_archive()

    def scope(self) -> Sequence[ArchiveEntry]:
        """Return what the screen is about, before any filter or search."""
        return self.archive.entries

    def select(self, selection: Selection) -> None:
        self.selection, self._indexed, self.selected = selection, None, 0

    @override
    def resume(self) -> None:
        """The search stays as it was typed."""
        self.shell.lab.refresh_archive()

    @override
    def shown(self) -> _Items:
        entries, text = self.archive.entries, self.filter.text
        under_cursor = self._current() if self._indexed is not None else None
        if self._indexed is not entries:
            self._indexed, self._scope, self._found = entries, self.scope(), None
            self._filtered, self._number_width = self.selection.of(self._scope), longest_number(self._scope)
            if self._marked:
                self._marked &= {entry.path for entry in self._scope}
            self._has_registry = any(entry.registry_state for entry in self._scope)
        if self._found is None or self._found[0] != text:
            self._found = (text, _Items(self.archive.search(text, self._filtered), self._choose))
            if under_cursor and self.selected:  # news from the disk must not move the cursor to another
                paths = (entry.path for entry in self._found[1].entries)
                self.selected = next(
                    (n for n, p in enumerate(paths) if p == under_cursor.path), self.selected
                )
        return self._found[1]

    def _current(self) -> ArchiveEntry | None:
        entries = self._found[1].entries if self._found else ()
        return entries[min(self.selected, len(entries) - 1)] if entries else None

    def chosen(self) -> Sequence[ArchiveEntry]:
        """Return what an action on many is for: the marked sessions, or else all those listed."""
        if not self.archive.is_whole:
            raise UserError("office.still-reading")
        listed = self.shown().entries
        return [entry for entry in self._scope if entry.path in self._marked] if self._marked else listed

    @override
    def heading(self) -> tuple[object, ScreenLine]:
        count = msg("home.found" if self.archive.is_whole else "home.indexing", count=len(self.shown()))
        marked = msg("office.marked", count=len(self._marked)) if self._marked else None
        return self.title, line(f" {self.words(joined(count, marked, separator=' · '))} ", "bar")

    @override
    def hints(self) -> Sequence[tuple[str, Message]]:
        return ()  # the commands need the footer's room

    @override
    def help(self) -> Sequence[tuple[int, object]]:
        return ((0, self.title), (1, msg("office.archive-help")), (1, msg("office.table-help")))

    @override
    def draw(self, width: int, height: int) -> Sequence[ScreenLine]:
        entries = self.shown().entries
        self.selected = max(min(self.selected, len(entries) - 1), 0)
        table = ArchiveTable(self.shell.words, width, self._number_width, has_registry=self._has_registry)
        current = self._current()
        top: list[ScreenLine] = [
            ((" › ", "accent"), *self.filter.spans(min(width - 4, 76), self.words(msg("office.search"))))
        ]
        if self.selection:
            top.append(
                line(
                    " " + self.words(joined(msg("office.filter"), self.selection.worded, separator=": ")),
                    "accent",
                )
            )
        top.append(table.headings())
        notes = list(self.below(width - 2))[:6]
        notes += [BLANK] * (_NOTES - len(notes))
        room = height - len(top) - len(notes)
        rows = drawn_window(
            entries, lambda e: table.row(e, is_current=e is current, marked=self._marked), self.selected, room
        )
        rows = rows or [BLANK, line("   " + self.words(msg("app.nothing-found")), "dim")]
        rule = [divider()] if len(rows) + 2 <= room else []
        return [*top, *filled(rows, room - len(rule)), *rule, *indented(notes)]

    @override
    def below(self, width: int) -> Sequence[ScreenLine]:
        entry = self._current()
        about = None
        if entry:
            registry = entry.registry_state and state_word(entry.registry_state)
            about = joined(
                entry.summary, entry.procedure_name, entry.verifier or None, registry, separator=" · "
            )
        return super().below(width) or wrap(self.words(about or ""), width, "accent")[:_NOTES]

    @override
    def commands(self) -> Sequence[Command]:
        unmark = [Command(msg("office.unmark"), self._marked.clear)] if self._marked else []
        return [
            Command(msg("office.filter-title"), self._filter, "f5", msg("office.filter")),
            *self.own_commands(),
            Command(msg("office.export-title"), self._choose_export, "ctrl+e", msg("office.export")),
            Command(msg("office.mark"), self._mark, "ctrl+t"),
            *unmark,
            Command(msg("office.rename"), self._rename),
            *([Command(msg("office.discard-marked"), self._discard_marked)] if self._marked else []),
            Command(msg("office.discarded-title"), partial(show_discarded, self.shell)),
            *(Command(title, partial(self._export, export)) for title, export in _EXPORTS),
        ]

    def own_commands(self) -> Sequence[Command]:
        shell = self.shell
        standard = Field(key="standard", type="text", label=msg("home.recall"), help=msg("home.recall-help"))
        ask = Prompt(shell, standard, self._recall)
        return [
            Command(_due_title(shell), self._show_due, "f6", msg("home.due-short")),
            Command(standard.label, partial(shell.push, ask), "f7", msg("home.recall-short")),
            Command(msg("home.problems"), self._problems, "f8", msg("home.problems-short")),
        ]

    def _filter(self) -> None:
        self.shown()
        FilterMenu(self.shell, self._scope, self.selection, self.select).open()

    def _mark(self) -> None:
        self.shown()
        if entry := self._current():
            self._marked ^= {entry.path}
            self.selected = min(self.selected + 1, len(self.shown()) - 1)

    def _choose_export(self) -> None:
        about = msg(
            "office.export-marked" if self._marked else "office.export-listed", count=len(self.chosen())
        )
        items = [Item(title, partial(self._export, export)) for title, export in _EXPORTS]
        self.shell.push(Picker(self.shell, msg("office.export"), items, about=about))

    def _export(self, export: _Export) -> None:
        if not (entries := self.chosen()):
            raise UserError("office.none-listed")
        export(self.shell, entries)

    def _rename(self, entry: ArchiveEntry | None = None) -> None:
        """The search only finds the name. It is mended wherever the marks, or else the filter, allow."""
        chosen = self.chosen()
        choose_name(self.shell, chosen if self._marked else self.selection.of(self.archive.entries), entry)

    def _discard_marked(self) -> None:
        entries = self.chosen()
        if any(entry.issued for entry in entries):
            raise UserError("office.issued-stays")
        about = joined(*(entry.number or entry.path.name for entry in entries), separator=", ")
        ask_to_discard(self.shell, [entry.path for entry in entries], about)

    def _show_due(self) -> None:
        self.shell.push(DueScreen(self.shell, selection=Selection(customer=self.selection.customer)))

    def _recall(self, text: str) -> None:
        self.shell.push(RecallScreen(self.shell, text, partial(self.archive.standards_named, text)))

    def _problems(self) -> None:
        archive = self.archive
        broken = (
            msg("common.at", place=str(e.path), cause=msg("records.seal-broken"))
            for e in archive.entries
            if e.standing == "changed"
        )
        texts = [*archive.conflicts(), *(damaged.message for damaged in archive.damaged), *broken]
        lines = [(1, text) for text in texts or [msg("home.no-problems")]]
        self.shell.push(Reader(self.shell, msg("home.problems"), lines))

    def _choose(self, entry: ArchiveEntry) -> None:
        items = [
            Item(msg("home.open-session"), partial(open_file, self.shell, entry.path)),
            Item(msg("work.again"), partial(self._again, entry)),
            Item(msg("home.history"), partial(self._history, entry)),
        ]
        if recalled([entry]):
            items.append(Item(msg("review.annul"), partial(annul_files, self.shell, [entry], entry.summary)))
        items.append(Item(msg("office.rename"), partial(self._rename, entry)))
        if not entry.issued:
            discard = partial(ask_to_discard, self.shell, [entry.path], entry.summary)
            items.append(Item(msg("office.discard"), discard))
        about = joined(entry.summary, entry.why, separator=". ")
        self.shell.push(Picker(self.shell, entry.path.name, items, about=about))

    def _again(self, entry: ArchiveEntry) -> None:
        """Start from the instrument's last session, whichever of them was picked."""
        last = load(self.archive.last_of(entry).path)
        draft = verify_again(last, settings=self.shell.lab.settings, archive=self.archive)
        open_new(self.shell, draft)
        if notes := not_carried(last.standards, draft, self.archive.home):
            self.shell.say(joined(*notes), "warning")

    def _history(self, entry: ArchiveEntry) -> None:
        lines = self.archive.history(entry)
        self.shell.push(Reader(self.shell, msg("home.history"), [(1, text) for text in lines]))


class DueScreen(ArchiveScreen):
    @override
    def scope(self) -> Sequence[ArchiveEntry]:
        self.title = _due_title(self.shell)
        return self.archive.due(date.today(), setting(self.shell.lab.last_settings, DUE_DAYS.key))

    @override
    def own_commands(self) -> Sequence[Command]:
        ask = Prompt(self.shell, DUE_DAYS, self._look_ahead)
        return [Command(DUE_DAYS.label, partial(self.shell.push, ask), "f6", msg("office.horizon"))]

    def _look_ahead(self, days: int | str) -> None:
        save_settings(self.shell.lab.home, {DUE_DAYS.key: days or None})
        self.shell.lab.read_settings()
        self.select(self.selection)


class RecallScreen(ArchiveScreen):
    """`standards` is asked again as the archive grows."""

    def __init__(self, shell: ModeStack, name: str, standards: Callable[[], set[UsedStandard]]) -> None:
        super().__init__(shell, joined(msg("home.recall"), name, separator=": "))
        self._name, self._standards = name, standards

    @override
    def scope(self) -> Sequence[ArchiveEntry]:
        return self.archive.having_used(self._standards())

    @override
    def own_commands(self) -> Sequence[Command]:
        return [Command(msg("review.annul-all"), self._annul_all, "f9", msg("review.annul-short"))]

    def _annul_all(self) -> None:
        entries = recalled(self.chosen())
        if not entries:
            raise UserError("review.none-recalled", standard=self._name)
        names = sorted({used.title for used in self._standards()})
        annul_files(self.shell, entries, msg("review.recalled", count=len(entries), standards=names))


def _due_title(shell: ModeStack) -> Message:
    return msg("home.due", days=setting(shell.lab.last_settings, DUE_DAYS.key))
