"""Passwords come from the environment or are typed unseen: other users could read an argument."""

import getpass
import os
import sys

from ..model.message import Message, UserError, msg
from ..papers.signing.secret import Password
from .console import Console

_SHORTEST = 8


def ask_password(console: Console, prompt: Message, variable: str) -> Password:
    if variable in os.environ:
        return Password(os.environ[variable])
    try:
        if sys.stdin and sys.stdin.isatty():  # otherwise getpass would echo it, or wait for nobody
            return Password(getpass.getpass(console.words(prompt) + " "))
    except (EOFError, UnicodeError):
        pass
    raise UserError("signing.no-password", variable=variable)


def ask_new_password(console: Console, prompt: Message, variable: str) -> Password:
    password = ask_password(console, prompt, variable)
    if len(password.text) < _SHORTEST:
        raise UserError("signing.short-password", least=_SHORTEST)
    if ask_password(console, msg("signing.password-again"), variable) != password:
        raise UserError("signing.passwords-differ")
    return password
