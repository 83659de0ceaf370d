"""`poverka ports`: the serial ports, and the devices remembered on them."""

import argparse

from ..devices.connections import remembered
from ..devices.library import all_profiles
from ..devices.ports import list_ports, locate
from ..model.message import joined, msg
from ..wording.words import Words
from .console import Console


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("--devices", action="store_true", help=words(msg("devices.help-devices")))
    parser.add_argument("--json", action="store_true", help=words(msg("cli.json")))


def run(arguments: argparse.Namespace, console: Console) -> int:
    return (_profiles if arguments.devices else _ports)(console, arguments.json)


def _ports(console: Console, as_json: bool) -> int:
    connections, problems = remembered(console.home)
    devices: dict[str | None, str] = {}
    for connection in connections:
        name = locate(connection.port, connection.usb_serial, connection.usb_socket)
        devices.setdefault(name, connection.profile.id)
    ports = list_ports()
    width = max((len(port.name) for port in ports), default=0)
    for port in ports:
        device = devices.get(port.name)
        if as_json:
            usb = {"usb_id": port.usb_id or None, "usb_serial": port.usb_serial or None}
            console.json({"port": port.name, "description": port.description, **usb, "device": device})
            continue
        serial = port.usb_serial and msg("devices.usb-serial", number=port.usb_serial)
        known = device and msg("devices.remembered", device=device)
        console.say(
            joined(port.name.ljust(width), port.description, port.usb_id, serial, known, separator="  ")
        )
    if not ports:
        console.note(msg("devices.no-ports"))
    for problem in problems:
        console.note(problem)
    return 0


def _profiles(console: Console, as_json: bool) -> int:
    profiles, problems = all_profiles(console.home)
    for profile in profiles:
        if as_json:
            names = {"device": profile.id, "title": console.words(profile.title)}
            console.json({**names, "measures": profile.measures, "settings": str(profile.settings)})
        else:
            console.say(
                f"{profile.id:<19} {profile.settings!s:<10} ", profile.title, " (", profile.sourced, ")"
            )
    for problem in problems:
        console.note(problem)
    return 2 if problems else 0
