"""The one table of units: each with its symbols, its size and the prefixes that it takes.

Sizes are the exact definitions (SI Brochure, 9th edition; NIST SP 811, annex B). Russian symbols are
those of ГОСТ 8.417-2002.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from .trigonometry import PI

Dimension = tuple[tuple[str, int], ...]


class Named(NamedTuple):
    """A unit that has a name of its own, with or without a prefix."""

    symbol: str
    russian: str
    size: Fraction  # in the coherent SI unit
    dimension: Dimension
    zero: Fraction | None  # where a temperature scale begins, in kelvins


class _Row(NamedTuple):
    symbol: str
    russian: str
    size: Fraction | int | str
    dimension: Dimension
    prefixes: str = ""  # only those in use, so that pH is no picohenry and Gs no gigasecond
    also: str = ""  # other spellings, which take the prefixes too


def _of(**powers: int) -> Dimension:
    """A dimension is named by its base unit, which no unknown text can be mistaken for."""
    return tuple(sorted(powers.items()))


_PI = Fraction(PI)
_GRAVITY = Fraction("9.80665")
_POUND = Fraction("0.45359237")
_INCH = Fraction("0.0254")
_MERCURY = Fraction("13.5951") * _GRAVITY  # a millimetre of it
_FORCE = _of(kg=1, m=1, s=-2)
_PRESSURE = _of(kg=1, m=-1, s=-2)
_ENERGY = _of(kg=1, m=2, s=-2)
_POWER = _of(kg=1, m=2, s=-3)

# Each prefix's power of ten, its Russian symbol, and its other spellings.
_PREFIXES = {
    "p": (-12, "п", "皮"),
    "n": (-9, "н", "纳"),
    "µ": (-6, "мк", "μ u 微"),
    "m": (-3, "м", "毫"),
    "c": (-2, "с", "厘"),
    "d": (-1, "д", "分"),
    "da": (1, "да", ""),
    "h": (2, "г", "百"),
    "k": (3, "к", "千"),
    "M": (6, "М", "兆"),
    "G": (9, "Г", "吉"),
    "T": (12, "Т", ""),
}
_THOUSANDS = "p n µ m k M G T"

_ROWS = (
    _Row("g", "г", "0.001", _of(kg=1), "p n µ m k M", "克"),
    _Row("kg", "кг", 1, _of(kg=1), also="公斤"),
    _Row("t", "т", 1000, _of(kg=1), also="吨"),
    _Row("ct", "кар", "0.0002", _of(kg=1), also="克拉"),
    _Row("lb", "lb", _POUND, _of(kg=1), also="lbs 磅"),
    _Row("oz", "oz", _POUND / 16, _of(kg=1)),
    _Row("m", "м", 1, _of(m=1), "p n µ m c d k", "米"),
    _Row("in", "дюйм", _INCH, _of(m=1), also="inch 英寸"),
    _Row("ft", "фут", 12 * _INCH, _of(m=1), also="英尺"),
    _Row("l", "л", "0.001", _of(m=3), "p n µ m c d da h k", "L 升"),
    _Row("m³", "м³", 1, _of(m=3), also="立方米"),
    _Row("s", "с", 1, _of(s=1), "p n µ m", "sec сек 秒"),
    _Row("min", "мин", 60, _of(s=1), also="分钟"),
    _Row("h", "ч", 3600, _of(s=1), also="hr час 小时"),
    _Row("d", "сут", 86400, _of(s=1), also="day days 天"),
    _Row("months", "мес.", 1, _of(months=1), also="month мес 个月"),
    _Row("Hz", "Гц", 1, _of(s=-1), "µ m k M G T", "赫 赫兹"),
    _Row("rpm", "об/мин", "1/60", _of(s=-1), also="r/min"),
    _Row("N", "Н", 1, _FORCE, "µ m c da k M", "牛 牛顿"),
    _Row("gf", "гс", _GRAVITY / 1000, _FORCE),
    _Row("kgf", "кгс", _GRAVITY, _FORCE),
    _Row("tf", "тс", _GRAVITY * 1000, _FORCE),
    _Row("lbf", "lbf", _GRAVITY * _POUND, _FORCE),
    _Row("N·m", "Н·м", 1, _ENERGY, "m c da k M", "Nm Нм 牛米"),
    _Row("Pa", "Па", 1, _PRESSURE, "µ m da h k M G", "帕 帕斯卡"),
    _Row("bar", "бар", 100_000, _PRESSURE, "µ m k", "巴"),
    _Row("atm", "атм", 101_325, _PRESSURE),
    _Row("Torr", "Торр", "101325/760", _PRESSURE, "m", "torr торр"),
    _Row("mmHg", "мм рт. ст.", _MERCURY, _PRESSURE, also="ммртст ммрт 毫米汞柱"),
    _Row("inHg", "inHg", _MERCURY * _INCH * 1000, _PRESSURE),
    _Row("mmH2O", "мм вод. ст.", _GRAVITY, _PRESSURE, also="mmH₂O ммводст 毫米水柱"),
    _Row("cmH2O", "см вод. ст.", _GRAVITY * 10, _PRESSURE, also="cmH₂O смводст 厘米水柱"),
    _Row("mH2O", "м вод. ст.", _GRAVITY * 1000, _PRESSURE, also="mH₂O мводст"),
    _Row("psi", "psi", _GRAVITY * _POUND / _INCH**2, _PRESSURE),
    _Row("J", "Дж", 1, _ENERGY, _THOUSANDS, "焦 焦耳"),
    _Row("Wh", "Вт·ч", 3600, _ENERGY, "m k M G", "Втч 瓦时"),
    _Row("W", "Вт", 1, _POWER, _THOUSANDS, "瓦"),
    _Row("A", "А", 1, _of(A=1), "p n µ m k M", "安"),
    _Row("V", "В", 1, _of(kg=1, m=2, s=-3, A=-1), "p n µ m k M", "伏"),
    _Row("Ω", "Ом", 1, _of(kg=1, m=2, s=-3, A=-2), _THOUSANDS, "\u2126 ohm Ohm ohms 欧 欧姆"),
    _Row("S", "См", 1, _of(kg=-1, m=-2, s=3, A=2), "p n µ m d k M", "西"),
    _Row("F", "Ф", 1, _of(kg=-1, m=-2, s=4, A=2), "p n µ m", "法"),
    _Row("H", "Гн", 1, _of(kg=1, m=2, s=-2, A=-2), "n µ m k", "亨"),
    _Row("K", "К", 1, _of(K=1), "µ m", "\u212a 开"),
    _Row("°C", "°C", 1, _of(K=1), also="°С ºC ºС ℃ degC 摄氏度"),
    _Row("°F", "°F", "5/9", _of(K=1), also="ºF ℉ degF 华氏度"),
    _Row("mol", "моль", 1, _of(mol=1), "p n µ m k", "摩尔"),
    _Row("cd", "кд", 1, _of(cd=1), "m k", "坎"),
    _Row("lm", "лм", 1, _of(cd=1), "m k", "流明"),
    _Row("lx", "лк", 1, _of(cd=1, m=-2), "m k", "lux 勒克斯"),
    _Row("rad", "рад", 1, _of(rad=1), "µ m", "弧度"),
    _Row("°", "°", _PI / 180, _of(rad=1), also="º deg"),
    _Row("′", "′", _PI / 10_800, _of(rad=1), also="' arcmin"),
    _Row("″", "″", _PI / 648_000, _of(rad=1), also='" arcsec'),
    _Row("%", "%", "1e-2", (), also="％ %RH"),
    _Row("‰", "‰", "1e-3", ()),
    _Row("% Brix", "% Brix", "1e-2", ()),  # the mass fraction of sucrose
    _Row("ppm", "млн⁻¹", "1e-6", (), also="млн-1"),
    _Row("ppb", "млрд⁻¹", "1e-9", (), also="млрд-1"),
)
_ZEROS = {"K": Fraction(0), "°C": Fraction("273.15"), "°F": Fraction("459.67") * 5 / 9}


def named(text: str) -> Named | None:
    """Find a unit by any spelling. Letter case counts."""
    if text in spellings():
        return spellings()[text]
    # "mm Hg" and "мм рт.ст." are spaced as people like; but "m s" is no millisecond.
    squeezed = text.replace(" ", "").replace(".", "")
    if any(squeezed in _bare_spellings(row) for row in _ROWS):
        return spellings()[squeezed]
    return None


@cache
def spellings() -> dict[str, Named]:
    """Return every way to write each named unit. Built on first use, to keep the import quick."""
    table: dict[str, Named] = {}
    for row in _ROWS:
        unit = Named(row.symbol, row.russian, Fraction(row.size), row.dimension, _ZEROS.get(row.symbol))
        table |= dict.fromkeys(_bare_spellings(row), unit)
        for prefix in row.prefixes.split():
            table |= _prefixed(prefix, unit, _bare_spellings(row))
    return table


def _bare_spellings(row: _Row) -> list[str]:
    return [row.symbol, row.russian, *row.also.split()]


def _prefixed(prefix: str, bare: Named, names: list[str]) -> Iterator[tuple[str, Named]]:
    power, russian, also = _PREFIXES[prefix]
    unit = bare._replace(
        symbol=prefix + bare.symbol, russian=russian + bare.russian, size=bare.size * Fraction(10) ** power
    )
    for start in (prefix, russian, *also.split()):
        for name in names:
            if _script(start) == _script(name) or name in ("Ω", "\u2126"):
                yield start + name, unit


def _script(text: str) -> str:
    """A prefix joins only a name in its own script: Cyrillic с before a Latin m is a slip."""
    if "А" <= text[0] <= "я":
        return "Cyrillic"
    return "Chinese" if text[0] >= "\u4e00" else "Latin"
