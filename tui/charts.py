"""Small charts made of characters."""

from collections.abc import Sequence
from decimal import Decimal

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
