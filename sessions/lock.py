"""One program at a time on a file.

The operating system's lock ends with its process, so a crash leaves nothing to clear up. A user who
reconnects asks the copy that they left running to let go by writing a request beside the lock.
"""

import contextlib
import getpass
import os
import secrets
import sys
import time
from pathlib import Path

from ..model.message import UserError
from .atomic import hidden_prefix

# Windows locks a range against reading too, so the locked byte lies beyond the holder's name.
_LOCKED_BYTE = 4096
_LEAVING_SECONDS = 4.0  # for a copy to save and leave, before it is taken to be frozen


class InUse(UserError):
    def __init__(self, holder: str) -> None:
        self.own = holder == _user()
        super().__init__("saving.in-use-own" if self.own else "saving.in-use", user=holder)


class Lock:
    def __init__(self, file: Path) -> None:
        file = Path(os.path.realpath(file))
        # Release 1.0 looks for the whole name, so that is kept wherever a file system has room for it.
        prefix = f".{file.name}." if len(os.fsencode(file.name)) < 249 else hidden_prefix(file)
        self._path, self._request = file.with_name(f"{prefix}lock"), file.with_name(f"{prefix}leave")
        self._mark = f"{_user()}\n{secrets.token_hex(8)}\n".encode()
        self._descriptor: int | None = None

    @property
    def folder(self) -> Path:
        return self._path.parent

    @property
    def held(self) -> bool:
        return self._descriptor is not None

    def acquire(self) -> None:
        """Raises InUse, or OSError where no lock file can be made."""
        while True:
            descriptor = os.open(self._path, os.O_RDWR | os.O_CREAT | getattr(os, "O_BINARY", 0), 0o666)
            if not _try_lock(descriptor):
                os.close(descriptor)
                raise InUse(self._read().partition(b"\n")[0].decode(errors="replace"))
            with contextlib.suppress(FileNotFoundError):
                if os.path.samestat(os.fstat(descriptor), self._path.stat()):
                    break
            os.close(descriptor)  # its holder removed it between our opening and locking
        try:
            os.lseek(descriptor, 0, os.SEEK_SET)
            os.write(descriptor, self._mark)
            os.ftruncate(descriptor, len(self._mark))
            self._request.unlink(missing_ok=True)
        except OSError:
            os.close(descriptor)
            raise
        self._descriptor = descriptor
        with contextlib.suppress(OSError):  # after a crash, the next user may be another
            self._path.chmod(0o666)

    def wait(self, patience: float = 10) -> bool:
        """Acquire it as soon as its holder lets go; return whether they did. Raises OSError."""
        deadline = time.monotonic() + patience
        while time.monotonic() < deadline:
            try:
                self.acquire()
                return True
            except InUse:
                pass
            except PermissionError:  # Windows refuses to open a file while it is being removed
                if sys.platform != "win32" or time.monotonic() + 0.1 > deadline:
                    raise
            time.sleep(0.02)
        return False

    def take_over(self) -> None:
        """Ask the holder to save and leave. A frozen one loses the lock file, and so never saves again."""
        self._request.touch()
        if self.wait(_LEAVING_SECONDS):
            return
        with contextlib.suppress(PermissionError):  # Windows: the holder must then be closed by hand
            self._path.unlink(missing_ok=True)
        self.acquire()

    def asked_to_leave(self) -> bool:
        return self.held and os.path.exists(self._request)  # noqa: PTH110 (Path raises on a failing disk)

    def lost(self) -> bool:
        """Whether another copy holds the file now. A lock file that is merely gone is no proof of that."""
        return self.held and self._read() not in (self._mark, b"")

    def release(self) -> None:
        if self._descriptor is None:
            return
        ours, descriptor, self._descriptor = not self.lost(), self._descriptor, None
        with contextlib.suppress(OSError):
            if sys.platform == "win32":  # an open file cannot be removed there
                os.close(descriptor)
            if ours:
                self._path.unlink()
        if sys.platform != "win32":
            with contextlib.suppress(OSError):
                os.close(descriptor)

    def _read(self) -> bytes:
        try:
            with self._path.open("rb", buffering=0) as file:
                return file.read(512)
        except OSError:
            return b""


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError, ImportError):
        return "?"


def _try_lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            os.lseek(descriptor, _LOCKED_BYTE, os.SEEK_SET)
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:  # a file system without locks: the check for outside edits still guards the file
        return True
    return True
