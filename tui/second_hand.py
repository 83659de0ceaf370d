"""Shows a procedure's second-hand limits, and records who compared them with the official text."""

from datetime import date
from functools import partial
from typing import Any

from ..engine.catalog import offered
from ..engine.outline import by_clause
from ..lab.second_hand import compared, record_comparison, standing, withdraw_comparison
from ..model.field import Field
from ..model.message import UserError, msg
from ..model.profile import Profile
from .form import FormScreen
from .mode import ModeStack
from .picker import Item, Picker
from .reader import Reader

_FIELDS = (
    Field(key="by", type="text", label=msg("sources.by"), help=msg("sources.by-help")),
    Field(
        key="text",
        type="text",
        label=msg("sources.text"),
        help=msg("sources.text-help"),
        required=False,
        ask=True,
    ),
)


def choose_procedure(shell: ModeStack) -> None:
    items = [
        Item(offer.shown_name, lambda offer=offer: open_comparison(shell, offer.load()), offer.title)
        for offer in offered(shell.lab.home)[0]
        if offer.second_hand
    ]
    shell.push(Picker(shell, msg("sources.command"), items, about=msg("sources.about")))


def open_comparison(shell: ModeStack, profile: Profile) -> None:
    """Reading comes first, so that no run of Enters can record or withdraw anything."""
    settings = shell.lab.sound_settings()
    items = [Item(msg("sources.read"), lambda: shell.push(Reader(shell, profile.name, by_clause(profile))))]
    if compared(profile, settings):
        items.append(Item(msg("sources.withdraw"), partial(_withdraw, shell, profile)))
    else:
        items.append(Item(msg("sources.record"), partial(_ask, shell, profile)))
    shell.push(Picker(shell, profile.name, items, about=standing(profile, settings)))


def _ask(shell: ModeStack, profile: Profile) -> None:
    def record(values: dict[str, Any]) -> None:
        if "by" not in values:
            raise UserError("sources.no-name")
        record_comparison(shell.lab.home, profile, **values, today=date.today())
        _tell(shell, profile)

    done = (msg("sources.record"), record)
    shell.push(FormScreen(shell, profile.name, _FIELDS, {}, about=msg("sources.record-about"), done=done))


def _withdraw(shell: ModeStack, profile: Profile) -> None:
    withdraw_comparison(shell.lab.home, profile)
    _tell(shell, profile)


def _tell(shell: ModeStack, profile: Profile) -> None:
    shell.say(standing(profile, shell.lab.settings))
