"""The `poverka` command. Each subcommand is a module with `configure` and `run`, imported on use."""

import argparse
import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from ..lab.screen_language import screen_language
from ..model.home import Home
from ..model.message import UserError, msg
from ..wording.words import Words
from .console import Console
from .wildcards import expand_wildcards

COMMANDS = (
    "demo", "check", "protocol", "certificate", "worksheet", "issue", "verify", "export", "arshin", "archive",
    "again", "next", "standards", "settings", "spectrum", "tools", "read", "ports", "profile", "selftest",
    "review", "annul", "sign", "keys", "budget", "label", "rename", "discard",
)  # fmt: skip


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UserError("cli.wrong-call", cause=message, command=self.prog)


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    # By default, a quarter of a short command goes on collecting its libraries' modules, mostly at exit.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    _prepare_streams()
    home = Home.default()
    console = Console(Words(screen_language(home)), home)
    try:
        return _dispatch(arguments, console)
    except UserError as error:
        console.fault(error.message)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # `poverka check … | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 2


def _dispatch(arguments: list[str], console: Console) -> int:
    name = arguments.pop(0) if arguments and arguments[0] in COMMANDS else "app"
    command = import_module(f".{name}", __package__)
    parser = _Parser(
        prog="poverka" if name == "app" else f"poverka {name}",
        description=console.words(msg(f"cli.{name}")),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    if name == "app":
        listed = (f"  {other:<12} {console.words(msg(f'cli.{other}'))}" for other in COMMANDS)
        parser.epilog = "\n".join([console.words(msg("cli.commands")), *listed])
    command.configure(parser, console.words)
    # Else argparse would give an optional list nothing, once a flag has come before it.
    parse = parser.parse_intermixed_args if name in ("export", "archive") else parser.parse_args
    parsed = parse(arguments)
    expand_wildcards(parsed)
    return command.run(parsed, console)


def _prepare_streams() -> None:
    """Never die of a character that the console's code page lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            ascii_only = stream.encoding.lower() in ("ascii", "ansi_x3.4-1968")
            stream.reconfigure(
                encoding="utf-8" if ascii_only or not stream.isatty() else None, errors="replace"
            )
