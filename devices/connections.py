"""Which device is on which port, remembered between runs."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from ..calc.immutable import immutable
from ..model.home import Home
from ..model.message import Message, UserError
from ..model.session import SIMULATED
from ..sessions.checker import Checker
from ..sessions.shared_file import changing, load_shared
from .library import find_profile, port_keys
from .profile import BUILT_IN, DeviceProfile, PortSettings

# These formats take any number of digits, and Anton Paar's any unit.
_DEMO = {"balance": "mt-sics", "climate": "vaisala-ascii", "instrument": "anton-paar"}


@immutable
class Connection:
    profile: DeviceProfile
    port: str
    usb_serial: str = ""
    overrides: PortSettings | None = None
    usb_socket: str = ""  # tells the adapter from others with its serial number

    @property
    def settings(self) -> PortSettings:
        return self.overrides or self.profile.settings

    @property
    def simulated(self) -> bool:
        return self.port.lower().startswith(SIMULATED)


def simulated_connection(measures: str) -> Connection:
    """Return a simulated "balance", "climate" sensor or "instrument" that suits any cell."""
    return Connection(BUILT_IN[_DEMO[measures]], SIMULATED)


def remembered(home: Home) -> tuple[list[Connection], list[Message]]:
    """Return the connections, latest first, and what is wrong with any that cannot be used."""
    try:
        entries = load_shared(_file(home), _entries)
    except UserError as error:
        return [], [error.message]
    connections, problems = [], []
    for entry in entries:
        try:
            profile = find_profile(entry["device"], home)
            changed = port_keys(Checker(entry))
            overrides = profile.settings.but(**changed) if changed else None
            usb_serial, usb_socket = entry.get("usb_serial", ""), entry.get("usb_socket", "")
            connections.append(Connection(profile, entry["port"], usb_serial, overrides, usb_socket))
        except UserError as error:
            problems.append(error.at(_file(home)).message)
    return connections, problems


def remember(connection: Connection, home: Home) -> None:
    """Put this connection in place of any other of its port. A simulated one is not remembered."""
    if connection.simulated:
        return
    entry: dict[str, Any] = {"device": _name_of(connection.profile, home), "port": connection.port}
    if connection.usb_serial:
        entry["usb_serial"] = connection.usb_serial
    if connection.usb_socket:
        entry["usb_socket"] = connection.usb_socket
    if connection.overrides:
        entry |= asdict(connection.overrides)
    # The ports of one adapter share its serial number, so the same device must be on it too.
    moved = (connection.usb_serial, entry["device"])
    with changing(_file(home), _entries) as tables:
        others = _others(connection, tables)
        tables["connection"] = [
            entry,
            *(old for old in others if (old.get("usb_serial"), old["device"]) != moved),
        ]


def forget(connection: Connection, home: Home) -> None:
    with changing(_file(home), _entries) as tables:
        tables["connection"] = _others(connection, tables)


def _name_of(profile: DeviceProfile, home: Home) -> str:
    """Return its id, or its path where `find_profile` would not find this very file by the id."""
    if profile.path is None:
        return profile.id
    at_home = profile.path.parent == home.devices.absolute()
    return profile.id if at_home and profile.id not in BUILT_IN else str(profile.path)


def _others(connection: Connection, tables: dict[str, Any]) -> list[dict[str, Any]]:
    return [
        entry
        for entry in _entries(tables)
        if entry["port"] != connection.port or entry.get("usb_serial", "") not in ("", connection.usb_serial)
    ]


def _entries(tables: dict[str, Any]) -> list[dict[str, Any]]:
    table = Checker(tables)
    listed = table.take("connection", list, "profile.type-tables", [])
    table.done()
    return [_entry(Checker(raw, f"connection[{number}]")) for number, raw in enumerate(listed, 1)]


def _entry(table: Checker) -> dict[str, Any]:
    for key in ("device", "port"):
        table.take(key, str, "files.type-text")
    for key in ("usb_serial", "usb_socket"):
        table.take(key, str, "files.type-text", "")
    port_keys(table)
    table.done()
    return dict(table.raw)


def _file(home: Home) -> Path:
    return home.root / "connections.toml"
