"""A whole DCC: its measurement results, with their method, standards and conditions."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ....model.message import Message, joined, msg
from ....model.records import Standard
from .administration import administrative_data, identification, software
from .facts import Facts
from .tables import Tables
from .writer import Writer, group, leaf, node

_ROOT = {
    "xmlns:dcc": "https://ptb.de/dcc",
    "xmlns:si": "https://ptb.de/si",
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:schemaLocation": "https://ptb.de/dcc https://ptb.de/dcc/v3.3.0/dcc.xsd",
    "schemaVersion": "3.3.0",
}
_ROOM = {"temperature": "basic_temperature", "humidity": "basic_humidityRelative"}


def certificate(facts: Facts, results: Element, writer: Writer) -> bytes:
    """The facts must have no gaps."""
    root = node("digitalCalibrationCertificate", administrative_data(facts, writer), results, **_ROOT)
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n"


def measurement_results(facts: Facts, writer: Writer) -> Element:
    """The results that stand come first, and those from before an adjustment follow."""
    result = facts.result
    tables = Tables(result, writer, judges=not facts.session.profile.calibration)
    standing, found = [], []
    if result.readings_count:
        standing += [*tables.of_points([p for p in result.points if not p.as_found]), *tables.of_summary()]
        found += tables.of_points([p for p in (*result.points, *result.set_aside) if p.as_found])
    if not standing:  # it failed on sight, say; and the schema wants a result
        text = writer.text("text", result.conclusion or msg("dcc.conclusion"))
        standing.append(node("result", writer.name(msg("dcc.conclusion")), node("data", text)))
    results = msg("dcc.results")
    if not found:
        return node("measurementResults", _measurement(facts, writer, results, standing))
    return node(
        "measurementResults",
        _measurement(facts, writer, msg("papers.left"), standing, "afterAdjustment"),
        _measurement(facts, writer, msg("papers.found"), found, "beforeAdjustment"),
    )


def _measurement(
    facts: Facts, writer: Writer, name: Message, results: Sequence[Element], status: str = ""
) -> Element:
    method = node(
        "usedMethod",
        writer.name(facts.result.procedure_name),
        leaf("norm", writer.words(facts.result.document)),
        refType="basic_calibrationMethod",
    )
    conditions = list(_room(facts, writer))
    if not conditions:
        unknown = node("data", writer.text("text", msg("dcc.no-room")))
        conditions.append(node("influenceCondition", writer.name(msg("papers.conditions")), unknown))
    if status:
        parts = (
            writer.name(msg("dcc.adjustment")),
            leaf("status", status),
            node("data", writer.text("text", name)),
        )
        conditions.append(node("influenceCondition", *parts, refType="basic_adjustment"))
    return node(
        "measurementResult",
        writer.name(name),
        node("usedMethods", method),
        node("usedSoftware", software(facts, writer)),
        group("measuringEquipments", _standards(facts, writer)),
        node("influenceConditions", *conditions),
        node("results", *results),
    )


def _standards(facts: Facts, writer: Writer) -> Iterator[Element]:
    for name in facts.result.standards_in_use:
        standard = Standard.of(facts.standards.get(name))
        numbers = [
            identification(writer, "manufacturer", standard.serial, "fields.serial", "basic_serialNumber"),
            identification(writer, "other", standard.certificate, "dcc.certificate"),
            identification(writer, "other", standard.registry_number, "fields.standard-registry-number"),
        ]
        until = standard.valid_until and msg("papers.valid-until", day=standard.valid_until)
        yield node(
            "measuringEquipment",
            writer.name(standard.name or name),
            writer.text("description", until),
            group("identifications", numbers),
            refType=None if standard.role == "climate" else "basic_normalUsed",
        )


def _room(facts: Facts, writer: Writer) -> Iterator[Element]:
    for field in facts.session.profile.room.quantities:
        values = facts.session.room_values(field.key)
        if not values:
            continue
        ref_type = _ROOM.get(field.key)
        ends = (
            writer.quantity(
                joined(field.label, msg(f"dcc.{end.lower()}"), separator=", "),
                [Decimal(value)],
                field.unit,
                ref_type=ref_type and ref_type + end,
            )
            for end, value in (("Min", min(values)), ("Max", max(values)))
        )
        yield node("influenceCondition", writer.name(field.label), node("data", *ends), refType=ref_type)
