"""Integral reflectance under a black body at 70 °C (МП 042.М4-16, 8.4.1.14 and Annex A)."""

from bisect import bisect_left
from collections.abc import Sequence
from decimal import Decimal

# Annex A: the black body's relative spectral distribution Φ, from 3.0 µm in steps of 0.2 µm.
_ANNEX_A = """
0.021 0.037 0.059 0.089 0.125 0.168 0.216 0.270 0.327 0.386 0.447 0.507 0.566 0.623 0.676
0.726 0.773 0.815 0.852 0.885 0.913 0.937 0.957 0.973 0.985 0.993 0.998 1.000 0.999 0.996
0.990 0.983 0.974 0.963 0.951 0.937 0.923 0.907 0.891 0.875 0.858 0.841 0.823 0.805 0.787
0.769 0.751 0.734 0.716 0.698 0.681 0.664 0.647 0.631 0.614 0.598 0.583 0.567 0.552 0.538
0.524 0.510 0.496 0.483 0.470 0.457 0.445 0.433 0.421 0.410 0.399 0.388 0.378 0.368 0.358
0.349 0.339 0.330 0.322 0.313 0.305 0.297 0.289 0.282 0.275 0.267
"""
WEIGHTS = tuple(map(Decimal, _ANNEX_A.split()))
WAVELENGTHS = tuple(Decimal("3.0") + Decimal("0.2") * step for step in range(len(WEIGHTS)))
# The prescribed scan ends at 3333 cm⁻¹, just short of 3.0 µm, so each end may be missed by this share.
END_GAP = Decimal("0.005")
_SHORTEST, _LONGEST = float(WAVELENGTHS[0] * (1 + END_GAP)), float(WAVELENGTHS[-1] * (1 - END_GAP))


def covers(*, shortest: float, longest: float) -> bool:
    """Tell whether a spectrum between these wavelengths in µm reaches both ends of Annex A."""
    return shortest <= _SHORTEST and longest >= _LONGEST


def neighbours(wavelengths: Sequence[float], at: float) -> tuple[int, int]:
    """Return the two points that give the value at a wavelength: one twice, if on it or past an end."""
    above = bisect_left(wavelengths, at)
    if above == len(wavelengths):
        return above - 1, above - 1
    return (above if above == 0 or wavelengths[above] == at else above - 1), above


def resample(*, wavelengths: Sequence[float], values: Sequence[float]) -> list[float]:
    """Interpolate linearly in wavelength at Annex A's 86. `wavelengths` are in µm and rise."""
    if not wavelengths or not covers(shortest=wavelengths[0], longest=wavelengths[-1]):
        raise ValueError("the spectrum does not cover 3.0 to 20.0 µm")
    found = []
    for at in map(float, WAVELENGTHS):
        below, above = neighbours(wavelengths, at)
        span = wavelengths[above] - wavelengths[below]
        share = (at - wavelengths[below]) / span if span else 0
        found.append(values[below] + share * (values[above] - values[below]))
    return found


def integral_reflectance(values: Sequence[Decimal]) -> Decimal:
    """Return ρ = ΣΦ(λ)·ρ(λ) / ΣΦ(λ) (formula 1) of the 86 values at Annex A's wavelengths."""
    weighted = sum((weight * value for weight, value in zip(WEIGHTS, values, strict=True)), Decimal(0))
    return weighted / sum(WEIGHTS)
