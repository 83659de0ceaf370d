"""Operations against their requirements, the uncertainty budget and the chart."""

from collections.abc import Collection, Iterator
from decimal import Decimal

from ...calc.immutable import immutable, replace
from ...calc.rounding import to_place, to_significant
from ...engine.rules import rules_of
from ...model.assessment import Point
from ...model.decision import is_empty
from ...model.field import Field
from ...model.figure import Figure
from ...model.message import Quantity, joined, msg, percent
from ...model.profile import Step
from ..blocks import LEFT, Block, Cell, Chart, Grid, Paragraph, Plotted
from ..form import FormLine, Section
from ..record import Record, head_cells
from .quantities import conclusion_cell, figure_cell, figure_of, limit_text
from .series import batches

_MOST_PLOTTED = 24
_MOST_NAMED = 8  # more points than this go by their short names


@immutable
class _Operation:
    label: object
    clause: str
    conclusion: Cell
    result: Cell = Cell()
    requirement: str = ""


def operations(record: Record, section: Section) -> Iterator[Block]:
    found = [(line, item) for line in section.lines if (item := _operation(record, line))]
    if not found or (section.step and not record.points(section.step)):
        return
    sentences = record.blank and any(line.shows == "check" for line, _ in found)
    table = {
        "papers.number": [Cell(line.number) for line, _ in found],
        "papers.clause": [Cell(record.say(line.clause or item.clause)) for line, item in found],
        "papers.operation": [Cell(record.say(line.label or item.label), left=True) for line, item in found],
        "papers.required": [Cell(item.requirement, left=sentences) for _, item in found],
        "papers.result": [item.result for _, item in found],
        "papers.conclusion": [item.conclusion for _, item in found],
    }
    table = {
        key: cells
        for key, cells in table.items()
        if any(cell.text for cell in cells) or (record.blank and key == "papers.result")
    }
    name = list(table).index("papers.operation")
    rows = [list(row) for row in zip(*table.values(), strict=True)]
    for row in rows:  # a yes/no operation has no figures: its name takes their place
        if not record.blank and not any(cell.text for cell in row[name + 1 : -1]):
            row[name + 1 : -1] = [LEFT] * len(row[name + 1 : -1])
    yield Grid([head_cells(map(record.text, table))], rows, narrow=name, naming=name + 1)


def _operation(record: Record, line: FormLine) -> _Operation | None:
    profile, name = record.profile, line.name
    if line.shows == "check":
        return _check(record, next(field for field in profile.checks if field.key == name))
    if line.shows == "setup":
        return _setting(record, next(field for field in profile.setup if field.key == name))
    if record.blank:
        return None
    if line.shows == "summary":
        spec, figure = profile.summary[name], record.assessment.summary.get(name)
        return _figure(record, spec.label, spec.clause, figure, profile.steps.get(line.step))
    return _of_step(record, line)


def _check(record: Record, field: Field) -> _Operation | None:
    table = record.session.checks
    value = table.get(field.key)
    needed = record.applies(field.when, table) and record.applies(field.required, table)
    if record.blank:
        items = "\n".join(f"• {record.say(item)}" for item in field.items)
        asked = record.applies(field.when, table) and field.ask is True and field.required is False
        choice = Cell(f"{record.say(True)}  /  {record.say(False)}")
        return _Operation(field.label, field.clause, Cell(), choice, items) if needed or asked else None
    if value is None:
        return _Operation(field.label, field.clause, _absent(record, needed))
    return _Operation(field.label, field.clause, record.conformity(value))


def _absent(record: Record, needed: bool) -> Cell:
    return Cell(record.text("papers.not-done" if needed else "papers.not-required"), "note")


def _setting(record: Record, field: Field) -> _Operation | None:
    address = ("setup", *field.path)
    value = record.session.get(*address)
    if value is None and not record.applies(field.when, record.session.setup):
        return None
    faults = {finding.status for finding in record.assessment.findings if finding.address == address}
    met = None if value is None or "incomplete" in faults else not faults & {"fail", "invalid"}
    if record.profile.calibration and not field.limits:
        met = None
    result = Cell(record.entry(field, value, address, unit=True, gap=" "))
    return _Operation(field.label, field.clause, record.conformity(met), result, record.limits(field))


def _settled(record: Record) -> bool:
    """Whether the worst of the series so far is the worst of all."""
    return record.assessment.valid and not any(
        finding.status == "incomplete" and finding.address[:1] == ("series",)
        for finding in record.assessment.findings
    )


def _figure(
    record: Record, label: object, clause: str, figure: Figure | None, step: Step | None
) -> _Operation:
    if figure is None:
        needed = step is None or record.applies(step.when, {})
        return _Operation(label, clause, _absent(record, needed))
    failed = figure.within is False and record.assessment.valid
    return _Operation(
        label,
        figure.limit_clause or clause,
        conclusion_cell(record, figure if failed or _settled(record) else None),
        figure_cell(record, figure, unit=True),
        limit_text(record, figure, unit=True),
    )


def _of_step(record: Record, line: FormLine) -> _Operation:
    """The worst of a figure's values, over all of a step's series or those that the line picks."""
    step = record.profile.steps[line.step]
    spec, points = step.figures[line.name], record.points(step.id)
    picked = [point for point in points if _is_picked(point, line)]
    figures = [figure for point in picked if (figure := figure_of(point, line.name))]
    other_kind = line.kinds and record.session.head.kind not in line.kinds
    if other_kind or (line.where and not picked and record.assessment.reduced_scope):
        return _Operation(step.title, spec.clause, _absent(record, needed=False))
    worst = max(figures, key=lambda figure: (figure.within is False, abs(figure.value)), default=None)
    operation = _figure(record, step.title, spec.clause, worst, step)
    if worst is None:
        return operation
    if line.span:
        operation = _span(record, line, picked, operation, worst)
    # A series may fail with no figures, and then nothing says that the step's limits were met.
    if worst.within is not False and any(not point.figures for point in points):
        operation = replace(operation, conclusion=record.conformity(None))
    return replace(operation, requirement=record.say(line.requirement) or operation.requirement)


def _is_picked(point: Point, line: FormLine) -> bool:
    return all(
        (figure := figure_of(point, name)) and figure.value in values for name, values in line.where.items()
    )


def _span(
    record: Record, line: FormLine, points: list[Point], operation: _Operation, worst: Figure
) -> _Operation:
    figures = [figure for point in points if (figure := figure_of(point, line.span))]
    if not figures:
        return operation
    low, high = (end(figures, key=lambda figure: figure.value).shown for end in (min, max))
    operation = replace(
        operation, result=Cell(record.text("common.span", low=low.value, high=high), "strong")
    )
    if worst.within is False:
        return operation
    open_ = any(f.clause == line.clause and f.status != "pass" for f in record.assessment.findings)
    return replace(operation, conclusion=record.conformity(True if _settled(record) and not open_ else None))


def budget(record: Record, section: Section) -> Iterator[Block]:
    step = record.profile.steps[section.step]
    points = [point for point in record.points(step.id) if point.full and point.budget]
    if not points:
        return
    bar = step.figures.get(step.bar)
    unit = bar.unit if bar else ""
    totals = [step.figures[line.name] for line in section.lines]
    if bar and bar not in totals:
        totals.insert(0, bar)
    terms = {(record.say(term.label), term.symbol): None for point in points for term in point.budget}
    rows = []
    for point in points:
        own = {(record.say(term.label), term.symbol): term for term in point.budget}
        row = [Cell(record.name(point) or record.say(point.title), left=True)]
        for key in terms:
            term = own.get(key)
            u = term and to_significant(term.u, 2, record.profile.rounding)
            share = term and percent(to_place(term.share, 0, record.profile.rounding))
            row.append(Cell(f"{record.say(u)} ({record.say(share)})" if term else record.nothing))
        rows.append([*row, *(figure_cell(record, figure_of(point, spec.name)) for spec in totals)])
    labels = [
        record.text("papers.point"),
        *(record.label(name, unit, record.symbol(sign)) for name, sign in terms),
    ]
    labels += [record.label(None, spec.unit, record.symbol(spec.symbol)) for spec in totals]
    yield Grid([head_cells(labels)], rows, record.text("papers.budget"))
    yield from _correlations(record, step, [symbol for _, symbol in terms])


def _correlations(record: Record, step: Step, shown: Collection[str]) -> Iterator[Block]:
    """Without them, the terms of the table would not add up to its total."""
    rules = rules_of(record.profile).of(step.id).budget
    pairs = []
    for places, r in rules.correlations.items():
        symbols = [rules.terms[place].symbol for place in places]
        if all(symbol in shown for symbol in symbols):
            pairs.append(joined(f"r({', '.join(map(record.symbol, symbols))}) =", r))
    if pairs:
        yield Paragraph(record.text("papers.correlations", pairs=joined(*pairs, separator="; ")), "note")


def _acceptance(figure: Figure) -> tuple[Decimal | None, Decimal | None]:
    decision = figure.decision
    if decision is None or decision.acceptance == figure.limit or is_empty(decision.acceptance):
        return None, None
    return decision.acceptance.low, decision.acceptance.high


def chart(record: Record, section: Section) -> Iterator[Block]:
    step = record.profile.steps[section.step]
    points = [p for p in record.points(step.id) if (f := figure_of(p, step.chart)) and f.value.is_finite()]
    plotted = []
    for point in points:
        figure, bar = point.figures[step.chart], figure_of(point, step.bar)
        name = record.name(point) if len(points) <= _MOST_NAMED else ""
        plotted.append(
            Plotted(
                name or record.say(point.short),
                record.say(figure.shown),
                figure.value,
                abs(bar.value) if bar and bar.value.is_finite() else Decimal(0),
                figure.limit and figure.limit.low,
                figure.limit and figure.limit.high,
                figure.within is not False,
                *_acceptance(figure),
            )
        )
    if len(plotted) < 2:  # the table says all there is to say of one point
        return
    limited = any(point.low is not None or point.high is not None for point in plotted)
    spec = step.figures[step.chart]
    legend = [msg("papers.chart-limits")] if limited else []
    if any(point.accepted_low is not None or point.accepted_high is not None for point in plotted):
        legend.append(msg("papers.chart-acceptance"))
    if any(point.bar for point in plotted):
        legend.append(msg("papers.chart-bars", symbol=step.figures[step.bar].symbol))
    lines = (line for other in record.form.protocol if other.step == step.id for line in other.lines)
    labels = (line.label for line in lines if line.shows == "figure" and line.name == spec.name)
    label = next(filter(None, labels), spec.label)
    caption = record.figure_label(spec, label)
    if legend:
        text = record.text("judge.in-brackets", text=tuple(legend))
        sign = step.figures[step.bar].symbol if step.bar else ""
        caption += " " + text.replace(sign, record.symbol(sign))
    for batch in batches(plotted, _MOST_PLOTTED):
        yield Chart(caption, batch, record.words.language)


def attested(record: Record, section: Section) -> Iterator[Block]:
    """The table of an attestation certificate. The lines name the value's figure, then its errors'."""
    value, *errors = section.lines
    rows = []
    for point in record.assessment.points:
        if figure := figure_of(point, value.name):
            label = record.say(value.label or figure.spec.label)
            bounds = [joined("±", f.shown, separator="") for e in errors if (f := figure_of(point, e.name))]
            name = record.name(point)
            cells = [
                Cell(str(len(rows) + 1)),
                Cell(f"{label} ({name})" if name else label, left=True),
                Cell(record.say(point.result or figure.shown), "strong"),
                Cell(record.say(joined(*bounds, separator="; "))),
            ]
            rows.append(cells)
    keys = ("papers.number", "papers.characteristic", "papers.obtained", "papers.accuracy")
    if rows:
        yield Grid([head_cells(map(record.text, keys))], rows, narrow=1)


def instruction(record: Record, section: Section) -> Iterator[Block]:
    """What a worksheet says before a step's table."""
    step = record.profile.steps[section.step]
    wait = step.wait and msg("papers.wait", time=Quantity(step.wait, "s"))
    if text := record.say(joined(step.instruction, wait or None)):
        yield Paragraph(text, "note")
