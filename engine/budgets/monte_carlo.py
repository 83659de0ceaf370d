"""Propagates the distributions through the model's own formula (JCGM 101:2008). Import it late: numpy."""

import math
from collections.abc import Sequence
from decimal import Decimal, localcontext
from typing import Any, Literal

import numpy as np

from ...calc.exact import WORKING
from ...calc.immutable import replace
from ...calc.rounding import last_place, to_significant
from ...calc.sampling import Sampler, student_dof
from ...calc.trials import Diverged, Floats, Trials
from ...model.message import UserError
from ..formula.scope import Evaluation, Gap, Scope
from ..formula.slopes import shift_key
from .result import Evaluated, Simulation

_AT_ONCE = 2**16  # trials; so many stay in the processor's cache
_MOST_BRANCHES = 3000
_BINS = 15


def simulated(linear: Evaluated, trials: int) -> Evaluated:
    """Return the same budget with its simulation."""
    budget = linear.subject.budget
    # Having freed so much at once, glibc stops giving each pass's arrays back to the system: twice as fast.
    np.empty(32 * _AT_ONCE)
    with localcontext(WORKING), np.errstate(all="ignore"):
        sampler, model = Sampler(linear.combined.components, budget.correlations), _Model(linear)
        offsets = np.empty(trials)
        for start in range(0, trials, _AT_ONCE):
            count = min(_AT_ONCE, trials - start)
            offsets[start : start + count] = model.offsets(sampler.draw(count))
        offsets[np.isinf(offsets)] = math.nan
        offsets.sort()  # which puts last those that have no value
        defined = offsets[: np.searchsorted(offsets, math.inf)]
        if 2 * len(defined) < trials:
            raise UserError("budget.mostly-undefined", count=trials - len(defined), trials=trials)
        return replace(linear, simulation=_summed_up(linear, defined, trials))


class _Model:
    """Gives the trials' results, less the linear estimate."""

    def __init__(self, linear: Evaluated) -> None:
        self._budget, self._scope, self._estimate = linear.subject.budget, linear.subject.scope, linear.value
        sizes = {id(line.rule): line.u if line.rule.of else line.component.u for line in linear.lines}
        self._sizes = [float(sizes.get(id(term), 0)) for term in self._budget.terms]

    def offsets(self, draws: Sequence[Floats]) -> Floats:
        added, shifts = np.zeros(len(draws[0])), {}
        for term, size, draw in zip(self._budget.terms, self._sizes, draws, strict=True):
            if term.of is None:
                added += size * draw
            elif size:
                key = shift_key(term.of, self._scope)
                shifts[key] = shifts[key] + size * draw if key in shifts else size * draw
        if shifts:
            self._add_results(added, shifts)
        return added

    def _add_results(self, total: Floats, shifts: dict[Any, Floats]) -> None:
        """Trials that take different branches, or rows of a table, are computed apart."""
        waiting: list[Any] = [slice(None)]
        for _ in range(_MOST_BRANCHES):
            chosen = waiting.pop()
            try:
                total[chosen] += self._result({key: shift[chosen] for key, shift in shifts.items()})
            except Diverged as diverged:
                places = np.arange(len(total))[chosen]
                alike = diverged.answers == diverged.answers[0]
                waiting += [places[alike], places[~alike]]
            except Gap:
                total[chosen] = math.nan
            except (TypeError, AttributeError) as error:  # a function that takes only a Decimal
                raise UserError("budget.not-for-trials") from error
            if not waiting:
                return
        raise UserError("budget.not-for-trials")

    def _result(self, offsets: dict[Any, Floats]) -> Any:
        old, measurand = self._scope.evaluation, self._budget.measurand
        shifts: Any = {key: Trials(Decimal(0), offset) for key, offset in offsets.items()}
        # A procedure's conditions say which series and rows are meant, so they keep the recorded values.
        steady = Evaluation(old.session, old.laid_out) if self._scope.series else None
        evaluation = Evaluation(old.session, old.laid_out, shifts=shifts, unshifted=steady)
        result = measurand.compute(Scope(evaluation, self._scope.series)) - self._estimate if measurand else 0
        return result.floats() if isinstance(result, Trials) else float(result)


def _summed_up(linear: Evaluated, offsets: Floats, trials: int) -> Simulation:
    """`offsets` are in rising order."""
    count, probability = len(offsets), float(linear.probability)

    def result(offset: float) -> Decimal:
        return linear.value + Decimal(offset)

    scale = max(-offsets[0], offsets[-1]) or 1.0  # so that no square leaves the range of floats
    mean = offsets.mean()
    parts = (offsets[start : start + _AT_ONCE] for start in range(0, count, _AT_ONCE))
    squares = sum(np.square(part / scale - mean / scale).sum() for part in parts)
    u = Decimal(scale * math.sqrt(squares / (count - 1)))
    inside = min(int(probability * count + 0.5), count - 1)
    ends = [(count - inside + 1) // 2 - 1]
    ends.append(ends[0] + inside)
    shortest = int(np.argmin(offsets[inside:] - offsets[: count - inside]))
    low, high = (result(offsets[end]) for end in ends)
    expanded = linear.combined.expanded
    tolerance = _tolerance(linear.combined.u or u)
    edges, counts = _histogram(offsets, *ends)
    return Simulation(
        trials=trials,
        undefined=trials - count,
        value=result(mean),
        u=u,
        low=low,
        high=high,
        shortest=(result(offsets[shortest]), result(offsets[shortest + inside])),
        edges=tuple(map(result, edges)),
        counts=tuple(counts),
        gaps=(abs(linear.value - expanded - low), abs(linear.value + expanded - high)),
        tolerance=tolerance,
        linear=_verdict(offsets, ends, float(expanded), float(tolerance)),
        heavy_tails=tuple(
            line.rule.name for line in linear.lines if line.u and student_dof(line.component) <= 2
        ),
    )


def _tolerance(u: Decimal) -> Decimal:
    """Half a unit in the last place of u, which is stated to two digits (7.9.2)."""
    return Decimal(5).scaleb(last_place(to_significant(u)) - 1) if u else Decimal(0)


def _verdict(
    offsets: Floats, ends: Sequence[int], expanded: float, tolerance: float
) -> Literal["holds", "fails", "undecided"]:
    """Compare the ends by 8.2. Another seed could move each by two standard deviations of its rank."""
    reach = math.ceil(2 * math.sqrt(ends[0] + 1))
    verdict = "holds"
    for end, linear in zip(ends, (-expanded, expanded), strict=True):
        least = offsets[end - reach] if end >= reach else -math.inf
        most = offsets[end + reach] if end + reach < len(offsets) else math.inf
        if most < linear - tolerance or least > linear + tolerance:
            return "fails"
        if least < linear - tolerance or most > linear + tolerance:
            verdict = "undecided"
    return verdict


def _histogram(offsets: Floats, low: int, high: int) -> tuple[list[float], list[int]]:
    """It reaches a little beyond the interval: long tails would leave one bar for all the rest."""
    margin = (offsets[high] - offsets[low]) / 4
    first, last = max(offsets[low] - margin, offsets[0]), min(offsets[high] + margin, offsets[-1])
    if first == last:
        return [], []
    edges = np.linspace(first, last, _BINS + 1)
    places = [*np.searchsorted(offsets, edges[:-1]), np.searchsorted(offsets, last, side="right")]
    return edges.tolist(), np.diff(places).tolist()
