"""Asks a device for one true reading, and keeps count of the replies that it still owes."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

from ..calc.immutable import replace
from . import printout
from .frames import Other, Parsed, Reading, Refusal
from .layouts import Layouts
from .modbus import COMET_FIRST, VAISALA_FIRST, VAISALA_PRESSURE, decode_registers
from .parsers import Parser
from .profile import DeviceProfile
from .refractometers import ANTON_PAAR_REQUESTS
from .sensors import IVTM_HUMIDITY, IVTM_TEMPERATURE, ivtm_request
from .units import without_faults
from .wire import Wire

Answer = Reading | Refusal

# Not the device's answer to anything: a good line may yet follow.
NOISE = ("cut", "unrecognised", "garbled", "parity", "endless")
_AFTER_NOISE = 1.5
_TRANSIENT = ("cut", "checksum", "transmission")
_TRIES = 3
_PAUSE = 0.15  # Kern wants more than 100 ms between requests
_LATE_GAP = 5.0  # seconds of silence after which a request no longer waits for earlier ones' replies
_LATEST = 60.0  # seconds for which a line that comes unasked may still be such a reply


class AbandonedError(Exception):
    """Nobody waits for the reading any more."""


class Dialogue:
    """Replies carry no mark of their request, but they come in order: counting tells whose is whose."""

    def __init__(
        self,
        wire: Wire,
        profile: DeviceProfile,
        layouts: Layouts,
        lines: printout.Printout,
        prompt: Callable[[], None] | None = None,
    ) -> None:
        self._wire, self._profile, self._layouts = wire, profile, layouts
        self._prompt = prompt  # presses a simulator's print key
        self._parser = Parser(profile)
        self._printout = lines
        self._owed = 0
        self._given_up, self._given_up_at = 0, 0.0  # replies that were waited for in vain
        self._sent_at = self._replied_at = -float("inf")
        self._deadline = 0.0
        self._wanted: Callable[[], bool] = lambda: True

    @property
    def in_printout(self) -> bool:
        """Whether lines have come that are not yet given out."""
        return self._printout.open

    def overhear(self) -> list[Parsed]:
        """Wait one tick for what comes unasked. A reading that answers an earlier request is refused."""
        now = time.monotonic()
        if self._sent_at <= self._replied_at < now - _LATEST:
            self._owed = 0
        if now - self._given_up_at > _LATEST:
            self._given_up = 0
        events: list[Parsed] = []
        for event, late in self._hear():
            if not late and self._given_up and _is_reply(event):
                late, self._given_up = True, self._given_up - 1
            if late:
                events.append(Refusal("late", event.raw))
            else:
                events.append(event if isinstance(event, Other) else self._finished(event))
        return events

    def take(self, patience: float, wanted: Callable[[], bool], *, unstable: bool = False) -> Answer:
        """Ask until a stable reading comes, for at most `patience` seconds and one more reply."""
        self._deadline, self._wanted = time.monotonic() + patience, wanted
        earlier, tries = None, 0
        while True:
            answer = self._finished(self._converse())
            reading = answer if isinstance(answer, Reading) else answer.held
            if reading and not (reading.stable or unstable):
                answer = Refusal("not-stable", answer.raw)
            if isinstance(answer, Reading):
                return answer
            if earlier and answer.error in ("silence", "no-print"):
                return earlier
            if answer.error in _TRANSIENT or answer.held:
                tries += 1
            if not self._worth_repeating(answer) or tries >= _TRIES or time.monotonic() >= self._deadline:
                return answer
            earlier = answer

    def _worth_repeating(self, refusal: Refusal) -> bool:
        profile = self._profile
        if refusal.error == "gross":
            return False  # the line is whole, and the next would be like it
        if refusal.held:
            return bool(profile.request)  # a pressed key and Anton Paar give each result once
        if refusal.error == "unrecognised":
            # An instrument of unknown protocol shows that it is not ready by a line of another shape.
            return profile.shape is not None and profile.asks
        return refusal.error in ("not-stable", "busy", *_TRANSIENT)

    def _finished(self, answer: Answer) -> Answer:
        if isinstance(answer, Refusal):
            held = self._finished(answer.held) if answer.held else None
            return replace(answer, held=held if isinstance(held, Reading) else None)
        named = replace(answer, main=self._profile.quantity)
        return without_faults(named) if self._profile.measures == "climate" else named

    def _converse(self) -> Answer:
        profile = self._profile
        if profile.modbus:
            return self._modbus()
        if profile.protocol == "ivtm":
            first = self._exchange(ivtm_request(profile.address, IVTM_TEMPERATURE))
            ask_humidity = partial(self._exchange, ivtm_request(profile.address, IVTM_HUMIDITY))
            return _both(first, ask_humidity, (("T",), ("RH",)), b" ")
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
            return _both(answer, lambda: self._registers(VAISALA_PRESSURE, 2), (("RH", "T"), ("P",)))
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
            if isinstance(answer, Refusal) and answer.error in (*NOISE, "silence", "passed-over"):
                return answer
            self._hear_out()
            self._clear(request)
        return self._ask(request)

    def _hear_out(self) -> None:
        """A device that has spoken and fallen silent has most likely never had the other requests."""
        gap = max(self._profile.timeout, _LATE_GAP)
        while self._owed and time.monotonic() - self._replied_at < gap:
            self._listen()
        if self._owed:
            self._given_up, self._given_up_at = self._given_up + self._owed, time.monotonic()
            self._owed = 0

    def _clear(self, request: bytes) -> None:
        """Let nothing that was sent before this moment pass for the answer."""
        while request and time.monotonic() - self._sent_at < _PAUSE:
            self._listen()
        until = time.monotonic() + 0.5  # a flood has no end
        while self._listen(wait=False) and time.monotonic() < until:
            pass
        while self.in_printout and not self._listen():
            pass

    def _ask(self, request: bytes) -> Answer:
        wire, start = self._wire, time.monotonic()
        wire.framer.restart(request)
        self._printout.drop()
        if request:
            self._owed, self._sent_at = self._owed + 1, start
            wire.write(request)
        elif self._prompt:
            self._prompt()
        end = last = start + self._profile.timeout if request else self._deadline
        noise: Refusal | None = None
        passed: list[bytes] = []
        while True:
            for event in self._listen():
                if _is_reply(event) and not isinstance(event, Other):
                    return event
                if event.raw.strip(b"> ").upper() != request.strip().upper():  # an echo tells nothing
                    passed.append(event.raw.strip())
                if isinstance(event, Refusal):
                    if self._profile.shape and event.error in ("cut", "unrecognised"):
                        # The heading of a printout, or a stream that has yet to settle.
                        end = min(last, time.monotonic() + 2 * _AFTER_NOISE)
                    elif request or event.error != "cut":
                        end = min(end, time.monotonic() + _AFTER_NOISE)
                    noise = noise if noise and event.error == "cut" else event
            if self.in_printout and time.monotonic() < last + printout.LONGEST:
                continue
            unfinished = wire.unfinished() if wire.last_byte >= start else None
            if time.monotonic() >= end or (unfinished and not request and wire.stalled()):
                return _unanswered(noise or unfinished, passed, "silence" if request else "no-print")

    def _listen(self, *, wait: bool = True) -> list[Parsed]:
        if not self._wanted():
            raise AbandonedError
        return [event for event, _ in self._hear(wait=wait)]

    def _hear(self, *, wait: bool = True) -> list[tuple[Parsed, bool]]:
        """Return each event, and whether it settles a request."""
        heard = []
        for event in self._events(wait):
            settles = _is_reply(event) and self._owed > 0
            heard.append((event, settles))
            if settles:
                self._owed, self._replied_at = self._owed - 1, time.monotonic()
        return heard

    def _events(self, wait: bool) -> list[Parsed]:
        """All that the device sends passes here, whether it was asked for, printed or streamed."""
        wire = self._wire
        events = [self._parser.parse(frame) for frame in wire.read(wait=wait)]
        if self._profile.protocol in printout.PROTOCOLS:
            now, asked = time.monotonic(), self._owed > 0
            events = [whole for line in events for whole in self._printout.feed(line, now, asked=asked)]
            events += self._printout.finish(now, wire.last_byte, wire.framer.fragment)
        if self._prompt:
            return events  # a simulator changes its digits to suit each cell
        return [self._layouts.check(event) for event in events]


def _is_reply(event: Parsed) -> bool:
    return isinstance(event, Reading) or (isinstance(event, Refusal) and event.error not in NOISE)


def _unanswered(noise: Refusal | None, passed: list[bytes], silence: str) -> Refusal:
    """Say why no reading came, with the last lines that came instead."""
    lines = b" | ".join(list(dict.fromkeys(passed))[-3:])
    if noise is None:
        return Refusal("passed-over", lines) if lines else Refusal(silence)
    return replace(noise, raw=lines) if noise.error == "unrecognised" and lines else noise


def _both(
    first: Answer, ask: Callable[[], Answer], quantities: tuple[tuple[str, ...], ...], separator: bytes = b""
) -> Answer:
    """Join two replies, of which one may have no value. `quantities` names what each is to hold."""
    if isinstance(first, Refusal) and first.error != "no-value":
        return first
    second = ask()
    if isinstance(second, Refusal) and (second.error != "no-value" or isinstance(first, Refusal)):
        return second
    values, faulty = (), ()
    for answer, names in zip((first, second), quantities, strict=True):
        values += answer.values if isinstance(answer, Reading) else ()
        faulty += answer.faulty if isinstance(answer, Reading) else names
    return Reading(values, first.raw + separator + second.raw, faulty=faulty)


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
