"""The main figure of every point, against its limit."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import groupby

from ...calc.immutable import replace
from ...model.assessment import Point
from ...model.figure import Figure
from ...model.message import joined, msg
from ...wording.words import Words
from ..charts import gauge, spread
from ..pages.result import against_limit
from ..panels import Panel
from ..text import BLANK, MARKS, ScreenLine, drawn_window, line, pad, pad_apart, width, wrap

_VALUE = 10  # cells, at least
_NEAR = 12  # points to either side, which may be in view with one


class _Run:
    """Neighbouring points of one step, under one heading."""

    def __init__(self, points: Sequence[Point]) -> None:
        self.points, self.step = points, points[0].step

    @cached_property
    def reach(self) -> Decimal:
        """How far from zero any of them goes: the scale of those that have no limit."""
        ends = (abs(figure.value) + _uncertainty(p) for p in self.points if (figure := _main(p)))
        return max((end for end in ends if end.is_finite()), default=Decimal(0))

    def track(self, point: Point, figure: Figure, room: int) -> ScreenLine:
        if figure.limit is None:
            return spread(figure.value, _uncertainty(point), self.reach, room)
        return gauge(figure, _uncertainty(point), room)


def errors_panel(
    words: Words, points: Sequence[Point], current: Point | None, room: int, height: int
) -> Panel:
    title = words(msg("look.errors"))
    charted = [point for point in points if point.live and point.step.chart]
    if not charted:
        return Panel(title, wrap(words(msg("look.no-points")), room, "dim"))
    runs = [_Run(list(group)) for _, group in groupby(charted, lambda point: point.step.id)]
    table = _Table(words, room, current)
    note = line(f" {sum(point.judged for point in charted)}/{len(charted)} ", "dim")
    if len(runs) + 2 * len(charted) <= height:
        gap = [BLANK] if len(runs) + 3 * len(charted) <= height else []
        return Panel(title, list(table.roomy(runs, gap)), note)
    # Only the rows in view are worded: there may be five hundred.
    places = [(run, at) for run in runs for at in range(-1, len(run.points))]
    wanted = current or next((point for point in charted if point.failed), None)
    focus = next((n for n, (run, at) in enumerate(places) if at >= 0 and run.points[at] is wanted), 0)
    return Panel(title, drawn_window(places, lambda place: table.row(*place), focus, height), note)


class _Table:
    def __init__(self, words: Words, room: int, current: Point | None) -> None:
        self._words, self._room, self._current = words, room, current

    def roomy(self, runs: Sequence[_Run], gap: Sequence[ScreenLine]) -> Iterator[ScreenLine]:
        """Give each point two rows: its figure and limit, and a track as wide as the panel."""
        for run in runs:
            yield self._heading(run)
            for at, point in enumerate(run.points):
                figure = _main(point)
                if figure is None:
                    yield from (self._name(run, at, self._room // 2), BLANK, *gap)
                    continue
                limit = _deciding_limit(figure)
                value, bounds = self._value(figure), f"  {self._words(limit)}" if limit else ""
                name = self._name(run, at, max(self._room - 3 - width(value + bounds), 8))
                yield (*name, (value, _style(point, figure)), (bounds, "dim"))
                yield line("  ") + run.track(point, figure, self._room - 1)
                yield from [self._other_fault(point) or spans for spans in gap]

    def _other_fault(self, point: Point) -> ScreenLine:
        """A point may fail by another figure than the one that is drawn."""
        for figure in point.figures.values():
            if figure.within is False and figure is not _main(point):
                return line("  " + self._words(joined(figure.spec.label, against_limit(figure))), "bad")
        return BLANK

    def row(self, run: _Run, at: int) -> ScreenLine:
        """The row before a run's first is its heading."""
        if at < 0:
            return self._heading(run)
        point, names = run.points[at], max(self._room // 3, 12)
        figure, name = _main(point), self._name(run, at, names)
        if figure is None:
            return name
        value = self._value(figure)
        value = pad(value, max(_VALUE, width(value)), right=True) + " "
        track = run.track(point, figure, self._room - names - 2 - width(value))
        return (*name, (value, _style(point, figure)), *track)

    def _heading(self, run: _Run) -> ScreenLine:
        spec = run.step.figures[run.step.chart]
        title = joined(spec.label, self._words.unit(spec.unit) or None, separator=", ")
        return line(pad(self._words(title), self._room), "heading")

    def _name(self, run: _Run, at: int, room: int) -> ScreenLine:
        point = run.points[at]
        others = (self._words(other.short) for other in run.points[max(at - _NEAR, 0) : at + _NEAR])
        name = pad_apart(self._words(point.short), room, others)
        mark = MARKS["fail" if point.failed else point.status]
        return (mark, (" ", ""), (name, "bar" if point is self._current else ""), (" ", ""))

    def _value(self, figure: Figure) -> str:
        return self._words(replace(figure.shown, unit=""))


def _main(point: Point) -> Figure | None:
    return point.figures.get(point.step.chart)


def _deciding_limit(figure: Figure) -> object:
    """A figure that a guard band rejects must not stand beside a limit that it keeps."""
    limit, acceptance = figure.shown_limit, figure.shown_acceptance
    if acceptance and figure.within is False and figure.limit and figure.value in figure.limit:
        return msg("decision.accepted", bounds=acceptance.brief())
    return limit and limit.brief()


def _uncertainty(point: Point) -> Decimal:
    bar = point.figures.get(point.step.bar)
    return abs(bar.value) if bar else Decimal(0)


def _style(point: Point, figure: Figure) -> str:
    return "bad" if figure.within is False else "bold" if point.full else "dim"
