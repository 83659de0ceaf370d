"""A terminal's bytes as keys, however a slow link splits them.

A key is one printable character, or a name such as "enter" or "f5".
"""

import re
from dataclasses import dataclass

# How long a lone Esc waits for the rest of a sequence; and how late that rest is still recognised.
ESCAPE_SECONDS, _LATE_SECONDS = 0.12, 60


@dataclass(frozen=True, slots=True)
class Paste:
    text: str


Key = str | Paste

_PASTE_START, _PASTE_END = "\x1b[200~", "\x1b[201~"
_SEQUENCE = re.compile(r"\x1b(?:\[\[([A-E])|\[([0-?]*)[ -/]*([@-Z\\-~])|O[0-9;]*([@-~]))")
_UNFINISHED = re.compile(r"\x1b(?:\[\[|\[[0-?]{0,24}[ -/]?|O[0-9;]{0,4})?\Z")
_LATE_REST = re.compile(r"\[[ABCDFH]|\[[0-9;]+~|O[ABCDMP](?![A-Za-z])")
_FINALS = {
    "A": "up",
    "B": "down",
    "C": "right",
    "D": "left",
    "H": "home",
    "F": "end",
    "P": "f1",
    "Z": "shift+tab",
}
# The keypad in application mode. Its / * - may also come as F2–F4, which is why those do nothing.
_KEYPAD = dict(zip("pqrstuvwxyjklmno", "0123456789*+,-./", strict=True)) | {"M": "enter"}
_NUMBERED = {
    "1": "home", "7": "home", "3": "delete", "4": "end", "8": "end", "5": "pageup", "6": "pagedown",
    "11": "f1", "15": "f5", "17": "f6", "18": "f7", "19": "f8", "20": "f9",
}  # fmt: skip
_CONTROLS = {"\r": "enter", "\n": "enter", "\t": "tab", "\x7f": "backspace", "\x08": "backspace"}


def is_character(key: Key) -> bool:
    return isinstance(key, str) and len(key) == 1


class KeyParser:
    def __init__(self) -> None:
        self._text = ""
        self._since = 0.0  # when the text now waiting began
        self._escaped_at: float | None = None
        self._after_return = False

    @property
    def waiting(self) -> bool:
        """Whether `feed("")` may soon yield an Esc."""
        return self._text == "\x1b"

    def feed(self, text: str, now: float) -> list[Key]:
        if text and self._escaped_at is not None:
            # An arrow split by a stall: its Esc has gone ahead, and its rest must not be typed into a cell.
            if now - self._escaped_at < _LATE_SECONDS and _LATE_REST.match(text):
                text = "\x1b" + text
            self._escaped_at = None
        if text:
            self._since = now
        text, self._text = self._text + text, ""
        keys: list[Key] = []
        at = 0
        while at < len(text):
            if text[at] != "\x1b":
                keys += self._plain(text[at])
                at += 1
                continue
            self._after_return = False
            if text.startswith(_PASTE_START, at):
                end = text.find(_PASTE_END, at)
                if end < 0:
                    if text.endswith(("\x03", "\x11")):  # its end never came, and the user wants out
                        at = len(text) - 1
                        continue
                    break
                keys.append(Paste(text[at + len(_PASTE_START) : end]))
                at = end + len(_PASTE_END)
            elif found := _SEQUENCE.match(text, at):
                keys += filter(None, [_named(found)])
                at = found.end()
            elif _UNFINISHED.match(text, at):
                break
            else:  # Esc, and then another key: Alt is never used
                keys.append("escape")
                at += 1
        self._text = text[at:]
        if self.waiting and now - self._since >= ESCAPE_SECONDS:
            self._text, self._escaped_at = "", now
            keys.append("escape")
        return keys

    def _plain(self, character: str) -> list[Key]:
        repeated = self._after_return and character in "\n\0"  # Enter may come as CR LF or CR NUL
        self._after_return = character == "\r"
        if repeated:
            return []
        if character in _CONTROLS:
            return [_CONTROLS[character]]
        if character < " ":
            return [f"ctrl+{chr(ord(character) + 96)}"]
        return [] if "\x80" <= character < "\xa0" else [character]


def _named(found: re.Match[str]) -> str | None:
    """Replies to the terminal's queries, and keys that the app does not use, have no name."""
    console, numbers, final, short = found.groups()
    if console:
        return f"f{ord(console) - ord('A') + 1}"
    if short:
        return _FINALS.get(short) or _KEYPAD.get(short)
    return _NUMBERED.get(numbers.partition(";")[0]) if final == "~" else _FINALS.get(final)
