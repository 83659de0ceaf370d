"""A session, or any table, as the text of its file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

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


class SessionWriter:
    """Keeps the text of each series and log entry, so that a save costs only what has changed."""

    def __init__(self) -> None:
        self._texts: dict[tuple[str, int], tuple[Any, str]] = {}

    def __call__(self, session: Session) -> bytes:
        data = session.data
        own = {key: value for key, value in data.items() if key not in _ORDER or value == []}
        pieces = [session.comment + "\n" if session.comment else "", *toml_chunks(own)]
        texts: dict[tuple[str, int], tuple[Any, str]] = {}
        for key in _ORDER:
            value = data.get(key, [])
            for item in [value] if isinstance(value, Mapping) else value:
                # The item is kept beside its text, so its id cannot pass to another object.
                texts[key, id(item)] = self._texts.get((key, id(item))) or (
                    item,
                    "".join(toml_chunks({key: item if item is value else [item]})),
                )
                pieces.append(texts[key, id(item)][1])
        self._texts = texts
        return "".join(pieces).encode("utf-8", errors="replace")


def save_toml(path: Path, table: Mapping[str, Any]) -> None:
    save_file(path, dump_toml(table).encode("utf-8", errors="replace"))


def session_bytes(session: Session) -> bytes:
    return SessionWriter()(session)
