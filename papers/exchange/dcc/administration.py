"""The administrative data of a DCC: who, what, where and when, and its statements."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from ....model.explain import clause_note
from ....model.message import joined, msg
from ....sessions.events import reviewer
from ..countries import country_code
from .facts import Facts
from .tables import CONFORMITY, RULE
from .writer import Writer, group, leaf, node


def administrative_data(facts: Facts, writer: Writer) -> Element:
    return node(
        "administrativeData",
        node("dccSoftware", software(facts, writer)),
        _core(facts, writer),
        node("items", _item(facts, writer)),
        _laboratory(facts, writer),
        node("respPersons", *_persons(facts, writer)),
        _customer(facts, writer),
        node("statements", *_statements(facts, writer)),
    )


def software(facts: Facts, writer: Writer) -> Element:
    return node("software", writer.name("poverka"), leaf("release", facts.release))


def identification(
    writer: Writer, issuer: str, value: str | None, name: str, ref_type: str | None = None
) -> Element | None:
    if (given := leaf("value", value)) is None:
        return None
    return node("identification", leaf("issuer", issuer), given, writer.name(msg(name)), refType=ref_type)


def _core(facts: Facts, writer: Writer) -> Element:
    session, language = facts.session, writer.words.language
    head, issue, lab = session.head, session.issue, "calibrationLaboratory"
    numbers = [
        identification(writer, lab, head.number, "papers.protocol"),
        identification(writer, lab, issue.hash, "dcc.seal"),
        identification(writer, "other", session.registry.record_number, "fields.record-number"),
        identification(writer, "other", session.registry.sticker_number, "fields.sticker-number"),
    ]
    return node(
        "coreData",
        leaf("countryCodeISO3166_1", country_code(facts.country or "")),
        leaf("usedLangCodeISO639_1", language),
        leaf("mandatoryLangCodeISO639_1", language),
        leaf("uniqueIdentifier", _first(head.certificate_number, head.number)),
        group("identifications", numbers),
        leaf("beginPerformanceDate", min(filter(None, (head.started, head.date)))),
        leaf("endPerformanceDate", head.date),
        leaf("performanceLocation", (facts.site or "").replace("-branch", "Branch")),
        leaf("issueDate", issue.time and issue.time.date()),
        *_earlier(facts, writer),
    )


def _earlier(facts: Facts, writer: Writer) -> Iterator[Element]:
    head = facts.session.head
    if replaced := _first(head.supersedes_certificate, head.supersedes):
        change = leaf("typeOfChange", "substituted")
        yield node("reportAmendedSubstituted", change, leaf("replacedUniqueIdentifier", replaced))
    if previous := _first(head.previous_certificate):
        yield node(
            "previousReport",
            writer.text("referral", msg("fields.previous-certificate")),
            leaf("referralID", previous),
            # In the place of a hash, as for a certificate on paper.
            leaf("procedure", "analogue"),
            leaf("value", "analogue"),
        )


def _item(facts: Facts, writer: Writer) -> Element:
    session = facts.session
    instrument = session.instrument
    type_number = _first(instrument.registry_number, session.registry.type_number)
    return node(
        "item",
        writer.name(facts.result.instrument or session.profile.instrument),
        _party("owner", instrument.owner, writer),
        node("manufacturer", writer.name(instrument.manufacturer)),
        leaf("model", instrument.model),
        node(
            "identifications",
            identification(writer, "manufacturer", instrument.serial, "fields.serial", "basic_serialNumber"),
            identification(writer, "owner", instrument.inventory_number, "fields.inventory-number"),
            identification(writer, "other", type_number, "fields.registry-number"),
        ),
    )


def _laboratory(facts: Facts, writer: Writer) -> Element:
    heading = facts.heading
    country = leaf("countryCode", country_code(facts.country or ""))
    location = node("location", country, writer.text("further", heading.address))
    name = writer.name(_first(heading.organization, facts.session.head.organization))
    code = leaf("calibrationLaboratoryCode", heading.accreditation)
    return node("calibrationLaboratory", code, node("contact", name, location))


def _persons(facts: Facts, writer: Writer) -> Iterator[Element]:
    session = facts.session
    people = [(session.head.verifier, msg("fields.verifier"), "true")]
    for action, role in (("checked", msg("fields.checker")), ("approved", msg("dcc.approver"))):
        if event := reviewer(session, action):
            people.append((event.who, role, ""))
    for name, role, is_main in people:
        person = node("person", writer.name(name))
        yield node("respPerson", person, leaf("role", writer.words(role)), leaf("mainSigner", is_main))


def _customer(facts: Facts, writer: Writer) -> Element:
    return _party("customer", _first(facts.session.head.customer, facts.session.instrument.owner), writer)


def _party(tag: str, text: str | None, writer: Writer) -> Element:
    """A session has one text for a party's name and address, and no country is made up for it."""
    return node(tag, writer.name(text), node("location", writer.text("further", text)))


def _statements(facts: Facts, writer: Writer) -> Iterator[Element]:
    session, result = facts.session, facts.result
    head, norm = session.head, writer.words(result.document)

    def statement(name: str, text: object, *after: Element | None, **attributes: str) -> Element:
        cited = leaf("norm", norm) if name in ("dcc.rule", "dcc.conclusion") else None
        said = writer.text("declaration", text)
        return node("statement", writer.name(msg(name)), cited, said, *after, **attributes)

    for mark in (*result.marks, *([] if session.issued else [msg("papers.mark-unissued")])):
        yield statement("dcc.warning", mark)
    if session.profile.calibration:
        yield statement("dcc.conclusion", joined(result.conclusion if result.reasons else None, result.rule))
    else:
        conformity = leaf("conformity", CONFORMITY[result.outcome or result.verdict])
        yield statement(
            "dcc.conclusion", result.conclusion, conformity, refType="basic_conformity", refId=RULE
        )
        yield statement("dcc.rule", result.rule, id=RULE)
    if result.valid_until:
        until = msg("papers.valid-until", day=result.valid_until)
        yield statement(
            "dcc.validity", until, leaf("date", result.valid_until), refType="basic_recalibration"
        )
    for name, findings in (("papers.reasons", result.reasons), ("papers.departures", result.departures)):
        for finding in findings:
            yield statement(name, joined(finding.message, clause_note(finding.clause)))
    kind = (msg(f"common.{head.kind}"), *([msg("papers.after-repair")] if head.after_repair else []))
    texts = (
        ("dcc.kind", kind),
        *(("dcc.scope", line) for line in result.scope),
        ("dcc.place", _first(head.place)),
        ("fields.remarks", _first(head.remarks)),
        ("dcc.note", msg("papers.this-item")),
        ("dcc.note", msg("issuing.old-seal") if session.issued and not session.frozen else None),
    )
    yield from (statement(name, text) for name, text in texts if text)


def _first(*texts: str | None) -> str | None:
    return next((text for text in texts if text and text.strip()), None)
