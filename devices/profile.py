"""What poverka knows about a kind of device: its protocol, port settings and request."""

import re
from pathlib import Path

from ..calc.immutable import immutable, replace
from ..model.message import Message, UserError, msg
from .shape import Shape

MEASURES = ("balance", "climate", "instrument")
HANDSHAKES = ("none", "rtscts", "xonxoff")
LEARNT = "line"  # the protocol of a profile learnt from a sample line


@immutable
class PortSettings:
    baud: int = 9600
    framing: str = "8N1"  # data bits, parity, stop bits
    handshake: str = "none"

    def __post_init__(self) -> None:
        if not 50 <= self.baud <= 4_000_000:
            raise UserError("devices.bad-baud", baud=str(self.baud))
        if not re.fullmatch("[78][NEOMS][12]", self.framing):
            raise UserError("devices.bad-framing", framing=self.framing)
        if self.handshake not in HANDSHAKES:
            raise UserError("devices.bad-choice", value=self.handshake, choices=HANDSHAKES)

    def __str__(self) -> str:
        return f"{self.baud} {self.framing}" + ("" if self.handshake == "none" else f" {self.handshake}")

    def but(
        self, baud: int | None = None, framing: str | None = None, handshake: str | None = None
    ) -> "PortSettings":
        """Return these settings with those that are given changed."""
        return PortSettings(
            self.baud if baud is None else baud,
            self.framing if framing is None else framing.upper(),
            self.handshake if handshake is None else handshake,
        )


@immutable
class DeviceProfile:
    id: str
    title: Message | str
    measures: str
    protocol: str
    settings: PortSettings
    request: bytes  # empty if the device only prints, or if its protocol builds its own requests
    sourced: Message  # what the protocol rests on
    address: int = 1
    timeout: float = 2.0  # seconds for one reply
    quantity: str = ""  # which of several quantities fills a cell
    temperature_unit: str = "degC"  # Comet's units are settings that its replies do not show
    pressure_unit: str = "hPa"
    shape: Shape | None = None
    path: Path | None = None

    @property
    def modbus(self) -> bool:
        return self.protocol.startswith("modbus-")

    @property
    def addressed(self) -> bool:
        """Whether several such devices can share a bus."""
        return self.modbus or self.protocol == "ivtm"

    @property
    def prints(self) -> bool:
        """Whether a line that comes unasked can be understood, so that the print key works."""
        return not self.modbus and self.protocol not in ("ivtm", "anton-paar")

    @property
    def asks(self) -> bool:
        """Whether a reading can be asked for. If not, a request waits for the next line."""
        return bool(self.request) or not self.prints


def _built_in(name: str, measures: str, settings: str, request: bytes, sourced: str) -> DeviceProfile:
    baud, framing = settings.split()
    title, source = msg(f"devices.title-{name}"), msg(f"devices.sourced-{sourced}")
    return DeviceProfile(name, title, measures, name, PortSettings(int(baud), framing), request, source)


BUILT_IN = {
    profile.id: profile
    for profile in (
        _built_in("mt-sics", "balance", "9600 8N1", b"SI\r\n", "manuals"),
        # The balance may hold its reply until it is stable.
        replace(_built_in("sartorius-sbi", "balance", "9600 8O1", b"\x1bP\r\n", "manuals"), timeout=5.0),
        _built_in("and-standard", "balance", "2400 7E1", b"Q\r\n", "manuals"),
        _built_in("kern-kcp", "balance", "9600 8N1", b"SI\r\n", "partly"),
        _built_in("kern-print", "balance", "9600 8N1", b"w", "manuals"),
        _built_in("kern-ew", "balance", "1200 8N2", b"", "manuals"),
        _built_in("ohaus", "balance", "9600 8N1", b"IP\r\n", "manuals"),
        _built_in("radwag", "balance", "9600 8N1", b"SI\r\n", "manuals"),
        _built_in("vaisala-ascii", "climate", "4800 7E1", b"SEND\r", "manuals"),
        _built_in("rotronic-ascii", "climate", "19200 8N1", b"{F99RDD}\r", "manuals"),
        _built_in("ivtm", "climate", "9600 8N1", b"", "driver"),
        _built_in("modbus-comet", "climate", "9600 8N2", b"", "manuals"),
        replace(_built_in("modbus-vaisala", "climate", "19200 8N2", b"", "manuals"), address=240),
        replace(_built_in("modbus-vaisala-ptu", "climate", "19200 8N2", b"", "partly"), address=240),
        _built_in("atago-prm", "instrument", "9600 8O1", b"", "related"),
        _built_in("anton-paar", "instrument", "9600 8N1", b"", "related"),
    )
}
