"""The papers of many sessions in one folder, for a customer or an auditor."""

from collections.abc import Iterable
from pathlib import Path

from ...model.field import Table
from ...model.message import Message, UserError, msg
from ...sessions.textfile import read_bytes
from ...sessions.tomltext import LARGEST_FILE
from ..archive.archive import Archive
from ..archive.entry import ArchiveEntry
from ..issuing.issuing import place_files, write_papers
from ..session_files import load
from ..signatures.signed_papers import detached_path, papers_of, signatures_in


def gather_papers(
    entries: Iterable[ArchiveEntry], folder: Path, *, settings: Table, archive: Archive
) -> tuple[list[Path], list[Message]]:
    """Write the papers of each result that stands. Return their paths, and what was left out and why."""
    written, left_out, seen = [], [], set()
    for entry in (entry.copy_of or entry for entry in entries):
        if entry.content in seen:
            continue
        seen.add(entry.content)
        try:
            if not entry.issued or entry.why:
                raise UserError(entry.why or msg("records.mark-draft"))
            written += _gather(entry, folder, settings, archive)
        except UserError as error:
            left_out.append(msg("office.left-out", what=entry.number or entry.path.name, cause=error.message))
    return written, left_out


def _gather(entry: ArchiveEntry, folder: Path, settings: Table, archive: Archive) -> list[Path]:
    session = archive.with_known_events(load(entry.path))
    signed = []  # they cannot be written again, so they are copied
    for paper in papers_of(session, archive.home.papers):
        if detached_path(paper).is_file():
            signed += [paper, detached_path(paper)]
        elif signatures_in(paper):
            signed.append(paper)
    copies = place_files(folder, {path.name: read_bytes(path, limit=LARGEST_FILE) for path in signed})
    return [*copies, *write_papers(session, folder, settings=settings)]
