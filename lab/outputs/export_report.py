"""What came of writing many sessions into one file: an upload, a journal or labels."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from ...model.message import Message, UserError, msg
from ...sessions.atomic import save_output

if TYPE_CHECKING:
    from ...papers.exchange.arshin_facts import Gap
    from ..archive.entry import ArchiveEntry

Paths = Iterable[str | PathLike[str]]
Tracker = Callable[[Sequence[str]], Iterable[str]]  # wraps the list of files: shows progress, or narrows it


@dataclass(slots=True)
class ExportReport:
    """Each message names its file."""

    written: list[Path] = field(default_factory=list)  # empty if nothing was
    kept: list[Path] = field(default_factory=list)  # the new names of files that were in the way
    count: int = 0  # of sessions written
    problems: list[Message] = field(default_factory=list)  # the gaps' messages among them
    gaps: "list[tuple[Path, Gap]]" = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)

    @property
    def outcome(self) -> list[Message]:
        """What became of the output."""
        if not self.written:
            return [msg("exchange.nothing-written")]
        done = msg("exchange.written", count=self.count, files=tuple(map(str, self.written)))
        return [*(msg("files.kept", path=str(path)) for path in self.kept), done]

    @contextmanager
    def noting(self) -> Iterator[None]:
        """A fault in the block becomes a problem, and holds back no other session."""
        try:
            yield
        except UserError as error:
            self.problems.append(error.message)

    def save(self, path: Path, content: bytes) -> None:
        if kept := save_output(path, content):
            self.kept.append(kept)
        self.written.append(path)


def of_file(entry: "ArchiveEntry", message: Message | None) -> Message:
    return msg("common.at", place=str(entry.path), cause=message)
