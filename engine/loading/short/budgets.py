"""The error's confidence bound by GOST R 8.736-2011, and its uncertainty by the GUM (JCGM 100:2008)."""

from decimal import Decimal

from ....calc.units import factor, unit_of
from ....model.message import msg
from ....sessions.checker import Checker
from .errors import ErrorRule
from .limits import Scale, read_limits, read_scale
from .step import Amount, ShortStep, formulas

CONFIDENCES = (Decimal("0.95"), Decimal("0.99"))
MOST_TERMS = 20
# What a half-width is divided by (GUM 4.3.7, 4.3.9, H.1.3.4). "normal" is divided by its k.
_DIVISORS = {"rectangular": "sqrt(3)", "triangular": "sqrt(6)", "arcsine": "sqrt(2)", "normal": ""}


def write_bound(table: Checker, step: ShortStep, of_error: Scale) -> None:
    """Sections 7 to 9 of the standard."""
    step.need_scatter(table)
    clause, scale = table.string("clause", step.clause), read_scale(table, step, of_error)
    confidence, bias = table.number("confidence", CONFIDENCES[0]), table.flag("bias", True)
    if confidence not in CONFIDENCES:
        table.report("confidence", "entry.not-a-choice", typed=confidence, choices=CONFIDENCES)
    step.figure("s_mean", "S", f"stdev_mean({step.scattered})", clause)
    step.figure("theta_standard", "θ_0", step.standard_error("reference"), clause)
    if bias:
        step.figure("bias", "θ_b", "abs(mean - reference)", clause)
    own = {}
    for number, term in enumerate(table.listed("terms", MOST_TERMS), 1):
        own[f"theta_{number}"] = size = str(step.amount(term, "value", step.unit, "not-negative"))
        step.figure(f"theta_{number}", f"θ_{number}", size, clause, label=term.text("label"))
        term.done()
    theta, k = _summed(["theta_standard", *["bias"] * bias, *own], confidence)
    step.figure("theta", "Θ", theta, clause)
    step.figure("s_theta", "S_Θ", f"theta / ({k} * sqrt(3))" if k else "theta / sqrt(3)", clause)
    step.figure("s_total", "S_Σ", "rss(s_theta, s_mean)", clause)
    t = f"student({confidence:f}, count(readings) - 1)"
    coefficient = f"({t} * s_mean + theta) / (s_mean + s_theta) if s_total > 0 else 0"
    step.figure("k", "K", coefficient, clause, unit="", style="coefficient")
    note = msg("short-form.confidence", p=confidence)
    figure = scale.declare(step, "error_bound", "Δ", "k * s_total", clause, "reference", note=note)
    limits = read_limits(table, step, figure, clause, per_cent=figure != "error_bound")
    if limits and (x := step.expected):
        # With no bias and no scatter the bound is Θ, which is the lab's own doing.
        least = _summed([step.standard_error(x), *["0"] * bias, *own.values()], confidence)[0]
        values = {"value": scale.in_per_cent(least, x), "allowed": limits.size(x)}
        that = "{value} <= {allowed}".format(**values)
        step.require(that, clause, msg("short-form.weak-bound"), values, when=scale.usable(x), for_limit=True)


def _summed(terms: list[str], confidence: Decimal) -> tuple[str, str]:
    """Return Θ and its k: fewer than three terms add, three or more take k·√Σθ²."""
    if len(terms) < 3:
        return " + ".join(terms), ""
    listed = ", ".join(terms)
    if confidence == CONFIDENCES[0]:
        k = "1.1"
    else:
        k = "1.4" if len(terms) > 4 else f"summation_factor({confidence:f}, [{listed}])"
    return f"{k} * rss({listed})", k


def write_uncertainty(table: Checker, step: ShortStep, error: ErrorRule | None) -> None:
    step.need_scatter(table)
    clause, k = table.string("clause", step.clause), table.positive("k", Decimal(2))
    by_error = table.choice("standard", ("uncertainty", "error"), "uncertainty") == "error"
    if not by_error:
        step.standard_keys |= {"uncertainty", "k"}

    def of_standard(x: str) -> str:
        return f"{step.standard_error(x)} / sqrt(3)" if by_error else "_uncertainty / standard.k"

    step.figure("u_a", "u_A", f"stdev_mean({step.scattered})", clause)
    step.figure("u_standard", "u_0", of_standard("reference"), clause)
    others = _other_terms(table, step, clause)
    of_type_b = {"u_standard": "rectangular" if by_error else "normal", **others}
    step.budget = {"u_a": formulas(dof="count(readings) - 1")}
    step.budget |= {name: {"distribution": shape} for name, shape in of_type_b.items()}
    step.figure("u_b", "u_B", f"rss({', '.join(of_type_b)})", clause)
    step.figure("u_c", "u_c", "rss(u_a, u_b)", clause)
    step.figure("expanded", "U", f"{k:f} * u_c", clause, live=True, note=msg("short-form.coverage", k=k))
    step.figure(
        "dof",
        "ν",
        "welch(u_c, u_a, count(readings) - 1) if u_a > 0 else infinity",
        clause,
        unit="",
        style="count",
    )
    note = msg("short-form.k-dof-note", k=k)
    step.figure(
        "k_dof", "k_ν", "coverage(dof) if u_a > 0 else 2", clause, unit="", style="coefficient", note=note
    )
    if error:
        _give_to_decision(step, error, k)
    if error and error.limits:
        excess = error.scale.absolute(f"max(_low - {error.figure}, {error.figure} - _high)", "reference")
        step.lets |= formulas(_beyond_doubt=f"{excess} > expanded")
    ratio = table.positive("ratio", None)
    if ratio is not None and not (error and error.figure in step.held):
        table.report("ratio", "profile.only-with", needs="error.limit")
    if ratio is None or error is None:
        return
    step.lets |= formulas(_allowed=f"{error.permissible('reference')} / {ratio:f}")
    _hold_uncertainty(step, k, clause)
    if x := step.expected:
        # Even readings with no scatter could not bring U down to MPE/n.
        terms = ", ".join([of_standard(x), *others])
        values = {"value": f"{k:f} * rss({terms})", "allowed": f"{error.permissible(x)} / {ratio:f}"}
        that, when = "{value} <= {allowed}".format(**values), f"not full() and {error.scale.usable(x)}"
        values["term"] = f"dominant({', '.join(list(step.budget)[1:])})"
        step.require(
            that, clause, msg("short-form.weak-budget"), values, when=when, early=True, for_limit=True
        )


def _give_to_decision(step: ShortStep, error: ErrorRule, k: Decimal) -> None:
    """The error's decision rule takes U in the terms of the limit."""
    figure = step.figures[error.figure]
    decision = figure.get("decision")
    if isinstance(decision, str | dict):
        given = {"rule": decision} if isinstance(decision, str) else decision
        figure["decision"] = {
            "k": k,
            **formulas(expanded=error.scale.share("expanded", "reference")),
            **given,
        }


def _hold_uncertainty(step: ShortStep, k: Decimal, clause: str) -> None:
    """The instrument answers only for its own scatter; the rest is the lab's set-up.

    But once any error is beyond its limit by more than U, that no longer saves the instrument.
    """
    cases: list[dict[str, object]] = [{"status": "fail", **formulas(when=f"{k:f} * u_a > _allowed")}]
    for status, test in (("warning", "_any_beyond_doubt"), ("invalid", "")):
        for advice, helps in (("more-help", f"{k:f} * u_b < _allowed"), ("more-useless", "")):
            message = msg("short-form.uncertain", advice=msg(f"short-form.{advice}"))
            values = formulas(term=f"dominant({', '.join(step.budget)})")
            when = " and ".join(filter(None, (helps, test))) or None
            cases.append({"status": status, "message": message, "values": values, **formulas(when=when)})
    known = "given(_allowed) and _allowed > 0"
    step.figures["expanded"]["limit"] = {"clause": clause, "rounded": False, "else": cases} | formulas(
        max="_allowed", when=known
    )
    when = f"{known} and expanded <= _allowed"
    step.require(
        "k_dof * u_c <= _allowed",
        clause,
        msg("short-form.k-matters"),
        {"k": "k_dof"},
        when=when,
        status="warning",
        for_limit=True,
    )


def _other_terms(table: Checker, step: ShortStep, clause: str) -> dict[str, str]:
    """Declare the type B terms beside the standard's, and return their distributions by name."""
    resolution = _asked(table, step, "resolution", step.unit, "d")
    step.of_readings |= formulas(resolution=str(resolution))
    step.figure("u_reading", "u_r", f"{resolution} / (2 * sqrt(3))", clause)
    shapes = {"u_reading": "rectangular"}
    if step.corrected:
        error = _asked(table, step, "temperature_error", "°C", "Δt")
        formula = (
            f"with_unit(abs(standard.temperature_coefficient) * plain({error}, 1 °C) / sqrt(3), readings)"
        )
        step.figure("u_temperature", "u_t", formula, clause)
        shapes["u_temperature"] = "rectangular"
    for number, term in enumerate(table.listed("terms", MOST_TERMS), 1):
        label = term.text("label")
        name = f"u_{number}"
        shapes[name] = term.choice("distribution", list(_DIVISORS), "rectangular")
        step.figure(name, name, _term(term, step, shapes[name]), clause, label=label)
    return shapes


def _asked(table: Checker, step: ShortStep, key: str, unit: str, symbol: str) -> Amount:
    """What the file does not give, the set-up page asks for."""
    default = None if key in table.raw else step.setup.supply(key, unit, symbol)
    return step.amount(table, key, unit, "not-negative", default) or Amount("1")


def _term(table: Checker, step: ShortStep, distribution: str) -> str:
    sensitivity = step.amount(table, "sensitivity", None, "any", None)
    divisor = _DIVISORS[distribution]
    if divisor and table.passed("k"):
        table.report("k", "profile.only-with", needs='distribution = "normal"')
    value = step.amount(table, "value", None if sensitivity else step.unit, "not-negative")
    divisor = divisor or f"{table.positive('k'):f}"
    table.done()
    if sensitivity is None:
        return f"{value} / {divisor}"
    product = unit_of(sensitivity.unit) * unit_of(value.unit)
    if sensitivity.unit and value.unit and product.dimension and factor(product, unit_of(step.unit)):
        return f"abs({sensitivity}) * {value} / {divisor}"
    # The units say too little to go by, so the product is taken to be in the step's.
    return (
        f"with_unit(abs(plain({sensitivity}, {sensitivity})) * plain({value}, {value}) / {divisor}, readings)"
    )
