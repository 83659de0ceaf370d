"""Connecting devices: which one, on which port, with which settings."""

from collections.abc import Callable, Sequence
from functools import partial

from typing_extensions import override

from ..calc.immutable import replace
from ..devices.connections import Connection, simulated_connection
from ..devices.library import all_profiles
from ..devices.ports import Port, list_ports
from ..devices.profile import DeviceProfile, PortSettings
from ..model.field import Field
from ..model.message import joined, msg
from .desk import KINDS
from .form import Prompt
from .mode import ModeStack
from .picker import Item, Picker
from .port_settings import ask_settings
from .text import ScreenLine


class DevicesScreen(Picker):
    stays_open = True

    def __init__(self, shell: ModeStack) -> None:
        super().__init__(shell, msg("app.devices"), about=msg("devices-ui.about"))
        self._desk = shell.lab.desk
        self._desk.start()

    @override
    def shown(self) -> Sequence[Item]:
        self.items = [
            Item(msg("devices-ui.connect"), self._choose_device),
            Item(msg("devices-ui.teach"), partial(choose_port, self.shell, self._monitor)),
        ]
        for kind, link in self._desk.links.items():
            connection, failing = link.connection, kind in self._desk.faults
            port = (
                msg("devices-ui.simulated")
                if connection.simulated
                else f"{connection.port}, {connection.settings}"
            )
            title = joined(msg(f"devices-ui.{kind}"), connection.profile.title, separator=": ")
            self.items.append(
                Item(
                    title,
                    partial(self._change, kind),
                    port,
                    msg("devices-ui.connected"),
                    "invalid" if failing else "pass",
                )
            )
        return super().shown()

    @override
    def below(self, width: int) -> Sequence[ScreenLine]:
        faults = [*self._desk.faults.values(), *self._desk.problems]
        return [
            *super().below(width),
            *(row for fault in faults for row in self.note_lines(fault, "invalid", width)),
        ]

    def _choose_device(self) -> None:
        profiles, self._desk.problems = all_profiles(self.shell.lab.home)
        items = []
        for kind in KINDS:
            section = msg(f"devices-ui.{kind}")
            for profile in (profile for profile in profiles if profile.measures == kind):
                items.append(
                    Item(
                        profile.title,
                        partial(choose_port, self.shell, partial(self._connect, profile)),
                        profile.id,
                        section,
                    )
                )
            items.append(
                Item(
                    msg("devices-ui.simulated"),
                    partial(self._desk.connect, simulated_connection(kind)),
                    "",
                    section,
                )
            )
        self.shell.push(
            Picker(self.shell, msg("devices-ui.connect"), items, about=msg("devices-ui.never-probed"))
        )

    def _connect(self, profile: DeviceProfile, port: Port) -> None:
        self._desk.connect(Connection(profile, port.name, port.usb_serial))
        self.shell.say(msg("devices-ui.sourced", source=profile.sourced), "warning")

    def _change(self, kind: str) -> None:
        connection = self._desk.links[kind].connection

        def reconnect(settings: PortSettings) -> None:
            self._desk.connect(replace(connection, overrides=settings))

        items = [
            Item(
                msg("devices-ui.settings"),
                partial(ask_settings, self.shell, connection.settings, reconnect),
                str(connection.settings),
            ),
            Item(msg("devices-ui.disconnect"), partial(self._desk.disconnect, kind, for_good=True)),
        ]
        self.shell.push(
            Picker(
                self.shell,
                connection.profile.title,
                items,
                about=msg("devices-ui.sourced", source=connection.profile.sourced),
            )
        )

    def _monitor(self, port: Port) -> None:
        from .port_monitor import PortMonitor

        for kind, link in list(self._desk.links.items()):
            if link.connection.port == port.name:
                self._desk.disconnect(kind)
        self.shell.push(PortMonitor(self.shell, port))


def choose_port(shell: ModeStack, chosen: Callable[[Port], object]) -> None:
    field = Field(
        key="port", type="text", label=msg("devices-ui.other-port"), help=msg("devices-ui.port-help")
    )
    typed = Item(field.label, lambda: shell.push(Prompt(shell, field, lambda name: chosen(Port(name)))))
    picker = Picker(shell, msg("devices-ui.port"), [typed])

    def listed(ports: list[Port]) -> None:
        picker.items = [
            typed,
            *(
                Item(port.name, partial(chosen, port), joined(port.description, port.usb_serial))
                for port in ports
            ),
        ]

    shell.push(picker)
    shell.jobs.background(list_ports, listed)  # on Windows it can take a second
