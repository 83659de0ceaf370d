"""A visit's folder goes to the customer, so the papers of a result that no longer stands leave it."""

import glob
from collections.abc import Callable
from pathlib import Path

from ...model.home import Home
from ...model.message import UserError
from ...model.session import Session
from ...sessions.atomic import file_stem, free_path
from ...sessions.textfile import cause
from ..session_files import load
from ..signatures.signed_papers import detached_path


def withdraw_papers(home: Home, number: str, is_gone: Callable[[Session], bool]) -> None:
    """Set aside those under this number, with the summary and the labels that state it. Raises UserError.

    They are moved and not deleted, since a signed one cannot be written again.
    """
    for paper in list(home.papers.glob(f"*/{glob.escape(file_stem(number))}[-_]*.pdf")):
        folder = paper.parent
        if _is_of_a_visit(folder, home) and (session := _session_in(paper)) and is_gone(session):
            lists = [*folder.glob("summary*.pdf*"), *folder.glob("labels*.pdf")]
            # The paper goes last, so that after a kill it still shows that the folder is out of date.
            for file in filter(Path.exists, [*lists, detached_path(paper), paper]):
                _move(file, home.papers / "withdrawn" / folder.name)


def _is_of_a_visit(folder: Path, home: Home) -> bool:
    """Its name begins with the visit's id."""
    return any(home.visits.glob(f"{glob.escape(folder.name.split('_')[0])}.*"))


def _session_in(paper: Path) -> Session | None:
    try:
        return load(paper)
    except UserError:  # someone else's file
        return None


def _move(file: Path, folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        file.rename(free_path(folder / file.name))
    except OSError as error:
        raise UserError("visit.not-withdrawn", path=str(file), cause=cause(error)) from error
