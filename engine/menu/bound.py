"""The confidence bound of the error by GOST R 8.736-2011, sections 7 to 9."""

from dataclasses import dataclass
from decimal import Decimal

from ...calc import gost
from ...calc.exact import settle
from ...calc.statistics import root_sum_of_squares, student
from ...model.formula import Formula, root_sum_of
from ...model.message import msg
from ...sessions.checker import Checker
from ..measurement import Measurement
from .base import MenuRule, scattered, standard_error, true_value
from .draft import Amount, Draft
from .error import told_apart
from .limits import Scale, Unjudgeable, load_limits, load_scale

CONFIDENCES = (Decimal("0.95"), Decimal("0.99"))
MOST_TERMS = 20


@dataclass(frozen=True, kw_only=True)
class Bound(MenuRule):
    scale: Scale
    confidence: Decimal
    bias: bool  # whether |mean − true value| is a systematic term
    terms: tuple[Amount, ...]  # beside that and the standard's error

    def foresee(self, series: Measurement, x: Decimal) -> None:
        """With no bias and no scatter the bound is Θ, which is the lab's own doing."""
        base, theta = self.scale.base(series, x), self._sum(self._terms(series, x, Decimal(0)))[0]
        allowed = self.limits and self.limits.at(series, x).high
        if allowed is not None and (least := settle(100 * theta / base)) > settle(allowed):
            value, most = told_apart(least, allowed, series.step.figures[self.scale.name("error_bound")].unit)
            raise Unjudgeable(msg("menu.weak-bound", value=value, allowed=most))

    def compute(self, series: Measurement) -> None:
        values, symbol = scattered(series)
        s, x = series.spread("s_mean", values, symbol), true_value(series)
        series.figure("theta_standard", *standard_error(series, x))
        if self.bias:
            series.figure("bias", abs(series["mean"] - x), "|{x_av} − {x_0}|")
        for number, term in enumerate(self.terms, 1):
            series.figure(f"theta_{number}", term.of(series), "{a}", {"a": term.of(series)})
        theta, factor, formula = self._sum(self._terms(series, x, abs(series["mean"] - x)))
        series.figure("theta", theta, formula)
        text = "{Θ}/√3" if factor == 1 else "{Θ}/({k}·√3)"
        s_theta = series.figure("s_theta", theta / (factor * Decimal(3).sqrt()), text, {"k": factor})
        total = series.figure("s_total", root_sum_of_squares((s_theta, s)), "√({S_Θ}² + {S}²)")
        t = student(self.confidence, readings=len(values))
        if total:
            k = series.figure("k", (t * s + theta) / (s + s_theta), "({t}·{S} + {Θ})/({S} + {S_Θ})", {"t": t})
        else:
            k = series.figure("k", Decimal(0), "0")
        series.figure("error_bound", k * total, "{K}·{S_Σ}")
        self.scale.record(series, "error_bound", x)

    def _terms(self, series: Measurement, x: Decimal, bias: Decimal) -> dict[str, Decimal]:
        terms = {"θ_0": standard_error(series, x)[0], **({"θ_b": bias} if self.bias else {})}
        return terms | {f"θ_{number}": term.of(series) for number, term in enumerate(self.terms, 1)}

    def _sum(self, terms: dict[str, Decimal]) -> tuple[Decimal, Decimal, Formula]:
        """Return Θ, its k and its formula: fewer than three terms add, three or more take k·√Σθ²."""
        bounds = list(terms.values())
        if len(bounds) < 3:
            return sum(bounds, Decimal(0)), Decimal(1), Formula(" + ".join(f"{{{n}}}" for n in terms), terms)
        if self.confidence == CONFIDENCES[1] and len(bounds) > 4:
            k = Decimal("1.4")
        else:
            k = gost.summation_factor(bounds, self.confidence)
        return k * root_sum_of_squares(bounds), k, Formula(root_sum_of(terms, "{k}·").text, {**terms, "k": k})


def load_bound(spec: Checker, draft: Draft, scale: Scale) -> Bound:
    draft.need_scatter(spec)
    clause, scale = spec.string("clause", draft.clause), load_scale(spec, draft, scale)
    confidence, bias = spec.number("confidence", CONFIDENCES[0]), spec.flag("bias", True)
    if confidence not in CONFIDENCES:
        raise spec.fault("confidence", "entry.not-a-choice", typed=confidence, choices=CONFIDENCES)
    draft.standard_keys |= {"error", "relative_error"}
    draft.figure("s_mean", "S", clause)
    draft.figure("theta_standard", "θ_0", clause)
    if bias:
        draft.figure("bias", "θ_b", clause)
    terms = []
    for number, term in enumerate(spec.listed("terms", MOST_TERMS), 1):
        draft.figure(f"theta_{number}", f"θ_{number}", clause, label=term.text("label"))
        terms.append(draft.amount(term, "value", draft.unit, "not-negative"))
        term.done()
    for name, symbol in (("theta", "Θ"), ("s_theta", "S_Θ"), ("s_total", "S_Σ")):
        draft.figure(name, symbol, clause)
    draft.figure("k", "K", clause, unit="", style="coefficient")
    figure = scale.declare(draft, "error_bound", "Δ", clause, note=msg("menu.confidence", p=confidence))
    limits = load_limits(spec, draft, figure, clause)
    return Bound(
        clause=clause, limits=limits, scale=scale, confidence=confidence, bias=bias, terms=tuple(terms)
    )
