"""The hashes that seal an issued session.

Labs keep sealed files for years, so the forms below must never change. They are set out in docs/seal.md and
pinned by tests/records/test_seal.py.
"""

import hashlib
from collections.abc import Mapping, Sequence
from datetime import date, time
from decimal import Decimal
from functools import lru_cache
from typing import Any

from ..model.angle import Angle
from ..model.field import TABLE, Table
from ..model.records import Event
from ..model.session import SIMULATED, Session

_AFTERWARDS = ("events", "registry")  # may change after issue
_HASHES = ("hash", "events_hash")


def content_hash(session: Session) -> str:
    """Return the SHA-256 of the canonical form, as 64 lower-case hexadecimal digits."""
    return hashlib.sha256(canonical_form(session)).hexdigest()


def inputs_hash(session: Session) -> str:
    """Name what was recorded, by a hash that a draft, its issued file and the customer's copy all share."""
    if issued_as := session.get("issued", "inputs"):
        return issued_as
    return _digest(_without(session.data, "format", "confirmed", "issued", *_AFTERWARDS))


def events_hash(session: Session) -> str:
    """Return the hash that binds the events to the seal, and shows if one was changed or taken out."""
    return _digest([(session.issue.hash or "").lower(), *map(_event_hash, session.get("events") or ())])


def seal_is_broken(session: Session) -> bool:
    """Whether an issued session was changed afterwards. One that has lost its hash counts as changed."""
    if not session.issued:
        return False
    issue = session.issue
    if (issue.hash or "").lower() != content_hash(session):
        return True
    if not session.frozen and (issue.inputs or issue.withheld):
        return True
    has_events = session.frozen or issue.events_hash or issue.sealed_format or session.get("events")
    if has_events and issue.events_hash != events_hash(session):
        return True
    return not _holds(session.get("registry") or {}, sealed_registry(session))


def sealed_registry(session: Session) -> dict[str, Any]:
    """Return the keys of [registry] that the seal covers: as issued, or as an event last set them."""
    sealed = dict(session.issue.registry)
    for event in session.events:
        sealed.update(event.registry)
    return {key: value for key, value in sealed.items() if value != ""}


def canonical_form(session: Session) -> bytes:
    if not session.frozen:  # release 1.0's seal
        content = _without(session.data, "issued", *_AFTERWARDS)
        return canonical({**content, "format": session.issue.sealed_format or content.get("format")})
    return canonical(_shown(session))


def customer_copy(session: Session) -> Session:
    """Return the session without what is the lab's own. Hashes stand in for it, so the seal still holds."""
    if not session.frozen:
        draft = _without_own_keys(_without(session.data, "events"), (), [])
        if session.simulated:  # which perhaps only the log says
            draft["log"] = [{"action": "sample", "device": f"{SIMULATED}sample"}]
        return Session(session.profile, draft)
    shown = _shown(session)
    shown["issued"] |= {key: session.get("issued", key) for key in _HASHES}
    if events := session.get("events"):
        # With the return withheld, the check and the approval that it cancelled would seem to hold.
        returns = [index for index, event in enumerate(session.events) if event.action == "returned"]
        last_return = max(returns, default=-1)
        shown["events"] = [
            _shown_event(event, holds=index > last_return and event.get("inputs") == inputs_hash(session))
            for index, event in enumerate(events)
        ]
    if registry := sealed_registry(session):
        shown["registry"] = registry
    return Session(session.profile, shown)


def _shown(session: Session) -> dict[str, Any]:
    """Return what the seal covers, with one hash in place of the log, the protocol and the x_ keys."""
    content = _without(session.data, *_AFTERWARDS)
    content["issued"] = _without(content["issued"], *_HASHES)
    own: list[Any] = []
    shown = _without_own_keys(content, (), own)
    if own:
        own.sort(key=lambda item: canonical(item[0]))
        # A copy that already withholds something, and has been given more, must not keep its hash.
        shown["issued"]["withheld"] = _digest([own, content["issued"].get("withheld", "")])
    return shown


def _without_own_keys(value: Any, address: tuple[str | int, ...], own: list[Any]) -> Any:
    if isinstance(value, list):
        return [_without_own_keys(item, (*address, index), own) for index, item in enumerate(value)]
    if not isinstance(value, Mapping):
        return value
    kept = {}
    for key in value:
        if key.startswith("x_") or (*address, key) in (("log",), ("issued", "frozen", "protocol")):
            own.append([[*address, key], value[key]])
        else:
            kept[key] = _without_own_keys(value[key], (*address, key), own)
    return kept


def _shown_event(table: Table, *, holds: bool) -> Table:
    """A note between verifier and checker is not for the customer."""
    event = Event.of(table)
    public = ("checked", "approved", "annulled", "registry") if holds else ("annulled", "registry")
    if event.action in public and set(table) <= set(event.table()):
        return table
    return Event(action="withheld", inputs=_event_hash(table)).table()


def _event_hash(table: Table) -> str:
    event = Event.of(table)
    is_stand_in = event.action == "withheld" and set(table) <= {"action", "inputs"}
    return (event.inputs or "") if is_stand_in else _digest(table)


def _holds(table: Any, sealed: Any) -> bool:
    if isinstance(sealed, Mapping):
        return isinstance(table, Mapping) and all(_holds(table.get(key), sealed[key]) for key in sealed)
    return table == sealed


def _without(table: Table, *keys: str) -> dict[str, Any]:
    return {key: value for key, value in table.items() if key not in keys}


def _digest(value: Table | Sequence[Any]) -> str:
    return hashlib.sha256(canonical(value)).hexdigest()


def canonical(value: Any) -> bytes:
    return _written(value).encode("utf-8", errors="replace")  # as the file is written


def _written(value: Any) -> str:
    """A letter for the type, the length in bytes, a colon and the text: no text can pose as structure."""
    if isinstance(value, str):
        return f"s{len(value if value.isascii() else value.encode('utf-8', errors='replace'))}:{value}"
    if isinstance(value, Decimal):
        digits = _digits(value)
        return f"n{len(digits)}:{digits}"
    if isinstance(value, (list, tuple)):
        return f"[{''.join([_written(item) for item in value])}]"
    if isinstance(value, Angle):  # which the file and its log hold as text
        return _written(value.text)
    if isinstance(value, bool):
        return "b4:true" if value else "b5:false"
    if isinstance(value, int):
        return _written(Decimal(value))
    if isinstance(value, (date, time)):
        return f"t{len(value.isoformat())}:{value.isoformat()}"
    if not isinstance(value, TABLE):
        return _written(str(value))
    return f"{{{''.join([_written_key(key) + _written(value[key]) for key in sorted(value)])}}}"


_written_key = lru_cache(maxsize=512)(_written)


def _digits(number: Decimal) -> str:
    """1.33300 is 133300e-5, and 1.333 is 1333e-3. Zero has no sign, as TOML's -0 has none."""
    if not number.is_finite():  # only under a lab's own x_ key
        return "nan" if number.is_nan() else "-inf" if number < 0 else "inf"
    mantissa, _, power = str(number).upper().partition("E")
    whole, _, fraction = mantissa.partition(".")
    digits = (whole + fraction).lstrip("-0") or "0"
    return f"{'-' if number < 0 else ''}{digits}e{int(power or 0) - len(fraction)}"
