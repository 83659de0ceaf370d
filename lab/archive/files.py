"""The session files below a home, each with a stamp that changes when the file does."""

import os
import stat
from pathlib import Path
from typing import NamedTuple

from ...model.message import Message, UserError
from ...sessions.textfile import cause
from ..session_paths import session_paths


class Damaged(NamedTuple):
    path: Path
    message: Message  # it names the file


class StampedFile(NamedTuple):
    modified: int
    name: str  # below the home folder, which may move
    stamp: str


def stamped(name: str, status: os.stat_result) -> StampedFile:
    return StampedFile(status.st_mtime_ns, name, f"{status.st_size} {status.st_mtime_ns}")


def files_below(home: Path) -> tuple[list[StampedFile], list[Damaged]]:
    """Return them, the last saved first, and those that cannot be looked at."""
    root, files, damaged = str(home), [], []
    for path in session_paths([root], kept=True) if home.is_dir() else ():
        try:
            status = os.stat(path)  # noqa: PTH116 - making a Path costs more than the call
        except OSError as error:
            damaged.append(Damaged(Path(path), UserError(cause(error)).at(path).message))
            continue
        if stat.S_ISDIR(status.st_mode):  # a folder is listed only if it could not be read
            damaged.append(Damaged(Path(path), UserError("files.denied").at(path).message))
        elif stat.S_ISREG(status.st_mode):
            files.append(stamped(path[len(root) :].lstrip(os.sep), status))
    return sorted(files, reverse=True), damaged
