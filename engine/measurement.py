"""One series while its rules work on it: they read inputs and record figures and findings here."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from decimal import Decimal
from typing import Any

from ..calc import gost, statistics
from ..calc.exact import settle
from ..calc.rounding import last_place
from ..model.assessment import Finding, Status
from ..model.field import Bounds, Field, Table
from ..model.figure import Figure, Term
from ..model.formula import Formula, mean_of, spread_of
from ..model.message import Message, joined, msg
from ..model.profile import FigureSpec, Step
from ..model.session import Address, Session
from .findings import missing


class Unfinished(Exception):
    """A rule can go no further. `finding` names the missing input, if one is the cause."""

    def __init__(self, finding: Finding | None = None) -> None:
        self.finding = finding


def make_figure(
    session: Session,
    spec: FigureSpec,
    value: Decimal,
    formula: Formula | None,
    limit: Bounds | None = None,
    clause: str = "",
) -> Figure:
    if limit is not None:
        limit = replace(limit, low=limit.low and settle(limit.low), high=limit.high and settle(limit.high))
    return Figure(spec, settle(value), formula, limit, clause, session.profile.rounding)


def verdict_on(figure: Figure, address: Address, owner: object = None, status: Status = "fail") -> Finding:
    limit = figure.shown_limit or Bounds()
    message = msg(
        "judge.within" if figure.within else "judge.beyond",
        what=joined(owner, figure.spec.label, separator=", "),
        value=figure.shown,
        bounds=limit.worded(figure.spec.unit),
    )
    return Finding("pass" if figure.within else status, figure.limit_clause, message, address)


class Measurement:
    def __init__(self, session: Session, step: Step, table: Table, *, title: object, started: bool) -> None:
        self.session, self.step, self.table, self.title, self.started = session, step, table, title, started
        self.short = title
        self.address: Address = ("series", table["id"])
        lengths = {column.key: len(table.get(column.key, ())) for column in step.columns}
        self.full = all(lengths[column.key] >= column.count for column in step.columns) and (
            len({lengths[key] for key in step.paired}) <= 1
        )
        self._pairs = min((lengths[key] for key in step.paired), default=0)
        self.judged = False
        self.figures: dict[str, Figure] = {}
        self.findings: list[Finding] = []
        self.standard_faults: list[Finding] = []  # these hold even while the series is short
        self.terms: tuple[Term, ...] = ()
        self.rows: dict[str, tuple[Figure, ...]] = {}
        self.expected: dict[str, Decimal] = {}
        self.watched: dict[str, Sequence[Decimal]] = {}  # where a slip in a column shows best
        self.hints: list[Message] = []
        self.result: Message | None = None
        self.wait, self.wait_after = step.wait, "readings"

    def copy_for(self, session: Session) -> "Measurement":
        """Return a copy that the rules can conclude on without changing this one."""
        twin = copy(self)
        twin.session, twin.figures, twin.rows = session, dict(self.figures), dict(self.rows)
        twin.findings, twin.hints = list(self.findings), list(self.hints)
        return twin

    def __getitem__(self, name: str) -> Decimal:
        """Return a figure recorded before."""
        return self.figures[name].value

    # Inputs. One that is missing ends the rule, and makes the series incomplete.

    def need(self, key: str) -> Any:
        return self._input(self.step.fields, key, self.table, self.address, self.title)

    def setup(self, key: str) -> Any:
        return self._input(self.session.profile.setup, key, self.session.get("setup") or {}, ("setup",), None)

    def own_or_setup(self, key: str, setup_key: str) -> Any:
        return self.table[key] if key in self.table else self.setup(setup_key)

    def standard(self, key: str) -> Any:
        name = self.need("standard")
        table = self.session.get("standards", name)
        return self._input(
            self.session.profile.reference, key, table, ("standards", name), table.get("name", name)
        )

    def member(self, ref: str, key: str) -> Any:
        """Return a value of the setup's table that `ref` names, such as the prism's n₀."""
        name, path = self.need(ref), tuple(self.step.field(ref).to.split("."))
        collection = next(item for item in self.session.profile.collections if item.id == path[-1])
        owner = joined(collection.noun, name)
        return self._input(collection.fields, key, self.session.get(*path, name), (*path, name), owner)

    def column(self, key: str, least: int = 1) -> list[Any]:
        """Return the readings so far; of a paired column, those that have their pair."""
        values = self.table.get(key, [])
        if key in self.step.paired:
            values = values[: self._pairs]
        if len(values) < least:
            raise Unfinished
        return values

    def _input(self, fields: Iterable[Field], key: str, table: Table, base: Address, owner: object) -> Any:
        field = next(item for item in fields if item.key == key)
        value = field.value_in(table)
        if value is None and field.default is None:
            raise Unfinished(missing(field, (*base, *field.path), self.step.clause, owner))
        return field.default if value is None else value

    # Results

    def figure(
        self, name: str, value: Decimal, text: str | Formula = "", inputs: Mapping[str, Any] | None = None
    ) -> Decimal:
        """Record a figure. A symbol in braces that is not among `inputs` is that of an earlier figure."""
        formula = text if isinstance(text, Formula) else self._formula(text, inputs or {})
        self.figures[name] = make_figure(self.session, self.step.figures[name], value, formula)
        return value

    def _formula(self, text: str, inputs: Mapping[str, Any]) -> Formula | None:
        known = {f.spec.symbol: f.value for f in self.figures.values() if f"{{{f.spec.symbol}}}" in text}
        return Formula(text, {**known, **inputs}) if text else None

    def limit(self, name: str, limit: Bounds, clause: str) -> Figure:
        """Give a figure its limit, for a rule that words the finding itself."""
        figure = self.figures[name]
        self.figures[name] = make_figure(
            self.session, figure.spec, figure.value, figure.formula, limit, clause
        )
        return self.figures[name]

    def hold(self, name: str, limit: Bounds, clause: str, status: Status = "fail") -> None:
        self.findings.append(verdict_on(self.limit(name, limit, clause), self.address, self.title, status))

    def find(self, status: Status, clause: str, message: Message, *keys: str | int) -> None:
        message = msg("common.at", place=self.title, cause=message)
        self.findings.append(Finding(status, clause, message, (*self.address, *keys)))

    def fault_standard(self, clause: str, message: Message, key: str) -> None:
        name = self.need("standard")
        message = msg("common.at", place=self.session.get("standards", name, "name") or name, cause=message)
        self.standard_faults.append(Finding("invalid", clause, message, ("standards", name, key)))

    def row(self, name: str, values: Iterable[tuple[Decimal, Formula | None]]) -> None:
        """Record a figure for each reading, such as each mass."""
        spec = self.step.figures[name]
        self.rows[name] = tuple(make_figure(self.session, spec, *pair) for pair in values)

    def budget(self, terms: Iterable[tuple[Message, str, Decimal]]) -> None:
        terms = list(terms)
        variance = sum((u * u for _, _, u in terms), Decimal(0))
        self.terms = tuple(
            Term(*term, 100 * term[2] ** 2 / variance if variance else Decimal(0)) for term in terms
        )

    def placed(self, figure: Figure) -> Figure:
        """Round a value like its uncertainty; until there is one, to a place beyond the readings."""
        return self.placed_row((figure,))[0]

    def placed_row(self, row: tuple[Figure, ...]) -> tuple[Figure, ...]:
        if not row or not row[0].spec.like:
            return row
        spec = row[0].spec
        like = self.figures.get(spec.like)
        place = like.shown_place() if like else None
        if place is None:
            readings = (value for value in self.table.get("readings", ()) if isinstance(value, Decimal))
            same_unit = any(c.key == "readings" and c.unit.startswith(spec.unit) for c in self.step.columns)
            place = min((last_place(value) - 1 for value in readings), default=None) if same_unit else None
        return tuple(
            Figure(f.spec, f.value, f.formula, f.limit, f.limit_clause, f.rounding, place) for f in row
        )

    # Figures that several procedures share

    def mean(self, values: Sequence[Decimal], symbol: str, name: str = "mean") -> Decimal:
        return self.figure(name, statistics.mean(values), mean_of(values, symbol))

    def spread(self, name: str, values: Sequence[Decimal], symbol: str, *, of_mean: bool = True) -> Decimal:
        if len(values) < 2:
            raise Unfinished
        value = statistics.deviation_of_mean(values) if of_mean else statistics.deviation(values)
        return self.figure(name, value, spread_of(values, statistics.mean(values), symbol, of_mean=of_mean))

    def composition(self, name: str, *, s: Decimal, theta: Decimal, t: Decimal) -> Decimal:
        """Record `s_total`, `k` and the bound K·S_Σ of GOST R 8.736-2011, section 9."""
        inputs = {"S": s, "Θ": theta, "t": t}
        total = self.figure("s_total", gost.total_deviation(s=s, theta=theta), "√({Θ}²/3 + {S}²)", inputs)
        text = "({t}·{S} + {Θ})/({S} + {Θ}/√3)" if s or theta else ""
        factor = self.figure("k", gost.composition_factor(s=s, theta=theta, t=t), text, inputs)
        return self.figure(name, factor * total, "{K}·{S_Σ}", {"K": factor, "S_Σ": total})
