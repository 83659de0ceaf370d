"""What the app knows of the lab, whichever screen is open: settings, register, archive and devices."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..api.archive import Archive
from ..model.message import Message, UserError
from ..sessions.home import Home
from ..sessions.settings import load_settings

if TYPE_CHECKING:
    from .desk import Desk
    from .shell import Shell


class Lab:
    def __init__(self, home: Home, shell: "Shell") -> None:
        self.home, self._shell = home, shell
        self.archive = Archive(home)
        self.refreshing = False
        self.settings: dict[str, Any] = {}
        self.settings_fault: Message | None = None
        try:
            self.settings = load_settings(home)
        except UserError as error:
            self.settings_fault = error.message

    @cached_property
    def desk(self) -> "Desk":
        from .desk import Desk  # late: the first frame needs no device

        return Desk(self._shell)

    def refresh_archive(self) -> None:
        def done(_: object) -> None:
            self.refreshing = False

        if not self.refreshing:
            self.refreshing = True
            self._shell.background(lambda: self.archive.refresh(lambda *_: self._shell.post()), done)

    def close(self) -> None:
        if "desk" in vars(self):
            self.desk.close()
