"""Which standards are in use, and whether they may be."""

from collections.abc import Iterator

from ..model.assessment import Finding
from ..model.message import msg
from ..model.schema import STANDARD
from ..model.session import Session, is_live, role_of
from .findings import judge_fields
from .plan import roles_needed


def needed_roles(session: Session) -> list[str]:
    live = (table for table in session.series if is_live(table))
    roles = (role for table in live for role in roles_needed(session.step_of(table), table))
    return list(dict.fromkeys(("climate", *roles)))


def in_use(session: Session) -> tuple[str, ...]:
    """A reference is in use if a live series names it; any other standard, if its role is needed."""
    named, roles = _named(session), needed_roles(session)
    return tuple(
        name for name, table in session.standards.items() if name in named or role_of(table) in roles
    )


def judge_standards(session: Session) -> Iterator[Finding]:
    clause, standards, named = session.profile.standards.clause, session.standards, _named(session)
    for role in needed_roles(session):
        if role not in map(role_of, standards.values()):
            message = msg("judge.no-standard", role=msg(f"common.{role}"))
            yield Finding("incomplete", clause, message, ("standards",), groundwork=True)
    for name in in_use(session):
        yield from judge_standard(session, name, as_reference=name in named)


def judge_standard(session: Session, name: str, *, as_reference: bool) -> Iterator[Finding]:
    profile, table, day = session.profile, session.get("standards", name), session.get("date")
    fields = (*STANDARD, *(profile.reference if as_reference else ()))
    owner = table.get("name") or name
    yield from judge_fields(fields, table, ("standards", name), session, profile.standards.clause, owner)
    if day and table.get("valid_until", day) < day:
        message = msg("judge.expired", what=owner, until=table["valid_until"], day=day)
        yield Finding("invalid", profile.standards.clause, message, ("standards", name, "valid_until"))


def _named(session: Session) -> set[str]:
    return {table["standard"] for table in session.series if is_live(table) and "standard" in table}
