"""The grid of a series: its columns, what they hold, and how many readings each should have."""

from collections.abc import Sequence
from functools import cached_property

from ...model.assessment import Point
from ...model.field import Field


class ReadingGrid:
    def __init__(self, point: Point) -> None:
        self.point = point

    @cached_property
    def columns(self) -> Sequence[Field]:
        """Beside the columns that are read in turn, a short one is drawn as rows of the form."""
        step = self.point.step
        in_turn = [step.field(key) for key in step.alternate]
        return in_turn or [column for column in step.columns if not column.around]

    def values(self, column: Field) -> Sequence[object]:
        return self.point.table.get(column.key, ())

    def needed(self, column: Field) -> int:
        return self.point.step.needed(column, self.point.table)

    def wanted(self, column: Field) -> int:
        return max(self.needed(column), column.advised)
