"""A withdrawn standard, where a session has a copy of it."""

from collections.abc import Mapping
from datetime import date

from ...model.assessment import Assessment
from ...model.field import Table
from ...model.home import Home
from ...model.message import Message, UserError, msg
from ...model.records import Standard
from ...model.session import Session
from .register import WITHDRAWN, WITHDRAWN_WHY, find_standard, is_withdrawn, load_register, standards_of


def withdrawn_among(standards: Mapping[str, Table], register: Mapping[str, Table]) -> dict[str, Table]:
    """Return the register's entry for each that it has withdrawn. A later certificate is not touched."""
    withdrawn = {key: table for key, table in register.items() if is_withdrawn(table)}
    found = {}
    for name, table in standards.items():
        covering = {key: other for key, other in withdrawn.items() if not _is_later(table, other)}
        if key := find_standard(covering, name, table):
            found[name] = covering[key]
    return found


def without_withdrawn(standards: Mapping[str, Table], home: Home) -> dict[str, Table]:
    """For a new session that takes over another's standards."""
    withdrawn = withdrawn_among(standards, load_register(home))
    return {name: table for name, table in standards.items() if name not in withdrawn}


def not_carried(standards: Mapping[str, Table], draft: Session, home: Home) -> list[Message]:
    """Say which of these a new session lacks because they are withdrawn."""
    lacking = {name: table for name, table in standards.items() if name not in draft.standards}
    withdrawn = withdrawn_among(lacking, load_register(home)) if lacking else {}
    return [msg("office.not-carried", withdrawal=withdrawal(table)) for table in withdrawn.values()]


def withdrawal_warnings(assessment: Assessment, home: Home) -> list[Message]:
    """A session is judged without the register, so this is for whoever is about to issue it."""
    listed = standards_of(assessment.session)
    used = {name: listed[name] for name in assessment.standards_in_use if name in listed}
    try:
        return list(map(withdrawal, withdrawn_among(used, load_register(home)).values()))
    except UserError as error:
        return [msg("office.withdrawals-unknown", cause=error.message)]


def withdrawal(table: Table) -> Message:
    what, why = Standard.of(table).name or "", table.get(WITHDRAWN_WHY.key, "—")
    return msg("office.withdrawn-on", what=what, day=table[WITHDRAWN.key], why=why)


def _is_later(table: Table, withdrawn: Table) -> bool:
    own, other = Standard.of(table), Standard.of(withdrawn)
    if (own.certificate or "").casefold().split() == (other.certificate or "").casefold().split():
        return False
    return (own.valid_until or date.max) > (other.valid_until or date.min)
