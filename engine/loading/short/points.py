"""Which points a short step measures, and where their true values come from."""

from typing import Any

from ....model.message import msg
from ....sessions.checker import Checker
from .errors import DOWN, UP
from .step import ShortStep, formulas, usual

SOURCES = ("nominal", "read", "certified", "none")
MOST_POINTS = 100


def check_keys(table: Checker, step: ShortStep, rules: tuple[str, ...]) -> None:
    source, points = step.source, step.points
    for key, fits, needs in (
        ("true_value", points or source in ("certified", "none"), "points"),
        ("percent_of", points, "points"),
        ("variation", points, "points"),
        ("certified_at", source == "certified", 'true_value = "certified"'),
        (
            "point_tolerance",
            points and source in ("read", "certified"),
            'points, true_value = "read" / "certified"',
        ),
        *((rule, source != "none", 'true_value ≠ "none"') for rule in rules if rule != "spread"),
    ):
        if key in table.raw and not fits:
            table.report(key, "profile.only-with", needs=needs)
    if "least_standards" in table.raw and (points or source != "certified"):
        table.report("least_standards", "profile.least-standards")


def read_range(table: Checker, step: ShortStep) -> str:
    name = table.string("percent_of", "")
    if not name:
        return ""
    found = step.amount(table, "percent_of", step.unit, "any", span=True)
    if name not in step.setup.tables or step.setup.field(name).type != "range":
        if found.text != "1":
            table.report("percent_of", "profile.not-a-range")
        return ""
    if not all(0 <= point <= 100 for point in step.points):
        table.report("points", "profile.not-percent")
    return name


def write_true_value(table: Checker, step: ShortStep) -> None:
    source, clause = step.source, step.clause
    formula = {"nominal": "nominal", "read": "mean(reference_readings)", "certified": "_value"}.get(source)
    certified_at = table.number("certified_at", None)
    if source == "certified":
        step.standard_keys |= {"value", "temperature_coefficient"} if step.corrected else {"value"}
    if source == "certified" and certified_at is not None:
        change = f"standard.temperature_coefficient * plain(temperature - {certified_at:f} °C, 1 °C)"
        formula = f"_value + with_unit({change}, readings)"
    if source == "read":
        step.figure("difference", "d", "readings - reference_readings", clause, style="exact", signed=True)
    if formula:
        style = (
            {"style": "value", "like": step.like}
            if source == "read" or step.corrected
            else {"style": "exact"}
        )
        step.figure("reference", "x_0", formula, clause, live=True, **style)
    step.figure("mean", "x_av", "mean(readings)", clause, live=True, style="value", like=step.like)
    step.lets |= formulas(_point="nominal" if step.points else step.expected or "mean")
    tolerance = step.amount(table, "point_tolerance", step.unit, "positive", None)
    if step.points and source in ("read", "certified"):
        # A true value that belongs to another point would leave this one unverified.
        x = "reference" if source == "read" else "_value"
        nearest = f"all(abs({x} - other) >= abs({x} - nominal) for other in {_nominals(table, step)})"
        that = f"either({nearest}, true)" if step.percent_of else nearest
        that += f" and abs({x} - nominal) <= {tolerance}" if tolerance else ""
        step.require(that, clause, msg("short-form.off-point"), {"value": x, "nominal": "nominal"})


def _nominals(table: Checker, step: ShortStep) -> str:
    if step.percent_of:
        return f"[{_share(step)} for share in [{', '.join(f'{point:f}' for point in step.points)}]]"
    with table.catching("points"):
        return f"[{', '.join(step.literal(point, step.unit) for point in step.points)}]"
    return "[0]"


def _share(step: ShortStep) -> str:
    low, span = (step.of_setup(step.percent_of, end, step.unit) for end in ("low", "span"))
    return f"{low} + {span} * share / 100"


def planned(step: ShortStep, *, both_ways: bool) -> list[dict[str, Any]]:
    """For a variation, all the way up and then all the way down, as the work is done."""
    ways = [({}, step.points)]
    if both_ways:
        ways = [
            ({"direction": UP}, sorted(step.points)),
            ({"direction": DOWN}, sorted(step.points, reverse=True)),
        ]
    if not step.percent_of:
        return [{"nominal": point, **way} for way, points in ways for point in points]
    return [
        way
        | formulas(
            nominal=_share(step), **{"for": f"share in [{', '.join(f'{point:f}' for point in points)}]"}
        )
        for way, points in ways
    ]


def supplied_fields(step: ShortStep, *, both_ways: bool) -> dict[str, dict[str, Any]]:
    column = {"unit": step.unit, "count": step.readings}
    directions = [
        {"value": UP, "label": msg("short-form.up"), "also": ["up", "+"]},
        {"value": DOWN, "label": msg("short-form.down"), "also": ["down", "-"]},
    ]
    return {
        key: {**usual(key), **options}
        for key, wanted, options in (
            ("nominal", step.points, {"unit": step.unit, "symbol": "x_nom"}),
            ("direction", both_ways, {"type": "choice", "choices": directions}),
            ("standard", step.source != "none", {"type": "ref", **_proposal(step)}),
            ("temperature", step.corrected, {"unit": "°C", "symbol": "t"}),
            (
                "reference_readings",
                step.source == "read",
                column | formulas(expected="nominal") | {"symbol": "r", "shared": True},
            ),
            (
                "readings",
                True,
                column | formulas(expected=step.expected) | step.of_readings | {"symbol": "x"},
            ),
        )
        if wanted
    }


def _proposal(step: ShortStep) -> dict[str, Any]:
    """Only a standard that leaves no choice is filled in; any other is proposed."""
    if step.source == "certified":
        return formulas(propose="nearest(_values, nominal)", fill="true") if step.points else {}
    only = "count(roles.reference) == 1"
    return formulas(
        propose=f"first(roles.reference) if {only} else last(steps.`{step.name}`.standard)", fill=only
    )


def scope(step: ShortStep, *, all_points: bool) -> list[dict[str, Any]]:
    """A point that is still due belongs to the scope that was requested."""
    if step.expected is None:
        return []
    points = f"{'planned' if all_points else 'steps'}.`{step.name}`._point"
    low, high = f"min({points})", f"max({points})"
    span = {
        "text": msg("short-form.scope", step=step.title),
        "values": formulas(low=f"plain({low}, {low})", high=high),
    }
    one = {"text": msg("common.at", place=step.title), "values": formulas(cause=high)}
    return [span | formulas(when=f"{low} < {high}"), one | formulas(when=f"{low} == {high}")]


def enough_standards(table: Checker, step: ShortStep) -> dict[str, Any]:
    need, own = table.whole("least_standards", 1, high=MOST_POINTS), f"steps.`{step.name}`"
    have = f"count(distinct({own}.standard))"
    message = msg("short-form.few-standards", step=step.title, need=need)
    requirement = {
        "else": "incomplete",
        "clause": step.clause,
        "message": message,
        "values": formulas(have=have),
    }
    return requirement | formulas(that=f"{have} >= {need}", when=f"applies({own})")
