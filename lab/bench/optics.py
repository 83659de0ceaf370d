"""Liquids and spectral lines for OIML R 142 and JJG 863."""

from decimal import Decimal
from typing import Any

from ...calc import liquids
from ...model.message import Quantity, UserError, joined, msg
from .names import LIQUIDS
from .tool import AMOUNT, INDEX, Values, number, result, rounded, tool

_HAZARDS = {
    "bromonaphthalene": msg("tools.corrosive"),
    "diiodomethane": msg("tools.toxic"),
    "diiodomethane-sulfur": msg("tools.toxic"),
}
_SULFUR_FROM, _SECOND_UP_TO = Decimal("1.74"), Decimal("1.7")


def _named(name: str, table: dict[str, Decimal]) -> object:
    return msg("tools.liquid-with-index", name=LIQUIDS[name], index=table[name])


def _listed(table: dict[str, Decimal]) -> list[Any]:
    return [joined(index, " " * (7 - len(str(index))), LIQUIDS[name]) for name, index in table.items()]


def _reference_liquids(_: Values) -> list[Any]:
    note = msg("tools.certified", water=liquids.WATER_UNCERTAINTY, others=liquids.LIQUID_UNCERTAINTY)
    return [*_listed(liquids.REFERENCE_LIQUIDS), note]


def _immersion(values: Values) -> list[Any]:
    index, table = values["index"], liquids.IMMERSION_LIQUIDS
    name = liquids.immersion_liquid(index)
    lines = [result(msg("tools.liquid"), _named(name, table))]
    if index == table["bromonaphthalene"] or _SECOND_UP_TO <= index <= _SULFUR_FROM:
        lines.append(msg("tools.immersion-gap"))
    if index >= table[name]:
        lines.append(msg("tools.immersion-low"))
    return [*lines, _HAZARDS[name]]


def _lines(_: Values) -> list[Any]:
    return [
        joined(
            " " * (7 - len(str(line.wavelength))) + " ",
            Quantity(line.wavelength, "nm"),
            f"  {line.symbol:<3}",
            msg("tools.laser", source=line.source) if line.laser else line.source,
            separator="",
        )
        for line in liquids.SPECTRAL_LINES
    ]


def _matching_liquids(_: Values) -> list[Any]:
    return [*_listed(liquids.MATCHING_LIQUIDS), msg("tools.corrosive"), msg("tools.toxic")]


def _mixture(values: Values) -> list[Any]:
    target, first, second = values["index"], values["first"], values["second"]
    if first is None and second is None:
        return _mixture_from_table(target, values["volume"])
    if first is None or second is None:
        raise UserError("tools.both-liquids")
    names = (msg("tools.first-liquid"), msg("tools.second-liquid"))
    return _volumes(target, (first, second), names, values["volume"])


def _mixture_from_table(target: Decimal, volume: Decimal) -> list[Any]:
    table = liquids.MATCHING_LIQUIDS
    nearest = min(table, key=lambda name: abs(table[name] - target))
    if abs(table[nearest] - target) <= liquids.MATCHING_TOLERANCE:
        used: tuple[str, ...] = (nearest,)
        lines: list[Any] = [msg("tools.no-mixing", liquid=_named(nearest, table))]
    else:
        try:
            low, high = used = liquids.matching_pair(target)
        except ValueError as error:
            raise _not_between(target, min(table.values()), max(table.values())) from error
        lines = _volumes(target, (table[low], table[high]), (_named(low, table), _named(high, table)), volume)
    hazards = [_HAZARDS[name] for name in used if name in _HAZARDS]
    return lines + [hazard for place, hazard in enumerate(hazards) if hazard not in hazards[:place]]


def _volumes(
    target: Decimal, indices: tuple[Decimal, Decimal], names: tuple[object, object], volume: Decimal
) -> list[Any]:
    try:
        parts = liquids.mixture_volumes(target=target, first=indices[0], second=indices[1], volume=volume)
    except ValueError as error:
        raise _not_between(target, min(indices), max(indices)) from error
    decimals = max(3 - volume.adjusted(), 1)
    lines = [result(name, rounded(part, decimals, "ml")) for name, part in zip(names, parts, strict=True)]
    return [*lines, msg("tools.check-mixture")]


def _not_between(target: Decimal, low: Decimal, high: Decimal) -> UserError:
    return UserError("tools.not-between", index=target, low=low, high=high)


R142_TOOLS = (
    tool(
        "reference-liquids",
        "oiml-r142",
        (msg("tools.reference-liquids"), msg("tools.reference-liquids-about")),
        _reference_liquids,
    ),
    tool(
        "immersion",
        "oiml-r142",
        (msg("tools.immersion"), msg("tools.immersion-about")),
        _immersion,
        number("index", msg("tools.solid-index"), INDEX),
    ),
    tool("lines", "oiml-r142", (msg("tools.lines"), msg("tools.lines-about")), _lines),
)
JJG_TOOLS = (
    tool(
        "matching-liquids",
        "jjg-863",
        (msg("tools.matching-liquids"), msg("tools.matching-liquids-about")),
        _matching_liquids,
    ),
    tool(
        "mixture",
        "jjg-863",
        (msg("tools.mixture"), msg("tools.mixture-about")),
        _mixture,
        number("index", msg("tools.index-wanted"), INDEX),
        number("volume", msg("tools.volume"), AMOUNT, "ml", default="10"),
        number("first", msg("tools.first-index"), INDEX, optional=True),
        number("second", msg("tools.second-index"), INDEX, optional=True),
    ),
)
