"""`poverka export`: the registry's upload file, a journal for spreadsheets, or a digital certificate."""

import argparse
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..lab.archive.archive import Archive
from ..lab.outputs.exports import write_arshin, write_csv
from ..lab.settings import load_settings
from ..model.message import UserError, msg
from ..model.schema import SITES
from ..wording.words import LANGUAGES, Words
from .archive import refreshed
from .console import Console
from .output import tell
from .progress import with_progress
from .selecting import add_selection, selected_files, selection_of


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("format", choices=("arshin", "csv", "dcc"), help=words(msg("exchange.format-help")))
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help=words(msg("cli.files")))
    parser.add_argument(
        "-o", "--output", required=True, type=Path, metavar="OUT", help=words(msg("exchange.output-help"))
    )
    parser.add_argument("--lang", choices=LANGUAGES, help=words(msg("exchange.lang-help")))
    parser.add_argument("--country", metavar="CODE", help=words(msg("dcc.country-help")))
    parser.add_argument("--site", choices=SITES, help=words(msg("dcc.site-help")))
    add_selection(parser, words)


def run(arguments: argparse.Namespace, console: Console) -> int:
    files, out, selection = arguments.files, arguments.output, selection_of(arguments)
    if arguments.format == "dcc":
        from .dcc import export_dcc

        if selection:
            raise UserError("dcc.one-file")
        return export_dcc(arguments, console)
    if arguments.country or arguments.site:
        raise UserError("dcc.only-flags")
    if not files and not selection:
        raise UserError("office.export-what")
    archive = Archive(console.home) if files else refreshed(console)
    only = selected_files(files, selection, archive) if selection else None
    files = files or [console.home.root]

    def track(paths: Sequence[str]) -> Iterable[str]:
        return with_progress([path for path in paths if only is None or path in only])

    if arguments.format == "arshin":
        report = write_arshin(files, out, settings=load_settings(console.home), archive=archive, track=track)
    else:
        report = write_csv(
            files,
            out,
            language=arguments.lang or console.words.language,
            archive=archive,
            track=track,
        )
    return tell(report, out, console)
