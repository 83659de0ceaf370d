"""A budget in full, as text: its table, its result, and what Monte Carlo says of it."""

from collections.abc import Iterator
from decimal import Decimal, localcontext
from itertools import pairwise

from ..calc import gum
from ..calc.exact import WORKING
from ..calc.rounding import last_place, to_place, to_significant
from ..engine.budgets.result import BudgetLine, Evaluated, Simulation
from ..model.message import Quantity, joined, msg, percent
from ..wording.words import Words
from .blocks import DASH, Block, Cell, Facts, Grid, Heading, Paragraph, Statement
from .plain import blocks_text

_LONGEST_BAR = 44
_SMALLEST_PLAIN = -6  # a smaller power of ten is written as such


def budget_text(found: Evaluated, words: Words, width: int) -> list[str]:
    report = _Report(found, words)
    with localcontext(WORKING):
        lines = blocks_text(report.linear(), width)
        if simulation := found.simulation:
            for part in (
                blocks_text(report.monte_carlo(simulation), width),
                report.histogram(simulation, width),
                blocks_text([report.verdict(simulation)], width),
            ):
                lines += ["", *part] if part else []
    return lines


def _place(u: Decimal) -> int | None:
    return last_place(to_significant(u)) if u else None


def _trimmed(value: Decimal, digits: int) -> Decimal:
    return to_significant(value, digits).normalize()


class _Report:
    def __init__(self, found: Evaluated, words: Words) -> None:
        self.found, self.words = found, words
        self.probability = percent((100 * found.probability).normalize())

    def number(self, value: Decimal, unit: str = "") -> str:
        """A row of zeros cannot be counted at a glance."""
        if value and value.is_finite() and (value.adjusted() < _SMALLEST_PLAIN or last_place(value) > 6):
            power = value.adjusted()
            return self.words(Quantity(f"{self.words(value.scaleb(-power))}e{self.words(power)}", unit))
        return self.words(Quantity(value, unit))

    def rounded(self, value: Decimal, place: int | None, unit: str = "") -> str:
        return self.number(_trimmed(value, 12) if place is None else to_place(value, place), unit)

    def interval(self, low: Decimal, high: Decimal, place: int | None) -> str:
        return f"{self.rounded(low, place)} … {self.rounded(high, place, self.found.unit)}"

    def linear(self) -> Iterator[Block]:
        found, words = self.found, self.words
        subject, combined, unit = found.subject, found.combined, found.unit
        yield Heading(words(subject.title or msg("profile.budget")))
        yield from (Paragraph(words(equation)) for equation in subject.equations)
        yield self._table()
        names = [term.name for term in subject.budget.terms]
        for (i, j), r in subject.budget.correlations.items():
            yield Paragraph(words(joined(f"r({names[i]}, {names[j]}) =", _trimmed(r, 4))))
        yield from (Paragraph(words(note)) for note in (*self._legend(), *found.notes))
        facts = {
            "budget.combined": self.number(to_significant(combined.u, 3), unit),
            "budget.effective-dof": self._dof(combined.dof),
            "budget.factor": words(joined(to_place(combined.k, -2), self._rule(), separator=" — ")),
        }
        yield Facts([(words(msg(key)), text) for key, text in facts.items()])
        value = self.rounded(found.value, _place(combined.expanded))
        result = f"{value} ± {self.number(to_significant(combined.expanded))}"
        yield Statement(words(joined(subject.symbol, "=", Quantity(f"({result})", unit) if unit else result)))

    def _legend(self) -> Iterator[object]:
        labels = {line.rule.symbol: self.words(line.rule.label) for line in self.found.lines}
        yield from (f"{symbol}: {label}" for symbol, label in labels.items() if label != symbol)
        budget, components = self.found.subject.budget, self.found.combined.components
        for group in gum.groups(len(components), budget.correlations):
            if len({components[place].dof for place in group}) > 1:
                yield msg("budget.mixed-dof", names=tuple(budget.terms[place].name for place in group))

    def _rule(self) -> object:
        budget, places = self.found.subject.budget, self.found.combined.rectangles
        if budget.coverage.k:
            return msg("budget.k-fixed")
        if places:
            key = "budget.k-rectangle" if len(places) == 1 else "budget.k-trapezoid"
            return msg(key, probability=self.probability, names=tuple(budget.terms[p].symbol for p in places))
        key = "budget.k-student" if self.found.combined.dof.is_finite() else "budget.k-normal"
        rule = msg(key, probability=self.probability)
        return rule if budget.coverage.rectangles == "none" else msg("budget.no-rectangle", rule=rule)

    def _dof(self, dof: Decimal) -> str:
        """Rounded down, as it is for k."""
        if dof >= 1000:
            return self.number(to_significant(dof, 3))
        return self.number((Decimal(int(dof * 10)) / 10).normalize())

    def _table(self) -> Grid:
        def row(line: BudgetLine) -> list[str]:
            place = _place(line.u)
            shape = line.component.distribution
            shape = "student" if shape == "normal" and line.component.dof.is_finite() else shape
            value = line.value
            if value is not None and place is not None and last_place(value) < place - 1:
                value = to_place(value, place - 1)
            return [
                line.rule.symbol,
                DASH if value is None else self.number(value if place is not None else _trimmed(value, 12)),
                self.number(_trimmed(line.u, 3), line.unit),
                self.words(msg(f"budget.{shape}")),
                self._dof(line.component.dof),
                DASH if line.sensitivity is None else self.number(_trimmed(line.sensitivity, 3)),
                self.number(to_significant(abs(line.component.u))),
                self.words(to_place(line.share, -1)),
            ]

        contribution = joined(
            "|c|·u", Quantity("", self.found.unit) if self.found.unit else None, separator=", "
        )
        head = (
            msg("budget.quantity"),
            msg("budget.estimate"),
            "u",
            msg("budget.law"),
            "ν",
            "c",
            contribution,
            "%",
        )
        rows = [list(map(self.words, head)), *map(row, self.found.lines)]
        kept = [column for column in range(len(head)) if any(texts[column] != DASH for texts in rows[1:])]
        cells = [[Cell(texts[column]) for column in kept] for texts in rows]
        return Grid(cells[:1], cells[1:])

    def _trials_place(self, simulation: Simulation) -> int | None:
        """The interval, unlike u, is sound whatever the tails."""
        place = _place(min(simulation.u, (simulation.high - simulation.low) / 2))
        return None if place is None else place - 1

    def monte_carlo(self, simulation: Simulation) -> Iterator[Block]:
        found, words, place = self.found, self.words, self._trials_place(simulation)
        expanded = found.combined.expanded
        facts = {
            "budget.mean": self.rounded(simulation.value, place, found.unit),
            "budget.deviation": self.number(to_significant(simulation.u, 3), found.unit),
            "budget.interval": self.interval(simulation.low, simulation.high, place),
            "budget.shortest": self.interval(*simulation.shortest, place),
            "budget.linear-interval": self.interval(found.value - expanded, found.value + expanded, place),
        }
        yield Heading(words(msg("budget.monte-carlo", trials=simulation.trials)))
        yield Facts([(words(msg(key, probability=self.probability)), text) for key, text in facts.items()])
        if simulation.heavy_tails:
            yield Paragraph(words(msg("budget.heavy-tails", names=simulation.heavy_tails)), "note")
        if simulation.undefined:
            yield Paragraph(words(msg("budget.undefined", count=simulation.undefined)), "note")

    def histogram(self, simulation: Simulation, width: int) -> list[str]:
        """Bins outside the interval are drawn lighter."""
        middles = [(low + high) / 2 for low, high in pairwise(simulation.edges)]
        if not middles:
            return []
        labels = [self.rounded(middle, _place(middles[1] - middles[0])) for middle in middles]
        size = max(map(len, labels))
        room = max(min(width - size - 2, _LONGEST_BAR), 1)
        lines = []
        for label, middle, count in zip(labels, middles, simulation.counts, strict=True):
            mark = "█" if simulation.low <= middle <= simulation.high else "░"
            lines.append(f"{label:>{size}} │{mark * round(room * count / max(simulation.counts))}")
        return lines

    def verdict(self, simulation: Simulation) -> Block:
        low, high = (self.number(to_significant(gap)) for gap in simulation.gaps)
        tolerance = self.number(simulation.tolerance, self.found.unit)
        gaps = msg("budget.gaps", low=low, high=high, tolerance=tolerance)
        return Statement(self.words(msg(f"budget.linear-{simulation.linear}")), [self.words(gaps)])
