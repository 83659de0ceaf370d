"""A session's series in the procedure's order. One Enter changes one series, so the rest are kept."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..model.assessment import Point
from ..model.field import Table
from ..model.profile import Step
from ..model.schema import unknown_step
from ..model.session import Session
from .doubts.readings import Column
from .formula.scope import ROOM, Evaluation, Scope, Series, remembering
from .plan import Plan, as_recorded, lay_out, plan_step, with_counts
from .series import judge_series

# A formula that reads any of these says so as it is evaluated, and is computed again when they change.
_TRACKED = ("series", "conditions", "log", "confirmed")
_judged = remembering(judge_series, of_series=True)


@dataclass(slots=True)
class Layout:
    session: Session
    series: dict[str, list[Series]] = field(default_factory=dict)  # by step
    plans: dict[str, Plan] = field(default_factory=dict)
    lasting_plans: dict[str, Plan] = field(default_factory=dict)
    by_key: dict[Any, Series] = field(default_factory=dict)
    stamps: dict[str, object] = field(default_factory=dict)
    evaluation: Evaluation = field(init=False)

    def __post_init__(self) -> None:
        self.evaluation = Evaluation(self.session, self.series.__getitem__, stamps=self.stamps)

    def judged(self) -> tuple[Mapping[str, list[Point]], list[Column]]:
        """Return the points by step, and the columns of those that count."""
        points: dict[str, list[Point]] = {step: [] for step in self.series}
        columns: list[Column] = []
        for step, own in self.series.items():
            for series in own:
                point, its_columns = _judged(Scope(self.evaluation, series))
                points[step].append(point)
                columns += its_columns
        return points, columns

    def add(self, step: Step, table: Table, started: bool, earlier: "Layout") -> None:
        # Sessions never change in place, and a kept Series holds its table: the same id is the same content.
        key = id(table) if started else (step.id, repr(table))
        series = earlier.by_key.get(key)
        if series is None:
            series = Series(step, table, started=started)
            series.use(with_counts(Scope(self.evaluation, series)))
        self.by_key[key] = series
        self.series.setdefault(step.id, []).append(series)


_last: list[Layout] = []  # replaced whole, so that another thread never sees half of one


def lay_out_session(session: Session, *, keep: bool = True) -> Layout:
    """`keep` is false for a session that is only supposed."""
    earlier = next((last for last in _last[:] if _same_surroundings(last.session, session)), Layout(session))
    layout, recorded = Layout(session), as_recorded(session)
    taken = {table["id"] for table in session.series}
    for step in session.profile.steps.values():
        recorded.read.clear()
        plan = layout.plans[step.id] = earlier.lasting_plans.get(step.id) or plan_step(recorded, step)
        if not recorded.read:
            layout.lasting_plans[step.id] = plan
        layout.series[step.id] = []
        for table, started in lay_out(recorded, step, plan, taken):
            layout.add(step, table, started, earlier)
    for table in session.series:
        if "step" not in table:
            layout.add(unknown_step(session.profile), table, True, earlier)
    for step, own in layout.series.items():
        layout.stamps[step] = earlier.stamps[step] if own == earlier.series.get(step) else object()
    same_room = ROOM in earlier.stamps and earlier.session.conditions is session.conditions
    layout.stamps[ROOM] = earlier.stamps[ROOM] if same_room else object()
    if keep:
        _last[:] = [layout]
    return layout


def _same_surroundings(last: Session, session: Session) -> bool:
    keys = (last.data.keys() | session.data.keys()).difference(_TRACKED)
    return last.profile is session.profile and all(
        last.data.get(key) is session.data.get(key) for key in keys
    )
