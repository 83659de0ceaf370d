"""The quantities of a step, each with a cell for every series. The tables arrange these."""

from collections.abc import Iterator, Sequence

from ...calc.immutable import immutable, replace
from ...model.assessment import Point
from ...model.explain import is_clause
from ...model.field import Field
from ...model.figure import Figure
from ...model.message import Quantity, msg
from ...model.profile import FigureSpec, Step
from ..blocks import Cell
from ..form import FormLine, names_shown
from ..record import ANGLE_UNITS, Record
from .angles import as_read


@immutable
class Listed:
    label: str
    cells: Sequence[Sequence[Cell]]  # for each series: one cell, or one for each reading
    repeated: bool = False
    number: str = ""
    unit: str = ""  # the end of the label
    computed: bool = False

    def nth(self, index: int) -> str:
        """Label one of its readings."""
        name = self.label.removesuffix(self.unit)
        number = f"({index + 1})" if self.computed else index + 1  # a bare number would join the symbol
        return f"{name} {number}{self.unit}" if max(map(len, self.cells)) > 1 else self.label


def figure_of(point: Point, name: str) -> Figure | None:
    """The figures of a short series are provisional, and no paper prints them."""
    return point.figures.get(name) if point.full else None


def figure_cell(record: Record, figure: Figure | None, *, unit: bool = False) -> Cell:
    if figure is None:
        return Cell(record.nothing)
    shown = figure.shown
    style = "plain"
    if figure.within is not None:
        style = "strong" if figure.within else "bad"
    return Cell(
        record.say(shown if unit or shown.unit in ANGLE_UNITS else Quantity(shown.value, "", shown.signed)),
        style,
    )


def conclusion_cell(record: Record, figure: Figure | None) -> Cell:
    decision = figure and figure.decision
    if decision and decision.outcome not in ("pass", "fail"):
        return Cell(record.say(decision.worded), "plain" if decision.accepts else "bad")
    return record.conformity(figure and figure.within)


def _of_decision(figure: Figure | None, line: FormLine) -> object:
    if figure is None or figure.decision is None:
        return None
    if line.shows == "probability":
        return figure.decision.shown_probability
    acceptance = figure.shown_acceptance
    return acceptance and acceptance.brief(figure.spec.unit if figure.spec.unit in ANGLE_UNITS else "")


def limit_text(record: Record, figure: Figure | None, *, unit: bool = False) -> str:
    limit = figure and figure.shown_limit
    if figure is None or limit is None:
        return record.nothing
    return record.say(limit.brief(figure.spec.unit if unit or figure.spec.unit in ANGLE_UNITS else ""))


def quantities(
    record: Record, step: Step, points: Sequence[Point], lines: Sequence[FormLine]
) -> list[Listed]:
    """Return what the lines name, but for whatever none of these series has."""
    found = []
    for line in lines:
        for listed in _of_line(record, step, points, line):
            found.append(replace(listed, number=line.number))
    return found


def _of_line(record: Record, step: Step, points: Sequence[Point], line: FormLine) -> Iterator[Listed]:
    match line.shows:
        case "field":
            yield from of_input(record, step.field(line.name), points, line)
        case "inputs":
            for field in sorted(step.fields, key=lambda field: bool(field.count)):
                if field.key not in step.each:
                    yield from of_input(record, field, points)
        case _ if record.blank:
            return
        case "figures" | "limited":
            for each in _figure_lines(record, step, points, every=line.shows == "figures"):
                yield from _of_figure(record, step.figures[each.name], points, each)
        case "result":
            if any(point.result for point in points):
                cells = [[Cell(record.say(point.result) or record.nothing, "strong")] for point in points]
                yield Listed(record.say(line.label or msg("papers.result")), cells)
        case _:
            yield from _of_figure(record, step.figures[line.name], points, line)


def _figure_lines(record: Record, step: Step, points: Sequence[Point], *, every: bool) -> Iterator[FormLine]:
    """List a step's figures: every one, or those that have a limit and those that explain them."""
    for spec in _in_order(record, step, points):
        figures = (figure_of(point, spec.name) for point in points)
        limited = any(figure and figure.limit for figure in figures)
        if every or limited or spec.live or spec.name == step.bar:
            yield FormLine("figure", spec.name)
        if limited:
            yield from (FormLine(shows, spec.name) for shows in ("limit", "acceptance", "probability", "met"))


def _in_order(record: Record, step: Step, points: Sequence[Point]) -> list[FigureSpec]:
    """Return the figures as they are computed, but for those of each reading that a sheet shows."""
    sheets = [
        section for section in record.form.protocol if section.step == step.id and section.part == "sheet"
    ]
    shown = names_shown(sheets, "figure")
    fullest = sorted(points, key=lambda point: -len(point.figures))
    names = dict.fromkeys(name for point in fullest for name in (*point.rows, *point.figures))
    return [step.figures[name] for name in names if name not in shown]


def of_input(
    record: Record, field: Field, points: Sequence[Point], line: FormLine | None = None
) -> Iterator[Listed]:
    line = line or FormLine("field", field.key)
    unit = "" if field.type == "angle" else field.unit
    name = line.label or (None if line.symbol and not record.blank else field.label)
    label = record.label(name, unit, record.symbol(line.symbol))
    if field.count:
        if not any(point.table.get(field.key) or point.step.field(field.key).required for point in points):
            return
        readings = [list(_readings(record, field, point)) for point in points]
        yield Listed(label, readings, repeated=True, unit=record.unit(unit))
        return
    applies = [record.applies(field.when, point.table) for point in points]
    values = [
        point.table.get(field.key, field.default if asked and not record.blank else None)
        for point, asked in zip(points, applies, strict=True)
    ]
    wanted = record.blank and (field.required or field.ask or field.default is not None)
    if any(value is not None for value in values) or (any(applies) and (wanted or field.required is True)):
        cells = [
            [
                record.cell(field, value, ("series", point.id, field.key), point)
                if asked or value is not None
                else Cell("—")
            ]
            for point, value, asked in zip(points, values, applies, strict=True)
        ]
        yield _with_limits(Listed(label, cells), [_formula_limit(record, field, point) for point in points])


def _formula_limit(record: Record, field: Field, point: Point) -> str:
    """The procedure's text gives a fixed limit; what a formula comes to, only the paper can."""
    return "" if field.limits else record.limits(field, point, unit=False)


def _with_limits(listed: Listed, limits: Sequence[str]) -> Listed:
    """One that all the series share stands in the label, and any other beside its value."""
    if len(set(limits)) == 1:
        return replace(listed, label=listed.label + (limits[0] and f" ({limits[0]})"))
    cells = [
        [replace(cell, text=cell.text + (limit and f"\n({limit})")) for cell in own]
        for own, limit in zip(listed.cells, limits, strict=True)
    ]
    return replace(listed, cells=cells)


def _readings(record: Record, field: Field, point: Point) -> Iterator[Cell]:
    values = point.table.get(field.key, ())
    files = {item.get("reading") for item in point.table.get("spectra", ())}
    for index, value in enumerate(values):
        cell = record.cell(field, value, ("series", point.id, field.key, index), point)
        if index + 1 in files and not cell.text.endswith(sign := record.sign("spectrum")):
            cell = replace(cell, text=cell.text + sign)
        yield cell
    count = point.step.field(field.key).count  # a formula may give each series its own
    least = max(count, field.advised) if record.blank else count
    yield from [Cell(record.nothing)] * (least - len(values))


def _of_reading(record: Record, figure: Figure, point: Point) -> Cell:
    angle = as_read(figure, point)
    return Cell(record.say(angle)) if angle else figure_cell(record, figure)


def _of_figure(record: Record, spec: FigureSpec, points: Sequence[Point], line: FormLine) -> Iterator[Listed]:
    own = record.symbol(line.symbol or spec.symbol)
    label = record.label(line.label, spec.unit, own) if line.symbol else record.figure_label(spec, line.label)
    rows = [point.rows.get(spec.name, ()) if point.full else () for point in points]
    if any(rows) and line.shows == "figure":
        each = [[_of_reading(record, f, p) for f in row] for p, row in zip(points, rows, strict=True)]
        yield Listed(label, each, repeated=True, computed=True, unit=record.unit(spec.unit))
    figures = [figure_of(point, spec.name) for point in points]
    if not any(figure and (figure.limit or line.shows == "figure") for figure in figures):
        return
    clause = next((figure.limit_clause for figure in figures if figure and figure.limit_clause), "")
    if line.shows == "limit":
        key = "papers.limit-of-error" if spec.name.endswith("error") else "papers.limit"
        label = record.label(line.label or msg(key), spec.unit, "" if line.label else own)
        cells = [Cell(limit_text(record, figure)) for figure in figures]
    elif line.shows in ("acceptance", "probability"):
        decisions = [figure.decision for figure in figures if figure and figure.decision]
        if not any(decision.r or line.shows == "probability" for decision in decisions):
            return
        unit = spec.unit if line.shows == "acceptance" else ""
        label = record.label(line.label or msg(f"decision.{line.shows}"), unit)
        cells = [Cell(record.say(_of_decision(figure, line)) or record.nothing) for figure in figures]
    elif line.shows == "met":
        key = "papers.met-clause" if is_clause(clause) else "papers.conclusion"
        label = record.say(line.label or msg(key, clause=clause))
        others = (f for point in points for f in point.figures.values() if f.spec.name != spec.name)
        if not line.label and any(other.limit and other.limit_clause == clause for other in others):
            label += f" ({own})"
        pairs = zip(points, figures, strict=True)
        cells = [conclusion_cell(record, figure if p.judged else None) for p, figure in pairs]
    else:
        cells = [figure_cell(record, figure) for figure in figures]
    yield Listed(label, [[cell] for cell in cells])
