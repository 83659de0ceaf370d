"""Readings from devices into cells. A reply carries the cell that it was asked for, and goes nowhere else."""

from collections.abc import Hashable, Iterator, Sequence
from decimal import Decimal
from functools import partial

from ...calc.immutable import immutable, replace
from ...devices.events import Captured, Fault
from ...devices.units import cell_value, sample_temperature, symbol
from ...lab.drafts.draft import observes
from ...model.edit import Edit
from ...model.message import Message, Quantity, UserError, joined, msg
from ..cells import InputCell
from ..mode import Command, Notice
from ..pages.page import SessionPage
from ..pages.room import RoomPage
from ..pages.series import SeriesPage
from ..picker import Confirmation, Item
from .device_values import demo_reading, value_for
from .room_recorder import RoomRecorder
from .session_editor import SessionEditor
from .untared import Untared

_MASSES = ("g", "mg", "kg")


@immutable(eq=False)
class Ticket:
    kind: str
    page: Hashable
    cell: Hashable
    label: object


class Capture:
    def __init__(self, work: SessionEditor) -> None:
        self._work, self._desk = work, work.shell.lab.desk
        self.recorder, self.untared = RoomRecorder(work), Untared(work)
        self._ticket: Ticket | None = None
        self._kept: tuple[str, Captured | Fault] | None = None
        self._aimed_at: Hashable = None  # the cell that a simulated balance was last loaded for
        self._faulty = 0  # quantities that the sensor's last sample lacked
        self._desk.listener = self.hear
        self._desk.start()

    def set_up(self) -> None:
        from ..device_setup import DevicesScreen  # late: a draft's first frame needs none of it

        self._work.shell.push(DevicesScreen(self._work.shell))

    def read(self) -> None:
        work, page, cell = self._work, self._work.page, self._work.cell
        if work.draft.session.issued:
            raise UserError("saving.sealed")
        kind = self._kind(page, cell)
        if kind is None:
            raise UserError("work.not-readable")
        if kind not in self._desk.links:
            self.set_up()
            work.shell.say(msg("work.connect-first", kind=msg(f"devices-ui.{kind}")), "warning")
            return
        if work.line.text or (cell.value is not None and not isinstance(page, RoomPage)):
            raise UserError("work.cell-taken")
        self.cancel()
        self._aim(kind, page, cell)
        self._ticket = Ticket(
            kind, page.id, cell.id, page.title if isinstance(page, RoomPage) else cell.label
        )
        self._desk.links[kind].request(self._ticket)

    def _aim(self, kind: str, page: SessionPage, cell: InputCell) -> None:
        simulator = self._desk.links[kind].simulator
        if simulator is not None and isinstance(page, SeriesPage) and cell.field and kind != "climate":
            value, unit = demo_reading(page, cell.field)
            # A display that needs a column of its own to be read finely is too coarse to scatter.
            scatter = 1 if all(column.capture for column in page.step.columns) else 0
            simulator.aim(
                value + self.untared.on_pan(cell), unit, scatter=scatter, temperature=Decimal("20.00")
            )

    def commands(self) -> Sequence[Command]:
        page, steady = self._work.page, self._desk.steady
        weighs = isinstance(page, SeriesPage) and any(column.unit in _MASSES for column in page.step.columns)
        if "balance" not in self._desk.links or not (weighs or steady):
            return self.untared.commands()
        title = msg("work.steady-off" if steady else "work.steady-on")
        return (*self.untared.commands(), Command(title, partial(self._desk.watch_balance, on=not steady)))

    def _awaits_weight(self) -> bool:
        """Nothing is taken unasked beyond the readings that the series wants, nor for a single mass."""
        cell = self._work.cell
        return self._ticket is None and cell.awaits_entry and bool(cell.place) and self._is_ready("balance")

    def _weighed(self, event: Captured) -> None:
        work, steady = self._work, self._desk.steady
        page, cell = work.page, work.cell
        if steady is None or not (isinstance(page, SeriesPage) and cell.field and self._awaits_weight()):
            return
        # In a run of weighings, one's end is the next one's start.
        repeats = cell.field.repeats and len(page.grid.columns) > 1 and bool(page.grid.values(cell.field))
        if event.simulated and self._aimed_at != cell.id:
            self._aimed_at = cell.id
            self._aim("balance", page, cell)
        elif steady.hear(cell_value(event.reading, "g"), may_repeat=repeats):
            self._record(page, cell, event)

    def _kind(self, page: SessionPage, cell: InputCell) -> str | None:
        """Name the kind of device that can fill a cell."""
        field = cell.field
        if isinstance(page, RoomPage):
            return "climate"
        if not isinstance(page, SeriesPage) or field is None or field.type not in ("number", "angle"):
            return None
        if not field.capture:
            return None
        if field.around and field.unit == "°C":  # the room, before and after a series
            return "climate"
        if field.unit in _MASSES:
            # A balance under verification may be connected as the instrument.
            is_instrument = "instrument" in self._desk.links and "balance" not in self._desk.links
            return "instrument" if is_instrument else "balance"
        return "instrument" if field.count or field.unit == "°C" else None

    def cancel(self) -> None:
        if self._ticket is not None and (link := self._desk.links.get(self._ticket.kind)):
            link.cancel()
        self._ticket = None

    def edited(self, edits: Sequence[Edit]) -> None:
        """Typing by hand always wins over a reply that is still on its way."""
        if self._ticket is not None and any(edit.address == self._ticket.cell for edit in edits):
            self.cancel()
        if observes(edits):
            self.recorder.begin(by_itself=True)
        if observes([edit for edit in edits if edit.address[0] != "conditions"]):
            self.recorder.worked_on()

    def deliver(self) -> None:
        """Record a reply that came while a question stood open: the answer to that must be acted on first."""
        if self._kept is not None and self._work.is_on_top:
            (kind, event), self._kept = self._kept, None
            self.hear(kind, event)

    def hear(self, kind: str, event: Captured | Fault) -> None:
        work, ticket = self._work, event.ticket
        if ticket is not None and ticket is not self._ticket:
            return
        if ticket is not None and not work.is_on_top:
            self._kept = (kind, event)
            return
        if ticket is not None:
            self._ticket = None
        if isinstance(event, Fault):
            self._refused(kind, event)
            return
        if isinstance(ticket, Ticket):
            self._replied(ticket, event)
        elif kind == "climate":
            self.recorder.sampled(event)
        elif event.origin == "poll":
            self._weighed(event)
        else:
            self._printed(kind, event)
        if kind == "climate":
            faulty = event.reading.faulty
            if faulty and (ticket is not None or len(faulty) != self._faulty):
                work.notice = Notice(msg("devices.sensor-fault", names=faulty), "warning")
            self._faulty = len(faulty)

    def _refused(self, kind: str, fault: Fault) -> None:
        work = self._work
        if fault.held and (self._is_ready(kind) if fault.ticket is None else not work.line.text):
            self._ask_about(kind, fault.message, fault.held)
        elif fault.held or fault.ticket is not None or fault.kind == "after-gross":
            work.notice = Notice(fault.message, "invalid")
        elif work.notice and work.notice.status == "pass" and self._kind(work.page, work.cell) == kind:
            work.notice = None  # the last reading's tick would hide the fault of this press

    def _ask_about(self, kind: str, doubt: Message, event: Captured) -> None:
        work, link = self._work, self._desk.links[kind]

        def accept() -> None:
            link.trust(event.reading)
            work.notice = None
            if isinstance(event.ticket, Ticket):
                self._replied(event.ticket, event)
            else:
                self._printed(kind, event)

        work.notice = Notice(msg("devices-ui.doubt-left", raw=event.raw.strip()), "warning")
        values = [Quantity(value.value, symbol(value.unit)) for value in event.reading.values]
        yes = Item(msg("devices-ui.doubt-yes", value=joined(*values, separator="  ")), accept)
        title, no = msg("devices-ui.doubt"), msg("devices-ui.doubt-no")
        work.shell.push(Confirmation(work.shell, title, [yes], about=doubt, decline=no))

    def _replied(self, ticket: Ticket, event: Captured) -> None:
        work = self._work
        page = next((page for page in work.pages if page.id == ticket.page), None)
        if isinstance(page, RoomPage):
            self.recorder.record_now(
                event, here=work.page is page and work.cursor == ticket.cell and not work.line.text
            )
            return
        cell = next((cell for cell in page.cells if cell.id == ticket.cell), None) if page else None
        if (
            page is None
            or cell is None
            or cell.value is not None
            or (work.line.text and work.cursor == cell.id)
        ):
            raise UserError("work.not-recorded", raw=event.raw)
        self._record(page, cell, event)

    def _is_ready(self, kind: str) -> bool:
        work = self._work
        free = (
            work.is_on_top and not (work.line.text or work.held or work.holding) and work.cell.value is None
        )
        return free and self._kind(work.page, work.cell) == kind and not work.draft.session.issued

    def _printed(self, kind: str, event: Captured) -> None:
        """The print key fills the cell under the cursor, if that is waiting for just such a reading."""
        work, page, cell = self._work, self._work.page, self._work.cell
        if not self._is_ready(kind):
            raise UserError("work.not-recorded", raw=event.raw)
        # A line with a value and a temperature is a reading, also when the temperature is what was asked.
        if isinstance(page, SeriesPage) and cell is _temperature_cell(page) and len(event.reading.values) > 1:
            cell = next((other for other in page.cells if other.place and other.awaits_entry), cell)
            work.cursor = cell.id
        self._record(page, cell, event)

    def _record(self, page: SessionPage, cell: InputCell, event: Captured) -> None:
        work = self._work
        if cell.field is None:
            return
        if self._desk.steady and self._kind(page, cell) == "balance":
            self._desk.steady.took(cell_value(event.reading, "g"))
        value = value_for(event.reading, cell.field)
        if self.untared.is_in_doubt(page, cell, value):
            self.untared.ask(cell, value, partial(self._record, page, cell, event))
            return
        edit = Edit(cell.address, None, value, "device", device=event.source, raw=event.raw)
        if not self.untared.takes(cell):
            self.untared.passed(cell, value)
        elif (edit := self.untared.difference(cell, edit)) is None:
            return
        edits = page.edits(cell, edit)
        if isinstance(page, SeriesPage):
            if event.simulated:
                edits = [*edits[:-1], *page.edits_to_mark_simulated(), edits[-1]]
            beside = _temperature_cell(page) if cell.place else None
            if beside is not None and (temperature := sample_temperature(event.reading)) is not None:
                edits.insert(-1, replace(edits[-1], address=beside.address, new=temperature))
        work.notice = Notice(
            msg(
                "work.captured-simulated" if event.simulated else "work.captured",
                what=cell.label,
                value=cell.worded(edit.new),
            )
        )
        if work.page is page and work.cursor == cell.id:
            work.enter(edits)
        else:
            work.change(edits)

    # For the screen

    def texts(self) -> Iterator[object]:
        if text := self.untared.text():
            yield text
        if self._ticket is not None:
            yield msg("work.waiting", what=self._ticket.label)
        elif not self._work.notice:
            kind = self._kind(self._work.page, self._work.cell)
            if kind in self._desk.faults:
                yield self._desk.faults[kind]
            elif kind in self._desk.links and self._work.cell.awaits_entry:
                offers = kind == "balance" and self._work.cell.place and self._desk.links[kind].profile.asks
                if not (offers and self._desk.steady):
                    yield msg("work.steady-hint" if offers else "work.f5-hint")
        if self._desk.steady and self._awaits_weight():
            yield msg("work.steady-waiting")

    def alerts(self) -> Sequence[Message]:
        return self.recorder.alerts if "climate" in self._desk.links else ()

    def sensor_text(self) -> str:
        if "climate" not in self._desk.links:
            return ""
        silent = "climate" in self._desk.faults
        return self._work.words(
            msg("work.sensor-silent") if silent else joined(*self.recorder.latest, separator="  ")
        )

    def stop_watching(self) -> None:
        self.recorder.end()

    def close(self) -> None:
        self.cancel()
        self.recorder.end()
        self._desk.watch_balance(on=False)
        self._desk.listener = None


def _temperature_cell(page: SeriesPage) -> InputCell | None:
    """Return the series' own temperature, if it has one that is still to be recorded."""
    for cell in page.cells:
        if cell.awaits_entry and cell.field and cell.field.key == "temperature" and cell.field.unit == "°C":
            return cell
    return None
