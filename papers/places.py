"""Puts an address in a session, and whatever was recorded there, into the words of its fields."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from ..engine.plan import titles
from ..model import schema
from ..model.angle import parse_angle
from ..model.field import Field
from ..model.message import UserError, joined, msg
from ..model.session import Address, Session, role_of

_UNSAID = ("id", "step", "times", "spectra", "simulated", "as_found")


def _context(session: Session, address: Address, hint: Any) -> tuple[object, Sequence[Field], Address]:
    """Return the name of the table that an address leads into, its fields, and the rest of the address."""
    profile = session.profile
    match address:
        case ("instrument", *rest):
            return None if rest else msg("papers.instrument"), schema.INSTRUMENT, tuple(rest)
        case ("checks", *rest):
            return None if rest else msg("papers.operations"), profile.checks, tuple(rest)
        case ("defects", str(key), *rest):
            return next((c.label for c in profile.checks if c.key == key), key), schema.DEFECT, tuple(rest)
        case ("setup", *rest):
            for collection in profile.collections:
                if rest[:1] == [collection.id]:
                    name = joined(collection.noun, rest[1]) if rest[1:] else collection.title
                    return name, collection.fields, tuple(rest[2:])
            return None if rest else msg("judge.setup"), profile.setup, tuple(rest)
        case ("conditions", int(index), *rest):
            fields = (schema.TIME, *profile.room.quantities, schema.VOID)
            return msg("common.room-record", number=index + 1), fields, tuple(rest)
        case ("standards", str(name), *rest):
            known = table_name(address, hint) or session.standard(name).name or name
            table = hint if isinstance(hint, Mapping) and not rest else session.standards.get(name, {})
            # The log may hold the values of a role that it had before.
            others = (field for role in profile.roles.values() for field in role.fields)
            return known, (*schema.standard_fields(profile, str(role_of(table))), *others), tuple(rest)
        case ("series", key, *rest):
            table = session.get("series", key) if isinstance(key, str) else None
            if table:
                step = session.step_of(table)
                return titles(session, step, table)[0], (*step.fields, *schema.SERIES_MARKS), tuple(rest)
            step = profile.steps.get(str(hint.get("step"))) if isinstance(hint, Mapping) else None
            steps = [step] if step else profile.steps.values()
            fields = (*(field for step in steps for field in step.fields), schema.VOID)
            return joined(step and step.title, str(key)), fields, tuple(rest)
        case ("registry", *rest):
            return msg("papers.registry"), schema.REGISTRY, tuple(rest)
    return None, schema.head_fields(profile), address


def _is_spectrum(address: Address) -> bool:
    return address[:1] == ("series",) and address[2:3] == ("spectra",)


def _find(fields: Sequence[Field], path: Address) -> Field | None:
    return next((field for field in fields if path[: len(field.path)] == field.path), None)


def table_name(address: Address, value: Any) -> object:
    """Name a standard, or a table of the setup such as a prism. Any other value has no name."""
    match address, value:
        case (("standards", str(key)) | ("setup", _, str(key)), {}):
            return value.get("name") or key
    return None


def place_of(session: Session, address: Address, hint: Any = None, numbers: object = None) -> object:
    """Name an address. `hint` is what was there, which names a table that has gone.

    `numbers` stands for a reading's number, where several are meant.
    """
    owner, fields, rest = _context(session, address, hint)
    field = _find(fields, rest)
    if _is_spectrum(address):
        return joined(owner, msg("papers.spectrum-file"), separator=", ")
    if field is None:
        return joined(owner, ".".join(map(str, rest)), separator=", ")
    index = rest[len(field.path) :]
    if index and isinstance(index[0], int):
        return joined(
            owner,
            msg("common.reading-number", label=field.label, number=numbers or index[0] + 1),
            separator=", ",
        )
    return joined(owner, None if field is schema.VOID else field.label, separator=", ")


def in_units_then(session: Session) -> list[Session]:
    """Return, for each entry of the log, the session in the units that it had at that time."""
    units = [["setup", key] for key in session.profile.unit_keys]
    sessions = []
    for entry in reversed(session.log):
        sessions.append(session)
        if entry.get("at") in units:
            session = session.put(tuple(entry["at"]), entry.get("old"))
    return sessions[::-1]


def value_at(session: Session, address: Address, value: Any) -> object:
    """Word any TOML value that the log holds for an address."""
    _, fields, rest = _context(session, address, value)
    if _is_spectrum(address):
        return tuple(item.get("name") if isinstance(item, Mapping) else item for item in _listed(value))
    return _worded(fields, rest, value)


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _worded(fields: Sequence[Field], path: Address, value: Any) -> object:
    field = _find(fields, path)
    if isinstance(value, Mapping):
        return joined(*_entries(fields, path, value), separator="; ")
    if field is None or value is None:
        return value
    if isinstance(value, list):
        is_table = field.type == "corrections" and all(isinstance(row, list) and row[1:] for row in value)
        if is_table or field.type in ("refs", "numbers") or (field.type == "range" and len(value) == 2):
            return field.worded(value)
        return joined(*(_worded(fields, path, item) for item in value), separator="; ")
    if field.type == "angle" and isinstance(value, str):
        with suppress(UserError):
            return parse_angle(value)
    if field.type == "integer" and not field.unit:
        return str(value)
    return value if field.type in ("range", "refs", "corrections", "numbers") else field.worded(value)


def _is_declared(fields: Sequence[Field], key: str) -> bool:
    """Whether it is a procedure's own field, which may be called as a series' bookkeeping is."""
    return any(field.key == key and field not in schema.SERIES_MARKS for field in fields)


def _entries(fields: Sequence[Field], path: Address, table: Mapping[str, Any]) -> Iterator[object]:
    for key, item in table.items():
        inner = (*path, key)
        if key in _UNSAID and not path and not _is_declared(fields, key):
            continue
        if isinstance(item, Mapping) and any(field.path[: len(inner)] == inner for field in fields):
            yield from _entries(fields, inner, item)
            continue
        field = _find(fields, inner)
        label = field.label if field and field.path == inner else key
        yield msg("common.at", place=label, cause=_worded(fields, inner, item))


def find_text(value: Any, character: str, address: Address = ()) -> Address | None:
    """Return the address of the first text that holds a character."""
    if isinstance(value, str):
        return address if character in value else None
    if isinstance(value, list):
        items = [(item["id"] if address == ("series",) else index, item) for index, item in enumerate(value)]
    else:
        items = list(value.items()) if isinstance(value, Mapping) else []
    for key, item in items:
        if not str(key).startswith("x_") and (found := find_text(item, character, (*address, key))):
            return found
    return None
