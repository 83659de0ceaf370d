"""`poverka next`: a draft for another instrument like this one, on the same visit."""

import argparse
from pathlib import Path

from ..lab.session_files import load
from ..lab.settings import load_settings
from ..lab.visits.starting import start_next
from ..model.message import msg
from ..wording.words import Words
from .archive import refreshed
from .console import Console


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=words(msg("visit.file-help")))
    parser.add_argument("--serial", required=True, metavar="S", help=words(msg("visit.serial-help")))


def run(arguments: argparse.Namespace, console: Console) -> int:
    like, settings = load(arguments.file), load_settings(console.home)
    started = start_next(
        like, arguments.file, arguments.serial, settings=settings, archive=refreshed(console)
    )
    for warning in started.warnings:
        console.warning(warning)
    console.say(str(started.path))
    return 0
