"""Three ways to lay a step's series out: one to a column, one to a row, or one to a band of rows."""

from collections.abc import Iterator, Sequence
from math import ceil
from typing import TypeVar

from ...calc.immutable import replace
from ...model.assessment import Point
from ...model.explain import clause_note
from ...model.message import joined, msg
from ...model.profile import Step
from ...wording.reasons import as_reason
from ..blocks import ABOVE, LEFT, Block, Cell, Facts, Grid, Heading, Paragraph, Row
from ..form import FormLine, Section, names_shown
from ..record import Record, head_cells
from .quantities import Listed, of_input, quantities

_MOST_COLUMNS = 6
_MOST_IN_A_ROW = 12
_CHARACTERS_ACROSS = 90  # of readings, in one row of a sheet
T = TypeVar("T")


def batches(items: Sequence[T], most: int) -> list[Sequence[T]]:
    """Split evenly: seven by six is four and three."""
    size = ceil(len(items) / ceil(len(items) / most)) if items else 1
    return [items[start : start + size] for start in range(0, len(items), size)]


def _naming(record: Record, step: Step, points: Sequence[Point]) -> list[Listed]:
    """The inputs that tell a step's points apart; where it has none, the points' numbers."""
    if not step.each and any(map(record.name, points)):
        return [Listed(record.text("papers.point"), [[Cell(record.name(point))] for point in points])]
    return [item for key in step.each for item in of_input(record, step.field(key), points)]


def _caption(record: Record, section: Section, step: Step) -> str:
    if not section.caption:
        return ""
    return record.say(joined(step.title, clause_note(step.clause)))


def _longest(item: Listed) -> int:
    return max(map(len, item.cells))


def _at(record: Record, cells: Sequence[Cell], index: int) -> Cell:
    return cells[index] if index < len(cells) else Cell(record.nothing)


def columns(record: Record, section: Section) -> Iterator[Block]:
    step = record.profile.steps[section.step]
    for points in batches(record.points(step.id), _MOST_COLUMNS):
        listed = quantities(record, step, points, section.lines)
        naming = _naming(record, step, points)
        plain = all(not item.repeated and item.cells[0][0].style != "bad" for item in listed)
        if len(points) == 1 and listed and plain and not section.caption:  # two abreast take half the room
            yield Facts([(item.label, item.cells[0][0].text) for item in (*naming, *listed)])
            continue
        numbered = any(item.number for item in listed) and not record.blank
        head = [_naming_row(item, numbered=numbered) for item in naming]
        rows = [[Cell(number), *row] if numbered else row for number, row in _lines(record, points, listed)]
        caption = _caption(record, section, step)
        if rows and record.blank:
            yield Grid([], [*head, *rows], caption)
        elif rows:
            narrow = 1 if numbered else 0
            yield Grid(head, rows, caption, narrow=narrow, naming=narrow + 1)


def _naming_row(item: Listed, *, numbered: bool) -> Row:
    label = Cell(item.label, "label", left=True)
    names = [Cell(cells[0].text, "label" if cells[0].text else "plain") for cells in item.cells]
    return [label, LEFT, *names] if numbered else [label, *names]


def _lines(record: Record, points: Sequence[Point], listed: Sequence[Listed]) -> Iterator[tuple[str, Row]]:
    """Yield each row of a table of columns, after its number in the form."""
    if any(point.table.get("times") for point in points):
        yield "", [Cell(record.text("fields.time"), left=True), *(_times(record, point) for point in points)]
    for item in listed:
        for index in range(_longest(item)):
            cells = [_at(record, cells, index) for cells in item.cells]
            yield item.number, [Cell(item.nth(index), left=True), *cells]


def _times(record: Record, point: Point) -> Cell:
    times = point.table.get("times")
    return Cell(f"{times[0]:%H:%M}–{times[-1]:%H:%M}" if times else record.nothing)


def rows(record: Record, section: Section) -> Iterator[Block]:
    step = record.profile.steps[section.step]
    points = record.points(step.id)
    shown = quantities(record, step, points, section.lines) if points else []
    if not shown:
        return
    listed = [*_naming(record, step, points), *shown]
    if sum(map(_longest, listed)) > _MOST_IN_A_ROW:
        yield from columns(record, section)
        return
    upper: list[Cell] = []
    lower: list[Cell] = []
    for item in listed:
        count = _longest(item)
        upper += [Cell(item.label, "label"), *[LEFT] * (count - 1)]
        lower += head_cells(str(n + 1) for n in range(count)) if count > 1 else [ABOVE]
    body = [
        [_at(record, item.cells[number], index) for item in listed for index in range(_longest(item))]
        for number in range(len(points))
    ]
    head = [upper, lower] if any(_longest(item) > 1 for item in listed) else [upper]
    yield Grid(head, body, _caption(record, section, step))


def sheet(record: Record, section: Section) -> Iterator[Block]:
    step = record.profile.steps[section.step]
    if points := record.points(step.id):
        yield _sheet(record, step, points, section, _caption(record, section, step))


def _sheet(record: Record, step: Step, points: Sequence[Point], section: Section, caption: str) -> Grid:
    """Readings run across; a series' single values stand beside all its rows."""
    named = names_shown([section], "field")
    brief = {field.key: field.heading for field in step.columns}
    lines = [*(FormLine("field", key) for key in brief if key not in named), *section.lines]
    lines = [
        replace(line, label=line.label or brief.get(line.name)) if line.shows == "field" else line
        for line in lines
    ]
    listed = quantities(record, step, points, lines)
    repeated = [item for item in listed if item.repeated]
    # Single values stand before the readings only where the form has placed every column itself.
    first = listed.index(repeated[0]) if repeated and named >= brief.keys() else 0
    before = [*_naming(record, step, points), *listed[:first]]
    after = [item for item in listed[first:] if not item.repeated]
    longest = max(map(_longest, repeated), default=1)
    texts = (cell.text for item in repeated for cells in item.cells for cell in cells)
    widest = max((len(word) for text in texts for word in text.split()), default=1)
    most = min(section.across or (5 if record.blank else 10), max(1, _CHARACTERS_ACROSS // widest))
    across = len(batches(range(longest), most)[0])
    labels = [item.label for item in before] + [record.text("papers.quantity")]
    head = head_cells([*labels, *(str(n + 1) for n in range(across)), *(item.label for item in after)])
    body: list[Row] = []
    for number in range(len(points)):
        band: list[list[Cell]] = []
        count = max((len(item.cells[number]) for item in repeated), default=1)
        for start in range(0, count, across):
            indices = range(start, start + across)
            if start:
                band.append(head_cells(["", *(str(index + 1) if index < count else "" for index in indices)]))
            for item in repeated:
                if cells := item.cells[number][start : start + across]:
                    band.append([Cell(item.label, left=True), *cells, *_rest(record, across - len(cells))])
        for index, row in enumerate(band or [[Cell()] * (across + 1)]):
            left = [ABOVE if index else item.cells[number][0] for item in before]
            right = [ABOVE if index else item.cells[number][0] for item in after]
            body.append([*left, *row, *right])
    return Grid([head], body, caption, naming=len(labels))


def _rest(record: Record, count: int) -> list[Cell]:
    """Fill the end of a row with one empty cell that spans `count` columns."""
    if not count:
        return []
    return [Cell("", "label" if record.blank else "plain"), *[LEFT] * (count - 1)]


def voided(record: Record) -> Iterator[Block]:
    """Series that no longer count, and any that a draft has not yet given a step: inputs only."""
    points = [p for p in record.assessment.points if p.started and (record.is_set_aside(p) or not p.step.id)]
    if points:
        yield Heading(record.text("papers.voided"))
    for point in points:
        step, reason = point.step, point.table.get("void")
        why = msg("papers.void-because", reason=as_reason(reason)) if reason else None
        if point.table.get("as_found"):
            told = reason and as_reason(reason) != msg("work.before-adjustment")
            why = joined(msg("papers.as-found"), msg("judge.in-brackets", text=reason) if told else None)
        caption = record.say(msg("common.at", place=point.title, cause=why) if why else point.id)
        if not step.id:
            yield Paragraph(record.say(point.table))
            continue
        singles = [field for field in step.fields if not field.count and field.key not in step.each]
        given = [item for field in singles for item in of_input(record, field, [point])]
        across = 6 if any(field.type == "angle" for field in step.columns) else 10
        yield _sheet(record, step, [point], Section("sheet", across=across), caption)
        if given:
            texts = (f"{item.label}: {item.cells[0][0].text}".replace("\n", " ") for item in given)
            yield Paragraph("; ".join(texts), "note")


def spectra(record: Record) -> Iterator[Block]:
    rows: list[Row] = []
    for point in record.assessment.points:
        title = record.say(joined(point.title, None if point.live else msg("fields.void"), separator=", "))
        for index, item in enumerate(point.table.get("spectra", ())):
            rows.append(
                [
                    ABOVE if index else Cell(title, left=True),
                    Cell(str(item.get("reading", ""))),
                    Cell(record.say(item.get("name")), left=True),
                    Cell(record.say(item.get("sha256")), "note", left=True),
                ]
            )
    if rows:
        keys = ("papers.point", "papers.number", "papers.spectrum-file", "papers.digest")
        yield from (Heading(record.text("papers.spectra")), Grid([head_cells(map(record.text, keys))], rows))
