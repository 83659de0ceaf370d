"""An open port: bytes in, frames out. Every call returns within moments, or raises PortError."""

import contextlib
import time
from typing import Any

from .faults import PortError, opening_fault
from .frames import Refusal, unreadable
from .framing import LineFramer, ModbusFramer
from .ports import real_name
from .profile import PortSettings

TICK = 0.05  # the longest wait in a read, and so the delay before a request or a close is seen
_QUIET, _NETWORK_QUIET, _LONGEST_SETTLING = 0.2, 0.5, 1.0
_STALLED = 3.0  # seconds for a line to come to its end
_CHUNK = 4096


def open_port(name: str, settings: PortSettings) -> Any:
    import serial

    # A pseudo-terminal has no wire, and Linux refuses it any other framing.
    framing = "8N1" if real_name(name).startswith("/dev/pts/") else settings.framing
    try:
        return serial.serial_for_url(
            name,
            baudrate=settings.baud,
            bytesize=int(framing[0]),
            parity=framing[1],
            stopbits=int(framing[2]),
            rtscts=settings.handshake == "rtscts",
            xonxoff=settings.handshake == "xonxoff",
            timeout=TICK,
            write_timeout=None if name.lower().startswith("rfc2217:") else 2,
            exclusive=True,
        )
    except Exception as error:  # termios.error, for one, is not an OSError
        raise opening_fault(error, name) from error


class Wire:
    def __init__(self, port: Any, framer: LineFramer | ModbusFramer, *, network: bool) -> None:
        self.framer = framer
        self.last_byte = -float("inf")
        self._port, self._network = port, network
        self._lost: Exception | None = None
        self._fragment_since = 0.0

    def settle(self) -> None:
        """Drop what an adapter has kept from before the port was opened, and any line caught half-way."""
        start = time.monotonic()
        quiet = _NETWORK_QUIET if self._network else _QUIET
        while (now := time.monotonic()) - max(start, self.last_byte) < quiet:
            if now - start > _LONGEST_SETTLING:
                break
            self.read()
        self.read(wait=False)
        self.framer.restart()

    def read(self, *, wait: bool = True) -> list[bytes | Refusal]:
        """Return the frames that have come, after waiting one tick for a first byte."""
        data = b""
        try:
            if self._lost is None:
                data = self._port.read(1) if wait else b""
                while len(data) < _CHUNK and (waiting := self._port.in_waiting):
                    if not (more := self._port.read(waiting)):
                        break
                    data += more
        except Exception as error:
            self._lost = error
        if data:  # a reply that came before the port was lost is still good
            self.last_byte = time.monotonic()
        elif self._lost is not None:
            raise self._gone(self._lost)
        between_frames = not self.framer.fragment
        frames = self.framer.feed(data)
        if frames or between_frames:
            self._fragment_since = time.monotonic()
        return frames

    def write(self, data: bytes) -> None:
        try:
            self._port.write(data)
        except Exception as error:
            blocked = type(error).__name__ == "SerialTimeoutException"
            raise (PortError("blocked") if blocked else self._gone(error)) from error

    def unfinished(self) -> Refusal | None:
        """Say what is wrong with bytes that have not come to a frame, if there are any."""
        if not (fragment := self.framer.fragment):
            return None
        if isinstance(self.framer, ModbusFramer):
            return Refusal("garbled", fragment)
        return unreadable(fragment, "endless")

    def stalled(self) -> Refusal | None:
        """The same, once those bytes have had time enough to end."""
        return self.unfinished() if time.monotonic() - self._fragment_since > _STALLED else None

    def close(self) -> None:
        with contextlib.suppress(Exception):  # an unplugged adapter may refuse even this
            self._port.close()

    def _gone(self, error: Exception) -> PortError:
        return PortError("disconnected" if self._network else "unplugged", str(error))
