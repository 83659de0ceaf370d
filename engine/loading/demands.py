"""Limits and requirements, and what it means when one is broken."""

from collections.abc import Mapping
from contextlib import suppress
from typing import get_args

from ...model.field import Breach, Field
from ...model.message import UserError
from ...sessions.checker import Checker
from ..formula.book import Context, Unusable
from ..formula.nodes import READINGS, Node, Type, of_kind, single
from ..rules import FieldLimit, LimitRule, Outcome, Requirement
from .fields import has_formula_limit
from .formulas import as_tables, condition, formula, loop, message, optional, quantity
from .names import named

_BREACHES = get_args(Breach)
MOST_ALTERNATIVES = 50
MOST_REQUIREMENTS = 300


def read_limits(context: Context, figure: Checker, type: Type | None, clause: str) -> tuple[LimitRule, ...]:
    """Read `limit`: a ± size alone, a table, or a list of tables of which the first that applies is taken."""
    if not figure.passed("limit"):
        return ()
    if not isinstance(figure.raw["limit"], Mapping | list):
        within = optional(context, figure, "limit", quantity(type))
        _check_size(figure, "limit", within)
        return (LimitRule(within=within, clause=clause, outcomes=(Outcome(status="fail"),)),)
    tables = as_tables(figure, "limit", MOST_ALTERNATIVES)
    return tuple(_limit(context, table, type, clause, "else", "fail") for table in tables)


def _limit(
    context: Context, table: Checker, type: Type | None, clause: str, key: str, usual: str
) -> LimitRule:
    ends = {
        end: optional(context, table, end, quantity(type))
        for end in ("within", "min", "above", "max", "below")
    }
    given = [end for end in ends if end in table.raw]
    for first, second in (("min", "above"), ("max", "below"), *(("within", end) for end in given[1:])):
        if first in given and second in given:
            table.report(second, "profile.one-of", first=first, second=second)
    if not given:
        table.report("", "profile.no-bounds")
    low, high = ends["min"] or ends["above"], ends["max"] or ends["below"]
    if (
        low
        and high
        and low.constant is not None
        and high.constant is not None
        and low.constant > high.constant
    ):
        table.report(given[0], "entry.empty-range", low=low.constant, high=high.constant)
    _check_size(table, "within", ends["within"])
    limit = LimitRule(
        low=low,
        high=high,
        within=ends["within"],
        low_strict="above" in given,
        high_strict="below" in given,
        rounded=table.flag("rounded", any(READINGS in end.reads for end in ends.values() if end)),
        when=condition(context, table),
        clause=table.string("clause", clause),
        for_limit=table.flag("for_limit"),
        outcomes=_outcomes(context, table, key, _BREACHES, usual, ("value", "limit"))
        if key
        else (Outcome(status="doubt"),),
    )
    table.done()
    return limit


def _check_size(table: Checker, key: str, size: Node | None) -> None:
    if size is not None and size.constant is not None and size.constant <= 0:
        table.report(key, "profile.must-be-positive", value=size.constant)


def field_limit(
    context: Context, field: Field, limit: Checker, value: Node, *, of_lab: bool
) -> FieldLimit | None:
    if not has_formula_limit(limit) or value.type.kind != "number":
        return None
    rule = _limit(context, limit, value.type, field.clause, "breach", "invalid")
    if of_lab and any(outcome.status in ("fail", "sight") for outcome in rule.outcomes):
        limit.report(
            "breach", "entry.not-a-choice", typed=rule.outcomes[0].status, choices=("invalid", "warning")
        )
    return FieldLimit(field=field, value=value, limit=rule)


def plausible_range(context: Context, field: Field, table: Checker, value: Node) -> FieldLimit | None:
    if "plausible" not in table.raw or field.type not in ("number", "integer"):
        return None
    rule = _limit(context, table.table("plausible"), value.type, field.clause, "", "doubt")
    return FieldLimit(field=field, value=value, limit=rule, plausible=True)


def _outcomes(
    context: Context,
    table: Checker,
    key: str,
    statuses: tuple[str, ...],
    usual: str,
    supplied: tuple[str, ...],
) -> tuple[Outcome, ...]:
    """Read a status, or a list of cases that each have their own. A requirement has no usual status."""

    def outcome(source: Checker, status_key: str, when: Node | None) -> Outcome:
        status = source.choice(status_key, statuses, usual) if usual else source.choice(status_key, statuses)
        worded = source.passed("message") or not usual
        return Outcome(
            status=status,
            when=when,
            message=message(context, source, "message", supplied) if worded else None,
        )

    if not isinstance(table.raw.get(key), list):
        return (outcome(table, key, None),)
    outcomes, cases = [], list(table.listed(key, 10))
    for case in cases:
        outcomes.append(outcome(case, "status", condition(context, case)))
        case.done()
    if cases and "when" in cases[-1].raw:
        cases[-1].report("when", "profile.last-case")
    return tuple(outcomes)


def read_requirements(context: Context, owner: Checker, clause: str) -> tuple[Requirement, ...]:
    """Read a list of them; or named tables, which a step that `extends` this one can amend."""
    if isinstance(owner.raw.get("requires"), Mapping):
        tables = [table for _, table in named(owner, "requires", most=MOST_REQUIREMENTS)]
    else:
        tables = list(owner.listed("requires", MOST_REQUIREMENTS))
    requirements = []
    for table in tables:
        with suppress(Unusable):
            requirements.append(_requirement(context, table, clause))
    return tuple(requirements)


def _requirement(context: Context, table: Checker, clause: str) -> Requirement:
    context, each = loop(context, table)
    when, at = condition(context, table), optional(context, table, "at", _place)
    outcomes = _outcomes(context, table, "else", (*_BREACHES, "incomplete", "doubt"), "", ("number",))
    clause, forecast = table.string("clause", clause), table.flag("forecast")
    mend = _mend(context, table, outcomes)
    table.passed("that", "early", "for_limit")
    table.done()
    that = formula(context, table, "that", lambda node: of_kind(node, "flag"))
    of_readings = any(READINGS in node.reads for node in (that, when, each) if node)
    return Requirement(
        that=that,
        when=when,
        each=each,
        clause=clause,
        outcomes=outcomes,
        at=at,
        mend=mend,
        early=table.flag("early", not of_readings),
        forecast=forecast,
        for_limit=table.flag("for_limit"),
    )


def _mend(context: Context, table: Checker, outcomes: tuple[Outcome, ...]) -> tuple[tuple[Node, Node], ...]:
    """Read `mend`: a list of inputs, each with the value that was probably meant."""
    if "mend" in table.raw and all(outcome.status != "doubt" for outcome in outcomes):
        table.report("mend", "profile.only-with", needs='else = "doubt"')
    mend = []
    for change in table.listed("mend", 10):
        change.passed("at", "to")
        change.done()
        with suppress(Unusable):
            at = formula(context, change, "at", _input)
            shape = (
                quantity(at.type) if at.type.kind == "number" else lambda node: single(of_kind(node, "text"))
            )
            mend.append((at, formula(context, change, "to", shape)))
    return tuple(mend)


def _input(node: Node) -> Node:
    if not (node.place and node.field and node.field.type in ("number", "text")) or node.lists:
        raise UserError("formula.not-an-input")
    return node


def _place(node: Node) -> Node:
    if node.place is None and (node.type.kind != "series" or node.lists):
        raise UserError("formula.not-an-input")
    return node
