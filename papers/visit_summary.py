"""The list of a visit's instruments and their results, which the customer signs."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ..model.assessment import verdict_word
from ..model.message import Message, joined, msg
from ..model.records import LabHeading
from ..model.session import Session
from ..model.version import program_version
from ..wording.words import Words
from .blocks import DASH, LEFT, Cell, Facts, Grid, Letterhead, Paper, Paragraph, Row, Signatures, Title

_COLUMNS = ("place", "model", "serial", "procedure", "day", "result", "paper", "until")


class SummaryLine(NamedTuple):
    model: str | None
    serial: str | None
    issued: Session | None  # a draft's verdict is no result, so the customer is not given it
    note: Message | None = None  # why there is none


def summary_paper(
    customer: str | None, place: str | None, lines: Sequence[SummaryLine], heading: LabHeading, words: Words
) -> Paper:
    """At least one of the lines has a result."""

    def text(key: str) -> str:
        return words(msg(key))

    issued = [line.issued for line in lines if line.issued]
    days = sorted({day for s in issued for day in (s.head.started, s.head.date) if day})
    when = words(joined(*dict.fromkeys((days[0], days[-1])), separator=" – ")) if days else ""
    accreditation = heading.accreditation and msg("papers.accreditation", number=heading.accreditation)
    facts = [
        ("fields.customer", words(customer or "")),
        ("fields.place", words(place or "")),
        ("visit.column-day", when),
    ]
    verifiers = dict.fromkeys(words(session.head.verifier) for session in issued)
    signers = [*((text("fields.verifier"), name) for name in verifiers), (text("visit.summary-signer"), "")]
    head = [Cell(text(f"visit.column-{name}"), "label") for name in _COLUMNS]
    blocks = [
        Letterhead(
            words(heading.organization or ""), [words(t) for t in (heading.address, accreditation) if t]
        ),
        Title(text("visit.summary-title")),
        Facts([(text(key), value) for key, value in facts], ruled=True),
        Grid([head], [_row(place, line, words) for place, line in enumerate(lines, 1)], narrow=1, naming=3),
        Paragraph(words(_totals(lines)), "strong"),
        Paragraph(text("visit.summary-note")),
        Signatures(
            signers, (text("papers.signature"), text("papers.full-name")), (text("visit.column-day"), "")
        ),
    ]
    marks = {
        "papers.mark-simulated": any(session.simulated for session in issued),
        "papers.mark-example": any(session.profile.example for session in issued),
    }
    return Paper(
        name=words(joined(msg("visit.summary-title"), customer, when, separator=" · ")),
        blocks=blocks,
        marks=[text(key) for key, applies in marks.items() if applies],
        program=f"poverka {program_version()}",
        pages=text("papers.page"),
        language=words.language,
        author=heading.organization or "",
    )


def _row(place: int, line: SummaryLine, words: Words) -> Row:
    named = [Cell(str(place)), *(Cell(words(text or DASH), left=True) for text in (line.model, line.serial))]
    if (session := line.issued) is None:
        return [*named, Cell(words(line.note), "note"), LEFT, LEFT, LEFT, LEFT]
    head, issue = session.head, session.issue
    number = (head.certificate_number if issue.papers[1:] else None) or head.number
    return [
        *named,
        Cell(words(session.profile.name)),
        Cell(words(head.date)),
        Cell(words(_result(session)), "bad" if issue.verdict == "fail" else "plain"),
        Cell(words(number)),
        Cell(words(issue.valid_until or DASH)),
    ]


def _result(session: Session) -> Message:
    verdict = session.issue.verdict or "incomplete"
    if session.profile.attestation and verdict == "pass":  # its paper states values, and no fitness
        return msg("visit.summary-attested")
    return verdict_word(verdict, session.head.kind)


def _totals(lines: Sequence[SummaryLine]) -> object:
    results = [_result(line.issued) if line.issued else line.note for line in lines]
    counts, named = Counter(map(str, results)), {str(result): result for result in results}
    parts = [msg("common.at", place=named[key], cause=count) for key, count in counts.items()]
    return joined(msg("visit.summary-total", count=len(lines)), *parts, separator="; ")
