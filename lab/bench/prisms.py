"""An index from an angle, and back: OIML R 142's formulas 1–3 and JJG 863's V-prism."""

import math
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from ...calc import refraction
from ...calc.liquids import PRISM_FOR_BLOCK, PRISM_REACH
from ...calc.rounding import to_place
from ...model.angle import Angle, compose_angle
from ...model.field import Choice, Field
from ...model.message import UserError, msg
from .tool import INDEX, Values, number, radians, result, rounded, tool

_RIGHT, _CIRCLE = 90 * 3600, 360 * 3600
_INDEX = msg("tools.index")
_PRISM = number("prism", msg("tools.prism-index"), INDEX)
_THETA = Field(key="theta", label=msg("tools.theta"), type="angle")
_EXIT = Field(key="angle", label=msg("tools.exit-angle"), type="angle")


def _exit(angle: Angle) -> float:
    """Return a ray's angle in radians. On a circle, 354° is −6°."""
    seconds = angle.seconds.remainder_near(_CIRCLE)
    if abs(seconds) > _RIGHT or abs(angle.seconds) > _CIRCLE:
        raise UserError("tools.steep", angle=angle)
    return radians(seconds)


def _real(formula: Callable[..., float], **arguments: float) -> float:
    try:
        return formula(**arguments)
    except ValueError as error:
        raise UserError("tools.no-result") from error


def _index_line(index: float) -> list[Any]:
    if index < 1 - 5e-7:
        raise UserError("tools.no-result")
    return [result(_INDEX, rounded(index, 6))]


def _reach(prism: Decimal, index: Decimal) -> list[Any]:
    return [msg("tools.out-of-reach")] if abs(index - prism) > PRISM_REACH else []


def _v_prism_index(values: Values) -> float:
    return _real(refraction.v_prism_index, prism=float(values["prism"]), theta=_exit(values["theta"]))


def _v_prism(values: Values) -> list[Any]:
    return _index_line(_v_prism_index(values))


def _angle_to_index(values: Values) -> list[Any]:
    index = _v_prism_index(values)
    return _index_line(index) + _reach(values["prism"], Decimal(str(index)))


def _in_minutes(minutes: Decimal) -> Angle:
    degrees, rest = divmod(abs(minutes), 60)
    return compose_angle(f"{degrees:f}", f"{rest:f}", None, negative=minutes < 0, typed="")


def _index_to_angle(values: Values) -> list[Any]:
    theta = _real(refraction.v_prism_angle, prism=float(values["prism"]), index=float(values["index"]))
    minutes = to_place(Decimal(str(math.degrees(theta) * 60)), -3)
    lines = [result(msg("tools.theta"), _in_minutes(minutes))]
    if minutes < 0:
        lines.append(result(msg("tools.on-circle"), _in_minutes(minutes + 360 * 60)))
    return lines + _reach(values["prism"], values["index"])


def _pulfrich(values: Values) -> list[Any]:
    return _index_line(
        _real(refraction.pulfrich_index, prism=float(values["prism"]), angle=_exit(values["angle"]))
    )


def _abbe(values: Values) -> list[Any]:
    apex: Angle = values["prism_angle"]
    if not 0 < apex.seconds <= _RIGHT:
        raise UserError("tools.apex", angle=apex)
    angles = {"prism_angle": radians(apex.seconds), "angle": _exit(values["angle"])}
    return _index_line(_real(refraction.abbe_index, prism=float(values["prism"]), **angles))


def _prism_for_block(values: Values) -> list[Any]:
    return [result(msg("tools.prism-glass"), PRISM_FOR_BLOCK[values["block"]])]


R142_TOOLS = (
    tool(
        "v-prism", "oiml-r142", (msg("tools.v-prism"), msg("tools.v-prism-about")), _v_prism, _PRISM, _THETA
    ),
    tool(
        "pulfrich",
        "oiml-r142",
        (msg("tools.pulfrich"), msg("tools.pulfrich-about")),
        _pulfrich,
        _PRISM,
        _EXIT,
    ),
    tool(
        "abbe",
        "oiml-r142",
        (msg("tools.abbe"), msg("tools.abbe-about")),
        _abbe,
        _PRISM,
        Field(key="prism_angle", label=msg("tools.prism-angle"), type="angle"),
        _EXIT,
    ),
)
JJG_TOOLS = (
    tool(
        "angle-to-index",
        "jjg-863",
        (msg("tools.angle-to-index"), msg("tools.formula-1")),
        _angle_to_index,
        _PRISM,
        _THETA,
    ),
    tool(
        "index-to-angle",
        "jjg-863",
        (msg("tools.index-to-angle"), msg("tools.formula-1")),
        _index_to_angle,
        _PRISM,
        number("index", _INDEX, INDEX),
    ),
    tool(
        "prism-for-block",
        "jjg-863",
        (msg("tools.prism-for-block"), msg("tools.prism-for-block-about")),
        _prism_for_block,
        Field(
            key="block",
            label=msg("tools.block-glass"),
            type="choice",
            choices=tuple(Choice(glass, glass) for glass in PRISM_FOR_BLOCK),
        ),
    ),
)
