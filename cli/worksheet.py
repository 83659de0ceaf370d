"""`poverka worksheet`: writes a procedure's blank form."""

import argparse

from ..engine.catalog import find_offer, offered
from ..lab.issuing.papers import check_output, render_worksheet
from ..lab.settings import load_settings
from ..model.message import msg
from ..sessions.checker import unknown
from ..wording.words import Words
from .console import Console
from .output import add_output, save


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("procedure", metavar="PROCEDURE", help=words(msg("papers.help-procedure")))
    parser.add_argument("--kind", help=words(msg("papers.help-kind")))
    add_output(parser, words)


def run(arguments: argparse.Namespace, console: Console) -> int:
    check_output(arguments.output)
    offers, faults = offered(console.home)
    offer = find_offer(offers, arguments.procedure, faults)
    if offer is None:
        for fault in faults:  # it may be one of these
            console.fault(fault)
        raise unknown(arguments.procedure, [each.key for each in offers], "files.unknown-procedure")
    profile, settings = offer.load(), load_settings(console.home)
    language = arguments.lang or settings.get("paper_language") or profile.language
    content = render_worksheet(
        profile, arguments.kind or profile.kinds[0], language=language, settings=settings
    )
    return save(arguments.output, content, console)
