"""Tells a file's own mistakes from the faults that only follow from them."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ...model.message import Message, UserError
from ...sessions.checker import Checker
from ...sessions.lines import with_line

MOST_FAULTS = 100
# What is said of a table that lacks something, when it has only misspelt it.
_LACKS = ("profile.no-bounds", "profile.no-line", "profile.no-limit", "profile.table-kind", "budget.no-size")
_TOO_MUCH = ("formula.too-large", "formula.too-slow", "profile.too-many")


class Enough(Exception):
    """Nobody reads on after so many faults, and finding each one's nearest word takes time."""


class Faults(list[UserError]):
    """Ends the loading when it is full, or when the file is too large to go on."""

    def append(self, fault: UserError) -> None:
        super().append(fault)
        if len(self) >= 2 * MOST_FAULTS or _read(fault).key in _TOO_MUCH:
            raise Enough


class _Fault(NamedTuple):
    place: str
    key: object  # of its text
    cause: str
    meant: str | None  # of an unknown key, the place of the nearest known one


def _read(fault: UserError) -> _Fault:
    place, cause = (fault.message.arguments.get(name) for name in ("place", "cause"))
    if not isinstance(place, str) or not isinstance(cause, Message):
        return _Fault("", fault.message.source, str(fault.message), None)
    meant = None
    if cause.source == "files.unknown-key":
        table = place.removesuffix(str(cause.arguments["key"]))
        meant = f"{table}{cause.arguments['nearest']}"
    return _Fault(place, cause.source, str(cause), meant)


def touches(table: Checker, since: int, keys: Sequence[str]) -> bool:
    """Whether a fault after the first `since` is in one of the keys, or misspells one that is absent."""
    places = {table.at(key) for key in keys}
    absent = {table.at(key) for key in keys if key not in table.raw}
    found = map(_read, (table.faults or [])[since:])
    return any(fault.place.partition("[")[0] in places or fault.meant in absent for fault in found)


def in_order_of_lines(
    faults: Sequence[UserError], raw: Mapping[str, Any], text: str
) -> tuple[UserError, ...]:
    """Return a file's own mistakes, each with its line."""
    return tuple(sorted((with_line(fault, text) for fault in _own_mistakes(faults, raw)), key=_line_number))


def _line_number(fault: UserError) -> int:
    place = fault.message.arguments.get("place")
    return place.arguments.get("line", 0) if isinstance(place, Message) else 0


def _own_mistakes(faults: Sequence[UserError], raw: Mapping[str, Any]) -> list[UserError]:
    """Return each fault once, without those that mending another would mend."""
    found = {_read(fault): fault for fault in faults}
    meant = {fault.meant for fault in found if fault.meant}
    with_unknown_key = {place.rpartition(".")[0] for place in meant}
    said = {(fault.place, fault.cause) for fault in found}

    def follows(fault: _Fault) -> bool:
        if fault.key == "profile.missing" and fault.place in meant:
            return True
        if fault.key in _LACKS and fault.place in with_unknown_key:
            return True
        if fault.key == "profile.no-column":
            return any(place.startswith(fault.place) and place.endswith(".count") for place in meant)
        return (_in_base_step(fault.place, raw), fault.cause) in said

    return [error for fault, error in found.items() if not follows(fault)][:MOST_FAULTS]


def _in_base_step(place: str, raw: Mapping[str, Any]) -> str | None:
    """Return the same place in the step that this one extends."""
    top, name, rest = [*place.split(".", 2), "", ""][:3]
    steps = raw.get("steps") if top == "steps" else None
    step = steps.get(name) if isinstance(steps, Mapping) else None
    base = step.get("extends") if isinstance(step, Mapping) else None
    return f"steps.{base}.{rest}" if base and base != name else None
