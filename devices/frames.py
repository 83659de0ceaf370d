"""What a parser makes of one frame: a reading, a refusal, or something that is no measurement."""

import re
from decimal import Decimal
from typing import Literal

from ..calc.immutable import immutable

# Bounded, so that no run of digits outgrows Decimal's precision.
NUMBER = r"[0-9]{1,12}(?:[.,][0-9]{1,12})?"
# A verified balance brackets the digits finer than its verification interval: 123.5[6].
BRACKETED = r"[0-9]{1,12}(?:[.,][0-9]{0,9}\[|\[[.,]?)[0-9]{1,3}\]"

_CONTROL = re.compile(rb"[\x00\x01\x05\x07\x08\x0e-\x10\x12\x14-\x1a\x1c-\x1f\x7f]")


@immutable
class Value:
    """One quantity, with the digits and the unit that the device sent."""

    quantity: str
    value: Decimal
    unit: str
    binary: bool = False  # sent as a float, so its last digits mean nothing


@immutable
class Layout:
    """What stays the same from line to line of one device, besides its decimals and units."""

    widths: tuple[int, ...] = ()  # of the numbers' fields, with their padding
    tail: int = 0  # characters after the unit, where a lost mark of instability shows
    free: bool = False  # the number is not padded, so its width means nothing
    # What to do if the device has sent no other line: "confirm" waits for a second one like it.
    first: Literal["take", "confirm", "ask"] = "take"


@immutable
class Reading:
    values: tuple[Value, ...]
    raw: bytes
    stable: bool = True
    label: str = ""
    main: str = ""  # the quantity that the profile names for cells
    layout: Layout | None = None  # None where a checksum guards the line
    faulty: tuple[str, ...] = ()  # quantities for which the sensor sent a fault in place of a value


@immutable
class Refusal:
    """A frame that says why there is no reading, or that cannot be trusted."""

    error: str
    raw: bytes = b""
    held: Reading | None = None  # what the line says, if the user may yet vouch for it
    usual: bytes = b""  # a line of the same device to compare it with


@immutable
class Other:
    """A valid frame that is no measurement: an echo, an acknowledgement, a stored tare."""

    raw: bytes
    label: str = ""
    weight: Value | None = None  # of a tare, a total or a line with an unknown label


Parsed = Reading | Refusal | Other


def number(digits: str, sign: str | None = "") -> Decimal:
    """Read digits that a pattern has matched, keeping trailing zeros. Zero has no sign."""
    value = Decimal(re.sub(r"[\[\] ]", "", digits).replace(",", "."))
    if not value:
        return value.copy_abs()
    return -value if sign in ("-", "−") else value


def binary_value(quantity: str, value: float, unit: str, places: int) -> Value | None:
    """Return None for NaN and for what no sensor measures."""
    if not abs(value) < 1e6:
        return None
    return Value(quantity, number(f"{value:.{places}f}"), unit, binary=True)


def text_of(raw: bytes) -> str:
    """Decode a line, without the STX, ETX, EOT and form feeds that wrap some instruments' records."""
    raw = raw.strip(b"\x02\x03\x04\x0c")
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def shown(raw: bytes) -> str:
    r"""Write bytes without loss in printable ASCII, as `21.83;\xb0C`."""
    return "".join(chr(byte) if 32 <= byte < 127 and byte != 92 else f"\\x{byte:02x}" for byte in raw)


def wrong_parity(raw: bytes) -> str:
    """Return "7E1" or "7O1" if these bytes are such a sender's text, read as eight data bits."""
    plain = bytes(byte & 0x7F for byte in raw)
    parities = {byte.bit_count() % 2 for byte in raw}
    if len(raw) < 6 or raw.isascii() or len(parities) > 1 or _CONTROL.search(plain):
        return ""
    return "7O1" if 1 in parities else "7E1"


def unreadable(raw: bytes, otherwise: str = "unrecognised") -> Refusal:
    """Tell wrong port settings from text that merely has another layout."""
    if wrong_parity(raw):
        return Refusal("parity", raw)
    high = sum(byte > 0x7F for byte in raw)
    if _CONTROL.search(raw) or (high * 3 > len(raw) and not _is_text(raw)):
        return Refusal("garbled", raw)
    return Refusal(otherwise, raw)


def _is_text(raw: bytes) -> bool:
    return "\ufffd" not in raw.decode("utf-8", errors="replace")
