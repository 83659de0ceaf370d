"""The outcome of a self-test: what was expected, beside what was obtained."""

from datetime import datetime
from decimal import Decimal

from ..calc.immutable import immutable
from ..calc.rounding import last_place, to_place
from .message import Message, Quantity, msg


@immutable
class Comparison:
    """`what`, `expected` and `obtained` are message arguments."""

    what: object
    expected: object
    obtained: object
    agrees: bool
    gap: float | None = None  # of a reference case's figure, as a share of its tolerance


@immutable
class Section:
    title: object
    comparisons: tuple[Comparison, ...]
    case: bool = False  # a whole session, rather than a standard's example

    @property
    def agrees(self) -> bool:
        return bool(self.comparisons) and all(item.agrees for item in self.comparisons)

    def shown(self, *, everything: bool) -> list[Comparison]:
        """Of a case's figures, the one furthest from what is expected stands for those that agree."""
        furthest = max(
            (c for c in self.comparisons if c.gap is not None), key=lambda c: c.gap or 0, default=None
        )
        return [c for c in self.comparisons if everything or c.gap is None or c is furthest or not c.agrees]


@immutable
class SelfTest:
    time: datetime
    versions: tuple[tuple[str, str], ...]
    checksum: str
    sections: tuple[Section, ...]

    @property
    def passed(self) -> bool:
        return all(section.agrees for section in self.sections)

    @property
    def conclusion(self) -> Message:
        agreed = [item.agrees for section in self.sections for item in section.comparisons]
        if self.passed:
            return msg("selftest.passed", count=len(agreed))
        return msg("selftest.failed", count=len(agreed), wrong=agreed.count(False))


def printed(
    what: object, expected: str, obtained: Decimal, unit: str = "", *, within: str = ""
) -> Comparison:
    """Compare with a printed number: to half a unit of its last digit, unless a tolerance is given."""
    number = Decimal(expected)
    place = last_place(number)
    tolerance = Decimal(within) if within else Decimal(5).scaleb(place - 1)
    shown = to_place(obtained, place - 2) if last_place(obtained) < place - 2 else obtained
    return Comparison(
        what, Quantity(number, unit), Quantity(shown, unit), abs(obtained - number) <= tolerance
    )
