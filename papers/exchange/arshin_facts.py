"""What ФГИС «Аршин» asks of one verification, where a session holds it, and what it lacks.

Keys under [registry] override the session's own, and lie outside the seal.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...model import schema
from ...model.assessment import Assessment
from ...model.field import Field, Table
from ...model.message import Message, UserError, joined, msg
from ...model.session import Address, Session, is_live
from .cipher import check_cipher

_REGISTRY = {field.key: field for field in schema.REGISTRY}
_STANDARD = {field.key: field for field in schema.STANDARD_REGISTRY}
QUANTITIES = {field.key: field for field in schema.QUANTITIES[:3]}
# The schema's lengths and patterns.
_LONGEST = {"type_number": 32, "modification": 128, "registry_number": 32, "serial": 128}
_STICKER = re.compile("[0-9]{11}")
# Beside its registry number.
_ASKED_OF = {"reference-material": ("year",), "instrument": ("serial",)}


@dataclass(frozen=True, slots=True)
class Gap:
    """Something that the registry needs. A value put at `address` fills it, even after sealing."""

    address: Address
    field: Field
    owner: object  # the standard that it belongs to, if one
    message: Message  # for the command: it names the key in the file
    help: Message  # for the app, beside the field


def facts(session: Session, settings: Table) -> dict[str, Any]:
    """Return [registry], with the session's own keys and the lab's settings where it is silent."""
    fallback = {
        "type_number": session.get("instrument", "registry_number"),
        "modification": session.get("instrument", "model"),
        "sign_cipher": settings.get("sign_cipher"),
    }
    return _given(fallback) | _given(session.get("registry") or {})


def room_values(session: Session, key: str) -> list[Any]:
    if (given := session.get("registry", key)) is not None:
        return [given]
    return [record[key] for record in session.conditions if is_live(record) and key in record]


def means(assessment: Assessment) -> dict[str, dict[str, Any]]:
    """Return the means of verification by id. The registry wants one even of a failure on sight."""
    session = assessment.session
    names = (
        assessment.standards_in_use or session.named("registry.standards") or session.standards or ["climate"]
    )
    return {
        name: _given(session.get("standards", name) or {})
        | _given(session.get("registry", "standards", name) or {})
        for name in names
    }


def gaps(assessment: Assessment, settings: Table) -> Iterator[Gap]:
    session = assessment.session
    known, asked = facts(session, settings), ["type_number", "modification", "sign_cipher"]
    if assessment.verdict != "fail":
        asked += ["mark_in_passport", "mark_on_instrument", *({"sticker_number"} & known.keys())]
    asked += [key for key in QUANTITIES if not room_values(session, key)]
    for key in asked:
        yield from _gap(("registry", key), _REGISTRY[key], None, known.get(key), _LONGEST.get(key))
    for name, table in means(assessment).items():
        owner = table.get("name") or (name if name in session.standards else msg("common.climate"))
        kind = table.get("registry_kind", "")
        longest = _LONGEST | ({"registry_number": 128} if kind == "reference-material" else {})
        optional = {"serial"} & table.keys() if kind == "reference-material" else ()
        for key in ("registry_kind", "registry_number", *_ASKED_OF.get(kind, ()), *optional):
            address = ("registry", "standards", name, key)
            yield from _gap(address, _STANDARD[key], owner, table.get(key), longest.get(key))


def optional_gaps(assessment: Assessment) -> Iterator[Gap]:
    """What is worth asking for, though the file is written without it."""
    if assessment.verdict == "pass" and "sticker_number" not in facts(assessment.session, {}):
        texts = msg("exchange.no-sticker"), msg("exchange.no-sticker-help")
        yield Gap(("registry", "sticker_number"), _REGISTRY["sticker_number"], None, *texts)


def obstacles(session: Session) -> Iterator[Message]:
    """What the registry would reject, and no key under [registry] can mend."""
    for address, label, longest in (
        (("instrument", "serial"), "fields.serial", 128),
        (("instrument", "owner"), "fields.owner", 512),
        (("verifier",), "fields.verifier", 128),
    ):
        if len((session.get(*address) or "").strip()) > longest:
            yield msg("exchange.too-long", what=msg(label), key=".".join(address), limit=longest)


def _gap(address: Address, field: Field, owner: object, value: Any, longest: int | None) -> Iterator[Gap]:
    names = {"what": joined(owner, field.label, separator=", "), "key": ".".join(map(str, address))}
    if value is None:
        advice = msg("exchange.lacking-help")
        advice = msg("exchange.with-help", advice=advice, help=field.help) if field.help else advice
        yield Gap(address, field, owner, msg("exchange.lacking", **names), advice)
    elif longest and len(value) > longest:
        advice = msg("exchange.too-long-help", limit=longest)
        yield Gap(address, field, owner, msg("exchange.too-long", limit=longest, **names), advice)
    elif field.key == "sticker_number" and not _STICKER.fullmatch(value):
        advice = msg("exchange.bad-sticker-help", typed=value[:40])
        yield Gap(address, field, owner, msg("exchange.bad-sticker", typed=value[:40], **names), advice)
    elif field.key == "sign_cipher":
        try:
            check_cipher(value)
        except UserError as error:
            message = msg("exchange.bad-cipher", typed=value[:40], **names)
            yield Gap(address, field, owner, message, error.message)


def _given(table: Table) -> dict[str, Any]:
    """An empty string is invalid in the registry, so it counts as absent."""
    stripped = {key: value.strip() if isinstance(value, str) else value for key, value in table.items()}
    return {key: value for key, value in stripped.items() if value is not None and value != ""}
