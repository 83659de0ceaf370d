"""Ties each doubt to the values that it is about, and to its confirmation while those stand."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from ...calc.immutable import replace
from ...model.assessment import Finding
from ...model.doubt import Doubt
from ...model.field import Table
from ...model.message import Joined, Message, Quantity
from ...model.records import Confirmation
from ...model.session import Address, Session
from ...sessions.seal import canonical

_OF_ONE_READING = ("slip", "digits", "stated")  # where they stand at one; other kinds are of its column


def with_confirmations(session: Session, findings: Sequence[Finding]) -> tuple[Finding, ...]:
    confirmed = {entry.doubt: entry for entry in map(Confirmation.of, session.data.get("confirmed", ()))}
    marked = []
    for finding in findings:
        if finding.doubt is not None:
            key = _digest(session, finding, finding.doubt)
            answer = confirmed.get(key)
            answered = answer is not None and bool((answer.who or "").strip() and (answer.why or "").strip())
            doubt = replace(finding.doubt, key=key, confirmation=answer if answered else None)
            finding = replace(finding, doubt=doubt)
        marked.append(finding)
    return tuple(marked)


def _digest(session: Session, finding: Finding, doubt: Doubt) -> str:
    """Sessions keep it, so it rests on values alone and on no wording."""
    records = [_record(session, address, doubt.kind) for address in (finding.address, *doubt.also_about)]
    parts = [
        doubt.kind,
        finding.clause,
        list(finding.address),
        ["" if record is None else record for record in records],
        list(_numbers(finding.message)),
    ]
    return hashlib.sha256(canonical(parts)).hexdigest()[:16]


def _record(session: Session, address: Address, kind: str) -> object:
    """A doubt stands at one cell, but is about the series, room record, standard or prism that holds it."""
    match address:
        case () | ("series" | "standards",):
            return None
        case ("series", name, str(key), *rest) if key != "void":
            return _part_of_series(session.get("series", name) or {}, key, rest, kind)
        case ("series" | "standards" | "conditions", _, *_):
            return session.get(*address[:2])
        case ("setup", *_):
            return session.get(*address[:3])
        case _:
            return session.get(*address)


def _part_of_series(table: Table, key: str, rest: Sequence[object], kind: str) -> Table:
    """Its set-up and the input in doubt, without the readings that may yet be typed."""
    part = {
        name: value for name, value in table.items() if name == key or not isinstance(value, list | tuple)
    }
    if kind in _OF_ONE_READING and key in part and rest and isinstance(rest[0], int):
        part[key] = part[key][: rest[0] + 1]
    return part


def _numbers(argument: object) -> Iterator[Decimal | int]:
    match argument:
        case Message(source="doubts.meant"):  # the guess may change with the next reading
            yield from _numbers(argument.arguments["cause"])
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
