"""Judges the session as a whole: its summary figures, its requirements, and whether it has enough points."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from decimal import Decimal
from functools import partial

from ..calc.exact import INFINITY
from ..calc.immutable import immutable, replace
from ..model.assessment import Finding, Point
from ..model.figure import Figure
from ..model.message import Joined, joined, msg
from ..model.session import Address, is_live
from .detail import Detail
from .evidence import (
    Reporter,
    bounds_of,
    held_to,
    is_met,
    lacking_finding,
    limit_for,
    limits_in_question,
    make_figure,
)
from .findings import void_warning
from .formula.nodes import Compute, Node, values
from .formula.scope import Evaluation, Gap, Lacking, Scope, Series, Undefined, recall
from .formula.writing import written_largest
from .plan import identity
from .rules import FigureRule, Requirement, WorstOf, rules_of


@immutable
class _Largest:
    symbol: str
    values: Sequence[Decimal]
    signed: bool

    @property
    def symbols(self) -> Joined:
        return joined("max|·|(" if self.signed else "max(", self.symbol, ")", separator="")

    @property
    def numbers(self) -> Joined:
        return written_largest("largest" if self.signed else "max", self.values)


class SessionJudge:
    def __init__(self, evaluation: Evaluation, points: Mapping[str, Sequence[Point]], detail: Detail) -> None:
        """`points` are by step."""
        self.scope, self.points, self.detail = Scope(evaluation), points, detail
        self.profile = evaluation.session.profile
        self.rules = rules_of(self.profile)
        self.findings: list[Finding] = []
        self.summary: dict[str, Figure] = {}
        self.reporter = Reporter(self.scope)

    def judge(self) -> None:
        for rule in self.rules.summary:
            if isinstance(rule, WorstOf):
                if self.detail.evidence:  # its points have been judged already
                    self._worst(rule)
            else:
                with self.trying(
                    rule.spec.clause,
                    rule.spec.label,
                    needed=bool(rule.limits) and self._is_due(rule.value, rule.when),
                ):
                    self._figure(rule)
        computed = (rule for rule in self.rules.summary if isinstance(rule, FigureRule))
        self.reporter.figures = {
            r.value.name: self.summary[r.spec.name] for r in computed if r.spec.name in self.summary
        }
        for rule in limits_in_question(self.rules.field_limits, self.scope, self.detail):
            with self.trying(
                rule.limit.clause,
                rule.field.label,
                needed=not rule.plausible,
                groundwork=rule.field.groundwork,
            ):
                self.findings += self.reporter.beyond(rule)
        for requirement in self.rules.requirements:
            if self.detail.remarks or not requirement.only_remarks:
                self._require(requirement)

    @contextmanager
    def trying(
        self, clause: str, what: object, *, needed: bool = True, groundwork: bool = False
    ) -> Iterator[None]:
        """What should be judged and cannot be never passes."""
        clause = clause or self.profile.clause
        try:
            yield
        except Lacking as gap:
            finding = lacking_finding(gap, self.scope, clause)
            finding = replace(finding, groundwork=finding.groundwork or groundwork)
        except Undefined as gap:
            message = msg("judge.undefined", what=what, cause=gap.cause)
            finding = Finding("invalid", clause, message, ("series",))
        except Gap:
            message = msg("judge.not-yet", what=what)
            finding = Finding("incomplete", clause, message, ("series",), groundwork=groundwork)
        else:
            return
        if needed:
            self.findings.append(finding)

    def _is_due(self, node: Node, when: Node | None) -> bool:
        """Some of a step's points could fail what all of them pass: wait, unless `when` reads them."""
        waited = node.reads - (when.reads if when else frozenset())
        for name, step in self.profile.steps.items():
            for point in self.points.get(name, ()) if f"step:{name}" in waited else ():
                if point.live and not point.judged and (point.started or step.all_points):
                    return False
        return True

    def _worst(self, rule: WorstOf) -> None:
        points = (point for point in self.points[rule.step] if point.started and point.full)
        figures = [point.figures[rule.figure] for point in points if rule.figure in point.figures]
        # Where limits differ by point, the largest may pass while a smaller one fails.
        figures = [figure for figure in figures if figure.within is False] or figures
        if figures:
            top = max(figures, key=_severity)
            formula = _Largest(top.spec.symbol, [figure.value for figure in figures], top.spec.signed)
            self.summary[rule.spec.name] = replace(top, spec=rule.spec, formula=formula)

    def _figure(self, rule: FigureRule) -> None:
        self._as_if_void_counted(rule)
        if (rule.when and not rule.when.compute(self.scope)) or not self._is_due(rule.value, rule.when):
            return
        self.summary[rule.spec.name], finding = _held(rule, self.scope, self._last_read(rule.value))
        self.findings += [finding] if finding else []

    def _last_read(self, node: Node) -> Address:
        steps = (points for name, points in self.points.items() if f"step:{name}" in node.reads)
        live = [point for points in steps for point in points if point.started and point.live]
        return ("series", live[-1].id) if live else ()

    def _as_if_void_counted(self, rule: FigureRule) -> None:
        """A series may have no limit of its own, so see what the void ones would have made of the whole."""
        base = self.scope.evaluation
        read = [name for name in self.profile.steps if f"step:{name}" in rule.value.reads and rule.limits]
        void = [s for name in read for s in base.laid_out(name) if s.full and not is_live(s.table)]
        if not void:
            return
        points: dict[str, list[Series]] = {}
        for name, step in self.profile.steps.items():
            own = [series for series in void if series.step.id == name]
            replaced = {identity(base, step, series.table) for series in own}
            others = (s for s in base.laid_out(name) if identity(base, step, s.table) not in replaced)
            # What a series has settled in the only pass may rest on its being without the void ones.
            points[name] = [Series(s.step, s.table, started=s.started) if base.only else s for s in others]
            for series in own:
                table = {key: value for key, value in series.table.items() if key != "void"}
                points[name].append(Series(series.step, table, started=True))
        scope = Scope(Evaluation(base.session, points.__getitem__))
        with suppress(Gap):
            finding = _held(rule, scope, void[-1].address)[1]
            if finding and finding.status in ("fail", "invalid"):
                self.findings.append(void_warning(finding, void[-1].table["void"]))

    def _require(self, requirement: Requirement) -> None:
        statuses = {"warning" if o.status == "doubt" else o.status for o in requirement.outcomes}
        decides = not statuses <= {"warning", "incomplete"}
        if decides and not requirement.each and not self._is_due(requirement.that, requirement.when):
            return
        if _is_surely_met(requirement, self.scope):
            return
        what = msg("judge.requirement", clause=requirement.clause or "—")
        with self.trying(
            requirement.clause, what, needed=statuses != {"warning"}, groundwork="invalid" in statuses
        ):
            try:
                self.findings += self.reporter.breaches(requirement)
            except (Lacking, Undefined):
                raise
            except Gap:  # nothing has been measured, so what is asked for is surely not there
                if statuses != {"incomplete"}:
                    raise
                self.findings.append(self.reporter.broken(replace(requirement, at=None), self.scope))


def _severity(figure: Figure) -> tuple[Decimal, Decimal]:
    """Of equal errors, the worst is that with the narrowest limit."""
    limit = figure.limit.high if figure.limit and figure.limit.symmetric else None
    return abs(figure.value), -(INFINITY if limit is None else limit)


def _is_surely_met(requirement: Requirement, scope: Scope) -> bool:
    """Whether there is nothing to say. This can be kept, while a finding's words rest on much else."""
    each, name = requirement.each, (requirement.each, requirement.when, requirement.that)

    def at_item(inner: Scope) -> bool:
        match list(inner.bound.values()):
            case [(Series() as series,)]:
                return recall(name, lambda _: is_met(requirement, inner), inner.of(series))
        return is_met(requirement, inner)

    def at_all(outer: Scope, at: Compute = at_item) -> bool:
        return all(values(each, outer, insist=True, of=at)) if each else is_met(requirement, outer)

    try:
        if scope.evaluation.only:  # it is asked once, so there is nothing to keep it for
            return at_all(scope, partial(is_met, requirement))
        return recall(name, at_all, scope)
    except Gap:
        return False


def _held(rule: FigureRule, scope: Scope, address: Address) -> tuple[Figure, Finding | None]:
    figure, limit = make_figure(rule, rule.value.compute(scope), scope), limit_for(rule, scope)
    if limit is None:
        return figure, None
    figure = held_to(figure, rule, limit, bounds_of(limit, scope), scope)
    return figure, Reporter(scope, address=address).held(figure, limit)
