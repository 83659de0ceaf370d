"""Finds the session files in folders, and opens none."""

import os
from collections.abc import Iterable, Iterator, Sequence
from os import PathLike
from pathlib import Path

from ..model.home import Home
from ..model.message import UserError

KEPT_SUFFIX = ".sealed"
DISCARDED_SUFFIX = ".discarded"
# What a folder such as POVERKA_HOME holds beside sessions.
_OTHER_FOLDERS = ("profiles", "devices", "cache")
_OTHER_FILES = (
    "settings.toml",
    "standards.toml",
    "connections.toml",
    "import-columns.toml",
    "instrument-types.toml",
)


def session_paths(paths: Iterable[str | PathLike[str]], *, kept: bool = False) -> list[str]:
    """Put in each folder's place the session files in it and below it, in order of name.

    With `kept`, a home's own copies of issued files are among them.
    """
    suffixes, found = (".toml", KEPT_SUFFIX) if kept else (".toml",), []
    for path in paths:
        found += _below(str(path), suffixes) if Path(path).is_dir() else [str(path)]
    return found


def required_session_paths(paths: Sequence[str | PathLike[str]], *, kept: bool = False) -> list[str]:
    """The same for a command, to which folders with no session are a mistake."""
    if found := session_paths(paths, kept=kept):
        return found
    raise UserError("cli.no-sessions").at(tuple(map(str, paths)))


def discarded_paths(home: Home) -> list[Path]:
    """Another laptop's folder, put below the home, brings its own."""
    return sorted(
        Path(place, name)
        for place, _, files in os.walk(home.root)
        for name in files
        if name.endswith(DISCARDED_SUFFIX) and not name.startswith(".")
    )


def _below(folder: str, suffixes: tuple[str, ...]) -> Iterator[str]:
    unreadable: list[OSError] = []
    for place, folders, files in os.walk(folder, onerror=unreadable.append):
        # Elsewhere, a folder called "devices" may well hold sessions.
        is_home = (
            "sessions" in folders or "profiles" in folders or any(name in _OTHER_FILES for name in files)
        )
        folders[:] = sorted(
            name for name in folders if not (is_home and name in _OTHER_FOLDERS) and not name.startswith(".")
        )
        for name in sorted(files):
            if name.lower().endswith(suffixes) and name not in _OTHER_FILES and not name.startswith("."):
                yield place.rstrip(os.sep) + os.sep + name
    yield from (error.filename for error in unreadable)  # loading one reports it
