"""The keys of an uncertainty budget, which a step and a model file share."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal

from ...calc import gum
from ...calc.immutable import replace
from ...model.message import UserError, msg
from ...sessions.checker import Checker, as_number, unknown
from ..formula import lists
from ..formula.book import Context, Unusable
from ..formula.budget import Budget, Coverage, Spread, TermRule
from ..formula.nodes import NUMBER, Node, fixed, of_kind, remembered, single
from ..formula.operators import ALWAYS, applied, first_case, multiplied, root, summed
from ..formula.quantities import agreeing, converted, in_unit, plain
from ..formula.slopes import sensitivity
from ..rules import FigureRule
from .formulas import Shape, condition, faults_at, formula

MOST_TERMS = 30
_MOST_CORRELATIONS = 5000
_SIZES = ("u", "half_width", "expanded", "readings")
_RECTANGLES: dict[object, gum.Rectangles] = {"False": "none", "True": "dominant", "1": "one", "2": "two"}

Read = Callable[[str, Shape], Node]  # gives the value of a key: a step has formulas where a file has numbers


def read_spread(table: Checker, read: Read, quantity: Node | None, u_key: str = "u") -> Spread:
    """Read one of `u`, `half_width`, `expanded` and `readings`. A number alone has the quantity's unit."""
    given = list(table.passed(u_key, *_SIZES[1:]))
    table.passed("k", "dof")
    faults_before = len(table.faults or ())
    distribution = table.choice("distribution", gum.DISTRIBUTIONS, "normal")
    is_known = len(table.faults or ()) == faults_before
    if len(given) > 1:
        table.report(given[1], "profile.one-of", first=given[0], second=given[1])
    elif not given:
        table.report("", "budget.no-size", keys=(u_key, *_SIZES[1:]))
    if "k" in table.raw and "expanded" not in given:
        table.report("k", "profile.only-with", needs="expanded")
    if given == ["half_width"] and distribution == "normal" and is_known:
        table.report("half_width", "budget.no-distribution", choices=tuple(gum.SQUARED_DIVISORS))
    if given == ["readings"] and distribution != "normal":
        table.report("distribution", "profile.one-of", first="readings", second="distribution")
    dof = None
    with suppress(Unusable):
        dof = read("dof", _dof) if "dof" in table.raw else None
    if len(given) != 1:
        raise Unusable

    def sized(node: Node) -> Node:
        if of_kind(node, "number").constant is not None and (node.constant or 0) < 0:
            raise UserError("budget.negative", value=node.constant)
        return in_unit(node, quantity.type) if quantity and node.bare else single(node)

    if given == ["readings"]:
        readings = read("readings", lambda node: of_kind(lists.as_list([node]), "number"))
        u = lists.statistic("stdev_mean", [readings])
        dof = dof or summed("-", lists.count(readings), fixed(Decimal(1), NUMBER))
    else:
        u = read(given[0], sized)
    if given == ["expanded"]:
        u = _divided(u, read("k", _factor))
    elif given == ["half_width"] and distribution != "normal":
        u = _divided(u, root(fixed(Decimal(gum.SQUARED_DIVISORS[distribution]), NUMBER)))
    if len(table.faults or ()) > faults_before:
        raise Unusable
    return Spread(u=u, distribution=distribution, dof=dof)


def _divided(size: Node, divisor: Node) -> Node:
    return applied("/", size.type, lambda top, bottom: top / bottom, [size, divisor])


def _dof(node: Node) -> Node:
    if node.constant is not None and node.constant < 1:
        raise UserError("entry.not-accepted", value=node.constant, bounds="≥ 1")
    return plain(single(node))


def _factor(node: Node) -> Node:
    if node.constant is not None and node.constant <= 0:
        raise UserError("profile.must-be-positive", value=node.constant)
    return plain(single(node))


def through_model(term: TermRule, measurand: Node, cause: Node) -> TermRule:
    """Return the term as the uncertainty of an input of the model, whose sensitivity is derived."""
    u = term.spread.u
    # An uncertainty is a difference, for which a kelvin and a degree Celsius are the same.
    u = converted(u.but(type=replace(u.type, unit=replace(u.unit, zero=None))), cause.unit)
    slope = sensitivity(measurand, cause, u)
    product = multiplied("*", slope, u)
    product = converted(product, replace(measurand.unit, zero=product.unit.zero))
    product = remembered(product.but(type=measurand.type))
    spread = replace(term.spread, u=u)
    return replace(term, spread=spread, formula=product, value=_as_term(product, term), of=cause, slope=slope)


def _as_term(node: Node, term: TermRule) -> Node:
    return node.as_symbol(term.symbol, constant=None, name="")


def read_coverage(table: Checker, read: Read) -> Coverage:
    """Read `k`, or else `probability` and `rectangles`."""
    written = table.take("rectangles", bool | int, "files.type-bool", False)
    rectangles = _RECTANGLES.get(str(written), "none")
    if str(written) not in _RECTANGLES:
        table.report("rectangles", "entry.not-a-choice", typed=str(written), choices=("true", "1", "2"))
    probability = table.number("probability", gum.COVERAGE if rectangles == "none" else Decimal("0.95"))
    if not Decimal("0.5") <= probability <= Decimal("0.999999"):
        table.report("probability", "budget.probability", value=probability)
    k = None
    if table.passed("k"):
        for other in table.passed("probability", "rectangles"):
            table.report(other, "profile.one-of", first="k", second=other)
        with suppress(Unusable):
            k = read("k", _factor)
    return Coverage(k=k, probability=probability, rectangles=rectangles)


def read_correlations(owner: Checker, names: Sequence[str], known: gum.Correlations) -> gum.Correlations:
    """Read rows of two names and r, and add them to those that are known already."""
    found = dict(known)
    faults_before = len(owner.faults or ())
    rows = owner.take("correlations", list, "budget.type-correlations", [])
    if len(rows) > _MOST_CORRELATIONS:
        owner.report("correlations", "profile.too-many", limit=_MOST_CORRELATIONS)
        return found
    for number, row in enumerate(rows, 1):
        with owner.catching(f"correlations[{number}]"):
            pair, r = _correlation(row, names)
            if pair in found:
                raise UserError("profile.repeated", value=f"{row[0]}, {row[1]}")
            found[pair] = r
    if rows and len(owner.faults or ()) == faults_before and not gum.are_possible(len(names), found):
        owner.report("correlations", "budget.impossible-correlations")
    return found


def _correlation(row: object, names: Sequence[str]) -> tuple[tuple[int, int], Decimal]:
    if not isinstance(row, list) or len(row) != 3 or row[0] == row[1]:
        raise UserError("files.wrong-type", wanted=msg("budget.type-correlations"))
    for name in row[:2]:
        if name not in names:
            raise unknown(str(name), names, "budget.unknown-term")
        if names.count(name) > 1:
            raise UserError("profile.name-taken", name=name)
    r = as_number(row[2])
    if not r.is_finite() or abs(r) > 1:
        raise UserError("entry.not-accepted", value=str(r)[:40], bounds="−1…1")
    first, second = sorted(map(names.index, row[:2]))
    return (first, second), r


def read_budget(context: Context, step: Checker, figure: Callable[[str], FigureRule]) -> Budget:
    """Read a step's `budget`, `measurand`, `correlations` and `coverage`. `figure` finds one by name."""
    raw = step.take("budget", list, "profile.type-tables", [])
    listed = [{"figure": item} if isinstance(item, str) else item for item in raw]
    tables = list(Checker({"budget": listed}, step.place, step.faults).listed("budget", MOST_TERMS))
    of_coverage = step.table("coverage")
    coverage = read_coverage(of_coverage, lambda key, shape: formula(context, of_coverage, key, shape))
    of_coverage.done()
    step.passed("correlations")
    measurand = None
    if step.passed("measurand"):
        with faults_at(step, "measurand"):
            measurand = figure(step.string("measurand")).value
    terms: list[TermRule] = []
    for number, table in enumerate(tables, 1):
        with suppress(Unusable):
            terms.append(_term(context, table, number, measurand, figure))
    if not tables or len(terms) < len(tables):
        raise Unusable
    correlations = read_correlations(step, [term.name for term in terms], {})
    with faults_at(step, "budget"):
        values = agreeing([*filter(None, [measurand]), *(term.value for term in terms)])[-len(terms) :]
    terms = [replace(term, value=value) for term, value in zip(terms, values, strict=True)]
    return Budget(terms=tuple(terms), measurand=measurand, correlations=correlations, coverage=coverage)


def _term(
    context: Context, table: Checker, number: int, measurand: Node | None, figure: Callable[[str], FigureRule]
) -> TermRule:
    rule = None
    if "figure" in table.raw:
        with faults_at(table, ""):
            rule = figure(table.string("figure"))
    label = table.text("label", rule.spec.label) if rule else table.text("label")
    symbol = table.string("symbol", rule.spec.symbol if rule else f"u_{number}")
    name = table.string("name", rule.spec.name if rule else symbol)
    when = condition(context, table)
    u_key = "figure" if rule else "u" if "u" in table.raw else "formula"
    table.passed("of", u_key, *_SIZES, "k", "dof", "distribution")
    table.done()

    def read(key: str, shape: Shape) -> Node:
        return rule.value if rule and key == "figure" else formula(context, table, key, shape, shared=True)

    cause = formula(context, table, "of") if "of" in table.raw else None
    if cause and not measurand:
        table.report("of", "profile.only-with", needs="measurand")
        raise Unusable
    spread = read_spread(table, read, cause or measurand, u_key)
    term = TermRule(name=name, label=label, symbol=symbol, spread=spread, formula=spread.u, value=spread.u)
    if cause and measurand:
        with faults_at(table, "of"):
            term = through_model(term, measurand, cause)
    elif rule:
        term = replace(term, formula=rule.formula)
    else:
        term = replace(term, value=_as_term(spread.u, term))
    if when is None:
        return term
    value = first_case([when, ALWAYS], [term.value, fixed(Decimal(0), term.value.type)])
    return replace(term, when=when, value=_as_term(value, term))
