"""Compiles all the formulas of a profile, and says what its author should look at again."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from ...calc.immutable import replace
from ...model.field import Field
from ...model.message import Message, UserError, msg
from ...model.profile import Step
from ...model.schema import CALIBRATION
from ...sessions.checker import Checker
from ..formula import inputs
from ..formula.book import Book, Context, Unusable
from ..formula.nodes import OTHERS, Node, of_kind, single
from ..rules import FieldLimit, FigureRule, Rules, StepRules, WorstOf
from .definitions import declare_lets, declare_tables
from .demands import field_limit, plausible_range, read_requirements
from .fields import FieldReader, proposes_by_formula
from .figures import Figures
from .formulas import optional, statements
from .steps import compile_step


def compile_rules(
    book: Book,
    file: Checker,
    tables: Mapping[str, Checker],
    reader: FieldReader,
    clause: str,
    warnings: list[Message],
) -> tuple[dict[str, Step], Rules]:
    whole = Context(book)
    lookups = declare_tables(book, file, reader.units)
    lets = declare_lets(book, file, "")
    summary = Figures(whole, file, reader.units, clause)
    summary.declare("summary")
    figures = {}
    for name, table in tables.items():
        lets += declare_lets(book, table, name)
        figures[name] = Figures(Context(book, name), table, reader.units, book.steps[name].clause)
        figures[name].declare("figures")
    compiled = {name: compile_step(book.steps[name], tables[name], figures[name], reader) for name in tables}
    step_rules = {name: rules for name, (_, rules) in compiled.items()}
    for condition in reader.conditions.formulas:
        condition.node = optional(Context(book, condition.step), condition.checker, condition.key, _of_inputs)
    for key in lets:
        with suppress(Unusable):
            book.defined(key)
    rules = Rules(
        steps=step_rules,
        summary=_summary(summary, step_rules),
        requirements=read_requirements(whole, file, clause),
        field_limits=tuple(_field_limits(whole, reader)),
        scope=statements(whole, file, "scope"),
        notes=statements(whole, file, "notes"),
        own_figures=book.own_figures,
        tables=tuple(table.note for table in lookups if table.note),
        named=book.long_lets,
        warnings=(),
    )
    warnings += [msg("profile.unused-table", name=table.name) for table in lookups if table.note is None]
    warnings += _cautions(book, rules)
    by_text = {str(warning): warning for warning in warnings}  # each is told once
    steps = {name: step for name, (step, _) in compiled.items()}
    return steps, replace(rules, warnings=tuple(by_text.values()))


def _of_inputs(node: Node) -> Node:
    if OTHERS in node.reads:
        raise UserError("profile.needs-readings")
    return single(of_kind(node, "flag"))


def _summary(figures: Figures, steps: Mapping[str, StepRules]) -> tuple[FigureRule | WorstOf, ...]:
    computed = {rule.spec.name: rule for rule in figures.rules()}
    of_steps = {name: rules.figures for name, rules in steps.items()}
    found = (
        figures.worst_of(name, of_steps) if "worst_of" in table.raw else computed.get(name)
        for name, table in figures.tables.items()
    )
    return tuple(filter(None, found))


def _field_limits(context: Context, reader: FieldReader) -> Iterator[FieldLimit]:
    """Yield the limits with formulas of the inputs outside the series."""
    book = context.book
    owners: list[tuple[Mapping[str, Field], Node | None]] = [(book.setup, None)]
    owners += [(fields, inputs.standards_of(role, book)) for role, fields in book.roles.items()]
    owners += [
        ({f.key: f for f in c.fields}, inputs.members_of(name, book)) for name, c in book.collections.items()
    ]
    owners.append((book.room, inputs.room_records(book.room)))
    for fields, record in owners:
        for field in fields.values():
            table = reader.tables[id(field)]
            limit = table if fields is book.room else table.table("limit")
            if proposes_by_formula(field, table):
                table.report("propose", "files.wrong-type", wanted=msg("files.type-number"))
            if field.type in ("number", "integer"):
                value = (
                    inputs.record_field(record, field, book)
                    if record
                    else inputs.top_field(field, book, "setup")
                )
                of_lab = record is not None and not record.type.of.startswith("setup.")
                yield from filter(None, [field_limit(context, field, limit, value, of_lab=of_lab)])
                if fields is not book.room:
                    yield from filter(None, [plausible_range(context, field, table, value)])


def _cautions(book: Book, rules: Rules) -> Iterator[Message]:
    """What is allowed, but would let a bad instrument pass if it was not meant."""
    figures = [*(f for step in rules.steps.values() for f in step.figures), *rules.summary]
    nodes = [f.value for f in figures if isinstance(f, FigureRule) and f.limits]
    nodes += [requirement.that for requirement in rules.requirements]
    for name, step in rules.steps.items():
        judged = any(figure.limits for figure in step.figures) or step.requirements
        judged = judged or book.kinds == (CALIBRATION,)
        if not judged and not any(f"step:{name}" in node.reads for node in nodes):
            yield msg("profile.nothing-judged", step=book.steps[name].title)
    asked = {role for step in rules.steps.values() for role, _ in step.roles}
    asked |= {field.role for step in book.steps.values() for field in step.fields if field.to == "standards"}
    declared = {role for role, fields in book.roles.items() if fields and role != "reference"}
    for role in sorted((book.roles_read | declared) - asked - {"climate"}):
        yield msg("profile.idle-role", role=role)
    for figure in (figure for figure in figures if isinstance(figure, FigureRule)):
        yield from _about_signs(figure)
    yield from book.cautions


def _about_signs(figure: FigureRule) -> Iterator[Message]:
    formula = figure.formula.parts[0] if figure.formula.op == "scaled" else figure.formula
    one_sided = any(bool(limit.high) != bool(limit.low) for limit in figure.limits)
    if one_sided and _may_be_negative(formula) and not figure.spec.signed:
        yield msg("profile.one-sided", figure=figure.spec.label)
    extreme = formula.op == "summary" and formula.text in ("max", "min")
    if extreme and any(limit.within for limit in figure.limits) and formula.parts[0].text != "abs":
        yield msg("profile.one-extreme", figure=figure.spec.label, name=formula.text)


def _may_be_negative(node: Node) -> bool:
    if node.op in ("scaled", "same", "/", "*") or (node.op, node.text) == ("summary", "mean"):
        return _may_be_negative(node.parts[0])
    return node.op == "-" or node.text == "largest"
