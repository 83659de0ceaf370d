"""A whole session while its rules conclude on it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from ..model.assessment import Finding, Status
from ..model.field import Bounds, Table
from ..model.figure import Figure
from ..model.formula import Formula
from ..model.message import Message
from ..model.profile import Step
from ..model.session import Address, Session, is_live
from .measurement import Measurement, make_figure, verdict_on


@dataclass(slots=True)
class Sheet:
    session: Session
    measurements: list[Measurement]
    findings: list[Finding] = field(default_factory=list)
    summary: dict[str, Figure] = field(default_factory=dict)
    scope: list[Message] = field(default_factory=list)
    reduced_scope: bool = False
    notes: list[Message] = field(default_factory=list)

    @property
    def setup(self) -> Table:
        return self.session.get("setup") or {}

    def setting(self, key: str) -> Any:
        """Return a value of the setup, or its default."""
        return self.setup.get(key, next(f.default for f in self.session.profile.setup if f.key == key))

    def live(self, step: Step | str | None) -> list[Measurement]:
        """Return the series that count, whether or not they have all their readings."""
        name = step.id if isinstance(step, Step) else step
        return [m for m in self.measurements if m.started and is_live(m.table) and name in (None, m.step.id)]

    def having(self, step: Step | str | None, figure: str) -> list[Measurement]:
        return [series for series in self.live(step) if series.full and figure in series.figures]

    def find(self, status: Status, clause: str, message: Message, *address: str | int) -> None:
        self.findings.append(Finding(status, clause, message, address))

    def forecast(self, clause: str, message: Message, *address: str | int) -> None:
        self.findings.append(Finding("warning", clause, message, address, forecast=True))

    def figure(
        self, name: str, value: Decimal, formula: Formula, limit: Bounds | None = None, clause: str = ""
    ) -> None:
        spec = self.session.profile.summary[name]
        self.summary[name] = make_figure(self.session, spec, value, formula, limit, clause)

    def hold(self, name: str, address: Address = ()) -> None:
        self.findings.append(verdict_on(self.summary[name], address))

    def largest(self, name: str, series: Iterable[Measurement], figure: str) -> None:
        """Sum up a figure by its value that is largest in size, with its sign and its limit."""
        figures = [item.figures[figure] for item in series]
        if figures:
            top = max(figures, key=lambda item: abs(item.value))
            inputs = {f"x{index}": item.value for index, item in enumerate(figures)}
            function = "max|·|" if top.spec.signed else "max"
            text = f"{function}({'; '.join(f'{{{key}}}' for key in inputs)})"
            self.figure(
                name,
                top.value,
                Formula(text, inputs, f"{function}({top.spec.symbol})"),
                top.limit,
                top.limit_clause,
            )
