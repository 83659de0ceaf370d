"""The reasons that the app offers are recorded in the screen's language, and printed in the paper's."""

from functools import cache

from .words import LANGUAGES, Message, Words

_OFFERED = (
    "work.typo",
    "work.misread",
    "work.read-again",
    "work.from-paper",
    "work.before-adjustment",
    "work.before-settling",
    "work.undone-entry",
    "work.unit-why-converted",
    "work.unit-why-digits",
)


@cache
def _by_text() -> dict[str, Message]:
    return {Words(language)(Message(key)): Message(key) for key in _OFFERED for language in LANGUAGES}


def as_reason(text: object) -> object:
    """Return the message that a recorded reason was worded from. The user's own words stay as they are."""
    return _by_text().get(text, text) if isinstance(text, str) else text
