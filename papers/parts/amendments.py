"""The table of amendments: ISO/IEC 17025, 7.5.2."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from itertools import groupby
from typing import Any

from ...model.field import Table
from ...model.message import joined, msg
from ...model.session import Address
from ..blocks import Block, Cell, Grid, Heading
from ..places import place_of, table_name, value_at
from ..record import Record, head_cells

_AMENDING = ("correct", "remove", "undo", "void")


def amendments(record: Record) -> Iterator[Block]:
    """A device or a file that replaced a value amended it too."""
    entries = [entry for entry in record.session.log if entry.get("action") in _AMENDING or _replaces(entry)]
    if entries:
        keys = ("papers.amended", "papers.original", "papers.new", "papers.who-when", "papers.why")
        yield Heading(record.text("papers.amendments"))
        yield Grid([head_cells(map(record.text, keys))], [_row(record, group) for group in _merged(entries)])


def _replaces(entry: Table) -> bool:
    old, new = entry.get("old"), entry.get("new")
    return old is not None and not (
        isinstance(old, list) and isinstance(new, list) and new[: len(old)] == old
    )


def _address(entry: Table) -> Address:
    return tuple(entry.get("at", ()))


def _undoing(entry: Table) -> object:
    """Return what the readings that were undone at once have in common; None for any other entry."""
    match entry.get("action"), _address(entry):
        case "undo", ("series", series, str(), int()):
            return series, entry.get("time"), entry.get("who"), entry.get("why")
    return None


def _merged(entries: Sequence[Table]) -> Iterator[list[Table]]:
    """Readings of one column that were undone at once share a row. One undone twice starts another."""
    for undoing, run in groupby(entries, _undoing):
        groups: list[list[Table]] = []
        latest: dict[Address, list[Table]] = {}
        for entry in run:
            address = _address(entry)
            column = address[:-1]
            if not undoing or column not in latest or address in map(_address, latest[column]):
                latest[column] = []
                groups.append(latest[column])
            latest[column].append(entry)
        yield from (sorted(group, key=_address) for group in groups)


def _row(record: Record, group: Sequence[Table]) -> list[Cell]:
    entry, address = group[0], _address(group[0])
    olds, news = zip(*(_values(record, each) for each in group), strict=True)
    new, why = "; ".join(news), entry.get("why")
    if address[-1:] == ("void",) and "old" not in entry:
        new, why = record.text("fields.void"), why or entry.get("new")
    elif not any("new" in each for each in group):
        new = record.text("papers.removed")
    cause = "papers.undone" if entry.get("action") == "undo" else "papers.date-moved" if _moved(entry) else ""
    why = joined(cause and msg(cause), why, separator="; ")
    place = place_of(record.session, address, entry.get("old") or entry.get("new"), _numbers(group))
    return [
        Cell(record.say(place), left=True),
        Cell("; ".join(olds), left=len(olds) > 1),  # set left, it gets its share of the width
        Cell(new),
        Cell(record.say(joined(entry.get("who"), entry.get("time"), separator=", "))),
        Cell(record.say(why) or record.nothing, left=bool(why.parts)),
    ]


def _values(record: Record, entry: Table) -> tuple[str, str]:
    """A standard or a prism that came or went is named; of one that was replaced, what differs is given."""
    session, address, old, new = record.session, _address(entry), entry.get("old"), entry.get("new")
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        old, new = _differing(old, new), _differing(new, old)

    def worded(value: Any) -> str:
        name = table_name(address, value) if old is None or new is None else None
        return record.say(name or value_at(session, address, value))

    return worded(old) or record.nothing, record.text("papers.removed") if new is None else worded(new)


def _differing(table: Table, other: Table) -> Table:
    """By repr, since 1.50 and 1.5 are different records."""
    return {key: value for key, value in table.items() if repr(value) != repr(other.get(key))}


def _numbers(group: Sequence[Table]) -> object:
    if len(group) == 1:
        return None
    numbers = [entry["at"][-1] + 1 for entry in group]
    return f"{numbers[0]}–{numbers[-1]}" if numbers[-1] - numbers[0] < len(numbers) else tuple(numbers)


def _moved(entry: Table) -> bool:
    """Whether this is the program taking the date on to the day of a new observation."""
    old, time = entry.get("old"), entry.get("time")
    return (
        _address(entry) == ("date",)
        and not entry.get("why")
        and isinstance(time, datetime)
        and type(old) is date
        and old < time.date() == entry.get("new")
    )
