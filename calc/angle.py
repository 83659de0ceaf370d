"""An angle with the digits that it was read to."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True, slots=True)
class Angle:
    """`text` is the angle as stored, such as 354°20.09′; `seconds` is its exact signed size."""

    text: str
    seconds: Decimal

    def __str__(self) -> str:
        return self.text
