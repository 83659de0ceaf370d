"""A procedure as a value: its steps, fields, limits and texts. `engine.loading` builds one from TOML."""

from collections.abc import Callable, Mapping
from dataclasses import field
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal

from ..calc.immutable import immutable
from .field import Condition, Field, Table
from .message import Message


@immutable(kw_only=True)
class FigureSpec:
    """How a computed figure is named and shown."""

    name: str
    label: Message
    symbol: str  # what follows "_" is a subscript
    unit: str = ""
    clause: str = ""
    # error: two significant digits. value: seven. Both end at the last place of the figure named by `like`.
    # coefficient: three decimals. count: whole, rounded down. exact: a difference of typed decimals.
    style: Literal["error", "value", "coefficient", "count", "exact"] = "error"
    like: str = ""
    decimals: int | None = None  # if a form fixes them
    signed: bool = False
    live: bool = False  # shown beside the readings as they arrive
    note: Message | None = None


@immutable(kw_only=True)
class Page:
    """One screen of inputs, and what to do there."""

    id: str
    title: Message
    instruction: Message | None = None
    clause: str = ""


@immutable(kw_only=True)
class Step(Page):
    """One kind of series."""

    fields: tuple[Field, ...] = ()
    figures: Mapping[str, FigureSpec] = field(default_factory=dict)
    short: Message | None = None  # the title where there is little room
    when: Condition = True  # whether its points are planned; one that is present is always judged
    each: tuple[str, ...] = ()  # the keys that tell its points apart
    points: tuple[Mapping[str, Any], ...] = ()  # as far as they are known without a session
    all_points: bool = True  # False if a requirement says how many of them are enough
    roles: tuple[str, ...] = ()  # all that any of its series may need
    paired: tuple[str, ...] = ()  # columns of equal length
    alternate: tuple[str, ...] = ()  # columns entered row by row
    wait: int = 0  # seconds from one reading to the next
    wait_clause: str = ""
    spectra: bool = False  # its readings may come from spectrum files
    chart: str = ""  # the figure drawn against its limit
    bar: str = ""  # the figure drawn as its uncertainty
    states: Mapping[str, str] = field(default_factory=dict)  # the keys of "reference", "measured" and "error"
    columns: tuple[Field, ...] = field(init=False, compare=False, repr=False)  # the fields with a count
    _by_key: Mapping[str, Field] = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "columns", tuple(item for item in self.fields if item.count))
        object.__setattr__(self, "_by_key", {item.key: item for item in reversed(self.fields)})

    @property
    def uncertainty(self) -> str:
        """The figure that is its results' expanded uncertainty, if it has one."""
        return self.bar or ("expanded" if "expanded" in self.figures else "")

    @property
    def timed(self) -> str:
        """The column whose readings a series' `times` are of."""
        keys = [column.key for column in self.columns]
        return "readings" if "readings" in keys or not keys else keys[-1]

    @property
    def standard_refs(self) -> tuple[Field, ...]:
        return tuple(item for item in self.fields if item.to == "standards")

    def needed(self, column: Field, table: Table) -> int:
        """Count the readings that a column needs: as many as its longest partner, or none if left out."""
        if column.required is not True and not table.get(column.key):
            return 0
        need = column.count
        for key in self.paired if column.key in self.paired else ():
            need = max(need, len(table.get(key, ())))
        return need

    def is_full(self, table: Table) -> bool:
        """Whether a series has all its readings."""
        for column in self.columns:  # noqa: SIM110 - a generator would take twice as long
            if len(table.get(column.key, ())) < self.needed(column, table):
                return False
        return True

    def field(self, key: str) -> Field:
        return self._by_key[key]


@immutable(kw_only=True)
class Collection(Page):
    """Named tables under [setup], such as the V-prisms."""

    noun: Message
    fields: tuple[Field, ...]
    names: tuple[str, ...] = ()  # the usual ones, offered when one is added


@immutable(kw_only=True)
class Room(Page):
    quantities: tuple[Field, ...]  # the usual five and its own; those that the procedure lists are required
    records: int = 1
    drift: Decimal | None = None  # °C between any two records
    drift_clause: str = ""


@immutable
class Role:
    """What a standard is for, and what it has beside the common keys."""

    label: Message
    fields: tuple[Field, ...] = ()


@immutable(kw_only=True, eq=False)
class Profile:
    id: str
    name: Message  # "OIML R 142"
    title: Message  # what it verifies
    document: Message  # the full citation, with its edition
    instrument: Message  # the instrument's kind, as papers name it
    language: str  # of its papers, unless the lab has its own
    kinds: tuple[str, ...]
    clause: str  # on drawing up the results
    interval_months: int | None = None
    interval_clause: str = ""
    rounding: Literal["half-up", "half-even"] = "half-up"
    attestation: bool = False  # its paper states values: no notice of unsuitability, no registry entry
    stop_clause: str = ""  # if a failed operation ends the verification
    wanted: tuple[str, ...] = ()  # optional keys of a session's head that it asks for
    models: tuple[str, ...] = ()  # the spellings of its instrument's type, if it is for one only
    example: bool = False  # not an approved procedure
    sources: tuple[Message, ...] = ()  # of its limits
    second_hand: bool = False  # they were not read in the official text
    limits_digest: str = ""  # of a second-hand one: changes with its rules, and not with their wording
    room: Room
    pages: tuple[Page, ...]  # those that hold `setup` and `checks`
    setup: tuple[Field, ...]
    collections: tuple[Collection, ...] = ()
    checks: tuple[Field, ...]
    standards: Page
    roles: Mapping[str, Role]
    steps: Mapping[str, Step]
    rules: object  # its compiled formulas, which only the engine reads
    summary: Mapping[str, FigureSpec] = field(default_factory=dict)
    folder: Path | None = None  # of a built-in procedure
    source: str | None = None  # the TOML text of a lab's own, which each of its sessions carries
    format: int = 1  # of its sessions: 2 if release 1.0 could not read them
    unit_keys: tuple[str, ...] = ()  # the keys of the setup that choose a unit
    # Gives the same procedure in the units that a session's [setup] chooses, if it may choose any.
    in_units: Callable[[Table], "Profile"] | None = None
    calibration: bool = False  # this is the procedure as a calibration follows it, with no limits
    # Gives that one or the whole one, by a session's kind, if the procedure offers calibration.
    for_kind: Callable[[object], "Profile"] | None = None

    @property
    def reference(self) -> tuple[Field, ...]:
        return self.roles["reference"].fields
