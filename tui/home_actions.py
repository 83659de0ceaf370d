"""What the home screen opens. It imports this late, so that the first frame waits for none of it."""

from functools import partial

from ..engine.catalog import Offer
from ..lab.drafts.new_sessions import new_session
from ..model.message import msg
from .archive import ArchiveScreen
from .arshin import open_batch
from .device_setup import DevicesScreen
from .discarding import show_discarded
from .form import PathPrompt
from .grid.opening import choose_beside
from .lab_screens import choose_worksheet, open_settings
from .mode import ModeStack
from .register import RegisterScreen
from .renaming import offer_to_finish
from .review import QueueScreen
from .second_hand import choose_procedure
from .signing import sign_file, verify_file
from .tools import open_tools
from .visit.opening import choose_visit, open_visit, show_visit
from .work.workspace import open_file, open_new

__all__ = [
    "ArchiveScreen",
    "DevicesScreen",
    "QueueScreen",
    "RegisterScreen",
    "choose_beside",
    "choose_procedure",
    "choose_visit",
    "choose_worksheet",
    "offer_to_finish",
    "open_batch",
    "open_file",
    "open_settings",
    "open_tools",
    "open_visit",
    "show_discarded",
    "show_visit",
    "sign_file",
    "verify_file",
]


def start(shell: ModeStack, offer: Offer, kind: str) -> None:
    open_new(shell, new_session(offer.load(), kind, settings=shell.lab.settings, archive=shell.lab.archive))


def ask_file(shell: ModeStack) -> None:
    shell.push(PathPrompt(shell, msg("home.open"), partial(open_file, shell)))
