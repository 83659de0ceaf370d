"""Tells a file's format by its content: three unrelated formats share the extension .asc."""

import re

from ...model.message import UserError
from ...sessions.textfile import decode
from . import perkinelmer
from .columns import read_columns
from .jcamp import read_jcamp
from .spectrum import Spectrum

_JCAMP = re.compile(r"^[ \t]*+## *+(?:TITLE|JCAMP[ _-]?DX) *+=", re.IGNORECASE | re.MULTILINE)
_PE_TEXT = re.compile(r"\s*+PE\s(?=.*ASCII)(?=.*PEDS)")
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def parse_spectrum(content: bytes) -> Spectrum:
    if content.startswith(b"PEPE"):
        return perkinelmer.read_binary(content)
    if content.startswith(_WORKBOOKS):
        raise UserError("spectra.workbook")
    text = _text(content)
    if _PE_TEXT.match(text[:500]):
        return perkinelmer.read_text(text)
    if _JCAMP.search(text[:2000]):
        return read_jcamp(text)
    return read_columns(text)


def has_signature(head: bytes) -> bool:
    """Tell whether a file opens as only a spectrum does."""
    text = head.decode("utf-8-sig", "replace")
    return bool(text.startswith("PEPE") or _PE_TEXT.match(text) or _JCAMP.match(text))


def _text(content: bytes) -> str:
    try:
        return decode(content)
    except UserError:
        # A name in some other code page must not fail the import: numbers are the same in all of them,
        # and a unit that is garbled by this is asked for.
        return decode(content.decode("latin-1").encode())
