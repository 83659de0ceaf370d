"""Compiled rules into what people read: figures with their limits, messages and findings."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from typing import Any, cast

from ..calc.exact import INFINITY, settle
from ..calc.immutable import immutable, replace
from ..calc.rounding import to_significant
from ..calc.units import ONE
from ..model.assessment import Finding, Status
from ..model.field import Bounds
from ..model.figure import Figure
from ..model.message import Message, Quantity, joined, msg
from ..model.schema import CALIBRATION
from ..model.session import Address
from .deciding import decide
from .detail import WHOLE, Detail
from .doubts.guesses import can_hold, doubt
from .doubts.particulars import implausible
from .findings import beyond_key, breach, missing, named
from .formula.nodes import Node, invariant_value, over, values, walk
from .formula.operators import ALWAYS
from .formula.scope import Gap, Lacking, Scope, Series, Undefined
from .formula.writing import Working
from .plan import titles, value_or_none
from .rules import FieldLimit, FigureRule, LimitRule, Outcome, Requirement, Statement

_EXACT_DIGITS = 8  # a number with more was computed, and a message rounds it


def title_of(scope: Scope, series: Series) -> object:
    return titles(scope.evaluation.session, series.step, series.table)[0]


def lacking_finding(gap: Lacking, scope: Scope, clause: str) -> Finding:
    owner = title_of(scope, gap.owner) if isinstance(gap.owner, Series) else gap.owner
    return missing(gap.field, gap.address, clause, owner)


def bounds_of(limit: LimitRule, scope: Scope) -> Bounds:
    return _fixed_bounds(limit) or _computed_bounds(limit, scope)


@lru_cache(maxsize=1024)
def _fixed_bounds(limit: LimitRule) -> Bounds | None:
    """Return those of a limit that reads nothing."""
    ends = filter(None, (limit.low, limit.high, limit.within))
    if all(invariant_value(end) is not None for end in ends):
        with suppress(Gap):
            return _computed_bounds(limit, cast(Scope, None))
    return None


def _computed_bounds(limit: LimitRule, scope: Scope) -> Bounds:
    low = limit.low and settle(limit.low.compute(scope))
    high = limit.high and settle(limit.high.compute(scope))
    if limit.within:
        size = settle(limit.within.compute(scope))
        low, high = size.copy_negate(), size
    bounds = Bounds(
        None if low is None or low == -INFINITY else low,
        None if high is None or high == INFINITY else high,
        limit.low_strict,
        limit.high_strict,
        limit.rounded,
    )
    # A limit that nothing can meet, or that nothing can break, is the set-up's fault.
    closed = (
        low is not None
        and high is not None
        and (low > high or (low == high and (limit.within or low not in bounds)))
    )
    if closed or (bounds.low is None and bounds.high is None):
        raise Undefined(msg("formula.no-room"), early=not limit.rounded)
    return bounds


def limit_for(rule: FigureRule, scope: Scope) -> LimitRule | None:
    for limit in rule.limits:
        if limit.when is None or limit.when.compute(scope):
            return limit
    if rule.must_apply:
        raise Undefined(msg("formula.no-limit"))
    return None


def make_figure(
    rule: FigureRule, value: Decimal, scope: Scope, place: int | None = None, detail: Detail = WHOLE
) -> Figure:
    working = Working(rule.formula, scope) if detail.evidence else None
    rounding = scope.evaluation.session.profile.rounding
    return Figure(rule.spec, settle(value), working, None, "", rounding, None, place)


def make_row(
    rule: FigureRule, row: Sequence[Decimal], scope: Scope, place: int | None, detail: Detail
) -> tuple[Figure, ...]:
    """Return a figure for each value of a list."""
    figures, rounding = [], scope.evaluation.session.profile.rounding
    for item, value in enumerate(row):
        working = Working(rule.formula, scope, item) if detail.evidence else None
        figures.append(Figure(rule.spec, settle(value), working, None, "", rounding, None, place))
    return tuple(figures)


def held_to(figure: Figure, rule: FigureRule, limit: LimitRule, bounds: Bounds, scope: Scope) -> Figure:
    value, decision = figure.value, decide(rule.decision, figure.value, bounds, scope)
    rounding, place = figure.rounding, figure.place
    return Figure(figure.spec, value, figure.formula, bounds, limit.clause, rounding, decision, place)


def is_met(requirement: Requirement, scope: Scope) -> bool:
    """Whether it holds at one item of its `for`, if it has one. Raises Gap if that cannot be told."""
    when, that = requirement.when, requirement.that
    if when is not None and not when.compute(scope):
        return True
    return all(values(that, scope, insist=True)) if that.lists else that.compute(scope)


def _near_limit(figure: Figure, owner: object) -> Message | None:
    """Word a result that is neither clearly inside its limit nor simply beyond it."""
    decision = figure.decision
    if decision is None or decision.outcome in ("pass", "fail") or (limit := figure.shown_limit) is None:
        return None
    return msg(
        f"decision.finding-{decision.outcome}",
        what=joined(owner, figure.spec.label, separator=", "),
        value=figure.shown,
        bounds=limit.worded(figure.spec.unit),
        band=figure.shown_band,
        p=decision.shown_probability,
    )


def verdict_on(figure: Figure, address: Address, owner: object = None, status: Status = "fail") -> Finding:
    value, limit = figure.rounded()
    limit = limit or Bounds()
    message = msg(
        "judge.within" if figure.within else beyond_key(figure.value, figure.limit or limit),
        what=joined(owner, figure.spec.label, separator=", "),
        value=value,
        bounds=limit.worded(figure.spec.unit),
    )
    return Finding("pass" if figure.within else status, figure.limit_clause, message, address)


@dataclass(slots=True)
class Reporter:
    """Words the findings of one series, or of the session as a whole."""

    scope: Scope
    title: object = None
    address: Address = ()
    figures: Mapping[str, Figure] = field(default_factory=dict)  # by the names of their nodes

    def message(self, statement: Statement, scope: Scope, **supplied: object) -> Message:
        found = {name: self._argument(node, scope) for name, node in statement.values.items()}
        return statement.text(**{**supplied, **_rounded_apart(found)})

    def _argument(self, node: Node, scope: Scope) -> object:
        if node.name in self.figures and not node.lists:
            return self.figures[node.name].shown
        if node.op == "same" and node.parts[0].name in self.figures and node.unit == ONE:
            return self.figures[node.parts[0].name].shown.value
        if node.lists and not all(source.key in scope.bound for source in node.lists):
            return tuple(self._worded(node, value) for value in values(node, scope))
        return self._worded(node, node.compute(scope))

    def _worded(self, node: Node, value: Any) -> object:
        if isinstance(value, Series):
            return title_of(self.scope, value)
        if node.field and node.field.type == "choice" and node.op in ("value", "other"):
            return node.field.worded(value)
        return (
            _Computed(settle(value), node.unit.symbol, node.op == "-")
            if isinstance(value, Decimal)
            else value
        )

    def said(self, statements: Sequence[Statement]) -> Iterator[tuple[Statement, Message]]:
        """Yield those that apply, and whose values can be had."""
        for statement in statements:
            try:
                scopes = list(walk(statement.each, self.scope)) if statement.each else [self.scope]
            except Gap:
                continue
            for scope in scopes:
                try:
                    if statement.when is None or statement.when.compute(scope):
                        yield statement, self.message(statement, scope)
                except Gap:
                    continue

    def held(self, figure: Figure, limit: LimitRule) -> Finding:
        near = _near_limit(figure, self.title)
        if figure.within and near:
            return Finding("warning", limit.clause, near, self.address, of_record=True)
        if figure.within:
            return verdict_on(figure, self.address, self.title)
        outcome = _outcome(limit.outcomes, self.scope)
        if near:
            return replace(_finding(outcome, limit.clause, near, self.address), near_limit=True)
        message = verdict_on(figure, self.address, self.title).message
        if outcome.message:
            shown = figure.shown_limit or Bounds()
            end = Quantity(shown.low if shown.high is None else shown.high, figure.spec.unit)
            worded = end if None in (shown.low, shown.high) else shown.worded(figure.spec.unit)
            message = self._at(
                self.title, self._surely(outcome.message, self.scope, value=figure.shown, limit=worded)
            )
        if limit.for_limit or any(other.status == "fail" for other in limit.outcomes):
            message = self._with_way_out(message, outcome.status == "invalid")
        return _finding(outcome, limit.clause, message, self.address)

    def _with_way_out(self, message: Message, undecidable: bool) -> Message:
        """Where the set-up cannot decide on a limit, a calibration needs none."""
        offered = CALIBRATION in self.scope.evaluation.session.profile.kinds
        return msg("judge.may-calibrate", cause=message) if undecidable and offered else message

    def _surely(self, statement: Statement, scope: Scope, **supplied: object) -> Message:
        """A finding stands even if a value that its message shows cannot be had."""
        known = {}
        for name, node in statement.values.items():
            try:
                self._argument(node, scope)
            except Gap:
                supplied[name] = "—"
            else:
                known[name] = node
        return self.message(replace(statement, values=known), scope, **supplied)

    def breaches(self, requirement: Requirement) -> Iterator[Finding]:
        """Raises Gap if it cannot be told whether the requirement is met."""
        each, when, that = requirement.each, requirement.when, requirement.that

        def of_item(outer: Scope) -> list[Finding]:
            if when is not None and not when.compute(outer):
                return []
            results = enumerate(over(that, outer, that.compute, insist=True))
            return [
                self.broken(requirement, scope, index if that.lists else None)
                for index, (scope, met) in results
                if not met
            ]

        for _, findings in over(each or ALWAYS, self.scope, of_item, insist=True):
            yield from findings

    def broken(self, requirement: Requirement, scope: Scope, index: int | None = None) -> Finding:
        outcome, address = _outcome(requirement.outcomes, scope), self._place(requirement.at, scope, index)
        number = None if index is None else index + 1
        message = (
            self._surely(outcome.message, scope, number=number) if outcome.message else msg("judge.setup")
        )
        if requirement.for_limit:
            message = self._with_way_out(message, outcome.status == "invalid" or requirement.forecast)
        place = self.title
        if address[:1] == ("standards",) and len(address) > 1:
            place = scope.evaluation.session.standard(str(address[1])).name or address[1]
        finding = _finding(outcome, requirement.clause, self._at(place, message), address)
        if finding.doubt and requirement.mend:
            return self._with_mend(finding, requirement, scope)
        return replace(finding, forecast=requirement.forecast and finding.status == "warning")

    def _with_mend(self, finding: Finding, requirement: Requirement, scope: Scope) -> Finding:
        mend, meant = [], []
        for at, to in requirement.mend:
            value = value_or_none(to, scope)
            if isinstance(value, Decimal):
                value = settle(value) if len(value.as_tuple().digits) <= 15 else to_significant(value, 6)
            if (
                value is None
                or not (at.place and at.field)
                or (isinstance(value, Decimal) and not can_hold(at.field, value))
            ):
                return finding
            mend.append((at.place(scope), value))
            meant.append(
                joined(at.field.label if len(requirement.mend) > 1 else None, at.field.worded(value))
            )
        return doubt("stated", finding.clause, finding.message, finding.address, *mend, meant=tuple(meant))

    def _place(self, at: Node | None, scope: Scope, index: int | None) -> Address:
        usual = self.address or ("series",)
        if at is None:
            return usual
        try:
            address = at.place(scope) if at.place else at.compute(scope).address
        except (Gap, KeyError):  # the place is one of a list that the requirement does not walk
            return usual
        if at.field and at.field.count:
            last = len(scope.evaluation.session.get(*address) or ()) - 1
            return (*address, max(0, last if index is None else index))
        return address

    @staticmethod
    def _at(place: object, message: Message) -> Message:
        return message if place is None else msg("common.at", place=place, cause=message)

    def beyond(self, rule: FieldLimit) -> Iterator[Finding]:
        """Hold each recorded value of a field to its limit. Raises Gap if the limit cannot be had."""
        for index, scope in enumerate(walk(rule.value, self.scope)):
            value, limit = value_or_none(rule.value, scope), rule.limit
            if value is None or not rule.value.place or (limit.when and not limit.when.compute(scope)):
                continue
            bounds = bounds_of(limit, scope)
            if value not in bounds:
                outcome, address = _outcome(limit.outcomes, scope), rule.value.place(scope)
                owner = self.title or _owner(scope, address)
                address = (*address, index) if rule.field.count else address
                bounds = _short_bounds(bounds, value)
                if rule.plausible:
                    if scope.evaluation.session.get(*address) is not None:  # a default is the procedure's own
                        yield implausible(rule.field, value, bounds, owner, limit.clause, address)
                    continue
                shown, worded = rule.field.worded(value), bounds.worded(rule.field.unit)
                key = "judge.unusual" if outcome.status == "warning" else beyond_key(value, bounds)
                message = msg(key, what=named(owner, rule.field), value=shown, bounds=worded)
                if outcome.message:
                    message = self._at(owner, self._surely(outcome.message, scope, value=shown, limit=worded))
                yield _finding(outcome, limit.clause, message, address)


def limits_in_question(rules: Sequence[FieldLimit], scope: Scope, detail: Detail) -> list[FieldLimit]:
    """Return those that `Reporter.beyond` may have something to say of."""
    return [r for r in rules if (detail.remarks or not r.plausible) and not _is_surely_within(r, scope)]


def _is_surely_within(rule: FieldLimit, scope: Scope) -> bool:
    """The quick answer, for a field whose values are all there or not there."""
    node, limit = rule.value, rule.limit

    def is_within(inner: Scope) -> bool:
        if node.recorded and node.recorded(inner) is None:
            return True
        return node.compute(inner) in bounds_of(limit, inner)

    try:
        return all(values(node, scope, of=is_within)) if node.lists else is_within(scope)
    except Gap:
        return False


def _owner(scope: Scope, address: Address) -> object:
    if address[0] == "conditions":
        return msg("common.room-record", number=int(address[1]) + 1)
    if address[0] == "standards":
        return scope.evaluation.session.standard(str(address[1])).name or address[1]
    return address[2] if len(address) > 3 else None


def _short_bounds(bounds: Bounds, value: Decimal) -> Bounds:
    ends = {"value": _Computed(value, ""), "low": bounds.low, "high": bounds.high}
    rounded = _rounded_apart({k: _Computed(v, "") if isinstance(v, Decimal) else v for k, v in ends.items()})
    return replace(
        bounds, low=rounded["low"] and rounded["low"].value, high=rounded["high"] and rounded["high"].value
    )


def _outcome(outcomes: Sequence[Outcome], scope: Scope) -> Outcome:
    """A case that cannot be told is passed over, but never in favour of a mere warning."""
    in_doubt = False
    for outcome in outcomes:
        applies = outcome.when is None or value_or_none(outcome.when, scope)
        if applies:
            only_warns = outcome.status == "warning"
            return replace(outcome, status="incomplete") if in_doubt and only_warns else outcome
        in_doubt |= applies is None and outcome.status != "warning"
    raise ValueError("the last case has no condition")


def _finding(outcome: Outcome, clause: str, message: Message, address: Address) -> Finding:
    if outcome.status == "doubt":
        return doubt("stated", clause, message, address)
    if outcome.status == "incomplete":
        return Finding("incomplete", clause, message, address)
    return breach(outcome.status, clause, message, address)


@immutable
class _Computed:
    value: Decimal
    unit: str
    signed: bool = False  # a difference


def _rounded_apart(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Round a message's computed numbers to as few digits as still show which of them differ."""
    numbers = {item.value for item in arguments.values() if isinstance(item, _Computed)}
    digits = next((n for n in range(3, 40) if len({_rounded(v, n) for v in numbers}) == len(numbers)), 40)
    return {name: _as_quantity(item, digits) for name, item in arguments.items()}


def _rounded(value: Decimal, digits: int) -> Decimal:
    return value if len(value.as_tuple().digits) <= _EXACT_DIGITS else to_significant(value, digits)


def _as_quantity(item: Any, digits: int) -> Any:
    if isinstance(item, tuple):
        return tuple(_as_quantity(inner, digits) for inner in item)
    if isinstance(item, _Computed):
        return Quantity(_rounded(item.value, digits), item.unit, item.signed)
    return item
