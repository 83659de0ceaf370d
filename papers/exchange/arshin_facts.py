"""What ФГИС «Аршин» asks of one verification, where a session holds it, and what it lacks.

Keys under [registry] override the session's own, and may be added after issue.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from ...model import schema
from ...model.field import Field, Table
from ...model.message import Message, UserError, joined, msg
from ...model.records import Registry, Standard
from ...model.result import Result
from ...model.session import Address, Session, is_live
from .cipher import check_cipher

_REGISTRY = {field.key: field for field in schema.REGISTRY}
_STANDARD = {field.key: field for field in schema.STANDARD_REGISTRY}
QUANTITIES = {field.key: field for field in schema.QUANTITIES[:3]}
# The schema's lengths and patterns.
_LONGEST = {"type_number": 32, "modification": 128, "registry_number": 32, "serial": 128}
_STICKER = re.compile("[0-9]{11}")


@dataclass(frozen=True, slots=True)
class Gap:
    """Something that the registry needs. A value put at `address` fills it, even after sealing."""

    address: Address
    field: Field
    owner: object  # the standard that it belongs to, if one
    message: Message  # for the command: it names the key in the file
    help: Message  # for the app, beside the field


def facts(session: Session, settings: Table) -> Registry:
    """Return [registry], with the session's own keys and the lab's settings where it is silent."""
    fallback = Registry(
        type_number=session.instrument.registry_number,
        modification=session.instrument.model,
        sign_cipher=settings.get("sign_cipher"),
    )
    return Registry.of(_given(fallback.table()) | _given(session.registry.table()))


def room_values(session: Session, key: str) -> list[Any]:
    if (given := session.get("registry", key)) is not None:
        return [given]
    return [record[key] for record in session.conditions if is_live(record) and key in record]


def means(session: Session, result: Result) -> dict[str, Standard]:
    """Return the means of verification by id. The registry wants one even of a failure on sight."""
    added = session.named("registry.standards")
    names = result.standards_in_use or added or session.standards or ["climate"]
    return {
        name: Standard.of(_given(session.standard(name).table()) | _given(added.get(name, {})))
        for name in names
    }


def gaps(session: Session, result: Result, settings: Table) -> Iterator[Gap]:
    known = facts(session, settings)
    asked = ["type_number", "modification", "sign_cipher"]
    if result.verdict != "fail":
        asked += ["mark_in_passport", "mark_on_instrument"]
        if known.sticker_number is not None:
            asked.append("sticker_number")
    asked += [key for key in QUANTITIES if not room_values(session, key)]
    for key in asked:
        yield from _gap(("registry", key), _REGISTRY[key], None, getattr(known, key), _LONGEST.get(key))
    standards = means(session, result)
    for name, standard in standards.items():
        owner = standard.name or (name if name in session.standards else msg("common.climate"))
        yield from _standard_gaps(name, standard, owner, _is_one_of_lots(standard, standards.values()))


def _is_one_of_lots(standard: Standard, others: Iterable[Standard]) -> bool:
    """Whether only a lot number would tell it from another reference material in the registry's file."""
    return any(
        (other.registry_kind, other.registry_number, other.year)
        == ("reference-material", standard.registry_number, standard.year)
        and other.certificate != standard.certificate
        for other in others
    )


def _standard_gaps(name: str, standard: Standard, owner: object, needs_lot: bool) -> Iterator[Gap]:
    asked, longest = ["registry_kind", "registry_number"], _LONGEST
    if standard.registry_kind == "instrument":
        asked.append("serial")
    elif standard.registry_kind == "reference-material":
        asked += ["year"] if standard.serial is None and not needs_lot else ["year", "serial"]
        longest = _LONGEST | {"registry_number": 128}
    for key in asked:
        address = ("registry", "standards", name, key)
        yield from _gap(address, _STANDARD[key], owner, getattr(standard, key), longest.get(key))


def foreign(session: Session, result: Result) -> Message | None:
    """Say why the registry takes no session of this kind."""
    for applies, key in (
        # A customer's copy has no log to show that it was simulated.
        (session.simulated or result.simulated, "exchange.simulated"),
        (session.profile.example, "exchange.example"),
        (session.profile.attestation, "exchange.attestation"),
        (session.profile.calibration, "exchange.calibration"),
        (session.head.kind == "in-service", "exchange.in-service"),
    ):
        if applies:
            return msg(key)
    return None


def obstacles(session: Session) -> Iterator[Message]:
    """What the registry would reject, and no key under [registry] can mend."""
    for text, key, label, longest in (
        (session.instrument.serial, "instrument.serial", "fields.serial", 128),
        (session.instrument.owner, "instrument.owner", "fields.owner", 512),
        (session.head.verifier, "verifier", "fields.verifier", 128),
    ):
        if text and len(text.strip()) > longest:
            yield msg("exchange.too-long", what=msg(label), key=key, limit=longest)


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
