"""Session files in and out."""

from os import PathLike
from pathlib import Path

from ..engine.catalog import profile_of
from ..model.message import UserError
from ..model.session import Session
from ..sessions.reading import build_session, check_format
from ..sessions.textfile import decode, read_bytes
from ..sessions.tomltext import LARGEST_FILE, leading_comment, parse_toml


def load(path: str | PathLike[str]) -> Session:
    """Read a session file, or the session inside one of our PDF papers. Raises UserError."""
    try:
        return session_in(read_bytes(Path(path), limit=LARGEST_FILE))
    except UserError as error:
        raise error.at(str(path)) from error


def editable_bytes(path: Path) -> bytes:
    """Read a file that is to be changed or moved, which a paper never is. The caller names the place."""
    content = read_bytes(path, limit=LARGEST_FILE)
    if content.startswith(b"%PDF-"):
        raise UserError("saving.is-paper")
    return content


def session_in(content: bytes) -> Session:
    if content.startswith(b"%PDF-"):
        from ..papers.embedded import embedded_session

        content = embedded_session(content)
    return parse_session(content)


def parse_session(content: bytes) -> Session:
    text = decode(content)
    raw = parse_toml(text)
    check_format(raw)
    return build_session(raw, profile_of(raw), leading_comment(text))
