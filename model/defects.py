"""What was wrong, where a check was answered no.

A session keeps the text of each item that failed, not its number. So it still says what the verifier meant
after the procedure has reordered or reworded its items.
"""

from ..wording.words import LANGUAGES, Words
from .field import Field
from .message import Message, msg
from .session import Session


def item_text(session: Session, item: Message) -> str:
    """Return what the file keeps of an item."""
    return Words(session.profile.language)(item)


def item_of(check: Field, text: str) -> Message | str:
    """Return the item that has this text in any language. One that has gone is quoted as it was."""
    for item in check.items:
        if any(Words(language)(item) == text for language in LANGUAGES):
            return item
    return text


def failed_items(session: Session, check: Field) -> list[Message | str]:
    return [item_of(check, text) for text in session.get("defects", check.key, "items") or ()]


def defect_words(session: Session, check: Field) -> list[Message]:
    words = [msg("answers.item-not-met", item=item) for item in failed_items(session, check)]
    if note := (session.get("defects", check.key, "note") or "").strip():
        words.append(msg("answers.defect-found", note=note))
    return words
