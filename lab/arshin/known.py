"""What the lab knows for the registry beyond one session: of an instrument's type, and of a standard."""

import contextlib
from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

from ...model import schema
from ...model.field import Table
from ...model.home import Home
from ...model.message import UserError
from ...model.records import Instrument, Standard
from ...model.result import Result
from ...model.session import Session, free_name
from ...papers.exchange.arshin_facts import facts, means
from ...sessions.shared_file import changing, load_shared, put_keys
from ...sessions.tables import listed_tables, typed_table
from ..archive.entry import ArchiveEntry
from ..archive.remembered import InstrumentType, type_of
from ..names import folded_model, squeezed
from ..register.register import (
    changing_register,
    find_standard,
    load_register,
    remember_standards,
    standards_of,
)
from ..session_files import load

TYPE_KEYS = ("type_number", "modification", "mark_in_passport", "mark_on_instrument")
_TYPE_FIELDS = (
    *(field for field in schema.INSTRUMENT if field.key in ("model", "manufacturer")),
    *(field for field in schema.REGISTRY if field.key in TYPE_KEYS),
)
_OF_A_LOT = ("serial", "year")
_MOST_CONSULTED = 10
_SHORTEST_RENEWAL = timedelta(days=90)


class Knowledge:
    """With `earlier`, a type also knows what its latest sessions agree on."""

    def __init__(self, home: Home, earlier: Sequence[ArchiveEntry] = ()) -> None:
        self._home, self._earlier = home, [entry for entry in earlier if not entry.simulated]
        self._agreed: dict[tuple[str, str], Table] = {}
        self._register = load_register(home)
        self._types = load_shared(home.instrument_types, _types)

    def filled(self, session: Session, result: Result) -> Session:
        """Return the session as the registry is to see it. What it says itself is never replaced."""
        own = facts(session, {})
        for key in TYPE_KEYS:
            given = session.registry.modification if key == "modification" else getattr(own, key)
            if given is None and (value := self.of_type(session.instrument, key)) is not None:
                session = session.put(("registry", key), value)
        for name, standard in means(session, result).items():
            added = dict(session.get("registry", "standards", name) or {})
            for key in (field.key for field in schema.STANDARD_REGISTRY):
                if getattr(standard, key) is None and (found := self._holder(session, name, key)):
                    put_keys(added, {key: self._register[found].get(key)})
            session = session.put(("registry", "standards", name), added)
        return session

    def of_type(self, instrument: Instrument, key: str) -> Any:
        value = _type_in(self._types, instrument).get(key)
        return value if value is not None or key == "modification" else self._agreed_on(instrument).get(key)

    def remember_for_type(self, instrument: Instrument, key: str, value: Any, *, old: Any) -> None:
        with changing(self._home.instrument_types, _types) as tables:
            listed = tables.setdefault("types", [])
            if not (table := _type_in(listed, instrument)):
                put_keys(table, {"model": instrument.model, "manufacturer": instrument.manufacturer})
                listed.append(table)
            if old is None or table.get(key) in (None, old):
                table[key] = value
        self._types = load_shared(self._home.instrument_types, _types)

    def remember_for_standard(self, session: Session, name: str, key: str, value: Any, *, old: Any) -> bool:
        """Return whether the register holds it now. It takes in no standard that has expired."""
        until = session.standard(name).valid_until
        if self._found(session, name) is None and until and until >= date.today():
            own = free_name(name, self._register)  # under its namesake's id, it would be taken for a renewal
            alone = session.put(("standards",), {own: standards_of(session)[name]})
            remember_standards(self._home, alone)
        with changing_register(self._home) as self._register:
            found = self._holder(session, name, key)
            if found and (old is None or self._register[found].get(key) in (None, old)):
                self._register[found][key] = value
        return found is not None

    def _holder(self, session: Session, name: str, key: str) -> str | None:
        """Return the id under which the register has this key. A material's next lot has its own year."""
        found, standard = self._found(session, name), session.standard(name)
        if found is None or key not in _OF_A_LOT:
            return found
        known = Standard.of(self._register[found])
        is_material = "reference-material" in (known.registry_kind, standard.registry_kind)
        return None if is_material and not _alike(known.certificate, standard.certificate) else found

    def _found(self, session: Session, name: str) -> str | None:
        """Two certificates that end at about one time are those of two standards, whatever their ids."""
        found = find_standard(self._register, name, session.standards.get(name, {}))
        if found is None:
            return None
        known, standard = Standard.of(self._register[found]), session.standard(name)
        if _alike(known.certificate, standard.certificate) or _alike(known.serial, standard.serial):
            return found
        ends = known.valid_until, standard.valid_until
        return found if ends[0] and ends[1] and abs(ends[0] - ends[1]) >= _SHORTEST_RENEWAL else None

    def _agreed_on(self, instrument: Instrument) -> Table:
        """One model may have been approved twice. Then its sessions differ, and the user is asked."""
        if (wanted := type_key(instrument)) not in self._agreed:
            known = type_of(self._earlier, instrument.model or "", instrument.manufacturer or "")
            self._agreed[wanted] = _usual(known) if known else {}
        return self._agreed[wanted]


def rename_types(home: Home, key: str, old: str, new: str) -> None:
    """Give a mended model or manufacturer what is known under its old name, and it lacks.

    The old entry stays, for a session whose correction is not issued yet.
    """
    with changing(home.instrument_types, _types) as tables:
        listed = tables.get("types", [])
        for table in list(listed):
            if type_key(Instrument.of(table)) != type_key(Instrument.of(table | {key: old})):
                continue
            renamed = table | {key: new}
            if key == "model" and table.get("modification") == old:
                renamed["modification"] = new
            there = _type_in(listed, Instrument.of(renamed))
            if there is table:  # only its case or its spaces are mended
                table.update(renamed)
            elif there:
                there.update(renamed | there)
            else:
                listed.append(renamed)


def type_key(instrument: Instrument) -> tuple[str, str]:
    return folded_model(instrument.model or ""), squeezed(instrument.manufacturer or "")


def _alike(one: str | None, other: str | None) -> bool:
    return squeezed(one or "") == squeezed(other or "") != ""


def _usual(known: InstrumentType) -> Table:
    """Return its number, and where its latest sessions all put the mark."""
    registries = []
    for entry in known.sessions[:_MOST_CONSULTED]:
        with contextlib.suppress(UserError):  # the archive names a damaged file
            registries.append(load(entry.path).registry)
    usual: dict[str, object] = {"type_number": known.registry_number or None}
    for key in ("mark_in_passport", "mark_on_instrument"):
        values = {getattr(registry, key) for registry in registries} - {None}
        usual[key] = values.pop() if len(values) == 1 else None
    return usual


def _type_in(types: Sequence[dict[str, Any]], instrument: Instrument) -> dict[str, Any]:
    return next((table for table in types if type_key(Instrument.of(table)) == type_key(instrument)), {})


def _types(tables: Table) -> list[dict[str, Any]]:
    each = listed_tables(lambda raw, place: typed_table(raw, _TYPE_FIELDS, place), limit=10_000)
    return typed_table(tables, (), inner={"types": each}).get("types", [])
