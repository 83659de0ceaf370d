"""Checked access to the TOML of device profiles and remembered connections."""

import difflib
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..model.message import UserError, msg
from ..sessions.atomic import save_file
from ..sessions.textfile import decode, read_bytes

_KINDS = {
    str: "devices.kind-text",
    int: "devices.kind-whole",
    float: "devices.kind-number",
    list: "devices.kind-list",
    dict: "devices.kind-table",
}
PORT_KEYS = {"baud": int, "framing": str, "handshake": str}


def read_table(path: Path) -> dict[str, Any]:
    text = decode(read_bytes(path, limit=1_000_000))
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise UserError("devices.not-toml", reason=str(error)) from error


def write_table(path: Path, table: Mapping[str, Any]) -> None:
    import tomli_w

    save_file(path, tomli_w.dumps(table).encode("utf-8", errors="replace"))


def checked(table: object, kinds: Mapping[str, type], *required: str) -> dict[str, Any]:
    """Return the table if it has every required key, no unknown one, and values of the right kinds."""
    if not isinstance(table, dict):
        raise UserError("devices.wrong-kind", kind=msg(_KINDS[dict]))
    for key, value in table.items():
        if key.startswith("x_"):
            continue
        if key not in kinds:
            nearest = difflib.get_close_matches(key, kinds, n=1) or list(kinds)
            raise UserError("devices.unknown-key", key=key, known=nearest)
        if type(value) is not kinds[key] and not (kinds[key] is float and type(value) is int):
            raise UserError("devices.wrong-kind", kind=msg(_KINDS[kinds[key]])).at(key)
    for key in required:
        if key not in table:
            raise UserError("devices.missing-key", key=key)
    return {key: value for key, value in table.items() if key in kinds}
