"""A lab's file, checked and written out as the tables that the built-in procedures give in full."""

import re
from collections.abc import Mapping
from typing import Any

from ...model.field import Field
from ...model.message import UserError, msg
from ...model.schema import KINDS, QUANTITIES, ROLE, STANDARD, STANDARD_REGISTRY
from ...sessions.checker import Checker
from ...sessions.tables import unknown
from ..field_loader import load_check
from .draft import Draft, Setup, usual
from .inputs import Conditions, check_limit, check_name, named, own_field, own_fields
from .short_step import MENU, expand_step
from .summary import Summary

MOST_STEPS = 30
MOST_PLANNED = 400
ID = re.compile(r"[A-Za-z0-9](?:[A-Za-z0-9._-]{0,58}[A-Za-z0-9])?")
NO_CLAUSE = "—"
# Screens that every procedure has.
_PAGES = ("head", "instrument", "room", "room-end", "conditions", "standards", "series", "result", "registry")
_STANDARD_KEYS: dict[str, dict[str, Any]] = {
    "value": {},
    "temperature_coefficient": {"unit": ""},
    "error": {"accept": {"min": 0}},
    "relative_error": {"unit": "%", "accept": {"min": 0}, "default": 0, "required": False, "ask": False},
    "uncertainty": {"accept": {"min": 0}},
    "k": {"unit": "", "accept": {"above": 0}, "propose": 2},
}


def expand(raw: Mapping[str, Any]) -> dict[str, Any]:
    spec = Checker(raw)
    if "rules" in raw:
        raise spec.fault("rules", "profile.menu-only", menu=MENU)
    if "procedure" in raw:
        raise UserError("profile.is-session")
    head = _head(spec)
    setup = Setup()
    conditions = Conditions(spec.strings("kinds", ("periodic", "initial"), among=KINDS), setup.fields)
    spec.passed("room", "pages", "setup", "checks", "standards", "steps")
    spec.done()
    for name, table in named(spec, "setup", ("kind",)):
        setup.put(name, _grounded(own_field(name, table, conditions, {}, extra=("page", "waiting"))[0]))
    checks = _checks(spec, conditions)
    steps, drafts = _steps(spec, setup, conditions, head["clause"])
    _check_pages(spec, setup, checks)
    summary = {
        f"{step}.{figure}": (step, figure)
        for step, draft in drafts.items()
        for figure in (*draft.held, *(draft.figures.keys() & {"expanded"}))
    }
    return {
        **head,
        "room": _room(spec.table("room")),
        "pages": spec.table("pages").raw,
        "setup": setup.tables,
        "checks": checks,
        "standards": _standards(spec.table("standards"), list(drafts.values()), conditions),
        "steps": steps,
        "rules": [Summary(summary)],
        "summary": {name: _summed_up(spec, steps, *source) for name, source in summary.items()},
    }


def _head(spec: Checker) -> dict[str, Any]:
    head = spec.passed(
        "id", "name", "title", "document", "instrument", "language", "kinds",
        "interval_months", "interval_clause", "rounding", "stop_clause", "example",
    )  # fmt: skip
    head["clause"] = spec.string("clause", "")
    if not ID.fullmatch(spec.string("id")):
        raise spec.fault("id", "profile.bad-id", id=spec.string("id")[:60])
    title = spec.text("title")
    name = spec.text("name") if "name" in head else head["id"]
    return {"name": name, "document": name, "instrument": title, "language": _language(head["title"]), **head}


def _language(title: Any) -> str:
    """The papers are in the language in which the file is written."""
    if isinstance(title, Mapping):
        return next(iter(title))
    return "zh" if re.search("[一-鿿]", title) else "ru" if re.search("[А-я]", title) else "en"


def _room(spec: Checker) -> dict[str, Any]:
    for quantity in QUANTITIES:
        check_limit(spec.table(quantity.key), lab=True)
    drifts = spec.positive("drift", None) is not None
    if drifts and spec.whole("records", 2, high=100) < 2:
        raise spec.fault("drift", "profile.only-with", needs="records ≥ 2")
    return {"temperature": {}, "records": 2 if drifts else 1, **spec.raw}


def _checks(spec: Checker, conditions: Conditions) -> dict[str, dict[str, Any]]:
    checks = {"preparation": {"label": msg("menu.preparation"), "items": [msg("menu.preparation-item")]}}
    earlier: dict[str, Field] = {}
    for name, table in named(spec, "checks"):
        own = table.passed("label", "clause", "items", "page")
        if name != "preparation":  # which is always required, and never the instrument's fault
            own |= table.passed("on_sight") | conditions.read_kinds(table)
            own |= conditions.read(table, ("required", "when", "ask"), earlier)
        table.done()
        checks[name] = {**checks.get(name, {}), **own}
        earlier[name] = load_check(name, Checker(checks[name], table.place))
    return checks


def _check_pages(spec: Checker, setup: Setup, checks: dict[str, dict[str, Any]]) -> None:
    declared = [name for name, _ in named(spec, "pages", _PAGES)]
    known, used = ["setup", *declared, *checks], set()
    for group, tables in (("setup", setup.tables), ("checks", checks)):
        for name, table in tables.items():
            page = table.get("page", "setup" if group == "setup" else name)
            check_name(page, _PAGES, f"{group}.{name}")
            if page not in known:
                fault = unknown(page, known, "files.undefined").message(table="pages")
                raise UserError(fault).at(f"{group}.{name}.page")
            used.add(page)
    for name in declared:
        if name not in used:
            raise UserError("profile.empty-page", name=name).at(f"pages.{name}")


def _steps(
    spec: Checker, setup: Setup, conditions: Conditions, clause: str
) -> tuple[dict[str, Any], dict[str, Draft]]:
    steps, drafts, planned = {}, {}, 0
    for name, table in named(spec, "steps", most=MOST_STEPS):
        steps[name], drafts[name], count = expand_step(table, setup, conditions, clause or NO_CLAUSE)
        planned += count
        if planned > MOST_PLANNED:
            raise table.fault("points", "profile.many-points", limit=MOST_PLANNED)
    if not steps:
        raise spec.fault("steps", "profile.no-steps")
    for kind in conditions.kinds:
        if not any(kind in step.get("kinds", KINDS) for step in steps.values()):
            raise spec.fault("kinds", "profile.idle-kind", kind=kind)
    return steps, drafts


def _standards(spec: Checker, drafts: list[Draft], conditions: Conditions) -> dict[str, Any]:
    """A key that only some steps need is asked for, and the steps that need it insist."""
    supplied = {}
    for key, options in _STANDARD_KEYS.items():
        needing = [draft for draft in drafts if key in draft.standard_keys]
        if key in spec.table("fields").raw:  # the file makes a demand of it
            needing = [draft for draft in drafts if draft.source != "none"]
        if needing:
            units = {draft.unit for draft in needing}
            always = len(needing) == sum(draft.source != "none" for draft in drafts)
            unit = units.pop() if len(units) == 1 else ""
            supplied[key] = {**usual(key), "unit": unit, "required": always, "ask": not always, **options}
    reserved = [field.key for field in (*STANDARD, ROLE, *STANDARD_REGISTRY)]
    fields = own_fields(spec, "fields", supplied, [*reserved, "id", *_STANDARD_KEYS], conditions, lab=True)
    return {**spec.raw, "fields": {key: _grounded(table) for key, table in fields.items()}}


def _grounded(field: dict[str, Any]) -> dict[str, Any]:
    """Until a demand on the lab's own set-up has been checked, no reading can fail the instrument."""
    demanded = "limit" in field and field["limit"].get("breach", "invalid") == "invalid"
    return {**field, "groundwork": True} if demanded else field


def _summed_up(spec: Checker, steps: dict[str, Any], step: str, figure: str) -> dict[str, Any]:
    own = steps[step]["figures"][figure]
    label = msg("menu.worst", figure=own["label"])
    if len(steps) > 1:
        label = msg("common.at", place=spec.table("steps").table(step).text("title"), cause=label)
    return {**{key: own[key] for key in ("symbol", "unit", "clause", "signed") if key in own}, "label": label}
