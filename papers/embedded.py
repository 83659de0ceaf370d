"""The session that a paper carries inside it."""

import io
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from typing import TYPE_CHECKING

from ..model.message import UserError
from ..sessions.tomltext import LARGEST_FILE

if TYPE_CHECKING:
    from pypdf import PdfReader

SESSION_FILE = "session.toml"
DIGEST = "SHA-256 "  # begins the attachment's description


@contextmanager
def reading(content: bytes) -> Iterator["PdfReader"]:
    """Open a PDF. Whatever goes wrong inside the block is reported as damage to the file."""
    from pypdf import PdfReader

    logger = logging.getLogger("pypdf")
    if not logger.handlers:  # or its complaints would be printed beside ours
        logger.addHandler(logging.NullHandler())
    try:
        yield PdfReader(io.BytesIO(content))
    except Exception as error:  # a damaged PDF can make pypdf raise anything
        raise UserError("papers.damaged") from error


def embedded_session(content: bytes) -> bytes:
    """Return the session file of one of our papers. Raises UserError if it has none, or is damaged."""
    with reading(content) as reader:
        attached = reader.attachment_list
        found = [(item.content, item.description) for item in attached if item.name == SESSION_FILE]
    if not found:
        raise UserError("papers.no-session")
    session, description = found[0]
    # pypdf returns what it can of a broken stream, and part of a session may well be a session.
    if len(found) > 1 or len(session) > LARGEST_FILE or description != DIGEST + sha256(session).hexdigest():
        raise UserError("papers.damaged")
    return session
