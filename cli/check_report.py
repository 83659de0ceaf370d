"""What `poverka check` says of one file."""

from collections.abc import Iterator

from ..engine.assess import assess_once
from ..engine.detail import OBJECTIONS, WHOLE
from ..lab.drafts.confirming import doubt_lines
from ..lab.session_files import load
from ..model.assessment import EXIT_CODES, Assessment, verdict_word
from ..model.explain import explain
from ..model.message import UserError, joined, msg
from ..sessions.events import annulment
from ..wording.words import Words
from .console import json_line


def report(path: str, *, words: Words, as_json: bool, explained: bool) -> tuple[int, list[str], list[str]]:
    """Return its exit code, lines and warnings. It prints nothing, since it may run in another process."""
    try:
        assessment = assess_once(load(path), WHOLE if as_json or explained else OBJECTIONS)
    except UserError as error:
        return 2, [], [f"poverka: {words(error.message)}"]
    working = ["  " * depth + words(text) for depth, text in explain(assessment)] if explained else []
    if as_json:
        record = {"file": path, **assessment.to_json(words), **({"explain": working} if explained else {})}
        lines = [json_line(record)]
    else:
        lines = [*_worded(path, assessment, words), *working]
    warnings = list(doubt_lines(assessment, path))
    if annulment(assessment.session):
        warnings.append(msg("common.at", place=path, cause=msg("review.mark-annulled")))
    return EXIT_CODES[assessment.verdict], lines, list(map(words, warnings))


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
