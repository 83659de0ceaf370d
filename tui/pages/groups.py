"""Pages that list several things of a kind. Only the one under the cursor is unfolded."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from typing_extensions import override

from ...calc.immutable import replace
from ...model.edit import Edit
from ...model.field import Field
from ...model.message import UserError, joined, msg
from ...model.profile import Collection
from ...model.session import Address, free_name
from ..cells import InputCell
from ..mode import Command
from ..picker import Item
from ..text import BLANK, MARKS, ScreenLine, pad_apart, width
from .host import PageHost
from .page import SessionPage

NEW = "new"


@dataclass(slots=True)
class Group:
    """`address` is empty for the blank one that typing fills."""

    id: Hashable
    title: object
    cells: list[InputCell]
    summary: object = ""
    address: Address = ()
    status: str = ""


class GroupPage(SessionPage):
    def build_groups(self) -> list[Group]:
        raise NotImplementedError

    @cached_property
    def groups(self) -> list[Group]:
        groups = self.build_groups()
        for group in groups:
            for cell in group.cells:
                cell.group = group.id
        return groups

    @property
    def current(self) -> Group | None:
        return next((group for group in self.groups if group.id == self.work.cell.group), None)

    @override
    def build_cells(self) -> Sequence[InputCell]:
        return [*(cell for group in self.groups for cell in group.cells), self.onward()]

    def status_of(self, address: Address) -> str:
        return self.mark([finding for finding in self.findings if finding.address[: len(address)] == address])

    @override
    def neighbour(self, cell: InputCell, key: str) -> InputCell | None:
        if key in ("up", "down"):
            found = super().neighbour(cell, key)
            if found is None or found.group == cell.group:
                return found
            # A blank group is entered at its first cell, from either side.
            blanks = (group for group in self.groups if group.id == found.group and not group.address)
            return next((group.cells[0] for group in blanks), found)
        firsts = [*(group.cells[0] for group in self.groups), self.cells[-1]]
        index = [first.group for first in firsts].index(cell.group) + (1 if key == "right" else -1)
        return firsts[index] if 0 <= index < len(firsts) else None

    @override
    def draw(self, room: int, height: int) -> tuple[list[ScreenLine], int]:
        words, current, focus = self.work.words, self.current, 0
        rows: list[ScreenLine] = []
        names = [words(group.title) for group in self.groups]
        spare = room - 4 - max(width(words(group.summary)) for group in self.groups)
        titles = min(max(map(width, names)), room // 2, max(spare, room // 3))
        for group in self.groups:
            mark = MARKS[group.status] if group.status else ("+", "dim")
            if group is current:
                rows.append((mark, (" " + pad_apart(words(group.title), room - 2, names), "bold")))
                inner, at = self.rows(group.cells, room - 2)
                focus = len(rows) + at
                rows += [(("  ", ""), *spans) for spans in inner]
            else:
                style = "" if group.address else "dim"
                title = pad_apart(words(group.title), titles, names)
                rows.append((mark, (f" {title}  ", style), (words(group.summary), "dim")))
        last, at = self.rows(self.cells[-1:], room)
        return [*rows, *last, BLANK], focus if current else len(rows) + at

    def uses(self, name: str, ref_to: str) -> Iterator[tuple[str, Field]]:
        """Yield each series that names it, with the field that does."""
        for table in self.session.series:
            for field in self.session.step_of(table).fields:
                if field.to == ref_to and name in field.names_in(table):
                    yield table["id"], field

    def remove(self, group: Group, ref_to: str) -> None:
        """Only what no series names, live or void, can go."""
        for series, _ in self.uses(str(group.address[-1]), ref_to):
            raise UserError("work.still-used", what=group.title, series=series)
        self.work.change([Edit(group.address, self.session.get(*group.address), None)])
        self.work.shell.say(msg("work.removed", what=group.title))

    def remove_command(self, ref_to: str) -> list[Command]:
        group = self.current
        if group is None or not group.address:
            return []
        return [Command(msg("work.remove", what=group.title), partial(self.remove, group, ref_to))]


class CollectionPage(GroupPage):
    observed = False

    def __init__(self, work: PageHost, collection: Collection) -> None:
        super().__init__(work)
        self._collection, self._path = collection, f"setup.{collection.id}"
        self.id, self.title = collection.id, collection.title
        self.instruction, self.clause = collection.instruction, collection.clause

    @override
    def owns(self, address: Address) -> bool:
        return address[:2] == ("setup", self.id)

    @override
    def build_groups(self) -> list[Group]:
        collection, members, groups = self._collection, self.session.named(self._path), []
        for name, table in members.items():
            address = ("setup", collection.id, name)
            cells = self.field_cells(collection.fields, table, address)
            summary = joined(*(cell.value for cell in cells))
            status = self.status_of(address) if summary.parts else "incomplete"
            groups.append(Group(address, joined(collection.noun, name), cells, summary, address, status))
        field = Field(key="name", type="text", label=msg("fields.name"))
        cell = InputCell(id=NEW, label=field.label, field=field, required=not members, ask=True)
        usual = [name for name in collection.names if name not in members]
        if usual:
            cell.suggest = lambda: [Item(name, partial(self.work.choose, cell, name)) for name in usual]
        if members:
            cell.hint = joined(
                msg("work.usual-names", names=tuple(usual)) if usual else None, msg("work.no-more")
            )
        elif usual:
            cell.proposal = lambda: usual[0]
        return [*groups, Group(NEW, collection.noun, [cell])]

    @override
    def edits(self, cell: InputCell, edit: Edit) -> list[Edit]:
        if cell.id != NEW:
            return [edit]
        if free_name(edit.new, self.session.named(self._path)) != edit.new:
            raise UserError("work.name-taken", name=edit.new)
        return [replace(edit, address=("setup", self._collection.id, edit.new), new={})]

    @override
    def after(self, cursor: Hashable, *, stored: bool) -> InputCell | None:
        added = next((group for group in self.groups if group.address == cursor), None)
        return added.cells[0] if added else super().after(cursor, stored=stored)

    @override
    def commands(self) -> Sequence[Command]:
        return self.remove_command(self._path)
