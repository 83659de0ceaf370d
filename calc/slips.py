"""Readings that look like a slip of the finger. They are flagged, never changed or dropped."""

from collections.abc import Sequence
from decimal import Decimal
from statistics import median

from .rounding import last_place


def likely_slips(
    values: Sequence[Decimal], *, expected: Decimal | None = None, step: Decimal | None = None
) -> list[int]:
    """Return their indices. `step` is the resolution, where the values' own digits do not show it."""
    if not values or (len(values) == 1 and (not expected or abs(values[0] - expected) <= 4 * abs(expected))):
        return []  # one alone can only have lost its point
    places = list(map(last_place, values))
    usual = max(dict.fromkeys(places), key=places.count)
    unit = step or Decimal(1).scaleb(usual if len(values) > 2 else min(places))
    few = len(values) < 4
    centre = median(values) if len(values) > 2 or expected is None else expected
    if len(values) == 2 and expected is None:
        centre = values[places.index(min(places))]  # a lost point takes the decimals with it
    gaps = [abs(value - centre) for value in values]
    ordered = sorted(gaps)
    if ordered[-1] <= 20 * unit:  # as it mostly is
        return []
    apart = 10 if len(values) > 4 else 25  # three honest readings often happen to lie close together

    def odd(index: int) -> bool:
        gap = gaps[index]
        if not few:  # against the next furthest reading; against the typical one in case there are two slips
            times = 20 if step is None and places[index] != usual else 200
            return gap > max(apart * ordered[-2], 20 * unit) or gap > times * max(
                ordered[len(gaps) // 2], unit
            )
        if gap > 50 * unit and gap > 4 * abs(centre) > 0:  # a lost point
            return True
        if len(values) == 3 and gap > 100 * max(ordered[1], unit):
            return True
        other_length = step is None and len(set(places)) > 1 and places.count(places[index]) == 1
        differ = len(values) > 2 or max(values) - min(values) > 200 * unit
        return other_length and differ and gap > 20 * unit and gap == ordered[-1]

    return [index for index in range(len(values)) if odd(index)]
