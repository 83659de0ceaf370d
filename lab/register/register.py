"""The lab's register of standards, across procedures. Sessions copy from it and never depend on it."""

import re
from collections.abc import Container, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from copy import deepcopy
from datetime import date
from decimal import Decimal
from typing import Any

from ...calc.immutable import replace
from ...engine.catalog import register_name
from ...model import entry, schema
from ...model.field import Choice, Field, Table
from ...model.home import Home
from ...model.message import Message, UserError, msg
from ...model.profile import Profile
from ...model.records import Standard
from ...model.session import Session, free_name, role_of
from ...model.units import convert
from ...sessions.checker import as_table
from ...sessions.shared_file import changed_keys, changing, load_shared, put_keys
from ...sessions.tables import named_tables, typed_table, typed_value
from ..names import spellings, squeezed

Register = dict[str, dict[str, Any]]

COMMON = (*schema.STANDARD, schema.ROLE, *schema.STANDARD_REGISTRY)
_OWN_ROLE = re.compile(r"[A-Za-z][A-Za-z0-9_-]*")
_PROCEDURES = Field(key="procedures", type="text", label=msg("records.procedures"), count=1)
WITHDRAWN = Field(key="withdrawn", type="date", label=msg("office.withdrawn-section"))
WITHDRAWN_WHY = Field(key="withdrawn_why", type="text", label=msg("app.reason"))
_TYPED = (*COMMON, _PROCEDURES, WITHDRAWN, WITHDRAWN_WHY)
# What stays true of a standard when its certificate is renewed.
_LASTING = ("role", "procedures", *(field.key for field in schema.STANDARD_REGISTRY))
_OWN = frozenset(("units", *(field.key for field in _TYPED)))


def load_register(home: Home) -> Register:
    """Return the standards by id. A procedure's own keys are typed later, by `for_profile`."""
    return load_shared(home.register, _standards)


def _standards(tables: Table) -> Register:
    standards = typed_table(tables, (), inner={"standards": named_tables(_standard)}).get("standards", {})
    return {name: table for name, table in standards.items() if isinstance(table, dict)}


@contextmanager
def changing_register(home: Home) -> Iterator[Register]:
    """Yield the standards as they are now, to be changed in place. The lab's own x_ keys stay."""
    with changing(home.register, _standards) as tables:
        register = _standards(tables)
        before = deepcopy(register)
        yield register
        for name, old in before.items():
            new = register.get(name, old)
            if is_withdrawn(old) and not is_withdrawn(new) and _is_renewed(old, new):
                register[free_name(name, register)] = old  # drafts may still use that certificate
        if changes := changed_keys(before, register):
            put_keys(tables.setdefault("standards", {}), changes)


def save_register(home: Home, changes: Mapping[str, Table | None]) -> None:
    """Put these standards in, or take out those that are None. The others stay as they are now."""
    with changing_register(home) as register:
        put_keys(register, changes)


def remember_standards(home: Home, session: Session, only: Container[str] | None = None) -> int:
    """Add or update the session's standards, as the user has asked, and return how many changed."""
    count = 0
    with changing_register(home) as register:
        for name, key, table in _news(register, session):
            if only is None or name in only:
                register[key] = table
                count += 1
    return count


def add_standards(home: Home, session: Session, *, since: Session) -> dict[str, tuple[Table, Table]]:
    """Add what was entered since then and the register lacks, and overwrite nothing.

    Return the standards that the register has otherwise: its table, and what the session would make of it.
    One that was not touched may be older than the register's, or have been taken out of it on purpose.
    """
    entered = changed_keys(standards_of(since) if home.register.exists() else {}, standards_of(session))
    differing: dict[str, tuple[Table, Table]] = {}
    if not entered:
        return differing
    with changing_register(home) as register:
        for name, key, table in _news(register, session):
            if name in entered and _only_adds(register.get(key, {}), table):
                register[key] = table
            elif name in entered:
                differing[name] = (register[key], table)
    return differing


def _only_adds(old: Any, new: Any) -> bool:
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        return all(key == "procedures" or _only_adds(value, new.get(key)) for key, value in old.items())
    return same_digits(old, new)


def _news(register: Register, session: Session) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Yield each standard that would change the register: its name in the session, its id there, its table.

    An older certificate never wins.
    """
    if session.simulated:
        return
    seen = set()
    for name, table in standards_of(session).items():
        if any(field.value_in(table) is None for field in schema.STANDARD):
            continue
        measured = _measured(table, session.profile)
        if not _has_units(session) and any(field.chosen_unit for field in measured):
            continue
        if role_of(table) == "reference":
            table["procedures"] = [register_name(session.profile)]
        others = {k: v for k, v in register.items() if k not in seen and _may_serve(v, session.profile)}
        key = find_standard(others, name, table) or free_name(name, register)
        seen.add(key)
        table = _with_units(table, measured, register.get(key, {}), session.profile)
        merged = updated(register.get(key, {}), table)
        if merged is not None and not same_digits(merged, register.get(key)):
            yield name, key, merged


def _has_units(session: Session) -> bool:
    unit_fields = (field for field in session.profile.setup if field.key in session.profile.unit_keys)
    return all(field.key in session.setup or field.default for field in unit_fields)


def _measured(table: Table, profile: Profile) -> list[Field]:
    """Return the given values whose unit the register must state: another session's may differ."""
    role = role_of(table)
    return [
        field
        for field in profile.roles[role].fields
        if field.unit
        and (field.chosen_unit or field.type == "corrections" or role != "reference")
        and field.value_in(table) is not None
    ]


def _with_units(table: Table, measured: Iterable[Field], known: Table, profile: Profile) -> dict[str, Any]:
    """A value that was only converted for the session stays as its certificate gives it."""
    stated = {key: dict(value) if isinstance(value, Mapping) else value for key, value in table.items()}
    taken: Table = {}
    with suppress(UserError):
        taken = _typed(known, profile)
    for field in measured:
        unit = field.unit
        if same_digits(field.value_in(taken), field.value_in(table)):
            put_value(stated, field, field.value_in(known))
            unit = known.get("units", {}).get(field.key, unit)
        stated.setdefault("units", {})[field.key] = unit
    return stated


def role_field(profiles: Iterable[Profile]) -> Field:
    """Return the field `role`, with the procedures' own roles among its choices."""
    choices = {choice.value: choice for choice in schema.ROLE.choices}
    for profile in profiles:
        for name, role in profile.roles.items():
            choices.setdefault(name, Choice(name, role.label))
    return replace(schema.ROLE, choices=tuple(choices.values()))


def standards_of(session: Session) -> Register:
    """Return copies of a session's standards, with what [registry] has added to them."""
    added = session.named("registry.standards")
    return {name: {**table, **added.get(name, {})} for name, table in session.standards.items()}


def find_standard(register: Mapping[str, Table], name: str, table: Table) -> str | None:
    """Return the id of the same item: of one name and role, and one serial, certificate or id.

    An id alone is not enough: one session's "water" need not be another's.
    """
    wanted = Standard.of(table)
    known = {key: Standard.of(other) for key, other in register.items()}
    alike = {key: other for key, other in known.items() if _may_be(other, wanted)}
    by_serial = [key for key, other in alike.items() if _agree(other.serial, wanted.serial)]
    by_certificate = [key for key, other in alike.items() if _agree(other.certificate, wanted.certificate)]
    if found := by_serial or by_certificate:
        return name if name in found else found[0]
    return name if name in alike else None


def _may_be(one: Standard, other: Standard) -> bool:
    if one.serial and other.serial and not _agree(one.serial, other.serial):
        return False
    return _agree(one.name, other.name) and one.role == other.role


def updated(old: Table, new: Table) -> dict[str, Any] | None:
    """Return `old` brought up to `new`, or None if `new` has the older certificate.

    No certified value outlives its certificate. Under one certificate `new` wins, as it may mend a slip.
    """
    before, after = Standard.of(old), Standard.of(new)
    renewed = _is_renewed(old, new)
    if renewed and (after.valid_until or date.min) < (before.valid_until or date.min):
        return None
    kept = {k: v for k, v in old.items() if not renewed or k in _LASTING or k.startswith("x_")}
    units = {key: unit for key, unit in kept.pop("units", {}).items() if key not in new}
    units |= new.get("units", {})
    merged = {**kept, **new}
    if units:
        merged["units"] = units
    for key, value in new.items():
        if isinstance(value, Mapping) and isinstance(kept.get(key), Mapping) and key != "units":
            merged[key] = {**kept[key], **value}
    if "procedures" in merged:
        merged["procedures"] = list(dict.fromkeys([*old.get("procedures", ()), *merged["procedures"]]))
    return merged


def _is_renewed(old: Table, new: Table) -> bool:
    return not _agree(Standard.of(old).certificate, Standard.of(new).certificate)


def is_withdrawn(table: Table) -> bool:
    return WITHDRAWN.key in table


def certified_keys(table: Table) -> set[str]:
    return {key for key in table if key not in _OWN and not key.startswith("x_")}


def same_digits(one: Any, other: Any) -> bool:
    """Decimal("1.3330") equals Decimal("1.333"), but a certificate's digits count."""
    if isinstance(one, Mapping) and isinstance(other, Mapping):
        return one.keys() == other.keys() and all(same_digits(one[key], other[key]) for key in one)
    return str(one) == str(other)


def roles_of(profile: Profile) -> set[str]:
    """Return the roles that a procedure has a use for, apart from references."""
    roles = {"climate", *(role for step in profile.steps.values() for role in step.roles)}
    return roles | {ref.role for step in profile.steps.values() for ref in step.standard_refs} - {"reference"}


def for_profile(register: Mapping[str, Table], profile: Profile) -> Register:
    """Return the standards that a procedure can use, typed and ready to put into a session."""
    roles = roles_of(profile)
    fitting: Register = {}
    for name, table in register.items():
        role = role_of(table)
        if is_withdrawn(table):
            continue
        if role in roles or (role == "reference" and _may_serve(table, profile) and _fits(table, profile)):
            try:
                fitting[name] = _typed(table, profile)
            except UserError:  # a value or unit that this procedure cannot take
                continue
    return fitting


def expiring(register: Mapping[str, Table], today: date, days: int = 30) -> list[Message]:
    """Warn of each certificate that has ended or ends within `days`, the earliest first."""
    ending = []
    for name, table in register.items():
        standard = Standard.of(table)
        if standard.valid_until and (standard.valid_until - today).days <= days and not is_withdrawn(table):
            ending.append((standard.valid_until, standard.name or name))
    return [
        msg("records.expired" if until < today else "records.expires", what=name, until=until)
        for until, name in sorted(ending)
    ]


def usual_id(table: Table) -> str:
    return re.sub(r"[\W_]+", "-", table["name"].casefold())[:24].strip("-") or "standard"


def put_value(table: dict[str, Any], field: Field, value: Any) -> None:
    """Set a field of a standard. "value.D" goes into the inner table "value"."""
    outer, _, inner = field.key.partition(".")
    if inner:
        table.setdefault(outer, {})[inner] = value
    else:
        table[outer] = value


def _standard(raw: Any, place: str) -> dict[str, Any]:
    table, fields = dict(as_table(raw, place)), {field.key: field for field in _TYPED}
    if isinstance(table.get("procedures"), str):
        table["procedures"] = [table["procedures"]]
    role = table.get("role")
    # A procedure's own role: the register must open whether or not that procedure is still here.
    if isinstance(role, str) and role.casefold() not in schema.ROLES and _OWN_ROLE.fullmatch(role):
        del fields["role"]
    if "units" in table:
        table["units"] = {key: str(unit) for key, unit in as_table(table["units"], f"{place}.units").items()}
    return {
        key: typed_value(fields[key], value, f"{place}.{key}") if key in fields else value
        for key, value in table.items()
    }


def _agree(one: str | None, other: str | None) -> bool:
    mine, theirs = ((text or "").casefold().split() for text in (one, other))
    return bool(mine) and mine == theirs


def _may_serve(table: Table, profile: Profile) -> bool:
    named = table.get("procedures")
    if not named or register_name(profile) in named or role_of(table) != "reference":
        return True
    if register_name(profile) != profile.id and not _has_its_values(table, profile):
        return False  # it names a namesake, of the lab's own
    # The year of the edition may follow the name.
    names = "|".join(re.escape(squeezed(name)) for name in spellings((profile.id, profile.name)))
    return any(re.fullmatch(f"(?:{names})(?:[0-9]{{2}}|[0-9]{{4}})?", squeezed(name)) for name in named)


def _fits(table: Table, profile: Profile) -> bool:
    """A reference that names no procedure is told by its keys: all that are needed, or none but those."""
    return bool(table.get("procedures")) or _has_its_keys(table, profile)


def _has_its_values(table: Table, profile: Profile) -> bool:
    try:
        _typed(table, profile)
    except UserError:
        return False
    return _has_its_keys(table, profile)


def _has_its_keys(table: Table, profile: Profile) -> bool:
    own = certified_keys(table)
    needed = {field.path[0] for field in profile.reference if field.required is True}
    return own <= {field.path[0] for field in profile.reference} or bool(needed and needed <= own)


def _typed(table: Table, profile: Profile) -> dict[str, Any]:
    typed = {key: value for key, value in table.items() if key.startswith("x_")}
    for field in schema.standard_fields(profile, role_of(table)):
        head, _, rest = field.key.partition(".")
        if rest and head in table:
            as_table(table[head], head)
        if (raw := field.value_in(table)) is not None:
            value = typed_value(field, raw, field.key)
            if field.type in ("number", "range", "corrections") or field.chosen_unit:
                value = _in_own_unit(value, field, table.get("units", {}), profile)
            put_value(typed, field, value)
    return typed


def converted(value: Any, unit: str, field: Field) -> Any:
    """Return a number, a range or a table that is in `unit` as a value of the field."""
    if isinstance(value, list):
        return [converted(end, unit, field) for end in value]
    return entry.accepted(field, convert(Decimal(value), unit, field.unit, temperature=field.count > 0))


def _in_own_unit(value: Any, field: Field, units: Table, profile: Profile) -> Any:
    unit = units.get(field.key)
    if not unit and field.chosen_unit:  # it would be grams in one session and tonnes in the next
        raise UserError("formula.chosen-unit", number=value)
    if not unit:
        return value
    if not field.unit and unit == units.get("value"):
        # A reference with no unit of its own is in the unit of the readings that are compared with it.
        for step in profile.steps.values():
            if step.standard_refs and step.columns:
                try:
                    return converted(value, unit, replace(field, unit=step.columns[0].unit))
                except UserError:
                    continue
    return converted(value, unit, field)
