"""Sucrose solutions for OIML R 142: Tables 4 and 5, and Annex 7."""

from decimal import Decimal
from typing import Any

from ...calc import sucrose
from ...model.field import Bounds
from ...model.message import UserError, msg, percent
from .tool import AMOUNT, Values, number, result, rounded, tool

_WATER = sucrose.INDICES[0]
_SMALLEST_VOLUME = 100  # ml, Annex 7
_BRIX, _INDEX = msg("tools.brix"), msg("tools.index-20")


def _index(values: Values) -> list[Any]:
    index = sucrose.index_of(values["brix"])
    return [result(_INDEX, rounded(index, 6)), result(msg("tools.excess"), rounded(index - _WATER, 6))]


def _brix(values: Values) -> list[Any]:
    return [result(_BRIX, rounded(sucrose.brix_of(values["index"]), 3, "%"))]


def _correction(values: Values) -> list[Any]:
    brix = values["brix"]
    correction = sucrose.correction(brix=brix, temperature=values["temperature"])
    lines = [
        result(msg("tools.correction"), rounded(correction, 3, "%", signed=True)),
        result(msg("tools.brix-20"), rounded(brix + correction, 3, "%")),
    ]
    return lines if 0 <= brix <= sucrose.LAST_COLUMN else [*lines, msg("tools.edge-column")]


def _dilution(values: Values) -> list[Any]:
    stock, volume = values["stock"], values["volume"]
    target = sucrose.index_of(values["brix"]) - _WATER
    if target > stock:
        raise UserError(
            "tools.weak-stock", brix=percent(values["brix"]), target=rounded(target, 6), stock=stock
        )
    water = rounded(sucrose.dilution_water(stock=stock, target=target, volume=volume), 2, "ml")
    lines = [
        result(msg("tools.stock-volume"), rounded(volume - water.value, 2, "ml")),
        result(msg("tools.water-volume"), water),
        result(msg("tools.excess"), rounded(target, 6)),
        msg("tools.attest-solution"),
    ]
    return lines if volume >= _SMALLEST_VOLUME else [*lines, msg("tools.small-volume")]


TOOLS = (
    tool(
        "brix-to-index",
        "oiml-r142",
        (msg("tools.brix-to-index"), msg("tools.table-4")),
        _index,
        number("brix", _BRIX, Bounds(Decimal(0), sucrose.MAX_BRIX), "% Brix"),
    ),
    tool(
        "index-to-brix",
        "oiml-r142",
        (msg("tools.index-to-brix"), msg("tools.table-4")),
        _brix,
        number("index", _INDEX, Bounds(_WATER, sucrose.INDICES[-1])),
    ),
    tool(
        "brix-correction",
        "oiml-r142",
        (msg("tools.brix-correction"), msg("tools.brix-correction-about")),
        _correction,
        number("brix", msg("tools.brix-reading"), Bounds(Decimal(-10), Decimal(100)), "% Brix"),
        number("temperature", msg("tools.temperature"), Bounds(sucrose.COLDEST, sucrose.WARMEST), "°C"),
    ),
    tool(
        "sucrose-dilution",
        "oiml-r142",
        (msg("tools.sucrose-dilution"), msg("tools.sucrose-dilution-about")),
        _dilution,
        # A saturated solution has Δn = 0.13: a larger number is the index itself, typed by mistake.
        number("stock", msg("tools.stock-excess"), Bounds(Decimal(0), Decimal("0.2"), low_strict=True)),
        number("brix", msg("tools.brix-wanted"), Bounds(Decimal("0.01"), sucrose.MAX_BRIX), "% Brix"),
        number("volume", msg("tools.volume"), AMOUNT, "ml", default="500"),
    ),
)
