"""What pasted numbers may mean: 1,001 is a fraction in Moscow, and a thousand and one in London."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

_SIGN = r"[-+−–]? ?"
_END = r"(?![0-9.,'’]|\s[0-9]|[eE][-+−]?[0-9])"
_EITHER = re.compile(rf"{_SIGN}[1-9][0-9]{{0,2}}([.,])[0-9]{{3}}{_END}")
_GROUPED = re.compile(
    rf"{_SIGN}[1-9][0-9]{{0,2}}([\s.,'’])[0-9]{{3}}(?:\1[0-9]{{3}})*(?:(?!\1)[.,][0-9]+)?{_END}"
)
_PLAIN = re.compile(rf"{_SIGN}([0-9]{{1,30}}(?:([.,])[0-9]{{1,30}})?){_END}")
_PARTS_VALUES = " .,"  # the other marks of thousands never stand between two values


def meanings(values: Sequence[str], known: Iterable[Decimal], *, decimal_comma: bool) -> list[list[str]]:
    """Return the ways to read the values, with thousands ungrouped. Of several, the user must choose.

    `known` are values of the size to expect; `decimal_comma` says that the user's language writes one.
    """
    marks = {found[1] for value in values if (found := _EITHER.match(value))}
    fractions = _ungrouped(values, "")
    if not marks or _are_fractions(values, fractions, marks, list(known), decimal_comma):
        return [fractions]
    choices = [*sorted(marks), ".,"] if len(marks) > 1 else marks
    return [*(_ungrouped(values, grouping) for grouping in choices), fractions]


def may_be_several(value: str) -> bool:
    """Whether it is one number with its thousands grouped, or several: 18 162, or 18,207.5."""
    found = _GROUPED.match(value)
    return found is not None and found[1] in _PARTS_VALUES and not _EITHER.match(value)


def _ungrouped(values: Sequence[str], grouping: str) -> list[str]:
    """`grouping` are the marks that group thousands where they could also be decimal."""
    plain = []
    for value in values:
        found, either = _GROUPED.match(value), _EITHER.match(value)
        if found and (either is None or either[1] in grouping):
            plain.append(found[0].replace(found[1], "") + value[found.end() :])
        else:
            plain.append(value)
    return plain


def _are_fractions(
    values: Sequence[str],
    fractions: Sequence[str],
    marks: set[str],
    known: list[Decimal],
    decimal_comma: bool,
) -> bool:
    """Whether nothing speaks for thousands, and something for a fraction."""
    doubtful, sure, decimal_marks = [], [abs(value) for value in known], set()
    for value, fraction in zip(values, fractions, strict=True):
        if (grouped := _GROUPED.match(value)) and grouped[1] in marks and not _EITHER.match(value):
            return False
        if found := _PLAIN.match(fraction):
            size = Decimal(found[1].replace(",", "."))
            if _EITHER.match(value):
                doubtful.append(size)
            else:
                sure.append(size)
                decimal_marks.update(found[2] or "")
    if len(marks | decimal_marks) > 1:
        return False
    if any(_is_near(1000 * size, [*sure, *doubtful], times=10) for size in doubtful):
        return False
    if marks == {"."} or decimal_marks or decimal_comma:
        return True
    return all(_is_near(size, sure, times=2) for size in doubtful)


def _is_near(size: Decimal, others: Iterable[Decimal], *, times: int) -> bool:
    low, high = size / times, size * times
    return any(low <= other <= high for other in others)
