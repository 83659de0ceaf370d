"""The one table of what a batch lacks. Each answer is kept as soon as it is typed."""

from collections.abc import Callable, Sequence

from typing_extensions import override

from ..lab.arshin.questions import Question
from ..model.entry import Entry
from ..model.message import Message, UserError, joined, msg
from .cells import InputCell
from .form import FormScreen
from .formview import entry_notes, form_row, label_width
from .keys import Key
from .mode import ModeStack
from .panels import indented
from .text import BLANK, ScreenLine, filled, window, wrap

_BUTTON = "done"


class QuestionTable(FormScreen):
    def __init__(
        self,
        shell: ModeStack,
        title: object,
        questions: Sequence[Question],
        *,
        button: tuple[Message, Callable[[], object]],
        left: Callable[[], object],
    ) -> None:
        super().__init__(shell, title, (), {})
        self._questions, self._button, self._left = questions, button, left
        self._cells = self._made()

    def _made(self) -> list[InputCell]:
        cells = [
            InputCell(
                id=row,
                label=question.field.label,
                field=question.field,
                value=question.value,
                ask=question.fault is not None,
                proposal=lambda question=question: question.proposal,
                hint=_hint(question),
            )
            for row, question in enumerate(self._questions)
        ]
        button = InputCell(id=_BUTTON, label=self._button[0], action=self._go_on)
        self.cursor = self.cursor or next((cell.id for cell in cells if cell.ask), 0)
        return [*cells, button]

    @override
    def cells(self) -> Sequence[InputCell]:
        return self._cells

    @override
    def hints(self) -> Sequence[tuple[str, Message]]:
        return (("Enter", msg("app.record")), ("↑↓", msg("home.move")), ("Esc", msg("app.back")))

    @override
    def key(self, key: Key) -> None:
        if key not in ("pageup", "pagedown"):
            super().key(key)
        elif self.settle():
            here, starts = self._cells.index(self.cell), self._part_starts()
            if key == "pageup":
                self.cursor = max((row for row in starts if row < here), default=0)
            else:
                self.cursor = next((row for row in starts if row > here), _BUTTON)

    def _part_starts(self) -> list[int]:
        """The lab, the types, the standards, the stickers: the subjects of one part begin alike."""
        starts: dict[str, int] = {}
        for row, question in enumerate(self._questions):
            if row == 0 or question.subject != self._questions[row - 1].subject:
                starts.setdefault(question.field.key, row)
        return list(starts.values())

    def _go_on(self) -> None:
        self._left = self._button[1]
        self.shell.pop(self)

    @override
    def close(self) -> None:
        self._left()

    @override
    def store(self, cell: InputCell, entry: Entry, typed: str) -> None:
        question = self._questions[self._cells.index(cell)]
        if entry.value is None and question.field.key != "sticker_number":
            raise UserError("arshin.type-over")
        question.answer(entry.value)
        self._cells = self._made()
        self.skip(cell)

    @override
    def skip(self, cell: InputCell) -> None:
        """Go to the next that is lacking. One that a later answer called for comes before the button."""
        row = [other.id for other in self._cells].index(cell.id)
        lacking = [at for at, other in enumerate(self._cells) if other.ask]
        later = [at for at in lacking if at > row]
        if self._is_sticker(row) and self._is_sticker(row + 1):
            self.cursor = row + 1  # they are typed off a roll, one after another
        elif later:
            self.cursor = later[0]
        elif lacking and self._questions[row].fault is None:
            self.cursor = lacking[0]
        else:
            self.cursor = _BUTTON

    def _is_sticker(self, row: int) -> bool:
        return row in range(len(self._questions)) and self._questions[row].field.key == "sticker_number"

    @override
    def draw(self, width: int, height: int) -> Sequence[ScreenLine]:
        room, rows, focus, subject = min(width - 2, 110), [], 0, None
        labels = label_width(self, self._cells, room)
        for cell, question in zip(self._cells, [*self._questions, None], strict=True):
            if question is None:
                rows.append(BLANK)
            elif question.subject != subject:
                subject = question.subject
                title = joined(subject, msg("arshin.shared-by", count=question.count), separator=" · ")
                rows += [BLANK, *wrap(self.words(title), room, "bold")]
            if cell.id == self.cursor:
                focus = len(rows)
            status = ("invalid" if cell.value is not None else "incomplete") if cell.ask else ""
            drawn = form_row(self, cell, labels, room, status)
            if question and cell.value is None and not cell.ask and cell.id != self.cursor:
                mark_and_label = drawn[0][:4]
                why_empty = msg("arshin.perhaps" if question.hangs else "arshin.not-needed")
                drawn = [(*mark_and_label, (self.words(why_empty), "dim"))]
            rows += drawn
        notes = filled(entry_notes(self, room)[:4], 4)
        body = filled(window(rows, focus, height - len(notes), 4), height - len(notes))
        return indented([*body, *notes])


def _hint(question: Question) -> object:
    if question.value is not None:
        return question.fault
    return msg("arshin.hangs") if question.hangs else None
