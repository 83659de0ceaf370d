"""`poverka check`: judges sessions and prints their verdicts."""

import argparse

from ..engine.assess import assess
from ..lab.confirming import doubt_lines
from ..lab.session_files import load, required_session_paths
from ..model.assessment import EXIT_CODES, Assessment, verdict_word
from ..model.explain import explain
from ..model.message import UserError, joined, msg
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
    codes: set[int] = set()
    for path in with_progress(required_session_paths(arguments.files)):
        try:
            assessment = assess(load(path))
        except UserError as error:
            console.warn("poverka: ", error.message)
            codes.add(2)
            continue
        codes.add(EXIT_CODES[assessment.verdict])
        lines = (
            [joined("  " * depth, text, separator="") for depth, text in explain(assessment)]
            if arguments.explain
            else []
        )
        if arguments.json:
            explained = {"explain": [console.words(line) for line in lines]} if arguments.explain else {}
            console.json({"file": path, **assessment.to_json(console.words), **explained})
        else:
            _report(path, assessment, console)
            for line in lines:
                console.say(line)
        for line in doubt_lines(assessment, path):
            console.warn(line)
    return min(codes, key=_PRECEDENCE.index)


def _report(path: str, assessment: Assessment, console: Console) -> None:
    verdict = console.words(assessment.worded_verdict).upper()
    until = assessment.valid_until and msg("cli.valid-until", day=assessment.valid_until)
    console.say(path, ": ", joined(verdict, assessment.session.profile.name, until, separator=" · "))
    words = Words(console.words.language, calibration=assessment.session.profile.calibration)
    for point in assessment.points:
        if point.result is not None:
            console.say("  ", point.title, ": ", point.result)
    for finding in assessment.findings:
        if finding.status != "pass":
            clause = f"[{finding.clause}]" if finding.clause else None
            status = verdict_word(finding.status, assessment.session.head.kind)
            console.say("  ", joined(status, clause), ": ", words(finding.with_answer))
