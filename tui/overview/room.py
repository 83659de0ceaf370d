"""How the room has changed, record by record."""

from decimal import Decimal

from ...engine.input_limits import with_limits
from ...model.assessment import Assessment
from ...model.field import Bounds, Field, Table
from ...model.message import Quantity, joined, msg
from ...model.records import RoomRecord
from ...model.session import is_live
from ...wording.words import Words
from ..charts import trend, trend_scale
from ..panels import Panel, divider
from ..text import BLANK, MARKS, ScreenLine, line, pad, width

_LEAST_TREND, _LIMIT, _RECORD = 6, 9, 3  # cells; the last is the most that one record takes
_LEAST_PLOT, _MOST_PLOT = 3, 5  # rows


def room_panel(words: Words, assessment: Assessment, room: int, height: int = 0) -> Panel | None:
    """One row for each quantity. With `height` to spare, the first is plotted under them as well."""
    session = assessment.session
    records = _in_order([record for record in session.conditions if is_live(record)])
    faults = [f.address for f in assessment.findings if f.status == "invalid"]
    broken = {address[-1] for address in faults if address[:1] == ("conditions",)}
    logged = [
        (with_limits(session, field), values)
        for field in session.profile.room.quantities
        if (values := [Decimal(record[field.key]) for record in records if _is_number(record.get(field.key))])
    ]
    if not logged:
        return None
    changes = [words(_change(values, field.unit)) for field, values in logged]
    size = max(map(width, changes))
    names = max(min(max(width(words(f.label)) for f, _ in logged), room - size - _LEAST_TREND - 4), 1)
    rows: list[ScreenLine] = []
    for (field, values), change in zip(logged, changes, strict=True):
        limit = _limit(field)
        is_outside = any(value not in limit for value in values)
        status = "invalid" if field.key in broken else "warning" if is_outside else "pass"
        text = f" {pad(words(field.label), names)} {pad(change, size)} "
        mark = MARKS[status] if field.limits or status != "pass" else (" ", "")
        rest = room - 1 - width(text)
        length = min(rest if rest < _LEAST_TREND + _LIMIT else rest - _LIMIT, _RECORD * len(records))
        bounds = f" {words(limit.brief())}" if field.limits else ""
        bounds = bounds if length + width(bounds) <= rest else ""
        (spark,) = trend(values, limit, trend_scale(values, limit), length)
        rows.append((mark, (text, ""), *spark, (bounds, "dim")))
    if len(logged[0][1]) > 2 and height - len(rows) > _LEAST_PLOT:
        rows += _plot(words, *logged[0], room, min(height - len(rows) - 1, _MOST_PLOT))
    span = _span(words, records)
    return Panel(words(msg("look.room")), rows, line(f" {span} ", "dim") if span else BLANK)


def _in_order(records: list[Table]) -> list[Table]:
    """One that was copied from paper, or whose time was corrected, may stand after a later one."""
    if not all("time" in record for record in records):
        return records
    return sorted(records, key=lambda record: record["time"].replace(tzinfo=None))


def _span(words: Words, records: list[Table]) -> str:
    times = [time for record in (records[0], records[-1]) if (time := RoomRecord.of(record).time)]
    if len({time.date() for time in times}) > 1:
        return " – ".join(words(time.date()) for time in times)
    return "–".join(dict.fromkeys(f"{time:%H:%M}" for time in times))


def _plot(words: Words, field: Field, values: list[Decimal], room: int, height: int) -> list[ScreenLine]:
    """Its scale is that of the values, so that a drift shows long before the limit is near."""
    low, high = scale = trend_scale(values, Bounds())
    ends = {0: words(high), height - 1: words(low)}
    size = max(map(width, ends.values()))
    rows = [divider(words(joined(field.label, words.unit(field.unit) or None, separator=", ")))]
    for at, spans in enumerate(trend(values, _limit(field), scale, room - size - 2, height)):
        axis = pad(ends.get(at, ""), size, right=True) + (" ┤" if at in ends else " │")
        rows.append(((axis, "dim"), *spans))
    return rows


def _limit(field: Field) -> Bounds:
    return field.limits[0].bounds if field.limits else Bounds()


def _is_number(value: object) -> bool:
    return isinstance(value, Decimal | int) and not isinstance(value, bool)


def _change(values: list[Decimal], unit: str) -> object:
    return joined(values[0] if len(values) > 1 else None, Quantity(values[-1], unit), separator=" → ")
