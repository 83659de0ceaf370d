"""An angle with the digits that it was read to."""

from decimal import Decimal

from .immutable import immutable

SECONDS_IN = {"°": 3600, "′": 60, "″": 1}


@immutable
class Angle:
    """`text` is the angle as stored, such as 354°20.09′; `seconds` is its exact signed size."""

    text: str
    seconds: Decimal

    @property
    def last_digit(self) -> Decimal:
        """What its last digit is worth, in seconds."""
        decimals = len(self.text[:-1].partition(".")[2])
        return Decimal(SECONDS_IN[self.text[-1]]).scaleb(-decimals)

    def __str__(self) -> str:
        return self.text
