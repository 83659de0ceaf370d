"""Draws the grid. Only the rows and columns on the screen are worked out."""

from collections.abc import Iterator, Sequence
from functools import partial

from ...model.message import Message, joined, msg
from ..formview import entry_notes, refusal_lines, shown_value, value_spans
from ..pages.page import SessionPage
from ..pages.result import against_limit
from ..pages.series import SeriesPage
from ..panels import Panel, divider, framed, top_line
from ..text import (
    BLANK,
    MARKS,
    ScreenLine,
    Span,
    drawn_window,
    filled,
    fit,
    line,
    pad,
    pad_apart,
    width,
    wrap,
)
from ..work.doubts import keys_hint
from .column import Column
from .grid import END, Grid, Spot
from .layout import Block, Row, Slot

_NOTES, _MOST_NOTES = 4, 9  # lines; the first are always kept, so that the rows do not jump
_NARROWEST, _OF_ANGLES, _WIDEST = 11, 14, 20
_PENDING = line("…", "dim")  # for what is not recorded or judged yet


class GridView:
    def __init__(self, grid: Grid) -> None:
        self._grid, self._top = grid, -1  # the first block on the screen
        self._labels = self._size = 0
        self._shown: Sequence[Column] = ()
        self._place: tuple[Block, Row] | None = None  # these two are of the frame being drawn
        self._known: dict[Block, dict[Row, Slot]] = {}

    def _words(self, value: object) -> str:
        return self._grid.shell.words(value)

    def draw(self, columns: int, height: int) -> list[ScreenLine]:
        self._place, self._known = self._grid.active.place, {}
        self._choose_columns(columns - 2)
        alarms = [
            fit(spans, columns, "alarm")
            for text in self._alarms()
            for spans in wrap(self._words(text), columns - 1, "alarm", (" ", "alarm"))
        ][:3]
        notes = list(self._notes(columns - 2))[:_MOST_NOTES]
        space = height - len(alarms) - 2 - max(len(notes), _NOTES) - 1
        rows = [self._states(), *filled(self._body(space), space), divider(), *notes]
        _, *sides = framed(Panel("", rows), columns, height - len(alarms), active=True)
        return [*alarms, top_line(self._serials(), columns), *sides]

    def _choose_columns(self, room: int) -> None:
        """They scroll by whole screens, so that most keys redraw little."""
        grid = self._grid
        steps = grid.active.draft.session.profile.steps.values()
        has_angles = any(field.type == "angle" for step in steps for field in step.fields)
        self._labels = 23 if room < 99 else 36
        count = min((room - self._labels) // (_OF_ANGLES if has_angles else _NARROWEST), len(grid.columns))
        self._size = min((room - self._labels) // count, _WIDEST)
        self._labels = min(room - count * self._size, 48)
        first = min(grid.columns.index(grid.active) // count * count, len(grid.columns) - count)
        self._shown = grid.columns[first : first + count]

    def _alarms(self) -> Iterator[object]:
        for column in self._grid.columns:
            if (cause := column.draft.saver.state.cause) is not None and column.draft.barred is None:
                yield _about(column, msg("work.not-saved", cause=cause))
        yield from self._grid.room_keeper.capture.alerts()

    def _serials(self) -> list[tuple[Span, int]]:
        grid, shown = self._grid, self._shown
        first, count = grid.columns.index(shown[0]), len(grid.columns)
        place = self._words(msg("look.side-by-side"))
        if len(shown) < count:
            span = self._words(msg("grid.span", first=first + 1, last=first + len(shown), count=count))
            place = f"{'◄' if first else ''} {span} {'►' if first + len(shown) < count else ''}".strip()
        serials = [self._words(column.serial) for column in grid.columns]
        names: list[tuple[Span, int]] = [
            ((pad(f" {place}", self._labels - 1).rstrip(), "title"), self._labels)
        ]
        for column in shown:
            text = pad_apart(self._words(column.serial), self._size - 1, serials)
            names.append(((text.rstrip(), "bar" if column is grid.active else "bold"), self._size))
        return names

    def _states(self) -> ScreenLine:
        spans = line(pad(self._grid.room_keeper.capture.sensor_text(), self._labels - 1) + " ", "accent")
        for column in self._shown:
            if self._grid.is_behind(column):
                spans += fit(_PENDING, self._size)
                continue
            verdict = column.draft.assessment.verdict
            if column.draft.barred is not None:
                text = msg("grid.locked")
            elif column.draft.session.issued:
                text = msg("grid.issued")
            else:
                text = "" if verdict == "incomplete" else column.draft.assessment.worded_verdict
            mark = MARKS["doubt" if column.has_doubts else verdict]
            spans += (mark, (pad(f" {self._words(text)}", self._size - 2) + " ", mark[1]))
        return spans

    # Rows

    def _body(self, space: int) -> list[ScreenLine]:
        spot, blocks = self._grid.spot, self._grid.blocks
        if not blocks:
            return [self._end()]
        here = blocks.index(spot.block) if spot else len(blocks) - 1
        rows = self._rows(blocks[here])
        end = [self._end()] if here == len(blocks) - 1 else []
        if len(rows) + len(end) >= space:  # its title stays above the readings
            focus = list(rows).index(spot.row) if spot else len(rows) - 1
            draw = partial(self._row, blocks[here])
            readings = drawn_window(list(rows.items()), lambda pair: draw(*pair), focus, space - 1 - len(end))
            return [self._title(blocks[here]), *readings, *end]
        # The point before stays in view if it can, since its figures have only just appeared.
        spare = space - len(rows) - 1 - len(end)
        if not self._fits(blocks, self._top, here, spare):
            self._top = here - 1 if self._fits(blocks, here - 1, here, spare) else here
        lines: list[ScreenLine] = []
        for block in blocks[self._top :]:
            if len(lines) >= space:
                return lines
            lines.append(self._title(block))
            for row, slot in list(self._rows(block).items())[: space - len(lines)]:
                lines.append(self._row(block, row, slot))
        return [*lines, self._end()]

    def _fits(self, blocks: Sequence[Block], top: int, here: int, spare: int) -> bool:
        if not 0 <= top <= here or here - top > spare:
            return False
        return sum(len(self._rows(block)) + 1 for block in blocks[top:here]) <= spare

    def _rows(self, block: Block) -> dict[Row, Slot]:
        if block not in self._known:
            rows = self._grid.rows(block).items()
            self._known[block] = {row: s for row, s in rows if s.is_shown or (block, row) == self._place}
        return self._known[block]

    def _end(self) -> ScreenLine:
        active = self._grid.active
        if active.cursor != END:
            return BLANK
        typed = (line(" ") + active.line.spans(20)) if active.line.text else BLANK
        return line(self._words(active.cell.label), "cursor") + typed

    def _page_of(self, block: Block) -> SessionPage:
        return next(column.blocks[block] for column in self._grid.columns if block in column.blocks)

    def _title(self, block: Block) -> ScreenLine:
        others = (self._words(self._page_of(other).short) for other in self._grid.blocks)
        spans = line(
            pad_apart(self._words(self._page_of(block).short), self._labels - 1, others) + " ", "title"
        )
        for column in self._shown:
            if any(spot.column is column and spot.block == block for spot in self._grid.owed):
                spans += fit(BLANK, self._size)
                continue
            key = (block, self._size, self._grid.shell.words)
            if key not in column.drawn:
                column.drawn[key] = fit(self._outcome(column.blocks.get(block)), self._size)
            spans += column.drawn[key]
        return spans

    def _outcome(self, page: SessionPage | None) -> ScreenLine:
        if page is None:
            return (MARKS["void"],)
        if page.status == "incomplete" and not (isinstance(page, SeriesPage) and page.point.failed):
            return BLANK
        chart = page.point.figures.get(page.step.chart) if isinstance(page, SeriesPage) else None
        mark = MARKS["fail" if page.status == "incomplete" else page.status]
        value = pad(self._words(chart.shown.value) if chart else "", self._size - 2).rstrip()
        return ((value, mark[1] if page.status == "fail" else "dim"), mark)

    def _row(self, block: Block, row: Row, slot: Slot) -> ScreenLine:
        grid, field = self._grid, slot.field
        several = row.reading is not None and (field.count > 1 or field.advised > 1 or row.reading > 0)
        number = f" {(row.reading or 0) + 1}" if several else ""
        unit = f", {grid.shell.words.unit(field.unit)}" if field.unit and field.type != "angle" else ""
        label = pad(
            self._words(field.heading or field.label), self._labels - 3 - width(number + unit)
        ).rstrip()
        lead: Span = ("= ", "accent") if grid.is_shared(block, field) else ("  ", "")
        is_here = self._place == (block, row)
        spans: ScreenLine = (lead, (pad(label + number + unit, self._labels - 2), "bold" if is_here else ""))
        for column in self._shown:
            if Spot(block, row, column) in grid.owed:
                spans += fit(_PENDING, self._size)
                continue
            key = (block, row, self._size, grid.shell.words)
            if is_here and column is grid.active:
                spans += (
                    *value_spans(column, column.cell, self._size - 2),
                    self._mark(column, block, row),
                    (" ", ""),
                )
                continue
            if key not in column.drawn:
                column.drawn[key] = fit(self._value(column, block, row), self._size)
            spans += column.drawn[key]
        return spans

    def _mark(self, column: Column, block: Block, row: Row) -> Span:
        cell = column.cell_at(block, row)
        status = column.blocks[block].cell_status(cell) if cell else ""
        return MARKS[status] if status not in ("", "pass", "incomplete") else (" ", "")

    def _value(self, column: Column, block: Block, row: Row) -> ScreenLine:
        slot = column.slots(block).get(row)
        if slot is None or slot.cell is None or slot.cell.value is None:
            return line("·", "dim") if slot and slot.is_shown and column.is_measured else BLANK
        mark = self._mark(column, block, row)
        text = shown_value(column, slot.cell, slot.cell.value, self._size - 2).rstrip()
        return ((text, "dim" if column.is_read_only else "warn" if mark == MARKS["doubt"] else mark[1]), mark)

    # Notes

    def _notes(self, room: int) -> Iterator[ScreenLine]:
        """What needs an answer comes first. Whatever concerns another instrument names it."""
        grid, active = self._grid, self._grid.active
        if grid.halt is not None and active.holding:
            yield from active.note_lines(grid.halt, "fail", room)
            yield from wrap(self._words(msg("grid.halted")), room, "bold", ("  ", ""))
        else:
            yield from refusal_lines(active, room)
        if (doubted := grid.doubted) is not None and (doubt := doubted.doubt_in_view) is not None:
            yield from active.note_lines(_about(doubted, doubt.message), "doubt", room)
            yield from wrap(self._words(keys_hint(doubted, doubt)), room, "accent", ("  ", ""))
        for column in grid.columns:
            if column is not active and column.notice is not None:
                yield from active.note_lines(_about(column, column.notice.text), column.notice.status, room)
        if active.cursor != END:
            yield line(pad(self._words(self._where()), room), "bold")
        yield from entry_notes(active, room, help=False)
        for text in active.remarks():
            yield from wrap(self._words(text), room, "accent")
        if active.draft.barred is not None:
            yield from active.note_lines(active.draft.barred, "void", room)
        elif active.cursor != END:
            for text, status in list(active.page.notes(active.cell))[:1]:
                yield from active.note_lines(text, status, room)

    def _where(self) -> object:
        active = self._grid.active
        page = active.page
        chart = page.point.figures.get(page.step.chart) if isinstance(page, SeriesPage) else None
        return _about(active, joined(page.title, chart and against_limit(chart), separator="   "))


def _about(column: Column, text: object) -> Message:
    return msg("grid.about", serial=column.serial, text=text)
