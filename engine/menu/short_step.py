"""A step's short form, written out as the tables that the loader reads."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from ...model.message import UserError, msg
from ...sessions.checker import Checker
from ...sessions.tables import unknown
from ..rule import Rule
from .bound import load_bound
from .draft import Draft, Setup, usual
from .error import load_error
from .inputs import Conditions, named, own_fields
from .limits import Scale
from .points import DOWN, SOURCES, UP, Points, planned_points
from .spread import load_spread
from .uncertainty import load_uncertainty
from .variation import load_variation

MENU = ("error", "spread", "variation", "bound", "uncertainty")
MOST_POINTS = MOST_READINGS = 100
_RESERVED = (
    "id", "step", "void", "times", "simulated", "as_found", "spectra", "device",
    "nominal", "direction", "standard", "readings", "reference_readings",
)  # fmt: skip


def expand_step(
    spec: Checker, setup: Setup, conditions: Conditions, clause: str
) -> tuple[dict[str, Any], Draft, int]:
    """Return the step's full table, what its rules need, and the number of its planned points."""
    if "rules" in spec.raw:
        raise spec.fault("rules", "profile.menu-only", menu=MENU)
    table = {
        **spec.passed("title", "short", "instruction", "roles", "wait", "wait_clause"),
        **conditions.read_kinds(spec),
        **conditions.read(spec, ("when",), {}),
    }
    chosen = spec.passed(*MENU)
    nominals = spec.numbers("points", MOST_POINTS)
    usual_source = "none" if chosen.keys() == {"spread"} else "nominal" if nominals else "certified"
    draft = Draft(
        setup=setup,
        unit=spec.string("unit", ""),
        clause=spec.string("clause", clause),
        readings=spec.whole("readings", 1, high=MOST_READINGS),
        source=spec.choice("true_value", SOURCES, usual_source),
        nominals=() if "percent_of" in spec.raw else nominals,
        corrected="certified_at" in spec.raw,
        like="error_bound" if "bound" in chosen and "uncertainty" not in chosen else "expanded",
    )
    spec.passed("fields", "figures", "percent_of", "certified_at", "least_standards", "point_tolerance")
    spec.done()
    points = _points(spec, draft, nominals)
    rules = [points, *_rules(spec, draft)]
    if not draft.held:
        raise UserError("profile.no-limit", menu=MENU).at(spec.place)
    fields = own_fields(spec, "fields", _fields(draft, points), _RESERVED, conditions)
    planned = planned_points(list(nominals), both_ways=points.both_ways)
    pair = ["reference_readings", "readings"] if draft.source == "read" else None
    each = ["nominal", "direction"][: 1 + points.both_ways] if nominals else None
    by_standard = draft.source == "certified" and not nominals
    table |= {
        "clause": draft.clause,
        "rules": rules,
        "fields": dict(sorted(fields.items(), key=lambda item: "count" in item[1])),  # the readings last
        "figures": _figures(spec, draft),
        "each": ["standard"] if by_standard else each,
        "points": [_fixed(point, points) for point in planned] or None,
        "all_points": not by_standard,
        "paired": pair,
        "alternate": pair,
        "chart": draft.held[0],
        "bar": "expanded" if "uncertainty" in chosen and draft.held[0] == "error" else "",
    }
    return {key: value for key, value in table.items() if value is not None}, draft, len(planned) or 1


def _fixed(point: dict[str, Any], points: Points) -> dict[str, Any]:
    """A per cent has no nominal until the range is known. A worksheet still needs its place."""
    return {key: value for key, value in point.items() if key != "nominal" or not points.percent_of}


def _points(spec: Checker, draft: Draft, nominals: tuple[Decimal, ...]) -> Points:
    source = draft.source
    for key, fits, needs in (
        ("true_value", nominals or source in ("certified", "none"), "points"),
        ("percent_of", nominals, "points"),
        ("variation", nominals, "points"),
        ("certified_at", source == "certified", 'true_value = "certified"'),
        (
            "point_tolerance",
            nominals and source in ("read", "certified"),
            'points, true_value = "read" / "certified"',
        ),
        *((rule, source != "none", 'true_value ≠ "none"') for rule in MENU if rule != "spread"),
    ):
        if key in spec.raw and not fits:
            raise spec.fault(key, "profile.only-with", needs=needs)
    if "least_standards" in spec.raw and (nominals or source != "certified"):
        raise spec.fault("least_standards", "profile.least-standards")
    if source == "certified":
        draft.standard_keys |= {"value", "temperature_coefficient"} if draft.corrected else {"value"}
    if source != "none":
        computed = source == "read" or draft.corrected
        style = {"style": "value", "like": draft.like} if computed else {"style": "exact"}
        draft.figure("reference", "x_0", draft.clause, live=True, **style)
    if source == "read":
        draft.figure("difference", "d", draft.clause, style="exact", signed=True)
    draft.figure("mean", "x_av", draft.clause, live=True, style="value", like=draft.like)
    return Points(
        clause=draft.clause,
        source=source,
        points=nominals,
        percent_of=_range_name(spec, draft, nominals),
        both_ways="variation" in spec.raw,
        least_standards=spec.whole("least_standards", 1, high=MOST_POINTS),
        certified_at=spec.number("certified_at", None),
        tolerance=draft.amount(spec, "point_tolerance", draft.unit, "positive", None),
    )


def _range_name(spec: Checker, draft: Draft, points: tuple[Decimal, ...]) -> str:
    if "percent_of" not in spec.raw:
        return ""
    name = spec.string("percent_of")
    draft.amount(spec, "percent_of", draft.unit, "any", span=True)
    if name not in draft.setup.fields or draft.setup.fields[name].type != "range":
        raise spec.fault("percent_of", "profile.not-a-range")
    if not all(0 <= point <= 100 for point in points):
        raise spec.fault("points", "profile.not-percent")
    return name


def _rules(spec: Checker, draft: Draft) -> list[Rule]:
    tables = {name: spec.table(name) for name in MENU if name in spec.raw}
    error = load_error(tables["error"], draft) if "error" in tables else None
    scale = error.scale if error else Scale()
    readers = {
        "spread": lambda table: load_spread(table, draft),
        "variation": lambda table: load_variation(table, draft, scale),
        "bound": lambda table: load_bound(table, draft, scale),
        "uncertainty": lambda table: load_uncertainty(table, draft, error),
    }
    rules = [error or None, *(read(tables[name]) for name, read in readers.items() if name in tables)]
    for table in tables.values():
        table.done()
    return [rule for rule in rules if rule is not None]


def _fields(draft: Draft, points: Points) -> dict[str, dict[str, Any]]:
    column = {"unit": draft.unit, "count": draft.readings}
    directions = [
        {"value": UP, "label": msg("menu.up"), "also": ["up", "+"]},
        {"value": DOWN, "label": msg("menu.down"), "also": ["down", "-"]},
    ]
    return {
        key: {**usual(key), **options}
        for key, wanted, options in (
            ("nominal", points.points, {"unit": draft.unit}),
            ("direction", points.both_ways, {"type": "choice", "choices": directions}),
            ("standard", draft.source != "none", {"type": "ref", "to": "standards"}),
            ("temperature", draft.corrected, {"unit": "°C"}),
            ("reference_readings", draft.source == "read", column),
            ("readings", True, column),
        )
        if wanted
    }


def _figures(spec: Checker, draft: Draft) -> Mapping[str, Any]:
    """A file may give a figure its procedure's own words and clause."""
    for name, table in named(spec, "figures"):
        if name not in draft.figures:
            raise unknown(name, draft.figures, "profile.unknown-figure").at(table.place)
        texts = {key: table.text(key) for key in table.passed("label", "note")}
        draft.figures[name] |= {**texts, **table.passed("clause")}
        table.done()
    return draft.figures
