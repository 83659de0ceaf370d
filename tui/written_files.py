"""Says where a file went. Over SSH there is no viewer, so it also says how to fetch it."""

import getpass
import os
import shlex
from collections.abc import Callable, Sequence
from pathlib import Path

from ..model.message import joined, msg
from .editor import Editor
from .jobs import Result
from .mode import ModeStack, Notice
from .reader import Reader
from .text import BLANK, ScreenLine, head, line, wrap


def fetch_command(path: Path) -> str | None:
    """Return the scp line to run on the user's own computer, if this is an SSH session."""
    connection = os.environ.get("SSH_CONNECTION", "").split()
    if len(connection) != 4:
        return None
    host, port = connection[2:]
    if ":" in host:  # IPv6
        host = f"[{host}]"
    source = f"{getpass.getuser()}@{host}:{path.as_posix()}"
    return shlex.join(["scp", *(["-P", port] if port != "22" else []), source, "."])


def write_in_background(
    shell: ModeStack, write: Callable[[], Result], done: Callable[[Result], object]
) -> None:
    """The screen says that files are being written, for as long as they are."""
    mode, writing = shell.top, Notice(msg("work.writing"), "incomplete")

    def finished(outcome: Result) -> None:
        if mode.notice is writing:
            mode.notice = None
        done(outcome)

    mode.notice = writing
    shell.jobs.background(write, finished)


def show_written(shell: ModeStack, paths: Sequence[Path], notes: Sequence[object] = ()) -> None:
    """It is said again when the app closes, where a line can be copied whole."""
    commands = [command for path in paths if (command := fetch_command(path))]
    shell.parting += [*(msg("app.written-to", path=str(path)) for path in paths), *commands]

    top = shell.top
    if isinstance(top, Editor) and (top.line.text or top.held):  # a screen of its own would swallow the Enter
        shell.say(joined(*notes, *(msg("app.written-to", path=str(path)) for path in paths)))
        return

    def unbroken(text: str, room: int) -> list[ScreenLine]:
        rest, rows = shell.words(text), []
        while rest:
            part = head(rest, room)
            rows.append(line(part))
            rest = rest[len(part) :]
        return rows

    def content(room: int) -> list[ScreenLine]:
        rows = [BLANK, *(row for note in notes for row in (*wrap(shell.words(note), room), BLANK))]
        rows += [row for path in paths for row in unbroken(str(path), room)]
        if commands:
            rows += [BLANK, *wrap(shell.words(msg("app.fetch")), room, "bold")]
        return rows + [row for command in commands for row in unbroken(command, room)]

    shell.push(Reader(shell, msg("app.written" if paths else "app.not-written"), content))
