"""One verification of one instrument: inputs only, and all of them."""

from collections.abc import Mapping, Sequence
from dataclasses import field
from typing import Any

from ..calc.immutable import immutable
from .field import TABLE, Table
from .profile import Profile, Step
from .records import Event, Head, Instrument, Issue, LogEntry, OnVisit, Registry, RoomRecord, Standard
from .schema import unknown_step

# Keys from the top of the file. A series is named by its id, a record or a reading by its index:
# ("series", "water", "readings", 3), ("conditions", 0, "humidity"), ("setup", "mpe").
Address = tuple[str | int, ...]
SIMULATED = "sim://"  # begins the name of a simulated port, and in the log, of a simulated device


@immutable
class Session:
    """Never changed in place, so a snapshot can be saved from another thread while typing goes on."""

    profile: Profile = field(repr=False, compare=False)
    data: Table  # as in the file, with Decimal, Angle and date values
    comment: str = ""  # the file's leading comment
    gaps: tuple[str, ...] = ()  # keys that the file lacks and that the next save supplies
    _read: dict[str, Any] = field(default_factory=dict, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        if self.profile.in_units is not None:
            object.__setattr__(self, "profile", self.profile.in_units(self.data.get("setup") or {}))
        of_kind = self.profile.for_kind and self.profile.for_kind(self.data.get("kind"))
        if of_kind and of_kind.calibration != self.profile.calibration:
            object.__setattr__(self, "profile", of_kind)

    def get(self, *address: str | int) -> Any:
        """Return the value at an address, or None if the address leads nowhere."""
        value: Any = self.data
        for key in address:
            if isinstance(key, str) and isinstance(value, dict):  # as it mostly is
                value = value.get(key)
            elif not isinstance(key, str | int) or isinstance(key, bool):
                return None
            elif isinstance(value, list | tuple):
                index = _index(value, key)
                value = value[index] if 0 <= index < len(value) else None
            elif isinstance(value, TABLE):
                value = value.get(key)
            else:
                return None
        return value

    def put(self, address: Address, value: Any) -> "Session":
        """Return a copy with the value set, or removed if it is None."""
        return Session(self.profile, _put(self.data, address, value, top=True), self.comment)

    def with_head(self, head: Head) -> "Session":
        """Return a copy with the keys that `head` gives set, and the others as they were."""
        return Session(self.profile, {**self.data, **head.table()}, self.comment)

    @property
    def head(self) -> Head:
        if "head" not in self._read:
            self._read["head"] = Head.of(self.data)
        return self._read["head"]

    @property
    def instrument(self) -> Instrument:
        return Instrument.of(self.data.get("instrument"))

    @property
    def issue(self) -> Issue:
        """Empty until the session is issued."""
        return Issue.of(self.data.get("issued"))

    @property
    def registry(self) -> Registry:
        return Registry.of(self.data.get("registry"))

    @property
    def on_visit(self) -> OnVisit:
        """Empty unless it is part of one."""
        return OnVisit.of(self.data.get("visit"))

    @property
    def room_records(self) -> list[RoomRecord]:
        return [RoomRecord.of(table) for table in self.conditions]

    def room_values(self, key: str) -> list[Any]:
        """Return one quantity of the records that count."""
        return [table[key] for table in self.conditions if is_live(table) and key in table]

    @property
    def log_entries(self) -> list[LogEntry]:
        return [LogEntry.of(table) for table in self.log]

    @property
    def events(self) -> list[Event]:
        return [Event.of(table) for table in self.data.get("events", ())]

    def standard(self, name: str) -> Standard:
        """Empty if the session has none of that name."""
        key = f"standards.{name}"
        if key not in self._read:
            self._read[key] = Standard.of(self.get("standards", name))
        return self._read[key]

    # The tables as in the file, for the keys that a procedure declares.

    @property
    def setup(self) -> Table:
        return self.data.get("setup", {})

    @property
    def checks(self) -> Table:
        return self.data.get("checks", {})

    @property
    def series(self) -> Sequence[Table]:
        return self.data.get("series", ())

    @property
    def conditions(self) -> Sequence[Table]:
        return self.data.get("conditions", ())

    @property
    def standards(self) -> Mapping[str, Table]:
        if "standards" not in self._read:
            self._read["standards"] = self.named("standards")
        return self._read["standards"]

    @property
    def log(self) -> Sequence[Table]:
        return self.data.get("log", ())

    @property
    def issued(self) -> bool:
        return bool(self.data.get("issued"))

    @property
    def frozen(self) -> bool:
        """Whether it was issued with its result and papers inside it, as release 1.0 did not."""
        return self.get("issued", "frozen") is not None

    @property
    def simulated(self) -> bool:
        """The log keeps the source too, so deleting the mark by hand does not make the readings real."""
        if any(table.get("simulated") for table in (*self.series, *self.conditions)):
            return True
        taken = set()
        for entry in self.log:
            if entry.get("device", "").startswith(SIMULATED):
                taken.add(tuple(entry.get("at", ())))
            elif taken and entry.get("action") == "undo" and "new" not in entry:
                taken.discard(tuple(entry.get("at", ())))
        return bool(taken)

    @property
    def correction(self) -> LogEntry | None:
        """The log's entry on why this session supersedes another."""
        begun = (entry for entry in reversed(self.log) if entry.get("action") == "supersede")
        return next(map(LogEntry.of, begun), None) if self.data.get("supersedes") else None

    def named(self, path: str) -> Mapping[str, Table]:
        """Return the tables that a ref can name: "standards", "setup.prisms"."""
        tables = self.get(*path.split(".")) or {}
        return {name: table for name, table in tables.items() if not name.startswith("x_")}

    def names(self, path: str, role: str = "reference") -> list[str]:
        """Return the names that a series may use: of standards, only those of its role."""
        return [name for name, table in self.named(path).items() if role_of(table) == role]

    def step_of(self, series: Table) -> Step:
        return self.profile.steps.get(series.get("step", "")) or unknown_step(self.profile)


def role_of(standard: Table) -> str:
    return standard.get("role", "reference")


def is_live(table: Table) -> bool:
    return "void" not in table


def counts(series: Table) -> bool:
    """Whether a series can go towards a pass. One taken before an adjustment is judged, but cannot."""
    return is_live(series) and not series.get("as_found")


def free_name(wanted: str, taken: Any) -> str:
    """Return a name that is not taken, and that does not read as a key of the lab's own."""
    wanted = "x-" + wanted[2:] if wanted.startswith("x_") else wanted
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted}-{number}"
    return name


def _index(items: Sequence[Any], key: str | int) -> int:
    """Return the place of an item named by its index or its id; past the end if no item has the id."""
    if isinstance(key, int):
        return key
    for index, item in enumerate(items):
        if isinstance(item, TABLE) and item.get("id") == key:
            return index
    return len(items)


def _put(container: Any, address: Address, value: Any, *, top: bool = False, listed: bool = False) -> Any:
    if not address:
        return value
    key, rest = address[0], address[1:]
    if listed or isinstance(key, int):
        items = list(container or ())
        index = _index(items, key)
        if not 0 <= index <= len(items):
            raise IndexError(address)
        inner = _put(items[index] if index < len(items) else None, rest, value)
        items[index : index + 1] = [] if inner is None else [inner]
        return items or None
    table = dict(container or {})
    inner = _put(table.get(key), rest, value, listed=top and key == "series")
    if inner is None:
        table.pop(key, None)
    else:
        table[key] = inner
    return table
