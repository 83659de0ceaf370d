"""`poverka settings`: shows or changes the lab's settings."""

import argparse
from typing import Any

from ..lab.settings import SETTINGS, checked_settings, load_settings, save_settings, setting
from ..model.entry import parse_entry
from ..model.field import Field
from ..model.message import UserError, msg
from ..sessions.checker import unknown
from ..wording.words import Words
from .console import Console


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("key", nargs="?", metavar="KEY", help=words(msg("records.key-help")))
    parser.add_argument("value", nargs="?", metavar="VALUE", help=words(msg("records.value-help")))
    parser.add_argument("--json", action="store_true", help=words(msg("cli.json")))


def run(arguments: argparse.Namespace, console: Console) -> int:
    settings, fields = load_settings(console.home), {field.key: field for field in SETTINGS}
    key = arguments.key and arguments.key.replace("-", "_")
    if key is not None and key not in fields:
        raise unknown(key, fields, "records.unknown-setting")
    if key and arguments.value is not None:
        value = _value(fields[key], arguments.value) if arguments.value.strip() else None
        save_settings(console.home, {key: value})
        settings = load_settings(console.home)
    if arguments.json:
        console.json({name: setting(settings, name) for name in ([key] if key else fields)})
    elif key:
        console.say(setting(settings, key))
    else:
        for name, field in fields.items():
            console.say(name, " = ", setting(settings, name))
            console.say("    ", field.label, ". ", field.help)
        console.say(msg("records.settings-file", path=str(console.home.settings)))
    return 0


def _value(field: Field, typed: str) -> Any:
    try:
        return checked_settings({field.key: parse_entry(field, typed).value})[field.key]
    except UserError as error:
        raise error.at(field.key) from error
