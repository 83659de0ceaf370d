"""`poverka review`: the queue of submitted sessions, and the steps of a review."""

import argparse
from functools import partial
from pathlib import Path

from ..lab.archive.archive import Archive
from ..lab.clock import now
from ..lab.issuing.dossier import dossier
from ..lab.issuing.review import change_file, queue, reviewed
from ..lab.session_files import load
from ..lab.settings import load_settings
from ..model.field import Table
from ..model.message import UserError, msg
from ..model.session import Session
from ..sessions.events import review_state
from ..wording.words import Words
from .archive import refreshed
from .console import Console

_ACTIONS = {"submit": "submitted", "check": "checked", "approve": "approved", "return": "returned"}


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    steps = ("list", "show", *_ACTIONS)
    parser.add_argument(
        "action", nargs="?", default="list", choices=steps, help=words(msg("review.action-help"))
    )
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help=words(msg("review.files-help")))
    parser.add_argument("--by", default="", metavar="NAME", help=words(msg("review.by-help")))
    parser.add_argument("--note", default="", metavar="TEXT", help=words(msg("review.note-help")))


def run(arguments: argparse.Namespace, console: Console) -> int:
    settings, archive = load_settings(console.home), Archive(console.home)
    if (arguments.action == "list") == bool(arguments.files):
        raise UserError("review.call")
    if arguments.action == "list":
        waiting = queue(refreshed(console).entries, settings)
        for entry in waiting:
            console.say(entry.summary, " · ", entry.verifier, " · ", str(entry.path))
        if not waiting:
            console.note(msg("review.queue-empty"))
        return 0
    code = 0
    for path in arguments.files:
        try:
            if arguments.action == "show":
                for depth, line in dossier(archive.with_known_events(load(path)), console.words.language):
                    console.say("  " * depth, line)
            else:
                session = change_file(path, archive, partial(_step, arguments, settings))
                console.say(str(path), ": ", review_state(session))
        except UserError as error:
            console.fault(error.message)
            code = 2
    return code


def _step(arguments: argparse.Namespace, settings: Table, session: Session) -> Session:
    """Only the verifier's name is taken as read: any other is printed, so its owner must give it."""
    who = arguments.by or (session.head.verifier if arguments.action == "submit" else "") or ""
    action = _ACTIONS[arguments.action]
    return reviewed(session, action, who=who, why=arguments.note, when=now(), settings=settings)
