"""`poverka issue`: writes a sealed copy of a session, and its papers. The input is left alone."""

import argparse
from pathlib import Path

from ..engine.assess import assess
from ..lab.archive.archive import Archive
from ..lab.clock import now
from ..lab.drafts.confirming import all_confirmed, doubt_lines
from ..lab.drafts.new_sessions import stem_of
from ..lab.issuing.issuing import lacks_interval, long_past, place_files, render_papers, seal, unfinished
from ..lab.issuing.ledger import AlreadyIssued, Prepared, check_number, finish_interrupted, give_out
from ..lab.register.withdrawn import withdrawal_warnings
from ..lab.session_files import load
from ..lab.settings import load_settings
from ..model.message import UserError, msg
from ..sessions.writing import session_bytes
from ..wording.words import LANGUAGES, Words
from .console import Console


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=words(msg("records.file-help")))
    parser.add_argument(
        "-o", "--output", required=True, type=Path, metavar="FOLDER", help=words(msg("records.folder-help"))
    )
    parser.add_argument("--lang", choices=LANGUAGES, help=words(msg("records.lang-help")))
    parser.add_argument("--confirm", metavar="REASON", help=words(msg("answers.confirm-help")))


def run(arguments: argparse.Namespace, console: Console) -> int:
    session, settings = load(arguments.file), load_settings(console.home)
    assessment, when = assess(session), now()
    for line in doubt_lines(assessment, arguments.file):
        console.note(line)
    for line in withdrawal_warnings(assessment, console.home):
        console.warning(line)
    if not session.issued and (obstacle := unfinished(assessment)):
        console.fault(str(arguments.file), ": ", obstacle)
        return 3 if assessment.verdict == "invalid" else 4
    if not session.issued and lacks_interval(session, assessment.verdict):
        console.warning(msg("work.no-validity"))
    if not session.issued and (warning := long_past(assessment)):
        console.warning(warning)
    for line in finish_interrupted(console.home, settings):
        console.fault(line)
    archive, folder = Archive(console.home), arguments.output
    try:
        if session.issued:
            raise UserError("records.already-issued")
        if arguments.confirm is not None and assessment.doubts_to_answer:
            session = all_confirmed(assessment, arguments.confirm, when)
        session = archive.with_known_events(session)
        check_number(session, archive, beside=folder)
        sealed = seal(session, settings=settings, language=arguments.lang, when=when, may_mark=True)
        copy, written = {f"{stem_of(sealed)}.toml": session_bytes(sealed)}, []

        def store() -> None:
            written.extend(place_files(folder, copy))

        written += give_out(Prepared.of(sealed, settings), archive, folder, file=None, store=store)
    except AlreadyIssued as already:  # a script that is run again gets the same result again
        console.fault(str(arguments.file), ": ", already.message)
        sealed = archive.with_known_events(load(already.entry.path))
        papers = render_papers(sealed, settings=settings, language=arguments.lang)
        written = place_files(folder, {f"{stem_of(sealed)}.toml": session_bytes(sealed), **papers})
    except UserError as error:
        raise error.at(arguments.file) from error
    for path in written:
        console.say(str(path))
    if sealed.issue.in_doubt:
        console.fault(str(arguments.file), ": ", msg("answers.marked"))
    return 0
