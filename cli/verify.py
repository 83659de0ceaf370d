"""`poverka verify`: shows whether issued sessions are still what was issued."""

import argparse
from pathlib import Path

from ..lab.archive.archive import Archive
from ..lab.issuing.verifying import SealReport, verified
from ..lab.session_paths import required_session_paths
from ..model.message import msg
from ..wording.words import Words
from .console import Console
from .progress import with_progress
from .trust import add_trust, trust_of

# With several files, the exit code is the first of these that occurs.
_CODES = {
    "unreadable": 2,
    "changed": 1,
    "annulled": 1,
    "untrusted": 1,
    "unsigned": 1,
    "not-issued": 4,
    "intact": 0,
}


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help=words(msg("records.verify-help")))
    parser.add_argument("--json", action="store_true", help=words(msg("cli.json")))
    add_trust(parser, words)


def run(arguments: argparse.Namespace, console: Console) -> int:
    paths = with_progress(required_session_paths(arguments.files))
    reports, faults = verified(paths, Archive(console.home), trust_of(arguments))
    for fault in faults:
        console.fault(fault)
    for report in reports:
        if arguments.json:
            console.json(_record(report, console.words))
        else:
            console.say(report.path, ": ", report.headline)
            for line in report.lines:
                console.say("  ", line)
    states = {report.state for report in reports} | ({"unreadable"} if faults else set())
    return next(code for state, code in _CODES.items() if state in states)


def _record(report: SealReport, words: Words) -> dict[str, object]:
    entry, paper = report.entry, report.paper
    notes = [line for line in report.lines if line not in (*report.changes, *paper.changes)]
    return {
        "file": report.path,
        "state": report.state,
        "hash": report.hash,
        "issued_hash": entry.seal if entry and entry.seal else None,
        "seal_broken": entry and entry.seal_broken,
        "standing": entry and entry.standing,
        "changes": list(map(words, (*report.changes, *paper.changes))),
        **paper.json(),
        "notes": list(map(words, notes)),
    }
