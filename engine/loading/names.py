"""The names that a profile gives, and the units that it declares."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from ...model.message import UserError
from ...sessions.checker import Checker

MOST_FIELDS = 50
MOST_STEPS = 30
_PART = r"[A-Za-z][A-Za-z0-9_-]{0,39}"
_NAME = re.compile(rf"(?!x_){_PART}")
_DOTTED = re.compile(rf"(?!x_){_PART}(\.{_PART})?")
_CHOSEN = re.compile(rf"setup\.({_PART})")


def named(
    checker: Checker, key: str, reserved: Sequence[str] = (), most: int = MOST_FIELDS, *, dotted: bool = False
) -> Iterator[tuple[str, Checker]]:
    """Yield the tables under a key, whose names become keys of the session file."""
    tables = list(checker.tables(key))
    if len(tables) > most:
        checker.report(key, "profile.too-many", limit=most)
    for name, table in tables[:most]:
        try:
            check_name(name, reserved, dotted=dotted)
        except UserError as error:
            with table.catching():
                raise error from None
        else:
            yield name, table


def check_name(name: str, reserved: Sequence[str] = (), *, dotted: bool = False) -> None:
    if not (_DOTTED if dotted else _NAME).fullmatch(name):
        raise UserError("profile.bad-name", name=name[:60])
    if name in reserved:
        raise UserError("profile.reserved", name=name)


@dataclass(slots=True)
class Units:
    chosen: Mapping[str, str]  # by the setup field that chooses it
    declared: set[str] = field(default_factory=set)

    def read(self, checker: Checker, key: str = "unit") -> tuple[str, bool]:
        """Return the unit, with the session's choice for setup.unit; and whether there was one."""
        written = checker.string(key, "")
        if any(name not in self.chosen for name in _CHOSEN.findall(written)):
            checker.report(key, "profile.no-unit-field", unit=written)
        unit = _CHOSEN.sub(lambda found: self.chosen.get(found[1], found[0]), written)
        self.declared.add(unit)
        return unit, unit != written
