"""The computer's serial ports, as the system describes them. No port is opened to list it."""

import os
import re
import sys

from ..calc.immutable import immutable

# What makers of adapter chips, and of their copies, put in every piece.
_FACTORY_NUMBER = re.compile(r"0*[0-9]|0*1234[0-9A-F]*|F+|A50285BI")


@immutable
class Port:
    name: str
    description: str = ""
    usb_serial: str = ""
    usb_id: str = ""  # vendor:product
    location: str = ""  # the path of USB sockets to it

    @property
    def socket(self) -> str:
        return self.location or self.name


def list_ports() -> list[Port]:
    """Return USB adapters first. On Windows this can take a second: keep it off the keyboard's thread."""
    from serial.tools.list_ports import comports

    return [
        Port(
            found.device,
            "" if found.description in (None, "n/a") else found.description,
            found.serial_number or "",
            "" if found.vid is None else f"{found.vid:04x}:{found.pid or 0:04x}",
            found.location or "",
        )
        for found in sorted(sorted(comports()), key=lambda found: found.vid is None)
    ]


def port_named(name: str) -> Port | None:
    if "://" in name:
        return None
    return next((port for port in list_ports() if _same(port.name, name)), None)


def is_shared(usb_serial: str, socket: str) -> bool:
    """Whether a port other than the one in this socket has this serial number, or may have."""
    if not usb_serial:
        return False
    if _FACTORY_NUMBER.fullmatch(usb_serial):
        return True
    return any(port.usb_serial == usb_serial and port.socket != socket for port in list_ports())


def locate(name: str, usb_serial: str, usb_socket: str = "") -> str | None:
    """Return the adapter's present name. Its old name alone will not do: another device may have it now.

    `usb_socket` is given for an adapter whose number is known not to be unique.
    """
    if not usb_serial:
        return name
    found = [port for port in list_ports() if port.usb_serial == usb_serial]
    if usb_socket:
        found = [port for port in found if port.socket == usb_socket]
    if any(_same(port.name, name) for port in found):
        return name
    if len(found) != 1 or (not usb_socket and _FACTORY_NUMBER.fullmatch(usb_serial)):
        return None
    return found[0].name


def real_name(name: str) -> str:
    """Follow links such as /dev/serial/by-id. On Windows, asking for a real path would open the port."""
    if sys.platform == "win32":
        return name.upper().removeprefix("\\\\.\\")
    return os.path.realpath(name)


def _same(first: str, second: str) -> bool:
    return real_name(first) == real_name(second)
