"""Tables as strips: merged cells, heads that repeat, and rows that may be taller than a page."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate

from ...calc.immutable import immutable, replace
from ...wording.wrapping import words_of
from ..blocks import LEFT, Cell, Facts, Grid, Row
from ..measure import needs, reach, share
from .pen import BLUSH, SHADE, Face, Pen, face_of
from .strip import MARGIN, WIDTH, Strip, kept, text_strips

_SIZES = (8.0, 7.5, 7.0, 6.5, 6.0)
_SMALLEST = 3.5
_NUMBER = re.compile(r"\W{0,3}\d[\d\W]*(?: ?\D{1,8})?")  # with its sign, marks and unit
_TALLEST = 110.0  # of a strip
_LABELS = 46.0  # the width of a label beside its value
_BY_HAND = 7.0  # the height of a row to write in
_FILLS = {"label": SHADE, "bad": BLUSH}  # a broken limit shows on a black-and-white printer too
_SHORT_TABLE = 45.0  # one that is no taller is not split


@immutable
class _Box:
    cell: Cell
    x: float
    width: float
    first: int  # row
    last: int
    lines: list[str]
    face: Face


@immutable
class _Setter:
    pen: Pen
    widths: Sequence[float]
    size: float
    least: float = 0  # height of a row
    ruled: bool = False
    pad: float = 1.1

    @property
    def leading(self) -> float:
        return Face(self.size).leading

    @property
    def air(self) -> float:
        return 1.2 if self.ruled else 0.7

    def strips(self, rows: Sequence[Row]) -> Iterator[Strip]:
        for band in _bands(rows):
            boxes = list(self._boxes(band))
            if (strip := self._strip(boxes, len(band))).height <= _TALLEST:
                yield strip
                continue
            for row in band:
                boxes = list(self._boxes([[Cell() if c.joins == "above" else c for c in row]]))
                for start in range(0, max(len(box.lines) for box in boxes), 12):
                    yield self._strip([replace(box, lines=box.lines[start : start + 12]) for box in boxes], 1)

    def _face(self, cell: Cell, room: float) -> Face:
        """A number is never broken: one that is too wide for its cell is set smaller."""
        face = face_of(cell.style, self.size - (1 if self.ruled and cell.style == "note" else 0))
        words = (word.rstrip() for line in cell.text.split("\n") for word in words_of(line))
        widest = max((self.pen.width(word, face) for word in words if _NUMBER.fullmatch(word)), default=0)
        if widest <= room:
            return face
        return replace(face, size=max(face.size * room / widest, _SMALLEST))

    def _boxes(self, band: Sequence[Row]) -> Iterator[_Box]:
        edges = list(accumulate(self.widths, initial=MARGIN))
        for first, row in enumerate(band):
            for column, cell in enumerate(row):
                if cell.joins:
                    continue
                last = first
                while last + 1 < len(band) and band[last + 1][column].joins == "above":
                    last += 1
                width = edges[reach(row, column)] - edges[column]
                face = self._face(cell, width - 2 * self.pad)
                lines = self.pen.wrap(cell.text, width - 2 * self.pad, face)
                yield _Box(cell, edges[column], width, first, last, lines, face)

    def _strip(self, boxes: list[_Box], count: int) -> Strip:
        heights = [max(self.least, self.leading + self.air)] * count
        for box in sorted(boxes, key=lambda box: box.last - box.first):
            lack = len(box.lines) * self.leading + self.air - sum(heights[box.first : box.last + 1])
            for row in range(box.first, box.last + 1) if lack > 0 else ():
                heights[row] += lack / (box.last - box.first + 1)
        return Strip(sum(heights), partial(self._draw, boxes, heights))

    def _draw(self, boxes: list[_Box], heights: list[float], top: float) -> None:
        edges = list(accumulate(heights, initial=top))
        for box in boxes:
            y, height, cell = edges[box.first], edges[box.last + 1] - edges[box.first], box.cell
            if not self.ruled:
                self.pen.box(box.x, y, box.width, height, fill=_FILLS.get(cell.style))
            elif cell.style != "note":
                self.pen.line(box.x, y + height - 0.4, box.x + box.width, y + height - 0.4)
            face = box.face
            x, anchor = (box.x + self.pad, 0) if cell.left else (box.x + box.width / 2, 0.5)
            down = self.air / 2 if self.ruled else (height - len(box.lines) * face.leading) / 2
            self.pen.lines(x, y + down, box.lines, face, anchor)


def _bands(rows: Sequence[Row]) -> Iterator[list[Row]]:
    """Rows that share a cell stay together."""
    band: list[Row] = []
    for row in rows:
        if band and not any(cell.joins == "above" for cell in row):
            yield band
            band = []
        band.append(row)
    if band:
        yield band


def _room_to_write(cell: Cell) -> float:
    if cell.text or cell.joins:
        return 0
    return 36 if cell.left else 17


def _number_width(pen: Pen, size: float, text: str, cell: Cell) -> float:
    numbers = (word.rstrip() for word in words_of(text) if _NUMBER.fullmatch(word.rstrip()))
    return max((pen.width(number, face_of(cell.style, size)) for number in numbers), default=0)


def grid_strips(pen: Pen, grid: Grid, *, by_hand: bool) -> list[Strip]:
    pad = 1.1
    stages = needs(grid, lambda text, cell: pen.width(text, face_of(cell.style, _SIZES[0])), WIDTH / 5)
    count = len(stages[0])
    room = WIDTH - 2 * pad * count
    size = next((size for size in _SIZES if sum(stages[0]) * size / _SIZES[0] <= room), _SIZES[-1])
    stages = [[need * size / _SIZES[0] for need in stage] for stage in stages]
    if by_hand:  # an empty column needs room for a pen before a label needs to stay on one line
        wanted = [max(map(_room_to_write, column)) for column in zip(*grid.rows, strict=True)]
        wanted[: grid.narrow] = [0] * grid.narrow
        stages[1:] = [list(map(max, stage, wanted)) for stage in stages]
    stages.append([*(need + 2 for need in stages[-1][: grid.narrow]), *stages[-1][grid.narrow :]])
    stages.append([*stages[-1][: grid.narrow], *[room] * (count - grid.narrow)])
    if sum(stages[0]) > room:  # then words give way before numbers do
        numbers = needs(grid, partial(_number_width, pen, size), WIDTH / 5)[0]
        stages.insert(0, list(map(min, numbers, stages[0])))
    setter = _Setter(pen, [width + 2 * pad for width in share(stages, room)], size)
    head = kept(list(setter.strips(grid.head)))
    rows = list(replace(setter, least=_BY_HAND if by_hand else 0).strips(grid.rows))
    if sum(strip.height for strip in head) < _TALLEST / 2:
        for strip in rows:
            strip.head = head
    height = sum(strip.height for strip in rows)
    for strip in rows[:-1]:
        strip.cling = height <= _TALLEST
    short = height <= _SHORT_TABLE * (2 if by_hand else 1)
    kept(rows[:-1] if short else [strip for strip in (*rows[:1], *rows[-2:-1]) if strip.height < 10])
    caption = kept(text_strips(pen, grid.caption, Face(8, bold=True), before=2.2)) if grid.caption else []
    strips = [*head, *rows]
    strips[0].before = 0.8 if caption else 2
    return [*caption, *strips]


def facts_strips(pen: Pen, facts: Facts, *, by_hand: bool) -> list[Strip]:
    if facts.ruled:
        setter = _Setter(pen, (54, WIDTH - 54), 9, ruled=True, pad=0.6)
        rows = [[Cell(label, "note", True), Cell(value, left=True)] for label, value in facts.pairs]
    else:
        setter = _Setter(pen, (_LABELS, WIDTH / 2 - _LABELS) * 2, 8, _BY_HAND if by_hand else 0)
        rows = _abreast(pen, facts, WIDTH / 2 - _LABELS - 2 * setter.pad)
    strips = list(setter.strips(rows))
    strips[0].before = 3 if facts.ruled else 1.4
    return strips


def _abreast(pen: Pen, facts: Facts, room: float) -> list[list[Cell]]:
    """Two short facts share a row; a long one has its own."""
    rows: list[list[Cell]] = []
    half = False
    for label, value in facts.pairs:
        cells = [Cell(label, "label", True), Cell(value, left=True)]
        short = "\n" not in value and pen.width(value, Face(8)) <= room
        if half and short:
            rows[-1][2:] = cells
        else:
            rows.append([*cells, LEFT, LEFT])
        half = short and not half
    return rows
