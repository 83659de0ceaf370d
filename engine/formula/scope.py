"""What a formula is evaluated in, and the ways in which it can have no value."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from ...model.field import Field, Table
from ...model.message import Message, msg
from ...model.profile import Step
from ...model.session import Address, Session, counts

# A few seconds of evaluation. No honest session comes near it; loading refuses most that would.
MOST_WORK = 10_000_000
ROOM = "(room)"  # not a name that a step can have


class Series:
    """One series, or a planned point. It outlives an edit of any other, with what it has computed."""

    def __init__(self, step: Step, table: Table, *, started: bool) -> None:
        self.table, self.started = table, started
        self.known: dict[object, Any] = {}  # each with the stamps of what else it rests on
        self.use(step)

    def use(self, step: Step) -> None:
        """Take the step with this series' own counts of readings."""
        self.step = step
        lengths = {column.key: len(self.table.get(column.key, ())) for column in step.columns}
        enough = all(lengths[column.key] >= column.count for column in step.columns)
        self.full = enough and len({lengths[key] for key in step.paired}) <= 1

    @property
    def address(self) -> Address:
        return ("series", self.table.get("id", ""))

    @property
    def counts(self) -> bool:
        return self.started and counts(self.table)


class Gap(Exception):
    """A formula has no value."""


class Lacking(Gap):
    """An input is not recorded. `owner` is the series, or the name of whatever else holds it."""

    def __init__(self, missing: Field, address: Address, owner: object = None) -> None:
        self.field, self.address, self.owner = missing, address, owner


class TooFew(Gap):
    """A list is too short, or a figure does not apply."""


class Skipped(Gap):
    """One series or record of a list has no such value, and so is left out of it."""

    def __init__(self, lists: frozenset[object], lacking: Lacking | None = None) -> None:
        self.lacking = lacking  # the input, if nothing else will say that it is missing
        self.lists = lists  # the keys of those that it is an item of: no other loop may pass it over


class Undefined(Gap):
    """The inputs are there and give no result. `early` if that is so whatever the readings."""

    def __init__(self, cause: Message, *, early: bool = False) -> None:
        self.cause, self.early = cause, early


@dataclass(slots=True)
class Evaluation:
    """One pass over one session."""

    session: Session
    laid_out: Callable[[str], Sequence[Series]]  # a step's points, by its id
    known: dict[object, Any] = field(default_factory=dict)
    # What stands for each step's series, and for the room: the same object for as long as they are the same.
    stamps: Mapping[str, object] = field(default_factory=dict)
    read: set[str] = field(default_factory=set)  # which of those, since this was last cleared
    work: int = 0
    # For a sensitivity: what is added to a named input of a series, and the pass that has none added.
    shifts: Mapping[tuple[str, Series | None], Decimal] = field(default_factory=dict)
    unshifted: "Evaluation | None" = None

    def spend(self, work: int) -> None:
        counter = self.unshifted or self
        counter.work += work
        if counter.work > MOST_WORK:
            self.read.add("(given up)")  # so that this is never remembered as the series' own result
            raise Undefined(msg("formula.too-much-work"))


@dataclass(slots=True)
class Scope:
    evaluation: Evaluation
    series: Series | None = None
    bound: Mapping[object, Any] = field(default_factory=dict)  # the present item of each list being walked

    @property
    def own(self) -> Series:
        if self.series is None:
            raise TooFew
        return self.series

    @property
    def steady(self) -> "Scope":
        """Conditions are not shifted: at a band's edge the slope is that of the band."""
        base = self.evaluation.unshifted
        return self if base is None else Scope(base, self.series, self.bound)

    def of(self, series: Series) -> "Scope":
        return Scope(self.evaluation, series)


def remembering(compute: Callable[[Scope], Any], *, of_series: bool) -> Callable[[Scope], Any]:
    """Compute once a pass; a series keeps the result until it, or a step or room that was read, changes."""

    def recall(scope: Scope) -> Any:
        evaluation, series = scope.evaluation, scope.series if of_series else None
        lasting = series.known if series and not evaluation.shifts else None
        entry = lasting.get(compute) if lasting else None
        if entry is None or any(evaluation.stamps.get(name) is not stamp for name, stamp in entry[1].items()):
            entry = evaluation.known.get((compute, series)) or _computed(compute, scope)
            evaluation.known[compute, series] = entry
            if lasting is not None and evaluation.stamps.keys() >= entry[1].keys():
                lasting[compute] = entry
        value, rests_on = entry
        evaluation.read.update(rests_on)
        if isinstance(value, Gap):
            raise value.with_traceback(None)
        return value

    return recall


def _computed(compute: Callable[[Scope], Any], scope: Scope) -> tuple[Any, dict[str, object]]:
    evaluation = scope.evaluation
    before, evaluation.read = evaluation.read, set()
    try:
        value = compute(scope)
    except Gap as gap:
        value = gap
    read, evaluation.read = evaluation.read, before
    return value, {name: evaluation.stamps.get(name) for name in read}
