"""The thread that owns a port: it opens it, serves it, and finds it again after it was unplugged."""

import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable

from . import ports
from .events import Connected, Event, Fault
from .faults import PortError, fault_message
from .frames import Refusal
from .framing import LineFramer, ModbusFramer
from .profile import PortSettings
from .simulator import Simulator
from .wire import Wire, open_port

_RETRY = 1.0


class Worker(ABC):
    """No public method waits on the port. The callback runs on the worker's thread."""

    def __init__(
        self, port: str, usb_serial: str, settings: PortSettings, callback: Callable[[Event], object]
    ) -> None:
        self.port, self.usb_serial, self.settings = port, usb_serial, settings
        self.usb_socket = ""  # set once the serial number is seen not to be unique
        self._socket = ""
        self.connected = False
        self.simulator: Simulator | None = None
        self._callback = callback
        self._closed = False
        self._wake = threading.Event()
        self._reported = ""  # a fault that lasts is told once
        self._was_open = False
        self._thread = threading.Thread(target=self._run, name=f"poverka {port}", daemon=True)

    def close(self) -> None:
        self._closed = True
        self._wake.set()

    def join(self, timeout: float | None = None) -> bool:
        """Wait for the port to be let go after `close`. Not for the keyboard's thread."""
        self._thread.join(timeout)
        return not self._thread.is_alive()

    @abstractmethod
    def _framer(self) -> LineFramer | ModbusFramer: ...

    @abstractmethod
    def _serve(self, wire: Wire) -> None:
        """Work the port until the worker is closed."""

    def _port_failed(self, error: PortError) -> None:
        self._report(error)

    def _run(self) -> None:
        while not self._closed:
            wire, failure = None, None
            self._wake.clear()
            try:
                wire = self._open()
                if not self.simulator:
                    wire.settle()
                self.connected, self._was_open, self._reported = True, True, ""
                self._emit(Connected(self.port, self.usb_serial))
                self._serve(wire)
            except PortError as error:
                failure = error
            except Exception as error:  # a request must end in an event, whatever a driver raises
                failure = PortError("failed", repr(error))
            self.connected = False
            if wire:
                wire.close()  # at once: an adapter that is still held comes back under another name
                self._look_for_twin()  # one that is there already is not ours, plugged in again
            if failure and not self._closed:
                if self._was_open:
                    gone = {"missing": "unplugged", "unreachable": "disconnected"}
                    failure.kind = gone.get(failure.kind, failure.kind)
                self._port_failed(failure)
                self._wake.wait(_RETRY)

    def _open(self) -> Wire:
        if self.simulator:
            return Wire(self.simulator, self._framer(), network=False)
        name = ports.locate(self.port, self.usb_serial, self.usb_socket)
        if name is None:
            raise PortError("missing")
        adapter = ports.port_named(name)
        self.port = name
        try:
            port = open_port(name, self.settings)
        except PortError as error:
            # A worker that was just closed takes a tick to let go of the same port.
            if error.kind != "port-busy":
                raise
            time.sleep(0.4)
            port = open_port(name, self.settings)
        if adapter:
            self.usb_serial, self._socket = self.usb_serial or adapter.usb_serial, adapter.socket
            self._look_for_twin()
        return Wire(port, self._framer(), network="://" in name)

    def _look_for_twin(self) -> None:
        if not self._closed and not self.usb_socket and ports.is_shared(self.usb_serial, self._socket):
            self.usb_socket = self._socket

    def _emit(self, event: Event) -> None:
        if not self._closed:
            self._callback(event)

    def _fault(self, cause: PortError | Refusal, ticket: object = None) -> Fault:
        return Fault(ticket, *fault_message(cause, self.port, self.settings))

    def _report(self, cause: PortError | Refusal) -> None:
        """Tell of a fault that no request waits on, unless it is the one told last."""
        fault = self._fault(cause)
        if fault.kind != self._reported:
            self._reported = fault.kind
            self._emit(fault)
