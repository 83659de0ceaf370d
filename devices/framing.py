"""Cuts a stream of bytes into whole frames, however the bytes arrive."""

import re

from .frames import Refusal, unreadable

LONGEST_LINE = 1024
# What devices leave behind a line end: a prompt, or the end mark of a record.
_TRAILERS = b">\x03\x04\x0c"
_FLOW_CONTROL = b"\x11\x13"  # XON and XOFF, which a port without that handshake passes on


class LineFramer:
    """Lines end in CR, LF or both. A line without its end is never given out."""

    def __init__(self) -> None:
        self._tail = b""
        self._cut = False

    @property
    def fragment(self) -> bytes:
        return self._tail.lstrip(_TRAILERS)

    def feed(self, data: bytes) -> list[bytes | Refusal]:
        *lines, self._tail = re.split(rb"[\r\n]", self._tail + data.translate(None, _FLOW_CONTROL))
        frames: list[bytes | Refusal] = []
        for line in lines:
            if len(line) > LONGEST_LINE:
                frames.append(unreadable(line, "endless"))
            elif line.strip(_TRAILERS + b" "):
                frames.append(unreadable(line, "cut") if self._cut else line)
            self._cut = False
        if len(self._tail) > LONGEST_LINE:
            frames.append(unreadable(self._tail, "endless"))
            self._tail, self._cut = b"", True
        return frames

    def restart(self, request: bytes = b"") -> None:
        """Disown the line in progress. It is kept to its end, so that its rest cannot pass for a line."""
        self._cut = self._cut or bool(self.fragment)


class ModbusFramer:
    """A Modbus RTU reply states its own length. An RS-485 adapter's echo of the request is dropped."""

    def __init__(self) -> None:
        self.fragment = b""
        self._request = b""

    def feed(self, data: bytes) -> list[bytes | Refusal]:
        self.fragment += data
        frames: list[bytes | Refusal] = []
        while True:
            # Within a frame these bytes are data, and the first byte is the sensor's address.
            stray = _FLOW_CONTROL.replace(self._request[:1], b"")
            self.fragment = self.fragment.lstrip(stray).removeprefix(self._request).lstrip(stray)
            held = self.fragment
            if len(held) < 5 or self._request.startswith(held):
                return frames
            length = 5 if held[1] & 0x80 else 5 + held[2]
            if len(held) < length:
                return frames
            frames.append(held[:length])
            self.fragment = held[length:]

    def restart(self, request: bytes = b"") -> None:
        self.fragment, self._request = b"", request
