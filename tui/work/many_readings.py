"""Several readings at once: pasted, read from a file, or taken over from another series."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from itertools import cycle
from pathlib import Path

from ...calc.immutable import replace
from ...model.edit import Edit
from ...model.field import Field
from ...model.message import UserError, joined, msg
from ...model.paste import Pasted, may_be_pairs, split_paste
from ...model.paste_headings import check_order, stated_units
from ...model.paste_numbers import may_be_several, meanings
from ...sessions.textfile import decode, read_bytes
from ..mode import Notice
from ..pages.series import SeriesPage
from ..picker import Confirmation, Item
from .session_editor import SessionEditor


def reuse(work: SessionEditor) -> bool:
    """Take over the offered column if "=" or "+" is what was typed."""
    page, cell = work.page, work.cell
    if work.line.text.strip() not in ("=", "+") or not isinstance(page, SeriesPage) or cell.field is None:
        return False
    source = page.reusable(cell.field)
    if source is None or not page.point.live:
        return False
    key, values = cell.field.key, list(source[cell.field.key])
    marked = page.edits_to_mark_simulated() if source.get("simulated") else []
    work.change(
        [
            *page.edits_to_start(),
            *marked,
            Edit((*page.address, key), page.table.get(key), values, "copied", raw=source["id"]),
        ]
    )
    work.line.set("")
    work.go_to_first_cell()
    return True


def paste(work: SessionEditor, text: str) -> bool:
    """Enter a pasted column or row, all of it or none. False if the text is for the field being typed."""
    page, cell = work.page, work.cell
    if cell.field is None or not cell.field.count or not isinstance(page, SeriesPage):
        takes_lines = cell.field is not None and cell.field.type in ("text", "corrections")
        if len(text.strip().splitlines()) > 1 and not takes_lines:
            raise UserError("work.paste-where")
        return False
    columns, pasted = _split(page, cell.field, text)
    if len(pasted.values) <= 1 and not pasted.skipped and not pasted.gaps:
        return False
    lengths = {len(page.grid.values(column)) for column in columns}
    if cell.value is not None or work.line.text or not page.point.live or len(lengths) > 1:
        raise UserError("work.paste-where")
    if not pasted.values:
        raise UserError("work.no-column")
    if pasted.gaps and len(page.grid.columns) > 1:  # closed up, the readings would change partners
        raise UserError("entry.paste-gap", places=tuple(pasted.gaps[:5]))
    check_order(pasted, columns, page.grid.columns)

    ways = [pasted.values]
    doubts = [msg("work.paste-close-up", places=tuple(pasted.gaps[:5]))] if pasted.gaps else []
    if all(column.type in ("number", "integer") for column in columns):
        comma = work.shell.words.language == "ru"
        ways = meanings(pasted.values, known_values(page, columns), decimal_comma=comma)
        changed = [old for old, *new in zip(pasted.values, *ways, strict=True) if set(new) != {old}]
        if len(ways) > 1 or any(map(may_be_several, changed)):
            doubts.append(msg("work.paste-thousands", text=changed[0][:40]))
        if may_be_pairs(pasted, paired=len(page.grid.columns) > 1):
            doubts.append(msg("work.paste-pairs", text=pasted.values[0]))
    if doubts:
        _ask(work, page, columns, pasted, ways, joined(*doubts))
    else:
        _enter(work, page, columns, replace(pasted, values=ways[0]))
    return True


def read_file(work: SessionEditor, path: Path) -> None:
    try:
        text = decode(read_bytes(path, limit=1_000_000))
    except UserError as error:
        raise error.at(str(path)) from error
    if not paste(work, text):
        raise UserError("work.no-column")


def _split(page: SeriesPage, column: Field, text: str) -> tuple[Sequence[Field], Pasted]:
    """One column goes into the cursor's; a table as wide as the grid goes across it."""
    angles, columns = column.type == "angle", page.grid.columns
    fits_across = len(columns) > 1 and column is columns[0]
    try:
        pasted = split_paste(text, angles=angles)
        if not fits_across or len(pasted.headings) != len(columns):
            return [column], pasted
    except UserError:
        if not fits_across:
            raise
    return columns, split_paste(text, width=len(columns), angles=angles)


def known_values(page: SeriesPage, columns: Sequence[Field]) -> list[Decimal]:
    """Return the values that show what size the readings should have."""
    values = [page.table.get("nominal"), *(value for column in columns for value in page.grid.values(column))]
    if reference := page.point.figures.get("reference"):
        values.append(reference.value)
    return [Decimal(value) for value in values if isinstance(value, Decimal | int)]


def _ask(
    work: SessionEditor,
    page: SeriesPage,
    columns: Sequence[Field],
    pasted: Pasted,
    ways: Sequence[list[str]],
    question: object,
) -> None:
    items = []
    differing = [index for index, texts in enumerate(zip(*ways, strict=True)) if len(set(texts)) > 1]
    start = max(differing[0] - 1, 0) if differing else 0
    for values in ways:
        shown = joined("…" if start else "", *values[start : start + 20], separator="  ")
        enter = partial(_enter, work, page, columns, replace(pasted, values=values))
        items.append(Item(msg("work.paste-as", values=shown), enter))
    title, nothing = msg("work.paste-title"), msg("work.paste-nothing")
    work.shell.push(Confirmation(work.shell, title, items, about=question, decline=nothing))


def pasted_edits(
    work: SessionEditor, page: SeriesPage, columns: Sequence[Field], pasted: Pasted
) -> list[Edit]:
    units = stated_units(pasted, columns)
    texts = [
        f"{text} {unit}" if unit and text[-1].isdigit() else text
        for text, unit in zip(pasted.values, cycle(units))
    ]
    edits = _appended(work, page, columns, texts)
    # Pasted readings were not taken just now, so the series can no longer have a time for each.
    times = [Edit((*page.address, "times"), page.table["times"], None)] if "times" in page.table else []
    return [*page.edits_to_start(), *times, *edits]


def _enter(work: SessionEditor, page: SeriesPage, columns: Sequence[Field], pasted: Pasted) -> None:
    units = stated_units(pasted, columns)
    work.enter(pasted_edits(work, page, columns, pasted))
    remarks = []
    if pasted.skipped:
        remarks.append(msg("work.paste-skipped", rows=tuple(row[:30] for row in pasted.skipped[:3])))
    if pasted.numbered:
        remarks.append(msg("work.paste-row-numbers"))
    if any(units):
        remarks.append(msg("work.paste-unit", units=tuple(dict.fromkeys(filter(None, units)))))
    if pasted.empty_end:
        remarks.append(msg("work.paste-empty-end", place=pasted.empty_end))
    status = "warning" if pasted.empty_end else "pass"
    work.notice = Notice(msg("work.pasted", count=len(pasted.values), skipped=joined(*remarks)), status)


def _appended(
    work: SessionEditor, page: SeriesPage, columns: Sequence[Field], texts: Sequence[str]
) -> list[Edit]:
    values = {column.key: list(page.grid.values(column)) for column in columns}
    edits = []
    for number, text in enumerate(texts):
        column = columns[number % len(columns)]
        earlier = values[column.key]
        try:
            entry = replace(work.cell, field=column, previous=earlier[-1] if earlier else None).parse(
                text, work.shell.words
            )
        except UserError as error:
            raise UserError("work.paste-refused", number=number + 1, cause=error.message) from error
        edits.append(
            Edit(
                (*page.address, column.key, len(earlier)),
                None,
                entry.value,
                typed=text if entry.converted else "",
            )
        )
        earlier.append(entry.value)
    return edits
