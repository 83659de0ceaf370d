"""What the app knows of the lab, whichever screen is open: settings, register, archive and devices."""

import os
import threading
import time
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..lab.settings import load_settings
from ..model.home import Home
from ..model.message import Message, UserError
from .jobs import Jobs

if TYPE_CHECKING:
    from ..lab.archive.archive import Archive
    from .desk import Desk

_FEW_FILES, _QUIET_SECONDS = 20, 1.0


class LabState:
    def __init__(self, home: Home, jobs: Jobs) -> None:
        self.home, self._jobs = home, jobs
        self.loaded_archive: Archive | None = None
        self._making = threading.Lock()
        self.refreshing = self._asked_again = False
        self._tidied = False  # of what a kill or a failing disk left behind
        self._shown: object = None
        self._last_issue = 0  # when `issued/` had last changed, as the index began to be read
        self.settings_fault: Message | None = None
        self.last_settings: dict[str, Any] = {}  # for drawing, which must not wait for a disk
        self.read_settings()

    def read_settings(self) -> None:
        try:
            self.last_settings, self.settings_fault = load_settings(self.home), None
        except UserError as error:
            self.settings_fault = error.message

    @property
    def settings(self) -> dict[str, Any]:
        """As the file has them now: a command or another copy may have changed it. If damaged, as before."""
        self.read_settings()
        return self.last_settings

    def sound_settings(self) -> dict[str, Any]:
        """For a paper, which must not lose its heading or carry an old one; and for their form."""
        settings = self.settings
        if self.settings_fault:
            raise UserError(self.settings_fault)
        return settings

    @property
    def archive(self) -> "Archive":
        from ..lab.archive.archive import Archive  # late: the first frame needs no judging

        with self._making:
            self.loaded_archive = self.loaded_archive or Archive(self.home)
        return self.loaded_archive

    @cached_property
    def desk(self) -> "Desk":
        from .desk import Desk  # late: the first frame needs no device

        return Desk(self.home, self._jobs)

    def refresh_archive(self) -> None:
        def done(_: object) -> None:
            self.refreshing = False
            if self._asked_again:  # a file has changed since it began
                self.refresh_archive()

        self._asked_again = self.refreshing
        if not self.refreshing:
            self.refreshing = True
            self._jobs.background(self._refresh, done)

    def notice_other_copies(self) -> None:
        """Whatever another copy or a command issues or annuls in this home passes through one folder."""
        is_idle = self.loaded_archive is not None and self.loaded_archive.is_whole and not self.refreshing
        if is_idle and self._issue_stamp() != self._last_issue:
            self.refresh_archive()

    def _issue_stamp(self) -> int:
        try:
            return self.home.issued.stat().st_mtime_ns
        except OSError:
            return 0

    def _refresh(self) -> None:
        self._last_issue = self._issue_stamp()
        if not self._tidied:
            self._tidied = True
            from ..lab.drafts.rescue import bring_home
            from ..sessions.atomic import sweep

            bring_home(self.home)
            for folder, _, _ in os.walk(self.home.root):
                sweep(Path(folder))
        self.archive.refresh(self._indexed)

    def _indexed(self, done: int, total: int) -> None:
        """Called in the background after each file. Indexing gives way to typing."""
        if self.archive.entries is not self._shown:
            self._shown = self.archive.entries
            self._jobs.post()
        while total - done > _FEW_FILES and time.monotonic() - self._jobs.last_key < _QUIET_SECONDS:
            time.sleep(0.1)

    def close(self) -> None:
        if "desk" in vars(self):
            self.desk.close()
