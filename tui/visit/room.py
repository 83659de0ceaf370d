"""A visit's log of the room, and the sensor that keeps it while no session is open."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from functools import partial
from typing import Any

from typing_extensions import override

from ...calc.immutable import replace
from ...devices.events import Captured, Fault
from ...devices.room import RoomWatch, Sample
from ...devices.units import climate
from ...lab.clock import now
from ...lab.settings import setting
from ...lab.visits.room import add_record, amend_record
from ...lab.visits.sharing import pass_on
from ...lab.visits.visit import SharedRecord, Visit, changing_visit
from ...model.field import Table
from ...model.message import Quantity, UserError, joined, msg
from ...model.schema import QUANTITIES
from ...model.session import is_live
from ..form import FormScreen, ask_reason
from ..mode import Command, ModeStack
from ..picker import Item, Picker
from ..work.room_recorder import room_record
from .page import VisitPage


def record_line(record: Table) -> object:
    return joined(*(Quantity(record[f.key], f.unit) for f in QUANTITIES if f.key in record), separator="  ")


class VisitWatch:
    """An open session takes the desk over, and shares what it records. Between sessions this one records."""

    def __init__(self, page: VisitPage) -> None:
        self._page, self._lab = page, page.shell.lab
        self._watch = RoomWatch({}, timedelta(minutes=setting(self._lab.settings, "room_interval")))
        self._sample: Sample | None = None
        self._lab.desk.start()

    @property
    def latest(self) -> object:
        is_heard = "climate" in self._lab.desk.links and "climate" not in self._lab.desk.faults
        return record_line(self._sample.values) if self._sample and is_heard else None

    def listen(self) -> None:
        if self._lab.desk.listener is None:
            self._lab.desk.listener = self._event
        elif self._lab.desk.listener != self._event:
            self._page.shell.guarded(lambda: self._record(self._watch.flush()))

    def close(self) -> None:
        if self._lab.desk.listener == self._event:
            self._lab.desk.listener = None
        self._page.shell.guarded(lambda: self._record(self._watch.flush()))

    def record_now(self) -> None:
        if self._sample is None or self.latest is None:
            raise UserError("work.connect-first", kind=msg("devices-ui.climate"))
        self._record([self._sample])

    def _event(self, kind: str, event: Captured | Fault) -> None:
        if isinstance(event, Fault):
            return
        if kind != "climate":
            raise UserError("work.not-recorded", raw=event.raw)
        self._sample, visit = Sample(event.time, climate(event.reading), event), self._page.visit
        # At the office, before or after, the sensor is in another room. A simulated one waits to be asked.
        if date.today() in (visit.date, visit.last_day) and not event.simulated:
            self._record(self._watch.feed(self._sample).records)

    def _record(self, samples: Iterable[Sample]) -> None:
        if records := list(map(room_record, samples)):
            with changing_visit(self._lab.home, self._page.visit) as visit:
                for record in records:
                    add_record(visit, record)
            self._page.reload()


class RoomLog(VisitPage):
    def __init__(self, shell: ModeStack, visit: Visit, watch: VisitWatch) -> None:
        super().__init__(shell, visit)
        self._watch, self.about = watch, msg("visit.room-about")

    @override
    def shown(self) -> Sequence[Item]:
        self.items = [Item(command.title, command.run) for command in self.commands()]
        for shared in sorted(self.visit.room, key=lambda shared: shared.time, reverse=True):
            record = shared.record
            if not shared.withdrawn:
                detail = joined(record_line(record), record.get("void"), separator="  ")
                mark = "" if is_live(record) else "void"
                self.items.append(
                    Item(record["time"], partial(self._choose, shared), detail, msg("visit.room"), mark)
                )
        return super().shown()

    @override
    def commands(self) -> Sequence[Command]:
        commands = [Command(msg("work.new-record"), self._add)]
        if "climate" in self.shell.lab.desk.links:
            commands.append(Command(msg("work.read-title"), self._read, "f5", msg("work.read")))
        return commands

    def _read(self) -> None:
        self._watch.record_now()
        self.reload()

    def _form(self, title: object, record: Table, done: Any) -> None:
        wanted = {key for shared in self.visit.room for key in shared.record}
        fields = [replace(f, ask=True) for n, f in enumerate(QUANTITIES) if n < 3 or f.key in wanted]
        values = {field.key: record[field.key] for field in fields if field.key in record}
        self.shell.push(FormScreen(self.shell, title, fields, values, done=(msg("visit.save"), done)))

    def _add(self) -> None:
        def add(values: dict[str, Any]) -> None:
            if values:
                with changing_visit(self.shell.lab.home, self.visit) as visit:
                    add_record(visit, {"time": now(), **values})
                self.reload()

        self._form(msg("work.new-record"), {}, add)

    def _choose(self, shared: SharedRecord) -> None:
        record, shell = shared.record, self.shell
        about = joined(record["time"], record_line(record), separator="  ")

        def correct(values: dict[str, Any]) -> None:
            changes = {f.key: values.get(f.key) for f in QUANTITIES if values.get(f.key) != record.get(f.key)}
            if changes:
                usual = (msg("work.typo"), msg("work.misread"))
                change = joined(about, "→", record_line(values))
                ask_reason(shell, change, usual, partial(self._amend, shared, changes), proposes=False)

        def void() -> None:
            usual = (msg("work.before-settling"), msg("work.misread"))
            ask_reason(
                shell, about, usual, lambda why: self._amend(shared, {"void": why}, why), proposes=False
            )

        if is_live(record):
            items = [
                Item(msg("visit.correct-record"), partial(self._form, record["time"], record, correct)),
                Item(msg("work.void-record", what=record["time"]), void),
            ]
            shell.push(Picker(shell, msg("visit.room"), items, about=about))

    def _amend(self, shared: SharedRecord, changes: Table, why: str) -> None:
        with changing_visit(self.shell.lab.home, self.visit) as visit:
            amend_record(visit, shared.id, changes, why)
        self.reload()
        pass_on(self.visit, self.shell.lab.archive)
        self.shell.say(msg("visit.record-passed-on"))
