"""What the lab has typed before, offered while a name is typed. Only ^F takes one."""

from collections import Counter
from collections.abc import Callable, Iterable
from difflib import get_close_matches
from functools import partial
from typing import TypeVar

from ..lab.names import squeezed
from ..model.message import msg
from .picker import Item

Known = TypeVar("Known")


def matching(known: Iterable[Known], name: Callable[[Known], str], typed: str) -> list[Known]:
    """Every word must occur, and those that begin so come first. Failing that, a near spelling will do."""
    texts = [(squeezed(name(each)), each) for each in known]
    words, whole = [squeezed(word) for word in typed.split()], squeezed(typed)
    found = [(text, each) for text, each in texts if all(word in text for word in words)]
    if not found and len(whole) > 3:
        near = get_close_matches(whole, [text for text, _ in texts], cutoff=0.8)
        found = [(text, each) for text, each in texts if text in near]
    return [each for _, each in sorted(found, key=lambda pair: not pair[0].startswith(whole))]


def name_offers(names: Counter[str], take: Callable[[str], object], typed: str) -> list[Item]:
    found = matching(names, str, typed)
    return [Item(name, partial(take, name), msg("home.found", count=names[name])) for name in found]
