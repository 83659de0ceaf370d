"""What stands around every mode: the header, the footer, help and the palette."""

from typing_extensions import override

from ..model.message import Message, msg
from .mode import Command, ModeStack
from .panels import Panel, framed
from .picker import Item, Picker
from .reader import Reader
from .text import BLANK, ScreenLine, filled, fit, line_width, pad, width, wrap

SMALLEST = (80, 24)


class Shell(ModeStack):
    @override
    def commands(self) -> list[Command]:
        return [
            Command(msg("app.help"), self._help, "f1", msg("app.help")),
            *super().commands(),
            Command(msg("app.quit"), self.finish, "ctrl+q"),
            Command(msg("app.commands"), self._palette, "ctrl+p", msg("app.commands")),
        ]

    def _palette(self) -> None:
        help, *own, quit, _ = self.commands()
        items = [Item(command.title, command.run, key_name(command.key)) for command in (*own, help, quit)]
        self.push(Picker(self, msg("app.commands"), items))

    def _help(self) -> None:
        keys = [(key_name(c.key), c.title) for c in self.commands() if c.key]
        lines = [*self.top.help(), (0, msg("app.keys"))]
        lines += [
            (1, msg("app.key-line", key=pad(key, 7), action=action))
            for key, action in (*self.top.hints(), *keys)
        ]
        self.push(Reader(self, msg("app.help"), lines))

    def frame(self, columns: int, rows: int) -> list[ScreenLine]:
        """Return the whole screen: exactly `rows` lines of exactly `columns` cells."""
        if self.finished:
            lines = []
        elif columns < SMALLEST[0] or rows < SMALLEST[1]:
            lines = list(wrap(self.words(msg("app.too-small", columns=columns, rows=rows)), columns))
        else:
            lines = [*self._body(columns, rows - 1), self._footer(columns)]
        return [fit(spans, columns) for spans in filled(lines, rows)]

    def _body(self, columns: int, height: int) -> list[ScreenLine]:
        mode = self.top
        title, status = mode.heading()
        if not mode.has_panels:
            panel = Panel(self.words(title), mode.draw(columns - 2, height - 1), status)
            return framed(panel, columns, height, active=True)
        header = ((" " + pad(self.words(title), columns - line_width(status) - 2) + " ", "bar"), *status)
        return [header, *filled(mode.draw(columns, height - 1), height - 1)]

    def _footer(self, columns: int) -> ScreenLine:
        named: list[tuple[str, Message]] = [(key_name(c.key), c.short) for c in self.commands() if c.short]
        pairs = [(key, self.words(text)) for key, text in (*self.top.hints()[:3], *named)]
        gap = "  " if sum(width(key + text) + 3 for key, text in pairs) <= columns else " "
        spans: ScreenLine = BLANK
        for key, text in pairs:
            spans += (((gap if spans else " ") + key, "key"), (" " + text, ""))
        return spans


def key_name(key: str) -> str:
    return key.replace("ctrl+", "^").upper()
