"""The form for a serial port's speed, framing and handshake."""

from collections.abc import Callable
from typing import Any

from ..devices.profile import HANDSHAKES, PortSettings
from ..model.field import Choice, Field
from ..model.message import msg
from .form import FormScreen
from .mode import ModeStack

_SETTINGS = (
    Field(key="baud", type="integer", label=msg("devices-ui.baud")),
    Field(key="framing", type="text", label=msg("devices-ui.framing"), help=msg("devices-ui.framing-help")),
    Field(
        key="handshake",
        type="choice",
        label=msg("devices-ui.handshake"),
        choices=tuple(Choice(name, msg(f"devices-ui.handshake-{name}")) for name in HANDSHAKES),
    ),
)


def ask_settings(shell: ModeStack, settings: PortSettings, chosen: Callable[[PortSettings], object]) -> None:
    def read(values: dict[str, Any]) -> PortSettings:
        return settings.but(**values)

    values = {field.key: getattr(settings, field.key) for field in _SETTINGS}
    done = (msg("devices-ui.apply"), lambda values: chosen(read(values)))
    shell.push(FormScreen(shell, msg("devices-ui.settings"), _SETTINGS, values, read, done=done))
