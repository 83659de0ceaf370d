"""`poverka verify`: shows whether issued sessions are still what was issued."""

import argparse
from pathlib import Path

from ..lab.issuing import audit
from ..lab.session_files import load, required_session_paths
from ..model.message import Message, UserError, msg
from ..model.session import Session
from ..sessions.seal import content_hash
from ..wording.words import Words
from .console import Console
from .progress import with_progress

# With several files, the exit code is the first of these that occurs.
_CODES = {"unreadable": 2, "changed": 1, "not-issued": 4, "intact": 0}


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help=words(msg("records.verify-help")))
    parser.add_argument("--json", action="store_true", help=words(msg("cli.json")))


def run(arguments: argparse.Namespace, console: Console) -> int:
    states: set[str] = set()
    for path in with_progress(required_session_paths(arguments.files)):
        try:
            session = load(path)
        except UserError as error:
            console.warn("poverka: ", error.message)
            states.add("unreadable")
            continue
        changes = audit(session)
        state = "not-issued"
        if session.issued:
            state = "changed" if changes else "intact"
        states.add(state)
        if arguments.json:
            hashes = {"hash": content_hash(session), "issued_hash": session.issue.hash}
            console.json(
                {"file": path, "state": state, **hashes, "changes": list(map(console.words, changes))}
            )
        else:
            console.say(path, ": ", msg(f"records.verify-{state}"))
            for line in _details(path, session, changes) if session.issued else ():
                console.say("  ", line)
    return next(code for state, code in _CODES.items() if state in states)


def _details(path: str, session: Session, changes: list[Message]) -> list[Message]:
    issue = session.issue
    issued = msg("records.verify-issued", time=issue.time or "—", by=issue.by or "—", hash=issue.hash or "—")
    pdf = [msg("records.verify-pdf")] if path.lower().endswith(".pdf") else []
    return [*changes, issued, *pdf]
