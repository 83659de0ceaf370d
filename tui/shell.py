"""What stands around every mode: the header, the footer, help and the palette."""

from typing_extensions import override

from ..model.message import Message, msg
from .mode import Command, Mode, ModeStack
from .panels import FRAME, LARGE, SIDES, Panel, framed, laid_over, side_by_side, squeezed, stacked
from .picker import Item, Picker
from .reader import Reader
from .text import BLANK, ScreenLine, filled, fit, line_width, pad, width, wrap

SMALLEST = (80, 24)
_DIALOG_WIDTH, _DIALOG_TOP = 90, 3


class Shell(ModeStack):
    _dialog_height: tuple[Mode | None, int] = (None, 0)

    @override
    def commands(self) -> list[Command]:
        return [
            Command(msg("app.help"), self._help, "f1", msg("app.help")),
            *super().commands(),
            Command(msg("app.quit"), self.finish, "ctrl+q"),
            Command(msg("app.commands"), self._palette, "ctrl+p", msg("app.commands")),
        ]

    def _palette(self) -> None:
        help, *own, quit, _palette_itself = self.commands()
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
            lines = [*self._screen(columns, rows - 1), self._footer(columns)]
        return [fit(spans, columns) for spans in filled(lines, rows)]

    def _screen(self, columns: int, height: int) -> list[ScreenLine]:
        below = next((mode for mode in reversed(self.modes) if not mode.is_dialog()), self.top)
        if below is self.top or columns < LARGE or height - 2 * _DIALOG_TOP < SMALLEST[1] - 1:
            return self._body(self.top, columns, height)
        behind = [fit(spans, columns) for spans in self._body(below, columns, height)]
        return laid_over(behind, self._dialog(height - 2 * _DIALOG_TOP), _DIALOG_TOP)

    def _body(self, mode: Mode, columns: int, height: int) -> list[ScreenLine]:
        title, status = mode.heading()
        if mode.has_panels:
            name = pad(self.words(title), columns - line_width(status) - 2)
            return [((f" {name} ", "bar"), *status), *filled(mode.draw(columns, height - 1), height - 1)]
        side = min(columns - SMALLEST[0], columns * 2 // 5)
        panels = mode.aside(side - SIDES, height) if columns >= LARGE else ()
        own = columns - side if panels else columns
        panel = Panel(self.words(title), mode.draw(own - 2, height - 1), status)
        lines = framed(panel, own, height, active=True)
        return side_by_side(lines, stacked(panels, side, height)) if panels else lines

    def _dialog(self, most: int) -> list[ScreenLine]:
        """It is as high as its rows, and never shrinks, so that typing does not make it jump."""
        mode, (title, status) = self.top, self.top.heading()
        rows = squeezed(mode.draw(_DIALOG_WIDTH - 2, most - 1))
        before = self._dialog_height[1] if self._dialog_height[0] is mode else 0
        height = min(max(len(rows) + FRAME, before), most)
        self._dialog_height = (mode, height)
        return framed(Panel(self.words(title), rows, status), _DIALOG_WIDTH, height, active=True)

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
