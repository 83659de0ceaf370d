"""The fields, checks and conditions that a lab's file declares, checked for whatever the engine assumes."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ...model.field import Choice, Field
from ...model.message import UserError, msg
from ...sessions.checker import Checker
from ...sessions.tables import typed_value, unknown
from ..field_loader import load_condition, load_field

TYPES = ("number", "integer", "text", "bool", "date", "choice", "range")
MOST_FIELDS = 50
_NAME = re.compile(r"(?!x_)[A-Za-z][A-Za-z0-9_-]{0,39}")
_TEXTS = ("label", "help", "clause")
_OWN = (*_TEXTS, "type", "unit", "choices", "accept", "limit", "default", "propose")
Fields = Mapping[str, Field]


def named(
    spec: Checker, key: str, reserved: Sequence[str] = (), most: int = MOST_FIELDS
) -> Iterator[tuple[str, Checker]]:
    """Yield the tables under a key, whose names become keys of the session file."""
    if len(spec.table(key).raw) > most:
        raise spec.fault(key, "profile.too-many", limit=most)
    for name, table in spec.tables(key):
        check_name(name, reserved, table.place)
        yield name, table


def check_name(name: str, reserved: Sequence[str], place: str) -> None:
    if not _NAME.fullmatch(name):
        raise UserError("profile.bad-name", name=name[:60]).at(place)
    if name in reserved:
        raise UserError("profile.reserved", name=name).at(place)


class Conditions:
    """Reads conditions, which may ask only about the kind, the setup, and neighbours declared earlier."""

    def __init__(self, kinds: tuple[str, ...], setup: Fields) -> None:
        self.kinds, self.setup = kinds, setup
        self._kind = Field(
            key="kind", label=msg("fields.kind"), type="choice", choices=tuple(map(Choice, kinds))
        )

    def read(self, spec: Checker, keys: Sequence[str], neighbours: Fields) -> dict[str, Any]:
        return {key: self._condition(spec, key, neighbours) for key in keys if spec.passed(key)}

    def read_kinds(self, spec: Checker) -> dict[str, Any]:
        spec.strings("kinds", among=self.kinds)
        return spec.passed("kinds")

    def _condition(self, spec: Checker, key: str, neighbours: Fields) -> Any:
        condition = load_condition(spec, key, True)
        if isinstance(condition, bool):
            return condition
        if not condition or not all(condition) or len(condition) > MOST_FIELDS:
            raise spec.fault(key, "files.wrong-type", wanted=msg("profile.type-condition"))
        known = {name: (f"/setup.{name}", field) for name, field in self.setup.items()}
        known |= {
            "kind": ("/kind", self._kind),
            **{name: (name, field) for name, field in neighbours.items()},
        }
        alternatives = []
        for asked in condition:
            alternatives.append({})
            for name, wanted in asked.items():
                if name not in known:
                    raise unknown(name, known, "profile.unknown-subject").at(spec.at(key))
                path, field = known[name]
                alternatives[-1][path] = _wanted(field, wanted, spec.at(f"{key}.{name}"))
        return alternatives


def _wanted(field: Field, wanted: Any, place: str) -> Any:
    if field.default is not None and not (field.default is False and isinstance(wanted, bool)):
        raise UserError("profile.default-in-condition", key=field.key).at(place)
    if isinstance(wanted, bool):
        return wanted
    if not 0 < len(wanted) <= MOST_FIELDS:
        raise UserError("profile.list-length", limit=MOST_FIELDS).at(place)
    return [typed_value(field, item, place) for item in wanted]


def own_fields(
    spec: Checker,
    key: str,
    supplied: dict[str, dict[str, Any]],
    reserved: Sequence[str],
    conditions: Conditions,
    *,
    lab: bool = False,
) -> dict[str, dict[str, Any]]:
    """Lay a file's fields over those supplied, of which it may change only the texts and limits."""
    tables = dict(supplied)
    earlier: dict[str, Field] = {}
    for name, table in named(spec, key, [word for word in reserved if word not in supplied]):
        if name in supplied:
            tables[name] = {**supplied[name], **table.passed(*_TEXTS, "limit")}
            table.done()
            _checked(name, tables[name], table, lab)
        else:
            tables[name], earlier[name] = own_field(name, table, conditions, earlier, lab=lab)
    return tables


def own_field(
    name: str,
    spec: Checker,
    conditions: Conditions,
    earlier: Fields,
    *,
    lab: bool = False,
    extra: Sequence[str] = (),
) -> tuple[dict[str, Any], Field]:
    """`lab` marks a field of the lab's equipment, which can never fail the instrument."""
    spec.choice("type", TYPES, "number")
    table = {**spec.passed(*_OWN, *extra), **conditions.read(spec, ("required", "when", "ask"), earlier)}
    spec.done()
    if isinstance(table.get("choices"), list):  # choices = [1.0, 1.5] is short for a list of tables
        table["choices"] = [
            item if isinstance(item, Mapping) else {"value": item} for item in table["choices"]
        ]
        table.setdefault("type", "choice")
    return table, _checked(name, table, spec, lab)


def _checked(name: str, table: dict[str, Any], spec: Checker, lab: bool) -> Field:
    field = load_field(name, Checker(table, spec.place))
    numeric = field.type in ("number", "integer")
    for key, fits, needs in (
        ("limit", numeric, 'type = "number"'),
        ("accept", numeric or field.type == "range", 'type = "number"'),
        ("choices", field.type == "choice", 'type = "choice"'),
    ):
        if key in table and not fits:
            raise spec.fault(key, "profile.only-with", needs=needs)
    if "limit" in table:
        check_limit(spec.table("limit"), lab=lab, required=True)
    spellings = [word for choice in field.choices for word in (choice.value, *choice.also)]
    if field.type == "choice" and not (
        spellings and len({*spellings}) == len({*map(str, spellings)}) == len(spellings)
    ):
        raise spec.fault("choices", "profile.choices")
    if field.waiting and not (
        field.unit in ("min", "h") and field.limits and 0 < (field.limits[0].bounds.low or 0) <= 10_000
    ):
        raise spec.fault("waiting", "profile.waiting")
    for limit in field.limits:
        if field.default is not None and field.default not in limit.bounds:
            raise spec.fault(
                "default", "entry.not-accepted", value=field.default, bounds=limit.bounds.worded()
            )
    return field


def check_limit(spec: Checker, *, lab: bool, required: bool = False) -> None:
    if lab:
        spec.choice("breach", ("invalid", "warning"), "invalid")
    if spec.bounds() is None and required:
        raise UserError("profile.no-bounds").at(spec.place)
