"""What a formula is evaluated in, and the ways in which it can have no value."""

from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Self

from ...model.field import Field, Table
from ...model.message import Message, msg
from ...model.profile import Step
from ...model.session import Address, Session, counts

# A few seconds of evaluation. No honest session comes near it; loading refuses most that would.
MOST_WORK = 10_000_000
ROOM = "(room)"  # not a name that a step can have

# Gives a step's series by the value of some formula.
Index = Callable[["Scope"], Mapping[Any, Sequence["Series"]]]
# What a result can rest on: the room, all the series of a step, or those that an index has under a key.
Ground = str | tuple[Index, Any]
# A value or its Gap, and what stood for each of its grounds when it was computed.
Kept = tuple[Any, dict[Ground, object]]


def as_input(name: str) -> str:
    """Return how a node's `reads` names an input that a sensitivity can shift."""
    return f"input:{name}"


class Series:
    """One series, or a planned point. It outlives an edit of any other, with what it has computed."""

    def __init__(self, step: Step, table: Table, *, started: bool) -> None:
        self.table, self.started = table, started
        self.address: Address = ("series", table.get("id", ""))
        self.counts = started and counts(table)
        self.settled: dict[object, Any] = {}  # the results that rest on no other series, and not on the room
        self.known: dict[object, Kept] = {}  # the others
        self.use(step)

    def use(self, step: Step) -> None:
        """Take the step with this series' own counts of readings."""
        self.step, self.full = step, step.is_full(self.table)


class Gap(Exception):
    """A formula has no value."""

    def afresh(self) -> Self:
        """Return a copy that was never raised. One that was holds on to every frame that it passed."""
        copy = Gap.__new__(type(self))
        copy.__dict__ = self.__dict__
        return copy


class Lacking(Gap):
    """An input is not recorded. `owner` is the series, or the name of whatever else holds it."""

    def __init__(self, missing: Field, address: Address, owner: object = None) -> None:
        self.field, self.address, self.owner = missing, address, owner


class TooFew(Gap):
    """A list is too short, or a figure does not apply."""


class Skipped(Gap):
    """One series or record of a list has no such value, and so is left out of it."""

    def __init__(self, lists: frozenset[object], lacking: Lacking | None = None) -> None:
        self.lacking = lacking and lacking.afresh()  # the input, if nothing else will say that it is missing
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
    known: dict[object, Kept] = field(default_factory=dict)
    # The results that rest on no series, and not on the room. Passes over one set-up may share them.
    settled: dict[object, Any] = field(default_factory=dict)
    # The other results of no one series, handed on from pass to pass. None in a pass that stands alone.
    lasting: dict[object, Kept] | None = None
    # What stands for each step's series, and for the room: the same object for as long as they are the same.
    stamps: Mapping[str, object] = field(default_factory=dict)
    only: bool = False  # no other pass follows over its series, so all that it computes is settled
    read: set[Ground] = field(default_factory=set)  # since this was last cleared
    work: int = 0
    # For a sensitivity: what is added to a named input of a series, and the pass that has none added.
    shifts: Mapping[tuple[str, Series | None], Decimal] = field(default_factory=dict)
    unshifted: "Evaluation | None" = None
    shifted: Sequence[str] = field(init=False)  # those inputs, by `as_input`

    def __post_init__(self) -> None:
        self.shifted = [as_input(name) for name, _ in self.shifts]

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


def remembering(
    compute: Callable[[Scope], Any], *, of_series: bool, reads: Set[str] | None = None, name: object = None
) -> Callable[[Scope], Any]:
    """Compute once, and keep the result until its series, or anything else that it read, changes.

    With `reads`, a sensitivity to an input that is not among them does not compute it again.
    """
    name = name or compute

    def recalled(scope: Scope) -> Any:
        evaluation, series = scope.evaluation, scope.series if of_series else None
        if not evaluation.shifts:
            settled = evaluation.settled if series is None else series.settled
            value = settled.get(name)
            if value is None and evaluation.only:
                try:
                    value = settled[name] = compute(scope)
                except Gap as gap:
                    value = settled[name] = gap.afresh()
            elif value is None:
                value = _result(name, compute, scope, series, settled)
        elif evaluation.unshifted and reads is not None and reads.isdisjoint(evaluation.shifted):
            return recalled(scope.steady)
        else:
            value = _result(name, compute, scope, series)
        if isinstance(value, Gap):
            raise value.afresh()
        return value

    return recalled


def recall(name: object, compute: Callable[[Scope], Any], scope: Scope) -> Any:
    """Return a result that is of the scope's series, if it has one, and that is known by a name."""
    return remembering(compute, of_series=True, name=name)(scope)


def look_up(index: Index, wanted: Callable[[Scope], Any], scope: Scope) -> Sequence[Series]:
    """Return the series under one key. What is made of them outlives an edit of the step's others."""
    evaluation = scope.evaluation
    try:
        key = wanted(scope)
    except Gap:
        recall(index, index, Scope(evaluation))  # its own gap comes first
        raise
    found = None if evaluation.lasting is None else _stamp(evaluation, (index, key))
    if not isinstance(found, list | tuple):
        return recall(index, index, Scope(evaluation)).get(key, ())
    evaluation.read.add((index, key))
    return found


def _result(
    name: object,
    compute: Callable[[Scope], Any],
    scope: Scope,
    series: Series | None,
    settled: dict[object, Any] | None = None,
) -> Any:
    """Return a value or its Gap: this pass's, an earlier pass's if that stands, or else a new one."""
    evaluation = scope.evaluation
    lasting = series.known if series and not evaluation.shifts else evaluation.lasting
    kept = evaluation.known.get((name, series))
    if kept is None:
        kept = lasting.get(name) if lasting else None
        if kept is None or not _stands(evaluation, kept[1]):
            before, evaluation.read = evaluation.read, set()
            try:
                value = compute(scope)
            except Gap as gap:
                value = gap.afresh()
            read, evaluation.read = evaluation.read, before
            if not read and settled is not None:  # as it mostly is
                settled[name] = value
                return value
            kept = value, _stamps(evaluation, read)
            if lasting is not None and None not in kept[1].values():
                lasting[name] = kept
        evaluation.known[name, series] = kept
    evaluation.read.update(kept[1])
    return kept[0]


def _stands(evaluation: Evaluation, rests_on: Mapping[Ground, object]) -> bool:
    return all(_stamp(evaluation, ground) == stamp for ground, stamp in rests_on.items())


def _stamp(evaluation: Evaluation, ground: Ground) -> object:
    """Return what stands for a ground in this pass, or None if nothing does."""
    if isinstance(ground, str):
        return evaluation.stamps.get(ground)
    index, key = ground
    by_key, _ = _indexed(evaluation, index)
    return None if isinstance(by_key, Gap) else by_key.get(key, ())


def _indexed(evaluation: Evaluation, index: Index) -> Kept:
    """Only to look at an index does not make a result rest on all that the index read."""
    if (index, None) not in evaluation.known:
        before, evaluation.read = evaluation.read, set()
        _result(index, index, Scope(evaluation), None)
        evaluation.read = before
    return evaluation.known[index, None]


def _stamps(evaluation: Evaluation, read: set[Ground]) -> dict[Ground, object]:
    """What rests on a whole step need not also watch each key that it looked up there."""
    stamps: dict[Ground, object] = {}
    for ground in read:
        if isinstance(ground, str):
            stamps[ground] = evaluation.stamps.get(ground)
        elif not all(isinstance(own, str) and own in read for own in _indexed(evaluation, ground[0])[1]):
            stamps[ground] = _stamp(evaluation, ground)
    return stamps
