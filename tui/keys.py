"""A terminal's bytes as keys, however a slow link splits them.

A key is one printable character, or a name such as "enter" or "f5". A key that is not understood is never
dropped, as it may have been a sign or a digit: it types UNKNOWN, and no entry that holds one is taken.
"""

import re

from ..calc.immutable import immutable

# How long a lone Esc waits for the rest of a sequence; and how late that rest is still recognised.
ESCAPE_SECONDS, _LATE_SECONDS = 0.12, 60
UNKNOWN = "\ufffd"


@immutable
class Paste:
    text: str


Key = str | Paste

_PASTE_START, _PASTE_END = "\x1b[200~", "\x1b[201~"
_SEQUENCE = re.compile(
    r"\x1b(?:\[\[[A-E]|\[[0-?]*[ -/]*[@-Z\\-~]|O[0-9;]*[@-~]|[\]PX^_][ -~]*(?:\x07|\x1b\\))"
)
# Not keys: the window's focus, and the answers to Textual's questions about the terminal's modes.
_REPORT = re.compile(r"\x1b\[(?:[IO]|\?[0-9;]+\$y|48(?:;[0-9:]+){4}t)")
_LETTERED = re.compile(r"\x1b(?:O|\[|\[1;[0-9]{1,2})([A-Z])")
_TILDED = re.compile(r"\x1b\[([0-9]+)(?:;[0-9]{1,2})?~")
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
# The keypad in application mode. PuTTY's / * - are Q R S, which other terminals send for F2–F4.
# "l" is left unknown: it is PuTTY's plus, but a VT100's comma.
_KEYPAD = dict(zip("pqrstuvwxyjkmnoQRS", "0123456789*+-.//*-", strict=True)) | {"M": "enter"}
_LINUX_CONSOLE = {"\x1b[[A": "f1", "\x1b[[E": "f5"}
_OF_NUMBERS = frozenset("0123456789.,+-−")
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
        self._recent: list[Key] = []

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
                if not _REPORT.fullmatch(found[0]):
                    keys.append(_named(found[0]) or UNKNOWN)
                at = found.end()
            elif _UNFINISHED.match(text, at):
                break
            else:  # Esc, and then another key: Alt is never used. Within a number, it is some other sequence
                in_number = _in_number(self._recent + keys[-2:])
                keys.append(UNKNOWN if in_number and " " <= text[at + 1] <= "~" else "escape")
                at += 1
        self._text = text[at:]
        if self.waiting and now - self._since >= ESCAPE_SECONDS:
            self._text, self._escaped_at = "", now
            keys.append("escape")
        self._recent = (self._recent + keys)[-2:]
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
        return [UNKNOWN if "\x80" <= character < "\xa0" else character]


def _in_number(keys: list[Key]) -> bool:
    """Whether they end in a digit or sign, or in one character after it, as 1e and 354° do."""
    return bool(keys) and is_character(keys[-1]) and any(key in _OF_NUMBERS for key in keys[-2:])


def _named(sequence: str) -> str | None:
    if sequence[:-1] == "\x1bO" and sequence[-1] in _KEYPAD:
        return _KEYPAD[sequence[-1]]
    if found := _LETTERED.fullmatch(sequence):
        return _FINALS.get(found[1])
    if found := _TILDED.fullmatch(sequence):
        return _NUMBERED.get(found[1])
    return _LINUX_CONSOLE.get(sequence)
