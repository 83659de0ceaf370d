"""`poverka spectrum`: the integral reflectance of spectrum files (МП 042, formula 1)."""

import argparse
from pathlib import Path

from ..devices.spectra.files import read_spectrum, repeat_warning, spectrum_files
from ..devices.spectra.questions import OpenQuestions
from ..devices.spectra.reflectance import Reflectance, reflectance_of
from ..devices.spectra.units import X_UNITS, Y_UNITS
from ..model.message import Joined, UserError, msg
from ..wording.words import Words
from .console import Console


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help=words(msg("spectra.help-files")))
    parser.add_argument("--x-unit", choices=X_UNITS, help=words(msg("spectra.help-x")))
    parser.add_argument("--y-unit", choices=Y_UNITS, help=words(msg("spectra.help-y")))
    parser.add_argument("--json", action="store_true", help=words(msg("cli.json")))


def run(arguments: argparse.Namespace, console: Console) -> int:
    """Go on past a refused file, so that one run shows every fault, and then exit with 2."""
    taken: list[tuple[str, str]] = []
    refused = False
    for given in arguments.files:
        try:
            names = _expand(given)
        except UserError as error:
            console.fault(error.at(given).message)
            names, refused = [], True
        for name in names:
            try:
                result = _import(name, arguments)
            except UserError as error:
                console.fault(error.at(name).message)
                refused = True
                continue
            _report(name, result, console, as_json=arguments.json)
            if repeat := repeat_warning(name, result.sha256, taken):
                console.warning(repeat)
            taken.append((name, result.sha256))
    return 2 if refused else 0


def _expand(given: str) -> list[str]:
    path = Path(given)
    try:
        if not path.is_dir():
            return [given]
    except OSError:  # reading it will name the cause
        return [given]
    found = spectrum_files(path)
    if not found:
        raise UserError("spectra.empty-folder")
    return [str(file) for file in found]


def _import(name: str, arguments: argparse.Namespace) -> Reflectance:
    try:
        return reflectance_of(read_spectrum(Path(name)), x_unit=arguments.x_unit, y_unit=arguments.y_unit)
    except OpenQuestions as error:
        flags = (f"--{asked.name.replace('_', '-')} {'|'.join(asked.choices)}" for asked in error.questions)
        raise UserError("spectra.add-flags", cause=error.message, flags=Joined(tuple(flags))) from error


def _report(name: str, result: Reflectance, console: Console, *, as_json: bool) -> None:
    if as_json:
        console.json({"file": name, "reflectance": result.integral})
    else:
        console.say(result.reading, "  ", name)
    for warning in result.warnings:
        console.warning(msg("common.at", place=name, cause=warning))
