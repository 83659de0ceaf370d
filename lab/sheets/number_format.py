"""A workbook's number as its format shows it (ECMA-376 part 1, 18.8.30 and 18.8.31)."""

import operator
import re
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal

from ...model.heading_units import is_unit
from ...model.message import msg
from .spreadsheet import SheetCell

# Besides the common ones, the Chinese, Japanese and Korean (27–36, 50–58) and the Thai (71–81).
_DATES = (14, 15, 16, 17, 22, *range(27, 37), *range(50, 59), 71, 72, 73, 74, 77, 81)
_TIMES = (18, 19, 20, 21, 45, 46, 47, 75, 76, 78, 79, 80)
BUILT_IN = {
    0: "General",
    **dict.fromkeys((1, 3, 5, 6, 37, 38, 41, 42, 59, 61), "0"),
    **dict.fromkeys((2, 4, 7, 8, 39, 40, 43, 44, 60, 62), "0.00"),
    **dict.fromkeys((9, 67), "0%"),
    **dict.fromkeys((10, 68), "0.00%"),
    **dict.fromkeys((12, 13, 69, 70), "# ?/?"),
    11: "0.00E+00",
    48: "##0.0E+0",
    49: "@",
    **dict.fromkeys(_DATES, "yyyy-mm-dd"),
    **dict.fromkeys(_TIMES, "h:mm"),
}
_TOKEN = re.compile(
    r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|G/通用格式|G/標準|E[+-]|.', re.IGNORECASE | re.DOTALL
)
_GENERAL = ("general", "g/通用格式", "g/標準", "@")
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?[0-9]+(?:\.[0-9]+)?)\]")
_COMPARISONS = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
    "=": operator.eq, "<>": operator.ne,
}  # fmt: skip
_DIGITS = re.compile(r"([0#?,]*?)(,*)(?:\.([0#?]*)(,*))?(E[+-][0#]+)?", re.IGNORECASE)
_PLACEHOLDERS = frozenset("0#?")
_FIRST_DAY_1900, _FIRST_DAY_1904 = date(1899, 12, 30), date(1904, 1, 1)


def shown_number(value: Decimal, code: str, *, from_1904: bool = False) -> SheetCell:
    """Return the number with the digits and unit that are shown, a decimal point, and its true sign."""
    tokens = _section(value, code)
    letters = {token.lower() for token in tokens}
    unknown = SheetCell(f"{value:f}", fault=msg("import.unknown-format", format=code[:60]))
    places = [at for at, token in enumerate(tokens) if token in _PLACEHOLDERS or token.lower() in _GENERAL]
    if letters & {"y", "d"} and not places:
        return _day(value, from_1904) or unknown
    if not places:  # a time, or a word in the number's place; an empty format only hides it
        return unknown if value and any(map(_literal, tokens)) else SheetCell(f"{value:f}", is_number=True)

    start, end = places[0], places[-1] + 1
    if tokens[start - 1 : start] == ["."]:
        start -= 1
    while tokens[end : end + 1] in ([","], ["."]):
        end += 1
    # Spaces between digits only group them.
    digits = "".join(token for token in tokens[start:end] if _literal(token).strip())
    before, after = ("".join(map(_literal, part)).strip() for part in (tokens[:start], tokens[end:]))
    if value < 0 and before.endswith("(") and after.endswith(")"):
        before, after = before[:-1], after[:-1]
    if value >= 0 and before in ("-", "−"):
        return unknown
    if before in ("+", "-", "−"):
        before = ""
    if after.startswith("(") and is_unit(after.strip("()")):
        after = after.strip("()")
    number = value.scaleb(2 * tokens.count("%"))
    if digits.lower() in _GENERAL:
        return SheetCell(f"{before}{number:f} {after}".strip(), is_number=True)

    found = _DIGITS.fullmatch(digits)
    if found is None or after[:1].isdigit() or before[-1:].isdigit():
        return unknown
    thousands = len(found[2]) + len(found[4] or "")
    if thousands and not is_unit(after):  # only a unit can say that the number is in thousands
        return unknown
    text = _rounded(number.scaleb(-3 * thousands), found[1], found[3] or "", scientific=bool(found[5]))
    if number and not Decimal(text):  # an uncertainty of 0.00002 shown as 0.00 is not zero
        text = f"{number.scaleb(-3 * thousands):f}"
    shown = f"{before}{text} {after}".strip()
    remark = None if Decimal(text) == number else msg("records.digits-hidden", shown=shown, stored=number)
    return SheetCell(shown, is_number=True, remark=remark)


def shown_text(text: str, code: str) -> str:
    """A format may put a unit after text too: @" mg"."""
    tokens = next((tokens for tokens in _sections(code) if "@" in tokens), ["@"])
    return "".join(text if token == "@" else _literal(token) for token in tokens).strip()


def _sections(code: str) -> list[list[str]]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:255] or "General"):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return sections


def _section(value: Decimal, code: str) -> list[str]:
    sections = _sections(code)
    sections = [tokens for tokens in sections[:3] if "@" not in tokens] or sections
    conditions = [next(filter(None, map(_CONDITION.fullmatch, tokens)), None) for tokens in sections]
    if not any(conditions):
        return sections[1] if value < 0 and len(sections) > 1 else sections[0]
    for tokens, condition in zip(sections, conditions, strict=True):
        if condition is None or _COMPARISONS[condition[1]](value, Decimal(condition[2])):
            return tokens
    return ["General"]


def _literal(token: str) -> str:
    if token.startswith("[$"):  # a currency's sign, which may be a unit, and then a locale
        return token[2:-1].rsplit("-", 1)[0]
    if token.startswith(("[", "_", "*")):  # colours, conditions and padding
        return ""
    return token[1:] if token.startswith("\\") else token.strip('"')


def _day(value: Decimal, from_1904: bool) -> SheetCell | None:
    # The 1900 system counts a 29 February 1900, so its days are true from the 61st on.
    if not 61 <= value < 2_900_000:
        return None
    first = _FIRST_DAY_1904 if from_1904 else _FIRST_DAY_1900
    return SheetCell((first + timedelta(days=int(value))).isoformat())


def _rounded(number: Decimal, whole: str, fraction: str, *, scientific: bool) -> str:
    power = number.adjusted() if scientific else 0
    if scientific and len(whole) > 1:  # ##0.0E+0 keeps its exponent a multiple of three
        power -= power % len(whole)
    last = power - len(fraction)
    if int(number.as_tuple().exponent) < last:
        number = number.quantize(Decimal(1).scaleb(last), ROUND_HALF_UP)
    places = max(fraction.rfind("0") + 1 - power, -int(number.normalize().as_tuple().exponent), 0)
    integer, point, decimals = f"{number:.{places}f}".partition(".")
    return f"{integer.zfill(whole.count('0'))}{point}{decimals}"
