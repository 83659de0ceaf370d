"""Signed papers among a lab's files. They cannot be written again, so none is replaced or passed over."""

import contextlib
import glob
import re
from pathlib import Path

from ...model.message import UserError
from ...model.session import Session
from ...papers.signing.marks import signature_count
from ...sessions.atomic import free_path
from ...sessions.textfile import read_bytes
from ...sessions.tomltext import LARGEST_FILE
from ..session_files import load


def signatures_in(path: Path) -> int:
    with contextlib.suppress(UserError, OSError):  # writing or reading it says what is wrong
        if path.is_file():
            return signature_count(read_bytes(path, limit=LARGEST_FILE))
    return 0


def refuse_signed(path: Path) -> None:
    """Refuse to write a paper in the place of a signed one."""
    with contextlib.suppress(OSError, ValueError):
        if signatures_in(path) or (path.is_file() and detached_path(path).is_file()):
            raise UserError("signing.output-signed").at(str(path))


def detached_path(paper: Path) -> Path:
    return paper.with_name(f"{paper.name}.sig")


def signed_path(paper: Path) -> Path:
    """Name the next signed copy: NAME_signed.pdf, then NAME_signed-2.pdf."""
    stem = re.sub(r"_signed(-\d+)?$", "", paper.stem)
    return free_path(paper.with_name(f"{stem}_signed.pdf"))


def papers_of(session: Session, folder: Path) -> list[Path]:
    """Return the copy of each of an issued session's papers that has most signatures, and is the newest."""
    from ..drafts.new_sessions import stem_of  # late: it loads the archive, and writing one paper needs none

    prefix = f"{stem_of(session)}_"
    copies: dict[str, list[tuple[int, float, Path]]] = {}
    for path in sorted(folder.glob(f"{glob.escape(prefix)}*.pdf")):
        with contextlib.suppress(UserError, OSError):  # then it is not known to be this session's
            if load(path).issue.hash == session.issue.hash:
                paper = re.split(r"[\W_]", path.name.removeprefix(prefix))[0]
                copies.setdefault(paper, []).append((signatures_in(path), path.stat().st_mtime, path))
    return [max(found)[2] for found in copies.values()]


def newest_papers(folder: Path) -> list[Path]:
    dated = []
    for path in folder.glob("*.pdf"):
        with contextlib.suppress(OSError):  # it has just been moved
            dated.append((path.stat().st_mtime, path))
    return [path for _, path in sorted(dated, reverse=True)]


def signed_papers_of(session: Session, folder: Path) -> list[Path]:
    return [path for path in papers_of(session, folder) if signatures_in(path)]
