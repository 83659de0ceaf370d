"""Teaching the app an instrument: watch what its port sends, and point at the value in a line."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from typing_extensions import override

from ..devices.connections import Connection
from ..devices.events import Event, Fault, ReceivedLine
from ..devices.library import learn_profile, save_profile
from ..devices.monitor import Monitor
from ..devices.ports import Port
from ..devices.profile import PortSettings
from ..devices.shape import tokens
from ..model.field import Choice, Field
from ..model.message import Message, UserError, msg
from .desk import KINDS
from .form import FormScreen
from .keys import Key
from .mode import Command, Mode, ModeStack, Notice
from .panels import indented
from .port_settings import ask_settings
from .text import BLANK, ScreenLine, filled, line, tail, wrap

_KEPT_LINES = 200
_PROFILE = (
    Field(key="title", type="text", label=msg("fields.name"), help=msg("devices-ui.title-help")),
    Field(
        key="unit",
        type="text",
        label=msg("devices-ui.unit"),
        help=msg("devices-ui.unit-help"),
        required=False,
    ),
    Field(
        key="measures",
        type="choice",
        label=msg("fields.role"),
        choices=tuple(Choice(kind, msg(f"devices-ui.{kind}")) for kind in KINDS[:2]),
    ),
)


class PortMonitor(Mode):
    """It only listens: a command sent to an unknown device may start an adjustment."""

    def __init__(self, shell: ModeStack, port: Port) -> None:
        super().__init__(shell)
        self._port, self._settings = port, PortSettings()
        self._lines: list[str] = []
        self._row = self._token = 0
        self._following = True  # the newest line, until the user picks one
        self._value: int | None = None
        self._monitor = self._open()

    def _open(self) -> Monitor:
        return Monitor(
            self._port.name, self._settings, lambda event: self.shell.jobs.post(partial(self._event, event))
        )

    def _event(self, event: Event) -> None:
        if isinstance(event, Fault):
            self.notice = Notice(event.message, "invalid")
        elif isinstance(event, ReceivedLine) and (self._following or len(self._lines) < _KEPT_LINES):
            self._lines.append(event.text)
            self.notice = None
            if self._following:
                del self._lines[:-_KEPT_LINES]
                self._row = len(self._lines) - 1

    def _reopen(self, settings: PortSettings) -> None:
        self._monitor.close()
        self._settings, self._lines, self._row, self._value, self._following = settings, [], 0, None, True
        self._monitor = self._open()

    @override
    def close(self) -> None:
        self._monitor.close()

    @override
    def heading(self) -> tuple[object, ScreenLine]:
        return f"{self._port.name}, {self._settings}", BLANK

    @override
    def hints(self) -> Sequence[tuple[str, Message]]:
        return (("←→", msg("devices-ui.move")), ("Enter", msg("app.choose")), ("Esc", msg("app.back")))

    @override
    def commands(self) -> Sequence[Command]:
        title = msg("devices-ui.settings")
        return [
            Command(
                title,
                lambda: ask_settings(self.shell, self._settings, self._reopen),
                "f6",
                msg("devices-ui.port"),
            )
        ]

    @override
    def key(self, key: Key) -> None:
        if key == "escape" and self._value is None:
            self.shell.pop(self)
        elif key == "escape":
            self._value = None
        elif self._lines and key in ("up", "down", "left", "right", "enter"):
            self._following = False
            if key in ("up", "down") and self._value is None:
                self._row = max(min(self._row + (1 if key == "down" else -1), len(self._lines) - 1), 0)
            count = len(tokens(self._lines[self._row]))
            self._token = (self._token + {"left": -1, "right": 1}.get(str(key), 0)) % max(count, 1)
            if key == "enter":
                self._pick(count)

    def _pick(self, count: int) -> None:
        if not count:
            raise UserError("devices-ui.no-number")
        if self._value is None:
            self._value = self._token
            if count > 1:
                return
        temperature = None if self._token == self._value else self._token
        save = partial(self._save, self._lines[self._row], self._value, temperature)
        done = (msg("devices-ui.save"), save)
        self.shell.push(
            FormScreen(self.shell, msg("devices-ui.teach"), _PROFILE, {"measures": KINDS[0]}, done=done)
        )
        self._value = None

    def _save(self, sample: str, value: int, temperature: int | None, values: dict[str, Any]) -> None:
        learnt = learn_profile(
            values.get("title", ""),
            sample,
            value=value,
            temperature=temperature,
            unit=values.get("unit", ""),
            measures=values.get("measures", KINDS[0]),
            settings=self._settings,
        )
        profile = save_profile(learnt, self.shell.lab.home)
        self.shell.pop(self)
        self.shell.lab.desk.connect(Connection(profile, self._port.name, self._port.usb_serial))
        self.shell.say(msg("app.written-to", path=str(profile.path)))

    @override
    def draw(self, width: int, height: int) -> Sequence[ScreenLine]:
        picking = "pick-value" if self._value is None else "pick-temperature"
        key = picking if self._lines else "listening"
        top = [*wrap(self.words(msg(f"devices-ui.{key}")), width - 2, "bold"), BLANK]
        notes = self.notice_lines(width - 2)
        room = height - len(top) - len(notes)
        first = max(self._row - room + 1, 0)
        rows = [
            self._sample(text, width - 2) if index == self._row else line(self.words(text), "dim")
            for index, text in enumerate(self._lines[first : first + room], first)
        ]
        return indented([*top, *filled(rows, room), *notes])

    def _sample(self, text: str, room: int) -> ScreenLine:
        found = tokens(text)
        if not found:
            return line(self.words(text))
        token = found[self._token % len(found)]
        before, picked = self.words(text[: token.start]), self.words(text[token.start : token.end])
        return (
            (tail(before, max(room - len(picked) - 8, 0)), ""),
            (picked, "cursor"),
            (self.words(text[token.end :]), ""),
        )
