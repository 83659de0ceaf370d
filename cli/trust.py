"""The flags with which `poverka verify` demands signatures."""

import argparse
from pathlib import Path

from ..lab.signatures.paper_check import Trust
from ..model.message import UserError, msg
from ..wording.words import Words


def add_trust(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument(
        "--trust", action="append", type=Path, metavar="ROOT.pem", help=words(msg("signing.help-trust"))
    )
    parser.add_argument("--signatures", type=int, metavar="N", help=words(msg("signing.help-signatures")))


def trust_of(arguments: argparse.Namespace) -> Trust | None:
    if arguments.signatures is not None and (arguments.signatures < 1 or not arguments.trust):
        raise UserError("signing.wrong-least")
    return Trust.read(arguments.trust, arguments.signatures) if arguments.trust else None
