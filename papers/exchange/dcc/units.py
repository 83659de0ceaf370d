"""The product's units as D-SI strings."""

from decimal import Context, Decimal, Inexact
from fractions import Fraction

from ....calc.immutable import immutable
from ....calc.units import Unit, is_known, powers_in, unit_of

_NAMES = {
    "kg": "kilogram", "g": "gram", "t": "tonne", "m": "metre", "l": "litre", "s": "second", "min": "minute",
    "h": "hour", "d": "day", "Hz": "hertz", "N": "newton", "Pa": "pascal", "J": "joule", "W": "watt",
    "A": "ampere", "V": "volt", "Ω": "ohm", "S": "siemens", "F": "farad", "H": "henry", "K": "kelvin",
    "mol": "mole", "cd": "candela", "lm": "lumen", "lx": "lux", "rad": "radian", "°": "degree",
    "′": "arcminute", "″": "arcsecond",
    "°C": "kelvin",  # in a compound unit it is a difference
}  # fmt: skip
_PREFIXES = {
    "p": ("pico", -12), "n": ("nano", -9), "µ": ("micro", -6), "m": ("milli", -3), "c": ("centi", -2),
    "d": ("deci", -1), "da": ("deca", 1), "h": ("hecto", 2), "k": ("kilo", 3), "M": ("mega", 6),
    "G": ("giga", 9), "T": ("tera", 12),
}  # fmt: skip
# These take no power and no neighbour.
_ALONE = {
    "°C": r"\degreecelsius", "%": r"\percent", "% Brix": r"\percent", "ppm": r"\ppm", "Mg": r"\tonne",
    "rpm": r"\minute\tothe{-1}", "dB": r"\decibel", "дБ": r"\decibel",
}  # fmt: skip
_COHERENT = ("Pa", "N", "J", "W")
FOREIGN = "|"  # what D-SI puts before a unit that is not its own


@immutable
class DsiUnit:
    text: str
    factor: Fraction = Fraction(1)  # how many of it make one of the product's


def dsi_unit(text: str) -> DsiUnit | None:
    """Return None for a month, and for °F, of which nothing says whether it is a value or a difference."""
    powers, unit = powers_in(text), unit_of(text)
    if list(powers.values()) == [1] and (alone := _ALONE.get(next(iter(powers)))):
        return DsiUnit(alone)
    if not is_known(text):
        return DsiUnit(FOREIGN + "_".join(text.split()))
    if "months" in powers or powers == {"°F": 1}:
        return None
    if not all(map(_name, powers)):
        return DsiUnit(_written(_coherent(unit)), unit.size)
    return DsiUnit(_written(powers))


def scaled(value: Decimal, factor: Fraction) -> Decimal:
    """Exactly, if the product has an end; else to the 15 digits that XML's numbers are sure to keep."""
    if factor == 1:
        return value
    product, wide = Fraction(value) * factor, Context(prec=60)
    exact = wide.divide(product.numerator, product.denominator)
    return Context(prec=15).create_decimal(exact) if wide.flags[Inexact] else exact


def _name(symbol: str) -> str | None:
    if symbol in _NAMES:
        return f"\\{_NAMES[symbol]}"
    for prefix, (word, power) in _PREFIXES.items():
        bare = symbol.removeprefix(prefix)
        # The size tells a carat, ct, from a centitonne.
        if bare in _NAMES and unit_of(symbol).size == unit_of(bare).size * Fraction(10) ** power:
            return f"\\{word}\\{_NAMES[bare]}"
    return None


def _coherent(unit: Unit) -> dict[str, int]:
    named = next((symbol for symbol in _COHERENT if unit_of(symbol).dimension == unit.dimension), None)
    return {named: 1} if named else dict(unit.dimension)


def _written(powers: dict[str, int]) -> str:
    parts = (
        f"{_name(name)}" + (f"\\tothe{{{power}}}" if power != 1 else "") for name, power in powers.items()
    )
    return "".join(parts) or r"\one"
