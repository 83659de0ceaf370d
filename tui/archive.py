"""The archive: search as you type, an instrument's history, what falls due, and recalls."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from typing import overload

from typing_extensions import override

from ..lab.archive_entry import ArchiveEntry
from ..lab.new_sessions import verify_again
from ..lab.review import recalled
from ..lab.session_files import load
from ..model.field import Field
from ..model.message import UserError, joined, msg
from .form import Prompt
from .mode import Command, ModeStack
from .picker import Item, Picker
from .reader import Reader
from .review import annul_files
from .text import ScreenLine, line, wrap
from .work.workspace import open_file, open_new
from .written_files import show_written

_DUE_DAYS = 60


class _Items(Sequence[Item]):
    """Makes an entry's item only when it is looked at: there may be ten thousand."""

    def __init__(self, entries: Sequence[ArchiveEntry], item: Callable[[ArchiveEntry], Item]) -> None:
        self.entries, self._item = entries, item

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
            return [self._item(entry) for entry in self.entries[index]]
        return self._item(self.entries[index])


class ArchiveScreen(Picker):
    stays_open = True

    def __init__(
        self,
        shell: ModeStack,
        title: object = None,
        only: Sequence[ArchiveEntry] | None = None,
        standards: Sequence[str] = (),
    ) -> None:
        super().__init__(shell, title or msg("home.archive"))
        self._archive, self._only = shell.lab.archive, only
        self._recalled = standards
        self._found: tuple[object, str, _Items] | None = None
        shell.lab.refresh_archive()

    @override
    def resume(self) -> None:
        """The search stays as it was typed."""
        self.shell.lab.refresh_archive()

    @override
    def shown(self) -> _Items:
        entries, text = self._archive.entries, self.filter.text
        if self._found is None or self._found[0] is not entries or self._found[1] != text:
            found = self._archive.search(text)
            if self._only is not None:
                matching = {entry.path: entry for entry in found}
                found = [matching[entry.path] for entry in self._only if entry.path in matching]
            self._found = (entries, text, _Items(found, self._item))
        return self._found[2]

    def _item(self, entry: ArchiveEntry) -> Item:
        title = joined(entry.date, entry.number, joined(entry.model, entry.serial), separator="  ")
        status = entry.verdict if entry.standing == "stands" else "void"
        if entry.standing in ("changed", "clash"):
            status = "invalid"
        return Item(title, partial(self._choose, entry), entry.owner, status=status)

    @override
    def below(self, width: int) -> Sequence[ScreenLine]:
        found = self.shown()
        count = msg("home.indexing" if self.shell.lab.refreshing else "home.found", count=len(found))
        entry = found.entries[self.selected] if found else None
        about = joined(entry.procedure_name, entry.summary, separator=" · ") if entry else None
        return super().below(width) or [
            *wrap(self.words(about), width, "accent")[:2],
            line(self.words(count), "dim"),
        ]

    @override
    def commands(self) -> Sequence[Command]:
        due = msg("home.due", days=_DUE_DAYS)
        standard = Field(key="standard", type="text", label=msg("home.recall"), help=msg("home.recall-help"))
        return [
            Command(
                due,
                lambda: self._narrow(due, self._archive.due(date.today(), _DUE_DAYS)),
                "f6",
                msg("home.due-short"),
            ),
            Command(
                standard.label,
                lambda: self.shell.push(Prompt(self.shell, standard, self._recall)),
                "f7",
                msg("home.recall-short"),
            ),
            Command(msg("home.problems"), self._problems, "f8", msg("home.problems-short")),
            *(
                [Command(msg("review.annul-all"), self._annul_all, "f9", msg("review.annul-short"))]
                if self._recalled
                else []
            ),
            Command(msg("home.export-csv"), partial(self._export, arshin=False)),
            Command(msg("home.export-arshin"), partial(self._export, arshin=True)),
        ]

    def _narrow(self, title: object, entries: Sequence[ArchiveEntry]) -> None:
        self.shell.push(ArchiveScreen(self.shell, title, entries))

    def _recall(self, text: str) -> None:
        title, archive = joined(msg("home.recall"), text, separator=": "), self._archive
        self.shell.push(ArchiveScreen(self.shell, title, archive.using(text), archive.standards(text)))

    def _annul_all(self) -> None:
        entries = recalled(self.shown().entries)
        if not entries:
            raise UserError("review.none-recalled", standard=self._recalled)
        annul_files(self.shell, entries, msg("review.recalled", count=len(entries), standards=self._recalled))

    def _problems(self) -> None:
        archive = self._archive
        broken = (
            msg("common.at", place=str(e.path), cause=msg("records.seal-broken"))
            for e in archive.entries
            if e.standing == "changed"
        )
        texts = [*archive.conflicts(), *(damaged.message for damaged in archive.damaged), *broken]
        self.shell.push(
            Reader(
                self.shell, msg("home.problems"), [(1, text) for text in texts or [msg("home.no-problems")]]
            )
        )

    def _export(self, *, arshin: bool) -> None:
        from ..lab.exports import write_arshin, write_csv

        lab, paths = self.shell.lab, [entry.path for entry in self.shown().entries]
        if arshin:
            write = partial(
                write_arshin, paths, lab.home.papers / f"arshin_{date.today()}.xml", settings=lab.settings
            )
        else:
            write = partial(
                write_csv,
                paths,
                lab.home.papers / f"journal_{date.today()}.csv",
                language=self.shell.words.language,
            )
        self.shell.say(msg("work.writing"), "incomplete")
        self.shell.jobs.background(
            partial(write, archive=self._archive),
            lambda r: show_written(self.shell, r.written, [*r.problems, *r.warnings, *r.outcome[:-1]]),
        )

    def _choose(self, entry: ArchiveEntry) -> None:
        items = [
            Item(msg("home.open-session"), partial(open_file, self.shell, entry.path)),
            Item(msg("work.again"), partial(self._again, entry)),
            Item(msg("home.history"), partial(self._history, entry)),
        ]
        if recalled([entry]):
            items.append(Item(msg("review.annul"), partial(annul_files, self.shell, [entry], entry.summary)))
        about = joined(entry.summary, entry.why, separator=". ")
        self.shell.push(Picker(self.shell, entry.path.name, items, about=about))

    def _again(self, entry: ArchiveEntry) -> None:
        """Start from the instrument's last session, whichever of them was picked."""
        last = load(self._archive.last_of(entry).path)
        open_new(self.shell, verify_again(last, settings=self.shell.lab.settings, archive=self._archive))

    def _history(self, entry: ArchiveEntry) -> None:
        lines = self._archive.history(entry)
        self.shell.push(Reader(self.shell, msg("home.history"), [(1, text) for text in lines]))
