"""A procedure said back: each formula, limit and budget term, as the program has understood it."""

import re
from collections.abc import Iterator, Sequence

from ..calc.immutable import immutable
from ..model.explain import Indented, clause_note, is_clause
from ..model.field import Field
from ..model.message import Quantity, joined, msg
from ..model.profile import Profile, Step
from .formula.nodes import Node
from .formula.writing import whole_formula
from .rules import (
    FieldLimit,
    FigureRule,
    LimitRule,
    Outcome,
    PointRule,
    Requirement,
    Rules,
    StepRules,
    WorstOf,
    rules_of,
)  # fmt: skip


@immutable
class _Said:
    clause: str
    line: object
    details: Sequence[object] = ()


def outline(profile: Profile) -> Iterator[Indented]:
    """Step by step, as the file has it."""
    yield from _heading(profile)
    yield 1, _at(msg("fields.kind"), tuple(msg(f"common.{kind}") for kind in profile.kinds))
    for title, fields in _inputs(profile):
        if fields:
            yield 1, _at(title, joined(*map(_field, fields), separator="; "))
    for title, entries in _sections(profile):
        if entries:
            yield 1, title
        for said in entries:
            yield 2, joined(said.line, clause_note(said.clause))
            yield from ((3, detail) for detail in said.details)


def by_clause(profile: Profile) -> Iterator[Indented]:
    """In the order of the procedure's text, for an assessor who has that open."""
    yield from _heading(profile)
    yield 1, profile.document
    found: dict[str, list[tuple[object, _Said]]] = {}
    for title, fields in _inputs(profile):
        for said in _fixed_limits(fields):
            found.setdefault(said.clause, []).append((title, said))
    for title, entries in _sections(profile):
        for said in entries:
            found.setdefault(said.clause, []).append((title, said))
    for clause in sorted(found, key=_in_order):
        yield 0, msg("common.clause", clause=clause) if is_clause(clause) else msg("profile.no-clause")
        last = None
        for title, said in found[clause]:
            if title != last:
                yield 1, title
            last = title
            yield 2, said.line
            yield from ((3, detail) for detail in said.details)


def _in_order(clause: str) -> tuple[object, ...]:
    parts = re.findall(r"[0-9]{1,9}|[^0-9.]+", clause)
    return (
        not clause,
        *((0, int(part), "") if part.isascii() and part.isdigit() else (1, 0, part) for part in parts),
    )


def _heading(profile: Profile) -> Iterator[Indented]:
    yield 0, joined(profile.name, profile.title, separator=" · ")
    if profile.example:
        yield 1, msg("profile.is-example")
    if profile.second_hand:
        yield 1, msg("sources.second-hand")
    yield from ((1, msg("sources.source", source=source)) for source in profile.sources)
    if profile.in_units:
        yield 1, msg("profile.in-first-unit")


def _at(place: object, cause: object) -> object:
    return msg("common.at", place=place, cause=cause)


def _inputs(profile: Profile) -> list[tuple[object, Sequence[Field]]]:
    return [
        (profile.room.title, [field for field in profile.room.quantities if field.required]),
        (msg("judge.setup"), profile.setup),
        *((collection.title, collection.fields) for collection in profile.collections),
        (msg("profile.checks"), profile.checks),
        (profile.standards.title, profile.reference),
        *((role.label, role.fields) for name, role in profile.roles.items() if name != "reference"),
    ]


def _field(field: Field) -> object:
    limits = [limit.bounds.worded(field.unit) for limit in field.limits]
    symbol = joined("(", field.symbol, ")", separator="") if field.symbol else None
    absent = msg("profile.optional") if field.required is False else None
    if field.default is not None:
        absent = msg("profile.by-default", value=field.worded(field.default))
    return joined(field.label, symbol, *(limits or [_unit(field.unit)]), absent)


def _unit(unit: str) -> object:
    return joined("[", Quantity("", unit), "]", separator="") if unit else None


def _fixed_limits(fields: Sequence[Field]) -> Iterator[_Said]:
    for field in fields:
        for limit in field.limits:
            line = _at(field.label, limit.bounds.worded(field.unit))
            yield _Said(limit.clause, joined(line, msg(f"profile.else-{limit.breach}"), separator="; "))


def _sections(profile: Profile) -> Iterator[tuple[object, list[_Said]]]:
    rules = rules_of(profile)
    for step in profile.steps.values():
        yield step.title, [*_step(step, rules.of(step.id)), *_long_lets(rules, step.id)]
    whole = [said for rule in rules.summary for said in _summary(profile, rule)]
    whole += [
        *map(_field_limit, rules.field_limits),
        *map(_requirement, rules.requirements),
        *_long_lets(rules, ""),
    ]
    yield msg("judge.summary"), whole
    tables = [_Said(table.clause, table.name, [_at(*row) for row in table.rows]) for table in rules.tables]
    yield msg("profile.tables"), tables


def _long_lets(rules: Rules, step: str) -> Iterator[_Said]:
    """A short `let` is written out wherever it is used."""
    for (owner, name), node in rules.named.items():
        if owner == step:
            yield _Said("", joined(name, "=", whole_formula(node), _unit(node.unit.symbol)))


def _step(step: Step, rules: StepRules) -> Iterator[_Said]:
    points = [_point(step, point) for point in rules.points]
    if rules.least_points:
        points.append(msg("profile.chosen-points", need=whole_formula(rules.least_points)))
    if not rules.points and not rules.least_points and step.each:
        points.append(msg("profile.each", keys=tuple(step.field(key).label for key in step.each)))
    if points:
        yield _Said(step.clause, msg("profile.points", points=joined(*points, separator="; ")))
    if singles := [_field(field) for field in step.fields if not field.count]:
        yield _Said(step.clause, _at(msg("profile.recorded"), joined(*singles, separator="; ")))
    for column in step.columns:
        count = rules.fields[column.key].count
        line = msg(
            "profile.readings", column=_field(column), count=whole_formula(count) if count else column.count
        )
        yield _Said(column.clause or step.clause, line)
    yield from _fixed_limits(step.fields)
    yield from map(_field_limit, rules.field_limits)
    for figure in rules.figures:
        yield from _figure(figure, step.clause)
    if rules.budget.terms:
        terms = [
            _at(term.label, joined(term.symbol, "=", whole_formula(term.formula)))
            for term in rules.budget.terms
        ]
        clause = next((f.spec.clause for f in rules.figures if f.spec.name == step.bar), step.clause)
        yield _Said(clause, msg("profile.budget"), terms)
    yield from map(_requirement, rules.requirements)


def _point(step: Step, point: PointRule) -> object:
    values = [step.field(key).worded(value) for key, value in point.fixed.items()]
    values += [whole_formula(node) for node in point.formulas.values()]
    return joined(joined(joined(*values, separator=", "), _each(point.each), separator=""), _when(point.when))


def _each(loop: Node | None) -> object:
    return loop and joined(*whole_formula(loop).parts[1:], separator="")  # without its body


def _when(condition: Node | None) -> object:
    return condition and msg("profile.when", condition=whole_formula(condition))


def _figure(rule: FigureRule, clause: str) -> Iterator[_Said]:
    spec = rule.spec
    formula = joined(spec.symbol, "=", whole_formula(rule.formula), _unit(spec.unit))
    yield _Said(spec.clause or clause, _at(spec.label, joined(formula, _when(rule.when), separator=", ")))
    for limit in rule.limits:
        yield _limit(spec.symbol, limit)
    if decision := rule.decision:
        named = msg("decision.rule", rule=msg(f"decision.rule-{decision.name}", r=whole_formula(decision.r)))
        given = [joined("U =", whole_formula(decision.expanded)), joined("k =", whole_formula(decision.k))]
        yield _Said(rule.limits[0].clause if rule.limits else clause, named, given)


def _limit(symbol: str, limit: LimitRule, name: str = "limit") -> _Said:
    if limit.within:
        test = joined(f"|{symbol}| ≤", whole_formula(limit.within))
    else:
        low = limit.low and joined(whole_formula(limit.low), "<" if limit.low_strict else "≤")
        high = limit.high and joined("<" if limit.high_strict else "≤", whole_formula(limit.high))
        test = joined(low, symbol, high)
    return _demand(
        msg(f"profile.{name}"), joined(test, _when(limit.when), separator=", "), limit.clause, limit.outcomes
    )


def _field_limit(rule: FieldLimit) -> _Said:
    return _limit(rule.value.text, rule.limit, "plausible" if rule.plausible else "limit")


def _requirement(rule: Requirement) -> _Said:
    test = joined(
        joined(whole_formula(rule.that), _each(rule.each), separator=""), _when(rule.when), separator=", "
    )
    return _demand(msg("profile.required"), test, rule.clause, rule.outcomes)


def _demand(name: object, test: object, clause: str, outcomes: Sequence[Outcome]) -> _Said:
    cases = [
        joined(msg(f"profile.else-{outcome.status}"), _when(outcome.when), separator=", ")
        for outcome in outcomes
    ]
    if len(cases) == 1:
        return _Said(clause, _at(name, joined(test, cases[0], separator="; ")))
    return _Said(clause, _at(name, test), cases)


def _summary(profile: Profile, rule: FigureRule | WorstOf) -> Iterator[_Said]:
    if isinstance(rule, FigureRule):
        yield from _figure(rule, profile.clause)
    else:
        step = profile.steps[rule.step]
        worst = msg("profile.worst-of", symbol=step.figures[rule.figure].symbol, step=step.title)
        yield _Said(rule.spec.clause, _at(rule.spec.label, worst))
