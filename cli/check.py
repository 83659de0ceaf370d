"""`poverka check`: judges sessions and prints their verdicts."""

import argparse
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import partial
from typing import NamedTuple

from ..engine.detail import OBJECTIONS, WHOLE
from ..lab.drafts.confirming import doubt_lines
from ..lab.session_files import load, required_session_paths
from ..lab.side_by_side import side_by_side
from ..model.assessment import EXIT_CODES, Assessment, verdict_word
from ..model.explain import explain
from ..model.message import UserError, joined, msg
from ..sessions.events import annulment
from ..wording.words import Words
from .console import Console, json_line
from .progress import with_progress

# With several files, the exit code is the first of these that occurs.
_PRECEDENCE = (2, 1, 3, 4, 0)


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help=words(msg("cli.files")))
    parser.add_argument("--json", action="store_true", help=words(msg("cli.json")))
    parser.add_argument("--explain", action="store_true", help=words(msg("cli.explain")))


class _Report(NamedTuple):
    code: int
    lines: Sequence[str]
    warnings: Sequence[str]


def run(arguments: argparse.Namespace, console: Console) -> int:
    paths, codes = required_session_paths(arguments.files), set()
    check = partial(_check, words=console.words, as_json=arguments.json, explained=arguments.explain)
    with closing(side_by_side(check, paths)) as reports:
        for _, report in zip(with_progress(paths), reports, strict=True):
            codes.add(report.code)
            for line in report.lines:
                print(line, flush=arguments.json)
            for line in report.warnings:
                print(line, file=sys.stderr)
    return min(codes, key=_PRECEDENCE.index)


def _check(path: str, *, words: Words, as_json: bool, explained: bool) -> _Report:
    """It prints nothing, since it may run in another process."""
    from ..engine.assess import assess_once  # late: the others start sooner if this one does without

    try:
        assessment = assess_once(load(path), WHOLE if as_json or explained else OBJECTIONS)
    except UserError as error:
        return _Report(2, [], [f"poverka: {words(error.message)}"])
    working = ["  " * depth + words(text) for depth, text in explain(assessment)] if explained else []
    if as_json:
        record = {"file": path, **assessment.to_json(words), **({"explain": working} if explained else {})}
        lines = [json_line(record)]
    else:
        lines = [*_worded(path, assessment, words), *working]
    warnings = list(doubt_lines(assessment, path))
    if annulment(assessment.session):
        warnings.append(msg("common.at", place=path, cause=msg("review.mark-annulled")))
    return _Report(EXIT_CODES[assessment.verdict], lines, list(map(words, warnings)))


def _worded(path: str, assessment: Assessment, words: Words) -> Iterator[str]:
    session, verdict = assessment.session, words(assessment.worded_verdict).upper()
    until = assessment.valid_until and msg("cli.valid-until", day=assessment.valid_until)
    yield f"{words(path)}: {words(joined(verdict, session.profile.name, until, separator=' · '))}"
    own_words = Words(words.language, calibration=session.profile.calibration)
    for point in assessment.points:
        if result := point.with_uncertainty if own_words.calibration else point.result:
            yield f"  {words(point.title)}: {words(result)}"
    for finding in assessment.findings:
        if finding.status != "pass":
            clause = f"[{finding.clause}]" if finding.clause else None
            status = verdict_word(finding.status, session.head.kind)
            yield f"  {words(joined(status, clause))}: {own_words(finding.with_answer)}"
