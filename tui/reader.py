"""Text to read and scroll: help, explanations, the log, a paper's preview."""

from collections.abc import Callable, Iterable, Sequence

from typing_extensions import override

from ..model.message import Message, msg
from .keys import Key, Paste, is_character
from .mode import Mode, ModeStack
from .panels import indented
from .text import BLANK, ScreenLine, filled, line, wrap

# Either lines with their depth of indent (0 is a heading), or a function that lays text out for a width.
Content = Iterable[tuple[int, object]] | Callable[[int], Sequence[ScreenLine]]
_PASSED = ("f5", "f6", "f7", "f8", "f9", "ctrl+w")


class Reader(Mode):
    def __init__(
        self,
        shell: ModeStack,
        title: object,
        content: Content,
        *,
        accept: tuple[Message, Callable[[], object]] | None = None,
    ) -> None:
        super().__init__(shell)
        self._title, self._accept = title, accept
        self._height = 22
        self.show(content)

    def show(self, content: Content) -> None:
        self._content = content if callable(content) else list(content)
        self._lines: Sequence[ScreenLine] = ()
        self._width = self._top = 0

    @override
    def heading(self) -> tuple[object, ScreenLine]:
        return self._title, BLANK

    @override
    def hints(self) -> Sequence[tuple[str, Message]]:
        accept = (("Enter", self._accept[0]),) if self._accept else ()
        return (*accept, ("↑↓", msg("app.scroll")), ("Esc", msg("app.back")))

    @override
    def key(self, key: Key) -> None:
        page = self._height - 2
        moves = {
            "up": -1,
            "down": 1,
            "pageup": -page,
            "pagedown": page,
            " ": page,
            "home": -(10**9),
            "end": 10**9,
        }
        if key in moves:
            self._top = max(min(self._top + moves[str(key)], len(self._lines) - self._height), 0)
        elif key in ("escape", "enter"):
            self.shell.pop(self)
            if key == "enter" and self._accept:
                self._accept[1]()
        elif (is_character(key) or isinstance(key, Paste) or key in _PASSED) and not self._accept:
            self.shell.pop(self)  # the user has gone on working, perhaps without looking
            self.shell.key(key)

    @override
    def draw(self, width: int, height: int) -> Sequence[ScreenLine]:
        if width != self._width:
            self._width, self._lines = width, self._laid_out(width - 2)
        notes = indented(self.notice_lines(width - 2))
        more = len(self._lines) > height - len(notes)
        self._height = height - len(notes) - (1 if more else 0)
        self._top = max(min(self._top, len(self._lines) - self._height), 0)
        last = min(self._top + self._height, len(self._lines))
        place = f" {'↓' if last < len(self._lines) else '↑'} {last}/{len(self._lines)}"
        shown = filled(indented(self._lines[self._top : last]), self._height)
        return [*shown, *([line(place, "more")] if more else []), *notes]

    def _laid_out(self, width: int) -> Sequence[ScreenLine]:
        if callable(self._content):
            return self._content(width)
        lines: list[ScreenLine] = []
        for depth, text in self._content:
            if depth == 0 or not lines:
                lines.append(BLANK)
            lines += wrap(self.words(text), width, "" if depth else "title", ("  " * depth, ""))
        return lines
