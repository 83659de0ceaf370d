"""The forms in which numbers, models and names are compared, since no two people type them alike."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from ..wording.words import LANGUAGES, Words

# On paper, a Cyrillic А-1 is A-1, and so is one whose hyphen a word processor has made a dash.
_LOOK_ALIKES = str.maketrans(
    "авеёкмнорстух\u2010\u2012–—−«»“”„", 'abeekmhopctyx-----"""""', "\u00ad\u200b\ufeff"
)


def folded(text: str) -> str:
    """For searching and comparing: one case, one width of digits, and one form of what looks alike."""
    if text.isascii():
        return text.lower()
    return unicodedata.normalize("NFKC", text).casefold().translate(_LOOK_ALIKES)


@lru_cache(maxsize=1024)
def folded_model(model: str) -> str:
    """RX-100 and RX 100 are one model."""
    return re.sub(r"[\s_-]", "", folded(model))


@lru_cache(maxsize=4096)
def squeezed(text: str) -> str:
    """Letters and digits only, in one case: how names typed by different hands are compared."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold().replace("ё", "е"))


def spellings(texts: Iterable[object]) -> set[str]:
    return {Words(language)(text) for text in texts for language in LANGUAGES}
