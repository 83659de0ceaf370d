"""`poverka budget`: evaluates a measurement model, or the budgets of a session."""

import argparse
import shutil
from decimal import Decimal
from pathlib import Path

from ..engine.budgets.model_file import checked_model
from ..engine.budgets.result import Evaluated
from ..model.entry import parse_number
from ..model.message import UserError, msg
from ..sessions.textfile import decode, read_bytes
from ..sessions.tomltext import LARGEST_FILE, parse_toml
from ..wording.words import Words
from .console import Console

_FEWEST_TRIALS, _MOST_TRIALS = 100, 50_000_000


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("file", metavar="FILE", help=words(msg("budget.file-help")))
    parser.add_argument("--json", action="store_true", help=words(msg("cli.json")))
    parser.add_argument("--trials", metavar="N", help=words(msg("budget.trials-help")))


def run(arguments: argparse.Namespace, console: Console) -> int:
    trials = None if arguments.trials is None else _trials(arguments.trials)
    budgets, faults = _read(arguments.file)
    for fault in faults:
        console.fault(fault.at(arguments.file).message)
    for number, found in enumerate(budgets):
        if trials:
            from ..engine.budgets.monte_carlo import simulated

            try:
                found = simulated(found, trials)
            except UserError as error:
                raise error.at(arguments.file) from error
        if arguments.json:
            console.json(found.to_json(console.words))
            continue
        from ..papers.budget import budget_text

        lines = budget_text(found, console.words, shutil.get_terminal_size((100, 24)).columns)
        for line in ["", *lines] if number else lines:
            console.say(line)
    return 2 if faults else 0


def _trials(typed: str) -> int:
    try:
        count = parse_number(typed.replace("_", ""))
    except UserError:
        count = Decimal(0)
    if "," in typed or not _FEWEST_TRIALS <= count <= _MOST_TRIALS or count != int(count):
        raise UserError("budget.bad-trials", typed=typed[:40], least=_FEWEST_TRIALS, most=_MOST_TRIALS)
    return int(count)


def _read(path: str) -> tuple[list[Evaluated], tuple[UserError, ...]]:
    try:
        content = read_bytes(Path(path), limit=LARGEST_FILE)
        if not content.startswith(b"%PDF-"):
            text = decode(content)
            raw = parse_toml(text)
            if "steps" in raw:
                raise UserError("budget.is-procedure")
            if "procedure" not in raw:
                found, faults = checked_model(raw, text)
                return [found] if found else [], faults
    except UserError as error:
        return [], (error,)
    from ..engine.budgets.of_session import session_budgets
    from ..lab.session_files import load

    budgets = session_budgets(load(path))
    return budgets, () if budgets else (UserError("budget.none"),)
