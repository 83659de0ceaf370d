"""The calibration certificate of ISO/IEC 17025:2017, 7.8.2 and 7.8.4."""

from collections.abc import Iterator
from decimal import Decimal

from ..calc.conformity import normal_coverage
from ..calc.rounding import to_place
from ..model.assessment import Point
from ..model.message import Message, joined, msg, percent
from .blocks import Block, Facts, Heading, Paper, Paragraph, Title
from .parts import closing, front
from .parts.adjustment import adjustment
from .parts.sources import sources
from .protocol import numbered, paper, sections
from .record import Record
from .room_spans import room_spans


def calibration_certificate(record: Record) -> Paper:
    number = record.session.head.certificate_number or record.session.head.number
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


def _uncertainty(record: Record) -> Message:
    """Say how U was expanded, as far as the procedure's figures tell."""
    points = [point for step in record.profile.steps for point in record.points(step)]
    stated = [point for point in points if point.step.uncertainty in point.figures]
    if not stated:
        return msg("papers.no-uncertainty")
    if all("k" in point.figures and point.step.uncertainty == "expanded" for point in stated):
        return msg("papers.uncertainty-by-point")
    factors = {_coverage_factor(point) for point in stated}
    k = factors.pop()
    if factors or k is None:
        return msg("papers.uncertainty-by-procedure")
    probability = 100 * normal_coverage(k)
    return msg("papers.uncertainty", k=k, p=percent(to_place(probability, 0 if probability < 99 else -1)))


def _coverage_factor(point: Point) -> Decimal | None:
    combined = point.figures.get("u_c")
    expanded = point.figures[point.step.uncertainty]
    if combined is None or combined.spec.unit != expanded.spec.unit or not combined.value:
        return None
    return to_place(expanded.value / combined.value, -2).normalize()
