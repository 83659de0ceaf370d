"""Puts later events into a worded paper: reviewers' names, the registry's numbers, annulment."""

from ..calc.immutable import replace
from ..model.message import msg
from ..model.records import Event
from ..model.session import Session
from ..sessions.events import annulment, reviewer, same_person
from ..sessions.seal import seal_is_broken, sealed_registry
from ..wording.words import Words
from .blocks import Block, Facts, Paper, Signatures, Statement, Title

_ACTIONS = {"checker": "checked", "approver": "approved"}
_LATE_NUMBERS = {"record_number": "fields.record-number", "sticker_number": "fields.sticker-number"}


def with_events(paper: Paper, session: Session, words: Words, *, is_certificate: bool) -> Paper:
    if seal_is_broken(session):  # nobody approved what it says now
        return paper
    blocks = [_signed(block, session, words) for block in paper.blocks]
    # The registry is Russia's, and a Chinese paper has no line for it.
    if is_certificate and session.frozen and words.language != "zh":
        first = next(index for index, block in enumerate(blocks) if isinstance(block, Facts))
        blocks[first] = _registered(blocks[first], session, words)
    if (event := annulment(session)) is None:
        return replace(paper, blocks=blocks)
    title = next(index for index, block in enumerate(blocks) if isinstance(block, Title))
    blocks.insert(title + 1, _annulled(event, words))
    return replace(paper, blocks=blocks, marks=[words(msg("review.mark-annulled")), *paper.marks])


def _signed(block: Block, session: Session, words: Words) -> Block:
    if not isinstance(block, Signatures) or not block.roles:
        return block
    signers = []
    for (title, name), role in zip(block.signers, block.roles, strict=True):
        event = reviewer(session, _ACTIONS[role]) if role in _ACTIONS else None
        head = session.issue.heading.head
        if event and role == "approver" and head and not same_person(event.who, head):
            title = words(msg("review.approved-by"))  # the head's title is not a deputy's
        signers.append((title, words(event.who) if event else name))
    return replace(block, signers=signers)


def _registered(block: Block, session: Session, words: Words) -> Block:
    assert isinstance(block, Facts)
    pairs, sealed = list(block.pairs), sealed_registry(session)
    for key, text in _LATE_NUMBERS.items():
        if sealed.get(key) != session.issue.registry.get(key):
            label = words(msg(text))
            pairs = [pair for pair in pairs if pair[0] != label]
            pairs.append((label, words(sealed.get(key))))
    return replace(block, pairs=pairs)


def _annulled(event: Event, words: Words) -> Statement:
    day = event.time and event.time.date()
    return Statement(words(msg("review.annulled-by", day=day, who=event.who)), [words(event.why)])
