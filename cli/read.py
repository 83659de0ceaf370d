"""`poverka read`: prints readings from a device, or the lines that an unknown one sends."""

import argparse
import queue
import sys
import time
from collections.abc import Iterator

from ..calc.immutable import replace
from ..devices.connections import Connection
from ..devices.dialogue import NOISE
from ..devices.events import Captured, Connected, Event, Fault, ReceivedLine
from ..devices.frames import Value, shown
from ..devices.library import find_profile, with_address
from ..devices.link import PATIENCE, PRINT_PATIENCE, Link
from ..devices.monitor import Monitor
from ..devices.profile import HANDSHAKES, PortSettings
from ..devices.units import symbol
from ..devices.worker import Worker
from ..model.message import Quantity, UserError, joined, msg
from ..wording.words import Words
from .console import Console


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("--device", metavar="PROFILE", help=words(msg("devices.help-device")))
    source.add_argument("--monitor", action="store_true", help=words(msg("devices.help-monitor")))
    parser.add_argument("--port", required=True, help=words(msg("devices.help-port")))
    parser.add_argument("--count", type=int, metavar="N", help=words(msg("devices.help-count")))
    parser.add_argument("--timeout", type=float, metavar="S", help=words(msg("devices.help-timeout")))
    parser.add_argument("--listen", action="store_true", help=words(msg("devices.help-listen")))
    parser.add_argument("--unstable", action="store_true", help=words(msg("devices.help-unstable")))
    parser.add_argument("--baud", type=int, help=words(msg("devices.help-baud")))
    parser.add_argument("--framing", metavar="8N1", help=words(msg("devices.help-framing")))
    parser.add_argument("--handshake", choices=HANDSHAKES, help=words(msg("devices.help-handshake")))
    parser.add_argument("--address", type=int, metavar="N", help=words(msg("devices.help-address")))
    parser.add_argument("--json", action="store_true", help=words(msg("cli.json")))


def run(arguments: argparse.Namespace, console: Console) -> int:
    if arguments.count is not None and arguments.count < 1:
        raise UserError("devices.bad-count").at("--count")
    if arguments.timeout is not None and not 0 < arguments.timeout <= 86400:
        raise UserError("devices.bad-range", low=0.001, high=86400).at("--timeout")
    events: queue.SimpleQueue[Event] = queue.SimpleQueue()
    flags = (arguments.baud, arguments.framing, arguments.handshake)
    if arguments.monitor:
        worker = Monitor(arguments.port, PortSettings().but(*flags), events.put)
        results = _overheard(worker, events, arguments, console)
    else:
        worker = _link(arguments, console, events)
        asked = worker.simulator or (worker.profile.asks and not arguments.listen)
        worker.listen(not asked, every_line=True)
        results = (
            _asked(worker, events, arguments) if asked else _overheard(worker, events, arguments, console)
        )
    count, printed = arguments.count or (None if arguments.monitor else 1), 0
    try:
        for result in results:
            _print(result, console, arguments.json)
            if (printed := printed + 1) == count:
                break
    except UserError as error:
        if not printed:
            raise
        console.fault(error.message)
    finally:
        worker.close()
        worker.join(2)
    return 0


def _link(arguments: argparse.Namespace, console: Console, events: queue.SimpleQueue[Event]) -> Link:
    profile = find_profile(arguments.device, console.home)
    if arguments.listen and not profile.prints:
        raise UserError("devices.cannot-listen", device=profile.title)
    if arguments.address is not None:
        profile = with_address(profile, arguments.address)
    if arguments.timeout is not None:
        profile = replace(profile, timeout=arguments.timeout)
    settings = profile.settings.but(arguments.baud, arguments.framing, arguments.handshake)
    return Link(Connection(profile, arguments.port, overrides=settings), events.put)


def _next(events: queue.SimpleQueue[Event], deadline: float = float("inf")) -> Event | None:
    """Wait in short spells: on Windows, Ctrl+C does not break an endless wait."""
    while (left := deadline - time.monotonic()) > 0:
        try:
            return events.get(timeout=min(left, 0.5))
        except queue.Empty:
            continue
    return None


def _asked(link: Link, events: queue.SimpleQueue[Event], arguments: argparse.Namespace) -> Iterator[Captured]:
    while True:
        link.request(True, patience=arguments.timeout or PATIENCE, unstable=arguments.unstable)
        while not isinstance(event := _next(events), Captured):
            if isinstance(event, Fault):
                raise UserError(event.message)
        yield event


def _overheard(
    worker: Worker, events: queue.SimpleQueue[Event], arguments: argparse.Namespace, console: Console
) -> Iterator[Captured | ReceivedLine]:
    """Yield what comes unasked. A bad line ends nothing, but is named."""
    timeout = arguments.timeout or PRINT_PATIENCE
    deadline, cause, unsettled = float("inf"), None, False
    while event := _next(events, deadline):
        if isinstance(event, Connected):
            deadline = time.monotonic() + timeout
        elif isinstance(event, Fault):
            if not worker.connected:
                raise UserError(event.message)
            if cause and cause != event.message:
                console.fault(cause)
            cause = event.message
            if event.kind in NOISE and event.kind != "unrecognised":  # wrong settings do not mend themselves
                deadline = min(deadline, time.monotonic() + 3)
        elif isinstance(event, Captured) and not (event.reading.stable or arguments.unstable):
            unsettled = True
        else:
            if cause:
                console.fault(cause)
            yield event
            deadline, cause, unsettled = time.monotonic() + timeout, None, False
    if unsettled and not cause:
        raise UserError("devices.fault-not-stable")
    raise UserError(cause or msg("devices.fault-no-print", port=worker.port, settings=str(worker.settings)))


def _print(event: Captured | ReceivedLine, console: Console, as_json: bool) -> None:
    if isinstance(event, ReceivedLine):
        if as_json:
            console.json({"line": event.text, "raw": shown(event.raw)})
        else:
            console.say(event.text if event.text.replace("\t", " ").isprintable() else shown(event.raw))
    elif as_json:
        console.json(_record(event))
    else:
        reading = event.reading
        named = len(reading.values) > 1
        parts = [
            joined(value.quantity if named else "", Quantity(value.value, symbol(value.unit)))
            for value in reading.values
        ]
        unstable = None if reading.stable else msg("devices.mark-unstable")
        simulated = msg("devices.mark-simulated") if event.simulated else None
        console.say(joined(*parts, unstable, simulated, separator="  "))
    sys.stdout.flush()
    if isinstance(event, Captured) and event.reading.faulty:
        console.fault(msg("devices.sensor-fault", names=event.reading.faulty))


def _record(event: Captured) -> dict[str, object]:
    def fields(value: Value) -> dict[str, str]:
        return {"value": f"{value.value:f}", "unit": value.unit}

    reading = event.reading
    named = (value for value in reading.values if value.quantity.casefold() == reading.main.casefold())
    record: dict[str, object] = {**fields(next(named, reading.values[0])), "stable": reading.stable}
    if reading.values[0].quantity != "mass":
        record["values"] = [{"quantity": value.quantity, **fields(value)} for value in reading.values]
    if event.simulated:
        record["simulated"] = True
    return record
