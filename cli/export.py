"""`poverka export`: the registry's upload file, or a journal for spreadsheets."""

import argparse
from pathlib import Path

from ..lab.archive import Archive
from ..lab.exports import write_arshin, write_csv
from ..lab.settings import load_settings
from ..model.message import msg
from ..wording.words import LANGUAGES, Words
from .console import Console
from .progress import with_progress


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("format", choices=("arshin", "csv"), help=words(msg("exchange.format-help")))
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help=words(msg("cli.files")))
    parser.add_argument(
        "-o", "--output", required=True, type=Path, metavar="OUT", help=words(msg("exchange.output-help"))
    )
    parser.add_argument("--lang", choices=LANGUAGES, help=words(msg("exchange.lang-help")))


def run(arguments: argparse.Namespace, console: Console) -> int:
    files, out, archive = arguments.files, arguments.output, Archive(console.home)
    if arguments.format == "arshin":
        report = write_arshin(
            files, out, settings=load_settings(console.home), archive=archive, track=with_progress
        )
    else:
        report = write_csv(
            files,
            out,
            language=arguments.lang or console.words.language,
            archive=archive,
            track=with_progress,
        )
    for warning in report.warnings:
        console.warn(msg("common.warning"), ": ", warning)
    for problem in report.problems:
        console.warn("poverka: ", problem)
    # Where the output is a pipe or /dev/stdout, nothing else may go into it.
    tell = console.say if report.written and out.is_file() and out.parent != Path("/dev") else console.warn
    for line in report.outcome:
        tell(line)
    return 0 if report.written and not report.problems else 2
