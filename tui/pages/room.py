"""The room's records. The same list is shown at the start and at the end of a verification."""

from collections.abc import Iterable, Sequence
from datetime import datetime, time, timedelta
from functools import partial

from typing_extensions import override

from ...calc.immutable import replace
from ...lab.clock import now
from ...model.edit import Edit
from ...model.field import Table
from ...model.message import joined, msg
from ...model.records import RoomRecord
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
        extra = (
            _REGISTRY_WANTS
            if profile.language == "ru" and not (profile.attestation or profile.calibration)
            else ()
        )
        return [field.key for field in profile.room.quantities if field.required or field.key in extra]

    @property
    def _wants_record(self) -> bool:
        if not self._at_end:
            return not self._live
        if not self._live:
            return False
        last = RoomRecord.of(self.session.conditions[self._live[-1]]).time
        of_another_day = last is not None and last.date() != self.session.head.date
        return self.missing or (len(self._live) < 2 and not self._is_recent(last)) or of_another_day

    def _is_recent(self, last: datetime | None) -> bool:
        """A visit keeps one log, so the room is not read again for each of its instruments."""
        if last is None or self.session.on_visit.id is None:
            return False
        return now().replace(tzinfo=None) - last.replace(tzinfo=None) < timedelta(hours=1)

    @property
    @override
    def awaits_entry(self) -> bool:
        return self.missing or self._wants_record

    @property
    @override
    def status(self) -> str:
        status, needed = super().status, 2 if self._at_end and not self.session.on_visit.id else 1
        return "incomplete" if status == "pass" and len(self._live) < needed else status

    @override
    def status_of(self, address: Address) -> str:
        statuses = [self.mark([f]) for f in self.assessment.findings if f.address[:2] == address]
        return next((s for s in ("invalid", "doubt", "incomplete", "warning") if s in statuses), "pass")

    @override
    def cell_status(self, cell: InputCell) -> str:
        if cell.value is None or cell.field is None:
            return ""
        own = [self.mark([f]) for f in self.assessment.findings if f.address == cell.address]
        if own:
            return own[0]
        return "pass" if cell.field.limits else ""

    @override
    def build_groups(self) -> list[Group]:
        groups = []
        # The start's page asks for the first record, and the end's for the last of the others.
        first, others = self._live[:1], self._live[1:]
        filling = others[-1:] if self._at_end else first
        for index, table in enumerate(self.session.conditions):
            address, record = ("conditions", index), RoomRecord.of(table)
            cells = self._record_cells(table, address, asked=index in filling and record.device is None)
            values = (cell.worded(cell.value) for cell in cells[1:])
            title = record.time or msg("common.room-record", number=index + 1)
            summary = joined(record.void, *values, separator="  ")
            doubted = any(finding.address[:2] == address for finding in self.doubts)
            status = self.status_of(address) if is_live(table) else "doubt" if doubted else "void"
            groups.append(Group(address, title, cells, summary, address, status))
        cells = self._record_cells({}, ("conditions", len(groups)), asked=self._wants_record)
        listed = ["time", *(field.key for field in self.session.profile.room.quantities if field.required)]
        for cell in cells:  # a sensor may take this index while the user types
            cell.required = cell.ask and self.missing and cell.address[-1] in listed
            cell.id, cell.address = (NEW, cell.address[-1]), ()
        return [
            *groups,
            Group(NEW, msg("work.new-record"), cells[1:] if self.work.draft.stamps_times else cells),
        ]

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
        day = self.session.head.date
        cells[0].previous = RoomRecord.of(record).time or (day and datetime.combine(day, time()))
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
        moment = now()
        while any(record.time == moment for record in self.session.room_records):
            moment += timedelta(microseconds=1)
        stamp = [Edit((*address, "time"), None, moment, logged=False)] if self.work.draft.stamps_times else []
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
        if group is None:
            return None
        later = group.cells[[cell.id for cell in group.cells].index(cursor) + 1 :]
        troubled = stored and group.status == "invalid"
        empty = (cell for cell in later if cell.value is None and cell.address[-1] in self._asked)
        return next(empty, self.cells[-1] if troubled else None)

    @override
    def is_aside(self, cell: InputCell) -> bool:
        return cell.field is not None and cell.field.key not in ("time", *self._asked)

    @override
    def field_after(self, cursor: object) -> InputCell | None:
        """Past a record's end stands the way on, and not the first value of another record."""
        names = [cell.id for cell in self.cells]
        if cursor not in names:
            return None
        cell, following = self.cells[names.index(cursor) :][:2]
        return following if following.group == cell.group else self.cells[-1]

    @override
    def notes(self, cell: InputCell) -> Iterable[tuple[object, str]]:
        yield from super().notes(cell)
        if self.status == "invalid":
            yield msg("work.void-hint"), "void"

    @override
    def commands(self) -> Sequence[Command]:
        """The record under the cursor can be voided, and so can any that breaks a limit."""
        current = self.current
        return [
            Command(msg("work.void-record", what=group.title), partial(self._ask_void, group))
            for group in self.groups
            if group.address
            and group.address[1] in self._live
            and (group is current or group.status == "invalid")
        ]

    def _ask_void(self, group: Group) -> None:
        about = msg("work.void-about", what=group.title)
        usual = (msg("work.before-settling"), msg("work.misread"))
        ask_reason(self.work.shell, about, usual, partial(self._void, group.address))

    def _void(self, address: Address, why: str) -> None:
        self.work.change([Edit((*address, "void"), None, why, why=why)])
        self.work.go_to_first_cell()
