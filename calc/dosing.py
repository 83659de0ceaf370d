"""What МИ 206-80 proposes before a dose is measured: stops, draws, flushing time and density."""

from decimal import ROUND_HALF_UP, Decimal
from typing import Literal

Liquid = Literal["p-xylene", "ccl4"]

# Handbook values in g/cm³, which the method leaves to the user: at 20 °C, per °C, and the error.
DENSITIES: dict[str, tuple[Decimal, Decimal, Decimal]] = {
    "p-xylene": (Decimal("0.8611"), Decimal("-0.00087"), Decimal("0.0005")),
    "ccl4": (Decimal("1.5940"), Decimal("-0.0019"), Decimal("0.0015")),
}
# 3.3.3: the volume in mm³ and its minutes.
FLUSHING = ((Decimal("0.5"), 10), (Decimal(5), 20), (Decimal(20), 120))


def stops(full: Decimal) -> list[Decimal]:
    """Return 1, 0.8, 0.6, 0.4 and 0.2 of the syringe's full volume (3.4.2), with no added zeros."""
    return [full * fifths / 5 for fifths in (5, 4, 3, 2, 1)]


def draws(dose: Decimal) -> int:
    """Return N, the doses in one weighing, for a dose in mm³ (3.4.3). Between rows, the larger N."""
    return 10 if dose >= Decimal("0.8") else 20


def flushing_minutes(volume: Decimal) -> int:
    """Return the time to flush out a volume in mm³ (3.3.3): the next larger row's, or the last row's."""
    return next((minutes for listed, minutes in FLUSHING if volume <= listed), FLUSHING[-1][1])


def density(liquid: Liquid, *, temperature: Decimal, temperature_error: Decimal) -> tuple[Decimal, Decimal]:
    """Return the density in g/cm³ to four decimals, and its error widened by the temperature's (3.5)."""
    at_20, slope, error = DENSITIES[liquid]
    value = at_20 + slope * (temperature - 20)
    if not 0 < value < 2 * at_20:
        raise ValueError("no liquid at this temperature")
    return value.quantize(Decimal("0.0001"), ROUND_HALF_UP), error + abs(slope * temperature_error)
