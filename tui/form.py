"""Forms outside a session's pages: settings, helpers, and one-line prompts."""

import os
import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from typing_extensions import override

from ..model.entry import Entry
from ..model.field import Field
from ..model.message import Message, UserError, msg
from ..sessions.textfile import cause
from .cells import InputCell
from .editor import Editor
from .formview import cell_help, entry_notes, form_row, label_width, refusal_lines, value_width
from .keys import Key
from .mode import ModeStack
from .panels import divider, indented
from .picker import Item
from .text import BLANK, ScreenLine, filled, window, wrap

# Two letters, perhaps after a word of one, or one Chinese character.
_IN_WORDS = re.compile(r"\W*(?:[^\W\d] +)?[^\W\d]{2}|[\u2e80-\u9fff]")
BUTTON = 0  # the id of the cell that ends a form; those of its fields are their keys


class _NotAReason(UserError):
    pass


class FormScreen(Editor):
    """`changed` gets all the values after each entry, and may refuse it; `results` are drawn below."""

    def __init__(
        self,
        shell: ModeStack,
        title: object,
        fields: Sequence[Field],
        values: dict[str, Any],
        changed: Callable[[dict[str, Any]], object] = lambda values: None,
        *,
        about: object = "",
        results: Callable[[dict[str, Any]], Sequence[object]] = lambda values: (),
        done: tuple[Message, Callable[[dict[str, Any]], object]] | None = None,
    ) -> None:
        super().__init__(shell)
        self._title, self._fields, self._about = title, fields, about
        self._changed, self._results, self._done = changed, results, done
        self.values = values

    @override
    def cells(self) -> Sequence[InputCell]:
        cells = [
            InputCell(
                id=f.key,
                label=f.label,
                field=f,
                value=self.values.get(f.key),
                required=f.required is True,
                ask=f.ask is True,
            )
            for f in self._fields
        ]
        return (
            [*cells, InputCell(id=BUTTON, label=self._done[0], action=self._finish)] if self._done else cells
        )

    def _finish(self) -> None:
        """A refusal brings the form back with all that was typed, unless another screen has taken over."""
        if self._done is None:
            return
        self.shell.pop(self)
        below = list(self.shell.modes)
        try:
            self._done[1](self.values)
        except UserError:
            if self.shell.modes == below:
                self.shell.push(self)
            raise

    @override
    def store(self, cell: InputCell, entry: Entry, typed: str) -> None:
        values = {**self.values, str(cell.id): entry.value}
        values = {key: value for key, value in values.items() if value is not None}
        self._changed(values)
        self.values = values
        if entry.value is not None:
            self.skip(cell)

    @override
    def skip(self, cell: InputCell) -> None:
        names = [other.id for other in self.cells()]
        self.cursor = names[(names.index(cell.id) + 1) % len(names)]

    @override
    def key(self, key: Key) -> None:
        if key != "escape":
            super().key(key)
        elif self.settle():
            self.shell.pop(self)

    @override
    def heading(self) -> tuple[object, ScreenLine]:
        return self._title, BLANK

    @override
    def hints(self) -> Sequence[tuple[str, Message]]:
        return (("Enter", msg("app.record")), ("Del", msg("app.clear")), ("Esc", msg("app.back")))

    @override
    def help(self) -> Sequence[tuple[int, object]]:
        return cell_help(self.cell)

    @override
    def draw(self, width: int, height: int) -> Sequence[ScreenLine]:
        room, current, cells = min(width - 2, 110), self.cell, self.cells()
        rows: list[ScreenLine] = (
            [*wrap(self.words(self._about), room, "dim"), BLANK] if self._about else [BLANK]
        )
        labels, focus = label_width(self, cells, room), 0
        for cell in cells:
            if cell.id == current.id:
                focus = len(rows)
            rows += form_row(self, cell, labels, room, values=value_width(cells))
        rows.append(BLANK)
        try:
            for result in self._results(self.values):
                rows += wrap(self.words(result), room, "bold", ("  ", ""))
        except UserError as error:
            rows += self.note_lines(error.message, "invalid", room)
        notes = entry_notes(self, room)[:5]
        if notes and len(rows) + len(notes) + 2 <= height:
            notes.insert(0, divider())
        body = filled(window(rows, focus, height - len(notes), 4), height - len(notes))
        return indented([*body, *notes])


class Prompt(Editor):
    """Asks for one value. `answer` may refuse it, and the prompt then stays."""

    def __init__(
        self,
        shell: ModeStack,
        field: Field,
        answer: Callable[[Any], object],
        *,
        about: object = "",
        usual: Sequence[object] = (),
        proposes: bool = True,
    ) -> None:
        super().__init__(shell)
        self._answer, self._about = answer, about
        self._strays: list[Key] = []  # readings that were typed ahead into this prompt
        self._cell = InputCell(id=0, label=field.label, field=field, required=field.required is True)
        if usual:
            texts = [self.words(text) for text in usual]
            if proposes:
                self._cell.proposal = lambda: texts[0]
            self._cell.suggest = lambda: [
                Item(text, partial(self.choose, self._cell, text)) for text in texts
            ]
            self._cell.hint = msg("app.tab-usual") if len(texts) > 1 else None

    @override
    def cells(self) -> Sequence[InputCell]:
        return (self._cell,)

    @override
    def store(self, cell: InputCell, entry: Entry, typed: str) -> None:
        self.shell.pop(self)
        try:
            self._answer(entry.value)
        except UserError as error:
            self.shell.push(self)
            if isinstance(error, _NotAReason):
                self._strays += [*typed, "enter"]
            raise
        self.held[:0] = self._strays

    @override
    def skip(self, cell: InputCell) -> None:
        self.store(cell, Entry(""), "")

    @override
    def key(self, key: Key) -> None:
        if key == "escape":
            self.shell.pop(self)
            self.held[:0] = self._strays
            self.pass_held()
        else:
            super().key(key)

    @override
    def is_dialog(self) -> bool:
        return True

    @override
    def heading(self) -> tuple[object, ScreenLine]:
        return self._cell.label, BLANK

    @override
    def hints(self) -> Sequence[tuple[str, Message]]:
        return (("Enter", msg("app.confirm")), ("Esc", msg("app.cancel")))

    @override
    def help(self) -> Sequence[tuple[int, object]]:
        return cell_help(self._cell)

    @override
    def draw(self, width: int, height: int) -> Sequence[ScreenLine]:
        room = width - 2
        rows = [BLANK, *wrap(self.words(self._about), room), BLANK] if self._about else [BLANK]
        rows.append((("› ", "accent"), *self.line.spans(room - 2, self.cell.proposed() or "")))
        return indented([*rows, *refusal_lines(self, room), BLANK, *self.notes(room)])

    def notes(self, room: int) -> Sequence[ScreenLine]:
        return entry_notes(self, room)


def ask_reason(
    shell: ModeStack,
    about: object,
    usual: Sequence[object],
    answer: Callable[[str], object],
    *,
    proposes: bool = True,
) -> None:
    """With `proposes`, Enter alone takes the first of the usual reasons."""

    def check(reason: str) -> None:
        if not _IN_WORDS.match(reason):  # most likely the next reading, typed ahead
            raise _NotAReason("app.reason-in-words", typed=reason)
        answer(reason)

    field = Field(key="why", type="text", label=msg("app.reason"), help=msg("app.reason-help"))
    shell.push(Prompt(shell, field, check, about=about, usual=usual, proposes=proposes))


class PathPrompt(Prompt):
    """Tab completes the name, as in a shell."""

    def __init__(
        self,
        shell: ModeStack,
        title: Message,
        answer: Callable[[Path], object],
        *,
        about: object = "",
        start: str = "",
    ) -> None:
        def answered(typed: str) -> None:
            try:
                answer(to_path(typed))
            except OSError as error:
                raise UserError(cause(error)) from error

        field = Field(key="path", type="text", label=title, help=msg("app.tab-completes"))
        super().__init__(shell, field, answered, about=about)
        self.line.set(start)
        self._matches: list[str] = []

    @override
    def key(self, key: Key) -> None:
        self._matches = []
        if key != "tab":
            super().key(key)
            return
        typed = self.line.text
        name = os.path.basename(typed)  # noqa: PTH119 (Path would drop a trailing slash)
        folder = typed.removesuffix(name)
        try:
            with os.scandir(to_path(folder)) as entries:
                found = [
                    e.name + os.sep if e.is_dir() else e.name for e in entries if e.name.startswith(name)
                ]
        except (OSError, ValueError):
            found = []
        self._matches = sorted(match for match in found if name or not match.startswith("."))
        self.line.set(folder + (os.path.commonprefix(self._matches) or name))  # noqa: RUF071

    @override
    def notes(self, room: int) -> Sequence[ScreenLine]:
        listed = (
            wrap("   ".join(map(self.words, self._matches[:200])), room, "accent")
            if len(self._matches) > 1
            else ()
        )
        return [*super().notes(room), *listed]


def to_path(typed: str) -> Path:
    """A file dragged into the terminal comes in quotes."""
    return Path(os.path.expanduser(typed.strip().strip("\"'"))).absolute()  # noqa: PTH111 (Path's raises on ~nobody)
