"""Findings about single inputs: missing, or beyond a limit that the profile declares."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from ..model.assessment import Finding
from ..model.defects import defect_words
from ..model.field import Bounds, Breach, Field, Table, holds
from ..model.message import Message, joined, msg
from ..model.session import Address, Session
from ..wording.reasons import as_reason


def breach(kind: Breach, clause: str, message: Message, address: Address) -> Finding:
    return Finding("fail" if kind == "sight" else kind, clause, message, address, on_sight=kind == "sight")


def named(owner: object, field: Field) -> object:
    return joined(owner, field.label, separator=", ")


def missing(field: Field, address: Address, clause: str, owner: object = None) -> Finding:
    message = msg("judge.not-done" if field.if_false else "judge.missing", what=named(owner, field))
    return Finding("incomplete", field.clause or clause, message, address, groundwork=field.groundwork)


def judge_fields(
    fields: Iterable[Field], table: Table, base: Address, session: Session, clause: str, owner: object = None
) -> Iterator[Finding]:
    for field in fields:
        value = field.value_in(table) if field.path[0] in table else None
        if (field.required is False) if value is None else not (field.if_false or field.limits):
            continue  # nothing can be said of it
        address = (*base, *field.path)
        applies = holds(field.when, table, session.data)
        if value is None:
            if applies and not field.count and holds(field.required, table, session.data):
                yield missing(field, address, clause, owner)
        elif field.if_false:
            message = msg("judge.check-met" if value else "judge.check-not-met", what=field.label)
            if not value and base == ("checks",) and (defect := defect_words(session, field)):
                message = msg("answers.with-defect", cause=message, defect=joined(*defect))
            clause_of = field.clause or clause
            yield (
                Finding("pass", clause_of, message, address)
                if value
                else breach(field.if_false, clause_of, message, address)
            )
        elif applies and field.limits:
            if field.count:
                for index, item in enumerate(value):
                    yield from beyond_limits(field, item, (*address, index), owner)
            else:
                yield from beyond_limits(field, value, address, owner)


def beyond_limits(field: Field, value: Decimal, address: Address, owner: object = None) -> Iterator[Finding]:
    for limit in field.limits:
        if value not in limit.bounds:
            message = msg(
                "judge.unusual" if limit.breach == "warning" else beyond_key(value, limit.bounds),
                what=named(owner, field),
                value=field.worded(value),
                bounds=limit.bounds.worded(field.unit),
            )
            yield breach(limit.breach, limit.clause, message, address)


def beyond_key(value: Decimal, bounds: Bounds) -> str:
    """An error exceeds its limit on either side; a room that is too cold does not."""
    is_short = bounds.low is not None and bounds.low >= 0 and value <= bounds.low
    return "judge.short-of" if is_short else "judge.beyond"


def void_warning(finding: Finding, reason: str) -> Finding:
    message = msg("judge.void", reason=as_reason(reason), cause=finding.message)
    return Finding("warning", finding.clause, message, finding.address, of_record=True)
