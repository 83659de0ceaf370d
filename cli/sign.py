"""`poverka sign`: adds the next signature to a paper."""

import argparse
import contextlib
from pathlib import Path

from ..lab.archive.archive import Archive
from ..lab.issuing.papers import check_output
from ..lab.settings import load_settings
from ..lab.signatures.signed_papers import detached_path
from ..lab.signatures.signing import Signed, Token, paper_to_sign, sign, sign_detached, unlocked
from ..model.field import Table
from ..model.message import UserError, msg
from ..papers.signing.extra import load_libraries
from ..papers.signing.secret import KEY_VARIABLE
from ..sessions.atomic import free_path
from ..wording.words import Words
from .console import Console
from .output import is_own_file, save
from .passwords import ask_password


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("file", type=Path, metavar="PDF", help=words(msg("signing.help-file")))
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT.pdf", help=words(msg("signing.help-output"))
    )
    means = parser.add_mutually_exclusive_group()
    means.add_argument("--key", type=Path, metavar="FILE.p12", help=words(msg("signing.help-key")))
    means.add_argument("--token", nargs="?", const="", metavar="LABEL", help=words(msg("signing.help-token")))
    means.add_argument("--detached", action="store_true", help=words(msg("signing.help-detached")))
    parser.add_argument("--module", metavar="FILE", help=words(msg("lab.token-module-help")))
    parser.add_argument("--key-label", default="", metavar="LABEL", help=words(msg("signing.help-key-label")))
    parser.add_argument("--line", type=int, metavar="N", help=words(msg("signing.help-line")))


def run(arguments: argparse.Namespace, console: Console) -> int:
    settings = load_settings(console.home)
    if arguments.token is None and (arguments.module or arguments.key_label):
        raise UserError("signing.token-flags")
    if arguments.detached:
        output = arguments.output or free_path(detached_path(arguments.file))
        _check_output(output, arguments.file)
        if arguments.line is not None or output.suffix.lower() == ".pdf":
            raise UserError("signing.detached-flags")
        paper = paper_to_sign(arguments.file, Archive(console.home))
        signed = sign_detached(paper, settings=settings, on_terminal=True)
    else:
        if (output := arguments.output) is None:
            raise UserError("signing.no-output")
        _check_output(output, arguments.file, arguments.key or Path(settings.get("signing_key", "")))
        signed = _sign_inside(arguments, settings, console)
    for warning in signed.warnings:
        console.warning(warning)
    save(output, signed.content, console)
    if is_own_file(output):
        console.say(signed.summary)
    return 0


def _check_output(output: Path, *inputs: Path) -> None:
    for source in inputs:
        with contextlib.suppress(OSError):  # it does not exist yet, or saving will say what is wrong
            if output.samefile(source):
                raise UserError("signing.output-is-input").at(str(output))
    check_output(output, over_signed=True)  # saving keeps the earlier one beside it


def _sign_inside(arguments: argparse.Namespace, settings: Table, console: Console) -> Signed:
    load_libraries()
    key = _key(arguments, settings)
    paper = paper_to_sign(arguments.file, Archive(console.home))
    paper.open_lines(arguments.line)  # refuse before the password is asked for
    prompt = msg("signing.pin") if isinstance(key, Token) else msg("signing.password", name=key.name)
    with unlocked(key, lambda: ask_password(console, prompt, KEY_VARIABLE)) as signer:
        return sign(paper, signer, settings=settings, line_number=arguments.line)


def _key(arguments: argparse.Namespace, settings: Table) -> Path | Token:
    if arguments.token is not None:
        if module := arguments.module or settings.get("token_module"):
            return Token(module, arguments.token, arguments.key_label)
        raise UserError("signing.no-module")
    if path := arguments.key or settings.get("signing_key"):
        return Path(path)
    raise UserError("signing.name-a-key")
