"""The protocol, and what it shares with the other papers."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress

from ..model.message import msg
from ..model.version import program_version
from ..sessions.seal import seal_is_broken
from .blocks import Block, End, Heading, Paper, Statement, Title
from .form import TABLES, Section
from .kinds import NoPaper, certificate_kind
from .parts import closing, decision, front, results, series, stopping
from .parts.adjustment import adjustment
from .parts.amendments import amendments
from .parts.doubts import doubts
from .parts.sources import sources
from .record import Record

PARTS: Mapping[str, Callable[[Record, Section], Iterable[Block]]] = {
    "standards": front.standards,
    "room": front.room,
    "setup": front.setup,
    "operations": results.operations,
    "columns": series.columns,
    "rows": series.rows,
    "sheet": series.sheet,
    "budget": results.budget,
    "chart": results.chart,
    "attested": results.attested,
}
_VERDICTS = {
    "pass": "papers.pass",
    "fail": "papers.fail",
    "invalid": "papers.invalid",
    "incomplete": "papers.incomplete",
}
_REASONS = {"fail": "papers.reasons", "invalid": "papers.reasons-invalid", "incomplete": "papers.missing"}
_MARKS = {"invalid": "papers.mark-invalid", "incomplete": "papers.mark-incomplete"}


def sections(record: Record, listed: Sequence[Section]) -> Iterator[Block]:
    """A title also heads the untitled sections after it, and is dropped if they are all empty."""
    waiting: Heading | None = None
    instructed: set[str] = set()
    for section in listed:
        if section.title is not None:
            waiting = Heading(f"{section.number} {record.say(section.title)}".strip())
        blocks = list(PARTS[section.part](record, section)) if section.worksheet or not record.blank else []
        if blocks and waiting and not isinstance(blocks[0], Heading):
            yield waiting
        yield from blocks
        if blocks:
            waiting = None
        if blocks and record.blank and section.part in TABLES and section.step not in instructed:
            instructed.add(section.step)
            yield from results.instruction(record, section)


def numbered(record: Record, title: str, number: str | None) -> str:
    return record.text("papers.numbered", title=record.text(title), number=number or "_" * 10)


def paper(record: Record, name: str, blocks: Iterable[Block], *, given_out: bool = False) -> Paper:
    """`given_out` is for a paper that has no standing until its session is issued."""
    draft = ["papers.mark-unissued"] if given_out and not record.session.issued else []
    return Paper(
        name=name,
        blocks=[front.letterhead(record), *blocks, End(record.text("papers.end"))],
        marks=[record.text(key) for key in (*marks_of(record), *draft)],
        legend=list(closing.legend(record)),  # after the blocks, which note their signs as they are made
        program=f"poverka {program_version()}",
        pages=record.text("papers.page"),
        language={"ru": "ru", "zh": "zh-Hans"}.get(record.words.language, "en"),
        author=record.say(record.heading.organization),
        by_hand=record.blank,
    )


def marks_of(record: Record) -> Iterator[str]:
    session, verdict = record.session, record.assessment.verdict
    if record.profile.example:
        yield "papers.mark-example"
    if record.profile.second_hand and not record.compared:
        yield "sources.mark"
    if record.blank:
        return
    if verdict in _MARKS:
        yield _MARKS[verdict]
    if session.simulated:
        yield "papers.mark-simulated"
    if record.assessment.doubts_on_paper:
        yield "answers.mark"
    if seal_is_broken(session):
        yield "papers.mark-seal"
    elif session.issue.verdict not in (None, verdict):
        yield "papers.mark-verdict"


def protocol(record: Record) -> Paper:
    name = numbered(record, "papers.protocol", record.session.head.number)
    return paper(record, name, _blocks(record, name))


def _blocks(record: Record, name: str) -> Iterator[Block]:
    assessment = record.assessment
    yield from (Title(name), front.particulars(record))
    yield from sections(record, record.form.protocol)
    yield from adjustment(record)
    yield from series.voided(record)
    yield from series.spectra(record)
    yield from amendments(record)
    reasons = assessment.reasons if assessment.verdict != "pass" else []
    listed = set(map(id, (*reasons, *stopping.unperformed(record))))
    others = (f for f in assessment.findings if f.status in _REASONS and id(f) not in listed)
    yield from closing.findings(
        record, "papers.warnings", (f for f in assessment.findings if f.status == "warning" and not f.doubt)
    )
    yield from doubts(record)
    yield from closing.findings(record, "papers.other-findings", others)
    yield from closing.remarks(record)
    yield from (Heading(record.text("papers.conclusion")), _conclusion(record))
    yield from closing.findings(record, _REASONS.get(assessment.verdict, ""), reasons)
    yield from sources(record, listed=True)
    yield from closing.small_print(record)
    yield closing.signatures(record)


def _conclusion(record: Record) -> Statement:
    assessment, session = record.assessment, record.session
    lines: list[object] = [
        *stopping.stop_notice(record),
        *closing.of_type(record),
        *decision.reservations(record),
    ]
    if assessment.verdict == "pass" and assessment.reduced_scope:
        lines += [msg("papers.reduced"), *assessment.scope]
    if session.head.kind == "in-service":
        lines.append(msg("papers.in-service"))
    with suppress(NoPaper):
        number = session.head.paper_number
        key = (
            "papers.given-notice" if certificate_kind(assessment) == "notice" else "papers.given-certificate"
        )
        lines.append(msg(key, number=number, day=session.head.date))
    if assessment.valid_until:
        lines.append(msg("papers.certificate-until", day=assessment.valid_until))
    text = record.text(_VERDICTS[assessment.verdict], procedure=record.profile.name)
    if assessment.verdict == "fail":
        text = decision.failure(record)
    return Statement(text, [record.say(line) for line in lines])
