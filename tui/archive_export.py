"""What the archive's listed or marked sessions can be written as."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from pathlib import Path

from ..lab.archive.entry import ArchiveEntry
from ..lab.outputs.gathering import gather_papers
from ..model.message import msg
from ..sessions.atomic import free_path
from .form import PathPrompt
from .mode import ModeStack
from .written_files import show_written, write_in_background


def export_journal(shell: ModeStack, entries: Sequence[ArchiveEntry]) -> None:
    from ..lab.outputs.exports import write_csv

    out = free_path(shell.lab.home.papers / f"journal_{date.today()}.csv")
    paths = [entry.path for entry in entries]
    write_in_background(
        shell,
        partial(write_csv, paths, out, language=shell.words.language, archive=shell.lab.archive),
        lambda r: show_written(shell, r.written, [*r.problems, *r.warnings, *r.outcome[:-1]]),
    )


def export_papers(shell: ModeStack, entries: Sequence[ArchiveEntry]) -> None:
    lab = shell.lab

    def write(folder: Path) -> None:
        gather = partial(gather_papers, entries, folder, settings=lab.sound_settings(), archive=lab.archive)
        write_in_background(shell, gather, lambda outcome: show_written(shell, *outcome))

    start = str(free_path(lab.home.papers / f"selection_{date.today()}"))
    about = msg("office.papers-about", count=len(entries))
    shell.push(PathPrompt(shell, msg("office.export-papers"), write, about=about, start=start))
