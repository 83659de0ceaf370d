"""A session, or any table, as the text of its file."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ..model.session import Session
from .atomic import save_file
from .tomltext import dump_toml, toml_chunks

_ORDER = (
    "instrument",
    "setup",
    "checks",
    "defects",
    "conditions",
    "standards",
    "series",
    "visit",
    "confirmed",
    "log",
    "events",
    "registry",
    "issued",
    "profile",
)


class _Part(NamedTuple):
    """What was written for one key. The tables are kept with their texts, so no id can pass to another."""

    value: Any
    text: bytes
    of_items: dict[int, bytes]


class SessionWriter:
    """Keeps the text of each series and log entry, so that a save costs only what has changed."""

    def __init__(self) -> None:
        self._parts: dict[str, _Part] = {}

    def __call__(self, session: Session) -> bytes:
        data = session.data
        own = {key: value for key, value in data.items() if key not in _ORDER or value == []}
        head = _encoded([session.comment + "\n" if session.comment else "", *toml_chunks(own)])
        self._parts = {key: self._part(key, data[key]) for key in _ORDER if key in data}
        return b"".join([head, *(part.text for part in self._parts.values())])

    def _part(self, key: str, value: Any) -> _Part:
        last = self._parts.get(key, _Part(None, b"", {}))
        if value is last.value:
            return last
        if isinstance(value, Mapping):
            return _Part(value, _encoded(toml_chunks({key: value})), {})
        texts = [last.of_items.get(id(item)) or _encoded(toml_chunks({key: [item]})) for item in value]
        return _Part(value, b"".join(texts), dict(zip(map(id, value), texts, strict=True)))


def _encoded(chunks: Iterable[str]) -> bytes:
    return "".join(chunks).encode("utf-8", errors="replace")


def save_toml(path: Path, table: Mapping[str, Any]) -> None:
    save_file(path, dump_toml(table).encode("utf-8", errors="replace"))


def session_bytes(session: Session) -> bytes:
    return SessionWriter()(session)
