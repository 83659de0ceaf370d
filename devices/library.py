"""Finds device profiles, built in or the user's, and saves those learnt from a sample line."""

import os
from pathlib import Path
from typing import Any

from ..calc.immutable import replace
from ..model.home import Home
from ..model.message import Message, UserError, msg
from ..sessions.atomic import file_stem, free_path
from ..sessions.checker import Checker
from ..sessions.shared_file import locked
from ..sessions.tomltext import load_toml
from ..sessions.writing import save_toml
from .modbus import COMET_PRESSURE_PLACES
from .profile import BUILT_IN, LEARNT, MEASURES, DeviceProfile, PortSettings
from .shape import ROLES, Shape, status_tokens


def all_profiles(home: Home) -> tuple[list[DeviceProfile], list[Message]]:
    """Return the user's profiles, then the built-in ones; and what is wrong with each unreadable file."""
    profiles, problems = [], []
    for path in sorted(home.devices.glob("*.toml")):
        try:
            profiles.append(load_profile(path))
        except UserError as error:
            problems.append(error.message)
    return [*profiles, *BUILT_IN.values()], problems


def find_profile(name: str, home: Home) -> DeviceProfile:
    """`name` is a built-in id, the name of a file in the user's folder, or a path."""
    if name in BUILT_IN:
        return BUILT_IN[name]
    for path in (home.devices / f"{name}.toml", home.devices / name, Path(name)):
        if os.path.isfile(path):  # noqa: PTH113  Path.is_file raises on a name that is too long
            return load_profile(path)
    if name.endswith(".toml"):
        raise UserError("files.not-found").at(name)
    own = sorted(path.stem for path in home.devices.glob("*.toml"))
    raise UserError("devices.unknown-profile", name=name, known=[*own, *BUILT_IN])


def load_profile(path: Path) -> DeviceProfile:
    raw = load_toml(path)
    try:
        return _profile(Checker(raw), path.absolute())
    except UserError as error:
        raise error.at(path) from error


def learn_profile(
    title: str,
    sample: str,
    *,
    value: int,
    temperature: int | None = None,
    unit: str = "",
    measures: str = "instrument",
    settings: PortSettings | None = None,
) -> DeviceProfile:
    """Make a profile of a monitored line. `value` and `temperature` are places in `shape.tokens(sample)`."""
    picks = {"value": value}
    if temperature is not None:
        picks["temperature"] = temperature
    fixed = sorted(set(status_tokens(sample)) - set(picks.values()))
    shape = Shape(sample, picks, unit, fixed=tuple(fixed))
    name, sourced = file_stem(title), msg("devices.sourced-user")
    if measures not in MEASURES:
        raise UserError("devices.bad-choice", value=measures, choices=MEASURES).at("measures")
    return DeviceProfile(
        name, title or name, measures, LEARNT, settings or PortSettings(), b"", sourced, shape=shape
    )


def save_profile(profile: DeviceProfile, home: Home) -> DeviceProfile:
    """Save a learnt profile beside the others, never over one, and return it as it now loads."""
    shape, settings = profile.shape, profile.settings
    if shape is None:
        raise ValueError("only a learnt profile can be saved")
    line: dict[str, Any] = {"sample": shape.sample} | {role: at + 1 for role, at in shape.picks.items()}
    line |= {"unit": shape.unit, "fixed": [index + 1 for index in shape.fixed]}
    table = {
        "title": str(profile.title),
        "measures": profile.measures,
        "request": profile.request.decode("latin-1"),
        "port": {"baud": settings.baud, "framing": settings.framing, "handshake": settings.handshake},
        "line": line,
    }
    stem = f"{profile.id}-own" if profile.id in BUILT_IN else profile.id
    wanted = home.devices / f"{stem}.toml"
    with locked(wanted):  # another copy of the app may be choosing the same name
        save_toml(path := free_path(wanted), table)
    return load_profile(path)


def with_address(profile: DeviceProfile, address: int) -> DeviceProfile:
    """Return the profile for another address on the bus."""
    if not profile.addressed:
        raise UserError("devices.no-address", device=profile.title)
    highest = 255 if profile.modbus else 0xFFFF
    if not 1 <= address <= highest:
        raise UserError("devices.bad-range", low=1, high=highest).at("address")
    return replace(profile, address=address)


def port_keys(table: Checker) -> dict[str, Any]:
    """Read those of a port's settings that the table gives."""
    given = {
        "baud": table.take("baud", int, "files.type-integer", None),
        "framing": table.string("framing", None),
        "handshake": table.string("handshake", None),
    }
    return {key: value for key, value in given.items() if value is not None}


def _profile(table: Checker, path: Path) -> DeviceProfile:
    sourced = msg("devices.sourced-user")
    if protocol := table.choice("protocol", list(BUILT_IN), ""):
        profile = _with_own_keys(BUILT_IN[protocol], table)
    elif table.passed("line"):
        shape = _shape(table.table("line"))
        measures = "instrument" if "value" in shape.picks else "climate"
        profile = DeviceProfile("", "", measures, LEARNT, PortSettings(), b"", sourced, shape=shape)
    else:
        table.passed("title", "measures", "timeout", "port", "request")
        table.done()  # a misspelt "protocol" is the likelier fault
        raise UserError("devices.no-protocol")
    profile = replace(
        profile,
        id=path.stem,
        title=table.take("title", str, "files.type-text", "") or path.stem,
        measures=table.choice("measures", MEASURES, profile.measures),
        settings=_settings(table.table("port"), profile.settings),
        request=_request(table, profile.request) if profile.prints else profile.request,
        sourced=sourced,
        timeout=float(table.number("timeout", profile.timeout)),
        path=path,
    )
    if not 0.1 <= profile.timeout <= 3600:
        raise table.fault("timeout", "devices.bad-range", low=0.1, high=3600)
    table.done()
    return profile


def _with_own_keys(profile: DeviceProfile, table: Checker) -> DeviceProfile:
    """Read the keys that mean something to this protocol. Any other is then refused, not ignored."""
    if profile.addressed:
        profile = with_address(profile, table.take("address", int, "files.type-integer", profile.address))
    if profile.protocol == "modbus-comet":
        scale = table.choice("temperature_unit", ("°C", "°F"), "°C")
        pressure_unit = table.choice("pressure_unit", list(COMET_PRESSURE_PLACES), "hPa")
        profile = replace(profile, temperature_unit=scale.replace("°", "deg"), pressure_unit=pressure_unit)
    if profile.measures != "balance":
        profile = replace(profile, quantity=table.take("quantity", str, "files.type-text", ""))
    return profile


def _request(table: Checker, default: bytes) -> bytes:
    try:
        return table.take("request", str, "files.type-text", default.decode("latin-1")).encode("latin-1")
    except UnicodeEncodeError as error:
        raise table.fault("request", "devices.bad-request") from error


def _settings(port: Checker, default: PortSettings) -> PortSettings:
    changed = port_keys(port)
    port.done()
    try:
        return default.but(**changed)
    except UserError as error:
        raise error.at(port.place) from error


def _shape(line: Checker) -> Shape:
    """The file counts a line's numbers from 1."""
    sample = line.take("sample", str, "files.type-text").strip("\r\n")
    given = {role: line.take(role, int, "files.type-integer", None) for role in ROLES}
    picks = {role: number - 1 for role, number in given.items() if number is not None}
    guessed = [index + 1 for index in status_tokens(sample) if index not in picks.values()]
    fixed = line.take("fixed", list, "devices.type-places", guessed)
    if not all(type(number) is int for number in fixed):
        raise line.fault("fixed", "files.wrong-type", wanted=msg("devices.type-places"))
    unit = line.take("unit", str, "files.type-text", "")
    pressure_unit = line.take("pressure_unit", str, "files.type-text", "hPa")
    line.done()
    try:
        return Shape(sample, picks, unit, pressure_unit, tuple(number - 1 for number in fixed))
    except UserError as error:
        raise error.at(line.place) from error
