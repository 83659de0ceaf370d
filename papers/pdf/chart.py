"""Each point's figure, with its uncertainty as a bar, between its limits."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from ..blocks import Chart
from .pen import GREY, NAVY, RED, Face, Pen
from .strip import MARGIN, RIGHT, Strip, kept, text_strips

_HEIGHT = 32.0
_FACE = Face(6.5, colour=GREY)
_GRID, _ALLOWED = (218, 222, 228), (242, 247, 242)


def ticks_of(low: Decimal, high: Decimal) -> list[Decimal]:
    """Return round numbers, 1, 2 or 5 times a power of ten apart, that reach beyond both ends."""
    rough = (high - low) / 6
    step = next(s for n in (1, 2, 5, 10) if (s := Decimal(n).scaleb(rough.adjusted()).normalize()) >= rough)
    first = int((low / step).to_integral_value(ROUND_CEILING)) - 1 if low else 0
    last = int((high / step).to_integral_value(ROUND_FLOOR)) + 1
    return [step * number for number in range(first, last + 1)]


def chart_strips(pen: Pen, chart: Chart) -> list[Strip]:
    ticks = ticks_of(*chart.extent)
    labels = [chart.number(tick) if tick else "0" for tick in ticks]
    left = MARGIN + max(pen.width(label, _FACE) for label in labels) + 2
    slot = (RIGHT - left) / len(chart.points)
    names = [pen.wrap(point.name, slot - 0.6, _FACE) for point in chart.points]
    names = [lines if len(lines) <= 3 else [*lines[:2], "…"] for lines in names]

    def draw(top: float) -> None:
        def y(value: Decimal) -> float:
            return top + _HEIGHT * float((ticks[-1] - value) / (ticks[-1] - ticks[0]))

        for number, point in enumerate(chart.points):
            if point.low is not None or point.high is not None:
                upper = y(ticks[-1] if point.high is None else point.high)
                lower = y(ticks[0] if point.low is None else point.low)
                pen.box(left + number * slot, upper, slot, lower - upper, edge=None, fill=_ALLOWED)
        for tick, label in zip(ticks, labels, strict=True):
            pen.line(left, y(tick), RIGHT, y(tick), _GRID if tick else GREY, 0.1 if tick else 0.2)
            pen.text(left - 1.2, y(tick) - _FACE.leading / 2, label, _FACE, 1)
        pen.box(left, top, RIGHT - left, _HEIGHT)
        for number, (point, lines) in enumerate(zip(chart.points, names, strict=True)):
            x, colour = left + (number + 0.5) * slot, NAVY if point.within else RED
            pen.pdf.set_dash_pattern(1.2, 0.8)
            for limit in (point.low, point.high):
                if limit is not None:
                    pen.line(x - slot / 2, y(limit), x + slot / 2, y(limit), RED, 0.3)
            pen.pdf.set_dash_pattern(0.3, 0.6)
            for limit in (point.accepted_low, point.accepted_high):
                if limit is not None:
                    pen.line(x - slot / 2, y(limit), x + slot / 2, y(limit), NAVY, 0.3)
            pen.pdf.set_dash_pattern()
            if point.bar:
                ends = y(point.value - point.bar), y(point.value + point.bar)
                pen.line(x, ends[0], x, ends[1], colour, 0.25)
                for end in ends:
                    pen.line(x - 1, end, x + 1, end, colour, 0.25)
            pen.dot(x, y(point.value), 0.75, colour)
            pen.lines(x, top + _HEIGHT + 0.8, lines, _FACE, 0.5)

    height = _HEIGHT + 1.2 + _FACE.leading * max(map(len, names))
    return [*kept(text_strips(pen, chart.caption, Face(8, bold=True), before=2.2)), Strip(height, draw, 2)]
