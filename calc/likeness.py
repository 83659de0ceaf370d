"""Texts as the eye takes them, whatever their letter case, punctuation or alphabet."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import SequenceMatcher
from itertools import accumulate

# Cyrillic, Greek and other letters and digits that print like a Latin one; capitals are told first.
_CAPITALS = str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "ABEZHIKMNOPTYX")
_ALIKE = str.maketrans(
    "авекмнорстухіјѕԍӏзбοιρμνϳπɡıǀȷᴍᴏᴘʀɢʟᴊɪ01i|!",
    "abekmhopctyxljsgl36olpmvjпglljmoprgljlollll",
)


def skeleton(text: str) -> list[str]:
    """Return the words of a text as the eye takes them: case, accents, marks and alphabets aside."""
    text = unicodedata.normalize("NFKD", text).translate(_CAPITALS).casefold()
    letters = (str(unicodedata.digit(c)) if c.isdigit() else c for c in text if not unicodedata.combining(c))
    # The Hangul fillers count as letters, and print as nothing.
    plain = re.sub("[\u115f\u1160]", " ", "".join(letters)).translate(_ALIKE)
    return [word.replace("rn", "m") for word in re.findall(r"[^\W_]+", plain)]


def letters(text: str) -> str:
    return "".join(skeleton(text))


def nearly(text: str, other: str) -> bool:
    """Whether a slip or two would explain the difference."""
    one, two = letters(text)[:200], letters(other)[:200]
    return SequenceMatcher(None, one, two).ratio() >= 0.8 or (bool(two) and two in one)


def same(text: str, others: Iterable[str]) -> bool:
    return letters(text) in set(map(letters, others))


def may_be_one_person(one: str, other: str) -> bool:
    """Allow for initials, a dropped middle name and the order of words: Ivanov I. P. is Ivan Ivanov's."""
    first, second = _name_words(one), _name_words(other)
    if "".join(first) == "".join(second):
        return bool(first)
    fewer, more = sorted((first, second), key=len)
    shared = [word for word in dict.fromkeys(fewer) if word in more and len(word) > 1]
    for word in shared:
        fewer.remove(word)
        more.remove(word)
    for word in fewer:
        match = next((full for full in more if word == full[0] or full == word[0]), None)
        if match is None:
            return False
        more.remove(match)
    return bool(shared)


def _name_words(name: str) -> list[str]:
    return re.findall(r"\w+", unicodedata.normalize("NFKC", name).casefold().replace("ё", "е"))


def opens_with(text: str, others: Iterable[str]) -> bool:
    """“МИ 206-80” opens with “МИ 206”; “МИ 2060” does not."""
    return not set(map(letters, others)).isdisjoint(accumulate(skeleton(text)))
