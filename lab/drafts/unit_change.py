"""What another choice of the session's unit does to the numbers that it already holds."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...calc.immutable import immutable
from ...model.edit import Edit
from ...model.field import Field
from ...model.schema import standard_fields
from ...model.session import Address, Session, role_of
from ...model.units import converts_exactly
from ...wording.words import ENGLISH
from ..register.register import Register, converted, find_standard, for_profile, same_digits


@immutable
class Affected:
    address: Address
    value: Any
    before: Field
    after: Field

    def conversion(self) -> Edit:
        """The log keeps the number as it stood, with its unit, and the papers print that too."""
        new = converted(self.value, self.before.unit, self.after)
        return Edit(self.address, self.value, new, "rescaled", typed=ENGLISH(self.before.worded(self.value)))

    @property
    def is_exact(self) -> bool:
        """A rounded conversion could move an error that lies on its limit to either side."""
        pairs = zip(_numbers(self.value), _numbers(self.conversion().new), strict=True)
        return all(converts_exactly(was, self.before.unit, self.after.unit, now) for was, now in pairs)


def _numbers(value: Any) -> list[Any]:
    return [number for item in value for number in _numbers(item)] if isinstance(value, list) else [value]


def affected(session: Session, edit: Edit) -> list[Affected]:
    """Return the recorded numbers whose unit the edit would change."""
    if edit.address not in [("setup", key) for key in session.profile.unit_keys]:
        return []
    changed = session.put(edit.address, edit.new)
    found = []
    for (address, before), (_, after) in zip(_inputs(session), _inputs(changed), strict=True):
        value = session.get(*address)
        if value is None or before.unit == after.unit:
            continue
        if before.count:
            found += [Affected((*address, n), reading, before, after) for n, reading in enumerate(value)]
        else:
            found.append(Affected(address, value, before, after))
    return found


def with_own_unit(session: Session, numbers: Sequence[Affected], register: Register) -> list[Affected]:
    """Return those whose unit is beyond doubt: typed with one, sent by a device, or from the register."""
    latest = {tuple(entry.at): entry for entry in session.log_entries}
    offered = for_profile(register, session.profile)

    def is_sure(number: Affected) -> bool:
        entry = latest.get(number.address)
        if entry and (entry.typed or entry.device) and entry.new == number.value:
            return True
        if number.address[0] != "standards":
            return False
        name = str(number.address[1])
        known = find_standard(offered, name, session.standards[name])
        return known is not None and same_digits(number.before.value_in(offered[known]), number.value)

    return list(filter(is_sure, numbers))


def _inputs(session: Session) -> Iterator[tuple[Address, Field]]:
    profile = session.profile
    tables: list[tuple[Address, Sequence[Field]]] = [(("setup",), profile.setup)]
    for collection in profile.collections:
        for name in session.named(f"setup.{collection.id}"):
            tables.append((("setup", collection.id, name), collection.fields))
    for name, table in session.standards.items():
        tables.append((("standards", name), standard_fields(profile, role_of(table))))
    for index in range(len(session.conditions)):
        tables.append((("conditions", index), profile.room.quantities))
    for table in session.series:
        tables.append((("series", table["id"]), session.step_of(table).fields))
    for base, fields in tables:
        yield from (((*base, *field.path), field) for field in fields)
