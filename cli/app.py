"""`poverka [FILE]`: opens the app."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from ..model.message import UserError, msg
from ..wording.words import Words
from .console import Console

if TYPE_CHECKING:
    from ..tui.shell import Shell


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help=words(msg("app.file-help")))
    parser.add_argument("--version", action="store_true", help=words(msg("app.version-help")))


def run(arguments: argparse.Namespace, console: Console) -> int:
    if arguments.version:
        from ..model.version import program_version

        console.say("poverka ", program_version())
        return 0
    from ..tui.home import HomeScreen
    from ..tui.shell import Shell

    if arguments.file and not arguments.file.exists() and not arguments.file.suffix:
        raise UserError("app.no-command", name=str(arguments.file))
    shell = Shell(console.home, console.words)
    shell.push(HomeScreen(shell))
    if arguments.file:
        from ..tui.work.workspace import open_file

        open_file(shell, arguments.file.absolute())
    return run_shell(shell, console)


def run_shell(shell: "Shell", console: Console) -> int:
    try:
        if not (sys.stdin and sys.stdin.isatty()):
            raise UserError("app.no-terminal")
        from ..tui.first_frame import first_frame

        with first_frame(shell) as first:
            from ..tui.app import Poverka

            app = Poverka(shell, first)
            app.run(mouse=False)
    finally:
        shell.finish()
    console = Console(shell.words, console.home)
    for text in shell.parting:
        console.say(text)
    if app.fault is not None:
        raise UserError("app.crashed", reason=repr(app.fault), path=_report(app.fault, console))
    return app.return_code or 0


def _report(fault: BaseException, console: Console) -> str:
    import traceback

    from ..sessions.atomic import save_file

    save_file(
        path := console.home.cache / "fault.txt",
        "".join(traceback.format_exception(fault)).encode(errors="replace"),
    )
    return str(path)
