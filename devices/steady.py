"""Tells from a balance's stable readings, asked for one after another, when a new load has come to rest."""

from decimal import Decimal

SECONDS = 0.5  # between two readings
_AT_REST = 4  # readings in a row: a pause between two drops is shorter
_WAVER, _STEP = 2, 20  # in last digits: what a load at rest may show, and the least that is another load
_EMPTY = Decimal("0.01")  # of the last weight taken: no more than a pan's zero drifts


class SteadyWeight:
    def __init__(self) -> None:
        self._taken: Decimal | None = None
        self._latest: Decimal | None = None
        self._count = 0
        self._is_new = True

    def hear(self, weight: Decimal, *, may_repeat: bool = False) -> bool:
        """Return whether to take it. With `may_repeat`, the load that was just taken will do again."""
        digit = Decimal(1).scaleb(int(weight.as_tuple().exponent))
        change = None if self._latest is None else abs(weight - self._latest)
        self._count = self._count + 1 if change is not None and change <= _WAVER * digit else 1
        # Each reading is held against the one before, so slow evaporation never adds up to a new load.
        self._is_new |= change is not None and change > _STEP * digit
        self._latest = weight
        if weight <= max(_STEP * digit, _EMPTY * (self._taken or 0)):
            return False
        return self._count >= _AT_REST if self._is_new else may_repeat

    def took(self, weight: Decimal) -> None:
        """A weight was recorded, in whatever way."""
        self._taken = self._latest = weight
        self._is_new = False
