"""The calibration certificate of ISO/IEC 17025:2017, 7.8.2 and 7.8.4."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from ..calc.rounding import to_place
from ..engine.coverage import Covered, coverage_of
from ..model.message import Message, joined, msg, percent
from .blocks import Block, Facts, Heading, Paper, Paragraph, Title
from .parts import closing, front
from .parts.adjustment import adjustment
from .parts.sources import sources
from .protocol import numbered, paper, sections
from .record import Record
from .room_spans import room_spans


def calibration_certificate(record: Record) -> Paper:
    number = record.session.head.paper_number
    title = Title(record.text("papers.certificate"), [record.text("papers.no", number=number)], large=True)
    return paper(
        record, numbered(record, "papers.certificate", number), [title, *_blocks(record)], given_out=True
    )


def _blocks(record: Record) -> Iterator[Block]:
    yield Facts(list(_facts(record)), ruled=True)
    yield from front.certificates_of_standards(record)
    yield Paragraph(record.text("papers.traceability"))
    yield Heading(record.text("papers.certificate-results"))
    yield from sections(record, record.form.calibration)
    yield Paragraph(record.say(_uncertainty(record)))
    yield from adjustment(record)
    departed = (finding for finding in record.assessment.findings if finding.is_departure)
    yield from closing.findings(record, "papers.departures", departed)
    yield from closing.remarks(record)
    yield from sources(record, listed=False)
    yield from closing.small_print(record, msg("papers.in-full"))
    yield closing.signatures(record, authorised=True)


def _facts(record: Record) -> Iterator[tuple[str, str]]:
    session, profile, head = record.session, record.profile, record.session.head
    yield record.text("papers.instrument"), record.say(profile.instrument)
    yield from front.instrument_facts(record, "model", "serial", "inventory_number", "manufacturer", "year")
    yield from front.instrument_facts(record, "owner")
    yield record.text("fields.customer"), record.say(head.customer or session.instrument.owner)
    yield record.text("fields.place"), record.say(head.place)
    yield from (*front.organization_fact(record), *front.head_facts(record, "started", "date"))
    yield from front.scope_fact(record)
    for field in profile.setup:
        value = session.setup.get(field.key, field.default)
        if field.key in record.form.particulars and value is not None:
            yield record.say(field.label), record.say(field.worded(value))
    yield record.text("papers.procedure"), record.say(profile.document)
    yield record.text("papers.conditions"), record.say(joined(*room_spans(session), separator="; "))
    yield record.text("papers.protocol"), record.text("papers.of-day", number=head.number, day=head.date)
    yield from front.replaces_fact(record)


def _uncertainty(record: Record) -> object:
    """Say how U was expanded (ILAC-P14), as far as the procedure tells."""
    points = [point for step in record.profile.steps for point in record.points(step)]
    stated = [point for point in points if point.step.uncertainty in point.figures]
    if not stated:
        return msg("papers.no-uncertainty")
    known = [(point, found) for point in stated if (found := coverage_of(record.session, point))]
    if len(known) < len(stated):
        return msg("papers.uncertainty-by-procedure")
    factors = {found.k for _, found in known}
    k: object = msg("papers.k-in-table")
    if len(factors) == 1:
        k = joined("k =", factors.pop())
    elif not all("k" in point.figures for point in stated):
        each = (joined(found.k, msg("judge.in-brackets", text=point.short)) for point, found in known)
        k = joined("k =", joined(*each, separator="; "))
    return joined(msg("papers.uncertainty", k=k), *_probability([found for _, found in known]))


def _probability(covered: Sequence[Covered]) -> Iterator[Message]:
    least = min(covered, key=lambda found: found.probability)
    share = 100 * least.probability
    if any(found.probability - least.probability > Decimal("0.001") for found in covered):
        yield msg("papers.coverage-least", p=percent(to_place(share, 0)))
    elif all(found.fixed for found in covered):
        yield msg("papers.coverage-normal", p=percent(to_place(share, 0 if share < 99 else -1)))
    else:
        yield msg("papers.coverage", p=percent(to_place(share, -2).normalize()))
