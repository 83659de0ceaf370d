"""Finds device profiles, built in or the user's, and saves those learnt from a sample line."""

import os
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..model.home import Home
from ..model.message import Message, UserError, msg
from ..sessions.atomic import file_stem, free_path
from .modbus import COMET_PRESSURE_PLACES
from .profile import BUILT_IN, LEARNT, MEASURES, DeviceProfile, PortSettings
from .shape import ROLES, Shape, status_tokens
from .tables import PORT_KEYS, checked, read_table, write_table

_KEYS = {"title": str, "measures": str, "timeout": float, "port": dict}
_LINE_KEYS = {"sample": str, "unit": str, "pressure_unit": str, "fixed": list} | dict.fromkeys(ROLES, int)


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
    try:
        return _profile(read_table(path), path.absolute())
    except UserError as error:
        raise error.at(path) from error


def learn_profile(
    title: str,
    sample: str,
    *,
    value: int | None = None,
    temperature: int | None = None,
    humidity: int | None = None,
    pressure: int | None = None,
    unit: str = "",
    pressure_unit: str = "hPa",
    measures: str = "instrument",
    settings: PortSettings | None = None,
    fixed: Collection[int] | None = None,
) -> DeviceProfile:
    """Make a profile of a monitored line. The roles and `fixed` are indexes into `shape.tokens(sample)`.

    `fixed` are the numbers that must stay as in the sample; by default, `shape.status_tokens(sample)`.
    """
    roles = zip(ROLES, (value, temperature, humidity, pressure), strict=True)
    picks = {role: index for role, index in roles if index is not None}
    codes = status_tokens(sample) if fixed is None else fixed
    shape = Shape(sample, picks, unit, pressure_unit, tuple(sorted(set(codes) - set(picks.values()))))
    if measures != "climate" and value is None:
        raise UserError("devices.nothing-picked")
    name, sourced = file_stem(title), msg("devices.sourced-user")
    measures = _choice("measures", measures, MEASURES)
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
    if "pressure" in shape.picks:
        line["pressure_unit"] = shape.pressure_unit
    table = {
        "title": str(profile.title),
        "measures": profile.measures,
        "request": profile.request.decode("latin-1"),
        "port": {"baud": settings.baud, "framing": settings.framing, "handshake": settings.handshake},
        "line": line,
    }
    stem = f"{profile.id}-own" if profile.id in BUILT_IN else profile.id
    path = free_path(home.devices / f"{stem}.toml")
    write_table(path, table)
    return load_profile(path)


def with_address(profile: DeviceProfile, address: int) -> DeviceProfile:
    """Return the profile for another address on the bus."""
    if "address" not in _own_keys(profile):
        raise UserError("devices.no-address", device=profile.title)
    highest = 255 if profile.modbus else 0xFFFF
    if not 1 <= address <= highest:
        raise UserError("devices.bad-range", low=1, high=highest).at("address")
    return replace(profile, address=address)


def _own_keys(profile: DeviceProfile) -> dict[str, type]:
    """The keys that mean something to this protocol. Any other is refused, not ignored."""
    keys: dict[str, type] = {"request": str} if profile.prints else {}
    if profile.modbus or profile.protocol == "ivtm":
        keys["address"] = int
    if profile.protocol == "modbus-comet":
        keys |= {"temperature_unit": str, "pressure_unit": str}
    if profile.measures != "balance":
        keys["quantity"] = str
    return keys


def _profile(table: dict[str, Any], path: Path) -> DeviceProfile:
    sourced = msg("devices.sourced-user")
    if "protocol" in table:
        profile = BUILT_IN[_choice("protocol", table["protocol"], BUILT_IN)]
        table = checked(table, _KEYS | {"protocol": str} | _own_keys(profile))
    else:
        table = checked(table, _KEYS | {"protocol": str, "request": str, "line": dict})
        if "line" not in table:
            raise UserError("devices.no-protocol")
        shape = _shape(table["line"])
        measures = "instrument" if "value" in shape.picks else "climate"
        profile = DeviceProfile("", "", measures, LEARNT, PortSettings(), b"", sourced, shape=shape)
    if "address" in table:
        profile = with_address(profile, table["address"])
    if not 0.1 <= table.get("timeout", 1) <= 3600:
        raise UserError("devices.bad-range", low=0.1, high=3600).at("timeout")
    try:
        request = table["request"].encode("latin-1") if "request" in table else profile.request
    except UnicodeEncodeError as error:
        raise UserError("devices.bad-request").at("request") from error
    try:
        settings = profile.settings.but(**checked(table.get("port", {}), PORT_KEYS))
    except UserError as error:
        raise error.at("[port]") from error
    scale = _choice("temperature_unit", table.get("temperature_unit", "°C"), ("°C", "°F"))
    return replace(
        profile,
        id=path.stem,
        title=table.get("title") or path.stem,
        measures=_choice("measures", table.get("measures", profile.measures), MEASURES),
        settings=settings,
        request=request,
        sourced=sourced,
        timeout=table.get("timeout", profile.timeout),
        quantity=table.get("quantity", ""),
        temperature_unit=scale.replace("°", "deg"),
        pressure_unit=_choice("pressure_unit", table.get("pressure_unit", "hPa"), COMET_PRESSURE_PLACES),
        path=path,
    )


def _shape(table: dict[str, Any]) -> Shape:
    try:
        table = checked(table, _LINE_KEYS, "sample")
        sample = table["sample"].strip("\r\n")
        picks = {role: table[role] - 1 for role in ROLES if role in table}
        guessed = [index + 1 for index in status_tokens(sample) if index not in picks.values()]
        fixed = [checked({"fixed": at}, {"fixed": int})["fixed"] - 1 for at in table.get("fixed", guessed)]
        return Shape(sample, picks, table.get("unit", ""), table.get("pressure_unit", "hPa"), tuple(fixed))
    except UserError as error:
        raise error.at("[line]") from error


def _choice(key: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise UserError("devices.bad-choice", value=str(value), choices=list(choices)).at(key)
    return value
