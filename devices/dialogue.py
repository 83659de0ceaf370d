"""Asks a device for one true reading, and keeps count of the replies that it still owes."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from .frames import Other, Parsed, Reading, Refusal
from .modbus import COMET_FIRST, VAISALA_FIRST, VAISALA_PRESSURE, decode_registers
from .parsers import Parser
from .profile import DeviceProfile
from .refractometers import ANTON_PAAR_REQUESTS
from .sensors import IVTM_HUMIDITY, IVTM_TEMPERATURE, ivtm_request
from .wire import Wire

Answer = Reading | Refusal

# Not the device's answer to anything: a good line may yet follow.
NOISE = ("cut", "unrecognised", "garbled", "parity", "endless")
_AFTER_NOISE = 1.5
_TRANSIENT, _TRIES = ("cut", "checksum", "transmission"), 3
_PAUSE = 0.15  # Kern wants more than 100 ms between requests


class AbandonedError(Exception):
    """Nobody waits for the reading any more."""


class Dialogue:
    """Replies carry no mark of their request, but they come in order: counting tells whose is whose."""

    def __init__(self, wire: Wire, profile: DeviceProfile, prompt: Callable[[], None] | None = None) -> None:
        self._wire, self._profile = wire, profile
        self._prompt = prompt  # presses a simulator's print key
        self._parser = Parser(profile)
        self._owed = 0
        self._sent_at = self._replied_at = -float("inf")
        self._deadline = 0.0
        self._wanted: Callable[[], bool] = lambda: True

    def overhear(self) -> list[Parsed]:
        """Wait one tick for what comes unasked. A reading that answers an earlier request is refused."""
        return [
            Refusal("late", event.raw) if owed and not isinstance(event, Other) else self._named(event)
            for event, owed in self._hear()
        ]

    def take(self, patience: float, wanted: Callable[[], bool], *, unstable: bool = False) -> Answer:
        """Ask until a stable reading comes, for at most `patience` seconds and one more reply."""
        self._deadline, self._wanted = time.monotonic() + patience, wanted
        earlier, tries = None, 0
        while True:
            answer = self._converse()
            if isinstance(answer, Reading):
                if answer.stable or unstable:
                    return replace(answer, main=self._profile.quantity)
                answer = Refusal("not-stable", answer.raw)
            if earlier and answer.error in ("silence", "no-print"):
                return earlier
            tries += answer.error in _TRANSIENT
            # An instrument of unknown protocol shows that it is not ready by a line of another shape.
            unready = answer.error == "unrecognised" and self._profile.shape and self._profile.asks
            again = unready or answer.error in ("not-stable", "busy", *_TRANSIENT)
            if not again or tries >= _TRIES or time.monotonic() >= self._deadline:
                return answer
            earlier = answer

    def _named(self, event: Parsed) -> Parsed:
        return replace(event, main=self._profile.quantity) if isinstance(event, Reading) else event

    def _converse(self) -> Answer:
        profile = self._profile
        if profile.modbus:
            return self._modbus()
        if profile.protocol == "ivtm":
            first = self._exchange(ivtm_request(profile.address, IVTM_TEMPERATURE))
            return _both(first, lambda: self._exchange(ivtm_request(profile.address, IVTM_HUMIDITY)), b" ")
        if profile.protocol == "anton-paar":
            # The columns follow the method, which the user may change at any time.
            ask_head, ask_units, ask_data = ANTON_PAAR_REQUESTS
            if isinstance(head := self._exchange(ask_head), Refusal):
                return head
            if isinstance(units := self._exchange(ask_units), Refusal):
                return units
            return self._exchange(ask_data, (head.raw, units.raw))
        if profile.protocol == "vaisala-ascii" and profile.request and self._sent_at < 0:
            self._wire.write(b"\r")  # empties the sensor's command buffer
            self._sent_at = time.monotonic()
        return self._exchange(profile.request)

    def _modbus(self) -> Answer:
        if self._profile.protocol == "modbus-comet":
            answer = self._registers(COMET_FIRST, 4)
            for count in (2, 1):  # models without a barometer, or without a humidity sensor
                if isinstance(answer, Refusal) and answer.error == "modbus-exception-2":
                    answer = self._registers(COMET_FIRST, count)
            return answer
        answer = self._registers(VAISALA_FIRST, 4)
        if self._profile.protocol == "modbus-vaisala-ptu":
            return _both(answer, lambda: self._registers(VAISALA_PRESSURE, 2))
        return answer

    def _registers(self, first: int, count: int) -> Answer:
        import minimalmodbus

        port: Any = _ModbusPort(self._exchange, self._profile.settings.baud)
        instrument = minimalmodbus.Instrument(port, self._profile.address)
        instrument.clear_buffers_before_each_transaction = False
        try:
            words = instrument.read_registers(first, count)
        except minimalmodbus.ModbusException:
            # Its exceptions do not carry the device's code, which the parser has kept.
            return port.answer if isinstance(port.answer, Refusal) else Refusal("checksum", port.answer.raw)
        return decode_registers(first, words, port.answer.raw, self._profile)

    def _exchange(self, request: bytes, columns: tuple[bytes, bytes] | None = None) -> Answer:
        self._clear(request)
        self._parser = Parser(self._profile, request, columns)
        if request and self._owed:
            # The next reply may be an earlier request's. Get the device talking, hear it out, ask afresh.
            answer = self._ask(request)
            if isinstance(answer, Refusal) and answer.error in (*NOISE, "silence"):
                return answer
            while self._owed:
                self._listen()
            self._clear(request)
        return self._ask(request)

    def _clear(self, request: bytes) -> None:
        """Let nothing that was sent before this moment pass for the answer."""
        while request and time.monotonic() - self._sent_at < _PAUSE:
            self._listen()
        until = time.monotonic() + 0.5  # a flood has no end
        while self._listen(wait=False) and time.monotonic() < until:
            pass

    def _ask(self, request: bytes) -> Answer:
        wire, start = self._wire, time.monotonic()
        wire.framer.restart(request)
        if request:
            self._owed, self._sent_at = self._owed + 1, start
            wire.write(request)
        elif self._prompt:
            self._prompt()
        end = last = start + self._profile.timeout if request else self._deadline
        noise: Refusal | None = None
        while True:
            for event in self._listen():
                if _is_reply(event) and not isinstance(event, Other):
                    return event
                if isinstance(event, Refusal):
                    if self._profile.shape and event.error in ("cut", "unrecognised"):
                        # The heading of a printout, or a stream that has yet to settle.
                        end = min(last, time.monotonic() + 2 * _AFTER_NOISE)
                    elif request or event.error != "cut":
                        end = min(end, time.monotonic() + _AFTER_NOISE)
                    noise = noise if noise and event.error == "cut" else event
            unfinished = wire.unfinished() if wire.last_byte >= start else None
            if time.monotonic() >= end or (unfinished and not request and wire.stalled()):
                return noise or unfinished or Refusal("silence" if request else "no-print")

    def _listen(self, *, wait: bool = True) -> list[Parsed]:
        if not self._wanted():
            raise AbandonedError
        return [event for event, _ in self._hear(wait=wait)]

    def _hear(self, *, wait: bool = True) -> list[tuple[Parsed, bool]]:
        """Return each event, and whether it settles a request."""
        frames, heard = self._wire.read(wait=wait), []
        now = time.monotonic()
        for frame in frames:
            event = self._parser.parse(frame)
            heard.append((event, settles := _is_reply(event) and self._owed > 0))
            if settles:
                self._owed, self._replied_at = self._owed - 1, now
        if self._sent_at <= self._replied_at < now - self._profile.timeout:
            self._owed = 0  # the device has spoken and fallen silent: the other requests never reached it
        return heard


def _is_reply(event: Parsed) -> bool:
    return isinstance(event, Reading) or (isinstance(event, Refusal) and event.error not in NOISE)


def _both(first: Answer, ask: Callable[[], Answer], separator: bytes = b"") -> Answer:
    if isinstance(first, Refusal):
        return first
    if isinstance(second := ask(), Refusal):
        return second
    return Reading(first.values + second.values, first.raw + separator + second.raw)


class _ModbusPort:
    """What minimalmodbus takes for a port, so that its exchanges can be cancelled and counted like any."""

    is_open, port = True, "poverka"

    def __init__(self, exchange: Callable[[bytes], Answer], baudrate: int) -> None:
        self._exchange, self.baudrate = exchange, baudrate
        self.answer: Answer = Refusal("silence")

    def write(self, request: bytes) -> None:
        self.answer = self._exchange(request)

    def read(self, size: int) -> bytes:
        return self.answer.raw if isinstance(self.answer, Reading) else b""

    def open(self) -> None:
        """The link opens and closes the real port."""

    close = open
