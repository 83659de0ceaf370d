"""A difference of two circle readings, written as the readings are."""

from collections.abc import Iterator
from decimal import Decimal

from ...calc.angle import SECONDS_IN
from ...calc.rounding import last_place, to_place
from ...model.angle import Angle
from ...model.assessment import Point
from ...model.figure import Figure

_MARKS = "°′″"


def as_read(figure: Figure, point: Point) -> Angle | None:
    """Return −4°29.49′ for −269.490′. None if the figure is not an angle that comes from angles."""
    unit, steps = figure.spec.unit, list(_steps(point))
    if unit not in SECONDS_IN or not steps:
        return None
    mark = "″" if unit == "″" or any(own == "″" for own, _ in steps) else "′"
    place = min(0, *(last_place((step / SECONDS_IN[mark]).normalize()) for _, step in steps))
    size = to_place(abs(figure.value) * SECONDS_IN[unit] / SECONDS_IN[mark], place, figure.rounding)
    seconds = size * SECONDS_IN[mark]
    first = "°" if seconds >= 3600 else unit
    text = ""
    for own in _MARKS[_MARKS.index(first) : _MARKS.index(mark) + 1]:
        part, size = (size, size) if own == mark else divmod(size, SECONDS_IN[own] // SECONDS_IN[mark])
        text += f"{'0' if text and part < 10 else ''}{part:f}{own}"
    sign = ""
    if seconds and figure.value < 0:
        sign = "-"
    elif seconds and figure.spec.signed:
        sign = "+"
    return Angle(sign + text, seconds.copy_sign(figure.value))


def _steps(point: Point) -> Iterator[tuple[str, Decimal]]:
    """Yield each reading's last mark, and what its last digit is worth in seconds."""
    for column in point.step.columns:
        for value in point.table.get(column.key, ()):
            if isinstance(value, Angle):
                yield value.text[-1], value.last_digit
