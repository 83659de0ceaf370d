"""The table of amendments: ISO/IEC 17025, 7.5.2."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from ...model.field import Table
from ...model.message import Message, joined, msg
from ...model.records import LogEntry
from ...model.session import Address, Session, role_of
from ...wording.reasons import as_reason
from ..blocks import Block, Cell, Grid, Heading
from ..places import in_units_then, place_of, table_name, value_at
from ..record import Record, head_cells
from .front import standards_used

_AMENDING = ("correct", "remove", "undo", "void")


def amendments(record: Record) -> Iterator[Block]:
    """A device or a file that replaced a value amended it too."""
    logged = record.session.log_entries
    entries = [entry for entry in logged if entry.action in _AMENDING or _replaces(entry) or _turned(entry)]
    used = _standards_relied_on(record)
    entries = [entry for entry in entries if _stood(entry, used)]
    if entries:
        then = dict(zip(map(id, logged), in_units_then(record.session), strict=True))
        rows = [_row(record, then[id(group[0])], group) for group in _merged(entries)]
        keys = ("papers.amended", "papers.original", "papers.new", "papers.who-when", "papers.why")
        yield Heading(record.text("papers.amendments"))
        yield Grid([head_cells(map(record.text, keys))], rows)


def _standards_relied_on(record: Record) -> set[str]:
    """Those on the paper, auxiliary ones, and any that a series named before it was changed or removed."""
    used = set(standards_used(record))
    used.update(name for name, table in record.session.standards.items() if role_of(table) != "reference")
    for entry in record.session.log_entries:
        if _address(entry)[:1] == ("series",):
            for old in entry.old.values() if isinstance(entry.old, Mapping) else [entry.old]:
                used.update(
                    name for name in (old if isinstance(old, list) else [old]) if isinstance(name, str)
                )
    return used


def _stood(entry: LogEntry, standards: set[str]) -> bool:
    """Whether it amends an observation, or something that one rested on. The log keeps the others."""
    taken_back = entry.action == "undo" and entry.new is None
    match _address(entry):
        case ("series" | "conditions" | "checks" | "setup", *_):
            return True
        case ("standards", str(name)) if isinstance(entry.old, Mapping) and entry.action == "remove":
            return name in standards or role_of(entry.old) != "reference"
        case ("standards", str(name), *_):
            return name in standards and not taken_back
    return not taken_back


def _replaces(entry: LogEntry) -> bool:
    old, new = entry.old, entry.new
    extended = isinstance(old, list) and isinstance(new, list) and new[: len(old)] == old
    return old is not None and not extended and entry.action != "convert"


def _turned(entry: LogEntry) -> bool:
    """A value that was not typed has a reason only if it turned a result round."""
    return entry.action in ("capture", "spectrum", "copied") and bool(entry.why)


def _address(entry: LogEntry) -> Address:
    return tuple(entry.at)


def _undoing(entry: LogEntry) -> object:
    """Return what the readings that were undone at once have in common; None for any other entry."""
    match entry.action, _address(entry):
        case "undo", ("series", series, str(), int()):
            return series, entry.time, entry.who, entry.why
    return None


def _merged(entries: Sequence[LogEntry]) -> Iterator[list[LogEntry]]:
    """Readings of one column that were undone at once share a row. One undone twice starts another."""
    for undoing, run in groupby(entries, _undoing):
        groups: list[list[LogEntry]] = []
        latest: dict[Address, list[LogEntry]] = {}
        for entry in run:
            address = _address(entry)
            column = address[:-1]
            if not undoing or column not in latest or address in map(_address, latest[column]):
                latest[column] = []
                groups.append(latest[column])
            latest[column].append(entry)
        yield from (sorted(group, key=_address) for group in groups)


def _row(record: Record, then: Session, group: Sequence[LogEntry]) -> list[Cell]:
    entry, address = group[0], _address(group[0])
    olds, news = zip(*(_values(record, then, each) for each in group), strict=True)
    new, why = "; ".join(news), entry.why
    if _voids(entry):
        new, why = record.text("fields.void"), why or entry.new
    elif all(each.new is None for each in group):
        new = record.text("papers.removed")
    why = joined(_cause(entry), as_reason(why), separator="; ")
    place = place_of(record.session, address, entry.old or entry.new, _numbers(group))
    return [
        Cell(record.say(place), left=True),
        Cell("; ".join(olds), left=len(olds) > 1),  # set left, it gets its share of the width
        Cell(new),
        Cell(record.say(joined(entry.who, entry.time, separator=", "))),
        Cell(record.say(why) or record.nothing, left=bool(why.parts)),
    ]


def _voids(entry: LogEntry) -> bool:
    match _address(entry):
        case ("series" | "conditions", _, "void"):
            return entry.old is None
    return False


def _cause(entry: LogEntry) -> Message | None:
    if entry.action == "undo":
        return msg("papers.undone")
    return msg("papers.date-moved") if entry.moves_date else None


def _values(record: Record, then: Session, entry: LogEntry) -> tuple[str, str]:
    """A standard or a prism that came or went is named; of one that was replaced, what differs is given."""
    address = _address(entry)
    old, new = entry.old, entry.new
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        old, new = _differing(old, new), _differing(new, old)

    def worded(value: Any) -> str:
        name = table_name(address, value) if old is None or new is None else None
        return record.say(name or value_at(then, address, value))

    return worded(old) or record.nothing, record.text("papers.removed") if new is None else worded(new)


def _differing(table: Table, other: Table) -> Table:
    """By repr, since 1.50 and 1.5 are different records."""
    return {key: value for key, value in table.items() if repr(value) != repr(other.get(key))}


def _numbers(group: Sequence[LogEntry]) -> object:
    if len(group) == 1:
        return None
    numbers = [int(entry.at[-1]) + 1 for entry in group]
    return f"{numbers[0]}–{numbers[-1]}" if numbers[-1] - numbers[0] < len(numbers) else tuple(numbers)
