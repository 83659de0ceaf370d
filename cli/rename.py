"""`poverka rename`: mends one misspelt name in every session that has it."""

import argparse
import difflib

from ..lab.archive.standing import in_force
from ..lab.renaming import NAMES, Renaming, cut_short, names_of, rename, tasks_of
from ..lab.settings import load_settings
from ..model.entry import parse_entry
from ..model.message import UserError, msg
from ..model.schema import INSTRUMENT
from ..wording.words import Words
from .archive import refreshed
from .console import Console
from .selecting import add_selection, selection_of


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("what", choices=tuple(NAMES), help=words(msg("office.what-help")))
    parser.add_argument("old", metavar="OLD", help=words(msg("office.old-help")))
    parser.add_argument("new", metavar="NEW", help=words(msg("office.new-name")))
    parser.add_argument("--reason", required=True, metavar="TEXT", help=words(msg("office.reason-help")))
    parser.add_argument("--yes", action="store_true", help=words(msg("office.yes-help")))
    add_selection(parser, words)


def run(arguments: argparse.Namespace, console: Console) -> int:
    if not (arguments.new.strip() and arguments.reason.strip()):
        raise UserError("office.rename-blank")
    new, why = (parse_entry(INSTRUMENT[0], text).value for text in (arguments.new, arguments.reason))
    renaming, selection = Renaming(arguments.what, arguments.old.strip(), new, why), selection_of(arguments)
    settings, archive = load_settings(console.home), refreshed(console)
    for damaged in archive.damaged:
        console.warning(damaged.message)
    tasks = tasks_of(renaming, selection.of(archive.entries), archive)
    is_resumed = any(other.worded == renaming.worded for other, _ in cut_short(console.home))
    if not tasks and not is_resumed:
        names = {name for entry in in_force(archive.entries) for name in names_of(entry, renaming.what)}
        near = tuple(difflib.get_close_matches(renaming.old, names - {renaming.old}))
        raise UserError("office.no-such-name", name=renaming.old, near=near or "—")
    if not arguments.yes:
        for task in tasks:
            console.say(task.worded)
        raise UserError("office.say-yes")
    code = 0
    for outcome in rename(renaming, tasks, settings=settings, archive=archive):
        if outcome.is_done:
            console.say(outcome.text)
        else:
            console.fault(outcome.text)
            code = 2
        for path in outcome.papers:
            console.say(str(path))
    return code
