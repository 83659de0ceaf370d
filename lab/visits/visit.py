"""A visit and its file. Sessions copy from it, and are judged without it."""

import datetime as dt
import hashlib
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...calc.immutable import immutable
from ...model.field import Table
from ...model.home import Home
from ...model.message import Message, UserError
from ...model.records import FixedRecord
from ...model.schema import recorded
from ...model.session import Session
from ...sessions.atomic import file_stem
from ...sessions.checker import as_table
from ...sessions.reading import MOST_RECORDS
from ...sessions.seal import canonical
from ...sessions.shared_file import changing, load_shared, put_keys
from ...sessions.tables import listed_tables, named_tables, typed_table
from ..names import folded, folded_model

MOST_INSTRUMENTS = 2000
_SUFFIX = ".visit"  # not ".toml", which the archive takes for a session
_OVER_AFTER = dt.timedelta(days=30)


@immutable(kw_only=True)
class Listed(FixedRecord):
    """An instrument of the visit. It has no session until work on it begins."""

    serial: str = ""
    model: str | None = None
    manufacturer: str | None = None
    inventory_number: str | None = None
    procedure: str | None = None
    session: str | None = None  # see `session_key`
    file: str | None = None  # below the home, if it is there

    def is_same(self, serial: str, model: str | None) -> bool:
        """Two types may well share a serial number."""
        if not serial.strip() or folded(self.serial.strip()) != folded(serial.strip()):
            return False
        return not (self.model and model) or folded_model(self.model) == folded_model(model)


@immutable(kw_only=True)
class SharedRecord(FixedRecord):
    """One record of the room's log."""

    id: str = ""
    record: Table = field(default_factory=dict)  # as a session's [[conditions]] holds it
    units: Table = field(default_factory=dict)  # of a procedure's own quantities
    procedure: str | None = None  # under which it was taken
    by: str | None = None  # the session that took it; none for the visit's own page and sensor
    voided_by: str | None = None
    withdrawn: bool = False  # it was undone where it was typed
    why: str | None = None  # it was last corrected

    @property
    def time(self) -> dt.datetime:
        return wall_clock(self.record["time"])


@dataclass(slots=True, kw_only=True)
class Visit:
    id: str
    date: dt.date  # its first day
    last_day: dt.date | None = None  # on which an instrument was begun, if later
    customer: str | None = None
    place: str | None = None
    like: str | None = None  # the session of long ago that its first instrument was started from
    instruments: list[Listed] = field(default_factory=list)
    room: list[SharedRecord] = field(default_factory=list)
    standards: dict[str, Table] = field(default_factory=dict)  # as the register would hold them

    @classmethod
    def new(cls, day: dt.date, customer: str | None = None, place: str | None = None) -> "Visit":
        return cls(id=f"{day}-{secrets.token_hex(4)}", date=day, customer=customer, place=place)

    def is_over(self, today: dt.date) -> bool:
        return is_long_ago(self.last_day or self.date, today)

    def find(self, serial: str, model: str | None) -> Listed | None:
        return next((listed for listed in self.instruments if listed.is_same(serial, model)), None)

    def row_of(self, session: Session) -> Listed | None:
        key = session_key(session)
        return next((listed for listed in self.instruments if listed.session == key), None)

    def put(self, listed: Listed, *, instead: Listed | None = None) -> None:
        if instead is None:
            self.instruments.append(listed)
        else:
            self.instruments[self.instruments.index(instead)] = listed


def is_long_ago(day: dt.date, today: dt.date) -> bool:
    return today - day > _OVER_AFTER


def session_key(session: Session) -> str:
    """A file that was typed by hand has no id."""
    head = session.head
    return key_of(head.id, head.number, session.instrument.serial)


def key_of(id: str | None, number: str | None, serial: str | None) -> str:
    return (id or "").strip() or f"{(number or '').strip()} {(serial or '').strip()}"


def digest(value: object) -> str:
    return hashlib.sha256(canonical(value)).hexdigest()[:10]


def wall_clock(moment: dt.datetime) -> dt.datetime:
    """A visit is in one place, and a time that was typed may have no zone."""
    return moment.replace(tzinfo=None)


def visit_path(home: Home, id: str) -> Path:
    return home.visits / f"{file_stem(id)}{_SUFFIX}"


def load_visit(home: Home, id: str) -> Visit | None:
    """None if this home lacks it, as when only a session was brought here."""
    return load_shared(visit_path(home, id), _visit)


def all_visits(home: Home, most: int | None = None) -> tuple[list[Visit], list[Message]]:
    """Return them, the last changed first, and what is wrong with any that cannot be read."""
    visits, faults = [], []
    for path in sorted(home.visits.glob(f"[!.]*{_SUFFIX}"), key=_changed, reverse=True)[:most]:
        try:
            if (visit := load_shared(path, _visit)) and visit_path(home, visit.id) == path:
                visits.append(visit)
        except UserError as error:
            faults.append(error.message)
    return visits, faults


@contextmanager
def changing_visit(home: Home, otherwise: Visit) -> Iterator[Visit]:
    """Yield the visit as its file has it now, to be changed in place; `otherwise` if it has no file yet."""
    with changing(visit_path(home, otherwise.id), _visit) as tables:
        visit = _visit(tables) or otherwise
        yield visit
        put_keys(tables, {field.key: getattr(visit, field.key) for field in _HEAD})
        lists = {
            "instruments": [listed.table() for listed in visit.instruments],
            "room": [shared.table() for shared in visit.room],
            "standards": visit.standards,
        }
        put_keys(tables, {key: value or None for key, value in lists.items()})


def _changed(path: Path) -> float:
    try:
        return path.stat().st_mtime
    except OSError:  # reading it says why
        return 0


_HEAD = (*recorded("text", "id", "customer", "place", "like"), *recorded("date", "date", "last_day"))
_LISTED = recorded("text", *Listed.__dataclass_fields__)
_SHARED = (*recorded("text", "id", "procedure", "by", "voided_by", "why"), *recorded("bool", "withdrawn"))
_MARKS = (*recorded("time", "time"), *recorded("text", "void", "device"), *recorded("bool", "simulated"))


def _visit(tables: dict[str, Any]) -> Visit | None:
    if not tables:
        return None
    inner = {
        "instruments": listed_tables(_listed, limit=MOST_INSTRUMENTS),
        "room": listed_tables(_shared, limit=MOST_RECORDS),
        "standards": named_tables(as_table),
    }
    typed = _having(typed_table(tables, _HEAD, inner=inner), "", "id", "date")
    return Visit(**{key: value for key, value in typed.items() if not key.startswith("x_")})


def _listed(raw: Any, place: str) -> Listed:
    return Listed.of(typed_table(raw, _LISTED, place))


def _shared(raw: Any, place: str) -> SharedRecord:
    table = typed_table(raw, _SHARED, place, {"record": _record, "units": as_table})
    return SharedRecord.of(_having(table, place, "id", "record"))


def _record(raw: Any, place: str) -> dict[str, Any]:
    quantities = as_table(raw, place).keys() - {mark.key for mark in _MARKS}
    return _having(typed_table(raw, (*_MARKS, *recorded("number", *quantities)), place), place, "time")


def _having(table: dict[str, Any], place: str, *keys: str) -> dict[str, Any]:
    for key in keys:
        if key not in table:
            raise UserError("visit.key-lacking").at(f"{place}.{key}".lstrip("."))
    return table
