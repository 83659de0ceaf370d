"""One connected device, for a caller that must never wait."""

import threading
import time
from collections.abc import Callable
from datetime import datetime

from ..calc.immutable import immutable, replace
from .connections import Connection
from .dialogue import NOISE, AbandonedError, Dialogue
from .events import Captured, Event, Origin
from .faults import PortError
from .frames import Other, Reading, Refusal, shown
from .framing import LineFramer, ModbusFramer
from .layouts import Layouts
from .parsers import framer_for
from .printkey import PrintKey
from .printout import Printout, is_gross
from .simulator import Simulator
from .wire import Wire
from .worker import Worker

PATIENCE = 15.0  # seconds for a reading to become stable
PRINT_PATIENCE = 60.0  # seconds to press the print key of a device that cannot be asked


@immutable(eq=False)
class _Request:
    ticket: object
    patience: float
    unstable: bool


class Link(Worker):
    """Opens the port at once, in the background. The callback gets Connected, Captured and Fault events."""

    def __init__(self, connection: Connection, callback: Callable[[Event], object]) -> None:
        super().__init__(connection.port, connection.usb_serial, connection.settings, callback)
        self.usb_socket = connection.usb_socket
        self.profile = connection.profile
        self.simulator = Simulator(self.profile) if connection.simulated else None
        self._listening = False
        self._patience = PATIENCE if self.profile.asks else PRINT_PATIENCE
        self._connection = connection
        self._layouts = Layouts(unattended=self.profile.measures == "climate")
        self._printout = Printout()  # outlasts a replug, as the balance's tare does
        self._gross = b""  # the latest gross line that was given out unquestioned
        self._lock = threading.Lock()
        self._request: _Request | None = None
        self._every_line = False
        self._interval: float | None = None
        self._polled_at = -float("inf")
        self._thread.start()

    @property
    def connection(self) -> Connection:
        """The connection with the port's present name and its USB serial number, for `remember`."""
        return replace(
            self._connection, port=self.port, usb_serial=self.usb_serial, usb_socket=self.usb_socket
        )

    def request(self, ticket: object, *, patience: float | None = None, unstable: bool = False) -> None:
        """Ask for one reading. One Captured or one Fault comes back with `ticket`, which must not be None.

        A request that is still waiting is cancelled: queued ones would all read the same load.
        """
        if patience is None:
            patience = self._patience
        with self._lock:
            self._request = _Request(ticket, patience, unstable)
        self._wake.set()

    def cancel(self) -> bool:
        """Drop the waiting request. False if there is none: its event may then be on its way already."""
        with self._lock:
            request, self._request = self._request, None
        return request is not None

    def trust(self, reading: Reading) -> None:
        """The user has compared a doubted reading with the display, so lines like it are good."""
        self._layouts.trust(reading)

    def listen(self, on: bool = True, *, every_line: bool = False) -> None:
        """Deliver what the print key sends. `every_line` lets streams and unstable readings through too."""
        self._every_line = every_line
        self._listening = on and self.profile.prints
        self._reported = ""

    def poll(self, interval: float | None) -> None:
        """Take a reading now and then every `interval` seconds; None stops it."""
        self._polled_at, self._interval = -float("inf"), interval

    def _framer(self) -> LineFramer | ModbusFramer:
        return framer_for(self.profile)

    def _serve(self, wire: Wire) -> None:
        prompt = self.simulator.press_print if self.simulator else None
        self._printout.drop()
        dialogue = Dialogue(wire, self.profile, self._layouts, self._printout, prompt)
        key = PrintKey()
        key.interrupt(wire.last_byte)
        while not self._closed:
            try:
                if request := self._request:
                    self._answer(request, dialogue)
                elif self._interval is not None and time.monotonic() - self._polled_at >= self._interval:
                    self._poll(dialogue)
                else:
                    self._overhear(dialogue, key, wire)
                    continue
            except AbandonedError:
                pass
            key.interrupt(time.monotonic())

    def _answer(self, request: _Request, dialogue: Dialogue) -> None:
        def wanted() -> bool:
            return self._request is request and not self._closed

        answer = dialogue.take(request.patience, wanted, unstable=request.unstable)
        if not self._claim(request):
            return
        answer = self._gross_belied() or answer
        if isinstance(answer, Reading):
            self._capture(answer, "request", request.ticket)
        else:
            self._refuse(answer, "request", request.ticket)

    def _poll(self, dialogue: Dialogue) -> None:
        def wanted() -> bool:
            return self._request is None and self._interval is not None and not self._closed

        self._polled_at = time.monotonic()
        answer = dialogue.take(self._patience, wanted)
        if isinstance(answer, Reading):
            self._capture(answer, "poll")
        else:
            self._report(answer)

    def _overhear(self, dialogue: Dialogue, key: PrintKey, wire: Wire) -> None:
        events = dialogue.overhear()
        now, listening = time.monotonic(), self._listening
        if not dialogue.in_printout and (belied := self._gross_belied()):
            key.interrupt(now)
            self._refuse(belied, "print")
            return
        heard: list[Reading | Refusal | None] = []
        for event in events:
            if isinstance(event, Other):
                if event.weight:
                    key.hear_stray(Refusal("passed-over", event.raw), now)
                continue
            if isinstance(event, Refusal) and event.error == "cut":
                continue
            if self._every_line or (isinstance(event, Refusal) and event.error == "late"):
                heard.append(event)
            elif isinstance(event, Refusal) and event.error in NOISE:
                key.hear_stray(event, now)
            else:
                heard.append(key.hear(event, now))
        if not listening:
            key.drop()
            return
        printed = None if dialogue.in_printout else key.release(now)
        for event in (*heard, printed, wire.stalled()):
            if isinstance(event, Reading):
                self._capture(event, "print")
            elif event and event.error in (*NOISE, "streaming"):
                self._report(event)
            elif event:  # each press of the key gets its answer
                self._refuse(event, "print")

    def _gross_belied(self) -> Refusal | None:
        """Tell once of a net or a tare after a gross. It takes the place of what may be the same load."""
        if not (self._gross and self._printout.tared):
            return None
        gross, self._gross = self._gross, b""
        return Refusal("after-gross", self._printout.tared, usual=gross)

    def _capture(self, reading: Reading, origin: Origin, ticket: object = None) -> None:
        if is_gross(reading) and reading.stable:
            self._gross = reading.raw
        self._reported = ""
        self._emit(self._captured(reading, origin, ticket))

    def _refuse(self, refusal: Refusal, origin: Origin, ticket: object = None) -> None:
        fault = self._fault(refusal, ticket)
        if refusal.held and refusal.held.stable:
            fault = replace(fault, held=self._captured(refusal.held, origin, ticket))
        self._emit(fault)

    def _captured(self, reading: Reading, origin: Origin, ticket: object) -> Captured:
        raw = reading.raw.hex(" ").upper() if self.profile.modbus else shown(reading.raw)
        now, simulated = datetime.now().astimezone().replace(microsecond=0), self.simulator is not None
        return Captured(ticket, origin, reading, raw, self.profile.id, self.port, now, simulated)

    def _claim(self, request: _Request) -> bool:
        """Take the right to end this request, unless it was cancelled or replaced meanwhile."""
        with self._lock:
            if self._request is not request:
                return False
            self._request = None
            return True

    def _port_failed(self, error: PortError) -> None:
        # The request ends here: after a replug the pan may hold another load.
        if (request := self._request) and self._claim(request):
            self._reported = error.kind
            self._emit(self._fault(error, request.ticket))
        else:
            self._report(error)
