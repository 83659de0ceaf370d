"""Liquids, glasses and lines of refractometry (OIML R 142:2008, JJG 863-2005). Indices are nominal, n_D."""

from decimal import Decimal
from typing import NamedTuple


class SpectralLine(NamedTuple):
    wavelength: Decimal  # nm
    symbol: str
    source: str
    laser: bool = False


def _indices(*rows: tuple[str, str]) -> dict[str, Decimal]:
    return {name: Decimal(index) for name, index in rows}


# R 142, Annex 3, by rising index. It lists isooctane under both its names, with two values.
REFERENCE_LIQUIDS = _indices(
    ("water", "1.3330"),
    ("heptane", "1.3877"),
    ("trimethylpentane", "1.3914"),
    ("isooctane", "1.392"),
    ("methylcyclohexane", "1.4238"),
    ("cyclohexane", "1.4262"),
    ("dichloroethane", "1.4448"),
    ("ccl4", "1.4602"),
    ("toluene", "1.4967"),
    ("benzene", "1.5011"),
    ("tetrachloroethylene", "1.508"),
    ("chlorobenzene", "1.5245"),
    ("nitrotoluene", "1.5462"),
    ("bromonaphthalene", "1.6580"),
)
# Annex 3's note: the largest uncertainty that a liquid's certificate may state.
WATER_UNCERTAINTY, LIQUID_UNCERTAINTY = Decimal("0.00002"), Decimal("0.00003")

# R 142, 7.4.1.
IMMERSION_LIQUIDS = _indices(
    ("bromonaphthalene", "1.66"), ("diiodomethane", "1.74"), ("diiodomethane-sulfur", "1.78")
)

# JJG 863, Table A.1.
MATCHING_LIQUIDS = _indices(
    ("glycerol", "1.460"),
    ("paraffin", "1.480"),
    ("methyl-salicylate", "1.537"),
    ("bromonaphthalene", "1.656"),
    ("diiodomethane", "1.741"),
    ("diiodomethane-sulfur", "1.787"),
    ("selenium-bromide", "1.960"),
)
MATCHING_TOLERANCE = Decimal("0.01")  # 5.1.1.2

# JJG 863, Table 2: the glass of the V-prism for the glass of each standard block, and the table's note.
PRISM_FOR_BLOCK = {"QK1": "K5", "K9": "K5", "F2": "ZF1", "ZF2": "ZF1", "ZF6": "ZF6"}
PRISM_REACH = Decimal("0.2")

# R 142, Annex 2, by rising wavelength.
SPECTRAL_LINES = (
    SpectralLine(Decimal("365.01"), "i", "Hg"),
    SpectralLine(Decimal("404.66"), "h", "Hg"),
    SpectralLine(Decimal("435.83"), "g", "Hg"),
    SpectralLine(Decimal("479.99"), "F′", "Cd"),
    SpectralLine(Decimal("486.13"), "F", "H"),
    SpectralLine(Decimal("546.07"), "e", "Hg"),
    SpectralLine(Decimal("587.56"), "d", "He"),
    SpectralLine(Decimal("589.29"), "D", "Na"),
    SpectralLine(Decimal("632.99"), "", "He–Ne", laser=True),
    SpectralLine(Decimal("643.85"), "C′", "Cd"),
    SpectralLine(Decimal("656.28"), "C", "H"),
    SpectralLine(Decimal("694.3"), "", "Cr+Al2O3", laser=True),
    SpectralLine(Decimal("706.52"), "r", "He"),
    SpectralLine(Decimal("852.11"), "s", "Cs"),
    SpectralLine(Decimal("1013.98"), "t", "Hg"),
    SpectralLine(Decimal("1060.0"), "", "Nd", laser=True),
    SpectralLine(Decimal("1128.66"), "", "Hg"),
    SpectralLine(Decimal("1153.0"), "", "He–Ne", laser=True),
    SpectralLine(Decimal("1395.1"), "", "Hg"),
    SpectralLine(Decimal("3392.2"), "", "He–Ne", laser=True),
    SpectralLine(Decimal("10600.0"), "", "CO2", laser=True),
)


def immersion_liquid(index: Decimal) -> str:
    """Return the liquid for a solid standard (R 142, 7.4.1): the first whose index is above the solid's.

    That also fills the clause's gaps, at 1.66 and from 1.70 to 1.74. From 1.78 up it is still the last one.
    """
    return next((name for name, own in IMMERSION_LIQUIDS.items() if index < own), "diiodomethane-sulfur")


def matching_pair(index: Decimal) -> tuple[str, str]:
    """Return the nearest liquids of Table A.1 below and above an index (JJG 863, Annex A)."""
    below = [name for name, own in MATCHING_LIQUIDS.items() if own < index]
    above = [name for name, own in MATCHING_LIQUIDS.items() if own > index]
    if not below or not above:
        raise ValueError("a mixture lies between its liquids")
    return below[-1], above[0]


def mixture_volumes(
    *, target: Decimal, first: Decimal, second: Decimal, volume: Decimal
) -> tuple[Decimal, Decimal]:
    """Split a volume so that V₁/V₂ = (n₂ − n₀)/(n₀ − n₁) (JJG 863, Annex A)."""
    if not min(first, second) < target < max(first, second):
        raise ValueError("a mixture lies between its liquids")
    of_first = volume * (second - target) / (second - first)
    return of_first, volume - of_first
