"""Limits a + b·|x|, by subrange, on one side or both; and what a per cent is a per cent of."""

from collections.abc import Callable
from decimal import Decimal
from itertools import combinations
from typing import Any

from ....calc.immutable import immutable
from ....model.field import Bounds
from ....model.message import msg
from ....sessions.checker import Checker
from .step import Amount, ShortStep, Sign, formulas

TYPES = ("absolute", "relative", "fiducial")
MOST_SUBRANGES = 50
_SUBSCRIPTS = {"limit": "lim", "lower": "low", "upper": "up"}


@immutable
class Scale:
    """Turns a figure in the step's unit into the terms of its limit."""

    type: str = "absolute"
    span: Amount | None = None

    def name(self, figure: str) -> str:
        return figure if self.type == "absolute" else f"{self.type}_{figure}"

    def base(self, x: str) -> str:
        """Return what 100 % stands for. A bare number would read as a factor, and not as a span."""
        if self.span is None:
            return f"abs({x})"
        return f"abs({self.span})" if self.span.number else str(self.span)

    def share(self, value: str, x: str) -> str:
        return value if self.type == "absolute" else f"({value}) / {self.base(x)}"

    def in_per_cent(self, value: str, x: str) -> str:
        return value if self.type == "absolute" else f"convert({self.share(value, x)}, 1 %)"

    def absolute(self, value: str, x: str) -> str:
        return value if self.type == "absolute" else f"plain({value}, 1) * {self.base(x)}"

    def usable(self, x: str) -> str:
        sure = self.type == "absolute" or (self.span and self.span.positive)
        return "true" if sure else f"{self.base(x)} > 0"

    def declare(
        self, step: ShortStep, figure: str, symbol: str, formula: str, clause: str, x: str, **options: Any
    ) -> str:
        """Declare the figure and, if need be, its per cent. Return the name of the one that has the limit."""
        step.figure(figure, symbol, formula, clause, live=True, **options)
        if self.type != "absolute":
            letter = "γ" if self.span else "δ"
            kept = {key: options[key] for key in ("signed", "when") if key in options}
            kept["like"] = self.name(figure)  # a share is not rounded like the readings, even those in %
            symbol = letter if figure == "error" else f"{letter}_{symbol}"
            step.figure(self.name(figure), symbol, self.share(figure, x), clause, unit="%", live=True, **kept)
            self.require_base(step, clause, x)
        return self.name(figure)

    def require_base(self, step: ShortStep, clause: str, *more: str) -> None:
        if self.span is None or not self.span.positive:
            places = [*step.true_values, *(x for x in more if x != step.true)]
            for test in dict.fromkeys(map(self.usable, places)):
                step.require(test, clause, msg("short-form.zero-span" if self.span else "short-form.at-zero"))


def read_scale(table: Checker, step: ShortStep, default: Scale) -> Scale:
    kind = table.choice("type", TYPES, default.type)
    if kind == "relative":
        refuse_zero(table, step)
    if kind != "fiducial":
        if table.passed("span"):
            table.report("span", "profile.only-with", needs='type = "fiducial"')
        return Scale(kind)
    if "span" not in table.raw and default.span:
        return default
    return Scale(kind, step.amount(table, "span", step.unit, "positive", span=True))


def refuse_zero(table: Checker, step: ShortStep) -> None:
    if 0 in step.nominals:
        table.report("type", "profile.relative-at-zero")


@immutable
class LimitLine:
    """times·(a + b·|x|)."""

    a: Amount | None
    b: Amount | None = None
    times: Amount | None = None

    def at(self, x: str, *, per_cent: bool) -> str:
        slope = (
            f"with_unit({self.b} * plain(abs({x}), readings), 1 %)" if per_cent else f"{self.b} * abs({x})"
        )
        size = " + ".join(str(term) for term in (self.a, self.b and slope) if term)
        return f"{self.times} * ({size})" if self.times else f"({size})"

    @property
    def number(self) -> Decimal | None:
        return None if self.b or self.times or self.a is None else self.a.number


@immutable
class Subrange:
    over: Bounds
    test: str  # whether the point is in it
    lines: dict[str, LimitLine]  # "limit" alone, or "lower" and "upper" or one of them

    @property
    def has_room(self) -> bool:
        """Whether it is sure to leave some, whatever the session."""
        line = self.lines.get("limit")
        if line is None:
            return all(line.number is not None for line in self.lines.values())
        return line.b is None and all(amount.positive for amount in (line.a, line.times) if amount)


@immutable
class Limits:
    subranges: tuple[Subrange, ...]
    signed: bool
    per_cent: bool

    def by_subrange(self, formula: Callable[[dict[str, str]], str | None], x: str) -> str:
        """Return a formula of the limit's lines at x, in whichever subrange the point is."""
        found = [
            (
                subrange.test,
                formula({side: line.at(x, per_cent=self.per_cent) for side, line in subrange.lines.items()}),
            )
            for subrange in self.subranges
        ]
        if len(found) == 1 and found[0][0] == "true":
            return found[0][1] or "true"
        return f"cases({', '.join(f'{test}, {text}' for test, text in found if text)})"

    def size(self, x: str) -> str:
        """Of an uneven limit, half its width."""

        def half_width(ends: dict[str, str]) -> str:
            if "lower" in ends and "upper" in ends:
                return f"({ends['upper']} - {ends['lower']}) / 2"
            return ends.get("limit") or f"abs({next(iter(ends.values()))})"

        return self.by_subrange(half_width, x)

    def end(self, side: str, x: str) -> str:
        sign, like = "-" if side == "lower" else "", "1 %" if self.per_cent else "readings"

        def own(ends: dict[str, str]) -> str:
            return (
                sign + ends["limit"]
                if "limit" in ends
                else ends.get(side, f"with_unit({sign}infinity, {like})")
            )

        return self.by_subrange(own, x)


def read_limits(
    table: Checker, step: ShortStep, figure: str, clause: str, *, per_cent: bool
) -> Limits | None:
    """Read `limit`: a number, a setup field's name, a table, or a list of tables with their subranges."""
    given = table.passed("limit").get("limit")
    if given is None:
        return None
    own = step.figures[figure]
    if isinstance(given, list | dict):
        rows = table.listed("limit", MOST_SUBRANGES) if isinstance(given, list) else [table.table("limit")]
        subranges = [_subrange(row, step, own["unit"], own["signed"]) for row in rows]
    else:
        line = LimitLine(step.amount(table, "limit", own["unit"], "positive"))
        subranges = [Subrange(Bounds(), "true", {"limit": line})]
    step.held.append(figure)
    _check_subranges(table, step, subranges, own["label"])
    if not subranges:
        return None
    limits = Limits(tuple(subranges), own["signed"], per_cent)
    _write(limits, step, figure, clause)
    return limits


def _check_subranges(table: Checker, step: ShortStep, subranges: list[Subrange], label: object) -> None:
    for (first, one), (second, other) in combinations(enumerate(subranges, 1), 2):
        if not (_below(one.over, other.over) or _below(other.over, one.over)):
            table.report(f"limit[{second}]", "profile.overlap", other=first)
    outside = (x for x in step.nominals if not any(x in subrange.over for subrange in subranges))
    if subranges and (nominal := next(outside, None)) is not None:
        table.report("limit", "profile.point-outside", value=nominal)
    what = {"step": step.title, "figure": label}
    if step.percent_of and any(subrange.test != "true" for subrange in subranges):
        step.warnings.append(msg("profile.subranges-not-percent", unit=step.unit or "1", **what))
    for number, subrange in enumerate(subranges, 1):
        if step.nominals and not any(x in subrange.over for x in step.nominals):
            step.warnings.append(msg("profile.idle-subrange", number=number, **what))


def _write(limits: Limits, step: ShortStep, figure: str, clause: str) -> None:
    own, subranges = step.figures[figure], limits.subranges
    keys = {"limit": "within" if limits.signed else "max", "lower": "min", "upper": "max"}
    alternatives = [
        {"clause": clause, "rounded": any(line.b for line in subrange.lines.values())}
        | formulas(
            **{
                keys[side]: line.at(step.true, per_cent=limits.per_cent)
                for side, line in subrange.lines.items()
            }
        )
        | formulas(when=None if subrange.test == "true" else subrange.test)
        for subrange in subranges
    ]
    own["limit"] = alternatives if "when" in alternatives[0] else alternatives[0]
    if subranges[0].test != "true":
        anywhere = " or ".join(f"({subrange.test})" for subrange in subranges)
        step.require(anywhere, clause, msg("short-form.no-subrange"), {"value": "_point"}, for_limit=True)
    if not all(subrange.has_room for subrange in subranges):
        for test in dict.fromkeys(limits.by_subrange(_has_room, x) for x in step.true_values):
            step.require(test, clause, msg("short-form.empty-limit"), for_limit=True)
    for side, subscript in _SUBSCRIPTS.items():
        having = [subrange for subrange in subranges if side in subrange.lines]
        if any(subrange.lines[side].b or subrange.lines[side].times for subrange in having):
            tests = [f"({own['when']})"] if "variation" in figure else []
            tests.append(f"({' or '.join(f'({subrange.test})' for subrange in having)})")
            step.figure(
                f"{figure}_{side}",
                f"{own['symbol'].partition('_')[0]}_{subscript}",
                limits.by_subrange(lambda ends, side=side: ends.get(side), step.true),
                clause,
                label=msg(f"short-form.side-{side}", figure=own["label"]),
                unit=own["unit"],
                for_limit=True,
                when=None if tests == ["((true))"] else " and ".join(tests),
            )


def _has_room(ends: dict[str, str]) -> str:
    if "limit" in ends:
        return f"{ends['limit']} > 0"
    return (
        f"{ends['lower']} < {ends['upper']}" if len(ends) == 2 else f"abs({next(iter(ends.values()))}) >= 0"
    )


def _subrange(table: Checker, step: ShortStep, unit: str, signed: bool) -> Subrange:
    """The nominal picks the subrange: a true value just over a border does not change the limit."""
    over = table.bounds(("from", "above", "to", "below")) or Bounds()
    sides = [side for side in ("lower", "upper") if signed and table.passed(side)]
    lines = {side: _side(table, side, step, unit) for side in sides}
    lines = lines or {"limit": _line(table, step, unit, "not-negative")}
    table.done()
    ends = [line.number for line in lines.values() if line.number is not None]
    if len(ends) == 2 and ends[0] >= ends[1]:
        table.report("lower", "entry.empty-range", low=ends[0], high=ends[1])
    tests = []
    with table.catching():
        if over.low is not None:
            tests.append(f"_point {'>' if over.low_strict else '>='} {step.literal(over.low, step.unit)}")
        if over.high is not None:
            tests.append(f"_point {'<' if over.high_strict else '<='} {step.literal(over.high, step.unit)}")
    return Subrange(over, " and ".join(tests) or "true", lines)


def _side(table: Checker, side: str, step: ShortStep, unit: str) -> LimitLine:
    if not isinstance(table.raw[side], dict):
        return LimitLine(step.amount(table, side, unit, "any"))
    inner = table.table(side)
    line = _line(inner, step, unit, "any")
    inner.done()
    return line


def _line(table: Checker, step: ShortStep, unit: str, sign: Sign) -> LimitLine:
    # b is a plain factor: a field in % would make the limit a hundred times too wide.
    b = step.amount(table, "b", "", sign, None)
    a = step.amount(table, "a", unit, sign if b or sign == "any" else "positive", None)
    times = step.amount(table, "times", "", "any" if sign == "any" else "positive", None)
    if not table.raw.keys() & {"a", "b"}:
        table.report("", "profile.no-line")
    return LimitLine(a if a or b else Amount("1"), b, times)


def _below(one: Bounds, other: Bounds) -> bool:
    if one.high is None or other.low is None:
        return False
    return one.high < other.low or (one.high == other.low and (one.high_strict or other.low_strict))
