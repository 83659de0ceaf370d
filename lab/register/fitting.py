"""Which standards would be points of a session, and which would not."""

from collections.abc import Container, Mapping
from datetime import date
from decimal import localcontext

from ...calc.exact import WORKING
from ...engine.plan import as_recorded, plan_step
from ...model.field import Table, holds
from ...model.message import Message, msg
from ...model.records import Standard
from ...model.session import Session, free_name
from .keeping import duplicates


def misfits(session: Session) -> list[str]:
    """Return the standards that no step takes. A step's formulas know what fits it."""
    candidates, fitting = {}, set()
    for step in session.profile.steps.values():
        if not step.standard_refs or not holds(step.when, {}, session.data):
            continue
        with localcontext(WORKING):
            plan = plan_step(as_recorded(session), step)
        points = [*plan.points, *(table for table in session.series if table.get("step") == step.id)]
        for ref in step.standard_refs:
            names = session.names(ref.to, ref.role)
            candidates |= dict.fromkeys(names)
            if plan.gaps or ref.key not in step.each:  # it cannot yet tell, or the verifier chooses
                fitting.update(names)
            fitting.update(name for point in points for name in ref.names_in(point))
    return [name for name in candidates if name not in fitting]


def doubts_about(offered: Mapping[str, Table], valid: Container[str], session: Session) -> dict[str, Message]:
    """Say which of the register's standards would be no point, or the same point twice.

    Of duplicates, the valid one with the latest certificate is beyond doubt.
    """
    together, there = dict(session.standards), {}
    for name, table in offered.items():
        there[name] = free_name(name, together)
        together[there[name]] = table
    unfit, twins = set(misfits(session.put(("standards",), together))), duplicates(together)
    doubts, taken = {}, set(session.standards)
    for name in sorted(offered, key=lambda n: Standard.of(offered[n]).valid_until or date.max, reverse=True):
        if there[name] in unfit:
            doubts[name] = msg("office.unfit")
        elif not taken.isdisjoint(twins.get(there[name], ())):
            doubts[name] = msg("office.duplicate")
        elif name in valid:
            taken.add(there[name])
    return doubts
