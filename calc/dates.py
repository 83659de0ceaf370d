"""How long a verification holds."""

import calendar
from datetime import MAXYEAR, date, timedelta


def valid_until(verified: date, months: int) -> date:
    """Return the day before the same day number so many months later; if there is none, the month's last."""
    year, month = divmod(verified.year * 12 + verified.month - 1 + months, 12)
    if year > MAXYEAR:
        return date.max
    last = calendar.monthrange(year, month + 1)[1]
    if verified.day > last:
        return date(year, month + 1, last)
    return date(year, month + 1, verified.day) - timedelta(days=1)
