"""A step: first what it declares, and then, when all the steps are known, its formulas."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from ...calc.immutable import replace
from ...calc.units import unit_of
from ...model.field import Field
from ...model.message import Message, UserError
from ...model.profile import Step
from ...sessions.checker import Checker, unknown
from ...sessions.tables import typed_value
from ..formula import inputs
from ..formula.book import Context, Unusable
from ..formula.lists import as_list, summing_up
from ..formula.nodes import NUMBER, OTHERS, OWN, Node, Type, of_kind, single
from ..formula.operators import alike
from ..formula.quantities import converted
from ..rules import FieldLimit, FieldRules, PointRule, StepRules
from .demands import field_limit, plausible_range, read_requirements
from .fields import FieldReader, is_formula, proposes_by_formula
from .figures import Figures
from .formulas import (
    Shape,
    before_readings,
    condition,
    formula,
    loop,
    optional,
    quantity,
    statement,
    statements,
)  # fmt: skip
from .names import named

MOST_POINTS = 400
# What the program itself keeps in a series.
SERIES_KEYS = ("id", "step", "void", "times", "simulated", "as_found", "spectra", "device")


def page_of(name: str, table: Checker, title: Message | None = None) -> dict[str, Any]:
    return {
        "id": name,
        "title": table.text("title", title) if title else table.text("title"),
        "instruction": table.text("instruction", None),
        "clause": table.string("clause", ""),
    }


def declare_step(name: str, table: Checker, reader: FieldReader) -> Step:
    fields: dict[str, Field] = {}
    for key, own in named(table, "fields", SERIES_KEYS):
        fields[key] = reader.field(key, own, "series", fields, name)
    columns = [key for key, field in fields.items() if field.count]
    singles = [
        key for key, field in fields.items() if not field.count and field.type not in ("range", "refs")
    ]
    if not columns:
        table.report("fields", "profile.no-column")
    for key in columns:
        for other in (other for other in fields[key].reuse if other not in singles):
            table.report(f"fields.{key}.reuse", "entry.not-a-choice", typed=other, choices=tuple(singles))
    paired = table.strings("paired", among=columns)
    always = [key for key in paired if fields[key].required is True]
    for key in columns:
        if fields[key].required is not True and (key not in paired or not always):
            table.report(f"fields.{key}.required", "profile.column-optional")
    step = Step(
        **page_of(name, table),
        short=table.text("short", None),
        fields=tuple(fields.values()),
        when=reader.conditions.with_kinds(table, "when", {}),
        each=table.strings("each", among=singles),
        all_points=table.flag("all_points", True),
        paired=paired,
        alternate=table.strings("alternate", among=columns),
        wait=0 if is_formula(table.passed("wait").get("wait")) else table.whole("wait", 0),
        wait_clause=table.string("wait_clause", ""),
        spectra=table.flag("spectra"),
    )
    if step.spectra and not ("readings" in columns and fields["readings"].type == "number"):
        table.report("spectra", "profile.only-with", needs="fields.readings")
    return step


def compile_step(step: Step, table: Checker, figures: Figures, reader: FieldReader) -> tuple[Step, StepRules]:
    context, book = figures.context, figures.context.book
    figure_rules = figures.rules()
    book.own_figures[step.id] = [
        rule.value for rule in figure_rules if OTHERS not in rule.value.reads and not rule.value.lists
    ]
    points = _points(context, step, table)
    chosen = not points and any(not is_listed(step.field(key)) for key in step.each)
    columns = [column.key for column in step.columns]
    outside = replace(context, step="")
    least = optional(outside, table, "least_points", before_readings(quantity(NUMBER)))
    timed = is_formula(table.raw.get("wait"))
    rules = StepRules(
        figures=figure_rules,
        requirements=read_requirements(context, table, step.clause),
        field_limits=tuple(_field_limits(context, step, reader)),
        fields={field.key: _field_rules(context, field, reader.tables[id(field)]) for field in step.fields},
        budget=figures.budget,
        points=points,
        least_points=least or (formula(context, Checker({"n": 1}), "n") if chosen else None),
        same_point=optional(context, table, "same_point", before_readings(single)),
        named_by=optional(context, table, "named_by", _of_own_series),
        roles=_roles(context, table),
        hints=statements(context, table, "hints"),
        result=statement(context, table.table("result")) if table.passed("result") else None,
        wait=optional(context, table, "wait", quantity(Type("number", unit_of("s")))) if timed else None,
        wait_after=table.choice(
            "wait_after", columns, "readings" if "readings" in columns else "".join(columns[-1:])
        ),
    )
    if "named_by" in table.raw and (step.each or rules.least_points is None):
        table.report("named_by", "profile.only-with", needs="least_points, each = []")
    single_figures = [rule.spec.name for rule in figure_rules if not rule.formula.lists]
    limited = next((rule.spec.name for rule in figure_rules if rule.limits), "")
    drawable = [*single_figures, *(name for name in figures.tables if (step.id, name) in book.unusable), ""]
    step = replace(
        step,
        figures={rule.spec.name: rule.spec for rule in figure_rules},
        points=tuple(point.fixed for point in points if point.each is None),
        roles=tuple(dict.fromkeys(role for role, _ in rules.roles)),
        chart=table.choice("chart", drawable, limited),
        bar=table.choice("bar", drawable, ""),
    )
    if table.passed("states"):
        step = replace(step, states=_states(table, step, drawable))
    table.done()
    return step, rules


def _states(table: Checker, step: Step, figures: list[str]) -> dict[str, str]:
    """Read which figures or fields are the reference value, the measured value and the error."""
    given, figures = table.table("states"), list(filter(None, figures))
    numbers = {f.key: f.unit for f in step.fields if f.type in ("number", "integer") and not f.count}
    named = {role: given.choice(role, [*numbers, *figures], "") for role in ("reference", "measured")}
    named["error"] = given.choice("error", figures, "")
    given.done()
    units = numbers | {name: spec.unit for name, spec in step.figures.items()}
    states = {role: key for role, key in named.items() if key in units}
    if "error" in states and len({unit_of(units[key]) for key in states.values()}) > 1:
        table.report("states", "profile.states-units")
    return states


def is_listed(field: Field) -> bool:
    return field.type == "ref" or bool(field.choices)


def _of_own_series(node: Node) -> Node:
    if OTHERS in node.reads:
        raise UserError("profile.name-reads-others")
    return single(of_kind(node, "number"))


def _field_limits(context: Context, step: Step, reader: FieldReader) -> Iterator[FieldLimit]:
    for field in (field for field in step.fields if field.type in ("number", "integer")):
        table, value = reader.tables[id(field)], inputs.series_field(field, context.book, step)
        limit = field_limit(context, field, table.table("limit"), value, of_lab=False)
        yield from filter(None, (limit, plausible_range(context, field, table, value)))


def value_of(context: Context, field: Field) -> Shape:
    """Return what makes a formula's result a value of the field."""
    type = inputs.type_of(field, context.book)
    if type.kind == "number":
        return quantity(type)
    if field.type == "refs":
        return lambda node: summing_up("list", type, list, as_list([of_kind(node, "record")]), 0)
    return lambda node: alike([node.but(type=type), single(node)])[1]


def _field_rules(context: Context, field: Field, table: Checker) -> FieldRules:
    for key in ("expected", "watch", "demo", "resolution"):
        if key in table.raw and not (field.count and field.type == "number"):
            table.report(key, "profile.only-with", needs='count, type = "number"')
            return FieldRules()
    proposed = proposes_by_formula(field, table)
    if "fill" in table.raw and not proposed:
        table.report("fill", "profile.only-with", needs="propose")
    shape = value_of(context, field) if field.count or proposed else single
    counted = is_formula(table.raw.get("count"))
    return FieldRules(
        count=optional(context, table, "count", before_readings(quantity(NUMBER))) if counted else None,
        propose=optional(context, table, "propose", shape) if proposed else None,
        fill=condition(context, table, "fill"),
        expected=optional(context, table, "expected", shape),
        watch=optional(context, table, "watch", lambda node: converted(of_kind(node, "number"), node.unit)),
        tolerance=optional(context, table, "tolerance", shape),
        resolution=optional(context, table, "resolution", shape),
        demo=optional(context, table, "demo", shape),
    )


def _points(context: Context, step: Step, owner: Checker) -> tuple[PointRule, ...]:
    points = []
    for table in owner.listed("points", MOST_POINTS):
        with suppress(Unusable):
            points.append(_point(context, step, table))
    if points and not step.each:
        owner.report("points", "profile.only-with", needs="each")
    return tuple(points)


def _point(context: Context, step: Step, table: Checker) -> PointRule:
    """A number or a standard may be given by a formula; any other value is written as it is."""
    context, each = loop(context, table)
    when = condition(context, table)
    fixed: dict[str, Any] = {}
    formulas: dict[str, Node] = {}
    for field in step.fields:
        raw = table.passed(field.key).get(field.key) if not field.count and field.type != "refs" else None
        if raw is None:
            continue
        is_variable = isinstance(raw, str) and raw in context.variables
        numeric = field.type != "angle" and inputs.type_of(field, context.book).kind == "number"
        if field.type == "ref" or is_variable or (numeric and (is_formula(raw) or field.chosen_unit)):
            with suppress(Unusable):
                formulas[field.key] = formula(context, table, field.key, value_of(context, field))
        else:
            with table.catching(field.key):
                fixed[field.key] = typed_value(field, raw, table.at(field.key))
    table.done()
    if any(OWN in node.reads for node in (each, when, *formulas.values()) if node):
        table.report("", "profile.point-reads-series")
    for key in step.each:
        if key not in table.raw and not is_listed(step.field(key)) and step.field(key).default is None:
            table.report(key, "profile.point-lacks")
    return PointRule(fixed=fixed, formulas=formulas, when=when, each=each)


def _roles(context: Context, owner: Checker) -> tuple[tuple[str, Node | None], ...]:
    """Read the roles by name, or as tables with a condition."""
    known = [role for role in context.book.roles if role != "reference"]
    raw = owner.take("roles", list, "profile.type-texts", None)
    if raw is None or not any(isinstance(item, Mapping) for item in raw):
        return tuple((role, None) for role in owner.strings("roles", among=known)) if raw is not None else ()
    listed = [item if isinstance(item, Mapping) else {"role": item} for item in raw]
    roles = []
    for table in Checker({"roles": listed}, owner.place, owner.faults).listed("roles"):
        roles.append((table.choice("role", known), condition(context, table)))
        table.done()
    return tuple(roles)


def check_references(step: Step, table: Checker, targets: list[str], roles: list[str]) -> None:
    for field in (field for field in step.fields if field.to):
        for key, value, known in (("to", field.to, targets), ("role", field.role, roles)):
            with table.catching(f"fields.{field.key}.{key}"):
                if value not in known:
                    raise UserError(unknown(value, known, "files.undefined").message(table=key))
