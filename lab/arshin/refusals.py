"""Why a session is not to go to the registry, and what its sender must know."""

from collections.abc import Iterable

from ...engine.assess import assess
from ...model.message import Message, UserError, msg
from ...model.session import Session
from ...papers.exchange import arshin_facts
from ...papers.kinds import refuse_future
from ...sessions.events import annulment
from ...sessions.seal import seal_is_broken
from ..archive.entry import ArchiveEntry
from ..audit import differences, stated_result
from ..drafts.confirming import doubt_lines
from ..issuing.issuing import unfinished


def arshin_refusal(session: Session) -> Message | None:
    """Say why the registry cannot be given this session, whatever is filled in."""
    return not_as_issued(session) or not_for_registry(session) or next(arshin_facts.obstacles(session), None)


def not_as_issued(session: Session) -> Message | None:
    """A frozen result goes as it was issued. Under a seal of 1.0, only today's judgement has the reasons."""
    try:
        refuse_future(session)
    except UserError as error:
        return error.message
    if session.frozen:
        return msg("records.seal-broken") if seal_is_broken(session) else None
    return next(iter(differences(assess(session))), None)


def not_for_registry(session: Session) -> Message | None:
    if annulment(session):
        return msg("review.is-annulled")
    if reason := arshin_facts.foreign(session, stated_result(session)):
        return reason
    return None if session.issued else unfinished(assess(session))


def second_record(entry: ArchiveEntry, related: Iterable[ArchiveEntry]) -> list[Message]:
    """The registry's file has no element for "replaces"."""
    if not entry.is_correction:
        return []
    replaced = [
        old for old in related if old.superseded and old.instead and old.instead.content == entry.content
    ]
    if number := next((old.record_number for old in replaced if old.record_number), None):
        return [msg("exchange.corrects-registered", old=entry.supersedes, number=number)]
    was_sent = any(old.registry_state for old in replaced)
    return [msg("arshin.corrects-sent" if was_sent else "exchange.corrects", old=entry.supersedes)]


def doubts_of(session: Session, entry: ArchiveEntry) -> list[Message]:
    if session.frozen and not session.issue.in_doubt:
        return []
    return doubt_lines(assess(session), entry.path)
