"""Typing into cells: what forms, prompts and a session's pages have in common.

After a refused entry, the user's eyes may be on the instrument, or their keys still on the wire. So
whatever is typed next is held in view, and reaches no cell until they have answered with Esc.
"""

from collections.abc import Hashable, Sequence
from functools import partial

from typing_extensions import override

from ..model.entry import Entry
from ..model.message import Message, UserError, msg
from .cells import InputCell, adjacent
from .keys import UNKNOWN, Key, Paste, is_character
from .lineedit import LineEdit
from .mode import Command, Mode, ModeStack, Notice
from .picker import Item, Picker

_NEVER_HELD = ("f1", "ctrl+p", "ctrl+q", "ctrl+c")
_MENDING = ("backspace", "delete", "left", "home", "ctrl+u")
_SIGNS = {"enter": "⏎", "backspace": "⌫", "tab": "→", "up": "↑", "down": "↓", "left": "←", "right": "→"}


class Editor(Mode):
    def __init__(self, shell: ModeStack) -> None:
        super().__init__(shell)
        self.line = LineEdit()
        self.cursor: Hashable = None
        self.refusal: Message | None = None
        self.holding = False
        self.held: list[Key] = []

    # What each kind of editor supplies

    def cells(self) -> Sequence[InputCell]:
        """Return them in the order of entry."""
        raise NotImplementedError

    def store(self, cell: InputCell, entry: Entry, typed: str) -> None:
        """Record a value, or remove one if it is None, and move on. Raises UserError to refuse it."""
        raise NotImplementedError

    def skip(self, cell: InputCell) -> None:
        """Move on from a cell that was left as it was."""
        raise NotImplementedError

    def neighbour(self, cell: InputCell, key: str) -> InputCell | None:
        return adjacent(self.cells(), cell, key)

    def paste(self, text: str) -> None:
        field, line = self.cell.field, self.line
        beside = line.text[max(line.at - 1, 0) : line.at + 1]
        is_numeric = field is not None and field.type in ("number", "integer", "angle", "range", "numbers")
        if is_numeric and any(mark in "0123456789.," for mark in beside):
            raise UserError("entry.paste-joins", text=line.text[:40])
        if field is not None and field.type == "corrections":  # a spreadsheet's rows
            text = "; ".join(filter(str.strip, text.splitlines()))
        line.key(Paste(text))

    # Keys

    @property
    def cell(self) -> InputCell:
        cells = self.cells()
        for cell in cells:
            if cell.id == self.cursor:
                return cell
        cell = next((cell for cell in cells if cell.awaits_entry), cells[0])
        self.cursor = cell.id
        return cell

    @override
    def intercept(self, key: Key) -> bool:
        if not self.holding or key in _NEVER_HELD:
            return False
        if key == "escape" or (not self.held and key in _MENDING):
            self.holding = False
            return key == "escape"
        self.held.append(key)
        return True

    @override
    def key(self, key: Key) -> None:
        cell = self.cell
        if isinstance(key, Paste):
            self.paste(key.text)
        elif self.line.key(key):
            if not self.line.text:
                self.refusal = None
        elif key == "enter" or (key == "tab" and self.line.text and not (cell.suggest or cell.takes_several)):
            self.notice = None
            self._enter(cell)
        elif key == "tab" and (items := self._suggestions(cell)):
            picker = Picker(self.shell, cell.label, items)
            picker.filter.set("" if cell.takes_several else self.line.text)
            self.shell.push(picker)
        elif key == "ctrl+f" and cell.offers:
            self._take_offer(cell, cell.offers(self.line.text))
        elif key == "tab" and self.line.text:
            self._enter(cell)
        elif key == "backspace" and cell.value is not None:
            self.line.set(cell.as_typed(self.shell.words)[:-1])
        elif key == "delete" and cell.value is not None:
            self.store(cell, Entry(None), "")
        elif key in ("up", "down", "left", "right", "tab", "shift+tab"):
            self._move(cell, {"tab": "down", "shift+tab": "up"}.get(key, key))
        elif self.line.text and key.startswith(("ctrl+", "f")):  # no command has it: a slip of the finger
            self.line.key(UNKNOWN)

    def _move(self, cell: InputCell, key: str) -> None:
        """As in a spreadsheet, moving off a cell records what was typed in it."""
        if not self.line.text.strip():
            self.line.set("")
        else:
            self.commit()
            if self.line.text or self.shell.top is not self or key == "down":
                return
            self.return_to(cell)
        self.notice = None
        self.cursor = (self.neighbour(self.cell, key) or self.cell).id

    def return_to(self, cell: InputCell) -> None:
        self.cursor = cell.id

    def _enter(self, cell: InputCell) -> None:
        if self.line.text.strip():
            self.commit()
            return
        self.line.set("")
        if cell.action is not None:
            cell.action()
        elif (proposal := cell.proposed()) is not None:
            self.store(cell, Entry(proposal), "")
        elif cell.value is None and cell.required:  # a doubled Enter must not shift what follows by a cell
            self.notice = Notice(msg("app.required"), "warning")
        else:
            self.skip(cell)

    def parse(self, cell: InputCell, typed: str) -> Entry:
        return cell.parse(typed, self.shell.words)

    def commit(self) -> None:
        cell, typed = self.cell, self.line.text
        try:
            entry = self.parse(cell, typed)
            self.line.set("")
            self.refusal = None
            self.store(cell, entry, typed)
        except UserError as error:
            self.line.set(typed)
            self.refusal, self.holding = error.message, True
        else:
            self._offer_held()

    def settle(self) -> bool:
        """Record what is typed before a command moves away. False if the user must see to it first."""
        if self.line.text.strip():
            self.commit()
        return not self.line.text.strip() and self.shell.top is self

    def _suggestions(self, cell: InputCell) -> Sequence[Item]:
        if cell.suggest is not None:
            return cell.suggest()
        take = self._append if cell.takes_several else partial(self.choose, cell)
        return [Item(cell.worded(o.value), partial(take, o.value)) for o in cell.options()]

    def _take_offer(self, cell: InputCell, items: Sequence[Item]) -> None:
        """It has a key of its own, so that no Enter or Tab that was typed ahead can take one."""
        if len(items) == 1:
            items[0].run()
        elif items:
            self.shell.push(Picker(self.shell, cell.label, items))
        else:
            self.notice = Notice(msg("app.nothing-found"), "warning")

    def _append(self, name: object) -> None:
        before = self.line.text.strip(" +")
        self.line.set(f"{before} + {name}" if before else str(name))

    def choose(self, cell: InputCell, value: object) -> None:
        self.line.set("")
        self.refusal = None
        self.store(cell, Entry(value), "")

    # Held keys

    def held_text(self) -> str:
        def shown(key: Key) -> str:
            if isinstance(key, Paste):
                return self.words(key.text[:200])
            return key if is_character(key) else _SIGNS.get(key, f"‹{key.upper()}›")

        return "".join(map(shown, self.held))

    @override
    def commands(self) -> Sequence[Command]:
        if not self.held:
            return ()
        return (
            Command(msg("app.replay"), self._replay, "ctrl+r"),
            Command(msg("app.discard"), self.held.clear, "ctrl+d"),
        )

    def pass_held(self) -> None:
        """A prompt has closed: the keys that it held were meant for the editor that it served."""
        below = next((mode for mode in reversed(self.shell.modes) if isinstance(mode, Editor)), None)
        if below is not None:
            below.held, self.held = below.held + self.held, []
            below._offer_held()

    def _offer_held(self) -> None:
        if not self.held:
            return
        if self not in self.shell.modes:
            self.pass_held()
        if self.shell.top is not self:
            return
        items = [Item(command.title, command.run) for command in Editor.commands(self)]
        about = msg("app.held-about", keys=self.held_text(), cell=self.cell.label)
        self.shell.push(Picker(self.shell, msg("app.held-title"), items, about=about))

    def _replay(self) -> None:
        if self.line.text:
            raise UserError("app.mend-first")
        keys, self.held, self.holding = self.held, [], False
        for key in keys:
            self.shell.key(key)
