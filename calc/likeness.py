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


def same_person(name: str, other: str) -> bool:
    """“Ivan Petrov” may sign as “Petrov I.”: one word in full, and initials for the rest."""
    one, two = skeleton(name), skeleton(other)
    shared = {word for word in one if len(word) > 1 and word in two}
    rest = [[word for word in words if word not in shared] for words in (one, two)]
    if not shared or not all(rest):
        return same(name, [other]) or (bool(shared) and not any(rest))
    return all(mine == theirs[0] or theirs == mine[0] for mine, theirs in zip(*rest, strict=False))


def opens_with(text: str, others: Iterable[str]) -> bool:
    """“МИ 206-80” opens with “МИ 206”; “МИ 2060” does not."""
    return not set(map(letters, others)).isdisjoint(accumulate(skeleton(text)))
