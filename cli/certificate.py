"""`poverka certificate`: writes the certificate, or the notice of unsuitability."""

import argparse

from .console import Console
from .protocol import configure, write

__all__ = ["configure", "run"]


def run(arguments: argparse.Namespace, console: Console) -> int:
    return write("certificate", arguments, console)
