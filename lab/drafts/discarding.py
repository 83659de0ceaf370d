"""Drafts that are set aside. Each keeps its number and its place, so that it can be brought back."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from ...model.home import Home
from ...model.message import UserError
from ...sessions.atomic import free_path, save_file
from ...sessions.shared_file import holding, locked
from ...sessions.textfile import read_bytes
from ...sessions.tomltext import LARGEST_FILE
from ..archive.entry import ArchiveEntry, entry_for
from ..session_files import editable_bytes, load, parse_session
from ..session_paths import DISCARDED_SUFFIX, discarded_paths


def discard_draft(path: Path, home: Home) -> Path:
    """Move a draft that no app has open into `discarded/`, and return where it now is."""
    with holding(path):
        content = editable_bytes(path)
        if parse_session(content).issued:
            raise UserError("office.issued-stays")
        place = Path(home.portable(Path(os.path.abspath(path))))  # noqa: PTH100 - resolve() follows links
        if place.suffix == DISCARDED_SUFFIX:
            raise UserError("office.discarded-already")
        if place.is_absolute():  # it is not in the home, and comes back among the home's sessions
            place = Path(home.sessions.name, path.name)
        return _moved(path, content, (home.discarded / place).with_suffix(DISCARDED_SUFFIX), home)


def restore_draft(path: Path, home: Home) -> Path:
    """Put a discarded draft back where it was, under another name if a file has taken its own."""
    with holding(path):
        if path.suffix != DISCARDED_SUFFIX:
            raise UserError("office.not-discarded")
        content, whole = read_bytes(path, limit=LARGEST_FILE), Path(os.path.abspath(path))  # noqa: PTH100
        place = home.sessions / path.name
        if whole.is_relative_to(home.discarded):
            place = home.root / whole.relative_to(home.discarded)
        return _moved(path, content, place.with_suffix(".toml"), home)


def discarded(home: Home) -> Iterator[ArchiveEntry | UserError]:
    """Yield each, the last discarded first, or what is wrong with its file."""
    dated = []
    for path in discarded_paths(home):
        with contextlib.suppress(OSError):  # another copy has just restored it
            dated.append((path.stat().st_mtime, path))
    for _, path in sorted(dated, reverse=True):
        try:
            yield entry_for(load(path), path)
        except UserError as error:
            yield error


def _moved(source: Path, content: bytes, wanted: Path, home: Home) -> Path:
    """The copy is on disk before the source goes, so a kill leaves both and never neither."""
    with locked(home.discarded / "moving"):
        is_there = wanted.is_file() and wanted.read_bytes() == content
        target = wanted if is_there else free_path(wanted)
        save_file(target, content)
        try:
            source.unlink()
        except OSError:
            if not is_there:
                target.unlink()
            raise
    return target
