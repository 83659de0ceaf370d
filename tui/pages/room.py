"""The room's records. The same list is shown at the start and at the end of a verification."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime, time
from functools import partial

from typing_extensions import override

from ...lab.draft import now
from ...model.edit import Edit
from ...model.field import Table
from ...model.message import joined, msg
from ...model.schema import TIME
from ...model.session import Address, is_live
from ..cells import InputCell
from ..form import ask_reason
from ..mode import Command
from .groups import NEW, Group, GroupPage
from .host import PageHost

_REGISTRY_WANTS = ("humidity", "pressure")


class RoomPage(GroupPage):
    def __init__(self, work: PageHost, *, at_end: bool) -> None:
        super().__init__(work)
        room = self.session.profile.room
        self.id, self.title = ("room-end", msg("work.room-end")) if at_end else ("room", room.title)
        self.instruction, self.clause, self._at_end = room.instruction, room.clause, at_end
        self._live = [index for index, record in enumerate(self.session.conditions) if is_live(record)]

    @override
    def owns(self, address: Address) -> bool:
        if address[:1] != ("conditions",):
            return False
        later = bool(self._live) and len(address) > 1 and int(address[1]) > self._live[0]
        return later == self._at_end

    @property
    def _asked(self) -> list[str]:
        """A Russian verification goes to the registry, which always wants humidity and pressure."""
        profile = self.session.profile
        extra = _REGISTRY_WANTS if profile.language == "ru" and not profile.attestation else ()
        return [field.key for field in profile.room.quantities if field.required or field.key in extra]

    @property
    def _wants_record(self) -> bool:
        if not self._at_end or not self._live:
            return not self._live and not self._at_end
        last = self.session.conditions[self._live[-1]].get("time")
        return (
            self.missing
            or len(self._live) < 2
            or (last is not None and last.date() != self.session.get("date"))
        )

    @property
    @override
    def awaits_entry(self) -> bool:
        return self.missing or self._wants_record

    @property
    @override
    def status(self) -> str:
        return (
            "incomplete" if super().status == "pass" and len(self._live) <= self._at_end else super().status
        )

    @override
    def status_of(self, address: Address) -> str:
        statuses = [f.status for f in self.assessment.findings if f.address[:2] == address]
        return next((status for status in ("invalid", "incomplete", "warning") if status in statuses), "pass")

    @override
    def cell_status(self, cell: InputCell) -> str:
        if cell.value is None or cell.field is None:
            return ""
        own = [finding.status for finding in self.assessment.findings if finding.address == cell.address]
        return own[0] if own else "pass" if cell.field.limits else ""

    @override
    def build_groups(self) -> list[Group]:
        groups = []
        filling = self._live[1:][-1:] if self._at_end else self._live[:1]
        for index, record in enumerate(self.session.conditions):
            address = ("conditions", index)
            cells = self._record_cells(record, address, asked=index in filling and "device" not in record)
            values = (cell.worded(cell.value) for cell in cells[1:])
            title = record.get("time") or msg("common.room-record", number=index + 1)
            summary = joined(record.get("void"), *values, separator="  ")
            status = self.status_of(address) if is_live(record) else "void"
            groups.append(Group(address, title, cells, summary, address, status))
        cells = self._record_cells({}, ("conditions", len(groups)), asked=self._wants_record)
        listed = ["time", *(field.key for field in self.session.profile.room.quantities if field.required)]
        for cell in cells:  # a sensor may take this index while the user types
            cell.required = cell.ask and self.missing and cell.address[-1] in listed
            cell.id, cell.address = (NEW, cell.address[-1]), ()
        return [*groups, Group(NEW, msg("work.new-record"), cells[1:] if self.work.draft.is_today else cells)]

    def _record_cells(self, record: Table, address: Address, *, asked: bool) -> list[InputCell]:
        quantities = [
            f
            for f in self.session.profile.room.quantities
            if f.required or f.key in (*record, *_REGISTRY_WANTS)
        ]
        fields = [
            replace(field, required=False, ask=asked and field.key in ("time", *self._asked))
            for field in (TIME, *quantities)
        ]
        cells = self.field_cells(fields, record, address)
        day = self.session.get("date")
        cells[0].previous = record.get("time") or (day and datetime.combine(day, time()))
        return cells

    @override
    def first_cell(self) -> InputCell:
        return next((cell for cell in self.cells if cell.awaits_entry), self.groups[-1].cells[0])

    @override
    def edits(self, cell: InputCell, edit: Edit) -> list[Edit]:
        if cell.address or cell.field is None:
            return [edit]
        address = ("conditions", len(self.session.conditions))
        # Two records must differ in time, even if they were typed within one second.
        moment = (
            datetime.now().astimezone()
            if any(r.get("time") == now() for r in self.session.conditions)
            else now()
        )
        stamp = [Edit((*address, "time"), None, moment, logged=False)] if self.work.draft.is_today else []
        return [
            Edit(address, None, {}, logged=False),
            *stamp,
            replace(edit, address=(*address, cell.field.key)),
        ]

    @override
    def after(self, cursor: object, *, stored: bool) -> InputCell | None:
        """A record once begun is asked for whole, and a blank one is left with one key."""
        if isinstance(cursor, tuple) and cursor[0] == NEW:
            return None
        group = next((g for g in self.groups if any(cell.id == cursor for cell in g.cells)), None)
        cells = group.cells if group else []
        later = cells[[cell.id for cell in cells].index(cursor) + 1 :] if cells else []
        troubled = stored and group is not None and group.status == "invalid"
        empty = (cell for cell in later if cell.value is None and cell.address[-1] in self._asked)
        return next(empty, self.cells[-1] if troubled else None)

    @override
    def notes(self, cell: InputCell) -> Iterable[tuple[object, str]]:
        yield from super().notes(cell)
        if self.status == "invalid":
            yield msg("work.void-hint"), "void"

    @override
    def commands(self) -> Sequence[Command]:
        """The record under the cursor can be voided, and so can any that breaks a limit."""
        current, usual = self.current, (msg("work.before-settling"), msg("work.misread"))
        groups = [
            g
            for g in self.groups
            if g.address and g.status != "void" and (g is current or g.status == "invalid")
        ]
        return [
            Command(
                msg("work.void-record", what=group.title),
                partial(
                    ask_reason,
                    self.work.shell,
                    msg("work.void-about", what=group.title),
                    usual,
                    partial(self._void, group.address),
                ),
            )
            for group in groups
        ]

    def _void(self, address: Address, why: str) -> None:
        self.work.change([Edit((*address, "void"), None, why, why=why)])
        self.work.go_to_first_cell()
