"""Which standards are in use, and whether they may be."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ..model.assessment import Finding, Point
from ..model.message import msg
from ..model.schema import STANDARD
from ..model.session import Session, is_live, role_of
from .findings import judge_fields


class Usage(NamedTuple):
    needed: Sequence[str]  # the roles that some standard must have
    roles: Mapping[str, str]  # the standards in use, each with the role in which it is used


def usage_of(session: Session, points: Sequence[Point]) -> Usage:
    """A reference is in use if a live series names it; any other standard, if its role is needed."""
    named, needed = _named(session), _needed_roles(points)
    roles = {
        name: named.get(name) or role_of(table)
        for name, table in session.standards.items()
        if name in named or role_of(table) in needed
    }
    return Usage(needed, roles)


def judge_standards(session: Session, usage: Usage) -> Iterator[Finding]:
    profile = session.profile
    for role in usage.needed:
        if role not in map(role_of, session.standards.values()):
            message = msg("judge.no-standard", role=profile.roles[role].label)
            yield Finding("incomplete", profile.standards.clause, message, ("standards",), groundwork=True)
    for name, role in usage.roles.items():
        yield from judge_standard(session, name, role)


def judge_standard(session: Session, name: str, role: str) -> Iterator[Finding]:
    """`role` is that in which it is used, whatever it is listed as."""
    profile, standard, day = session.profile, session.standard(name), session.get("date")
    fields = (*STANDARD, *profile.roles[role].fields)
    owner, clause = standard.name or name, profile.standards.clause
    yield from judge_fields(
        fields, session.get("standards", name), ("standards", name), session, clause, owner
    )
    if day and standard.valid_until and standard.valid_until < day:
        message = msg("judge.expired", what=owner, until=standard.valid_until, day=day)
        yield Finding("invalid", clause, message, ("standards", name, "valid_until"))


def _needed_roles(points: Sequence[Point]) -> list[str]:
    roles = (role for point in points if point.started and point.live for role in point.roles)
    return list(dict.fromkeys(("climate", *roles)))


def _named(session: Session) -> dict[str, str]:
    """Return the standards that live series name, each with the role that its field asks for."""
    named = {}
    refs = {name: step.standard_refs for name, step in session.profile.steps.items()}
    for table in filter(is_live, session.series):
        fields = refs.get(table.get("step", ""))
        if (
            fields is None
            and isinstance(table.get("standard"), str)
            and table["standard"] in session.standards
        ):
            named[table["standard"]] = "reference"
        for field in fields or ():
            for name in field.names_in(table):
                named[name] = field.role
    return named
