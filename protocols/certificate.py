"""The certificate, the notice of unsuitability and the attestation certificate."""

from collections.abc import Iterator
from typing import Literal

from ..model import schema
from ..model.assessment import EXIT_CODES, Assessment
from ..model.message import Message, Quantity, UserError, joined, msg
from ..model.session import is_live
from .blocks import Block, Facts, Heading, Paper, Statement, Title
from .parts import closing, front
from .protocol import numbered, paper, sections
from .record import Record

Kind = Literal["certificate", "notice", "attestation"]


class NoPaper(UserError):
    """The session has no certificate or notice. `exit_code` is what `poverka certificate` ends with."""

    def __init__(self, message: Message, exit_code: int) -> None:
        super().__init__(message)
        self.exit_code = exit_code


def certificate_kind(assessment: Assessment) -> Kind:
    """Name the paper that a verdict leads to. Raises NoPaper, which says why there is none."""
    session, verdict = assessment.session, assessment.verdict
    profile = session.profile
    if session.get("kind") == "in-service":
        raise NoPaper(msg("papers.none-in-service"), 2)
    if verdict in ("invalid", "incomplete"):
        key = "papers.none-invalid" if verdict == "invalid" else "papers.none-incomplete"
        raise NoPaper(msg(key, reason=assessment.reasons[0].message), EXIT_CODES[verdict])
    if verdict == "pass":
        return "attestation" if profile.attestation else "certificate"
    if profile.attestation:
        raise NoPaper(msg("papers.none-attestation", procedure=profile.name), 2)
    tables = (
        (schema.head_fields(profile), session.data),
        (schema.INSTRUMENT, session.get("instrument") or {}),
    )
    missing = [
        f.label for fields, table in tables for f in fields if f.required and f.value_in(table) is None
    ]
    if missing:
        raise NoPaper(msg("papers.none-missing", fields=tuple(missing)), EXIT_CODES["incomplete"])
    return "notice"


def certificate(record: Record) -> Paper:
    kind, session = certificate_kind(record.assessment), record.session
    title = "papers.notice" if kind == "notice" else "papers.certificate"
    number = session.get("certificate_number") or session.get("number")
    until = record.assessment.valid_until
    lines = [msg("papers.no", number=number), until and msg("papers.valid-until", day=until)]
    head = Title(record.text(title), [record.say(line) for line in lines if line], large=True)
    return paper(record, numbered(record, title, number), [head, *_blocks(record, kind)])


def _blocks(record: Record, kind: Kind) -> Iterator[Block]:
    yield Facts(list(_facts(record, kind)), ruled=True)
    results = list(sections(record, record.form.certificate))
    if results:
        results.insert(0, Heading(record.text("papers.certificate-results")))
    order = record.heading.get("order")
    if kind == "attestation":
        yield from (
            *results,
            *closing.remarks(record),
            _statement(record, kind),
            *closing.small_print(record),
        )
        yield closing.signatures(record, authorised=True)
        return
    yield _statement(record, kind)
    if kind == "notice":
        yield from closing.findings(record, "papers.reasons", record.assessment.reasons)
    yield closing.signatures(record, authorised=True, mark=kind == "certificate")
    yield from (*results, *closing.remarks(record))
    yield from closing.small_print(record, order and msg("papers.order", order=order))


def _facts(record: Record, kind: Kind) -> Iterator[tuple[str, str]]:
    session, profile = record.session, record.profile
    yield record.text("papers.instrument"), record.say(profile.instrument)
    yield from front.instrument_facts(record, "model")
    yield from front.facts(record, schema.REGISTRY, ("registry",), "modification")
    if number := session.get("instrument", "registry_number") or session.get("registry", "type_number"):
        yield record.text("fields.registry-number"), record.say(number)
    yield from front.instrument_facts(record, "serial", "inventory_number", "manufacturer")
    if kind == "attestation" or session.get("instrument", "year"):
        yield record.text("fields.year"), str(session.get("instrument", "year") or "")
    yield from front.instrument_facts(record, "owner")
    yield from front.head_facts(record, "customer", "place")
    yield front.kind_fact(record)
    for field in profile.setup:
        if field.key in record.form.particulars:
            yield record.say(field.label), record.say(field.worded(session.get("setup", field.key)))
    yield from front.scope_fact(record)
    yield record.text("papers.procedure"), record.say(profile.document)
    if used := record.assessment.standards_in_use:
        yield record.text("papers.standards"), "\n".join(_standard(record, name) for name in used)
    if conditions := list(_conditions(record)):
        yield record.text("papers.conditions"), record.say(joined(*conditions, separator="; "))
    yield (
        record.text("papers.protocol"),
        record.text("papers.of-day", number=session.get("number"), day=session.get("date")),
    )
    yield from front.head_facts(record, "supersedes")
    if kind != "attestation":
        yield record.text("fields.record-number"), record.say(session.get("registry", "record_number"))
        yield from front.facts(
            record, schema.REGISTRY, ("registry",), *(["sticker_number"] if kind == "certificate" else [])
        )


def _standard(record: Record, name: str) -> str:
    table = record.session.standards[name]
    number, until = table.get("certificate"), table.get("valid_until")
    name = front.standard_name(record, name)
    return record.text("papers.standard", name=name, number=number, day=until) if number and until else name


def _conditions(record: Record) -> Iterator[object]:
    """The least and greatest of each quantity, over the records that count."""
    for field in front.room_fields(record):
        values = [
            table[field.key] for table in record.session.conditions if is_live(table) and field.key in table
        ]
        if values:
            low, high = min(values), Quantity(max(values), field.unit)
            yield joined(field.label, high if low == high.value else msg("common.span", low=low, high=high))


def _statement(record: Record, kind: Kind) -> Statement:
    session, procedure = record.session, record.profile.name
    lines = [record.text("papers.reduced")] if record.assessment.reduced_scope and kind != "notice" else []
    if kind == "notice":
        previous = session.get("previous_certificate")
        lines.append(
            record.text("papers.annulled-number" if previous else "papers.annulled", number=previous)
        )
        return Statement(record.text("papers.fail", procedure=procedure), lines)
    use = next((field for field in record.profile.setup if field.key == record.form.use), None)
    if use is not None:
        admitted = use.worded(session.get("setup", use.key)) or "_" * 28
        return Statement(record.text("papers.admitted", use=admitted), lines)
    return Statement(record.text("papers.pass", procedure=procedure), lines)
