"""A difference of two circle readings, written as the readings are."""

from collections.abc import Iterator
from decimal import Decimal

from ...calc.rounding import last_place, to_place
from ...model.angle import Angle
from ...model.assessment import Point
from ...model.figure import Figure

_MARKS = "°′″"
_SECONDS = {"°": 3600, "′": 60, "″": 1}


def as_read(figure: Figure, point: Point) -> Angle | None:
    """Return −4°29.49′ for −269.490′. None if the figure is not an angle that comes from angles."""
    unit, steps = figure.spec.unit, list(_steps(point))
    if unit not in _SECONDS or not steps:
        return None
    mark = "″" if unit == "″" or any(own == "″" for own, _ in steps) else "′"
    place = min(0, *(last_place((step / _SECONDS[mark]).normalize()) for _, step in steps))
    size = to_place(abs(figure.value) * _SECONDS[unit] / _SECONDS[mark], place, figure.rounding)
    seconds = size * _SECONDS[mark]
    first = "°" if seconds >= 3600 else unit
    text = ""
    for own in _MARKS[_MARKS.index(first) : _MARKS.index(mark) + 1]:
        part, size = (size, size) if own == mark else divmod(size, _SECONDS[own] // _SECONDS[mark])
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
                mark, decimals = value.text[-1], len(value.text[:-1].partition(".")[2])
                yield mark, Decimal(_SECONDS[mark]).scaleb(-decimals)
