"""The instrument's earlier results beside today's. It reads only the index that is already in memory."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import UTC
from decimal import Decimal
from typing import NamedTuple

from ...calc.immutable import replace
from ...lab.archive.entry import ArchiveEntry, Charted, instrument_of
from ...model.assessment import Assessment, Point, verdict_word
from ...model.figure import Figure
from ...model.message import Quantity, joined, msg
from ...model.session import Session
from ...wording.words import ENGLISH, Words
from ..charts import gauge
from ..panels import Panel, divider
from ..text import MARKS, ScreenLine, Span, column_headings, drawn_window, line, pad, pad_apart, wrap

_MOST = 3  # results
_COLUMN, _NAMES = 10, 12  # cells; a date takes ten


class Past(NamedTuple):
    entry: ArchiveEntry
    figures: Mapping[tuple[str, str], Charted]  # by the point's title and the figure's label


class History:
    """It searches again only when the index or the instrument has changed."""

    def __init__(self) -> None:
        self._entries: Sequence[ArchiveEntry] = ()
        self._asked: object = None
        self._found: list[Past] = []

    def before(self, session: Session, entries: Sequence[ArchiveEntry]) -> list[Past]:
        """Return the latest issued results that stand, but for this verification's own and any later one."""
        head = session.head
        instrument = instrument_of(session.instrument.model or "", session.instrument.serial or "")
        own = {head.number, head.id, head.supersedes, head.supersedes_id} - {None, ""}
        asked = (instrument, own, head.date, session.issue.time, session.simulated)
        if entries is not self._entries or asked != self._asked:
            found = [
                entry
                for entry in entries
                if instrument and entry.instrument == instrument
                if entry.issued and entry.standing == "stands" and entry.copy_of is None
                if session.simulated or not entry.simulated
                if own.isdisjoint((entry.number, entry.id, entry.supersedes, entry.supersedes_id))
                if own.isdisjoint(entry.corrects_too) and not _is_later(entry, session)
            ]
            self._entries, self._asked = entries, asked
            self._found = [Past(entry, _by_name(entry.points)) for entry in found[:_MOST]]
        return self._found


def _is_later(entry: ArchiveEntry, session: Session) -> bool:
    """Within one day, the order is that of issue."""
    day, issued = session.head.date, session.issue.time
    if entry.date and day and entry.date != day:
        return entry.date > day
    return issued is not None and entry.issued_at > issued.replace(tzinfo=issued.tzinfo or UTC).timestamp()


def _by_name(points: Sequence[Charted]) -> dict[tuple[str, str], Charted]:
    """Of two points that are named alike, neither is known to be today's."""
    names = [(ENGLISH(point.title), ENGLISH(point.label)) for point in points]
    counts = Counter(names)
    return {name: point for name, point in zip(names, points, strict=True) if counts[name] == 1}


def earlier_panel(
    words: Words, assessment: Assessment, pasts: Sequence[Past], current: Point | None, room: int, height: int
) -> Panel:
    title = words(msg("look.earlier"))
    if not pasts:
        return Panel(title, wrap(words(msg("look.no-earlier")), room, "dim"))
    rows = [_result(words, past.entry) for past in pasts]
    alike = [past for past in pasts if past.entry.procedure == assessment.session.profile.id]
    columns = alike[: (room - _NAMES) // (_COLUMN + 1) - 1][::-1]
    points = [point for point in assessment.points if point.live and point.step.chart]
    if columns and points and height >= len(rows) + 2:
        names = min(room - (len(columns) + 1) * (_COLUMN + 1), 24)
        dates = [*(words(past.entry.date) for past in columns), words(msg("look.this-one"))]
        heading = column_headings([(words(msg("look.point")), names)])
        rows.append(heading + column_headings(((date, _COLUMN) for date in dates), right=True))

        def draw(at: int) -> ScreenLine:
            point = points[at]
            others = (words(other.short) for other in points[max(at - 12, 0) : at + 12])
            name = pad_apart(words(point.short), names, others)
            return ((name, "bar" if point is current else ""), *_figures(words, point, columns))

        wanted = current or next((point for point in points if point.failed), None)
        focus = next((at for at, point in enumerate(points) if point is wanted), 0)
        rows += drawn_window(range(len(points)), draw, focus, height - len(rows))
        drift = _drift(words, points[focus], alike, room)
        rows += drift if len(rows) + len(drift) <= height else []
    return Panel(title, rows[:height])


def _drift(words: Words, point: Point, pasts: Sequence[Past], room: int) -> list[ScreenLine]:
    """Draw one point year by year, each time between the limits that it then had."""
    spec, rows = point.step.figures[point.step.chart], []
    for past in reversed(pasts):
        if (then := past.figures.get(_name(point))) and then.limit:
            track = gauge(
                Figure(spec, Decimal(str(then.value.value)), limit=then.limit), None, room - _COLUMN
            )
            if then.within is False:  # perhaps by a guard band, which the index does not keep
                track = tuple((text, "bad" if style == "good" else style) for text, style in track)
            rows.append(line(pad(words(past.entry.date), _COLUMN + 1)) + track)
    if not rows:
        return []
    today = point.figures.get(point.step.chart)
    now = line(pad(words(msg("look.this-one")), _COLUMN + 1), "bold")
    return [divider(words(point.short)), *rows, now + (gauge(today, None, room - _COLUMN) if today else ())]


def _name(point: Point) -> tuple[str, str]:
    return ENGLISH(point.title), ENGLISH(point.step.figures[point.step.chart].label)


def _result(words: Words, entry: ArchiveEntry) -> ScreenLine:
    # An earlier verification is called one, even beside a calibration.
    verdict = Words(words.language)(verdict_word(entry.verdict, entry.kind))
    text = words(joined(entry.date, entry.number, verdict, separator=" · "))
    return (MARKS[entry.verdict], (f" {text}  ", ""), (words(entry.procedure_name), "dim"))


def _figures(words: Words, point: Point, columns: Sequence[Past]) -> ScreenLine:
    spec, today = point.step.figures[point.step.chart], point.figures.get(point.step.chart)
    name = _name(point)

    def cell(value: Quantity | None, within: bool | None, style: str) -> Span:
        if value is None:
            return (" " + pad("·", _COLUMN, right=True), "dim")
        # Today's unit is named with the errors; another one must be named here.
        text = words(replace(value, unit="") if value.unit == spec.unit else value)
        sign = MARKS["fail"][0] if within is False else ""
        return (" " + pad(sign + text, _COLUMN, right=True), "bad" if sign else style)

    thens = (past.figures.get(name) for past in columns)
    cells = [cell(then and then.value, then and then.within, "") for then in thens]
    return (*cells, cell(today and today.shown, today and today.within, "bold" if point.full else "dim"))
