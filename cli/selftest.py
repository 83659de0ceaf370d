"""`poverka selftest`: validates the installed copy and prints expected beside obtained."""

import argparse
from pathlib import Path

from wcwidth import wcswidth

from ..lab.issuing.papers import check_output
from ..lab.selftest.run import selftest
from ..model.comparison import SelfTest
from ..model.message import msg
from ..wording.words import LANGUAGES, Words
from .console import Console
from .output import save

_COLUMNS = (34, 18, 18)


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT.pdf", help=words(msg("selftest.help-output"))
    )
    parser.add_argument("--lang", choices=LANGUAGES, help=words(msg("selftest.help-lang")))
    parser.add_argument("--all", action="store_true", help=words(msg("selftest.help-all")))


def run(arguments: argparse.Namespace, console: Console) -> int:
    report = Console(Words(arguments.lang), console.home) if arguments.lang else console
    if arguments.output:
        check_output(arguments.output)
    result = selftest()
    _print(result, report, everything=arguments.all)
    if arguments.output:
        from ..papers.selftest_report import selftest_pdf

        save(arguments.output, selftest_pdf(result, report.words, everything=arguments.all), console)
    return 0 if result.passed else 1


def _print(result: SelfTest, console: Console, *, everything: bool) -> None:
    def row(*cells: object) -> None:
        texts = [console.words(cell) for cell in cells]
        padded = (
            text + " " * max(1, width - wcswidth(text)) for text, width in zip(texts, _COLUMNS, strict=False)
        )
        console.say(f"  {''.join(padded)}{texts[-1]}".rstrip())

    row(msg("selftest.what"), msg("selftest.expected"), msg("selftest.obtained"), "")
    for section in result.sections:
        console.say(section.title)
        for one in section.shown(everything=everything):
            row(
                one.what,
                one.expected,
                one.obtained,
                msg("selftest.agrees" if one.agrees else "selftest.differs"),
            )
    console.say()
    console.say(", ".join(map(" ".join, result.versions)))
    console.say(msg("common.at", place=msg("selftest.checksum"), cause=result.checksum))
    console.say(result.conclusion)
