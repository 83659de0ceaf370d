"""Typing only the last part of an angle, while the parts before it stay as they were."""

from decimal import Decimal

from ..calc.circle import wrap
from .angle import Angle, compose_angle
from .message import UserError

_CIRCLE = 360 * 3600


def carried_angle(typed: str, previous: Angle | None, part: str) -> Angle:
    """Return the angle nearest to `previous` that has these minutes (or seconds).

    After 0°00.01′, `59.98` is 359°59.98′; after that, `0.01` is 0°00.01′ again.
    """
    unit = 60 if part == "minutes" else 1
    period = unit * 60
    last, negative = typed.lstrip("+-"), typed.startswith("-")
    if Decimal(last) >= 60:
        raise UserError("entry.sixty", typed=typed)
    if previous is None:
        raise UserError("entry.whole-angle-first")
    size = abs(previous.seconds)
    near_zero = min(size % _CIRCLE, -size % _CIRCLE + _CIRCLE) < 5 * unit
    if negative and near_zero:
        whole = 0
    elif negative and previous.seconds > 0:
        raise UserError("entry.whole-angle-first")
    else:
        # Within their scatter of zero, readings fall on both sides of it, and a sign cannot be carried over.
        negative = previous.seconds < 0 and size * 5 >= unit and not (near_zero and typed.startswith("+"))
        origin = size if negative else previous.seconds
        whole = int(((origin - Decimal(last) * unit) / period).to_integral_value()) * period
        if negative and whole < 0:
            raise UserError("entry.whole-angle-first")
    degrees, rest = divmod(whole % _CIRCLE, 3600)
    if part == "minutes":
        return compose_angle(str(degrees), last, None, negative=negative, typed=typed)
    return compose_angle(str(degrees), str(rest // 60), last, negative=negative, typed=typed)


def refuse_doubtful(angle: Angle, previous: Angle, part: str) -> None:
    """After 354°20.09′, `20.12′` may be the whole angle or only its minutes."""
    last = angle.text.removesuffix("′" if part == "minutes" else "″")
    alone = not any(mark in last for mark in "°′″")
    if alone and wrap(carried_angle(last, previous, part).seconds - angle.seconds):
        raise UserError("entry.whole-angle-first")
