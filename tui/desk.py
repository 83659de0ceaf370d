"""The devices on the desk: at most one balance, one climate sensor and one instrument."""

import contextlib
from collections.abc import Callable
from typing import TYPE_CHECKING

from ..devices.connections import Connection, forget, remember, remembered
from ..devices.events import Captured, Connected, Event, Fault
from ..devices.steady import SECONDS, SteadyWeight
from ..model.home import Home
from ..model.message import Message, UserError
from .jobs import Jobs

if TYPE_CHECKING:
    from ..devices.link import Link

KINDS = ("instrument", "balance", "climate")
_SENSOR_SECONDS = 5.0


class Desk:
    def __init__(self, home: Home, jobs: Jobs) -> None:
        self._home, self._jobs = home, jobs
        self.links: dict[str, Link] = {}
        self.faults: dict[str, Message] = {}
        self.problems: list[Message] = []  # with the remembered connections
        self.listener: Callable[[str, Captured | Fault], object] | None = None
        self.steady: SteadyWeight | None = None  # while the balance's weights are taken unasked
        self._started = False

    def start(self) -> None:
        """Open the connections of last time. Ports open in the background, so nothing waits here."""
        if not self._started:
            self._started = True
            connections, self.problems = remembered(self._home)
            for connection in connections:
                if connection.profile.measures not in self.links:
                    self.connect(connection)

    def connect(self, connection: Connection) -> None:
        from ..devices.link import Link  # late: most drafts are opened with no device

        kind = connection.profile.measures
        for other, held in list(self.links.items()):
            if other == kind or (held.connection.port == connection.port and not connection.simulated):
                self.disconnect(other)

        def heard(event: Event) -> None:
            # `link` is looked up on the screen's thread, so after it has been assigned below.
            self._jobs.post(lambda: self._event(kind, link, event))

        link = Link(connection, heard)
        self.links[kind] = link
        if kind == "climate":
            link.poll(_SENSOR_SECONDS)
        else:
            link.listen()

    def watch_balance(self, *, on: bool) -> None:
        link = self.links.get("balance")
        if link is None:
            return
        if on and not link.profile.asks:
            raise UserError("work.steady-cannot")
        self.steady = SteadyWeight() if on else None
        link.poll(SECONDS if on else None)

    def disconnect(self, kind: str, *, for_good: bool = False) -> None:
        if kind == "balance":
            self.steady = None
        link = self.links.pop(kind)
        self.faults.pop(kind, None)
        link.close()
        if for_good and not link.connection.simulated:
            forget(link.connection, self._home)

    def close(self) -> None:
        for kind in list(self.links):
            self.disconnect(kind)

    def _event(self, kind: str, link: "Link", event: Event) -> None:
        if self.links.get(kind) is not link:  # from a link that has since been closed
            return
        if isinstance(event, Fault) and event.ticket is None and event.held is None:
            self.faults[kind] = event.message
        elif isinstance(event, Connected | Captured):
            self.faults.pop(kind, None)
        # Unplugging may show that the adapter's serial number is not unique.
        if isinstance(event, Connected) or (isinstance(event, Fault) and event.kind == "unplugged"):
            with contextlib.suppress(UserError):  # not being remembered is no reason to stop reading
                remember(link.connection, self._home)
        if isinstance(event, Captured | Fault) and self.listener is not None:
            self.listener(kind, event)
