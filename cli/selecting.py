"""The flags by which commands narrow the archive."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from ..lab.archive.archive import Archive
from ..lab.archive.entry import entry_for
from ..lab.archive.period import Period, parse_period
from ..lab.archive.selection import STATES, Selection
from ..lab.session_files import load
from ..lab.session_paths import session_paths
from ..model.message import UserError, msg
from ..wording.words import Words
from .progress import with_progress


def add_selection(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("--from", dest="first", metavar="DATE", help=words(msg("office.from-help")))
    parser.add_argument("--to", dest="last", metavar="DATE", help=words(msg("office.to-help")))
    parser.add_argument("--customer", default="", metavar="NAME", help=words(msg("office.customer-help")))
    parser.add_argument("--verifier", default="", metavar="NAME", help=words(msg("office.verifier-help")))
    parser.add_argument(
        "--state",
        action="append",
        default=[],
        choices=tuple(STATES),
        metavar="STATE",
        help=words(msg("office.state-help", states=tuple(STATES))),
    )


def selection_of(arguments: argparse.Namespace) -> Selection:
    period = None
    if (arguments.first, arguments.last) != (None, None):
        period = Period(_period(arguments.first, "--from").first, _period(arguments.last, "--to").last)
    return Selection(period, arguments.customer.strip(), arguments.verifier.strip(), tuple(arguments.state))


def _period(typed: str | None, flag: str) -> Period:
    try:
        return Period() if typed is None else parse_period(typed)
    except UserError as error:
        raise error.at(flag) from error


def selected_files(paths: Sequence[Path], selection: Selection, archive: Archive) -> set[str]:
    """Return the selected files among these, or else of the home. An unreadable one may be among them."""
    if paths:
        entries, unreadable = [], []
        for path in with_progress(session_paths(paths, kept=True)):
            try:
                entries.append((path, entry_for(load(path), Path(path))))
            except UserError:
                unreadable.append(path)
        ranked = archive.rank([entry for _, entry in entries])[: len(entries)]
        chosen = {entry.path for entry in selection.of(ranked)}
        selected = [path for path, entry in entries if entry.path in chosen]
    else:
        selected = [str(entry.path) for entry in selection.of(archive.entries)]
        unreadable = [str(damaged.path) for damaged in archive.damaged]
    if not selected and not unreadable:
        raise UserError("office.none-selected", selection=selection.worded)
    return {*selected, *unreadable}
