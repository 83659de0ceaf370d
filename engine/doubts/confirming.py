"""Ties each doubt to the values that it is about, and to its confirmation while those stand."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from ...model.assessment import Finding
from ...model.message import Joined, Message, Quantity
from ...model.records import Confirmation
from ...model.session import Session
from ...sessions.seal import canonical


def with_confirmations(session: Session, findings: Sequence[Finding]) -> tuple[Finding, ...]:
    confirmed = {entry.doubt: entry for entry in map(Confirmation.of, session.data.get("confirmed", ()))}
    marked = []
    for finding in findings:
        if finding.doubt is not None:
            key = _digest(session, finding, finding.doubt.kind)
            answer = confirmed.get(key)
            answered = answer is not None and bool((answer.who or "").strip() and (answer.why or "").strip())
            doubt = replace(finding.doubt, key=key, confirmation=answer if answered else None)
            finding = replace(finding, doubt=doubt)
        marked.append(finding)
    return tuple(marked)


def _digest(session: Session, finding: Finding, kind: str) -> str:
    """Sessions keep it, so it rests on values alone and on no wording."""
    address = finding.address
    # A reading is doubted beside the rest of its column.
    own = address[:3] if address[:1] == ("series",) else address
    value = session.get(*own) if len(own) > 1 or own not in (("series",), ("standards",), ()) else None
    parts = [
        kind,
        finding.clause,
        list(address),
        "" if value is None else value,
        list(_numbers(finding.message)),
    ]
    return hashlib.sha256(canonical(parts)).hexdigest()[:16]


def _numbers(argument: object) -> Iterator[Decimal | int]:
    match argument:
        case Message():
            yield from _numbers(dict(sorted(argument.arguments.items())))
        case Mapping():
            yield from _numbers(list(argument.values()))
        case Joined():
            yield from _numbers(argument.parts)
        case Quantity():
            yield from _numbers(argument.value)
        case list() | tuple():
            for item in argument:
                yield from _numbers(item)
        case Decimal() | int():
            yield argument
