"""A list of standards as it will be read, before anything is stored. The user maps its columns here."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from typing_extensions import override

from ..engine.catalog import offered
from ..lab.register.columns import Column
from ..lab.register.importing import RegisterImport
from ..lab.register.mapping import IGNORE, KEEP, header_key, own_key
from ..model.field import Field
from ..model.message import Message, Quantity, joined, msg
from .mode import ModeStack
from .picker import Item, Picker
from .reader import Reader
from .text import ScreenLine, wrap

_FIRST_ROWS = 5


class ImportPreview(Picker):
    stays_open = True

    def __init__(self, shell: ModeStack, path: Path) -> None:
        super().__init__(shell, joined(msg("import.preview"), path.name, separator=" · "))
        home = shell.lab.home
        self._source = RegisterImport(home, path, [offer.load() for offer in offered(home)[0]])
        self._list()

    def _list(self) -> None:
        self._report = report = self._source.preview()
        if report.problems:
            items = [
                Item(msg("import.stopped", count=len(report.problems)), self._read_all, status="invalid")
            ]
        else:
            counts = {"added": len(report.added), "updated": len(report.updated)}
            items = [Item(msg("import.store", **counts, unchanged=len(report.unchanged)), self._store)]
        for column, cells in report.columns.values():
            status = "warning" if column.is_unknown else "pass" if column.field else "void"
            choose = partial(self._choose, column, cells)
            items.append(Item(column.header, choose, _taken_for(column), msg("import.columns"), status))
        fields = {column.field.key: column.field for column, _ in report.columns.values() if column.field}
        for table in report.standards[:_FIRST_ROWS]:
            values = _values(table, list(fields.values()))
            lines = [(1, joined(label, value, separator=": ")) for label, value in values]
            show = partial(self._read, lines)
            row = joined(*(value for _, value in values), separator=" · ")
            items.append(Item(row, show, section=msg("import.first-rows")))
        items += [
            Item(text, self._read_all, "", msg("import.problems"), "invalid") for text in report.problems
        ]
        items += [Item(text, self._read_all, "", msg("import.notes"), "warning") for text in report.notes]
        self.items = items

    @override
    def below(self, width: int) -> Sequence[ScreenLine]:
        """The list cuts long lines, so the chosen one is here in full; under the first, the chief concern."""
        items, report = self.shown(), self._report
        if self.notice or not items:
            return super().below(width)
        item = items[self.selected]
        if item is not self.items[0]:
            return wrap(self.words(joined(item.title, item.detail, separator=" ")), width, "dim")[:4]
        if report.problems:
            return self.note_lines(report.problems[0], "invalid", width)[:4]
        if report.unknown:
            unknown = msg("import.unknown-columns", columns=report.unknown)
            return self.note_lines(unknown, "warning", width)[:4]
        if report.notes:
            return self.note_lines(msg("import.notes-below", count=len(report.notes)), "warning", width)
        return ()

    @override
    def help(self) -> Sequence[tuple[int, object]]:
        return ((0, msg("import.preview")), (1, msg("import.preview-help")))

    def _read(self, lines: Sequence[tuple[int, object]]) -> None:
        self.shell.push(Reader(self.shell, self.title, lines))

    def _read_all(self) -> None:
        lines: list[tuple[int, object]] = []
        sections = (
            (msg("import.problems"), self._report.problems),
            (msg("import.notes"), self._report.notes),
        )
        for title, texts in sections:
            lines += [(0, title), *((1, text) for text in texts)] if texts else []
        self._read(lines)

    def _choose(self, column: Column, cells: list[str]) -> None:
        items = [
            Item(msg("import.keep"), partial(self._map, column, KEEP), own_key(column.header)),
            Item(msg("import.ignore"), partial(self._map, column, IGNORE)),
        ]
        for key, field in self._source.headers.fields.items():
            items.append(Item(field.label, partial(self._map, column, key), key, msg("import.fields")))
        now = next(
            (at for at, item in enumerate(items) if column.field and item.detail == column.field.key), 0
        )
        title = msg("import.what-is", column=column.header)
        about = joined(*(cell[:40] for cell in cells), separator=" · ")
        self.shell.push(Picker(self.shell, title, items, about=about, selected=now if column.field else 1))

    def _map(self, column: Column, target: str) -> None:
        self._source.chosen[header_key(column.header)] = target
        self._list()
        self.selected = next((at for at, item in enumerate(self.items) if item.title == column.header), 0)

    def _store(self) -> None:
        report = self._source.store()
        self.shell.pop(self)
        lines = [(0, report.summary), *((1, note) for note in report.notes)]
        self.shell.push(Reader(self.shell, msg("home.import"), lines))


def _taken_for(column: Column) -> object:
    if column.field is None:
        return joined("→", msg("import.ignored"))
    if column.is_unknown:
        return joined("→", msg("import.unknown"))
    return joined(
        "→", joined(column.field.label, column.unit, column.k and f"k = {column.k}", separator=", ")
    )


def _values(table: dict[str, Any], fields: list[Field]) -> list[tuple[Message, object]]:
    """Return what was read, each number with its unit, and the lab's own keys last."""
    values: list[tuple[Message, object]] = []
    for field in sorted(fields, key=lambda field: field.key.startswith("x_")):
        value, unit = field.value_in(table), table.get("units", {}).get(field.key)
        if isinstance(value, list):
            values.append((field.label, tuple(value)))
        elif value is not None:
            values.append((field.label, Quantity(value, unit) if unit else field.worded(value, unit=False)))
    return values
