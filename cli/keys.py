"""`poverka keys`: makes a lab's own root, and personal keys under it."""

import argparse
from pathlib import Path

from ..lab.settings import load_settings
from ..lab.signatures.keys import Passwords, make_keys
from ..model.message import UserError, msg
from ..papers.signing.secret import KEY_VARIABLE, ROOT_VARIABLE
from ..wording.words import Words
from .console import Console
from .passwords import ask_new_password, ask_password

_MOST_YEARS = 20


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("people", nargs="+", metavar="NAME", help=words(msg("signing.help-people")))
    parser.add_argument(
        "-o", "--output", required=True, type=Path, metavar="FOLDER", help=words(msg("signing.help-folder"))
    )
    parser.add_argument("--organization", metavar="NAME", help=words(msg("signing.help-organization")))
    parser.add_argument("--years", type=int, default=3, metavar="N", help=words(msg("signing.help-years")))


def run(arguments: argparse.Namespace, console: Console) -> int:
    if not 1 <= arguments.years <= _MOST_YEARS:
        raise UserError("signing.wrong-years", most=_MOST_YEARS)
    passwords = Passwords(
        old_root=lambda: ask_password(console, msg("signing.root-password"), ROOT_VARIABLE),
        new_root=lambda: ask_new_password(console, msg("signing.new-root-password"), ROOT_VARIABLE),
        person=lambda name: ask_new_password(console, msg("signing.new-password", name=name), KEY_VARIABLE),
    )
    organization = arguments.organization or load_settings(console.home).get("organization", "")
    for line in make_keys(
        arguments.output,
        arguments.people,
        organization=organization,
        years=arguments.years,
        passwords=passwords,
    ):
        console.say(line)
    console.say(msg("signing.not-qualified"))
    return 0
