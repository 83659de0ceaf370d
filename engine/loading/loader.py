"""The one loader: the built-in procedures and a lab's own are the same kind of file."""

import re
from collections.abc import Mapping
from decimal import localcontext
from functools import cache, partial
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

from ...calc.exact import WORKING
from ...calc.immutable import replace
from ...model.field import Field, Table
from ...model.message import Message, UserError, msg
from ...model.profile import Collection, Page, Profile, Role, Room, Step
from ...model.schema import (
    HEAD_WANTED,
    KINDS,
    QUANTITIES,
    RECORD_MARKS,
    ROLE,
    ROLES,
    STANDARD,
    STANDARD_REGISTRY,
)
from ...sessions.checker import Checker, unknown
from ...wording.words import LANGUAGES
from ..formula.book import MOST_NODES, Book
from .calibration import offering_calibration
from .conditions import Conditions
from .digest import limits_digest
from .extending import extended, merged
from .fields import FieldReader, check_chosen, fixed_limit, has_formula_limit
from .names import MOST_FIELDS, MOST_STEPS, Units, check_name, named
from .short.signs import is_short
from .steps import check_references, declare_step, page_of
from .whole import compile_rules

ID = re.compile(r"[A-Za-z0-9](?:[A-Za-z0-9._-]{0,58}[A-Za-z0-9])?")
MOST_COMBINATIONS = 50  # of the units that a session may choose
# Screens that every procedure has.
_PAGES = ("head", "instrument", "room", "room-end", "conditions", "standards", "series", "result", "registry")
_REFERENCE_KEYS = ("id", *(field.key for field in (*STANDARD, ROLE, *STANDARD_REGISTRY)))
_STANDARD_KEYS = (*_REFERENCE_KEYS, "units", "procedures")
_NEWER = {"tables", "roles", "wanted", "sources", "second_hand"}  # keys that release 1.0 lacks
# Any climate meter may give its limits of error.
_CLIMATE = {
    f"{field.key}_error": {
        "label": msg(f"fields.{field.key}-error"),
        "help": msg("fields.climate-error-help"),
        "unit": field.unit,
        "required": False,
        "accept": {"min": 0},
    }
    for field in QUANTITIES[:3]
}
_PREPARATION = {"label": msg("short-form.preparation"), "items": [msg("short-form.preparation-item")]}


def load_profile(
    raw: Table, faults: list[UserError], *, folder: Path | None = None, source: str | None = None
) -> Profile:
    """Return the procedure, which may be used only if nothing was added to `faults`."""
    digest = limits_digest(raw) if raw.get("second_hand") is True else ""
    raw = extended(raw, faults)
    warnings: list[Message] = []
    steps = raw.get("steps")
    all_short = isinstance(steps, Mapping) and all(map(is_short, steps.values()))
    if isinstance(steps, Mapping) and any(map(is_short, steps.values())):
        from .short.form import expand  # late: it is a tenth of the engine, and the long form needs none

        raw = expand(raw, faults, warnings)
    choices = _unit_choices(raw)
    combinations = prod(map(len, choices.values()))

    @cache
    def variant(*units: str) -> Profile:
        chosen = Units(dict(zip(choices, units, strict=True)))
        with localcontext(WORKING):
            profile, conditions = _load(Checker(raw, "", faults), chosen, warnings, combinations)
        has_own_roles = len(profile.roles) != len(ROLES)
        is_newer = not all_short or has_own_roles or choices or profile.collections or raw.keys() & _NEWER
        # A session in format 1 must be one that release 1.0 can judge.
        needs_2 = (is_newer or profile.format == 2) if source else bool(digest)
        profile = replace(
            profile,
            folder=folder,
            source=source,
            limits_digest=digest,
            format=2 if needs_2 else 1,
            unit_keys=tuple(choices),
            in_units=in_units if choices else None,
        )
        profile = offering_calibration(profile)
        for condition in conditions.formulas:
            condition.profile = profile
        return profile

    def in_units(setup: Table) -> Profile:
        return variant(
            *(setup.get(key) if setup.get(key) in units else units[0] for key, units in choices.items())
        )

    # A formula may be sound in °C and not in K. A built-in one's other units are compiled when chosen.
    for units in () if folder else product(*choices.values()):
        variant(*units)
        if faults:
            break
    return in_units({})


def _unit_choices(raw: Table) -> dict[str, list[str]]:
    """Return the units that each such field offers; first the one that counts until it is answered."""
    choices = {}
    setup = raw.get("setup")
    for key, table in setup.items() if isinstance(setup, Mapping) else ():
        if (
            isinstance(table, Mapping)
            and table.get("type") == "unit"
            and isinstance(table.get("choices"), list)
        ):
            values = [item.get("value") if isinstance(item, Mapping) else item for item in table["choices"]]
            units = [value.strip() for value in values if isinstance(value, str)]
            choices[key] = sorted(units, key=lambda unit: unit != table.get("default")) or [""]
    return choices


def _load(
    file: Checker, units: Units, warnings: list[Message], combinations: int
) -> tuple[Profile, Conditions]:
    head = _head(file)
    setup: dict[str, Field] = {}
    reader = FieldReader(units, Conditions(head["kinds"], setup))
    for key, table in named(file, "setup", ("kind",)):
        setup[key] = reader.field(key, table, "setup", {})
    checks = _checks(file, reader)
    collections = {
        name: _collection(name, table, reader) for name, table in named(file, "collections", [*setup], 5)
    }
    standards = file.table("standards")
    page = Page(**page_of("standards", standards, msg("judge.standards")))
    roles = _roles(file, standards, reader)
    standards.done()
    room = _room(file.table("room"), reader)
    tables = dict(named(file, "steps", most=MOST_STEPS))
    steps = {name: declare_step(name, table, reader) for name, table in tables.items()}
    _check_steps(file, tables, steps, head["kinds"])
    for name, step in steps.items():
        check_references(
            step, tables[name], ["standards", *(f"setup.{key}" for key in collections)], [*roles]
        )
    book = Book(
        kinds=head["kinds"],
        setup=setup,
        checks=checks,
        room={field.key: field for field in room.quantities},
        roles={name: {field.key: field for field in role.fields} for name, role in roles.items()},
        collections=collections,
        steps=steps,
        units=units.declared,
        misdeclared=reader.misdeclared,
    )
    steps, rules = compile_rules(book, file, tables, reader, head["clause"], list(warnings))
    size = book.nodes + 5 * len(reader.tables)
    if combinations > 1 and (combinations > MOST_COMBINATIONS or combinations * size > MOST_NODES):
        file.report("setup", "profile.many-units", count=min(combinations, 10**9))
    profile = Profile(
        **head,
        room=room,
        pages=_pages(file, setup, checks),
        setup=tuple(setup.values()),
        collections=tuple(collections.values()),
        checks=tuple(checks.values()),
        standards=page,
        roles=roles,
        steps=steps,
        rules=rules,
        summary={rule.spec.name: rule.spec for rule in rules.summary},
        format=2 if book.has_formulas or any(map(_is_newer_field, reader.tables.values())) else 1,
    )
    file.done()
    return profile, reader.conditions


def _is_newer_field(table: Checker) -> bool:
    return "wanted" in table.raw or table.raw.get("type") == "corrections"


def _head(file: Checker) -> dict[str, Any]:
    procedure, title = file.string("id"), file.text("title")
    if isinstance(file.raw.get("id"), str) and not ID.fullmatch(procedure):
        file.report("id", "profile.bad-id", id=procedure[:60])
    if file.raw.get("second_hand") is True and "sources" not in file.raw:
        file.report("second_hand", "profile.only-with", needs="sources")
    name = file.text("name", Message({"en": procedure or "?"}))
    return {
        "id": procedure,
        "name": name,
        "title": title,
        "document": file.text("document", name),
        "instrument": file.text("instrument", title),
        "language": file.choice("language", LANGUAGES, _language(file.raw.get("title"))),
        "kinds": file.strings("kinds", ("periodic", "initial"), among=KINDS),
        "clause": file.string("clause", ""),
        "interval_months": file.whole("interval_months", None, high=1200),
        "interval_clause": file.string("interval_clause", ""),
        "rounding": file.choice("rounding", ("half-up", "half-even"), "half-up"),
        "attestation": file.flag("attestation"),
        "stop_clause": file.string("stop_clause", ""),
        "models": file.strings("models"),
        "example": file.flag("example"),
        "sources": file.texts("sources"),
        "second_hand": file.flag("second_hand"),
        "wanted": file.strings("wanted", among=HEAD_WANTED),
    }


def _language(title: Any) -> str:
    """The papers are in the language in which the file is written."""
    if isinstance(title, Mapping):
        return next(iter(title), "en")
    return "zh" if re.search("[一-鿿]", str(title)) else "ru" if re.search("[А-я]", str(title)) else "en"


def _checks(file: Checker, reader: FieldReader) -> dict[str, Field]:
    tables = {"preparation": Checker({}, "checks.preparation", file.faults), **dict(named(file, "checks"))}
    tables["preparation"].raw = {**_PREPARATION, **tables["preparation"].raw}
    checks: dict[str, Field] = {}
    for key, table in tables.items():
        earlier = {
            name: check
            for name, check in checks.items()
            if name != "preparation" or name in file.table("checks").raw
        }
        checks[key] = reader.check(key, table, earlier)
    return checks


def _fields(
    owner: Checker, reader: FieldReader, of: Any, reserved: tuple[str, ...] = ()
) -> tuple[Field, ...]:
    fields: dict[str, Field] = {}
    for key, table in named(owner, "fields", reserved, dotted=of == "standard"):
        group = key.partition(".")[0]
        if group in reserved or any(
            other.partition(".")[0] == group and ("." in other) != ("." in key) for other in fields
        ):
            table.report("", "profile.name-taken", name=group)
        else:
            fields[key] = reader.field(key, table, of, fields)
    return tuple(fields.values())


def _collection(name: str, table: Checker, reader: FieldReader) -> Collection:
    with table.catching():
        check_name(name, (*_PAGES, "setup"))
    fields = _fields(table, reader, "collection")
    if not fields:
        table.report("fields", "profile.missing", wanted=msg("profile.type-table"))
    collection = Collection(
        **page_of(name, table), noun=table.text("noun"), fields=fields, names=table.strings("names")
    )
    table.done()
    return collection


def _roles(file: Checker, standards: Checker, reader: FieldReader) -> dict[str, Role]:
    roles = {name: Role(msg(f"common.{name}")) for name in ROLES}
    own = partial(_fields, reader=reader, of="standard", reserved=_STANDARD_KEYS)
    roles["reference"] = Role(msg("common.reference"), own(standards, reserved=_REFERENCE_KEYS))
    tables = {
        "climate": Checker({}, "roles.climate", file.faults),
        **dict(named(file, "roles", ("reference",), 20)),
    }
    taken = {field.path[0] for field in roles["reference"].fields}
    limits = {key: raw for key, raw in _CLIMATE.items() if key not in taken}
    tables["climate"].raw = merged({"fields": limits}, tables["climate"].raw)
    for name, table in tables.items():
        if name not in roles and "label" not in table.raw:
            table.report("", "profile.new-role", **unknown(name, ROLES).message.arguments)
        label = table.text("label", roles[name].label if name in roles else Message({"en": name}))
        roles[name] = Role(label, own(table))
        table.done()
    return roles


def _room(table: Checker, reader: FieldReader) -> Room:
    """The temperature is always recorded, and any other quantity if it is listed."""
    page = page_of("room", table, msg("judge.room"))
    drift = table.positive("drift", None)
    records = table.whole("records", 1 if drift is None else 2, high=100)
    if drift is not None and records < 2:
        table.report("drift", "profile.only-with", needs="records ≥ 2")
    quantities = {field.key: field for field in QUANTITIES}
    own = [key for key, raw in table.raw.items() if isinstance(raw, Mapping) and "label" in raw]
    for key in dict.fromkeys([*quantities, *own[:MOST_FIELDS]]):
        given = table.table(key)
        with given.catching():
            check_name(key, ("time", *(field.key for field in RECORD_MARKS)))
        field = quantities.get(key)
        if field is None:
            unit, chosen = reader.units.read(given)
            field = Field(key=key, label=given.text("label"), unit=unit, chosen_unit=chosen)
        limits = () if has_formula_limit(given) else fixed_limit(given, page["clause"], of_lab=True)
        for limit in limits:
            if field.accept and field.accept.high and (limit.bounds.low or 0) > field.accept.high:
                given.report("", "profile.room-unit", unit=field.unit)
        listed = key in table.raw or key == "temperature"
        quantities[key] = replace(field, required=listed, limits=limits, clause=page["clause"])
        reader.tables[id(quantities[key])] = given
        if field.chosen_unit:
            check_chosen(quantities[key], given)
        if not has_formula_limit(given):
            given.done()
    drift_clause = table.string("drift_clause", "")
    table.done()
    return Room(
        **page, quantities=tuple(quantities.values()), records=records, drift=drift, drift_clause=drift_clause
    )


def _pages(file: Checker, setup: Mapping[str, Field], checks: Mapping[str, Field]) -> tuple[Page, ...]:
    """The set-up page comes first, then the checks' pages in their order. One check may be its own page."""
    declared = dict(named(file, "pages", _PAGES))
    known = ["setup", *declared, *checks]
    firsts: dict[str, Field] = {}
    for group, fields in (("checks", checks), ("setup", setup)):
        for key, field in fields.items():
            with file.catching(f"{group}.{key}"):
                check_name(field.page, _PAGES)
                if field.page not in known:
                    fault = unknown(field.page, known, "files.undefined").message(table="pages")
                    raise UserError(fault).at(f"{group}.{key}.page")
                firsts.setdefault(field.page, field)
    for name, table in declared.items():
        if name not in firsts:
            table.report("", "profile.empty-page", name=name)
    pages = []
    for name in sorted(firsts, key=lambda name: name != "setup"):
        table, first = declared.get(name, Checker({})), firsts[name]
        page = Page(**page_of(name, table, msg("judge.setup") if name == "setup" else first.label))
        pages.append(replace(page, clause=page.clause or first.clause))
        table.done()
    return tuple(pages)


def _check_steps(
    file: Checker, tables: Mapping[str, Checker], steps: Mapping[str, Step], kinds: tuple[str, ...]
) -> None:
    if not steps:
        if not file.faults:
            file.report("steps", "profile.no-steps")
        return
    for kind in kinds:
        own = (table.raw.get("kinds") for table in tables.values())
        if not file.faults and not any(not isinstance(listed, list) or kind in listed for listed in own):
            file.report("kinds", "profile.idle-kind", kind=kind)
