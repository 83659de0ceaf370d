"""What the headings above pasted readings say: which column each is, and in what unit."""

import re
from collections.abc import Sequence

from ..calc.units import factor, unit_of
from ..wording.words import LANGUAGES, Words
from .field import Field
from .heading_units import heading_unit, is_unit
from .message import UserError
from .paste import Pasted

_WORD = re.compile(r"[^\s(),，（）\[\];:_]+")
_BRACKETED = re.compile(r"[(（\[]([^()（）\[\]]+)[)）\]]")
_HAN = "\u4e00-\u9fff"
_STEM = 5  # letters: эталон and эталона are one word
_SAME_AS = {"ref": "stand", "refer": "stand", "std": "stand", "true": "stand", "образ": "этало"}


def check_order(pasted: Pasted, columns: Sequence[Field], grid: Sequence[Field]) -> None:
    """Refuse values that their heading gives to another column of the grid."""
    for place, cells in enumerate(pasted.headings):
        heading = next((cell for cell in reversed(cells) if not is_unit(cell.strip("()[]"))), "")
        column = columns[place % len(columns)]
        likeness = {other.key: _likeness(heading, other) for other in grid}
        named = max(grid, key=lambda other: likeness[other.key], default=column)
        if column.key in likeness and likeness[named.key] > likeness[column.key]:
            raise UserError("entry.paste-order", heading=heading[:40], named=named.label, column=column.label)


def stated_units(pasted: Pasted, columns: Sequence[Field]) -> list[str]:
    """Return each pasted column's unit, or nothing where it is the grid's own."""
    units = []
    for place, cells in enumerate(pasted.headings):
        column = columns[place % len(columns)]
        own = column.unit
        bracketed = _convertible(_BRACKETED.findall(cells[-1]), own) if cells else []
        unit = heading_unit([f"({bracketed[0]})"] if len(bracketed) == 1 else cells, own)
        states_own = any(unit_of(found) == unit_of(own) for found in _mentioned(cells, own))
        strays = [found for found in _mentioned(pasted.skipped, own) if unit_of(found) != unit_of(own)]
        if strays and not unit and not states_own:
            raise UserError("entry.paste-unit-unclear", unit=strays[0], column=column.label)
        units.append(unit)
    return units


def _mentioned(texts: Sequence[str], own: str) -> list[str]:
    """Return the units of the column's kind that stand anywhere in the texts, except after a number."""
    found = []
    for text in texts:
        for word in _WORD.finditer(text[:500]):
            before = text[: word.start()].rstrip()
            set_off = before.endswith(("(", "（", "[", ",", "，"))
            # Among other words, one letter is likelier a symbol, and "in" is no inch.
            if set_off or (len(word[0]) > 1 and word[0] != "in" and not before[-1:].isdigit()):
                found += [word[0], word[0].partition("/")[2]]
    return _convertible(found, own)


def _convertible(texts: Sequence[str], own: str) -> list[str]:
    return [text for text in texts if own and is_unit(text) and factor(unit_of(text), unit_of(own))]


def _likeness(heading: str, column: Field) -> float:
    """Return the share of words that the heading and the column's closest name have in common."""
    stems, best = _stems(heading), 0.0
    for language in LANGUAGES:
        for name in (column.label, column.heading):
            named = _stems(Words(language)(name))
            if any(not stem.isdigit() for stem in stems & named):
                best = max(best, len(stems & named) / len(stems | named))
    return best


def _stems(text: str) -> set[str]:
    """Chinese has no spaces, so each of its characters counts as a word."""
    words: list[str] = re.findall(rf"[{_HAN}]|[0-9]+|[^\W\d_{_HAN}]{{2,}}", text[:200].casefold())
    return {_SAME_AS.get(word[:_STEM], word[:_STEM]) for word in words}
