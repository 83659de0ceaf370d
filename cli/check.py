"""`poverka check`: judges sessions and prints their verdicts."""

import argparse
import sys
from contextlib import closing
from functools import partial

from ..lab.session_paths import required_session_paths
from ..lab.side_by_side import side_by_side
from ..model.message import msg
from ..wording.words import Words
from .console import Console
from .progress import with_progress

# With several files, the exit code is the first of these that occurs.
_PRECEDENCE = (2, 1, 3, 4, 0)


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help=words(msg("cli.files")))
    parser.add_argument("--json", action="store_true", help=words(msg("cli.json")))
    parser.add_argument("--explain", action="store_true", help=words(msg("cli.explain")))


def run(arguments: argparse.Namespace, console: Console) -> int:
    paths, codes = required_session_paths(arguments.files), set()
    check = partial(_check, words=console.words, as_json=arguments.json, explained=arguments.explain)
    with closing(side_by_side(check, paths)) as reports:
        for _, (code, lines, warnings) in zip(with_progress(paths), reports, strict=True):
            codes.add(code)
            for line in lines:
                print(line, flush=arguments.json)
            for line in warnings:
                print(line, file=sys.stderr)
    return min(codes, key=_PRECEDENCE.index)


def _check(path: str, *, words: Words, as_json: bool, explained: bool) -> tuple[int, list[str], list[str]]:
    from .check_report import report  # late: the helpers start sooner if this process loads no engine

    return report(path, words=words, as_json=as_json, explained=explained)
