"""Several readings at once: pasted, read from a file, or taken over from another series."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...model.edit import Edit
from ...model.field import Field
from ...model.message import UserError, msg
from ...model.paste import Pasted, split_paste
from ...sessions.textfile import decode, read_bytes
from ..mode import Notice
from ..pages.series import SeriesPage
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
        if len(text.strip().splitlines()) > 1 and (cell.field is None or cell.field.type != "text"):
            raise UserError("work.paste-where")
        return False
    columns, pasted = _split(page, cell.field, text)
    if len(pasted.values) <= 1 and not pasted.skipped:
        return False
    if cell.value is not None or work.line.text or not page.point.live:
        raise UserError("work.paste-where")
    edits = _appended(work, page, columns, pasted.values)
    # Pasted readings were not taken just now, so the series can no longer have a time for each.
    times = [Edit((*page.address, "times"), page.table["times"], None)] if "times" in page.table else []
    work.enter([*page.edits_to_start(), *times, *edits])
    skipped = (
        msg("work.paste-skipped", rows=tuple(row[:30] for row in pasted.skipped[:3]))
        if pasted.skipped
        else ""
    )
    work.notice = Notice(msg("work.pasted", count=len(edits), skipped=skipped))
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
    try:
        return [column], split_paste(text, angles=angles)
    except UserError:
        if len(columns) < 2 or column is not columns[0]:
            raise
        return columns, split_paste(text, width=len(columns), angles=angles)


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
