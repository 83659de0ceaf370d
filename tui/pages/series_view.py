"""Draws a series: its parameters, the grid of readings, and the figures beside it."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from ...model.assessment import Point
from ...model.decision import Decision
from ...model.field import Field
from ...model.figure import Figure
from ...model.message import Quantity, joined, msg
from ...wording.words import Words
from ..cells import InputCell
from ..charts import gauge, spectrum_plot
from ..formview import refusal_lines, value_spans
from ..text import (
    BLANK,
    MARKS,
    ScreenLine,
    Span,
    beside,
    column_headings,
    line,
    line_width,
    pad,
    plain,
    width,
    window,
    wrap,
)
from .page import SessionPage
from .readings import ReadingGrid

_FIGURES = 29  # the least width of the figures, when they stand beside the grid


class SeriesView:
    def __init__(self, page: SessionPage, grid: ReadingGrid) -> None:
        self._page, self._grid, self._point = page, grid, grid.point
        self._work, self._words = page.work, page.work.shell.words

    def draw(self, room: int, height: int) -> tuple[list[ScreenLine], int]:
        form = [cell for cell in self._page.cells if cell.place is None]
        if self._work.cell.place is None:
            rows, focus = self._page.rows(form, room)
            table = self._table(room, height - len(rows) - 1)
            return [*rows, BLANK, *table][: max(height, len(rows))], focus
        rows = self._folded(form, room, height)
        refusal = refusal_lines(self._work, room)
        table = self._table(room, height - len(rows) - len(refusal))
        under_cursor = next((number for number, spans in enumerate(table, 1) if _has_cursor(spans)), 0)
        return [*rows, *table[:under_cursor], *refusal, *table[under_cursor:]], 0

    def _folded(self, form: Sequence[InputCell], room: int, height: int) -> list[ScreenLine]:
        """Sum up the parameters in the lines that the grid can spare, and at least one."""
        parts = [
            msg("common.at", place=cell.label, cause=cell.worded(cell.value))
            for cell in form
            if cell.value is not None and cell.field and cell.field.key not in self._point.step.each
        ]
        summary = self._words(joined(*parts, separator=" · "))
        readings = max(map(self._grid.wanted, self._grid.columns), default=0)
        figures_below = 2 if len(self._grid.columns) > 2 else 0
        spare = max(height - 3 - readings - figures_below, 1)
        rows = list(wrap(summary, room, "dim")) if summary else []
        if len(rows) > spare:
            overflow = " ".join(map(plain, rows[spare - 1 :]))
            rows[spare - 1 :] = [line(pad(overflow, room), "dim")]
        if len(rows) + 2 < spare:
            rows.append(BLANK)
        return rows

    def _table(self, room: int, height: int) -> list[ScreenLine]:
        if not self._grid.columns or height < 4:
            return []
        sizes = [self._column_width(column) for column in self._grid.columns]
        used = 3 + sum(size + 1 for size in sizes)
        figures_beside = used + _FIGURES <= room
        # Of the figures that each reading has, only the last is shown, and only if there is room.
        derived = next(reversed(list(self._point.rows.values())), ())
        extra = max((width(self._words(figure.shown.value)) + 1 for figure in derived), default=0)
        spare = room - used - (_FIGURES if figures_beside else 0)
        meant = self._meant()
        if meant and (needed := max(map(width, meant.values())) + 2) <= spare:
            derived, extra = (), needed
        else:
            meant = {}
        if extra > spare:
            derived, extra = (), 0
        heading = self._headings(sizes, derived, extra)
        rows, focus = self._readings(sizes, derived, meant, extra)
        if figures_beside:
            size = min(room - used - extra, 64)
            panel = _panel(self._words, self._point, self._spectrum(), size, height)
            title = line(pad(self._words(msg("look.figures")), size), "heading") if panel else BLANK
            return beside([heading, *window(rows, focus, height - 1)], used + extra, [title, *panel][:height])
        figures = _run_on(self._words, self._point, room)
        return [heading, *window(rows, focus, height - 1 - len(figures)), *figures]

    def _meant(self) -> dict[int, str]:
        """Return, by row, what its reading was probably meant to be."""
        guesses = ((cell.place, self._page.meant(cell)) for cell in self._page.cells)
        return {place[0]: self._words(guess) for place, guess in guesses if place and guess}

    def _heading(self, column: Field) -> str:
        unit = self._words.unit(column.unit) if column.unit and column.type != "angle" else None
        return self._words(joined(column.heading or column.label, unit, separator=", "))

    def _column_width(self, column: Field) -> int:
        count = len(self._grid.columns)
        longest = max((width(self._words(value)) for value in self._grid.values(column)), default=0)
        size = max(11 if column.type == "angle" or count == 1 else 9, longest + 1)
        if count > 2:  # there is no room for whole headings
            return min(size, 22) + 3
        return min(max(size, width(self._heading(column))), 22)

    def _headings(self, sizes: Sequence[int], derived: Sequence[Figure], extra: int) -> ScreenLine:
        names = [("№", 2)]
        for column, size in zip(self._grid.columns, sizes, strict=True):
            name = self._heading(column)
            if width(name) > size:  # the unit goes first
                name = self._words(column.heading or column.label)
            names.append((name, size))
        if derived:
            spec = derived[0].spec
            label = self._words(spec.label)
            names.append((label if width(label) < extra else spec.symbol, extra - 1))
        return column_headings(names)

    def _readings(
        self, sizes: Sequence[int], derived: Sequence[Figure], meant: Mapping[int, str], extra: int
    ) -> tuple[list[ScreenLine], int]:
        grid, place = self._grid, self._work.cell.place
        cells = {cell.place: cell for cell in self._page.cells if cell.place}
        focus = place[0] if place else 0
        lengths = [max(grid.wanted(column), len(grid.values(column))) for column in grid.columns]
        rows: list[ScreenLine] = []
        for row in range(max(focus + 1, *lengths)):
            spans = line(f"{row + 1:>2} ", "dim")
            for index, size in enumerate(sizes):
                spans += self._reading(cells.get((row, index)), size)
            if row < len(derived):
                spans += line(pad(self._words(derived[row].shown.value), extra), "dim")
            if row in meant:
                spans += line(pad(meant[row], extra), "warn")
            rows.append(spans)
        return rows, focus

    def _reading(self, cell: InputCell | None, size: int) -> ScreenLine:
        if cell is None:
            return line(" " * (size + 1))
        status = self._page.cell_status(cell)
        mark = MARKS[status] if status not in ("", "pass") else (" ", "")
        if cell.id == self._work.cursor:
            return (*value_spans(self._work, cell, size - 1), mark, (" ", ""))
        text = pad(self._words(cell.value), size - 1).rstrip()
        return ((text, "warn" if status == "doubt" else mark[1]), mark, (" " * (size - width(text)), ""))

    def _spectrum(self) -> Sequence[Decimal]:
        """Return the spectrum of the reading under the cursor, or else the latest."""
        spectra, place = self._point.table.get("spectra"), self._work.cell.place
        if not spectra:
            return ()
        own = (spectrum for spectrum in spectra if place and spectrum.get("reading") == place[0] + 1)
        return next(own, spectra[-1]).get("values", ())


def _has_cursor(spans: ScreenLine) -> bool:
    return any(style == "cursor" for _, style in spans)


def _live(point: Point) -> list[Figure]:
    figures = point.figures
    return [figures[name] for name, spec in point.step.figures.items() if spec.live and name in figures]


def _mark(figure: Figure) -> Span:
    return ("", "") if figure.within is None else MARKS["pass" if figure.within else "fail"]


def _decided(figure: Figure, decision: Decision) -> object:
    acceptance = figure.shown_acceptance
    accepted = acceptance and msg("decision.accepted", bounds=acceptance.brief())
    return joined(accepted, msg("decision.p", p=decision.shown_probability), separator=", ")


def _panel(
    words: Words, point: Point, spectrum: Sequence[Decimal], room: int, height: int
) -> list[ScreenLine]:
    live = sorted(_live(point), key=lambda figure: figure.limit is not None)
    values = [words(figure.shown) for figure in live]
    labels = min(
        max((width(words(figure.spec.label)) for figure in live), default=0),
        room - 3 - max(map(width, values), default=0),
    )
    rows: list[ScreenLine] = []
    for figure, value in zip(live, values, strict=True):
        style = "bad" if figure.within is False else "bold" if point.full else ""
        label = words(figure.spec.label)
        if width(label) > labels and len(parts := wrap(label, max(labels, 1))) == 2:  # rather than cut a term
            rows.append(parts[0])
            label = plain(parts[1])
        rows.append(((pad(label, labels) + " ", ""), (value + " ", style), _mark(figure)))
        if (limit := figure.shown_limit) is not None:
            text = pad("  " + words(limit.brief()), 12) + " "
            bar = point.figures.get(point.step.bar) if figure.spec.name == point.step.chart else None
            rows.append(((text, "dim"), *gauge(figure, bar and bar.value, min(room - width(text), 36))))
        if figure.decision is not None:
            rows += wrap(words(_decided(figure, figure.decision)), room, "dim", ("  ", ""))
    if point.result is not None:
        rows += [BLANK, *wrap(words(point.result), room, "bold")]
    if spectrum:
        rows += spectrum_plot(spectrum, room, 10 if height > 20 else 4, spectrum_ends(words))
    return rows


def spectrum_ends(words: Words) -> tuple[str, str]:
    return words(Quantity(3, "µm")), words(Quantity(20, "µm"))


def _run_on(words: Words, point: Point, room: int) -> list[ScreenLine]:
    """Where the grid takes the whole width, the figures run on below it."""
    rows: list[ScreenLine] = [BLANK]
    for figure in _live(point):
        limit = figure.shown_limit
        text = words(joined(figure.spec.symbol, "=", figure.shown, limit and limit.brief())) + " "
        spans: ScreenLine = ((text, "bad" if figure.within is False else "bold"), _mark(figure))
        if line_width(rows[-1] + spans) >= room:
            rows.append(BLANK)
        rows[-1] += line(" ") + spans if rows[-1] else spans
    return rows
