"""Angles as they are read off a circle: degrees, minutes and seconds, with their digits kept."""

import re
from decimal import Decimal

from ..calc.angle import Angle
from .message import UserError

__all__ = ["Angle", "compose_angle", "parse_angle"]

_PART = r"[0-9]{1,12}(?:\.[0-9]{1,12})?"
_MARKED = re.compile(rf"(?:({_PART}) *° *)?(?:({_PART}) *′ *)?(?:({_PART}) *″)?")
_STORED = re.compile(r"(0|[1-9][0-9]{0,2})°([0-5][0-9](?:\.[0-9]{1,12})?)′")  # as most are, in a file
_BARE = re.compile(rf"({_PART})(?: +({_PART}))?(?: +({_PART}))?")
_MARKS = str.maketrans(
    {"'": "′", "’": "′", "‘": "′", "´": "′", "`": "′", "ʹ": "′", '"': "″", "”": "″", "“": "″", "ʺ": "″"}
    | {"º": "°", "˚": "°", "度": "°", "分": "′", "秒": "″", ",": ".", "−": "-", "–": "-", "\xa0": " "}
)


def parse_angle(typed: str, *, bare: bool = False) -> Angle:
    """Read 354°20.09′ or 12″; with `bare` also `354 20.09`, `-2 13 05` and the keypad's `354+20.09`."""
    if stored := _STORED.fullmatch(typed):
        return Angle(typed, int(stored[1]) * 3600 + Decimal(stored[2]) * 60)
    text = typed.strip().translate(_MARKS).replace("′′", "″")
    negative = text.startswith("-")
    text = text[1:].strip() if text[:1] in ("+", "-") else text
    # The last mark is often left off: 354°20.09 and 2°13′05.
    if re.search(r"′ *[0-9.]+$", text):
        text += "″"
    elif re.search(r"° *[0-9.]+$", text):
        text += "′"
    found = _MARKED.fullmatch(text) if text else None
    if found is None and bare:
        found = _BARE.fullmatch(re.sub(r"[+*/:]", " ", text))
    if found is None:
        raise UserError("entry.not-an-angle", typed=typed[:40])
    return compose_angle(*found.groups(), negative=negative, typed=typed)


def compose_angle(
    degrees: str | None, minutes: str | None, seconds: str | None, *, negative: bool, typed: str
) -> Angle:
    given = [
        (part, mark, size)
        for part, mark, size in ((degrees, "°", 3600), (minutes, "′", 60), (seconds, "″", 1))
        if part is not None
    ]
    if any("." in part for part, _, _ in given[:-1]):
        raise UserError("entry.not-an-angle", typed=typed)
    if any(Decimal(part) >= 60 for part, _, _ in given[1:]):
        raise UserError("entry.sixty", typed=typed)
    total = sum((Decimal(part) * size for part, _, size in given), Decimal(0))
    text = "".join(_padded(part, 2 if index else 1) + mark for index, (part, mark, _) in enumerate(given))
    return Angle("-" + text if negative and total else text, -total if negative else total)


def _padded(part: str, width: int) -> str:
    whole, point, fraction = part.partition(".")
    return f"{int(whole):0{width}}{point}{fraction}"
