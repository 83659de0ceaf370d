"""Asks for a password. It has no proposals and no history, and draws only dots."""

from collections.abc import Callable, Sequence

from typing_extensions import override

from ..model.message import Message, msg
from ..papers.signing.secret import Password
from .keys import UNKNOWN, Key, Paste, is_character
from .lineedit import LineEdit
from .mode import Mode, ModeStack, Notice
from .panels import indented
from .text import BLANK, ScreenLine, wrap


class PasswordPrompt(Mode):
    """It stays open and deaf while `answer` works, so that a retyped password reaches no other screen."""

    def __init__(
        self, shell: ModeStack, title: Message, about: Sequence[object], answer: Callable[[Password], object]
    ) -> None:
        super().__init__(shell)
        self._title, self._about, self._answer = title, about, answer
        self._typed = ""
        self.waiting = False

    @override
    def is_dialog(self) -> bool:
        return True

    @override
    def heading(self) -> tuple[object, ScreenLine]:
        return self._title, BLANK

    @override
    def hints(self) -> Sequence[tuple[str, Message]]:
        return (("Enter", msg("app.confirm")), ("Esc", msg("app.cancel")))

    @override
    def intercept(self, key: Key) -> bool:
        return self.waiting and key not in ("ctrl+q", "ctrl+c")

    @override
    def key(self, key: Key) -> None:
        self.notice = None
        if isinstance(key, Paste):
            self._typed += key.text.strip("\r\n")
        elif is_character(key):
            self._typed += key
        elif key == "backspace":
            self._typed = self._typed[:-1]
        elif key == "ctrl+u":
            self._typed = ""
        elif key == "escape":
            self.shell.pop(self)
        elif key == "enter":
            self._submit()

    def _submit(self) -> None:
        password, self._typed = Password(self._typed), ""
        if UNKNOWN in password.text:  # it would use up one of a token's few tries
            self.notice = Notice(msg("signing.unknown-key"), "invalid")
        else:
            self._answer(password)

    @override
    def close(self) -> None:
        self._typed = ""

    @override
    def draw(self, width: int, height: int) -> Sequence[ScreenLine]:
        room, dots = width - 2, LineEdit()
        dots.set("•" * len(self._typed))
        about = [row for text in self._about for row in wrap(self.words(text), room)][: height - 8]
        rows = [BLANK, *about, BLANK, (("› ", "accent"), *dots.spans(room - 2)), BLANK]
        return indented([*rows, *self.notice_lines(room)])
