"""One input, declared once. Screens, validation and papers are all built from these."""

from collections.abc import Callable, Mapping
from dataclasses import field
from decimal import Decimal
from typing import Any, Literal

from ..calc.immutable import immutable
from .corrections import worded_rows
from .message import Message, Quantity, joined, msg

FieldType = Literal[
    "number", "integer", "text", "bool", "date", "time", "angle", "choice", "range", "set", "ref", "refs",
    "corrections", "numbers",
]  # fmt: skip
# What a broken limit means. "sight" is a `fail` that holds whatever the room.
Breach = Literal["fail", "sight", "invalid", "warning"]
Table = Mapping[str, Any]
TABLE = (dict, Mapping)  # for isinstance; dict first, as the test for a Mapping takes five times as long
# True, False, a compiled formula, or alternatives that each ask something of several keys; see `holds`.
Condition = bool | Callable[[Table, Table], bool] | tuple[Mapping[str, Any], ...]


@immutable
class Bounds:
    """Inclusive, unless an end is marked strict."""

    low: Decimal | None = None
    high: Decimal | None = None
    low_strict: bool = False
    high_strict: bool = False
    computed: bool = False  # from readings, and so rounded for display

    @classmethod
    def within(cls, limit: Decimal) -> "Bounds":
        return cls(limit.copy_negate(), limit)

    def __contains__(self, value: Decimal | int) -> bool:
        low, high = self.low, self.high
        return (low is None or (value > low if self.low_strict else value >= low)) and (
            high is None or (value < high if self.high_strict else value <= high)
        )

    @property
    def symmetric(self) -> bool:
        return self.high is not None and self.low == self.high.copy_negate()

    def worded(self, unit: str = "") -> object:
        """In words, for a sentence: "18 to 22 °C", "at most 80 %"."""
        low, high = Quantity(self.low, unit), Quantity(self.high, unit)
        if self.symmetric:
            return joined("±", high, separator="")
        lower = msg("common.above" if self.low_strict else "common.at-least", low=low)
        upper = msg("common.below" if self.high_strict else "common.at-most", high=high)
        if self.low is None or self.high is None:
            return upper if self.low is None else lower
        if self.low_strict or self.high_strict:
            return (lower, upper)
        return msg("common.span", low=self.low, high=high)

    def brief(self, unit: str = "") -> object:
        """In signs, for a narrow column: "18…22", "≤ 80"."""
        if self.symmetric:
            return self.worded(unit)
        if self.low is None:
            return joined("<" if self.high_strict else "≤", Quantity(self.high, unit))
        if self.high is None:
            return joined(">" if self.low_strict else "≥", Quantity(self.low, unit))
        return joined(self.low, Quantity(self.high, unit), separator="…")


POSITIVE = Bounds(Decimal(0), low_strict=True)


@immutable
class Limit:
    bounds: Bounds
    breach: Breach
    clause: str


@immutable
class Choice:
    value: str | Decimal
    label: Message | str = ""  # if empty, the value and the field's unit
    also: tuple[str, ...] = ()  # other spellings of the value
    short: Message | None = None  # in a point's brief name


@immutable(kw_only=True)
class Field:
    key: str  # a dot reaches into an inner table: "value.D"
    label: Message
    type: FieldType = "number"
    unit: str = ""
    chosen_unit: bool = False  # the unit is the one that the session chooses
    symbol: str = ""  # in formulas as they are shown
    help: Message | None = None
    clause: str = ""
    required: Condition = True
    when: Condition = True  # otherwise it is neither asked for nor held to its limits
    ask: Condition = False  # the cursor stops here even though it is optional
    wanted: Condition = False  # optional, but its absence is named in a warning
    default: Any = None  # what an absent value means
    propose: Any = None  # what Enter alone records
    choices: tuple[Choice, ...] = ()
    to: str = ""  # for a ref, or a list of them, the table that defines their names: "standards"
    role: str = "reference"  # of the standards that it may name
    accept: Bounds | None = None  # anything else is refused
    accept_stored: Bounds | None = None  # wider, for a series that the app wrote before `accept` was narrowed
    limits: tuple[Limit, ...] = ()
    groundwork: bool = False
    waiting: bool = False  # a waiting time, whose remainder the screen counts down
    this_visit: bool = False  # not carried over to the instrument's next verification
    page: str = ""
    capture: bool = True  # a device may fill it in
    shared: bool = False  # the same for all instruments that are measured side by side
    # A yes/no operation:
    items: tuple[Message, ...] = ()
    if_false: Breach | None = None
    # A column of repeated readings:
    count: int = 0  # the least number; 0 for a single value
    advised: int = 0  # the number that the cursor asks for, if more than the least
    heading: Message | None = None  # a short label
    around: bool = False  # its first value comes before the other columns, and the rest after them
    reuse: tuple[str, ...] = ()  # may be copied from an earlier series that agrees on these keys
    repeats: bool = False  # its values may honestly repeat those of another column
    differences: bool = False  # each may be taken as the rise of a balance that is not tared
    carry: Literal["none", "minutes", "seconds"] = "none"  # the part of an angle that may be typed alone
    start: str = ""  # the angle that the first of those is counted from
    path: tuple[str, ...] = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "path", tuple(self.key.split(".")))

    def value_in(self, table: Table) -> Any:
        """Return what is recorded, or None. Blank text and an empty column count as not recorded."""
        value = dig(table, self.path) if "." in self.key else table.get(self.key)
        if value is None:
            return None
        if isinstance(value, str):
            return value if value.strip() else None
        if isinstance(value, list) and not value:
            return value if self.type == "refs" else None  # a point may well need no weights
        return value

    def names_in(self, table: Table) -> list[str]:
        """Return what a ref, or a list of them, names."""
        names = table.get(self.key, [])
        return names if isinstance(names, list) else [names]

    def worded(self, value: Any, *, unit: bool = True) -> object:
        """Return a recorded value as a message argument."""
        if value is None:
            return ""
        if self.type == "choice":
            label = next((choice.label for choice in self.choices if choice.value == value), "")
            if label:
                return label
        if self.type == "corrections":
            return worded_rows(value, self.unit if unit else "")
        if self.type == "refs":
            return joined(*value, separator=" + ") if value else msg("common.none")
        if self.type == "numbers" and isinstance(value, list) and value:  # else one of them
            return joined(*value[:-1], Quantity(value[-1], self.unit if unit else ""), separator=" / ")
        if self.type == "range" and isinstance(value, list):  # else one of its ends
            return joined(value[0], Quantity(value[1], self.unit if unit else ""), separator=" … ")
        if isinstance(value, Decimal | int) and not isinstance(value, bool):
            return Quantity(value, self.unit if unit else "")
        return value


def dig(table: Any, path: tuple[str, ...]) -> Any:
    for key in path:
        if not isinstance(table, TABLE):
            return None
        table = table.get(key)
    return table


def holds(condition: Condition, table: Table, session: Table) -> bool:
    """Whether any alternative holds.

    A key names a neighbour in `table`, or starts with "/" to name a path from the top of the session.
    It asks for true (given, and not "no"), false (the opposite) or a list of values.
    """
    if isinstance(condition, bool):
        return condition
    if not isinstance(condition, tuple):
        return condition(table, session)

    def meets(key: str, wanted: Any) -> bool:
        value = dig(session, tuple(key[1:].split("."))) if key.startswith("/") else table.get(key)
        return (
            (value is not None and value is not False) == wanted
            if isinstance(wanted, bool)
            else value in wanted
        )

    return any(all(meets(key, wanted) for key, wanted in asked.items()) for asked in condition)
