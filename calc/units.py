"""Units as exact values: read from text, multiplied, and converted into one another."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import field
from fractions import Fraction
from functools import lru_cache

from .immutable import immutable
from .unit_names import Dimension, named, spellings

_LONGEST = 100  # a longer text is not taken apart, which bounds the size of its powers
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-")
# A sign that is not inside brackets.
_SIGN = re.compile(r"([·⋅∙•×*/])(?![^()]*\))")
_POWERED = re.compile(r"(.*?[^⁻⁰¹²³⁴-⁹^])(?:\^([-−]?[0-9]{1,2})|(⁻?[⁰¹²³⁴-⁹]{1,2}))")
_PLAINLY_POWERED = re.compile(r"(.+?)([23]|[-−][123])")
_COUNT = re.compile(r"[1-9][0-9]*")


@immutable
class Unit:
    """A value in the coherent SI unit is `value * size`; a temperature in kelvins adds `zero` to that."""

    symbol: str = field(compare=False)
    size: Fraction
    dimension: Dimension
    zero: Fraction | None = None  # only a lone temperature unit has one

    def __mul__(self, other: "Unit") -> "Unit":
        parts = _sum(_parts(self.symbol), _parts(other.symbol))
        dimension = _sum(dict(self.dimension), dict(other.dimension))
        return Unit(_written(parts), self.size * other.size, tuple(sorted(dimension.items())))

    def __truediv__(self, other: "Unit") -> "Unit":
        return self * other**-1

    def __pow__(self, power: int) -> "Unit":
        parts = _scaled(_parts(self.symbol), power)
        dimension = _scaled(dict(self.dimension), power)
        return Unit(_written(parts), self.size**power, tuple(dimension.items()))

    def root(self, degree: int) -> "Unit | None":
        """Return the unit whose power this is, or None if its size or dimension has no exact root."""
        size = Fraction(_whole_root(self.size.numerator, degree), _whole_root(self.size.denominator, degree))
        if size**degree != self.size or any(power % degree for _, power in self.dimension):
            return None
        dimension = tuple((base, power // degree) for base, power in self.dimension)
        parts = _parts(self.symbol)
        if any(power % degree for power in parts.values()):
            return Unit(_symbol_for(size, dimension), size, dimension)
        return Unit(_written({name: power // degree for name, power in parts.items()}), size, dimension)


ONE = Unit("", Fraction(1), ())


@lru_cache(maxsize=4096)
def unit_of(text: str) -> Unit:
    """Read any text as a unit. A text or a part that the table lacks is a dimension of its own."""
    if text.strip() in ("", "1"):
        return ONE
    size, dimension = Fraction(1), {}
    for name, power in _parts(text).items():
        part_size, part_dimension = _measure(name)
        size *= part_size**power
        dimension = _sum(dimension, _scaled(dict(part_dimension), power))
    lone = named(text.strip())
    return Unit(text, size, tuple(sorted(dimension.items())), lone.zero if lone else None)


def is_known(text: str) -> bool:
    """Whether the table has every part of the text."""
    return all(named(name) or _COUNT.fullmatch(name) for name, _ in _terms(text))


def factor(source: Unit, target: Unit) -> Fraction | None:
    """Return how many of `target` make one `source`, as a difference; None if the dimensions differ."""
    if source is target:
        return ONE.size
    return source.size / target.size if source.dimension == target.dimension else None


def international(text: str) -> str:
    """Return a known unit in its usual symbols, such as g/cm³ for г/см3, and any other text as it is."""
    return _written(_parts(text)) if is_known(text) else text


@lru_cache(maxsize=256)
def in_russian(text: str) -> str:
    """Return a known unit in Russian symbols, and any other text as it is."""

    def spell(name: str) -> str:
        unit = named(name)
        return unit.russian if unit and unit.russian != unit.symbol else name

    return respelled(text, spell) if is_known(text) else text


def powers_in(text: str) -> dict[str, int]:
    """Return the power of each name in the text, by its international symbol."""
    return dict(_parts(text))


def names_in(text: str) -> list[str]:
    """Return the distinct names in the text, as they are spelled there."""
    names: list[str] = []

    def note(name: str) -> str:
        names.append(name)
        return name

    respelled(text, note)
    return list(dict.fromkeys(names))


def respelled(text: str, spell: Callable[[str], str]) -> str:
    """Return the text with `spell` applied to each name in it, and its signs and powers kept."""
    if named(text.strip()) or len(text) > _LONGEST:
        return spell(text.strip())
    pieces = _SIGN.split(text.replace("**", "^"))
    for index in range(0, len(pieces), 2):
        name, power = _powered(pieces[index].strip())
        if _is_bracketed(name):
            spelled = f"({respelled(name[1:-1], spell)})"
        else:
            spelled = spell(name)
            divides = index > 0 and pieces[index - 1] == "/"
            is_product = _SIGN.search(spelled) is not None  # kg/Wh is кг/(Вт·ч)
            is_compound = is_product or spelled.endswith(("¹", "³"))
            if (is_product and divides) or (is_compound and power != 1):
                spelled = f"({spelled})"
        pieces[index] = pieces[index].replace(name, spelled, 1)
    return "".join(pieces)


def _measure(name: str) -> tuple[Fraction, Dimension]:
    if unit := named(name):
        return unit.size, unit.dimension
    if len(name) <= _LONGEST and _COUNT.fullmatch(name):  # the 10 of 10⁻⁶/K
        return Fraction(name), ()
    return Fraction(1), ((name, 1),)


@lru_cache(maxsize=4096)
def _parts(text: str) -> Mapping[str, int]:
    """Return the power of each name in the text."""
    return _sum(*({name: power} for name, power in _terms(text) if name != "1"))


def _terms(text: str) -> list[tuple[str, int]]:
    """Read from left to right, as arithmetic does: a/b·c is a·c/b. Names become international."""
    text = text.strip()
    if not text:
        return []
    unit = named(text)
    if unit and unit.symbol != text:
        return _terms(unit.symbol)
    pieces = [piece.strip() for piece in _SIGN.split(text.replace("**", "^"))]
    if len(text) > _LONGEST or not all(pieces):
        return [(text, 1)]
    terms: list[tuple[str, int]] = []
    for sign, piece in zip(["·", *pieces[1::2]], pieces[::2], strict=True):
        name, power = _powered(piece)
        if _is_bracketed(name):
            inner = _terms(name[1:-1])
        else:
            inner = _terms(name) if name != text and named(name) else [(name, 1)]
        terms += [(part, own * (-power if sign == "/" else power)) for part, own in inner]
    return terms


def _powered(piece: str) -> tuple[str, int]:
    """Split cm³, cm^3 or cm3 into a name and its power."""
    if found := _POWERED.fullmatch(piece):
        if named(piece) and not named(found[1]):  # млн⁻¹
            return piece, 1
        return found[1].strip(), int((found[2] or found[3]).translate(_LOWERED))
    found = _PLAINLY_POWERED.fullmatch(piece)
    if found and (unit := named(found[1])):
        power = int(found[2].translate(_LOWERED))
        # m3 and s2 are powers, but N2 and H2 are gases.
        if power < 0 or unit.dimension in ((("m", 1),), (("s", 1),)):
            return found[1], power
    return piece, 1


def _is_bracketed(name: str) -> bool:
    return re.fullmatch(r"\([^()]+\)", name) is not None


def _sum(*powers: Mapping[str, int]) -> dict[str, int]:
    total: Counter[str] = Counter()
    for each in powers:
        total.update(each)
    return {name: power for name, power in total.items() if power}


def _scaled(powers: Mapping[str, int], times: int) -> dict[str, int]:
    return {name: power * times for name, power in powers.items() if times}


def _written(parts: Mapping[str, int]) -> str:
    above = [_raised(name, power) for name, power in parts.items() if power > 0]
    below = [_raised(name, -power) for name, power in parts.items() if power < 0]
    if not below:
        return "·".join(above)
    divisor = below[0] if len(below) == 1 else f"({'·'.join(below)})"
    return f"{'·'.join(above) or '1'}/{divisor}"


def _raised(name: str, power: int) -> str:
    return name if power == 1 else name + str(power).translate(_RAISED)


def _symbol_for(size: Fraction, dimension: Dimension) -> str:
    """Name a unit that came from no text: the cube root of a litre is dm."""
    for unit in spellings().values():
        if (unit.size, unit.dimension) == (size, dimension):
            return unit.symbol
    counts = {str(size.numerator): 1, str(size.denominator): -1}
    counts.pop("1", None)
    return _written(counts | dict(dimension))


def _whole_root(number: int, degree: int) -> int:
    """Return the root rounded down, by Newton's method from above."""
    root = 1 << (number.bit_length() // degree + 1)
    while (lower := ((degree - 1) * root + number // root ** (degree - 1)) // degree) < root:
        root = lower
    return root
