"""`poverka label`: labels for issued sessions."""

import argparse
from pathlib import Path

from ..lab.archive.archive import Archive
from ..lab.outputs.labels import label_stock, write_labels
from ..lab.settings import load_settings
from ..model.message import msg
from ..wording.words import Words
from .console import Console
from .output import add_output, tell
from .progress import with_progress


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help=words(msg("cli.files")))
    add_output(parser, words)
    parser.add_argument("--size", metavar="WxH", help=words(msg("lab.label-size-help")))
    parser.add_argument("--sheet", metavar="SHEET", help=words(msg("lab.label-sheet-help")))
    parser.add_argument("--start", type=int, default=1, metavar="N", help=words(msg("labels.start-help")))


def run(arguments: argparse.Namespace, console: Console) -> int:
    settings = load_settings(console.home)
    report = write_labels(
        arguments.files,
        arguments.output,
        settings=settings,
        archive=Archive(console.home),
        stock=label_stock(settings, arguments.size, arguments.sheet, arguments.start),
        language=arguments.lang,
        track=with_progress,
    )
    return tell(report, arguments.output, console)
