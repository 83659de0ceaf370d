"""The lab at a glance, beside the home screen: what was issued last, and what falls due."""

from collections.abc import Sequence
from datetime import date
from itertools import islice

from ...lab.archive.entry import ArchiveEntry
from ...lab.settings import DUE_DAYS, setting
from ...model.message import joined, msg
from ..mode import ModeStack
from ..panels import Panel
from ..text import MARKS, ScreenLine, Span, column_headings, keep_end, line, pad

_MOST = 40  # rows of a list
_DATE = 10  # cells


class LabOverview:
    def __init__(self, shell: ModeStack) -> None:
        self._shell = shell
        self._entries: object = None  # of the archive, when the lists were asked for
        self._lists: tuple[Sequence[ArchiveEntry], Sequence[ArchiveEntry]] = ((), ())

    def panels(self, room: int, height: int) -> list[Panel]:
        self._keep_up()
        words, (issued, due) = self._shell.words, self._lists
        if not issued:
            return []
        most = height // 2 - 3
        ending = [self._row(MARKS["warning"], entry.ends, entry, room) for entry in due[:most]]
        nothing = [line(words(msg("look.none-due")), "dim")]
        falling = [self._headings(msg("office.column-validity"), room), *ending] if due else nothing
        rows = [self._row(MARKS[e.verdict], e.date, e, room) for e in issued[: height - len(falling) - 5]]
        return [
            Panel(words(msg("look.issued")), [self._headings(msg("office.column-date"), room), *rows]),
            Panel(words(msg("home.due", days=self._days)), falling, line(f" {len(due)} ", "dim")),
        ]

    @property
    def _days(self) -> int:
        return setting(self._shell.lab.last_settings, DUE_DAYS.key)

    def _keep_up(self) -> None:
        """A large archive takes too long to go through between two keys."""
        archive, days = self._shell.lab.loaded_archive, self._days
        if archive is None or not archive.is_whole or archive.entries is self._entries:
            return
        entries = self._entries = archive.entries

        def look() -> tuple[list[ArchiveEntry], list[ArchiveEntry]]:
            issued = (e for e in entries if e.issued and e.standing == "stands" and e.copy_of is None)
            return list(islice(issued, _MOST)), archive.due(date.today(), days)

        def done(lists: tuple[list[ArchiveEntry], list[ArchiveEntry]]) -> None:
            if entries is self._entries:
                self._lists = lists

        self._shell.jobs.background(look, done)

    def _headings(self, day: object, room: int) -> ScreenLine:
        names = map(self._shell.words, (day, msg("office.column-instrument"), msg("office.column-customer")))
        return column_headings(zip(names, (_DATE + 2, *_widths(room)), strict=True))

    def _row(self, mark: Span, day: date | None, entry: ArchiveEntry, room: int) -> ScreenLine:
        words, (instrument, customer) = self._shell.words, _widths(room)
        name = keep_end(words(joined(entry.model, entry.serial)), instrument)
        owner = pad(words(entry.owner or entry.customer), customer)
        return (mark, (f" {pad(words(day), _DATE)} {pad(name, instrument)} ", ""), (owner, "dim"))


def _widths(room: int) -> tuple[int, int]:
    rest = room - _DATE - 4
    return rest // 2, rest - rest // 2
