"""Values that a session's file could not take: where they go, and how they are found again."""

import contextlib
import glob
import os
import sys
import tempfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from ...model.home import Home
from ...model.message import UserError
from ...model.session import Session
from ...sessions.atomic import discard, file_stem, free_path, save_file
from ...sessions.textfile import cause, read_bytes
from ...sessions.tomltext import LARGEST_FILE
from ...sessions.writing import session_bytes


def rescue(session: Session, path: Path, home: Home) -> Path:
    """Write a copy to the first folder that takes it, and return its path."""
    stem = f"{file_stem(path.stem)}.rescued"
    wanted = [home.sessions / f"{stem}.toml", *(place / f"{stem}-{_tag(home)}.toml" for place in _refuges())]
    for copy in map(free_path, wanted):
        with contextlib.suppress(UserError):
            save_file(copy, session_bytes(session))
            return copy
    raise UserError("saving.lost")


def bring_home(home: Home) -> None:
    """Move the copies that had to go elsewhere among the drafts: some have no session to be reopened."""
    for place in _refuges():
        for copy in _own_files(place, f"*.rescued-{_tag(home)}*.toml"):
            with contextlib.suppress(UserError):
                name = copy.name.replace(f"-{_tag(home)}", "")
                save_file(free_path(home.sessions / name), read_bytes(copy, limit=LARGEST_FILE))
                discard(copy)


def rescued_copies(session: Session, path: Path, home: Home) -> Iterator[tuple[Path, Session]]:
    """Yield the copies of this session that hold something else than it does."""
    from ..session_files import load

    pattern = f"{glob.escape(file_stem(path.stem))}.rescued*.toml"
    copies = sorted(home.sessions.glob(pattern))
    copies += [copy for place in _refuges() for copy in _own_files(place, pattern)]
    for copy in dict.fromkeys(copies):
        with contextlib.suppress(UserError):  # the archive names a damaged file
            other = load(copy)
            if _identity(other) == _identity(session) and session_bytes(other) != session_bytes(session):
                yield copy, other


def set_aside(session: Session, copy: Path) -> Path:
    """Keep the version that was not chosen, under a name that is neither offered nor listed as a draft."""
    save_file(kept := free_path(copy.with_suffix(".old")), session_bytes(session))
    return kept


def remove_copy(copy: Path) -> None:
    try:
        copy.unlink(missing_ok=True)
    except OSError as error:
        raise UserError(cause(error)).at(copy) from error


def _identity(session: Session) -> object:
    """Files in two folders may share a name. One that was written by hand has no id."""
    return session.head.id or (session.profile.id, session.instrument.serial)


def _refuges() -> list[Path]:
    places = []
    for find in (Path.home, tempfile.gettempdir):
        with contextlib.suppress(RuntimeError, OSError):  # there may be no such folder
            places.append(Path(find()))
    return places


def _tag(home: Home) -> str:
    """One user may have several homes, and the demo has its own."""
    return f"{zlib.crc32(os.fsencode(home.root)):08x}"


def _own_files(folder: Path, pattern: str) -> list[Path]:
    """Anyone can put a file in the temporary folder."""
    try:
        found = sorted(folder.glob(pattern))
        return [path for path in found if sys.platform == "win32" or path.lstat().st_uid == os.getuid()]
    except OSError:
        return []
