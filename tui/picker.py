"""A list to choose from, narrowed by typing. The palette and every menu are this."""

import re
from collections.abc import Callable, Sequence

from typing_extensions import override

from ..calc.immutable import immutable
from ..model.message import Message, msg
from .keys import Key
from .lineedit import LineEdit
from .mode import Mode, ModeStack
from .panels import divider, indented
from .text import BLANK, MARKS, ScreenLine, filled, line, pad, pad_apart, width, window, wrap

_MOVES = {"up": -1, "shift+tab": -1, "down": 1, "tab": 1, "pageup": -10, "pagedown": 10}


@immutable
class Item:
    title: object
    run: Callable[[], object]
    detail: object = ""
    section: Message | None = None
    status: str = ""


class Picker(Mode):
    stays_open = False  # on the stack, under what its item opens

    def __init__(
        self,
        shell: ModeStack,
        title: object,
        items: Sequence[Item] = (),
        *,
        about: object = "",
        selected: int = 0,
    ) -> None:
        super().__init__(shell)
        self.title, self.about, self.items, self.selected = title, about, items, selected
        self.filter = LineEdit()

    def shown(self) -> Sequence[Item]:
        """Every word must occur. A title with the very phrase comes first, then one with the very words."""
        phrase = self.filter.text.casefold().strip()
        if not phrase:
            return self.items
        typed = set(re.findall(r"\w+", self.filter.text))  # 042 is not 004217, and D is not d

        def matches(item: Item) -> bool:
            text = f"{self.words(item.title)} {self.words(item.detail)}".casefold()
            return all(word in text for word in phrase.split())

        def rank(item: Item) -> tuple[bool, int]:
            title = self.words(item.title)
            exact = typed.intersection(re.findall(r"\w+", title))
            return phrase not in title.casefold(), -len(exact)

        return sorted(filter(matches, self.items), key=rank)

    @override
    def heading(self) -> tuple[object, ScreenLine]:
        return self.title, BLANK

    @override
    def is_dialog(self) -> bool:
        return not self.stays_open

    @override
    def hints(self) -> Sequence[tuple[str, Message]]:
        return (("Enter", msg("app.choose")), ("Esc", msg("app.back")))

    @override
    def help(self) -> Sequence[tuple[int, object]]:
        return ((0, self.title), (1, msg("app.picker-help")))

    @override
    def key(self, key: Key) -> None:
        self.notice = None
        if self.filter.key(key):
            self.selected = 0
        elif key in _MOVES:
            count, step = len(self.shown()), _MOVES[str(key)]
            if abs(step) == 1 and count:  # a single step wraps around, a page does not
                self.selected = (self.selected + step) % count
            else:
                self.selected = max(min(self.selected + step, count - 1), 0)
        elif key == "escape":
            self.escape()
        elif key == "enter" and (items := self.shown()):
            item = items[min(self.selected, len(items) - 1)]
            if not self.stays_open:
                self.shell.pop(self)
            item.run()

    @override
    def resume(self) -> None:
        self.filter.set("")

    def escape(self) -> None:
        self.shell.pop(self)

    def below(self, width: int) -> Sequence[ScreenLine]:
        return self.notice_lines(width)

    @override
    def draw(self, width: int, height: int) -> Sequence[ScreenLine]:
        items = self.shown()
        self.selected = max(min(self.selected, len(items) - 1), 0)
        top: list[ScreenLine] = (
            [*wrap(self.words(self.about), width - 1, "", (" ", ""))][:8] if self.about else []
        )
        top.append(
            ((" › ", "accent"), *self.filter.spans(min(width - 4, 60), self.words(msg("app.type-to-find"))))
        )
        notes = indented(self.below(width - 2))[:6]
        room = height - len(top) - len(notes)
        # Only the items near the selection are worded: the archive may list thousands.
        start = max(self.selected // room - 1, 0) * room
        rows, focus = self._rows(items[start : start + 3 * room], self.selected - start, width)
        if notes and len(rows) + 2 <= room and not start:
            notes, room = [divider(), *notes], room - 1
        return [*top, *filled(window(rows, focus, room), room), *notes]

    def _rows(self, items: Sequence[Item], selected: int, columns: int) -> tuple[list[ScreenLine], int]:
        if not items:
            return [divider(), line("   " + self.words(msg("app.nothing-found")), "dim")], 0
        texts = [(self.words(item.title), self.words(item.detail)) for item in items]
        rows: list[ScreenLine] = []
        focus, section, room = 0, None, 0
        for index, (item, (title, detail)) in enumerate(zip(items, texts, strict=True)):
            if index == 0 or item.section != section:
                section = item.section
                rows += [BLANK] if rows else []
                rows.append(divider(self.words(section)))
                alike = [
                    pair
                    for other, pair in zip(items, texts, strict=True)
                    if other.section == section and pair[1]
                ]
                details = min(max((width(d) for _, d in alike), default=0), columns // 2)
                room = min(max((width(t) for t, _ in alike), default=0), columns - 7 - details)
            mark = MARKS[item.status] if item.status else (" ", "")
            text = pad_apart(title, room if detail else columns - 6, (other for other, _ in texts))
            text = text if detail else text.rstrip()
            if index == selected:
                focus = len(rows)
                rows.append(((" ", ""), mark, (" ", ""), (pad(f"{text}  {detail}", columns - 4), "cursor")))
            else:
                rows.append(((" ", ""), mark, (f" {text}  ", ""), (detail, "dim")))
        return rows, focus


class Confirmation(Picker):
    """Asks before a step that matters. Declining comes first, so that no run of Enters can take the step."""

    def __init__(
        self,
        shell: ModeStack,
        title: object,
        steps: Sequence[Item],
        *,
        about: object = "",
        decline: Message | None = None,
    ) -> None:
        nothing = Item(decline or msg("work.not-yet"), lambda: None)
        super().__init__(shell, title, [nothing, *steps], about=about)
