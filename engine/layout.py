"""A session's series in the procedure's order. One Enter changes one series, so the rest are kept."""

import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from operator import is_
from typing import Any

from ..model.assessment import Point
from ..model.field import Table
from ..model.profile import Step
from ..model.schema import unknown_step
from ..model.session import Session
from .detail import Detail
from .doubts.readings import Column
from .formula.scope import ROOM, Evaluation, Kept, Scope, Series, recall, remembering
from .plan import Plan, as_recorded, is_numbered, lay_out, plan_step, series_ids, with_counts
from .series import judge_series

# A formula that reads any of these says so as it is evaluated, and is computed again when they change.
_TRACKED = ("series", "conditions", "log", "confirmed", "visit")


@dataclass(slots=True)
class _Order:
    """What the order of a step's series was worked out from, where its formulas read no series."""

    tables: Sequence[Table]
    taken: frozenset[str] | None  # the ids that its unstarted points had to avoid, if it has any

    def holds_for(self, tables: Sequence[Table], taken: set[str]) -> bool:
        same = len(tables) == len(self.tables) and all(map(is_, tables, self.tables))
        return same and self.taken in (None, taken)


@dataclass(slots=True)
class Layout:
    session: Session
    settled: dict[object, Any] = field(default_factory=dict)
    lasting: dict[object, Kept] = field(default_factory=dict)
    series: dict[str, list[Series]] = field(default_factory=dict)  # by step
    plans: dict[str, Plan] = field(default_factory=dict)
    orders: dict[str, _Order] = field(default_factory=dict)
    stamps: dict[str, object] = field(default_factory=dict)
    evaluation: Evaluation = field(init=False)

    def __post_init__(self) -> None:
        self.evaluation = Evaluation(
            self.session,
            self.series.__getitem__,
            settled=self.settled,
            lasting=self.lasting,
            stamps=self.stamps,
        )

    def judged(self, detail: Detail) -> tuple[Mapping[str, Sequence[Point]], list[Column]]:
        """Return the points by step, and the columns of those that count."""
        points: dict[str, Sequence[Point]] = {}
        columns: list[Column] = []
        for step in self.series:
            points[step], own = recall(
                (step, detail), partial(_judge_step, step, detail), Scope(self.evaluation)
            )
            columns += own
        return points, columns

    def forget(self) -> None:
        """Its results refer back to their series, and so would wait for the garbage collector."""
        self.settled.clear()
        self.lasting.clear()
        self.evaluation.known.clear()
        for series in chain.from_iterable(self.series.values()):
            series.settled.clear()
            series.known.clear()

    def add(
        self, step: Step, recorded: Evaluation, tables: Sequence[Table], earlier: "Layout", taken: set[str]
    ) -> None:
        """`taken` gains the ids of the step's unstarted points."""
        order = earlier.orders.get(step.id)
        if order and order.holds_for(tables, taken):
            self.plans[step.id], self.orders[step.id] = earlier.plans[step.id], order
            self.series[step.id] = earlier.series[step.id]
            taken.update(series.table["id"] for series in self.series[step.id] if order.taken is not None)
            return
        recorded.read.clear()
        plan = self.plans[step.id] = earlier.plans[step.id] if order else plan_step(recorded, step)
        before = frozenset(taken)
        self.place(step, list(lay_out(recorded, step, tables, plan, taken)), earlier)
        if not recorded.read:
            self.orders[step.id] = _Order(tables, before if len(taken) > len(before) else None)

    def place(self, step: Step, tables: Sequence[tuple[Table, bool]], earlier: "Layout") -> None:
        known = {_key(series.table, series.started): series for series in self._still_named(step, earlier)}
        own = self.series[step.id] = []
        for table, started in tables:
            series = known.get(_key(table, started))
            if series and started and not _is_same(series.table, table):
                series = None
            if series is None:
                series = Series(step, table, started=started)
                if (own_step := with_counts(Scope(self.evaluation, series))) is not step:
                    series.use(own_step)
            own.append(series)

    def _still_named(self, step: Step, earlier: "Layout") -> Sequence[Series]:
        """Return the earlier series, but for those whose number has changed with the others'."""
        series = earlier.series.get(step.id, ())
        if not series or not is_numbered(self.session, step):
            return series
        then, now = series_ids(earlier.session, step), series_ids(self.session, step)
        in_place = {name for name, other in zip(then, now, strict=False) if name == other}
        return [one for one in series if (one.table["id"] in in_place if one.started else then == now)]


def _key(table: Table, started: bool) -> Any:
    return (table["id"],) if started else repr(table)


def _is_same(one: Any, other: Any) -> bool:
    """Whether they hold the very same values, as when an edit is tried and then made. 1.0 is not 1.00."""
    if one is other:
        return True
    if isinstance(one, dict) and isinstance(other, dict):
        return list(one) == list(other) and all(map(_is_same, one.values(), other.values()))
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(_is_same, one, other))
    return False


def _judge_step(step: str, detail: Detail, scope: Scope) -> tuple[list[Point], list[Column]]:
    evaluation = scope.evaluation
    evaluation.read.add(step)
    judge = remembering(partial(judge_series, detail), of_series=True, name=detail)
    judged = [judge(scope.of(series)) for series in evaluation.laid_out(step)]
    return [point for point, _ in judged], [column for _, columns in judged for column in columns]


class _Last(threading.local):
    """Each thread has its own, so that indexing the archive does not push out the session being typed."""

    layouts: Sequence[Layout] = ()  # the latest first
    most = 1


_last = _Last()


def keep_layouts(count: int) -> None:
    """Say how many sessions this thread edits in turn, so that none pushes out another."""
    _last.most = max(count, 1)


def lay_out_session(session: Session, *, keep: bool = True) -> Layout:
    """`keep` is false for a session that is only supposed."""
    alike = (last for last in _last.layouts if _same_surroundings(last.session, session))
    earlier = next(alike, None) or Layout(session)
    layout = _laid_out(session, earlier)
    if keep:
        layouts = [layout, *(last for last in _last.layouts if last is not earlier)]
        _last.layouts = layouts[: _last.most]
        for pushed_out in layouts[_last.most :]:
            pushed_out.forget()
    return layout


def lay_out_alone(session: Session) -> Layout:
    """It shares nothing with the sessions that are being edited."""
    layout = _laid_out(session, Layout(session))
    layout.evaluation.only, layout.evaluation.lasting = True, None
    return layout


def _laid_out(session: Session, earlier: Layout) -> Layout:
    layout, recorded = Layout(session, earlier.settled, earlier.lasting), as_recorded(session)
    recorded.settled = layout.settled
    taken = {table["id"] for table in session.series}
    by_step: dict[str | None, list[Table]] = {}
    for table in session.series:
        by_step.setdefault(table.get("step"), []).append(table)
    for step in session.profile.steps.values():
        layout.add(step, recorded, by_step.get(step.id, ()), earlier, taken)
    if None in by_step:
        layout.place(unknown_step(session.profile), [(table, True) for table in by_step[None]], earlier)
    for step, own in layout.series.items():
        layout.stamps[step] = earlier.stamps[step] if own == earlier.series.get(step) else object()
    same_room = ROOM in earlier.stamps and earlier.session.conditions is session.conditions
    layout.stamps[ROOM] = earlier.stamps[ROOM] if same_room else object()
    return layout


def _same_surroundings(last: Session, session: Session) -> bool:
    if last.profile is not session.profile or last.data.get("instrument") is not session.data.get(
        "instrument"
    ):
        return False  # the quick answer, among the columns of a grid
    keys = (last.data.keys() | session.data.keys()).difference(_TRACKED)
    return all(last.data.get(key) is session.data.get(key) for key in keys)
