"""Writing a file so that a crash leaves the old content or the new, never a mixture."""

import contextlib
import errno
import os
import re
import secrets
import sys
import unicodedata
from pathlib import Path

from ..model.message import UserError
from .textfile import cause

_RESERVED = re.compile(r"(con|prn|aux|nul|com[0-9]|lpt[0-9])", re.IGNORECASE)


def write_atomically(path: Path, content: bytes) -> None:
    """Write, fsync, rename, then fsync the folder. Raises OSError."""
    path = Path(os.path.realpath(path))
    temporary = path.with_name(f".{path.name[:40]}.{secrets.token_hex(4)}.tmp")
    try:
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):  # a new file has no mode to keep; FAT has no modes
            temporary.chmod(path.stat().st_mode)
        temporary.replace(path)
    except BaseException:
        with contextlib.suppress(OSError):
            temporary.unlink()
        raise
    _sync_folder(path.parent)


def save_file(path: Path, content: bytes) -> None:
    """Write atomically, making the folder if need be; a fault names the file, its cause and its mend."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, content)
    except OSError as error:
        raise UserError(cause(error)).at(path) from error


def save_output(path: Path, content: bytes) -> Path | None:
    """Write a paper or an export. A different file of that name is kept; return its new name."""
    kept = None
    try:
        if path.is_file() and (old := path.read_bytes()) != content and old:
            kept = free_path(path.with_stem(f"{path.stem}.old"))
            write_atomically(kept, old)
        elif path.exists() and not path.is_file() and not path.is_dir():  # /dev/stdout, a pipe
            path.write_bytes(content)
            return None
    except OSError as error:
        raise UserError(cause(error)).at(path) from error
    save_file(path, content)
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


def _sync_folder(folder: Path) -> None:
    if sys.platform == "win32":  # Windows cannot open a folder; NTFS journals the rename
        return
    try:
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
    except OSError as error:
        # Network shares and write-only folders cannot do it at all; the file itself is in place.
        if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.EACCES):
            raise
