"""One point: its parameters, then its readings in the order in which they are taken."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property, partial

from typing_extensions import override

from ...calc.immutable import replace
from ...engine.plan import propose, titles
from ...lab.clock import now
from ...model.assessment import Finding, Point
from ...model.edit import Edit
from ...model.field import Choice, Field, Table
from ...model.message import UserError, msg
from ...model.session import Address, is_live
from ..cells import InputCell
from ..text import ScreenLine
from .host import PageHost
from .page import SessionPage
from .readings import ReadingGrid
from .series_view import SeriesView


class SeriesPage(SessionPage):
    def __init__(self, work: PageHost, point: Point, concerning: Sequence[Finding]) -> None:
        """`concerning` holds the session's findings that name this series, wherever they arose."""
        super().__init__(work)
        self.grid, self._concerning = ReadingGrid(point), concerning
        self.point, self.step, self.table = point, point.step, point.table
        self.observed = point.started  # until then, its values are only proposed
        self.id = self.address = ("series", point.id)
        self.title, self.instruction, self.clause = point.title, point.step.instruction, point.step.clause

    @property
    @override
    def short(self) -> object:
        named = self.table.get("standard") if "standard" in self.step.each else None
        if isinstance(named, str) and _id_says_little(named, self.session.standards):
            return titles(self.session, self.step, self.table, by_name=True)[1]
        return self.point.short

    @override
    def owns(self, address: Address) -> bool:
        return address[:2] == self.address

    @cached_property
    @override
    def findings(self) -> Sequence[Finding]:
        """Only the session's copy of a doubt knows of its confirmation."""
        own = [finding for finding in self.point.findings if not finding.doubt]
        others = [finding for finding in self._concerning if finding not in own]
        doubted = {f.address for f in self.point.findings if f.doubt and f.series != self.point.id}
        if doubted:
            others += [f for f in self.assessment.findings if f.doubt and f.address in doubted]
        return [finding for finding in (*own, *others) if finding.status != "pass"]

    @property
    @override
    def status(self) -> str:
        if not self.point.live:
            return "doubt" if self.doubts else "void"
        return super().status if self.point.started else "incomplete"

    @property
    @override
    def missing(self) -> bool:
        return self.point.live and (super().missing or not self.point.started)

    @override
    def cell_near(self, address: Address) -> InputCell:
        if address[2:] == ("times",):
            address = (*self.address, self.step.timed)
        return super().cell_near(address)

    @cached_property
    def _others(self) -> list[Table]:
        return [
            t
            for t in self.session.series
            if t.get("step") == self.step.id and t["id"] != self.point.id and is_live(t)
        ]

    @property
    @override
    def progress(self) -> str:
        have = sum(len(self.grid.values(column)) for column in self.grid.columns)
        needed = sum(map(self.grid.needed, self.grid.columns))
        return f"{have}/{needed}" if 0 < have < needed else ""

    def reusable(self, column: Field) -> Table | None:
        """Return the latest series whose readings in this column may be taken over."""
        if not column.reuse or self.grid.values(column):
            return None
        alike = (
            t
            for t in reversed(self._others)
            if all(t.get(key) == self.table.get(key) for key in column.reuse)
        )
        return next((table for table in alike if len(table.get(column.key, ())) >= column.count), None)

    @override
    def build_cells(self) -> Sequence[InputCell]:
        cells = self.field_cells(
            (field for field in self.step.fields if not field.count), self.table, self.address, self.point
        )
        for cell in cells:
            if (field := cell.field) is not None:
                cell.choices = self._names(field)
                cell.hint = msg("app.several") if cell.takes_several else None
                cell.proposal = partial(self._proposal, field)
        grid = [
            cell
            for index, column in enumerate(self.grid.columns)
            for cell in self._column_cells(column, index)
        ]
        if self.step.alternate:
            grid.sort(key=lambda cell: cell.place or ())
        for column in self.step.columns:
            if column not in self.grid.columns:
                aside = self._column_cells(column, None)
                # Of readings taken around the series, only the first comes before the grid.
                before = 1 if column.around else len(aside)
                cells += aside[:before]
                grid += aside[before:]
        return [*cells, *grid]

    def _names(self, field: Field) -> list[Choice]:
        if not field.to:
            return []
        tables = self.session.named(field.to)
        return [Choice(name, _label(name, tables[name])) for name in self.session.names(field.to, field.role)]

    def _proposal(self, field: Field) -> object:
        names = self._names(field)
        if field.type == "ref" and len(names) == 1:
            return names[0].value
        return propose(self.session, self.step, self.table, field)

    def _column_cells(self, column: Field, index: int | None) -> list[InputCell]:
        """Make a cell of each reading, and of the place for the next."""
        values, cells = self.grid.values(column), []
        needed, wanted = self.grid.needed(column), self.grid.wanted(column)
        for row, value in enumerate([*values, None]):
            address = (*self.address, column.key, row)
            label = msg("common.reading-number", label=column.label, number=row + 1)
            cell = InputCell(
                id=address, label=label, field=column, address=address, value=value, required=row < needed
            )
            cell.ask = row < wanted
            cell.place = None if index is None else (row, index)
            cell.previous = values[row - 1] if row else value or self._angle_beside(column)
            cells.append(cell)
        if column.around and not values:  # the room is as the series before left it
            cells[0].proposal = lambda: next(
                (t[column.key][-1] for t in reversed(self._others) if t.get(column.key)), None
            )
        if (source := self.reusable(column)) is not None:
            cells[0].hint = msg(
                "work.reuse", count=len(source[column.key]), series=titles(self.session, self.step, source)[1]
            )
        elif self.step.spectra and not values:
            cells[0].hint = msg("work.spectra-hint")
        elif not cells[-1].ask and index is not None:
            cells[-1].hint = msg("work.further" if self.point.full else "work.further-column")
        return cells

    def _angle_beside(self, column: Field) -> object:
        """Columns read in turn are read at one line of the circle."""
        first = self.grid.values(self.grid.columns[0])
        return first[0] if first and column.key in self.step.alternate else None

    @cached_property
    def resting_cell(self) -> InputCell:
        """Where the cursor waits when the series is whole: digits there are a further reading."""
        column = 0 if self.step.alternate else len(self.grid.columns) - 1
        return next((c for c in reversed(self.cells) if c.place and c.place[1] == column), self.cells[-1])

    @override
    def first_cell(self) -> InputCell:
        opened = [cell for cell in self.cells if cell.awaits_entry]
        begun = any(cell.place and cell.value is not None for cell in self.cells)
        return next((cell for cell in opened if cell.required or not begun), self.resting_cell)

    @override
    def after(self, cursor: Hashable, *, stored: bool) -> InputCell | None:
        names = [cell.id for cell in self.cells]
        if cursor not in names:
            return self.first_cell()
        index = names.index(cursor)
        cell, later = self.cells[index], self.cells[index + 1 :]
        if stored and cell.field and cell.place and not self.step.alternate and self._is_further(cell.field):
            empty = next(
                (other for other in later if other.field is cell.field and other.value is None), None
            )
            if empty is not None and empty is not self.resting_cell:
                return empty
        found = next((other for other in later if other.awaits_entry), None)
        if cell.place and not (found and found.place):  # the grid is finished before what follows it
            found = next(
                (other for other in self.cells if other.place and other.awaits_entry and other.required),
                found,
            )
        found = found or next((other for other in self.cells if other.awaits_entry and other.required), None)
        if found is None and stored and self._runs_on:
            return None
        skipped_in_grid = not stored and cell.value is None and cell.place
        return found or (None if skipped_in_grid else self.resting_cell)

    @override
    def field_after(self, cursor: Hashable) -> InputCell | None:
        """Past the parameters, a value must not land on a reading that is there already."""
        cell = super().field_after(cursor)
        return self.first_cell() if cell and cell.field and cell.field.count else cell

    @property
    def _runs_on(self) -> bool:
        """With one reading a point, the next value is the next point's."""
        single = all(column.count == 1 for column in self.grid.columns)
        return single and self.work.series_is_next() and self.status in ("pass", "warning", "doubt")

    def _is_further(self, column: Field) -> bool:
        """One reading beyond those asked for may be followed by more, before the next column begins."""
        following = self.grid.columns[self.grid.columns.index(column) + 1 :]
        beyond = len(self.grid.values(column)) > max(column.count, column.advised)
        return beyond and not any(map(self.grid.values, following))

    @override
    def neighbour(self, cell: InputCell, key: str) -> InputCell | None:
        form = [other for other in self.cells if other.place is None]
        grid = {other.place: other for other in self.cells if other.place}
        if cell.place is None:
            index = form.index(cell) + {"up": -1, "down": 1}.get(key, 0)
            return form[max(index, 0)] if index < len(form) and key != "right" else grid.get((0, 0))
        row, column = cell.place
        if key in ("up", "down"):
            row += 1 if key == "down" else -1
            return form[-1] if row < 0 and form else grid.get((row, column))
        column += 1 if key == "right" else -1
        if cell.value is None and not self.step.alternate:  # from one column's end to the other's
            row = len(self.cells)
        return next((grid[above, column] for above in range(row, -1, -1) if (above, column) in grid), None)

    @override
    def edits(self, cell: InputCell, edit: Edit) -> list[Edit]:
        if not self.point.live:
            raise UserError("work.is-void")
        edits = self.edits_to_start(without=cell.address[2:3])
        if cell.field and cell.field.count:
            index, count = int(cell.address[-1]), len(self.grid.values(cell.field))
            if edit.new is None and index < count - 1:
                raise UserError("work.only-last")
            if cell.field.key == self.step.timed:
                edits += self._companions(edit, index)
        return [*edits, edit]

    def edits_to_start(self, without: Address = ()) -> list[Edit]:
        """A proposal that is typed over, named by `without`, is never recorded."""
        table = {key: value for key, value in self.table.items() if key not in without}
        return [] if self.point.started else [Edit(self.address, None, table, logged=False)]

    def edits_to_mark_simulated(self) -> list[Edit]:
        marked = self.table.get("simulated")
        return [] if marked else [Edit((*self.address, "simulated"), marked, True, logged=False)]

    def _companions(self, edit: Edit, index: int) -> Iterable[Edit]:
        """Keep a reading's time where a clause sets the interval; drop a spectrum that no longer gives it."""
        times, spectra = self.table.get("times", ()), self.table.get("spectra", ())
        draft = self.work.draft
        just_taken = draft.is_today if edit.source == "device" else draft.stamps_times
        if edit.old is None and self.step.wait_clause and just_taken and len(times) == index:
            yield Edit((*self.address, "times", index), None, now(), logged=False)
        elif edit.old is None and times:
            yield Edit((*self.address, "times"), times, None)
        elif edit.new is None and index < len(times):
            yield Edit((*self.address, "times", index), times[index], None, logged=False)
        kept = [spectrum for spectrum in spectra if spectrum.get("reading") != index + 1]
        if len(kept) < len(spectra):
            yield replace(
                edit, address=(*self.address, "spectra"), old=spectra, new=kept or None, logged=False
            )

    @override
    def notes(self, cell: InputCell) -> Iterable[tuple[object, str]]:
        if not self.point.live:
            yield msg("work.void-because", reason=self.table["void"]), "void"
        named = [("standards", name) for ref in self.step.standard_refs for name in ref.names_in(self.table)]
        for finding in self.assessment.findings:
            if finding.address[:2] in named and finding.status == "invalid" and finding not in self.findings:
                yield finding.message, "invalid"
        yield from super().notes(cell)
        # A figure of the whole step, such as the micrometer's run, is told with its last series.
        for finding in self.assessment.findings:
            if (
                finding.status == "pass"
                and finding.address == self.address
                and finding not in self.point.findings
            ):
                yield finding.message, "pass"
        # What the series lacks from another page would otherwise show only as missing figures.
        yield from (
            (f.message, "warning")
            for f in self.findings
            if f.status == "incomplete" and f.address[:1] != ("series",)
        )

    @override
    def draw(self, room: int, height: int) -> tuple[list[ScreenLine], int]:
        return SeriesView(self, self.grid).draw(room, height)


def _label(name: str, table: Table) -> str:
    own = table.get("name", "")
    if not own:
        return name
    return own if _plain(name) in _plain(own) else f"{own} ({name})"


def _plain(name: str) -> str:
    return name.casefold().replace("-", " ")


def _id_says_little(id: str, standards: Mapping[str, Table]) -> bool:
    """Of standards whose names begin alike, an id made from that beginning does not say which is meant."""
    names = {key: _plain(table.get("name", "")) for key, table in standards.items()}
    own = names.pop(id, "")
    alike = [name for name in names.values() if name != own and name.split()[:2] == own.split()[:2]]
    return bool(alike) and (_plain(id) not in own or any(_plain(id) in name for name in alike))
