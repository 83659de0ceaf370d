"""What a rule is. A profile names its rules from `registry.RULES`."""

from decimal import Decimal
from typing import TYPE_CHECKING, Any

from ..model.field import Table
from ..model.profile import Step
from ..model.session import Session

if TYPE_CHECKING:
    from .measurement import Measurement
    from .sheet import Sheet


class Rule:
    """Every hook is optional. A step's rules run in order, and each sees the figures of those before it."""

    # True if `prepare` and `measure` read no other series and no room record. The series is then
    # judged again only when it, or something outside those and the log, has changed.
    self_contained = False

    def prepare(self, series: "Measurement") -> None:
        """Judge the set-up of one series, which needs no readings."""

    def measure(self, series: "Measurement") -> None:
        """Compute one series' figures and hold them to their limits."""

    def conclude(self, sheet: "Sheet", step: Step | None) -> None:
        """Judge the step as a whole; `step` is None for a rule of the whole procedure."""

    def plan(self, session: Session, step: Step, points: list[Table]) -> list[Table]:
        """Choose among the points that the step declares, or fill in more of their keys."""
        return points

    def identity(self, table: Table) -> Any:
        """Return what makes two series the same point, if it is not just the step's `each` keys."""
        return None

    def propose(self, session: Session, table: Table, key: str) -> Any:
        """Return a value for the user to confirm."""
        return None

    def plausible(self, table: Table, key: str) -> Decimal | None:
        """Return a value for a simulated device, where the column's first reading would not do."""
        return None

    def roles(self, table: Table) -> tuple[str, ...]:
        """Return the roles of standards that this series needs beyond its step's."""
        return ()
