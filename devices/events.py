"""What a link or a monitor hands to its callback."""

from datetime import datetime
from typing import Literal

from ..calc.immutable import immutable
from ..model.message import Message
from ..model.session import SIMULATED
from .frames import Reading

Origin = Literal["request", "print", "poll"]


@immutable
class Captured:
    """A true reading. `ticket` is that of its request, or None if it was printed or polled."""

    ticket: object
    origin: Origin
    reading: Reading
    raw: str  # as received, in printable ASCII; Modbus in hex
    device: str  # the profile's id
    port: str
    time: datetime
    simulated: bool

    @property
    def source(self) -> str:
        """The device, as the log names it."""
        return SIMULATED + self.device if self.simulated else self.device


@immutable
class Fault:
    """Why there is no reading. With a ticket, it ends that request."""

    ticket: object
    kind: str
    message: Message
    held: Captured | None = None  # a reading in doubt, which only the user may accept


@immutable
class Connected:
    """The port is open, for the first time or again, perhaps under a new name."""

    port: str
    usb_serial: str


@immutable
class ReceivedLine:
    """A whole line that a monitor saw. `text` is what `shape.tokens` and `learn_profile` take."""

    text: str
    raw: bytes


Event = Captured | Fault | Connected | ReceivedLine
