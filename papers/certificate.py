"""The certificate, the notice of unsuitability and the attestation certificate."""

from collections.abc import Iterator

from ..model.message import Message, joined, msg
from .blocks import Block, Facts, Heading, Paper, Statement, Title
from .calibration import calibration_certificate
from .kinds import Kind, certificate_kind, title_of
from .parts import closing, decision, front, stopping
from .parts.adjustment import adjustment
from .parts.sources import sources
from .protocol import numbered, paper, sections
from .record import Record
from .room_spans import room_spans


def certificate(record: Record) -> Paper:
    kind, session = certificate_kind(record.assessment), record.session
    if record.profile.calibration:
        return calibration_certificate(record)
    title = title_of(kind)
    number = session.head.paper_number
    until = record.assessment.valid_until
    lines = [msg("papers.no", number=number), until and msg("papers.valid-until", day=until)]
    head = Title(record.text(title), [record.say(line) for line in lines if line], large=True)
    return paper(record, numbered(record, title, number), [head, *_blocks(record, kind)], given_out=True)


def _blocks(record: Record, kind: Kind) -> Iterator[Block]:
    yield from (Facts(list(_facts(record, kind)), ruled=True), *front.certificates_of_standards(record))
    results = list(sections(record, record.form.certificate)) if record.assessment.valid else []
    if results:
        results.insert(0, Heading(record.text("papers.certificate-results")))
    results += adjustment(record)
    departed = (finding for finding in record.assessment.findings if finding.is_departure)
    departures = closing.findings(record, "papers.departures", departed)
    # English is also the language of a translation, which cites the act that the original does.
    order = (
        record.heading.order if record.words.language == "en" else record.in_own_script(record.heading.order)
    )
    if kind == "attestation":
        yield from (
            *results,
            *departures,
            *closing.remarks(record),
            _statement(record, kind),
            *sources(record, listed=False),
            *closing.small_print(record),
        )
        yield closing.signatures(record, authorised=True)
        return
    yield _statement(record, kind)
    if kind == "notice":
        yield from closing.findings(record, "papers.reasons", record.assessment.reasons)
    yield from departures  # on the page that is signed
    yield closing.signatures(record, authorised=True, mark=kind == "certificate")
    yield from (*results, *closing.remarks(record), *sources(record, listed=False))
    yield from closing.small_print(record, order and msg("papers.order", order=order))


def _facts(record: Record, kind: Kind) -> Iterator[tuple[str, str]]:
    session, profile = record.session, record.profile
    yield record.text("papers.instrument"), record.say(profile.instrument)
    yield from front.instrument_facts(record, "model")
    yield from front.registry_facts(record, "modification")
    yield from front.type_number_fact(record)
    yield from front.instrument_facts(record, "serial", "inventory_number", "manufacturer")
    if kind == "attestation" or session.instrument.year:
        yield record.text("fields.year"), str(session.instrument.year or "")
    yield from front.instrument_facts(record, "owner")
    yield from front.head_facts(record, "customer", "place")
    yield from (*front.organization_fact(record), front.kind_fact(record))
    yield from _of_setup(record, kind)
    yield record.text("papers.procedure"), record.say(profile.document)
    if conditions := list(room_spans(session)):
        yield record.text("papers.conditions"), record.say(joined(*conditions, separator="; "))
    yield (
        record.text("papers.protocol"),
        record.text("papers.of-day", number=session.head.number, day=session.head.date),
    )
    yield from front.replaces_fact(record)
    yield from _of_registry(record, kind)


def _of_setup(record: Record, kind: Kind) -> Iterator[tuple[str, str]]:
    form, fields = record.form, {field.key: field for field in record.profile.setup}
    if not form.brief:
        yield from front.scope_fact(record)
    for key in form.particulars:
        field = fields[key]
        value = record.session.setup.get(key, field.default)
        if key == form.brief:
            stated = [] if value is None else [msg("common.at", place=field.label, cause=field.worded(value))]
            yield record.text("papers.brief"), "\n".join(map(record.say, (*record.assessment.scope, *stated)))
        elif value is not None or (field.type == "text" and kind == "attestation"):
            yield record.say(field.label), record.say(field.worded(value))


def _of_registry(record: Record, kind: Kind) -> Iterator[tuple[str, str]]:
    """The registry is Russia's. Only a Russian paper leaves a blank for it, and a Chinese one has no line."""
    language, number = record.words.language, record.session.registry.record_number
    if kind == "attestation" or language == "zh":
        return
    if number or language == "ru":
        yield record.text("fields.record-number"), record.say(number)
    if kind == "certificate":
        yield from front.registry_facts(record, "sticker_number")


def _statement(record: Record, kind: Kind) -> Statement:
    session, procedure = record.session, record.profile.name
    lines = [record.text("papers.reduced")] if record.assessment.reduced_scope and kind != "notice" else []
    if kind == "notice":
        lines += map(record.say, stopping.stop_notice(record))
        lines += map(record.say, _consequences(record))
        return Statement(decision.failure(record), lines)
    use = next((field for field in record.profile.setup if field.key == record.form.use), None)
    if use is not None:
        usual = (uses.get(str(session.setup.get(key))) for key, uses in record.form.use_by.items())
        admitted = use.worded(session.setup.get(use.key) or next(usual, None)) or "_" * 24
        return Statement(
            record.text("papers.admitted", use=admitted, number=session.head.number, day=session.head.date),
            lines,
        )
    lines += map(record.say, (*decision.reservations(record), *closing.of_type(record)))
    return Statement(record.text("papers.pass", procedure=procedure), lines)


def _consequences(record: Record) -> Iterator[Message]:
    """A notice adds only what the procedure's text says of a failure."""
    head, form = record.session.head, record.form
    if head.previous_certificate and form.annuls != "never":
        yield msg("papers.annulled-number", number=head.previous_certificate)
    elif head.kind != "initial" and form.annuls == "always":
        yield msg("papers.annulled")
    elif head.kind == "initial" and form.returns_new and not head.after_repair:
        yield msg("papers.returned")
