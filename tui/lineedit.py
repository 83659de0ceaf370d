"""One line of text being typed."""

from ..model.entry import LONGEST_TEXT
from ..wording.words import printable
from .keys import Key, Paste, is_character
from .text import ScreenLine, fit, pad, tail, width


class LineEdit:
    def __init__(self) -> None:
        self.text, self.at = "", 0

    def set(self, text: str) -> None:
        self.text, self.at = text, len(text)

    def key(self, key: Key) -> bool:
        """Return whether the key was one that edits. With no text, only typing is."""
        before, after = self.text[: self.at], self.text[self.at :]
        if isinstance(key, Paste):
            before += printable(key.text.strip())[: LONGEST_TEXT + 1]
        elif is_character(key):
            before += printable(key)
        elif not self.text:
            return False
        elif key == "backspace":
            before = before[:-1]
        elif key == "delete":
            after = after[1:]
        elif key == "ctrl+u":
            before = after = ""
        elif key in ("left", "right", "home", "end"):
            at = {"left": max(self.at - 1, 0), "right": self.at + 1, "home": 0, "end": len(self.text)}[key]
            before, after = self.text[:at], self.text[at:]
        else:
            return False
        self.text, self.at = before + after, len(before)
        return True

    def spans(self, room: int, ghost: str = "") -> ScreenLine:
        """Draw it with its cursor. `ghost` is what stands there while nothing is typed."""
        if not self.text:
            ghost = pad(ghost, room)
            return ((ghost[:1], "cursor"), (ghost[1:], "ghost"))
        before, after = self.text[: self.at], self.text[self.at + 1 :]
        under = self.text[self.at : self.at + 1] or " "
        if width(before + under) > room:
            before = "…" + tail(before, room - width(under) - 1)
        if width(before + under) == room:
            after = ""
        return fit(((before, "field"), (under, "cursor"), (after, "field")), room, "field")
