"""A session file's tables, checked against its procedure."""

from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Any

from ..calc.immutable import replace
from ..model import schema
from ..model.message import UserError
from ..model.profile import Profile, Step
from ..model.session import Session, free_name
from .checker import as_table, unknown
from .tables import Reader, listed_tables, named_tables, table_of, typed_value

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
    stored = "id" in raw or "issued" in raw  # only the app writes these
    data = _session_reader(profile, stored)(raw, "")
    gaps = (() if "format" in data else ("format",)) + _name_series(data.get("series", []))
    data = {"format": profile.format, **data}
    if not data.get("issued"):  # a seal covers the format as it was written
        data["format"] = max(data["format"], profile.format)
    session = Session(profile, data, comment, gaps)
    _check_names(session)
    return session


@lru_cache(maxsize=64)
def _session_reader(profile: Profile, stored: bool) -> Reader:
    collections = {
        item.id: named_tables(table_of(item.fields), limit=MOST_NAMES) for item in profile.collections
    }
    room = table_of((schema.TIME, *profile.room.quantities, *schema.RECORD_MARKS))
    registry = table_of(schema.REGISTRY, {"standards": named_tables(table_of(schema.STANDARD_REGISTRY))})
    # Whatever its role, a standard may have a reference's keys too.
    common = schema.standard_fields(profile, "reference")
    roles = {name: table_of((*common, *role.fields)) for name, role in profile.roles.items()}
    steps = {name: _series_reader(step, stored) for name, step in profile.steps.items()}
    inner: dict[str, Reader] = {
        "instrument": table_of(schema.INSTRUMENT),
        "setup": table_of(profile.setup, collections),
        "checks": table_of(profile.checks),
        "defects": table_of((), {check.key: table_of(schema.DEFECT) for check in profile.checks}),
        "conditions": listed_tables(partial(_voidable, room), limit=MOST_RECORDS),
        "standards": named_tables(partial(_standard, roles), limit=MOST_NAMES),
        "series": listed_tables(partial(_series, steps), limit=MOST_SERIES),
        "log": listed_tables(
            table_of(schema.LOG, dict.fromkeys(("old", "new"), _kept) | {"at": _address}),
            limit=MOST_LOG_ENTRIES,
        ),
        "visit": table_of(schema.ON_VISIT),
        "confirmed": listed_tables(table_of(schema.CONFIRMED), limit=MOST_RECORDS),
        "issued": table_of(schema.ISSUED, {"registry": registry}),
        "events": listed_tables(table_of(schema.EVENT, {"registry": registry}), limit=MOST_RECORDS),
        "registry": registry,
    }
    if profile.source is not None:
        inner["profile"] = _kept  # read and checked before the rest
    return table_of((*schema.HEAD_RECORDED, *schema.head_fields(profile)), inner)


def _series_reader(step: Step, stored: bool) -> Reader:
    spectra = {"spectra": listed_tables(table_of(schema.SPECTRUM), limit=1000)} if step.spectra else {}
    fields = [replace(f, accept=f.accept_stored) if stored and f.accept_stored else f for f in step.fields]
    return table_of((*fields, *schema.SERIES_MARKS), spectra)


def _series(steps: Mapping[str, Reader], raw: Any, place: str) -> dict[str, Any]:
    raw = as_table(raw, place)
    if isinstance(raw.get("id"), str):
        place = f'series "{raw["id"][:80]}"'
    if "step" in raw:
        if not isinstance(raw["step"], str) or raw["step"] not in steps:
            raise unknown(str(raw["step"]), steps, "files.unknown-step").at(f"{place}.step")
        return _voidable(steps[raw["step"]], raw, place)
    faults = []
    for read in steps.values():  # a draft: any step's keys will do
        try:
            return _voidable(read, raw, place)
        except UserError as fault:
            faults.append(fault)
    raise faults[0]


def _standard(roles: Mapping[str, Reader], raw: Any, place: str) -> dict[str, Any]:
    role = as_table(raw, place).get("role")
    own = (read for name, read in roles.items() if name in (str(role).casefold(), role))
    return next(own, roles["reference"])(raw, place)


def _voidable(read: Reader, raw: Any, place: str) -> dict[str, Any]:
    table = read(raw, place)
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
