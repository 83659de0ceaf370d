"""What ФГИС «Аршин» asks of one verification, where a session holds it, and what it lacks.

Keys under [registry] override the session's own, and may be added after issue.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Literal

from ...calc.immutable import immutable
from ...model import schema
from ...model.field import Field, Table
from ...model.message import Message, UserError, joined, msg
from ...model.records import Registry, Standard
from ...model.result import Result
from ...model.session import Address, Session
from .cipher import check_cipher

_REGISTRY = {field.key: field for field in schema.REGISTRY}
_STANDARD = {field.key: field for field in schema.STANDARD_REGISTRY}
QUANTITIES = {field.key: field for field in schema.QUANTITIES[:3]}
# The schema's lengths and patterns.
_LONGEST = {"type_number": 32, "modification": 128, "registry_number": 32, "serial": 128}
_STICKER = re.compile("[0-9]{11}")
Call = Literal["needed", "perhaps", "optional"]  # "perhaps" hangs on something else that is not known


@immutable
class Gap:
    """Something that the registry needs. A value put at `address` fills it, even after sealing."""

    address: Address
    field: Field
    owner: object  # the standard that it belongs to, if one
    message: Message  # for the command: it names the key in the file
    help: Message  # for the app, beside the field


@immutable
class Need:
    """One thing that the registry takes, with the value that it would get."""

    address: Address
    field: Field
    owner: object
    value: Any
    call: Call = "needed"
    longest: int | None = None
    check: Callable[[str], object] | None = None  # raises UserError

    @property
    def gap(self) -> Gap | None:
        field, value, longest = self.field, self.value, self.longest
        if value is None and self.call != "needed":
            return None
        what, key = joined(self.owner, field.label, separator=", "), ".".join(map(str, self.address))
        if value is None:
            message, advice = msg("exchange.lacking", what=what, key=key), msg("exchange.lacking-help")
            advice = msg("exchange.with-help", advice=advice, help=field.help) if field.help else advice
        elif longest and len(value) > longest:
            message = msg("exchange.too-long", limit=longest, what=what, key=key)
            advice = msg("exchange.too-long-help", limit=longest)
        elif field.key == "sticker_number" and not is_sticker(value):
            message = msg("exchange.bad-sticker", typed=value[:40], what=what, key=key)
            advice = msg("exchange.bad-sticker-help", typed=value[:40])
        elif advice := self._refusal():
            message = msg("common.at", place=what, cause=advice)
            if field.key == "sign_cipher":
                message = msg("exchange.bad-cipher", typed=value[:40], what=what, key=key)
        else:
            return None
        return Gap(self.address, field, self.owner, message, advice)

    def _refusal(self) -> Message | None:
        try:
            if self.check:
                self.check(self.value)
        except UserError as error:
            return error.message
        return None


def is_sticker(number: str) -> bool:
    return _STICKER.fullmatch(number) is not None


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
    return session.room_values(key)


def means(session: Session, result: Result) -> dict[str, Standard]:
    """Return the means of verification by id. The registry wants one even of a failure on sight."""
    added = session.named("registry.standards")
    names = result.standards_in_use or added or session.standards or ["climate"]
    return {
        name: Standard.of(_given(session.standard(name).table()) | _given(added.get(name, {})))
        for name in names
    }


def gaps(session: Session, result: Result, settings: Table) -> Iterator[Gap]:
    return (gap for need in needs(session, result, settings) if (gap := need.gap))


def needs(session: Session, result: Result, settings: Table) -> Iterator[Need]:
    """Yield all that may be given for this session, whether or not it is known."""
    known = facts(session, settings)
    asked = ["type_number", "modification", "sign_cipher"]
    if result.verdict != "fail":
        asked += ["mark_in_passport", "mark_on_instrument", "sticker_number"]
    asked += [key for key in QUANTITIES if not session.room_values(key)]
    for key in asked:
        yield Need(
            ("registry", key),
            _REGISTRY[key],
            None,
            getattr(known, key),
            "optional" if key == "sticker_number" else "needed",
            _LONGEST.get(key),
            check_cipher if key == "sign_cipher" else None,
        )
    standards = means(session, result)
    for name, standard in standards.items():
        owner = standard.name or (name if name in session.standards else msg("common.climate"))
        others = [other for other in standards.values() if other is not standard]
        for key in ("registry_kind", "registry_number", "year", "serial"):
            address, call = ("registry", "standards", name, key), _call(standard, key, others)
            longest = _LONGEST.get(key)
            if key == "registry_number" and standard.registry_kind in (None, "reference-material"):
                longest = 128
            yield Need(address, _STANDARD[key], owner, getattr(standard, key), call, longest)


def _call(standard: Standard, key: str, others: list[Standard]) -> Call:
    kind = standard.registry_kind
    if key in ("registry_kind", "registry_number") or (kind, key) == ("instrument", "serial"):
        return "needed"
    if kind is None:
        return "perhaps"
    if kind != "reference-material":
        return "optional"
    if key == "year" or _is_one_of_lots(standard, others):
        return "needed"
    return "perhaps" if any(_may_be_lots(standard, other) for other in others) else "optional"


def _may_be_lots(one: Standard, other: Standard) -> bool:
    pairs = ((getattr(one, key), getattr(other, key)) for key in ("registry_kind", "registry_number", "year"))
    return one.certificate != other.certificate and all(None in pair or pair[0] == pair[1] for pair in pairs)


def _is_one_of_lots(standard: Standard, others: Iterable[Standard]) -> bool:
    """Whether only a lot number would tell it from another reference material in the registry's file."""
    return None not in (standard.registry_number, standard.year) and any(
        (other.registry_kind, other.registry_number, other.year)
        == ("reference-material", standard.registry_number, standard.year)
        and other.certificate != standard.certificate
        for other in others
    )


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


def _given(table: Table) -> dict[str, Any]:
    """An empty string is invalid in the registry, so it counts as absent."""
    stripped = {key: value.strip() if isinstance(value, str) else value for key, value in table.items()}
    return {key: value for key, value in stripped.items() if value is not None and value != ""}
