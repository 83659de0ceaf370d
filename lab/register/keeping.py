"""Keeping the register by hand: a standard's values as a form, adding, renewing, withdrawing, duplicates."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from datetime import date
from itertools import permutations
from typing import Any

from ...calc.immutable import replace
from ...engine.catalog import Offer
from ...model import schema
from ...model.field import Field, Table
from ...model.home import Home
from ...model.message import UserError, joined, msg
from ...model.profile import Profile
from ...model.records import Standard
from ...model.session import free_name, role_of
from ...sessions.shared_file import put_keys
from ...sessions.tables import typed_value
from ..names import folded, spellings, squeezed
from .register import (
    WITHDRAWN,
    WITHDRAWN_WHY,
    Register,
    certified_keys,
    changing_register,
    for_profile,
    is_withdrawn,
    put_value,
    updated,
    usual_id,
)
from .used import UsedStandard

_MOST_ALIKE = 100  # that are compared with one another


def profiles_of(table: Table, offers: Sequence[Offer]) -> list[Profile]:
    """Return enough procedures to name each of its values. Loading one is slow, so no more are."""
    named = [squeezed(name) for name in table.get("procedures", ())]

    def is_named(offer: Offer) -> bool:
        own = map(squeezed, spellings((offer.key, offer.id, offer.name)))
        return any(name.startswith(spelling) or name.endswith(spelling) for spelling in own for name in named)

    live = {key: value for key, value in table.items() if key != WITHDRAWN.key}
    role, unnamed, found = role_of(table), certified_keys(table), []
    if role == "reference" and not named and not unnamed:
        return []  # it would suit any
    for offer in sorted(offers, key=lambda offer: not is_named(offer)):
        if found and not unnamed and not is_named(offer):
            break
        profile = offer.load()
        if role in profile.roles and (is_named(offer) or for_profile({"": live}, profile)):
            keys = {field.path[0] for field in profile.roles[role].fields}
            if not found or keys & unnamed or is_named(offer):
                found.append(profile)
                unnamed -= keys
    return found


def unit_field(profile: Profile, role: str) -> Field | None:
    """Return the choice of a unit, if each session chooses that of this role's values."""
    if any(field.chosen_unit for field in profile.roles[role].fields):
        return next(field for field in profile.setup if field.key in profile.unit_keys)
    return None


def value_fields(table: Table, profiles: Iterable[Profile]) -> list[Field]:
    """Return the fields of its certified values, each in the unit that the register has it in."""
    fields: dict[str, Field] = {}
    for profile in profiles:
        for field in profile.roles[role_of(table)].fields:
            fields.setdefault(field.key, field)
    units = table.get("units", {})
    for key, field in fields.items():
        if field.value_in(table) is None:
            continue
        if field.chosen_unit and key not in units:  # nobody has said; it is not offered until they do
            fields[key] = replace(field, unit="?")
        elif units.get(key, field.unit) != field.unit:  # its bounds are in the other unit
            fields[key] = replace(field, unit=units[key], accept=None, limits=())
    return list(fields.values())


def form_values(table: Table, fields: Iterable[Field]) -> dict[str, Any]:
    """A value that is not of its field's type is left for `other_values`."""
    values = {}
    for field in fields:
        if (raw := field.value_in(table)) is not None:
            try:
                values[field.key] = typed_value(replace(field, accept=None), raw, field.key)
            except UserError:
                continue
    return values


def other_values(table: Table, shown: Mapping[str, Any]) -> object:
    """Word what no field shows: the lab's own keys, and values that no procedure here takes."""
    heads, units = {key.partition(".")[0] for key in shown}, table.get("units", {})
    keys = [key for key in table if key.startswith("x_") or key in certified_keys(table) - heads]
    pairs = (joined(f"{key.removeprefix('x_')} =", table[key], units.get(key)) for key in keys)
    return joined(*pairs, separator="; ") if keys else None


def with_values(table: Table, fields: Iterable[Field], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Return it with these values of a form set, each with its unit; None takes one out."""
    changed = deepcopy(dict(table))
    units = changed.pop("units", {})
    for field in fields:
        if field.key not in changes:
            continue
        value, (outer, *inner) = changes[field.key], field.path
        if value is not None and field.unit == "?":
            raise UserError("office.unit-unknown")
        if inner and not isinstance(changed.get(outer, {}), dict):
            raise UserError("office.other-shape", what=field.label)
        put_value(changed, field, value)
        units[field.key] = field.unit if value is not None and field.unit else None
    return _without_empty({**changed, "units": units})


def add_standard(home: Home, table: Table) -> str:
    """Return its id."""
    _check_whole(table)
    with changing_register(home) as register:
        name = free_name(usual_id(table), register)
        register[name] = dict(table)
    return name


def renew_standard(home: Home, name: str, new: Table, *, seen: Table | None = None) -> None:
    """`new` has the new certificate, and all its values: none of the old ones stays."""
    _check_whole(new)
    with changing_register(home) as register:
        old = present(register, name)
        check_unrenewed(old, seen)
        until = Standard.of(old).valid_until
        if until and new["valid_until"] <= until and not is_withdrawn(old):
            raise UserError("office.not-later", until=until)
        if is_withdrawn(old) and _same(old.get("certificate"), new["certificate"]):
            raise UserError("office.same-certificate")
        register[name] = updated({**old, "certificate": "", "valid_until": date.min}, new) or dict(new)


def withdraw_standard(home: Home, name: str, why: str, day: date, *, seen: Table | None = None) -> None:
    if not why.strip():
        raise UserError("office.withdraw-why")
    with changing_register(home) as register:
        table = present(register, name)
        check_unrenewed(table, seen)
        if is_withdrawn(table):
            raise UserError("office.withdrawn-already", what=table.get("name", name))
        table |= {WITHDRAWN.key: day, WITHDRAWN_WHY.key: why.strip()}


def reinstate_standard(home: Home, name: str) -> None:
    with changing_register(home) as register:
        put_keys(present(register, name), {WITHDRAWN.key: None, WITHDRAWN_WHY.key: None})


def present(register: Register, name: str) -> dict[str, Any]:
    if name not in register:
        raise UserError("office.no-such-standard", name=name)
    return register[name]


def check_unrenewed(table: Table, seen: Table | None) -> None:
    """What was meant for the certificate on the screen must not reach one from another copy of the app."""
    if seen is not None and table.get("certificate") != seen.get("certificate"):
        raise UserError("office.renewed-meanwhile", certificate=table.get("certificate", ""))


def uses_of(name: str, register: Register, used: Iterable[UsedStandard]) -> set[UsedStandard]:
    """Return those of the archive's standards that are this one: by name, and serial or certificate."""
    standard = Standard.of(register[name])
    # After a withdrawal, the same item under its next certificate is an entry of its own.
    of_others = {_plain(table.get("certificate")) for table in register.values()}
    of_others.discard(_plain(standard.certificate))

    def is_it(other: UsedStandard) -> bool:
        if _plain(other.certificate) in of_others:
            return False
        if other.serial and standard.serial:
            return _same(other.serial, standard.serial)
        return _same(other.certificate, standard.certificate)

    return {other for other in used if _same(other.name, standard.name) and is_it(other)}


def duplicates(register: Mapping[str, Table]) -> dict[str, list[str]]:
    """Return the ids of the others that each standard seems to be. Withdrawn ones are nobody's."""
    alike = defaultdict(list)
    for name, table in register.items():
        standard = Standard.of(table)
        title, certificate, serial = map(_plain, (standard.name, standard.certificate, standard.serial))
        # One certificate may cover a whole set, so it must agree with something more.
        value = str(table.get("value", "")) if standard.role == "reference" else serial
        signs = (("named", title, certificate), ("numbered", title, serial), ("valued", certificate, value))
        for sign in signs:
            if all(sign) and not is_withdrawn(table):
                alike[standard.role, *sign].append((name, serial))
    found: dict[str, dict[str, None]] = defaultdict(dict)
    for group in alike.values():
        for (name, serial), (other, theirs) in permutations(group[:_MOST_ALIKE], 2):
            if serial == theirs or not (serial and theirs):
                found[name][other] = None
    return {name: list(others) for name, others in found.items()}


def duplicate_note(others: Iterable[str], register: Mapping[str, Table]) -> object:
    return msg("office.duplicate-of", names=tuple(f"{register[n].get('name', n)} [{n}]" for n in others))


def _check_whole(table: Table) -> None:
    if lacking := tuple(field.label for field in schema.STANDARD if field.value_in(table) is None):
        raise UserError("office.lacks", what=lacking)


def _without_empty(table: Table) -> dict[str, Any]:
    inner = {key: _without_empty(v) if isinstance(v, dict) else v for key, v in table.items()}
    return {key: value for key, value in inner.items() if value not in (None, {})}


def _plain(text: str | None) -> str:
    """Points and stars stay: they tell 1.0 kg from 10 kg, and 20 g from 20 g*."""
    return re.sub(r"""[\s"'«»№_–—-]""", "", folded(text or ""))


def _same(one: str | None, other: str | None) -> bool:
    return bool(_plain(one)) and _plain(one) == _plain(other)
