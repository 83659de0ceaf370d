"""A file's short steps written out as formulas, with the standards' keys and the summary they imply."""

from collections.abc import Mapping
from typing import Any

from ....calc.units import unit_of
from ....model.explain import NO_CLAUSE
from ....model.field import Table
from ....model.message import Message, UserError, msg
from ....model.schema import CALIBRATION
from ....sessions.checker import Checker, unknown
from ...formula.book import UNWRITTEN
from ..names import MOST_STEPS, check_name
from . import points
from .budgets import write_bound, write_uncertainty
from .errors import write_error, write_spread, write_variation
from .limits import Scale
from .signs import RULES, is_short
from .step import Setup, ShortStep, convertible, formulas, usual

MOST_READINGS = 100
MOST_PLANNED = 400
_OWN_KEYS = (
    *RULES, "unit", "readings", "points", "true_value", "percent_of", "certified_at", "least_standards",
    "point_tolerance",
)  # fmt: skip
_SHARED_KEYS = (
    "title", "short", "instruction", "clause", "roles", "wait", "wait_clause", "kinds", "when",
    "let", "requires", "hints", "result", "paired", "alternate", "chart", "bar",
)  # fmt: skip
_SUPPLIED = ("nominal", "direction", "standard", "readings", "reference_readings")
_MAY_CHANGE = ("label", "help", "clause", "limit", "plausible")
_STANDARD_KEYS: dict[str, dict[str, Any]] = {
    "value": {"symbol": "x_c"},
    "temperature_coefficient": {"unit": "", "symbol": "α"},
    "error": {"accept": {"min": 0}, "symbol": "Δ_0"},
    "relative_error": {
        "unit": "%",
        "accept": {"min": 0},
        "default": 0,
        "required": False,
        "ask": False,
        "symbol": "δ_0",
    },
    "uncertainty": {"accept": {"min": 0}, "symbol": "U_0"},
    "k": {"unit": "", "accept": {"above": 0}, "propose": 2, "symbol": "k_0"},
}
_IN_STEP_UNIT = ("value", "error", "uncertainty")


def expand(raw: Table, faults: list[UserError], warnings: list[Message]) -> Table:
    given = raw.get("steps")
    if not isinstance(given, Mapping) or len(given) > MOST_STEPS:
        return raw
    file = Checker(raw, "", faults)
    setup = Setup(dict(_table(raw, "setup")))
    clause = Checker(raw, "", []).string("clause", "") or NO_CLAUSE
    tables, steps, scope = dict(given), [], []
    judging = raw.get("kinds") != [CALIBRATION]
    for name, table in file.tables("steps"):
        if is_short(table.raw) and _is_name(name):
            tables[name], step = _expand_step(name, table, setup, clause, judging=judging)
            if step is not None:
                steps.append(step)
                scope += points.scope(step, all_points=tables[name]["all_points"])
    _count_points(file, steps)
    standards = _standards(file, steps, warnings)
    for step in steps:
        tables[step.name] |= _laid_under(tables[step.name], let=step.lets, requires=step.requires)
        warnings += step.warnings
    beyond = [
        f"any(s._beyond_doubt for s in steps.`{s.name}` if complete(s))"
        for s in steps
        if "_beyond_doubt" in s.lets
    ]
    added = _laid_under(
        raw,
        let=formulas(_any_beyond_doubt=" or ".join(beyond) or "false"),
        requires=[requirement for step in steps for requirement in step.of_session],
        scope=scope,
        summary=_summary(steps, several=len(given) > 1),
    )
    whole = {**raw, **added, "steps": tables}
    for key, table in (("setup", setup.tables), ("standards", standards)):
        if isinstance(raw.get(key, {}), Mapping):
            whole[key] = table
    return whole


def _table(raw: Table, key: str) -> Table:
    return raw[key] if isinstance(raw.get(key), Mapping) else {}


def _is_name(name: str) -> bool:
    try:
        check_name(name)
    except UserError:  # which the loader reports
        return False
    return True


def _laid_under(own: Table, **written: Any) -> dict[str, Any]:
    """Add to the file's own tables and lists. Its own come first, so that a fault in one has its number."""
    merged = {}
    for key, added in written.items():
        given: Any = own.get(key, type(added)())
        if isinstance(added, list) and isinstance(given, Mapping):  # requirements may have names
            added = {f"short-form-{number}": table for number, table in enumerate(added)}
        if added and isinstance(given, type(added)):
            merged[key] = [*given, *added] if isinstance(added, list) else {**added, **given}
    return merged


def _expand_step(
    name: str, table: Checker, setup: Setup, clause: str, *, judging: bool
) -> tuple[dict[str, Any], ShortStep | None]:
    """Return the step in the long form; after a fault, only as much of it as can still be checked."""
    faults_before = len(table.faults or ())
    whole = table.passed(*_SHARED_KEYS)
    chosen, quiet = table.passed(*RULES), Checker(table.raw, "", [])
    table.passed(*_OWN_KEYS, "fields", "figures")
    table.done()
    nominals = table.numbers("points", points.MOST_POINTS)
    usual_source = "none" if chosen.keys() == {"spread"} else "nominal" if nominals else "certified"
    step = ShortStep(
        name=name,
        title=quiet.text("title"),
        setup=setup,
        unit=table.string("unit", ""),
        clause=quiet.string("clause", clause),
        readings=table.whole("readings", 1, high=MOST_READINGS),
        source=table.choice("true_value", points.SOURCES, usual_source),
        points=nominals,
        corrected="certified_at" in table.raw,
        like="error_bound" if "bound" in chosen and "uncertainty" not in chosen else "expanded",
    )
    if len(table.faults or ()) == faults_before:
        points.check_keys(table, step, RULES)
    step.percent_of = points.read_range(table, step)
    points.write_true_value(table, step)
    _write_rules(table, step)
    figures = _figures(table, step)
    own_limits = any("limit" in figure for figure in figures.values()) or "requires" in whole
    needs_limit = judging and table.raw.get("kinds") != [CALIBRATION]
    if needs_limit and not step.held and not own_limits and len(table.faults or ()) == faults_before:
        table.report("", "profile.no-limit", menu=RULES)
    both_ways, by_standard = "variation" in chosen, step.source == "certified" and not nominals
    fields = _fields(table, points.supplied_fields(step, both_ways=both_ways))
    if by_standard:
        step.of_session.append(points.enough_standards(table, step))
    if len(table.faults or ()) > faults_before:
        kept = {key: whole[key] for key in ("title", "short", "instruction", "kinds", "when") if key in whole}
        fields = {key: field for key, field in fields.items() if key not in _SUPPLIED}
        fields["readings"] = {"label": "-", "count": 1}
        return {**kept, "fields": fields, "let": formulas(**{UNWRITTEN: "true"})}, None
    written: dict[str, Any] = {"clause": step.clause, "all_points": not by_standard}
    if step.source == "read":
        written["paired"] = written["alternate"] = ["reference_readings", "readings"]
    if by_standard:
        written["each"] = ["standard"]
    elif nominals:
        written["each"] = ["nominal", "direction"] if both_ways else ["nominal"]
        written["points"] = points.planned(step, both_ways=both_ways)
    if step.held:
        written["chart"] = step.held[0]
    if step.budget:
        written["budget"] = [{"figure": name, **keys} for name, keys in step.budget.items()]
        written["bar"] = "expanded" if step.held[:1] == ["error"] else ""
    return {**written, **whole, "fields": fields, "figures": figures}, step


def _write_rules(table: Checker, step: ShortStep) -> None:
    rules = {name: table.table(name) for name in RULES if name in table.raw}
    error = write_error(rules["error"], step) if "error" in rules else None
    scale = error.scale if error else Scale()
    if "spread" in rules:
        write_spread(rules["spread"], step)
    if "variation" in rules:
        write_variation(rules["variation"], step, scale)
    if "bound" in rules:
        write_bound(rules["bound"], step, scale)
    if "uncertainty" in rules:
        write_uncertainty(rules["uncertainty"], step, error)
    for rule in rules.values():
        rule.done()


def _count_points(file: Checker, steps: list[ShortStep]) -> None:
    planned = 0
    for step in steps:
        planned += len(step.points) * (2 if "variation" in step.figures else 1) or 1
        if planned > MOST_PLANNED:
            file.report(f"steps.{step.name}.points", "profile.many-points", limit=MOST_PLANNED)
            return


def _changed(supplied: Table, own: Checker, *more: str) -> dict[str, Any]:
    changes = own.passed(*_MAY_CHANGE, *more)
    own.done()
    return {**supplied, **changes}


def _fields(table: Checker, supplied: dict[str, dict[str, Any]]) -> dict[str, Any]:
    """Lay the file's fields over those supplied, of which it may change only the texts and limits."""
    fields: dict[str, Any] = dict(supplied)
    for key, own in table.tables("fields"):
        if key in supplied:
            fields[key] = _changed(supplied[key], own)
        elif key in _SUPPLIED:
            own.report("", "profile.reserved", name=key)
        else:
            fields[key] = own.raw
    return dict(sorted(fields.items(), key=lambda item: "count" in item[1]))  # the readings last


def _figures(table: Checker, step: ShortStep) -> dict[str, Any]:
    """A file may give a figure its procedure's own words and clause, and add figures with formulas."""
    figures: dict[str, Any] = dict(sorted(step.figures.items(), key=lambda item: "variation" in item[0]))
    for name, own in table.tables("figures"):
        if "formula" in own.raw and name not in figures:
            figures[name] = own.raw
        elif name in figures:
            texts = {key: own.text(key) for key in own.passed("label", "note")}
            figures[name] |= {**texts, **own.passed("clause")}
            own.done()
        else:
            with own.catching():
                raise unknown(name, figures, "profile.unknown-figure")
    return figures


def _standards(file: Checker, steps: list[ShortStep], warnings: list[Message]) -> dict[str, Any]:
    """A key that only some steps need is asked for, and the steps that need it insist."""
    raw = _table(file.raw, "standards")
    own = _table(raw, "fields")
    fields: dict[str, Any] = {}
    with_standard = [step for step in steps if step.source != "none"]
    for key, options in _STANDARD_KEYS.items():
        needing = with_standard if key in own else [step for step in steps if key in step.standard_keys]
        if not needing:
            continue
        always = len(needing) == len(with_standard)
        one_unit = len({unit_of(step.unit) for step in needing}) == 1
        fields[key] = {
            **usual(key),
            "unit": needing[0].unit if one_unit else "",
            "required": always,
            "ask": not always,
            **options,
        }
        if key in own:
            changes = Checker(own[key], f"standards.fields.{key}", file.faults)
            fields[key] = _changed(fields[key], changes, *(["unit"] if key in _IN_STEP_UNIT else []))
        if key in _IN_STEP_UNIT:
            users = [step for step in needing if key in step.standard_keys]
            _name_in_steps(file, key, fields[key], users, warnings)
    fields |= {key: table for key, table in own.items() if key not in fields}
    return {**raw, "fields": fields} if isinstance(raw.get("fields", {}), Mapping) else dict(raw)


def _name_in_steps(
    file: Checker, key: str, field: Table, steps: list[ShortStep], warnings: list[Message]
) -> None:
    """With no unit of its own, a standard's number is in the step's, so it serves steps of one unit."""
    unit = field["unit"] if isinstance(field["unit"], str) else ""
    for step in steps:
        in_unit = "{}" if unit_of(unit).symbol else "with_unit({}, readings)"
        if unit and not convertible(unit, step.unit):
            file.report(
                f"standards.fields.{key}.unit", "formula.dimensions", one=unit, other=step.unit or "1"
            )
            in_unit = "with_unit(plain({0}, {0}), readings)"
        step.lets |= formulas(**{f"_{key}": in_unit.format(f"standard.{key}")})
        if key == "value":
            step.lets |= formulas(_values=in_unit.format("roles.reference.value"))
        for other in () if unit else (other for other in steps if unit_of(other.unit) != unit_of(step.unit)):
            units = dict(zip(("one", "other"), sorted((step.unit or "1", other.unit or "1")), strict=True))
            that = f"standard.{key} == 0 or standard not in steps.`{other.name}`.standard"
            message = msg(
                "short-form.ambiguous",
                what=field["label"] if isinstance(field["label"], Message) else key,
                **units,
            )
            step.require(that, step.clause, message, at=f"standard.{key}")
    if not unit and len({unit_of(step.unit) for step in steps}) > 1:
        warnings.append(
            msg("profile.standard-unit", key=key, units=tuple(dict.fromkeys(s.unit or "1" for s in steps)))
        )


def _summary(steps: list[ShortStep], *, several: bool) -> dict[str, Any]:
    summary = {}
    for step in steps:
        for figure in (*step.held, *step.figures.keys() & {"expanded"}):
            label = msg("short-form.worst", figure=step.figures[figure]["label"])
            name = f"{step.name}.{figure}"
            summary[name] = {
                "worst_of": name,
                "label": msg("common.at", place=step.title, cause=label) if several else label,
            }
    return summary
