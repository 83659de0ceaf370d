"""A Windows console's input as the text that a terminal would send, and word of its closing."""

import codecs
import ctypes
import struct
import sys
import time
from collections.abc import Callable
from functools import cache
from typing import Any

from .keys import UNKNOWN

# INPUT_RECORD: its kind, then for a key: down, repeats, virtual key, scan code, UTF-16 unit, modifiers.
RECORD = struct.Struct("<HxxIHHHHI")
_KEY_EVENT, _SIZE_EVENT = 1, 4
_ALT, _CTRL, _SHIFT = 0x03, 0x0C, 0x10
_TAB_KEY, _ALT_KEY = 0x09, 0x12
# A console that does not make escape sequences itself gives these keys no character.
_SEQUENCES = {
    0x21: "\x1b[5~", 0x22: "\x1b[6~", 0x23: "\x1b[F", 0x24: "\x1b[H", 0x2E: "\x1b[3~",
    0x25: "\x1b[D", 0x26: "\x1b[A", 0x27: "\x1b[C", 0x28: "\x1b[B",
    0x70: "\x1b[11~", 0x74: "\x1b[15~", 0x75: "\x1b[17~",
    0x76: "\x1b[18~", 0x77: "\x1b[19~", 0x78: "\x1b[20~",
}  # fmt: skip
# The keypad's 5 and 0 without Num Lock, and the other function keys.
_UNUSED = (0x0C, 0x2D, *range(0x70, 0x88))
_STANDARD_INPUT, _WAIT_TIMEOUT, _MOST_RECORDS = -10, 0x102, 4096
_CTRL_BREAK, _CLOSE_SECONDS = 1, 20
_handlers: list[object] = []  # Windows holds only their addresses


class RecordDecoder:
    def __init__(self) -> None:
        self._decode = codecs.getincrementaldecoder("utf-16-le")("replace").decode

    def feed(self, records: bytes) -> tuple[str, bool]:
        """Return what was typed, and whether the window changed its size."""
        units, resized = b"", False
        for kind, down, repeats, key, _, unit, modifiers in RECORD.iter_unpack(records):
            if kind == _SIZE_EVENT:
                resized = True
            elif kind == _KEY_EVENT and (down or key == _ALT_KEY):  # Alt and a code types on release
                units += _typed(key, unit, modifiers).encode("utf-16-le", "surrogatepass") * max(repeats, 1)
        return self._decode(units), resized


def _typed(key: int, unit: int, modifiers: int) -> str:
    if key == _TAB_KEY and modifiers & _SHIFT:
        return "\x1b[Z"
    if unit:
        return chr(unit)
    if modifiers & _ALT:  # the digits of a character's code, or a key of the window's own
        return ""
    if modifiers & _CTRL and ord("A") <= key <= ord("Z"):  # a layout that has no Latin letters
        return chr(key - 64)
    return _SEQUENCES.get(key, UNKNOWN if key in _UNUSED else "")


@cache
def _kernel() -> Any:
    if sys.platform != "win32":
        raise OSError("there is no Windows console here")
    kernel = ctypes.WinDLL("kernel32")
    kernel.GetStdHandle.restype = ctypes.c_void_p
    return kernel


def read_records(patience: float) -> bytes:
    """Return those that arrive first within `patience` seconds. Raises OSError once the console has gone."""
    kernel = _kernel()
    console = ctypes.c_void_p(kernel.GetStdHandle(_STANDARD_INPUT))
    if kernel.WaitForSingleObject(console, round(patience * 1000)) == _WAIT_TIMEOUT:
        return b""
    records, count = ctypes.create_string_buffer(RECORD.size * _MOST_RECORDS), ctypes.c_ulong()
    if not kernel.ReadConsoleInputW(console, records, _MOST_RECORDS, ctypes.byref(count)):
        raise OSError("the console cannot be read")
    return records.raw[: RECORD.size * count.value]


def on_closing(leave: Callable[[], object]) -> None:
    """Call `leave` from another thread on Ctrl+Break, or when the window is closed."""

    def handle(event: int) -> bool:
        leave()
        if event > _CTRL_BREAK:  # Windows ends the process as soon as this returns, so let it save first
            time.sleep(_CLOSE_SECONDS)
        return True

    _handlers.append(ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_ulong)(handle))
    _kernel().SetConsoleCtrlHandler(_handlers[-1], True)
