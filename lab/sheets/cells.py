"""Dates and numbers as spreadsheets spell them. What has two meanings is refused."""

import re
import unicodedata
from datetime import date
from decimal import Decimal

from ...model import entry
from ...model.message import UserError

_MONTHS = (
    "jan янв", "feb фев", "mar мар", "apr апр", "may мая май", "jun июн",
    "jul июл", "aug авг", "sep сен", "oct окт", "nov ноя", "dec дек",
)  # fmt: skip
_CLOCK = re.compile(r"[ T][0-9]{1,2}:[0-9]{2}(?::[0-9.]+)?(?: ?[AP]M|Z|[+-][0-9:]{4,5})?$", re.IGNORECASE)
_YEAR_LAST = re.compile(r"([0-9]{1,2})[/-]([0-9]{1,2})[/-]([0-9]{4})")
_SHORT_YEAR = re.compile(r"[0-9]{1,2}[./-][0-9]{1,2}[./-][0-9]{1,2}")
_NAMED_MONTH = (
    re.compile(r"(?P<day>[0-9]{1,2})[ -](?P<month>[^\W\d]{3,9})\.?,?[ -](?P<year>[0-9]{4})(?: ?г\.?| года)?"),
    re.compile(r"(?P<month>[^\W\d]{3,9})\.? (?P<day>[0-9]{1,2}),? (?P<year>[0-9]{4})"),
)
_AMOUNT = re.compile(
    r"±? *([+\-−–]?[0-9.,](?:[0-9.,]| (?=[0-9]{3}))*(?:[eE][+\-−]?[0-9]+)?) *([^0-9.,±+\-−–].*)?"
)
_GROUPED = re.compile(r"[+\-−–]?[1-9][0-9]{0,2}([ .,])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
_UNIT = re.compile(r"(?:(?![EeЕеOoОоIl]$)(?:[^\W\d]|[%‰°/. ])+(?:(?<=[mм])3|(?<=н)-1)?|[′″'\"])?")
_EITHER = re.compile(r"[+\-−–]?[1-9][0-9]{0,2}([.,])[0-9]{3}")  # 1.333, or a thousand and more


def cell_date(typed: str) -> date:
    text = _CLOCK.sub("", _plain(typed))
    if found := _YEAR_LAST.fullmatch(text):
        day, month = sorted(map(int, found.groups()[:2]), reverse=True)
        if day <= 12 and day != month:
            raise UserError("records.ambiguous-date", typed=typed)
        text = f"{found[3]}-{month}-{day}"
    elif _SHORT_YEAR.fullmatch(text):
        raise UserError("records.ambiguous-date", typed=typed)
    elif found := _NAMED_MONTH[0].fullmatch(text) or _NAMED_MONTH[1].fullmatch(text):
        name = found["month"][:3].casefold()
        month = next((number for number, names in enumerate(_MONTHS, 1) if name in names.split()), 0)
        text = f"{found['year']}-{month}-{found['day']}"
    elif re.fullmatch(r"20[0-9]{6}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    try:
        return entry.parse_date(text)
    except UserError as error:
        raise UserError("entry.not-a-date", typed=typed[:40]) from error


def decimal_mark(typed: str) -> str | None:
    """Return the mark that this number shows to be its file's decimal mark, if it shows one."""
    found = _AMOUNT.fullmatch(_plain(typed))
    if found is None or _EITHER.fullmatch(found[1]):
        return None
    mark = max(".,", key=found[1].rfind)
    return mark if found[1].count(mark) == 1 else None


def thousands_mark(typed: str) -> str | None:
    """Return the mark that may group this number's thousands, as well as begin its fraction."""
    found = _AMOUNT.fullmatch(_plain(typed))
    either = found and _EITHER.fullmatch(found[1])
    return either[1] if either else None


def cell_number(typed: str, marks: str) -> tuple[Decimal, str]:
    """Return the number and any unit after it. `marks` are the decimal marks that the file may use."""
    found = _AMOUNT.fullmatch(_plain(typed))
    if found is None:
        raise UserError("entry.not-a-number", typed=typed[:40])
    digits, unit = found[1], (found[2] or "").strip().replace("−", "-")
    unit = unit.replace("′′", "″")  # which `_plain` has taken apart
    if either := _EITHER.fullmatch(digits):
        if marks != either[1]:
            raise UserError("records.ambiguous-number", typed=typed[:40])
    elif grouped := _GROUPED.fullmatch(digits):
        digits = digits.replace(grouped[1], "")
    if not _UNIT.fullmatch(unit):  # 1.5 × 10⁻⁵, 5 ± 1, or 1.3O3 with a letter O
        raise UserError("entry.not-a-number", typed=typed[:40])
    return entry.parse_number(digits), unit


def _plain(typed: str) -> str:
    text = re.sub(r"(?<=[0-9])['’](?=[0-9]{3})", " ", typed[:200])  # Swiss thousands
    text = re.sub(r"(?<=[0-9])(?=[⁰¹²³⁴-⁹])", "^", text)  # or 10³ would become 103
    return " ".join(unicodedata.normalize("NFKC", text).split())
