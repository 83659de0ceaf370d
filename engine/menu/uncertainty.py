"""An uncertainty budget by the GUM (JCGM 100:2008), and the rule U ≤ MPE/n."""

import contextlib
from dataclasses import dataclass
from decimal import Decimal

from ...calc import gum
from ...calc.exact import settle
from ...calc.statistics import root_sum_of_squares
from ...model.field import Bounds
from ...model.formula import Formula, root_sum_of
from ...model.message import Message, Quantity, msg
from ...model.profile import Step
from ...sessions.checker import Checker
from ..measurement import Measurement, verdict_on
from ..rule import Rule
from ..sheet import Sheet
from .base import scattered, standard_error, true_value
from .bound import MOST_TERMS
from .draft import Amount, Draft
from .error import Error, told_apart
from .limits import Unjudgeable

# The square of what a half-width is divided by (GUM 4.3.7, 4.3.9, H.1.3.4). "normal" is divided by its k.
_DIVISORS = {"rectangular": 3, "triangular": 6, "arcsine": 2, "normal": 0}
Terms = dict[str, tuple[Decimal, Formula]]


@dataclass(frozen=True, slots=True)
class Source:
    """A type B term that the lab adds."""

    value: Amount
    sensitivity: Amount | None
    square: int
    k: Decimal

    def standard_uncertainty(self, series: Measurement) -> tuple[Decimal, Formula]:
        inputs = {"a": self.value.of(series), "k": self.k}
        u = inputs["a"] / (Decimal(self.square).sqrt() if self.square else self.k)
        text = f"{{a}}/√{self.square}" if self.square else "{a}/{k}"
        if self.sensitivity is None:
            return u, Formula(text, inputs)
        slope = abs(self.sensitivity.of(series))
        return slope * u, Formula("{|c|}·" + text, {**inputs, "|c|": slope})


@dataclass(frozen=True, kw_only=True)
class Uncertainty(Rule):
    self_contained = True

    clause: str
    k: Decimal
    by_error: bool  # the standard is known by its limit of error, not by an uncertainty
    resolution: Amount
    temperature_error: Amount | None
    sources: tuple[Source, ...]
    ratio: Decimal | None
    error: Error | None

    def prepare(self, series: Measurement) -> None:
        """Say now if even readings with no scatter could not bring U down to MPE/n."""
        x = series.expected.get("readings")
        if series.full or x is None or (allowed := self._allowed(series, x)) is None:
            return
        terms = {name: u for name, (u, _) in self._type_b(series, x).items()}
        least = settle(self.k * root_sum_of_squares(terms.values()))
        if least > settle(allowed):
            value, most = told_apart(least, allowed, series.step.figures["expanded"].unit)
            message = msg("menu.weak-budget", value=value, allowed=most, term=_largest(series, terms))
            series.find("invalid", self.clause, message)

    def measure(self, series: Measurement) -> None:
        values, symbol = scattered(series)
        u_a, specs = series.spread("u_a", values, symbol), series.step.figures
        terms = self._type_b(series, true_value(series))
        parts = {specs[name].symbol: series.figure(name, *term) for name, term in terms.items()}
        u_b = series.figure("u_b", root_sum_of_squares(parts.values()), root_sum_of(parts))
        u_c = series.figure("u_c", root_sum_of_squares((u_a, u_b)), "√({u_A}² + {u_B}²)")
        series.figure("expanded", self.k * u_c, "{k}·{u_c}", {"k": self.k})
        dof = gum.effective_dof(combined=u_c, type_a=u_a, readings=len(values))
        series.figure("dof", dof, "{u_c}⁴/({u_A}⁴/({n} − 1))" if u_a else "", {"n": len(values)})
        whole = {"ν": series.figures["dof"].shown.value}
        series.figure("k_dof", gum.coverage_factor(dof), "t(0.9545; {ν})" if u_a else "", whole)
        series.budget((specs[name].label, specs[name].symbol, series[name]) for name in ("u_a", *terms))
        if (allowed := self._allowed(series, true_value(series))) is not None:
            series.limit("expanded", Bounds(high=allowed), self.clause)

    def conclude(self, sheet: Sheet, step: Step | None) -> None:
        judged = [series for series in sheet.having(None, "expanded") if series.judged]
        beyond_doubt = any(map(_beyond_doubt, judged))
        for series in judged:
            if series.step is step and (limit := series.figures["expanded"].limit):
                self._judge(series, limit, beyond_doubt)

    def _judge(self, series: Measurement, limit: Bounds, beyond_doubt: bool) -> None:
        """The instrument answers only for its own scatter; the rest is the lab's set-up."""
        figure = series.figures["expanded"]
        if figure.within or settle(self.k * series["u_a"]) not in limit:
            series.findings.append(verdict_on(figure, series.address, series.title))
        else:
            helps = settle(self.k * series["u_b"]) < (limit.high or 0)
            message = msg(
                "menu.uncertain",
                value=figure.shown,
                allowed=Quantity((figure.shown_limit or limit).high, figure.spec.unit),
                term=max(series.terms, key=lambda term: term.u).label,
                advice=msg("menu.more-help" if helps else "menu.more-useless"),
            )
            series.find("warning" if beyond_doubt else "invalid", self.clause, message)
        if figure.within and settle(series["k_dof"] * series["u_c"]) not in limit:
            series.find("warning", self.clause, msg("menu.k-matters", k=series.figures["k_dof"].shown))

    def _allowed(self, series: Measurement, x: Decimal) -> Decimal | None:
        with contextlib.suppress(Unjudgeable):  # the error's rule reports it
            if self.error and self.ratio:
                return self.error.mpe(series, x) / self.ratio
        return None

    def _type_b(self, series: Measurement, x: Decimal) -> Terms:
        terms: Terms = {}
        if self.by_error:
            error = standard_error(series, x)[0]
            terms["u_standard"] = gum.rectangular(error), Formula("{θ_0}/√3", {"θ_0": error})
        else:
            inputs = {"U_0": series.standard("uncertainty"), "k_0": series.standard("k")}
            terms["u_standard"] = inputs["U_0"] / inputs["k_0"], Formula("{U_0}/{k_0}", inputs)
        step = self.resolution.of(series)
        terms["u_reading"] = gum.rectangular(step / 2), Formula("{d}/(2·√3)", {"d": step})
        if self.temperature_error is not None:
            slope, error = abs(series.standard("temperature_coefficient")), self.temperature_error.of(series)
            formula = Formula("{|α|}·{Δt}/√3", {"|α|": slope, "Δt": error})
            terms["u_temperature"] = gum.rectangular(slope * error), formula
        return terms | {f"u_{n}": item.standard_uncertainty(series) for n, item in enumerate(self.sources, 1)}


def _largest(series: Measurement, terms: dict[str, Decimal]) -> Message:
    return series.step.figures[max(terms, key=terms.__getitem__)].label


def _beyond_doubt(series: Measurement) -> bool:
    """Whether the error is outside its limit by more than U."""
    rule = next((rule for rule in series.step.rules if isinstance(rule, Error)), None)
    figure = series.figures.get(rule.limits.figure) if rule and rule.limits else None
    if rule is None or figure is None or figure.limit is None or figure.within:
        return False
    ends = (end for end in (figure.limit.low, figure.limit.high) if end is not None)
    excess = min(abs(figure.value - end) for end in ends) * rule.scale.base(series, true_value(series)) / 100
    return settle(excess) > series["expanded"]


def load_uncertainty(spec: Checker, draft: Draft, error: Error | None) -> Uncertainty:
    draft.need_scatter(spec)
    clause, ratio, k = (
        spec.string("clause", draft.clause),
        spec.positive("ratio", None),
        spec.positive("k", Decimal(2)),
    )
    if ratio is not None and not (error and error.limits):
        raise spec.fault("ratio", "profile.only-with", needs="error.limit")
    by_error = spec.choice("standard", ("uncertainty", "error"), "uncertainty") == "error"
    draft.standard_keys |= {"error", "relative_error"} if by_error else {"uncertainty", "k"}
    resolution = _asked(spec, draft, "resolution", draft.unit)
    temperature_error = _asked(spec, draft, "temperature_error", "°C") if draft.corrected else None
    for name, symbol in (("u_a", "u_A"), ("u_standard", "u_0"), ("u_reading", "u_r")):
        draft.figure(name, symbol, clause)
    if draft.corrected:
        draft.figure("u_temperature", "u_t", clause)
    sources = []
    for number, term in enumerate(spec.listed("terms", MOST_TERMS), 1):
        draft.figure(f"u_{number}", f"u_{number}", clause, label=term.text("label"))
        sources.append(_source(term, draft))
    draft.figure("u_b", "u_B", clause)
    draft.figure("u_c", "u_c", clause)
    draft.figure("expanded", "U", clause, live=True, note=msg("menu.coverage", k=k))
    draft.figure("dof", "ν", clause, unit="", style="count")
    draft.figure("k_dof", "k_ν", clause, unit="", style="coefficient", note=msg("menu.k-dof-note", k=k))
    return Uncertainty(
        clause=clause,
        k=k,
        by_error=by_error,
        resolution=resolution,
        temperature_error=temperature_error,
        sources=tuple(sources),
        ratio=ratio,
        error=error,
    )


def _asked(spec: Checker, draft: Draft, key: str, unit: str) -> Amount:
    """What the file does not give, the set-up page asks for."""
    return draft.amount(
        spec, key, unit, "not-negative", None if key in spec.raw else draft.setup.supply(key, unit)
    )


def _source(spec: Checker, draft: Draft) -> Source:
    sensitivity = draft.amount(spec, "sensitivity", None, "any", None)
    square = _DIVISORS[spec.choice("distribution", list(_DIVISORS), "rectangular")]
    if square and "k" in spec.raw:
        raise spec.fault("k", "profile.only-with", needs='distribution = "normal"')
    value = draft.amount(spec, "value", None if sensitivity else draft.unit, "not-negative")
    source = Source(value, sensitivity, square, Decimal(1) if square else spec.positive("k"))
    spec.done()
    return source
