"""Protocol numbers by the lab's pattern."""

import re
from collections.abc import Iterable
from datetime import date
from pathlib import Path

from ..model.message import UserError
from ..sessions.textfile import decode, read_bytes
from ..sessions.tomltext import LARGEST_FILE, parse_toml
from .names import folded

# Not str.format: a pattern is users' text.
_COUNTER = re.compile(r"\{n(?::0?([1-9])d?)?\}")
_NAMED = re.compile(r"\{(prefix|year|yy|month)\}")
_KEY_LINE = r"""\n[ \t]*["']?(?:{keys})["']?[ \t]*=[ \t]*(?:"([^"\\\n]+)"|(.+))"""


def check_pattern(pattern: str) -> None:
    rest, counters = _COUNTER.subn("", _NAMED.sub("", pattern))
    if counters != 1 or "{" in rest or "}" in rest:
        raise UserError("records.bad-pattern", pattern=pattern)


def next_number(pattern: str, *, prefix: str, today: date, taken: Iterable[str]) -> str:
    """Count on from the highest number of this form, so that a gap is never filled twice."""
    check_pattern(pattern)
    named = {"prefix": prefix, "year": f"{today.year}", "yy": f"{today:%y}", "month": f"{today:%m}"}
    before, width, after = _COUNTER.split(pattern)
    before, after = (_NAMED.sub(lambda found: named[found[1]], part) for part in (before, after))
    if "{prefix}" not in pattern:  # the prefix is what keeps two laptops' numbers apart
        before = prefix + before
    before, after = before.lstrip(), after.rstrip()
    form = re.compile(f"{re.escape(folded(before))}([0-9]{{1,100}}){re.escape(folded(after))}")
    matches = (form.fullmatch(folded(number.strip())) for number in taken)
    highest = max((int(found[1]) for found in matches if found), default=0)
    return f"{before}{highest + 1:0{width or 1}}{after}"


def numbers_in(path: Path, keys: str = "number") -> list[str]:
    """Find a file's number, or the values of other `keys`, without parsing the file.

    A damaged session keeps its number too.
    """
    try:
        content = read_bytes(path, limit=LARGEST_FILE)
    except UserError:
        return []
    try:
        text = decode(content)
    except UserError:
        text = content.decode("utf-8", errors="replace")
    lines = re.finditer(_KEY_LINE.format(keys=keys), "\n" + text)
    return [found[1] or _parsed(found[2]) for found in lines]


def _parsed(value: str) -> str:
    try:
        return str(parse_toml(f"number = {value}")["number"])
    except UserError:
        return value.strip("\"' \t")
