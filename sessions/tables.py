"""Drives the checker from declared fields, and gives each value its field's type."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from typing import Any

from ..model import entry
from ..model.angle import Angle, parse_angle
from ..model.corrections import checked_rows
from ..model.field import Field
from ..model.message import UserError
from .checker import Checker, as_number, as_table, place_of, wrong_type

LONGEST_COLUMN = 10_000
# By a field's type: that of the values which need no further look.
_AS_IT_IS = {"text": str, "bool": bool, "date": date, "time": datetime}
Reader = Callable[[Any, str], Any]  # takes a raw value and its place


def typed_table(
    raw: Any, fields: Iterable[Field], place: str = "", inner: Mapping[str, Reader] | None = None
) -> dict[str, Any]:
    """Return the table with typed values. `inner` reads the keys that are not fields."""
    return table_of(fields, inner)(raw, place)


def table_of(fields: Iterable[Field], inner: Mapping[str, Reader] | None = None) -> Reader:
    """Return a reader for any number of tables with these fields."""
    readers: dict[str, Field | dict[str, Field] | Reader] = {}
    for field in fields:
        if "." in field.key:
            head, _, rest = field.key.partition(".")
            group = readers.setdefault(head, {})
            if isinstance(group, dict):
                group[rest] = field
        else:
            readers[field.key] = field
    return partial(_table, readers | dict(inner or {}))


def named_tables(read: Reader, *, limit: int | None = None) -> Reader:
    """Read a table of tables under free names, such as [standards.water]."""

    def read_all(raw: Any, place: str) -> dict[str, Any]:
        outer = Checker(raw, place)
        if limit is not None and len(outer.raw) > limit:
            raise outer.fault("", "files.too-many", limit=limit)
        return {
            name: item if name.startswith("x_") else read(item, outer.at(name))
            for name, item in outer.raw.items()
        }

    return read_all


def listed_tables(read: Reader, *, limit: int) -> Reader:
    """Read an array of tables, such as [[conditions]]. Places count from 1, as people do."""

    def read_all(raw: Any, place: str) -> list[Any]:
        if not isinstance(raw, list):
            raise UserError("files.not-tables", key=place).at(place)
        if len(raw) > limit:
            raise UserError("files.too-many", limit=limit).at(place)
        return [read(item, f"{place}[{number}]") for number, item in enumerate(raw, 1)]

    return read_all


def typed_value(field: Field, raw: Any, place: str) -> Any:
    if not field.count:
        try:
            return _converted(field, raw)
        except UserError as error:
            raise error.at(place) from error
    if not isinstance(raw, list):
        raise UserError("files.not-a-list").at(place)
    if len(raw) > LONGEST_COLUMN:
        raise UserError("files.too-many", limit=LONGEST_COLUMN).at(place)
    column = []
    try:
        for item in raw:
            column.append(_converted(field, item))
    except UserError as error:
        raise error.at(f"{place}[{len(column) + 1}]") from error
    return column


def _table(readers: Mapping[str, Any], raw: Any, place: str) -> dict[str, Any]:
    table = dict(as_table(raw, place))
    if not table.keys() <= readers.keys():
        checker = Checker(raw, place)
        checker.passed(*readers)
        checker.done()
    for key, value in raw.items():
        reader = readers.get(key)
        if type(reader) is Field:
            if reader.count or type(value) is not _AS_IT_IS.get(reader.type):
                table[key] = typed_value(reader, value, place_of(key, place))
        elif isinstance(reader, dict):
            table[key] = _table(reader, value, place_of(key, place))
        elif reader is not None:
            table[key] = reader(value, place_of(key, place))
    return table


def _converted(field: Field, raw: Any) -> Any:
    if field.type == "number" and type(raw) is Decimal:  # most of a file
        return entry.accepted(field, entry.finite(raw))
    if field.type == "number" and type(raw) is int and raw.bit_length() < 64:
        return entry.accepted(field, Decimal(raw))
    if isinstance(raw, str) and field.type != "text":
        if len(raw) > entry.LONGEST_TEXT:
            raise UserError("entry.too-long", limit=entry.LONGEST_TEXT)
        if field.type == "angle":
            return parse_angle(raw, bare=" " in raw.strip())
    is_number = isinstance(raw, (Decimal, int)) and not isinstance(raw, bool)
    match field.type, raw:
        case (("number" | "integer"), _) if is_number or isinstance(raw, str):
            return entry.accepted(field, _number(raw))
        case (("text" | "ref"), str()):
            return raw
        # serial = 4217 and software_version = 1.10 keep their text; serial = 12E3 would not.
        case (("text" | "ref"), _) if is_number and "E" not in str(_number(raw)):
            return str(raw)
        case "bool", bool():
            return raw
        case "bool", str():
            return entry.parse_bool(raw)
        case "date", date() if not isinstance(raw, datetime):
            return raw
        case "date", str():
            return entry.parse_date(raw)
        case "time", datetime():
            return raw
        case "time", str():
            return entry.parse_time(raw, day=None)
        case "angle", Angle():
            return raw
        case "choice", _ if is_number or isinstance(raw, str):
            return entry.parse_choice(field.choices, str(_number(raw)) if is_number else str(raw))
        case "refs", list() if all(isinstance(name, str) for name in raw) and len(raw) <= 200:
            return entry.distinct_names(raw)
        case "range", [low, high]:
            return entry.rising(field, _number(low), _number(high))
        case "corrections", list() if all(isinstance(row, list) for row in raw):
            return checked_rows([list(map(_number, row)) for row in raw])
        case "numbers", [_, *_] if len(raw) <= entry.MOST_NUMBERS:
            return [entry.accepted(field, _number(item)) for item in raw]
        case "set", [_, *_]:
            return [entry.parse_choice(field.choices, str(_number(item))) for item in raw]
    raise wrong_type(f"files.type-{field.type}")


def _number(raw: Any) -> Decimal:
    return entry.finite(as_number(raw))
