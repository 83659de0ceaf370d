"""`poverka verify`: shows whether issued sessions are still what was issued."""

import argparse
from pathlib import Path

from ..lab.issuing import audit
from ..lab.paper_check import check_file
from ..lab.session_files import required_session_paths
from ..model.message import Message, UserError, msg
from ..model.session import Session
from ..sessions.seal import content_hash
from ..wording.words import Words
from .console import Console
from .progress import with_progress
from .trust import add_trust, trust_of

# With several files, the exit code is the first of these that occurs.
_CODES = {"unreadable": 2, "changed": 1, "untrusted": 1, "unsigned": 1, "not-issued": 4, "intact": 0}


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help=words(msg("records.verify-help")))
    parser.add_argument("--json", action="store_true", help=words(msg("cli.json")))
    add_trust(parser, words)


def run(arguments: argparse.Namespace, console: Console) -> int:
    states: set[str] = set()
    trust = trust_of(arguments)
    for path in with_progress(required_session_paths(arguments.files)):
        try:
            paper = check_file(Path(path), trust, console.home)
        except UserError as error:
            console.warn("poverka: ", error.message)
            states.add("unreadable")
            continue
        session = paper.session
        changes = audit(session) if session else []
        state = "intact" if session and session.issued else "not-issued"
        state = "changed" if changes else paper.fault or state
        states.add(state)
        if arguments.json:
            hashes = {
                "hash": session and content_hash(session),
                "issued_hash": session and session.issue.hash,
            }
            worded = list(map(console.words, [*changes, *paper.changes]))
            console.json(
                {"file": path, "state": state, **hashes, "changes": worded, **paper.json(console.words)}
            )
        else:
            console.say(path, ": ", msg(f"records.verify-{state}"))
            for line in (*(_details(session, changes) if session and session.issued else ()), *paper.lines):
                console.say("  ", line)
    return next(code for state, code in _CODES.items() if state in states)


def _details(session: Session, changes: list[Message]) -> list[Message]:
    issue = session.issue
    issued = msg("records.verify-issued", time=issue.time or "—", by=issue.by or "—", hash=issue.hash or "—")
    return [*changes, issued]
