"""Which point each of many spectrum files belongs to."""

import re
from collections.abc import Sequence
from pathlib import PurePath

from ...model.assessment import Point


def shared_by_name(names: Sequence[str], points: Sequence[Point]) -> list[Point | None]:
    """Return the one point that each file's name speaks of, as `T1_4.sp` does of T-1."""
    shares: list[Point | None] = []
    for name in names:
        words = _words(PurePath(name).stem)
        named = [point for point in points if _is_named(point, words)]
        shares.append(named[0] if len(named) == 1 else None)
    return shares


def shared_in_order(count: int, points: Sequence[Point]) -> list[Point] | None:
    """Fill one point after another. None unless the files make whole series, and more than one."""
    shares: list[Point] = []
    for point in points:
        if len(shares) < count:
            lacking = point.step.field("readings").count - len(point.table.get("readings", ()))
            shares += [point] * lacking
    return shares if shares and len(shares) == count and shares[0] is not shares[-1] else None


def _is_named(point: Point, words: str) -> bool:
    keys = [key for key in point.step.each if key in point.table]
    return bool(keys) and all(any(_words(text) in words for text in _spellings(point, key)) for key in keys)


def _spellings(point: Point, key: str) -> list[str]:
    value = point.table[key]
    others = (
        text for choice in point.step.field(key).choices if choice.value == value for text in choice.also
    )
    # A bare number would be found in the count of repeats.
    return [text for text in (str(value), *others) if any(map(str.isalpha, text))]


def _words(text: str) -> str:
    """Part letters from numbers, so that T-1 is found in t01_4, and not in T10."""
    parts = re.findall(r"[0-9]+|[^\W\d_]+", text.casefold())
    return f" {' '.join(part.lstrip('0') or '0' for part in parts)} "
