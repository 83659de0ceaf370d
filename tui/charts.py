"""Small charts made of characters."""

from collections.abc import Sequence
from decimal import Decimal

from ..calc.rounding import last_place
from ..model.field import Bounds
from ..model.figure import Figure
from .text import ScreenLine, Span, line, merged, pad

_BLOCKS = " ▁▂▃▄▅▆▇█"


def gauge(figure: Figure, uncertainty: Decimal | None, room: int) -> ScreenLine:
    """Draw a figure between its limits: [───┼═●═──]. The double line is its uncertainty."""
    limit = figure.limit
    if limit is None or limit.high is None or not figure.value.is_finite():
        return ()
    low = Decimal(0) if limit.low is None else limit.low
    inner = (room - 4) // 2 * 2 + 1  # odd, so that the track has a middle
    if limit.high <= low:
        return ()
    span = limit.high - low

    def place(value: Decimal) -> int:
        return round(max(min((value - low) / span, Decimal(1)), Decimal(0)) * (inner - 1))

    track: list[Span] = [("─", "dim")] * inner
    if low < 0 < limit.high:
        track[place(Decimal(0))] = ("┼", "dim")
    if figure.value not in limit:
        left = figure.value <= low
        return (
            ("◄[", "bad") if left else ("[", "dim"),
            *merged(track),
            ("]", "dim") if left else ("]►", "bad"),
        )
    style = "good" if figure.within else "bad"  # a guard band may reject it inside the limit
    if uncertainty:
        for at in range(place(figure.value - uncertainty), place(figure.value + uncertainty) + 1):
            track[at] = ("═", style)
    track[place(figure.value)] = ("●", style)
    return (("[", "dim"), *merged(track), ("]", "dim"))


def spread(value: Decimal, uncertainty: Decimal, reach: Decimal, room: int) -> ScreenLine:
    """Draw a figure that has no limit, on a track that goes `reach` to either side of zero."""
    if not reach or not (value + uncertainty).is_finite():
        return ()
    half = (room - 4) // 2

    def place(at: Decimal) -> int:
        return half + round(at / reach * half)

    track: list[Span] = [("─", "dim")] * (2 * half + 1)
    track[half] = ("┼", "dim")
    if uncertainty:
        for at in range(place(value - uncertainty), place(value + uncertainty) + 1):
            track[at] = ("═", "accent")
    track[place(value)] = ("●", "accent")
    return ((" ", ""), *merged(track))


def share_bar(percent: Decimal, room: int) -> ScreenLine:
    length = round(max(min(percent, Decimal(100)), Decimal(0)) * room / 100)
    return (("━" * length, "accent"),)


def trend_scale(values: Sequence[Decimal], limit: Bounds) -> tuple[Decimal, Decimal]:
    """Take in the values and the limit. A change in the last digit must not fill the whole height."""
    ends = [*values, *(end for end in (limit.low, limit.high) if end is not None)]
    low, high = min(ends), max(ends)
    lack = max(Decimal(12).scaleb(min(map(last_place, values))) - (high - low), Decimal(0))
    return low - lack / 2, high + lack / 2


def trend(
    values: Sequence[Decimal], limit: Bounds, scale: tuple[Decimal, Decimal], room: int, height: int = 1
) -> list[ScreenLine]:
    """Draw values in their order. Where several share a column, one beyond the limit is the one drawn."""
    low, high = scale
    rows: list[list[Span]] = [[] for _ in range(height)]
    for column in range(room):
        first = column * len(values) // room
        own = values[first : max((column + 1) * len(values) // room, first + 1)]
        value = next((value for value in own if value not in limit), own[-1])
        eighths = 1 + round((value - low) / (high - low) * (8 * height - 2))
        for below, spans in enumerate(reversed(rows)):
            spans.append(
                (_BLOCKS[max(min(eighths - 8 * below, 8), 0)], "accent" if value in limit else "bad")
            )
    return [merged(spans) for spans in rows]


def spectrum_plot(
    values: Sequence[Decimal], room: int, height: int, ends: tuple[str, str]
) -> list[ScreenLine]:
    """Plot reflectance from 0 to 1 against wavelength. `ends` label the first and last wavelength."""
    columns = min(room - 3, len(values))
    if columns < 2:
        return []
    levels = [float(values[round(at * (len(values) - 1) / (columns - 1))]) * height for at in range(columns)]
    rows: list[ScreenLine] = []
    for row in reversed(range(height)):
        bars = "".join(_BLOCKS[round(max(min(level - row, 1), 0) * 8)] for level in levels)
        axis = {0: "0 ┤", height - 1: "1 ┤"}.get(row, "  │")
        rows.append(((axis, "dim"), (bars, "accent")))
    return [
        *rows,
        line("   " + pad(ends[0], columns // 2) + pad(ends[1], columns - columns // 2, right=True), "dim"),
    ]
