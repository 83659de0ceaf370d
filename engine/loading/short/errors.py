"""The error of indication, the spread of the readings, and the variation between the way up and down."""

from ....calc.immutable import immutable
from ....model.message import msg
from ....sessions.checker import Checker
from .limits import Limits, Scale, read_limits, read_scale, refuse_zero
from .step import ShortStep, formulas

UP, DOWN = "↑", "↓"
# The figure, symbol and function of each type.
_SPREADS = {
    "s": ("s", "s", "stdev"),
    "s-mean": ("s_mean", "S", "stdev_mean"),
    "relative-s": ("s", "s", "stdev"),
    "range": ("range", "R", "range"),
}


@immutable
class ErrorRule:
    figure: str
    scale: Scale
    limits: Limits | None

    def permissible(self, x: str) -> str:
        """Return the permissible error at x, in the step's unit."""
        return self.scale.absolute(self.limits.size(x) if self.limits else "0", x)


def write_error(table: Checker, step: ShortStep) -> ErrorRule:
    clause, scale = table.string("clause", step.clause), read_scale(table, step, Scale())
    worst = table.choice("of", ("mean", "worst"), "mean") == "worst"
    # With one reading asked for, more may still be given.
    several = "count(readings) > 1" if worst and step.readings == 1 else None
    reading, true = "mean", "reference"
    if worst:
        step.figure(
            "worst_reading",
            "x_w",
            "where_min(readings, _margin)",
            clause,
            style="exact",
            live=True,
            when=several,
        )
        reading = f"(worst_reading if {several} else mean)" if several else "worst_reading"
    if worst and step.source == "read":
        formula = "where_min(reference_readings, _margin)"
        step.figure("worst_reference", "x_0w", formula, clause, style="exact", live=True, when=several)
        true = f"(worst_reference if {several} else reference)" if several else "worst_reference"
    label = msg("short-form.worst-error") if worst and step.readings > 1 else None
    figure = scale.declare(
        step, "error", "E", f"{reading} - {true}", clause, true, signed=True, like=step.like, label=label
    )
    rule = ErrorRule(figure, scale, read_limits(table, step, figure, clause, per_cent=figure != "error"))
    if rule.limits:
        step.of_readings |= formulas(tolerance=rule.permissible(step.expected or "reference"))
        step.lets |= formulas(
            _low=rule.limits.end("lower", "reference"), _high=rule.limits.end("upper", "reference")
        )
    if worst:
        # The reading nearest to its limit or furthest beyond it, which need not be the largest.
        beside = "reference_readings" if step.source == "read" else "reference"
        error = scale.in_per_cent(f"readings - {beside}", beside)
        step.lets |= formulas(
            _margin=f"min(({error}) - _low, _high - ({error}))" if rule.limits else f"-abs({error})"
        )
    if table.passed("decision"):
        step.figures[figure]["decision"] = table.raw["decision"]
    _require_standard(table, step, rule, clause)
    return rule


def _require_standard(table: Checker, step: ShortStep, rule: ErrorRule, clause: str) -> None:
    ratio, x = table.positive("standard_ratio", None), step.expected
    if ratio is not None and "limit" not in table.raw:
        table.report("standard_ratio", "profile.only-with", needs="limit")
    if ratio is not None and x:
        values = {"value": step.standard_error(x), "allowed": f"{rule.permissible(x)} / {ratio:f}"}
        message = msg("short-form.weak-standard", ratio=ratio)
        that = "{value} <= {allowed}".format(**values)
        step.require(that, clause, message, values, when=rule.scale.usable(x), for_limit=True)


def write_spread(table: Checker, step: ShortStep) -> None:
    step.need_scatter(table)
    clause, type = table.string("clause", step.clause), table.choice("type", list(_SPREADS), "s")
    figure, symbol, function = _SPREADS[type]
    step.figure(figure, symbol, f"{function}({step.scattered})", clause, live=type != "relative-s")
    if type == "relative-s":
        refuse_zero(table, step)
        figure, relative = "s_relative", Scale("relative")
        measurable = relative.usable(step.true)
        step.figure(
            figure, "s_r", "s / abs(mean)", clause, live=True, unit="%", when=f"mean != 0 and {measurable}"
        )
        relative.require_base(step, clause)
        # There was something to measure, and the instrument showed nothing.
        status = "fail" if "limit" in table.raw else "warning"
        step.require("mean != 0", clause, msg("short-form.zero-mean"), when=measurable, status=status)
    read_limits(table, step, figure, clause, per_cent=type == "relative-s")


def write_variation(table: Checker, step: ShortStep, of_error: Scale) -> None:
    """It needs two series, and is recorded with the one going down. Of several going up, the worst counts."""
    clause, scale = table.string("clause", step.clause), read_scale(table, step, of_error)
    own = f"steps.`{step.name}`"
    rising = f"for up in {own} if up.nominal == nominal and up.direction == '{UP}' and complete(up)"
    formula = f"max(abs((mean - reference) - (up.mean - up.reference)) {rising})"
    when = f"direction == '{DOWN}' and complete() and count(up {rising}) > 0"
    figure = scale.declare(step, "variation", "H", formula, clause, "reference", when=when, like=step.like)
    read_limits(table, step, figure, clause, per_cent=figure != "variation")
    other_way = "other.nominal == one.nominal and other.direction != one.direction"
    opposite = f"other for other in planned.`{step.name}` if {other_way}"
    step.of_session.append(
        {
            "else": "incomplete",
            "clause": clause,
            "message": msg("short-form.one-way"),
            "values": formulas(what="one"),
        }
        | formulas(**{"for": f"one in {own}"}, when="given(one.nominal) and given(one.direction)")
        | formulas(that=f"count({opposite}) > 0", at="one")
    )
