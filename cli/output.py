"""The file that a command writes, and what the command then says of it."""

import argparse
from pathlib import Path

from ..lab.outputs.export_report import ExportReport
from ..model.message import msg
from ..sessions.atomic import save_output
from ..wording.words import LANGUAGES, Words
from .console import Console


def add_output(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument(
        "-o", "--output", required=True, type=Path, metavar="OUT.pdf", help=words(msg("papers.help-output"))
    )
    parser.add_argument("--lang", choices=LANGUAGES, help=words(msg("papers.help-lang")))


def is_own_file(path: Path) -> bool:
    """Otherwise it may be standard output, and nothing else may be printed into it."""
    return path.is_file() and path.parent != Path("/dev")


def save(path: Path, content: bytes, console: Console) -> int:
    if kept := save_output(path, content):
        console.note(msg("files.kept", path=str(kept)))
    if is_own_file(path):
        console.say(msg("papers.written", path=str(path)))
    return 0


def tell(report: ExportReport, out: Path, console: Console) -> int:
    """Print the report, and return the exit code."""
    for warning in report.warnings:
        console.warning(warning)
    for problem in report.problems:
        console.fault(problem)
    say = console.say if report.written and is_own_file(out) else console.note
    for line in report.outcome:
        say(line)
    return 0 if report.written and not report.problems else 2
