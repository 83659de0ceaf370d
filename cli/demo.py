"""`poverka demo`: the app on copies of the sample sessions, with simulated devices."""

import argparse
import tempfile
from datetime import date
from importlib.resources import files
from pathlib import Path

import tomli

from ..lab.settings import save_settings
from ..model.home import Home
from ..model.message import msg
from ..model.records import LogEntry
from ..model.session import SIMULATED
from ..sessions.atomic import save_file
from ..sessions.tomltext import dump_toml
from ..wording.words import Words
from .app import run_shell
from .console import Console


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    """It takes no arguments."""


def run(arguments: argparse.Namespace, console: Console) -> int:
    from ..devices.connections import simulated_connection
    from ..lab.clock import now
    from ..lab.session_files import load
    from ..lab.visits.example import make_example
    from ..tui.desk import KINDS
    from ..tui.home import HomeScreen
    from ..tui.shell import Shell

    # Its own folder keeps the samples out of the lab's archive. It stays, so that its papers can be opened.
    home = Home(Path(tempfile.mkdtemp(prefix="poverka-demo-")))
    samples = [item for item in files("poverka.sample_sessions").iterdir() if item.name.endswith(".toml")]
    # The draft is saved last, since the newest file is listed first.
    for sample in sorted(samples, key=lambda item: ("draft" in item.name, item.name)):
        text = sample.read_text(encoding="utf-8")
        if "draft" in sample.name:  # so that going on with it does not stretch it over months
            day, today = tomli.loads(text)["date"], date.today()
            text = text.replace(str(day), str(today)).replace(
                f'number = "{day.year}-', f'number = "{today.year}-'
            )
        # The readings are synthetic, so the papers must say so, even if the file is copied to a real lab.
        source = LogEntry(time=now(), action="sample", device=f"{SIMULATED}sample")
        text += "\n" + dump_toml({"log": [source.table()]})
        save_file(home.sessions / sample.name, text.encode())
    make_example(home, *(load(home.sessions / f"{name}-pass.toml") for name in ("r142", "mp-17-223")))
    save_settings(home, {"verifiers": "Verifier 1", "organization": "Example Metrology Lab"})
    shell = Shell(home, console.words)
    for kind in KINDS:
        shell.lab.desk.connect(simulated_connection(kind))
    shell.push(HomeScreen(shell, msg("home.demo")))
    shell.parting.append(msg("home.demo-folder", path=str(home.root)))
    return run_shell(shell, console)
