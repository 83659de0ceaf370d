"""`poverka annul`: annuls issued results, by name or for all those of a recalled standard."""

import argparse
from functools import partial
from pathlib import Path

from ..lab.archive.archive import Archive
from ..lab.clock import now
from ..lab.issuing.review import annulled, are_several, change_file, recalled
from ..model.message import UserError, msg
from ..sessions.events import review_state
from ..wording.words import Words
from .archive import among, refreshed
from .console import Console
from .selecting import add_selection, selection_of


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument(
        "files", nargs="*", type=Path, metavar="FILE", help=words(msg("review.annul-files-help"))
    )
    parser.add_argument("--standard", metavar="TEXT", help=words(msg("review.standard-help")))
    add_selection(parser, words)
    parser.add_argument("--yes", action="store_true", help=words(msg("review.yes-help")))
    parser.add_argument("--reason", required=True, metavar="TEXT", help=words(msg("review.reason-help")))
    parser.add_argument("--by", required=True, metavar="NAME", help=words(msg("review.by-help")))


def run(arguments: argparse.Namespace, console: Console) -> int:
    if bool(arguments.files) == (arguments.standard is not None):
        raise UserError("review.annul-call")
    selection = selection_of(arguments)
    if selection and arguments.files:
        raise UserError("office.narrows-standard")
    archive, paths = Archive(console.home), arguments.files
    if arguments.standard is not None:
        archive = refreshed(console)
        using = among(archive.using(arguments.standard), selection.of(archive.entries))
        entries = recalled(using)
        paths = [entry.path for entry in entries]
        for damaged in archive.damaged:
            console.warning(damaged.message)
        for entry in (entry for entry in using if entry.standing == "changed"):
            console.warning(str(entry.path), ": ", entry.why)
        if not entries:
            raise UserError("review.none-recalled", standard=arguments.standard)
        several = are_several(archive.standards_named(arguments.standard))
        if several or not arguments.yes:
            for entry in entries:
                console.say(entry.summary, " · ", str(entry.path))
            key = "review.several" if several else "review.say-yes"
            raise UserError(key, count=len(entries), standards=archive.standards(arguments.standard))
    code, annul = 0, partial(annulled, who=arguments.by, why=arguments.reason, when=now())
    for path in paths:
        try:
            session = change_file(path, archive, annul)
        except UserError as error:
            console.fault(error.message)
            code = 2
        else:
            console.say(str(path), ": ", review_state(session))
            newer = archive.standing_of(session, path).replaced_by if arguments.files else None
            if newer and newer.issued and newer.standing == "stands":
                console.note(msg("review.correction-stands", number=newer.number, path=str(newer.path)))
            if session.registry.record_number:
                console.note(msg("review.tell-registry", number=session.registry.record_number))
    return code
