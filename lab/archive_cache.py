"""The archive's cache: rows of text by file. It may be lost or damaged at any time, at no cost but speed."""

import contextlib
import json
import zlib
from collections.abc import Mapping
from pathlib import Path

from ..model.message import UserError
from ..sessions.atomic import save_file
from ..sessions.textfile import read_bytes

Row = tuple[str, ...]
_LARGEST = 400_000_000


def read_index(path: Path, version: str) -> dict[str, Row]:
    """Return the rows that this version wrote, or none if a single byte is in doubt."""
    try:
        head, _, body = read_bytes(path, limit=_LARGEST).partition(b"\n")
        if head != _head(version, body):
            return {}
        texts, rows = json.loads(body[:-1])
        return {name: tuple(map(texts.__getitem__, row)) for name, row in rows.items()}
    except (UserError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return {}


def write_index(path: Path, version: str, rows: Mapping[str, Row]) -> None:
    """Each text is stored once: owners, standards and titles repeat from session to session."""
    places: dict[str, int] = {}
    packed = {name: [places.setdefault(text, len(places)) for text in row] for name, row in rows.items()}
    body = json.dumps([list(places), packed], separators=(",", ":")).encode() + b"]"
    with contextlib.suppress(UserError):
        save_file(path, _head(version, body) + b"\n" + body)


def _head(version: str, body: bytes) -> bytes:
    return f"[{json.dumps({'version': version, 'crc32': zlib.crc32(body)})},".encode()
