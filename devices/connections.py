"""Which device is on which port, remembered between runs."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..model.home import Home
from ..model.message import Message, UserError
from .library import find_profile
from .ports import SIMULATED
from .profile import BUILT_IN, DeviceProfile, PortSettings
from .tables import PORT_KEYS, checked, read_table, write_table

_KEYS = {"device": str, "port": str, "usb_serial": str} | PORT_KEYS
# These formats take any number of digits, and Anton Paar's any unit.
_DEMO = {"balance": "mt-sics", "climate": "vaisala-ascii", "instrument": "anton-paar"}


@dataclass(frozen=True, slots=True)
class Connection:
    profile: DeviceProfile
    port: str
    usb_serial: str = ""
    overrides: PortSettings | None = None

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
        entries = _entries(home)
    except UserError as error:
        return [], [error.message]
    connections, problems = [], []
    for entry in entries:
        try:
            profile = find_profile(entry["device"], home)
            changed = {key: entry[key] for key in PORT_KEYS if key in entry}
            overrides = profile.settings.but(**changed) if changed else None
            connections.append(Connection(profile, entry["port"], entry.get("usb_serial", ""), overrides))
        except UserError as error:
            problems.append(error.at(_file(home)).message)
    return connections, problems


def remember(connection: Connection, home: Home) -> None:
    """Put this connection in place of any other of its port. A simulated one is not remembered."""
    if connection.simulated:
        return
    profile = connection.profile
    own = profile.path and (profile.path.parent != home.devices.absolute() or profile.id in BUILT_IN)
    entry: dict[str, Any] = {"device": str(profile.path) if own else profile.id, "port": connection.port}
    if connection.usb_serial:
        entry["usb_serial"] = connection.usb_serial
    if connection.overrides:
        entry |= {key: getattr(connection.overrides, key) for key in PORT_KEYS}
    # The ports of one adapter share its serial number, so the same device must be on it too.
    moved = (connection.usb_serial, entry["device"])
    others = [old for old in _others(connection, home) if (old.get("usb_serial"), old["device"]) != moved]
    write_table(_file(home), {"connection": [entry, *others]})


def forget(connection: Connection, home: Home) -> None:
    write_table(_file(home), {"connection": _others(connection, home)})


def _others(connection: Connection, home: Home) -> list[dict[str, Any]]:
    return [
        entry
        for entry in _entries(home)
        if entry["port"] != connection.port or entry.get("usb_serial", "") not in ("", connection.usb_serial)
    ]


def _entries(home: Home) -> list[dict[str, Any]]:
    path = _file(home)
    if not path.exists():
        return []
    try:
        entries = checked(read_table(path), {"connection": list}).get("connection", [])
        return [checked(entry, _KEYS, "device", "port") for entry in entries]
    except UserError as error:
        raise error.at(path) from error


def _file(home: Home) -> Path:
    return home.root / "connections.toml"
