"""A stretch of days, as people type it: a day, a month, a year, or a range of them."""

import calendar
import re
import unicodedata
from datetime import date

from ...calc.immutable import immutable
from ...model.entry import parse_date
from ...model.message import UserError, joined

_MONTHS = (
    re.compile(r"(?P<month>[0-9]{1,2})[./](?P<year>[0-9]{4})"),
    re.compile(r"(?P<year>[0-9]{4})[-./年](?P<month>[0-9]{1,2})月?"),
)
# A hyphen parts two dates only where it cannot be within one.
_BETWEEN = re.compile(r"\.{2,}|[–—~至]|(?<!\S)-(?!\S)|(?<=\.[0-9]{4})-|(?<=^[0-9]{4})-(?=[0-9]{4}$)")


@immutable
class Period:
    """Both ends are included."""

    first: date = date.min
    last: date = date.max

    def __post_init__(self) -> None:
        if self.first > self.last:
            raise UserError("office.period-backwards", first=self.first, last=self.last)

    def __contains__(self, day: date | None) -> bool:
        return day is not None and self.first <= day <= self.last

    @property
    def worded(self) -> object:
        if self.first == self.last:
            return self.first
        first, last = (None if day in (date.min, date.max) else day for day in (self.first, self.last))
        return joined(first, "…", last)


def parse_period(typed: str) -> Period:
    """Read `25.12.2026`, `12.2026`, `2026` or `1.12.2026..25.12.2026`. A range may lack one end."""
    ends = [end.strip() for end in _BETWEEN.split(unicodedata.normalize("NFKC", typed).strip())]
    try:
        periods = [_whole(end) if end else Period() for end in ends]
    except (UserError, ValueError):
        periods = []
    if not any(ends) or len(periods) not in (1, 2):
        raise UserError("office.not-a-period", typed=typed[:40])
    return Period(periods[0].first, periods[-1].last)


def period_among_words(word: str) -> Period | None:
    """In a search, `2026` and `2026-12` are the beginnings of protocol numbers, so they are not dates."""
    if re.fullmatch(r"[0-9]{4}(-[0-9]*)?", word):
        return None
    try:
        return parse_period(word)
    except UserError:
        return None


def _whole(text: str) -> Period:
    if re.fullmatch(r"[0-9]{4}", text):
        return Period(date(int(text), 1, 1), date(int(text), 12, 31))
    for pattern in _MONTHS:
        if found := pattern.fullmatch(text):
            first = date(int(found["year"]), int(found["month"]), 1)
            return Period(first, first.replace(day=calendar.monthrange(first.year, first.month)[1]))
    day = parse_date(text)
    return Period(day, day)
