"""The few files of an archive that bear on one session, so that a batch looks through the home only once."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from typing_extensions import override

from ...model.session import Session
from ..names import folded
from ..session_paths import KEPT_SUFFIX
from .archive import Archive
from .entry import ArchiveEntry
from .files import Damaged, StampedFile, stamped


class ArchivePart(Archive):
    """It ranks as the whole would: whatever is issued meanwhile leaves a file in `issued/`, and is seen."""

    def __init__(self, whole: Archive, paths: Iterable[Path], kept: set[str]) -> None:
        super().__init__(whole.home)
        self._paths, self._kept = set(paths), kept
        self._known = whole._known

    @override
    def with_known_events(self, session: Session) -> Session:
        return super().with_known_events(session) if self._files()[0] else session

    def note_issued(self, seal: str) -> None:
        """The other parts need not look at what this one has issued, unless they share a file with it."""
        self._kept.update(name for name in _kept_names(self) - self._kept if f".{seal[:12]}." in name)

    @override
    def _files(self) -> tuple[list[StampedFile], list[Damaged]]:
        root, files = self.home.root, []
        for path in self._paths | {self.home.issued / name for name in _kept_names(self) - self._kept}:
            try:
                status = path.stat()
            except OSError:  # it has gone
                continue
            name = str(path.relative_to(root) if path.is_relative_to(root) else path)
            files.append(stamped(name, status))
        return sorted(files, reverse=True), []


def parts_for(entries: Sequence[ArchiveEntry], archive: Archive) -> list[ArchivePart]:
    """Return a part for each of these, without its own file."""
    kept = _kept_names(archive)
    named = [({folded(name) for name in entry.links}, entry.path) for entry in archive.rank(entries)]
    parts = []
    for entry in entries:
        names, count = {folded(name) for name in entry.links}, 0
        while len(names) > count:
            count = len(names)
            names = names.union(*(others for others, _ in named if others & names))
        paths = {path for others, path in named if others & names}
        parts.append(ArchivePart(archive, paths - {entry.path}, kept))
    return parts


def _kept_names(archive: Archive) -> set[str]:
    try:
        return {name for name in os.listdir(archive.home.issued) if name.endswith(KEPT_SUFFIX)}  # noqa: PTH208
    except OSError:
        return set()
