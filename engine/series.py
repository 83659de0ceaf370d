"""Applies a step's rules to one series, and decides which of their findings count."""

from decimal import Decimal

from ..calc import gum
from ..calc.exact import settle
from ..calc.immutable import replace
from ..calc.rounding import last_place
from ..calc.units import factor, unit_of
from ..model.assessment import Finding, Point
from ..model.figure import Figure, Term
from ..model.message import Message, joined, msg
from ..model.session import is_live
from .detail import Detail
from .digits import end_of, typed_place
from .doubts.readings import Column, columns_of, doubt_readings, doubt_uncertainty
from .doubts.retries import is_attempt
from .doubts.times import doubt_times
from .evidence import (
    Reporter,
    bounds_of,
    held_to,
    is_met,
    lacking_finding,
    limit_for,
    limits_in_question,
    make_figure,
    make_row,
)
from .findings import judge_fields, named, void_warning
from .formula.nodes import Node, values
from .formula.scope import Gap, Lacking, Scope, Series, Undefined
from .formula.writing import Working
from .plan import titles, value_or_none
from .rules import FigureRule, LimitRule, Requirement, rules_of

_LONGEST_WAIT = 100_000  # seconds


def judge_series(detail: Detail, scope: Scope) -> tuple[Point, list[Column]]:
    """Return its point, and if it counts, its columns for the doubts that take the whole session."""
    judge = _SeriesJudge(scope, detail)
    point = judge.point()
    if not (detail.remarks and scope.own.counts):
        return point, []
    columns = columns_of(point, judge.rules.fields, scope)
    own = _beside_stated(point, doubt_readings(point, columns))
    findings = (*own, *(doubt_times(point, judge.session) if "times" in point.table else ()))
    return point if findings == point.findings else replace(point, findings=findings), columns


def _beside_stated(point: Point, of_readings: list[Finding]) -> list[Finding]:
    """A reading that the procedure itself doubts or rejects needs no second word."""
    if not of_readings:
        return [*point.findings, *doubt_uncertainty(point)]
    stated = {finding.address for finding in point.findings if finding.doubt or finding.status == "invalid"}
    mendable = {address for finding in of_readings if finding.doubt for address, _ in finding.doubt.mend}
    doubts = [
        finding for finding in of_readings if finding.address in mendable or finding.address not in stated
    ]
    kept = [finding for finding in point.findings if not (finding.doubt and finding.address in mendable)]
    return [*kept, *(doubts or doubt_uncertainty(point))]


class _SeriesJudge:
    def __init__(self, scope: Scope, detail: Detail) -> None:
        self.detail = detail
        self.scope, self.series, self.session = scope, scope.own, scope.evaluation.session
        self.step, self.rules = self.series.step, rules_of(self.session.profile).of(self.series.step.id)
        self.title, self.short = titles(self.session, self.step, self.series.table)
        chart = self.step.figures.get(self.step.chart)
        self._charted = (chart.name, chart.like, self.step.uncertainty) if chart else ()  # and its last place
        self.figures: dict[str, Figure] = {}
        self.rows: dict[str, tuple[Figure, ...]] = {}
        self._listed: list[tuple[FigureRule, list[Decimal]]] = []  # what the rows are made of
        self.reporter = Reporter(scope, self.title, self.series.address)
        self.lacking = _lacking_readings(self.series, self.title)
        self.of_standards: list[Finding] = []  # these hold even while the series is short
        self.of_set_up: list[Finding] = []  # these are forecast while it is short
        self.of_readings: list[Finding] = []  # these count once nothing is lacking
        self.undefined: list[tuple[Finding, bool]] = []  # each with whether it is known before the readings
        self.waits_for: list[Node] = []  # formulas that have too little to go on

    def _note(self, gap: Gap, node: Node, clause: str, what: object = None) -> None:
        """Note why a formula has no value, so that the judgement can go on to the next."""
        if isinstance(gap, Lacking):
            self.lacking.append(lacking_finding(gap, self.scope, self.step.clause))
        elif isinstance(gap, Undefined):
            message = msg("judge.undefined", what=joined(self.title, what, separator=", "), cause=gap.cause)
            finding = Finding("invalid", clause or self.step.clause, message, self.series.address)
            self.undefined.append((finding, gap.early))
        else:
            self.waits_for.append(node)

    def point(self) -> Point:
        self._judge_inputs()
        of_limits = self._judge_figures()
        remarks, evidence = self.detail.remarks, self.detail.evidence
        for requirement in self.rules.requirements:
            if remarks or not requirement.only_remarks:
                self._require(requirement)
        # Where the set-up breaks a clause, that clause says nothing of the instrument.
        if of_limits:
            spoilt = {finding.clause for finding in self.of_set_up if finding.status == "invalid"}
            self.of_readings[:0] = [finding for finding in of_limits if finding.clause not in spoilt]
        findings = [*self._counted(), *_as_found(self.series, self.title)]
        broken = [f for f in (*findings, *self._running()) if f.status in ("fail", "invalid")]
        roles = [
            role
            for role, when in self.rules.roles
            if when is None or value_or_none(when, self.scope) is not False
        ]
        point = Point(
            id=self.series.table["id"],
            step=self.step,
            table=self.series.table,
            title=self.title,
            short=self.short,
            started=self.series.started,
            judged=not self.lacking,
            figures=self.figures,
            full=self.series.full,
            findings=tuple(findings),
            budget=self._budget() if evidence else (),
            rows=self.rows,
            expected=self._expected() if remarks else {},
            result=self._result() if remarks and self.series.full else None,
            hints=tuple(hint for _, hint in self.reporter.said(self.rules.hints)) if evidence else (),
            failed="fail" in [finding.status for finding in broken],
            roles=tuple(roles),
            wait=self._wait(),
            wait_after=self.rules.wait_after,
        )
        return point if is_live(self.series.table) else _void(point, broken)

    def _judge_inputs(self) -> None:
        series, step = self.series, self.step
        for finding in judge_fields(
            step.fields, series.table, series.address, self.session, step.clause, self.title
        ):
            (self.lacking if finding.status == "incomplete" else self.of_set_up).append(finding)
        for rules in self.rules.fields.values():
            if rules.count:
                try:
                    rules.count.compute(self.scope)
                except Gap as gap:
                    self._note(gap, rules.count, "")
        for rule in limits_in_question(self.rules.field_limits, self.scope, self.detail):
            try:
                self.of_set_up += self.reporter.beyond(rule)
            except Gap as gap:
                if not rule.plausible:
                    self._note(gap, rule.value, rule.limit.clause, rule.field.label)

    def _judge_figures(self) -> list[Finding]:
        held: list[tuple[FigureRule, LimitRule]] = []
        for rule in self.rules.figures:
            try:
                if rule.when is None or rule.when.compute(self.scope):
                    held += self._figure(rule)
            except Gap as gap:
                clause = rule.limits[0].clause if rule.limits else rule.spec.clause
                self._note(gap, rule.value, clause, rule.spec.label)
        figures = self.figures
        for rule, row in self._listed if self.detail.remarks else ():
            place = end_of(rule.spec, self.series, figures)
            self.rows[rule.spec.name] = make_row(rule, row, self.scope, place, self.detail)
        for name, figure in figures.items():
            if figure.place is None and (place := end_of(figure.spec, self.series, figures)) is not None:
                figures[name] = figure.ending_at(place)
        by_node = self.rules.figure_names
        for rule, limit in held:
            # A limit that is a figure too gets the digits that it has beside the value, so the two agree.
            own = by_node.get(limit.high.name) if limit.high else None
            shown = figures[rule.spec.name].shown_limit if own in figures else None
            if own and shown and shown.high and shown.high.is_finite():
                figures[own] = figures[own].ending_at(last_place(shown.high))
        self.reporter.figures = {node: figures[name] for node, name in by_node.items() if name in figures}
        judged = [(figures[rule.spec.name], limit) for rule, limit in held]
        return [
            self.reporter.held(figure, limit)
            for figure, limit in judged
            if self.detail.evidence or figure.decision or not figure.within
        ]

    def _figure(self, rule: FigureRule) -> list[tuple[FigureRule, LimitRule]]:
        name, scope = rule.spec.name, self.scope
        if rule.formula.lists:
            if row := values(rule.value, scope):
                self._listed.append((rule, row))
            return []
        limit = bounds = None
        if rule.limits or rule.must_apply:
            try:
                limit = limit_for(rule, scope)
                bounds = limit and bounds_of(limit, scope)
            except Gap as gap:
                self._note(gap, rule.value, rule.limits[0].clause if rule.limits else "", rule.spec.label)
        value = rule.value.compute(scope)
        if not (self.detail.remarks or rule.limits or name in self._charted):
            return []
        place = typed_place(rule.formula, value, scope)
        figure = self.figures[name] = make_figure(rule, value, scope, place, self.detail)
        if limit is None or bounds is None:
            return []
        try:
            self.figures[name] = held_to(figure, rule, limit, bounds, scope)
        except Gap as gap:
            self._note(gap, rule.value, limit.clause, rule.spec.label)
            return []
        return [(rule, limit)]

    def _require(self, requirement: Requirement) -> None:
        try:
            if requirement.each is None and is_met(requirement, self.scope):  # as it mostly is
                return
            for finding in self.reporter.breaches(requirement):
                if finding.address[0] == "standards" and requirement.early:
                    self.of_standards.append(finding)
                else:
                    (self.of_set_up if requirement.early else self.of_readings).append(finding)
        except Gap as gap:
            if any(outcome.status not in ("warning", "doubt") for outcome in requirement.outcomes):
                self._note(gap, requirement.that, requirement.clause)

    def _counted(self) -> list[Finding]:
        """A series that lacks an input is not judged, but what its set-up comes to is said at once."""
        found = [*self.of_standards, *self.of_set_up, *(() if self.lacking else self.of_readings)]
        if not (found or self.lacking or self.undefined or self.waits_for):
            return found
        if not any(finding.status == "invalid" for finding in found):  # which would be the cause
            early = next((finding for finding, is_early in self.undefined if is_early), None)
            self.of_set_up += [early] if early else []
            self.of_readings += [] if early else [finding for finding, _ in self.undefined[:1]]
        decided = any(
            f.status in ("invalid", "fail") for f in (*self.of_standards, *self.of_set_up, *self.of_readings)
        )
        if self.waits_for and not self.lacking and not decided:
            self.lacking.append(self._not_judged())
        counted = [
            *self.of_standards,
            *(self.of_set_up if self.series.full else map(_forecast, self.of_set_up)),
            *(self.lacking or self.of_readings),
        ]
        return [finding for index, finding in enumerate(counted) if finding not in counted[:index]]

    def _running(self) -> list[Finding]:
        """Return the failures that a short series shows already, if it has gone far enough to tell."""
        if not self.lacking:
            return []
        table = self.series.table
        begun = any(is_attempt(len(table.get(c.key, ())), c.count) for c in self.step.columns)
        spoilt = any(finding.status == "invalid" for finding in (*self.of_standards, *self.of_set_up))
        if not begun or spoilt:
            return []
        return [finding for finding in self.of_readings if finding.status == "fail"]

    def _not_judged(self) -> Finding:
        reads = self.waits_for[0].reads
        steps = self.session.profile.steps.values()
        other = next((step for step in steps if f"step:{step.id}" in reads), None)
        message = (
            msg("judge.waits", what=self.title, step=other.title)
            if other
            else msg("judge.not-judged", what=self.title)
        )
        return Finding("incomplete", self.step.clause, message, self.series.address)

    def _result(self) -> Message | None:
        said = self.reporter.said([self.rules.result]) if self.rules.result else ()
        return next((message for _, message in said), None)

    def _expected(self) -> dict[str, Decimal]:
        found = {}
        for column, rules in self.rules.fields.items():
            value = rules.expected and value_or_none(rules.expected, self.scope)
            if value is not None and value.is_finite():
                found[column] = settle(value)
        return found

    def _wait(self) -> int:
        seconds = value_or_none(self.rules.wait, self.scope)
        return self.step.wait if seconds is None else int(max(0, min(seconds, _LONGEST_WAIT)))

    def _budget(self) -> tuple[Term, ...]:
        terms = self.rules.budget.terms
        parts = [value_or_none(term.value, self.scope) for term in terms]
        if not terms or not all(u is not None and u.is_finite() and abs(u.adjusted()) < 2000 for u in parts):
            return ()
        shares = gum.shares([gum.Component(u) for u in parts], self.rules.budget.correlations)
        # The papers head the terms with the unit of the figure that they add up to.
        bar = self.step.figures.get(self.step.bar)
        ratio = (bar and factor(terms[0].value.unit, unit_of(bar.unit))) or 1
        return tuple(
            Term(
                term.label,
                term.symbol,
                settle(abs(u) * ratio.numerator / ratio.denominator),
                share,
                None if term.value.name.startswith("figure:") else Working(term.formula, self.scope),
            )
            for term, u, share in zip(terms, parts, shares, strict=True)
            if value_or_none(term.when, self.scope) is not False
        )


def _lacking_readings(series: Series, title: object) -> list[Finding]:
    step, table, found = series.step, series.table, []
    for column in () if series.full else step.columns:
        have = len(table.get(column.key, ()))
        need = step.needed(column, table)
        if have < need:
            message = msg("judge.too-few", what=named(title, column), have=have, need=need)
            address = (*series.address, column.key, have)
            found.append(Finding("incomplete", column.clause or step.clause, message, address))
    if table.get("times") and len(table["times"]) != len(table.get(step.timed, table["times"])):
        message = msg("judge.times", what=title, have=len(table["times"]), need=len(table[step.timed]))
        found.append(Finding("incomplete", step.clause, message, (*series.address, "times")))
    return found


def _as_found(series: Series, title: object) -> list[Finding]:
    if not series.table.get("as_found"):
        return []
    message = msg("judge.as-found", what=title)
    return [Finding("warning", series.step.clause, message, series.address, of_record=True)]


def _forecast(finding: Finding) -> Finding:
    """A short series is not judged, but the user hears now what its set-up will come to."""
    if finding.on_sight or finding.status not in ("invalid", "fail"):
        return finding
    return replace(finding, status="warning", forecast=True)


def _void(point: Point, broken: list[Finding]) -> Point:
    """A void series has no figures, but what it would have shown is not hidden."""
    warnings = tuple(void_warning(finding, point.table["void"]) for finding in broken)
    return replace(
        point,
        findings=warnings,
        figures={},
        set_aside=point.figures,
        rows={},
        budget=(),
        result=None,
        judged=False,
    )
