"""The computer's serial ports, as the system describes them. No port is opened to list it."""

import os
import sys
from dataclasses import dataclass

SIMULATED = "sim://"


@dataclass(frozen=True, slots=True)
class Port:
    name: str
    description: str = ""
    usb_serial: str = ""
    usb_id: str = ""  # vendor:product


def list_ports() -> list[Port]:
    """Return USB adapters first. On Windows this can take a second: keep it off the keyboard's thread."""
    from serial.tools.list_ports import comports

    return [
        Port(
            found.device,
            "" if found.description in (None, "n/a") else found.description,
            found.serial_number or "",
            "" if found.vid is None else f"{found.vid:04x}:{found.pid or 0:04x}",
        )
        for found in sorted(sorted(comports()), key=lambda found: found.vid is None)
    ]


def usb_serial_of(name: str) -> str:
    if "://" in name:
        return ""
    return next((port.usb_serial for port in list_ports() if _same(port.name, name)), "")


def locate(name: str, usb_serial: str) -> str | None:
    """Return the adapter's present name. Its old name alone will not do: another device may have it now."""
    if not usb_serial:
        return name
    names = [port.name for port in list_ports() if port.usb_serial == usb_serial]
    if any(_same(other, name) for other in names):
        return name
    return names[0] if len(names) == 1 else None  # the ports of one adapter share its number


def real_name(name: str) -> str:
    """Follow links such as /dev/serial/by-id. On Windows, asking for a real path would open the port."""
    if sys.platform == "win32":
        return name.upper().removeprefix("\\\\.\\")
    return os.path.realpath(name)


def _same(first: str, second: str) -> bool:
    return real_name(first) == real_name(second)
