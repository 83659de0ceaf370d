"""A digest of all that the pages show, which a paper keeps in its metadata.

It is taken of the pages' objects, not of the file's bytes, so adding a signature leaves it as it was.
"""

import re
from hashlib import sha256
from typing import Any

from pypdf import PdfReader
from pypdf.generic import IndirectObject, NameObject, StreamObject

from ..embedded import reading

_PREFIX = "pages-sha256:"
BLANK_DIGEST = _PREFIX + "0" * 64
# An element as we write it, or an attribute once a signing program has written the metadata again.
_STORED = re.compile(f""":identifier(?:>|=["']){_PREFIX}([0-9a-f]*)""".encode())
# How a stream is packed, and what lies around the page or over it.
_NOT_PRINT = ("/Length", "/Filter", "/DecodeParms", "/Parent", "/Annots")


def with_digest(content: bytes) -> bytes:
    """Fill in the blank digest. No byte moves, so the file's table of offsets stays true."""
    with reading(content) as reader:
        digest = _PREFIX + pages_digest(reader)
    return content.replace(f">{BLANK_DIGEST}<".encode(), f">{digest}<".encode())


def stored_digest(content: bytes, reader: PdfReader) -> str | None:
    """Return the first in the file, whatever an appended edit says. Papers of release 1.0 have none."""
    metadata: Any = reader.root_object.get("/Metadata")  # another program may have compressed it
    found = _STORED.search(content) or (metadata and _STORED.search(metadata.get_object().get_data()))
    return found[1].decode("latin-1") if found else None


def pages_digest(reader: PdfReader) -> str:
    """Cover each page's size and drawing, with its fonts and pictures."""
    known: dict[int, bytes] = {}
    return _digest([dict(page) for page in reader.pages], known).hex()


def _digest(value: Any, known: dict[int, bytes]) -> bytes:
    if isinstance(value, IndirectObject):
        if value.idnum not in known:
            known[value.idnum] = _digest(value.get_object(), known)
        return known[value.idnum]
    if isinstance(value, dict):
        parts = [b"dictionary"]
        for key, item in sorted(value.items()):
            if key not in _NOT_PRINT:
                parts += [_digest(NameObject(key), known), _digest(item, known)]
        if isinstance(value, StreamObject):
            parts.append(value.get_data())
    elif isinstance(value, list):
        parts = [b"array", *(_digest(item, known) for item in value)]
    elif isinstance(value, int | float):
        parts = [b"number", f"{float(value):.3f}".encode()]
    elif isinstance(value, NameObject):
        parts = [b"name", value.encode()]
    elif isinstance(value, str | bytes):
        parts = [b"string", getattr(value, "original_bytes")]  # noqa: B009 (pypdf's own two kinds of string)
    else:
        parts = [b"true" if getattr(value, "value", False) else b"false"]
    return sha256(b"".join(parts)).digest()
