"""Making up a load from a set of weights."""

from collections.abc import Sequence
from decimal import Decimal

_EXCESS = Decimal("1.002")  # a weight may be a little above its nominal value


def combination(values: Sequence[Decimal], load: Decimal) -> list[int]:
    """Return the places of the weights that make up the load or fall short of it, the heaviest first."""
    chosen, total = [], Decimal(0)
    for place in sorted(range(len(values)), key=lambda place: -values[place]):
        if total * _EXCESS >= load:
            break
        if 0 < values[place] <= load * _EXCESS - total:
            chosen.append(place)
            total += values[place]
    return chosen
