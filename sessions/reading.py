"""A session file's tables, checked against its procedure."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from ..calc.immutable import replace
from ..model import schema
from ..model.field import Field
from ..model.message import UserError
from ..model.profile import Profile
from ..model.session import Session, free_name
from .checker import as_table, unknown
from .tables import Reader, listed_tables, named_tables, typed_table, typed_value

MOST_SERIES = 1000
MOST_NAMES = 200  # standards, or prisms
MOST_RECORDS = 20_000
MOST_LOG_ENTRIES = 50_000


def check_format(raw: Mapping[str, Any]) -> None:
    """Call first: a newer file may name procedures and keys that this version has never heard of."""
    number = typed_value(schema.HEAD_RECORDED[0], raw.get("format", schema.FORMAT), "format")
    if not 1 <= number <= schema.FORMAT:
        key = "files.newer-format" if number > schema.FORMAT else "files.wrong-format"
        raise UserError(key, format=number, known=schema.FORMAT).at("format")


def build_session(raw: Mapping[str, Any], profile: Profile, comment: str = "") -> Session:
    """Refuse what cannot be right; accept whatever is merely missing."""
    collections = {
        item.id: named_tables(_reader(item.fields), limit=MOST_NAMES) for item in profile.collections
    }
    stored = "id" in raw or "issued" in raw  # only the app writes these
    room = (schema.TIME, *profile.room.quantities, *schema.RECORD_MARKS)
    registry = _reader(schema.REGISTRY, {"standards": named_tables(_reader(schema.STANDARD_REGISTRY))})
    inner: dict[str, Reader] = {
        "instrument": _reader(schema.INSTRUMENT),
        "setup": _reader(profile.setup, collections),
        "checks": _reader(profile.checks),
        "defects": _reader((), {check.key: _reader(schema.DEFECT) for check in profile.checks}),
        "conditions": listed_tables(partial(_voidable, room), limit=MOST_RECORDS),
        "standards": named_tables(partial(_standard, profile), limit=MOST_NAMES),
        "series": listed_tables(partial(typed_series, profile, stored=stored), limit=MOST_SERIES),
        "log": listed_tables(
            _reader(schema.LOG, dict.fromkeys(("old", "new"), _kept) | {"at": _address}),
            limit=MOST_LOG_ENTRIES,
        ),
        "visit": _reader(schema.ON_VISIT),
        "confirmed": listed_tables(_reader(schema.CONFIRMED), limit=MOST_RECORDS),
        "issued": _reader(schema.ISSUED, {"registry": registry}),
        "events": listed_tables(_reader(schema.EVENT, {"registry": registry}), limit=MOST_RECORDS),
        "registry": registry,
    }
    if profile.source is not None:
        inner["profile"] = _kept  # read and checked before the rest
    data = typed_table(raw, (*schema.HEAD_RECORDED, *schema.head_fields(profile)), inner=inner)
    gaps = (() if "format" in data else ("format",)) + _name_series(data.get("series", []))
    data = {"format": profile.format, **data}
    if not data.get("issued"):  # a seal covers the format as it was written
        data["format"] = max(data["format"], profile.format)
    session = Session(profile, data, comment, gaps)
    _check_names(session)
    return session


def typed_series(profile: Profile, raw: Any, place: str, *, stored: bool = False) -> dict[str, Any]:
    raw = as_table(raw, place)
    if isinstance(raw.get("id"), str):
        place = f'series "{raw["id"][:80]}"'
    if "step" in raw:
        step = profile.steps.get(raw["step"]) if isinstance(raw["step"], str) else None
        if step is None:
            raise unknown(str(raw["step"]), profile.steps, "files.unknown-step").at(f"{place}.step")
        steps = [step]
    else:  # a draft: any step's keys will do
        steps = list(profile.steps.values())
    faults = []
    for step in steps:
        spectra = {"spectra": listed_tables(_reader(schema.SPECTRUM), limit=1000)} if step.spectra else {}
        fields = [
            replace(f, accept=f.accept_stored) if stored and f.accept_stored else f for f in step.fields
        ]
        try:
            return _voidable((*fields, *schema.SERIES_MARKS), raw, place, spectra)
        except UserError as fault:
            faults.append(fault)
    raise faults[0]


def _standard(profile: Profile, raw: Any, place: str) -> dict[str, Any]:
    """Whatever its role, it may have a reference's keys too."""
    role = as_table(raw, place).get("role")
    own = next(
        (
            known.fields
            for name, known in profile.roles.items()
            if name == str(role).casefold() or name == role
        ),
        (),
    )
    return typed_table(raw, (*schema.standard_fields(profile, "reference"), *own), place)


def _reader(fields: tuple[Field, ...], inner: Mapping[str, Reader] | None = None) -> Reader:
    return lambda raw, place: typed_table(raw, fields, place, inner)


def _voidable(fields: tuple[Field, ...], raw: Any, place: str, inner: Any = None) -> dict[str, Any]:
    table = typed_table(raw, fields, place, inner)
    if not table.get("void", "reason").strip():
        raise UserError("files.void-reason").at(f"{place}.void")
    return table


def _kept(raw: Any, place: str) -> Any:
    return raw


def _address(raw: Any, place: str) -> list[str | int]:
    if not isinstance(raw, list) or not raw or not all(type(key) in (str, int) for key in raw):
        raise UserError("files.not-a-list").at(place)
    return raw


def _name_series(series: list[dict[str, Any]]) -> tuple[str, ...]:
    taken: set[str] = set()
    for number, table in enumerate(series, 1):
        if table.get("id") in taken:
            raise UserError("files.repeated-id", id=table["id"]).at(f"series[{number}].id")
        if "id" in table:
            taken.add(table["id"])
    nameless = [(number, table) for number, table in enumerate(series, 1) if "id" not in table]
    for number, table in nameless:
        table["id"] = free_name(f"series-{number}", taken)
    return tuple(f"series[{number}].id" for number, _ in nameless)


def _check_names(session: Session) -> None:
    defined: dict[str, Mapping[str, Any]] = {}
    for table in session.series:
        for field in session.step_of(table).fields:
            for name in field.names_in(table) if field.to else ():
                if field.to not in defined:
                    defined[field.to] = session.named(field.to)
                if name not in defined[field.to]:
                    fault = unknown(name, defined[field.to], "files.undefined")
                    raise UserError(fault.message(table=field.to)).at(f'series "{table["id"]}".{field.key}')
