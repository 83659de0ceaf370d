"""Limits a + b·|x|, by subrange, on one side or both; and what a per cent is a per cent of."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations
from typing import Any

from ...model.field import Bounds
from ...model.formula import Formula
from ...model.message import Message, Quantity, UserError, msg
from ...sessions.checker import Checker
from ..measurement import Measurement
from .draft import Amount, Draft, Sign

TYPES = ("absolute", "relative", "fiducial")
MOST_SUBRANGES = 50
_SUBSCRIPTS = {"limit": "lim", "lower": "low", "upper": "up"}


class Unjudgeable(Exception):
    """The procedure or the lab's set-up leaves no way to judge this point. The instrument is not to blame."""

    def __init__(self, message: Message) -> None:
        self.message = message


@dataclass(frozen=True, slots=True)
class Line:
    """times·(a + b·|x|)."""

    a: Amount
    b: Amount | None = None
    times: Amount | None = None

    def at(self, series: Measurement, x: Decimal) -> tuple[Decimal, Formula]:
        value = self.a.of(series)
        text, inputs = "{a}", {"a": value}
        if self.b is not None:
            inputs |= {"b": self.b.of(series), "|x|": abs(x)}
            value, text = value + inputs["b"] * abs(x), "{a} + {b}·{|x|}"
        if self.times is not None:
            inputs["c"] = self.times.of(series)
            value, text = inputs["c"] * value, f"{{c}}·({text})" if self.b else "{c}·{a}"
        return value, Formula(text, inputs)


@dataclass(frozen=True, slots=True)
class Subrange:
    over: Bounds
    lines: dict[str, Line]  # "limit" alone, or "lower" and "upper" or one of them


@dataclass(frozen=True, slots=True)
class Limits:
    figure: str
    signed: bool
    subranges: tuple[Subrange, ...]

    def at(self, series: Measurement, x: Decimal, *, record: bool = False) -> Bounds:
        """The nominal picks the subrange: a true value just over a border does not change the limit."""
        point = series.table.get("nominal", series.expected.get("readings", x))
        subrange = next((item for item in self.subranges if point in item.over), None)
        if subrange is None:
            raise Unjudgeable(
                msg("menu.no-subrange", value=Quantity(point, series.step.field("readings").unit))
            )
        ends = {}
        for side, line in subrange.lines.items():
            ends[side], formula = line.at(series, x)
            if record and f"{self.figure}_{side}" in series.step.figures:
                series.figure(f"{self.figure}_{side}", ends[side], formula)
        low, high = ends.get("lower"), ends.get("upper", ends.get("limit"))
        if "limit" in ends:
            low = -ends["limit"] if self.signed else Decimal(0)
        if low is not None and high is not None and low >= high:
            raise Unjudgeable(msg("menu.empty-limit"))
        computed = any(line.b is not None for line in subrange.lines.values())
        return Bounds(low if self.signed else None, high, computed=computed)


@dataclass(frozen=True, slots=True)
class Scale:
    """Turns a figure in the step's unit into the terms of its limit."""

    type: str = "absolute"
    span: Amount | None = None

    def name(self, figure: str) -> str:
        return figure if self.type == "absolute" else f"{self.type}_{figure}"

    def base(self, series: Measurement, x: Decimal) -> Decimal:
        """Return what 100 stands for."""
        if self.type == "absolute":
            return Decimal(100)
        base = self.span.of(series) if self.span else abs(x)
        if base <= 0:
            raise Unjudgeable(msg("menu.zero-span" if self.span else "menu.at-zero"))
        return base

    def record(self, series: Measurement, figure: str, x: Decimal) -> None:
        if self.type != "absolute":
            base, symbol = self.base(series, x), series.step.figures[figure].symbol
            divisor = "X_N" if self.span else "|x_0|"
            inputs = {symbol: series[figure], divisor: base}
            series.figure(
                self.name(figure), 100 * series[figure] / base, f"100·{{{symbol}}}/{{{divisor}}}", inputs
            )

    def declare(self, draft: Draft, figure: str, symbol: str, clause: str, **options: Any) -> str:
        """Declare the figure and, if need be, its per cent. Return the name of the one that has the limit."""
        draft.figure(figure, symbol, clause, live=True, **options)
        if self.type != "absolute":
            letter = "γ" if self.span else "δ"
            symbol = letter if figure == "error" else f"{letter}_{symbol}"
            draft.figure(
                self.name(figure), symbol, clause, unit="%", live=True, signed=options.get("signed", False)
            )
        return self.name(figure)


def load_scale(spec: Checker, draft: Draft, default: Scale) -> Scale:
    kind = spec.choice("type", TYPES, default.type)
    if kind == "relative":
        refuse_zero(spec, draft)
    if kind != "fiducial":
        if "span" in spec.raw:
            raise spec.fault("span", "profile.only-with", needs='type = "fiducial"')
        return Scale(kind)
    if "span" not in spec.raw and default.span:
        return default
    return Scale(kind, draft.amount(spec, "span", draft.unit, "positive", span=True))


def refuse_zero(spec: Checker, draft: Draft) -> None:
    if 0 in draft.nominals:
        raise spec.fault("type", "profile.relative-at-zero")


def load_limits(spec: Checker, draft: Draft, figure: str, clause: str) -> Limits | None:
    """Read `limit`: a number, a setup field's name, a table, or a list of tables with their subranges."""
    given = spec.take("limit", object, "", None)
    if given is None:
        return None
    own = draft.figures[figure]
    unit, signed = own["unit"], own.get("signed", False)
    if isinstance(given, list | dict):
        tables = (
            list(spec.listed("limit", MOST_SUBRANGES)) if isinstance(given, list) else [spec.table("limit")]
        )
        subranges = [_subrange(table, draft, unit, signed) for table in tables]
    else:
        subranges = [Subrange(Bounds(), {"limit": Line(draft.amount(spec, "limit", unit, "positive"))})]
    for (first, one), (second, other) in combinations(enumerate(subranges, 1), 2):
        if not (_below(one.over, other.over) or _below(other.over, one.over)):
            raise spec.fault(f"limit[{second}]", "profile.overlap", other=first)
    for nominal in draft.nominals:
        if not any(nominal in subrange.over for subrange in subranges):
            raise spec.fault("limit", "profile.point-outside", value=nominal)
    for subrange in subranges:
        for side, line in subrange.lines.items():
            if line.b or line.times:
                label = msg(f"menu.side-{side}", figure=own["label"])
                symbol = f"{own['symbol'].partition('_')[0]}_{_SUBSCRIPTS[side]}"
                draft.figure(f"{figure}_{side}", symbol, clause, label=label, unit=unit)
    draft.held.append(figure)
    return Limits(figure, signed, tuple(subranges))


def _subrange(spec: Checker, draft: Draft, unit: str, signed: bool) -> Subrange:
    over = spec.bounds(("from", "above", "to", "below")) or Bounds()
    sides = [side for side in ("lower", "upper") if signed and spec.take(side, object, "", None) is not None]
    lines = {side: _side(spec, side, draft, unit) for side in sides}
    lines = lines or {"limit": _line(spec, draft, unit, "not-negative")}
    spec.done()
    fixed = [line.a.given for line in lines.values() if not (line.b or line.times)]
    if (
        len(fixed) == 2
        and isinstance(fixed[0], Decimal)
        and isinstance(fixed[1], Decimal)
        and fixed[0] >= fixed[1]
    ):
        raise spec.fault("lower", "entry.empty-range", low=fixed[0], high=fixed[1])
    return Subrange(over, lines)


def _side(spec: Checker, side: str, draft: Draft, unit: str) -> Line:
    if not isinstance(spec.raw[side], dict):
        return Line(draft.amount(spec, side, unit, "any"))
    return _line(spec.table(side), draft, unit, "any")


def _line(spec: Checker, draft: Draft, unit: str, sign: Sign) -> Line:
    # b is a plain factor: a field in % would make the limit a hundred times too wide.
    b = draft.amount(spec, "b", "", sign, None)
    line = Line(
        draft.amount(spec, "a", unit, sign if b or sign == "any" else "positive", None) or Amount(Decimal(0)),
        b,
        draft.amount(spec, "times", "", "any" if sign == "any" else "positive", None),
    )
    spec.done()
    if b is None and "a" not in spec.raw:
        raise UserError("profile.no-line").at(spec.place)
    return line


def _below(one: Bounds, other: Bounds) -> bool:
    if one.high is None or other.low is None:
        return False
    return one.high < other.low or (one.high == other.low and (one.high_strict or other.low_strict))
