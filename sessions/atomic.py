"""Writing a file so that a crash leaves the old content or the new, never a mixture."""

import contextlib
import errno
import glob
import os
import re
import secrets
import sys
import time
import unicodedata
import zlib
from collections.abc import Callable
from pathlib import Path

from ..model.message import UserError
from .textfile import cause

_RESERVED = re.compile(r"(con|prn|aux|nul|com[0-9]|lpt[0-9])", re.IGNORECASE)
_TEMPORARY = re.compile(r"\..+\.[0-9a-f]{8}\.tmp", re.DOTALL)
_STALE_SECONDS = 3600
# Pauses between tries, in seconds. Together they leave room within the 5 s that a closing console allows.
_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.7)


def write_atomically(path: Path, content: bytes) -> None:
    """Write, fsync, rename, then fsync the folder. Raises OSError."""
    path = Path(os.path.realpath(path))
    temporary = path.with_name(f"{hidden_prefix(path)}{secrets.token_hex(4)}.tmp")
    if sys.platform == "win32" and path.is_file() and not os.access(path, os.W_OK):
        # Windows does not replace a read-only file, however long one waits.
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
    try:
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            _sync(file.fileno())
        with contextlib.suppress(OSError):  # a new file has no mode to keep; FAT has no modes
            temporary.chmod(path.stat().st_mode)
        _patiently(lambda: temporary.replace(path))
    except BaseException:
        discard(temporary)
        raise
    _sync_name(path)


def discard(path: Path) -> None:
    """Remove a file of our own making, if that can be done."""
    with contextlib.suppress(OSError):
        if sys.platform == "win32":  # a read-only file cannot be removed there
            path.chmod(0o666)
            _patiently(path.unlink)
        else:
            path.unlink()


def discard_leftovers(path: Path) -> None:
    """Remove what a kill in mid-write left. Only the holder of the file's lock may."""
    path = Path(os.path.realpath(path))
    for leftover in path.parent.glob(f"{glob.escape(hidden_prefix(path))}????????.tmp"):
        discard(leftover)


def sweep(folder: Path, pattern: str = ".*") -> None:
    """Remove what kills left of any file here. No write takes an hour, so no lock is needed."""
    with contextlib.suppress(OSError):
        for path in folder.glob(f"{pattern}.tmp"):
            if _TEMPORARY.fullmatch(path.name) and time.time() - path.lstat().st_mtime > _STALE_SECONDS:
                discard(path)


def save_file(path: Path, content: bytes) -> None:
    """Write atomically, making the folder if need be; a fault names the file, its cause and its remedy."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, content)
    except OSError as error:
        raise UserError(cause(error)).at(path) from error


def save_output(path: Path, content: bytes) -> Path | None:
    """Write a paper or an export. A different file of that name is kept; return its new name."""
    kept = None
    sweep(path.parent, f"{glob.escape(hidden_prefix(path))}*")
    try:
        old = path.read_bytes() if path.is_file() else b""
        if old and old != content:
            kept = free_path(path.with_stem(f"{path.stem}.old"))
            write_atomically(kept, old)
        elif path.exists() and not path.is_file() and not path.is_dir():  # /dev/stdout, a pipe
            path.write_bytes(content)
            return None
    except OSError as error:
        raise UserError(cause(error)).at(path) from error
    try:
        save_file(path, content)
    except UserError:
        # A viewer holds it, say. It is still in place, so each try must not leave another copy.
        with contextlib.suppress(OSError):
            if kept and path.read_bytes() == old:
                discard(kept)
        raise
    return kept


def file_stem(*parts: object) -> str:
    """Make one harmless file name of users' text, valid on Linux, Windows and macOS."""
    text = unicodedata.normalize("NFC", "_".join(str(part) for part in parts if part))
    stem = re.sub(r"[^\w-]+", "-", text)[:60].strip("-_") or "file"
    return f"{stem}_" if _RESERVED.fullmatch(stem) else stem


def free_path(path: Path) -> Path:
    """Return `path`, or the first of name-2, name-3 … that does not exist."""
    candidate, number = path, 1
    while os.path.lexists(candidate):
        number += 1
        candidate = path.with_stem(f"{path.stem}-{number}")
    return candidate


def hidden_prefix(path: Path) -> str:
    """A long name is cut to leave room, and its checksum keeps it apart from others that begin alike."""
    if len(path.name) <= 40:
        return f".{path.name}."
    return f".{path.name[:31]}-{zlib.crc32(os.fsencode(path.name)):08x}."


def _patiently(action: Callable[[], object]) -> None:
    """An antivirus or an indexer holds a fresh file for a moment, on Windows and on its shares."""
    for pause in _PAUSES:
        with contextlib.suppress(PermissionError):
            action()
            return
        time.sleep(pause)
    action()


def _sync(descriptor: int) -> None:
    if sys.platform == "darwin":  # there, fsync leaves the data in the drive's cache
        import fcntl

        try:
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
        except OSError as error:  # some shares and sticks have only the plain one
            if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.EOPNOTSUPP, errno.ENOTTY):
                raise
    os.fsync(descriptor)


def _sync_name(path: Path) -> None:
    """Make the rename last. Windows cannot open a folder, so the file is flushed under its new name."""
    try:
        windows = sys.platform == "win32"
        descriptor = os.open(path, os.O_RDWR) if windows else os.open(path.parent, os.O_RDONLY)
        try:
            _sync(descriptor)
        finally:
            os.close(descriptor)
    except OSError as error:
        # Network shares and write-only folders cannot do it at all; the file itself is in place.
        if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.EACCES):
            raise
