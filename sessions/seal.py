"""The hash that seals an issued session.

Labs keep sealed files for years, so the canonical form below must never change. It is set out in
docs/records.md and pinned by tests/records/test_seal.py.
"""

import hashlib
from collections.abc import Iterator, Mapping
from datetime import date, time
from decimal import Decimal
from typing import Any

from ..model.session import Session

UNSEALED_KEYS = ("issued", "registry")


def content_hash(session: Session) -> str:
    """Return the SHA-256 of the canonical form, as 64 lower-case hexadecimal digits."""
    return hashlib.sha256(canonical_form(session)).hexdigest()


def seal_is_broken(session: Session) -> bool:
    """Whether an issued session was changed afterwards. One that has lost its hash counts as changed."""
    return session.issued and (session.issue.hash or "").lower() != content_hash(session)


def canonical_form(session: Session) -> bytes:
    return canonical({key: value for key, value in session.data.items() if key not in UNSEALED_KEYS})


def canonical(value: Any) -> bytes:
    return b"".join(_pieces(value))


def _pieces(value: Any) -> Iterator[bytes]:
    if isinstance(value, Mapping):
        yield b"{"
        for key in sorted(value):
            yield _scalar(key)
            yield from _pieces(value[key])
        yield b"}"
    elif isinstance(value, list | tuple):
        yield b"["
        for item in value:
            yield from _pieces(item)
        yield b"]"
    else:
        yield _scalar(value)


def _scalar(value: Any) -> bytes:
    """A letter for the type, the length in bytes, a colon and the text: no text can pose as structure."""
    match value:
        case bool():
            letter, text = b"b", "true" if value else "false"
        case int() | Decimal():
            letter, text = b"n", _digits(Decimal(value))
        case date() | time():
            letter, text = b"t", value.isoformat()
        case _:  # text, or an angle, which the file and its log hold as text
            letter, text = b"s", str(value)
    encoded = text.encode("utf-8", errors="replace")  # as the file is written
    return b"%s%d:%s" % (letter, len(encoded), encoded)


def _digits(number: Decimal) -> str:
    """1.33300 is 133300e-5, and 1.333 is 1333e-3. Zero has no sign, as TOML's -0 has none."""
    if number.is_nan():  # this and infinity stand only under a lab's own x_ key
        return "nan"
    if number.is_infinite():
        return "-inf" if number < 0 else "inf"
    _, digits, exponent = number.as_tuple()
    return f"{'-' if number < 0 else ''}{''.join(map(str, digits))}e{exponent}"
