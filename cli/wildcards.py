"""Wildcards in file names. cmd and PowerShell leave them to the program."""

import argparse
import glob
import os
import sys

from ..model.message import UserError


def expand_wildcards(arguments: argparse.Namespace) -> None:
    """Every command names what it reads `files` or `file`. What it writes is never a pattern."""
    if files := getattr(arguments, "files", None):
        arguments.files = [type(given)(name) for given in files for name in _matches(str(given))]
    if file := getattr(arguments, "file", None):
        first, *others = _matches(str(file))
        if others:
            raise UserError("cli.many-match", count=len(others) + 1).at(str(file))
        arguments.file = type(file)(first)


def _matches(given: str) -> list[str]:
    """Only * and ? are wildcards: on Windows, brackets are plain characters."""
    name = given.removeprefix("\\\\?\\")
    if not ("*" in name or "?" in name) or os.path.lexists(given):
        return [given]
    found = sorted(glob.glob(given.replace("[", "[[]")))  # noqa: PTH207 (a pattern may be absolute)
    if not found and sys.platform == "win32":  # opening it would only say "invalid argument"
        raise UserError("cli.no-match").at(given)
    return found or [given]
