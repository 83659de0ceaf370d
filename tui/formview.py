"""Draws cells as the rows of a form, and the notes that go under any editor."""

import re
from collections.abc import Mapping, Sequence

from ..model.angle import Angle
from ..model.explain import clause_note
from ..model.field import Field
from ..model.message import Message, Quantity, UserError, joined, msg
from .cells import InputCell, options_hint
from .editor import Editor
from .text import MARKS, ScreenLine, Span, StyleName, line, pad, pad_apart, tail, width, wrap

_PREVIEWED = ("number", "integer", "range", "angle", "refs", "corrections", "numbers")
_PARTS = {"′": "minutes", "″": "seconds"}
_LONE_NUMBER = re.compile(r"[-+−]?[0-9]+([.,][0-9]+)?")


def label_width(editor: Editor, cells: Sequence[InputCell], room: int) -> int:
    return min(max((width(editor.words(c.label)) for c in cells if c.field), default=0), room // 2)


def value_width(cells: Sequence[InputCell]) -> int:
    """One width for a whole form, so that its units stand in line."""
    return 18 if any(cell.field and cell.field.type in ("range", "numbers") for cell in cells) else 14


def value_spans(editor: Editor, cell: InputCell, room: int) -> ScreenLine:
    """Draw a cell's value, or the line being typed if the cursor is on it."""
    words, default = editor.words, cell.field.default if cell.field else None
    if cell.id == editor.cursor:
        if cell.value is not None and not editor.line.text:
            return line(shown_value(editor, cell, cell.value, room), "cursor")
        ghost = default if (proposal := cell.proposed()) is None else proposal
        return editor.line.spans(room, shown_value(editor, cell, ghost, room).rstrip())
    if cell.value is None:
        return line(
            pad(words(cell.worded(default, unit=False)) or ("·" if cell.required else ""), room), "dim"
        )
    return line(shown_value(editor, cell, cell.value, room))


def shown_value(editor: Editor, cell: InputCell, value: object, room: int) -> str:
    others = (editor.words(choice.label) for choice in cell.choices)
    return pad_apart(editor.words(cell.worded(value, unit=False)), room, others)


def form_row(
    editor: Editor,
    cell: InputCell,
    labels: int,
    room: int,
    status: str = "",
    meant: object = None,
    values: int = 14,
) -> list[ScreenLine]:
    """Return the cell's row, with what was probably meant; under the cursor's, the cause of a refusal."""
    current, label = cell.id == editor.cursor, editor.words(cell.label)
    mark: Span = MARKS[status] if status else (" ", "")
    if cell.field is None:
        style: StyleName = "" if status else "accent"
        rows = list(wrap(label, room - 1, "cursor" if current else style, (mark[0] + " ", mark[1])))
        if current and editor.line.text:
            rows.append(line("  ") + editor.line.spans(room - 2))
    else:
        after, size = editor.words(meant or _after_value(cell.field)), room - labels - 4
        if after:
            size = size - width(after) - 1 if cell.field.type == "corrections" else min(size, values)
        style = "" if cell.required or cell.ask or cell.value is not None else "dim"
        lead: ScreenLine = (mark, (" ", ""), (pad(label, labels), "bold" if current else style), ("  ", ""))
        rows = [
            (
                *lead,
                *value_spans(editor, cell, size),
                (" " + after if after else "", "warn" if meant else "dim"),
            )
        ]
    return rows + (refusal_lines(editor, room) if current else [])


def _after_value(field: Field) -> object:
    unit = Quantity("", field.unit) if field.unit and field.type != "choice" else None
    limit = field.limits[0].bounds.brief() if field.limits else None
    return joined(unit, limit, separator="  ")


def refusal_lines(editor: Editor, room: int) -> list[ScreenLine]:
    rows = list(editor.note_lines(editor.refusal, "invalid", room)) if editor.refusal else []
    if editor.holding:
        rows += wrap(
            editor.words(msg("app.mend-held" if editor.held else "app.mend")), room, "bold", ("  ", "")
        )
    return rows


def entry_notes(editor: Editor, room: int, *, help: bool = True) -> list[ScreenLine]:
    """Held keys, the latest notice, and what the cell under the cursor takes."""
    cell, words = editor.cell, editor.words
    rows: list[ScreenLine] = []
    if editor.held:
        lead = words(msg("app.held" if editor.holding else "app.held-waiting")) + " "
        rows.append(((lead, "warn"), (tail(editor.held_text(), room - width(lead)), "bold")))
    rows += editor.notice_lines(room)
    if editor.refusal or cell.field is None:
        return rows
    if (reading := _preview(editor, cell)) is not None:
        rows += wrap(words(joined("=", reading)), room, "accent")
    elif cell.field.type == "angle":
        rows.append(line(pad(words(_angle_form(cell.field, cell.previous)), room), "accent"))
    rows += _offer_lines(editor, cell, room)
    proposed = msg("app.proposed") if cell.proposed() is not None else None
    for text in (cell.hint, options_hint(cell), proposed):
        if text:
            rows += wrap(words(text), room, "accent")
    if help and cell.field.help and not editor.notice:
        rows += wrap(words(cell.field.help), room, "dim")
    return rows


def _offer_lines(editor: Editor, cell: InputCell, room: int) -> list[ScreenLine]:
    is_wanted = bool(editor.line.text) or cell.value is None
    items = cell.offers(editor.line.text) if cell.offers and is_wanted else ()
    if not items:
        return []
    if len(items) == 1:
        text = msg("office.takes", offer=joined(items[0].title, items[0].detail, separator=" · "))
    else:
        titles = dict.fromkeys(editor.words(item.title) for item in items[:9])
        text = msg("office.offers", count=len(items), offers=" · ".join(titles))
    return [line(pad(editor.words(text), room), "accent")]


def _preview(editor: Editor, cell: InputCell) -> object:
    """Show what will be recorded, where that is not just what is typed."""
    if not editor.line.text or cell.field is None or cell.field.type not in _PREVIEWED:
        return None
    try:
        entry = cell.parse(editor.line.text, editor.shell.words)
    except UserError:
        return "" if cell.field.type == "angle" else None  # an angle keeps its line, so nothing jumps
    is_list = cell.field.type in ("refs", "corrections", "numbers")
    shows = isinstance(entry.value, Angle) or entry.converted or is_list
    if cell.field.type == "angle" and _LONE_NUMBER.fullmatch(editor.line.text.strip()):
        return joined(cell.worded(entry.value), _angle_form(cell.field, None, brief=True), separator="   ")
    return cell.worded(entry.value) if shows else None


def _angle_form(field: Field, previous: object, *, brief: bool = False) -> Message:
    """Say what a number alone stands for."""
    part = _PARTS.get(field.unit, "degrees") if field.carry == "none" else field.carry
    alone = msg(f"app.alone-{part}")
    if brief:
        return alone
    example = "90 00 05" if part == "seconds" else "354 20.09"
    if field.carry != "none" and not (previous or field.start):
        return msg("app.angle-whole", example=example)
    return msg("app.angle-form", example=example, alone=alone)


def cell_help(cell: InputCell) -> list[tuple[int, object]]:
    field = cell.field
    if field is None:
        return []
    lines: list[object] = [field.help, *field.items, cell.hint]
    for limit in field.limits:
        lines.append(
            msg("app.limit", bounds=joined(limit.bounds.worded(field.unit), clause_note(limit.clause)))
        )
    lines += [msg("app.waiting-help") if field.waiting else None, options_hint(cell)]
    typing: Mapping[str, str] = {
        "number": "app.number-help",
        "angle": "app.angle-help",
        "corrections": "budget.corrections-hint",
        "text": "app.text-help",
    }
    lines.append(msg(typing[field.type]) if field.type in typing else None)
    return [(0, joined(cell.label, clause_note(field.clause))), *((1, text) for text in lines if text)]
