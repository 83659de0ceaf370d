"""Which standards are in use, and whether they may be."""

from collections.abc import Iterator, Sequence

from ..model.assessment import Finding, Point
from ..model.message import msg
from ..model.schema import STANDARD
from ..model.session import Session, is_live, role_of
from .findings import judge_fields


def in_use(session: Session, points: Sequence[Point]) -> tuple[str, ...]:
    """A reference is in use if a live series names it; any other standard, if its role is needed."""
    named, roles = _named(session), _needed_roles(points)
    return tuple(
        name for name, table in session.standards.items() if name in named or role_of(table) in roles
    )


def judge_standards(session: Session, points: Sequence[Point]) -> Iterator[Finding]:
    profile, named = session.profile, _named(session)
    for role in _needed_roles(points):
        if role not in map(role_of, session.standards.values()):
            message = msg("judge.no-standard", role=profile.roles[role].label)
            yield Finding("incomplete", profile.standards.clause, message, ("standards",), groundwork=True)
    for name in in_use(session, points):
        yield from judge_standard(session, name, named.get(name) or session.standard(name).role)


def judge_standard(session: Session, name: str, role: str) -> Iterator[Finding]:
    """`role` is that in which it is used, whatever it is listed as."""
    profile, standard, day = session.profile, session.standard(name), session.head.date
    fields, owner, clause = (
        (*STANDARD, *profile.roles[role].fields),
        standard.name or name,
        profile.standards.clause,
    )
    yield from judge_fields(fields, session.standards[name], ("standards", name), session, clause, owner)
    if day and standard.valid_until and standard.valid_until < day:
        message = msg("judge.expired", what=owner, until=standard.valid_until, day=day)
        yield Finding("invalid", clause, message, ("standards", name, "valid_until"))


def _needed_roles(points: Sequence[Point]) -> list[str]:
    roles = (role for point in points if point.started and point.live for role in point.roles)
    return list(dict.fromkeys(("climate", *roles)))


def _named(session: Session) -> dict[str, str]:
    """Return the standards that live series name, each with the role that its field asks for."""
    named = {}
    for table in filter(is_live, session.series):
        step = session.profile.steps.get(table.get("step", ""))
        if step is None and isinstance(table.get("standard"), str) and table["standard"] in session.standards:
            named[table["standard"]] = "reference"
        for field in step.fields if step else ():
            if field.to == "standards":
                named.update(dict.fromkeys(field.names_in(table), field.role))
    return named
