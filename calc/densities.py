"""The densities of water and of air, in g/cm³, for volumes found by weighing."""

from decimal import Decimal


def water(celsius: Decimal) -> Decimal:
    """Return that of air-free water from 0 to 40 °C (Tanaka and others, Metrologia 38, 2001)."""
    if not 0 <= celsius <= 40:
        raise ValueError("outside the formula's range")
    above_densest = celsius - Decimal("3.983035")
    fall = above_densest**2 * (celsius + Decimal("301.797"))
    return Decimal("0.99997495") * (1 - fall / (Decimal("522528.9") * (celsius + Decimal("69.34881"))))


def air(celsius: Decimal, hectopascals: Decimal, humidity: Decimal) -> Decimal:
    """Return that of moist air by the short CIPM formula, for 15 to 27 °C, 600 to 1100 hPa and 20 to 80 %."""
    vapour = Decimal("0.009") * humidity * (Decimal("0.061") * celsius).exp()
    return (Decimal("0.34848") * hectopascals - vapour) / (1000 * (celsius + Decimal("273.15")))
