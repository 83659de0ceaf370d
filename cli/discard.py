"""`poverka discard`: sets drafts aside, lists those set aside, and brings them back."""

import argparse
from pathlib import Path

from ..lab.drafts.discarding import discard_draft, discarded, restore_draft
from ..model.message import UserError, msg
from ..wording.words import Words
from .console import Console


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help=words(msg("office.discard-help")))
    parser.add_argument("--restore", action="store_true", help=words(msg("office.restore-help")))


def run(arguments: argparse.Namespace, console: Console) -> int:
    if not arguments.files:
        _list(console)
    code, move = 0, restore_draft if arguments.restore else discard_draft
    for path in arguments.files:
        try:
            console.say(str(move(path, console.home)))
        except UserError as error:
            console.fault(error.message)
            code = 2
    return code


def _list(console: Console) -> None:
    found = list(discarded(console.home))
    for entry in found:
        if isinstance(entry, UserError):
            console.warning(entry.message)
        else:
            console.say(entry.summary, " · ", str(entry.path))
    if not found:
        console.note(msg("office.none-discarded"))
