"""Draws a series: its parameters, the grid of readings, and the figures beside it."""

from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

from ...calc.rounding import to_place, to_significant
from ...model.field import Field
from ...model.figure import Figure
from ...model.message import Quantity, joined, msg, percent
from ...wording.words import Words
from ..cells import Cell
from ..charts import gauge, spectrum_plot
from ..formview import refusal_lines, value_spans
from ..text import BLANK, MARKS, Line, Span, beside, line, line_width, pad, plain, width, window, wrap

if TYPE_CHECKING:
    from .series import SeriesPage

_FIGURES = 29  # the least width of the figures, when they stand beside the grid


def draw_series(page: "SeriesPage", room: int, height: int) -> tuple[list[Line], int]:
    work, form = page.work, [cell for cell in page.cells if cell.place is None]
    current = work.cell
    if current.place is None:
        rows, focus = page.rows(form, room)
        return [*rows, BLANK, *_table(page, room, height - len(rows) - 1)][: max(height, len(rows))], focus
    recorded = (c for c in form if c.value is not None and c.field and c.field.key not in page.step.each)
    parts = (msg("common.at", place=c.label, cause=c.worded(c.value)) for c in recorded)
    summary = work.words(joined(*parts, separator=" · "))
    # It takes the lines that the grid can spare, and at least one.
    spare = max(height - 3 - max(map(page.wanted, page.columns), default=0) - 2 * (len(page.columns) > 2), 1)
    rows = list(wrap(summary, room, "dim")) if summary else []
    if len(rows) > spare:
        rows[spare - 1 :] = [line(pad(" ".join(map(plain, rows[spare - 1 :])), room), "dim")]
    rows += [BLANK] if len(rows) + 2 < spare else []
    refusal = refusal_lines(work, room)
    table = _table(page, room, height - len(rows) - len(refusal))
    under = next(
        (index + 1 for index, spans in enumerate(table) if any(style == "cursor" for _, style in spans)), 0
    )
    return [*rows, *table[:under], *refusal, *table[under:]], 0


def _table(page: "SeriesPage", room: int, height: int) -> list[Line]:
    if not page.columns or height < 4:
        return []
    sizes = [_column_width(page, column) for column in page.columns]
    used = 3 + sum(size + 1 for size in sizes)
    derived = [(), *page.point.rows.values()][-1]
    extra = max((width(page.work.words(figure.shown.value)) + 1 for figure in derived), default=0)
    side = used + _FIGURES <= room
    if used + extra + side * _FIGURES > room:
        derived, extra = (), 0
    heading, rows, focus = _grid(page, sizes, derived, extra)
    if side:
        panel = _panel(page, min(room - used - extra, 64), roomy=height > 20)
        return beside([heading, *window(rows, focus, height - 1)], used + extra, [BLANK, *panel][:height])
    brief = _brief(page, room)
    return [heading, *window(rows, focus, height - 1 - len(brief)), *brief]


def _heading(words: Words, column: Field) -> str:
    unit = words.unit(column.unit) if column.unit and column.type != "angle" else None
    return words(joined(column.heading or column.label, unit, separator=", "))


def _column_width(page: "SeriesPage", column: Field) -> int:
    words = page.work.shell.words
    longest = max((width(words(value)) for value in page.values(column)), default=0)
    several = len(page.columns) > 2
    least = 11 if column.type == "angle" or len(page.columns) == 1 else 9
    return min(max(least, longest + 1, 0 if several else width(_heading(words, column))), 22) + 3 * several


def _grid(
    page: "SeriesPage", sizes: Sequence[int], derived: Sequence[Figure], extra: int
) -> tuple[Line, list[Line], int]:
    work, words = page.work, page.work.shell.words
    cells = {cell.place: cell for cell in page.cells if cell.place}
    focus = (work.cell.place or (0, 0))[0]
    count = max(focus + 1, *(max(page.wanted(column), len(page.values(column))) for column in page.columns))
    names = [_heading(words, column) for column in page.columns]
    names = [
        name if width(name) <= size else words(c.heading or c.label)
        for name, size, c in zip(names, sizes, page.columns, strict=True)
    ]
    heading = "   " + "".join(pad(name, size) + " " for name, size in zip(names, sizes, strict=True))
    rows: list[Line] = []
    for row in range(count):
        spans: Line = line(f"{row + 1:>2} ", "dim")
        for index, size in enumerate(sizes):
            spans += _grid_cell(page, cells.get((row, index)), size)
        rows.append(
            spans + line(pad(words(derived[row].shown.value), extra), "dim") if row < len(derived) else spans
        )
    return (
        line(heading + (pad(words(derived[0].spec.label), extra - 1) if derived else ""), "dim"),
        rows,
        focus,
    )


def _grid_cell(page: "SeriesPage", cell: Cell | None, size: int) -> Line:
    if cell is None:
        return line(" " * (size + 1))
    status = page.cell_status(cell)
    mark = MARKS[status] if status not in ("", "pass") else (" ", "")
    if cell.id == page.work.cursor:
        return (*value_spans(page.work, cell, size - 1), mark, (" ", ""))
    text = pad(page.work.words(cell.value), size - 1).rstrip()
    return ((text, mark[1]), mark, (" " * (size - width(text)), ""))


def _live(page: "SeriesPage") -> list[Figure]:
    figures = page.point.figures
    return [figures[name] for name, spec in page.step.figures.items() if spec.live and name in figures]


def _mark(figure: Figure) -> Span:
    return ("", "") if figure.within is None else MARKS["pass" if figure.within else "fail"]


def _panel(page: "SeriesPage", room: int, *, roomy: bool) -> list[Line]:
    words, point = page.work.shell.words, page.point
    live = sorted(_live(page), key=lambda figure: figure.limit is not None)
    values = [words(figure.shown) for figure in live]
    labels = min(
        max((width(words(figure.spec.label)) for figure in live), default=0),
        room - 3 - max(map(width, values), default=0),
    )
    rows: list[Line] = []
    for figure, value in zip(live, values, strict=True):
        style = "bad" if figure.within is False else "bold" if point.full else ""
        rows.append(((pad(words(figure.spec.label), labels) + " ", ""), (value + " ", style), _mark(figure)))
        if (limit := figure.shown_limit) is not None:
            text = pad("  " + words(limit.brief()), 12) + " "
            bar = point.figures.get(page.step.bar) if figure.spec.name == page.step.chart else None
            rows.append(((text, "dim"), *gauge(figure, bar and bar.value, min(room - width(text), 36))))
    if point.result is not None:
        rows += [BLANK, *wrap(words(point.result), room, "bold")]
    if spectrum := _spectrum(page):
        rows += spectrum_plot(spectrum, room, 10 if roomy else 4, spectrum_ends(words))
    if roomy and point.budget:
        rows.append(BLANK)
        for term in point.budget:
            share = pad(words(percent(to_place(term.share, 0))), 5, right=True)
            text = f"{pad(words(term.label), 18)} {pad(words(to_significant(term.u)), 11)} {share} "
            rows.append(((text, "dim"), ("█" * round(float(term.share) * max(room - 38, 0) / 100), "accent")))
    return rows


def spectrum_ends(words: Words) -> tuple[str, str]:
    return words(Quantity(3, "µm")), words(Quantity(20, "µm"))


def _spectrum(page: "SeriesPage") -> Sequence[Decimal]:
    """Return the spectrum of the reading under the cursor, or else the latest."""
    spectra = page.table.get("spectra", ())
    row = (page.work.cell.place or (-1, 0))[0]
    return next((s for s in spectra if s.get("reading") == row + 1), spectra[-1] if spectra else {}).get(
        "values", ()
    )


def _brief(page: "SeriesPage", room: int) -> list[Line]:
    """Where the grid takes the whole width, the figures run on below it."""
    words = page.work.shell.words
    rows: list[Line] = [BLANK]
    for figure in _live(page):
        limit = figure.shown_limit
        text = words(joined(figure.spec.symbol, "=", figure.shown, limit and limit.brief())) + " "
        spans: Line = ((text, "bad" if figure.within is False else "bold"), _mark(figure))
        if line_width(rows[-1] + spans) >= room:
            rows.append(BLANK)
        rows[-1] += line(" ") + spans if rows[-1] else spans
    return rows
