"""Finds a sheet's header, on one row or two and below any title, and what each column is taken for."""

from ...calc.immutable import immutable, replace
from ...model import schema
from ..sheets.spreadsheet import SheetRow, Spreadsheet
from .columns import Column, Headers

_TITLE_ROWS = 50
_LEAST_KNOWN = 2


@immutable
class Listing:
    """A sheet's list of standards."""

    sheet: Spreadsheet
    above: list[SheetRow]  # titles
    header: list[SheetRow]
    rows: list[SheetRow]
    columns: dict[int, Column]  # by place: each that has a header or a value
    earlier_header: SheetRow | None  # of another table, among the titles

    @property
    def known(self) -> int:
        return _known(self.columns)


def find_listing(sheet: Spreadsheet, headers: Headers) -> Listing | None:
    """Take the row, or pair of rows, that names most columns."""
    best, best_score, start = [], (_LEAST_KNOWN, 0, 0), 0
    rows = sheet.rows[:_TITLE_ROWS]
    for index, row in enumerate(rows):
        alone = _columns([row], headers)
        candidates = [([row], _score(alone, 1))]
        if index + 1 < len(rows):
            pair = [row, rows[index + 1]]
            # On a tie, a row of sub-headers belongs to the header, and a title does not.
            belongs = _known(alone) >= _LEAST_KNOWN and _are_subheaders(pair[1])
            both = _columns(pair, headers)
            stacked = belongs and _is_stacked(pair, alone)
            candidates = [*([] if stacked else candidates), (pair, _score(both, 2 if belongs else 0))]
        for header, score in candidates:
            overlaps = len(header) == 1 and len(best) == 2 and best_score[2] == 2 and row is best[1]
            if score > best_score and not overlaps:
                best, best_score, start = header, score, index
    return _listing(sheet, start, len(best), headers) if best else None


def guess_listing(sheet: Spreadsheet, headers: Headers) -> Listing | None:
    """Where no header is known, take the first of the fullest rows, for the user to map."""
    counts = [sum(map(bool, row.texts)) for row in sheet.rows[:_TITLE_ROWS]]
    if max(counts, default=0) < 3:
        return None
    start = counts.index(max(counts))
    return _listing(sheet, start, 1, headers) if _are_subheaders(sheet.rows[start]) else None


def _listing(sheet: Spreadsheet, start: int, height: int, headers: Headers) -> Listing:
    header, rows = sheet.rows[start : start + height], sheet.rows[start + height :]
    columns = _columns(header, headers)
    # In a CSV file, a cell beyond the header is a fault of its row.
    width = max(len(row.cells) for row in (header if sheet.separator else sheet.rows[start:]))
    for place in range(width):
        if place not in columns and any(row.cell(place).text for row in rows):
            columns[place] = headers.column(f"#{place + 1}")
    above = sheet.rows[:start]
    earlier = next((row for row in above[:-1] if _is_header(row, headers)), None)
    return Listing(sheet, above, header, rows, dict(sorted(columns.items())), earlier)


def _is_header(row: SheetRow, headers: Headers) -> bool:
    keys = {column.field.key for column in _columns([row], headers).values() if column.field}
    return sum(field.key in keys for field in schema.STANDARD) >= _LEAST_KNOWN


def _known(columns: dict[int, Column]) -> int:
    return sum(column.is_field for column in columns.values())


def _score(columns: dict[int, Column], preference: int) -> tuple[int, int, int]:
    return _known(columns), sum(bool(column.unit or column.k) for column in columns.values()), preference


def _are_subheaders(row: SheetRow) -> bool:
    texts = list(filter(None, row.texts))
    return len(texts) > 1 and not any(text[0].isdigit() for text in texts)


def _is_stacked(pair: list[SheetRow], columns: dict[int, Column]) -> bool:
    """Whether a header's cell is merged down over both rows."""
    return any(pair[0].cell(place) is pair[1].cell(place) for place in columns)


def _columns(header: list[SheetRow], headers: Headers) -> dict[int, Column]:
    top, bottom = header[0], header[-1]
    several = sum(map(bool, top.texts)) > 1
    columns: dict[int, Column] = {}
    seen: dict[str, int] = {}
    group = ""
    for place in range(max(len(top.cells), len(bottom.cells))):
        cell = top.cell(place)
        upper, lower = cell.text, bottom.cell(place).text
        if upper == lower:
            lower = ""
        if cell.merged_with is not None and lower:
            upper = top.cell(cell.merged_with).text
        elif not upper and lower and several:  # saved as CSV, a merged header is only in its first column
            upper = group
        group = upper if lower else ""
        if not upper and not lower:
            continue
        column = headers.stacked(upper, lower) if upper and lower else headers.column(upper or lower)
        seen[column.header] = count = seen.get(column.header, 0) + 1
        if count > 1:  # so that the two can be mapped apart
            header_text = f"{column.header} #{count}"
            again = headers.column(header_text)
            column = replace(column, header=header_text) if column.is_field and again.is_unknown else again
        columns[place] = column
    return columns
