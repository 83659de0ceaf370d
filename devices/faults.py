"""Words each fault of a port or a device, with its remedy."""

import errno
import sys

from ..model.message import Message, msg
from .frames import Refusal, shown, wrong_parity
from .profile import PortSettings

_OPENING = {
    errno.EACCES: "permission",
    errno.EPERM: "permission",
    errno.EBUSY: "port-busy",
    errno.EAGAIN: "port-busy",  # another program holds the lock
    errno.ENOENT: "missing",
    errno.ENODEV: "missing",
    errno.ENXIO: "missing",
    errno.EINVAL: "settings",
}


class PortError(Exception):
    """The port cannot be opened or has gone. `reason` is the system's own text."""

    def __init__(self, kind: str, reason: str = "") -> None:
        super().__init__(kind, reason)
        self.kind, self.reason = kind, reason


def opening_fault(error: Exception, port: str) -> PortError:
    """Sort out what pyserial raises: an errno on POSIX, only a text on Windows and for URLs."""
    text = str(error)
    code = error.args[0] if error.args else None
    if "://" in port:
        kind = "unreachable" if isinstance(error.__context__, OSError) else "cannot-open"
    elif isinstance(code, int) and code in _OPENING:
        kind = _OPENING[code]
    elif sys.platform == "win32" and "PermissionError" in text:
        kind = "port-busy"  # Windows denies access to a port that is in use
    elif "FileNotFoundError" in text:
        kind = "missing"
    elif isinstance(error, ValueError) or "Cannot configure port" in text:
        kind = "settings"
    else:
        kind = "cannot-open"
    return PortError(kind, text)


def fault_message(cause: PortError | Refusal, port: str, settings: PortSettings) -> tuple[str, Message]:
    """Return the fault's kind and its words."""
    place = {"port": port, "settings": str(settings)}
    if isinstance(cause, PortError):
        return cause.kind, msg(f"devices.fault-{cause.kind}", reason=cause.reason, **place)
    kind, _, code = cause.error.partition("-exception-")
    line, usual = shown(cause.raw[:120].strip()), shown(cause.usual[:120].strip())
    return cause.error, msg(
        f"devices.fault-{kind}", line=line, usual=usual, code=code, framing=wrong_parity(cause.raw), **place
    )
