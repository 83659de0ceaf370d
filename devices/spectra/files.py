"""Spectrum files on disk."""

import hashlib
import re
from collections.abc import Iterable
from pathlib import Path

from ...calc.immutable import immutable
from ...model.message import Message, UserError, msg
from ...sessions.textfile import cause, read_bytes
from .formats import has_signature, parse_spectrum
from .spectrum import MAX_BYTES, Spectrum

SUFFIXES = (".sp", ".asc", ".csv", ".tsv", ".txt", ".dat", ".prn", ".dpt", ".xy", ".jdx", ".dx", ".jcm")


@immutable
class SpectrumFile:
    name: str
    sha256: str
    spectrum: Spectrum


def read_spectrum(path: Path) -> SpectrumFile:
    """Read a file of any known format. Faults do not name the file: the caller adds it."""
    content = read_bytes(path, limit=MAX_BYTES)
    return SpectrumFile(path.name, hashlib.sha256(content).hexdigest(), parse_spectrum(content))


def spectrum_files(folder: Path) -> list[Path]:
    """List a folder's spectra, known by extension or by signature, with t1-2 before t1-10."""
    try:
        found = [path for path in folder.iterdir() if _is_spectrum(path)]
    except OSError as error:
        raise UserError(cause(error)) from error
    return sorted(found, key=lambda path: (_natural(path.stem), path.name))


def repeat_warning(name: str, sha256: str, earlier: Iterable[tuple[str, str]]) -> Message | None:
    """Warn if a file's content is among those already taken, which are given as (name, SHA-256)."""
    first = next((other for other, digest in earlier if digest == sha256), None)
    return None if first is None else msg("spectra.repeated", name=name, first=first)


def _is_spectrum(path: Path) -> bool:
    if path.name.startswith((".", "~$")) or not path.is_file():
        return False
    if path.suffix.lower() in SUFFIXES:
        return True
    try:
        with path.open("rb") as file:
            return has_signature(file.read(200))
    except OSError:
        return False


def _natural(name: str) -> list[str | int]:
    return [int(part) if odd % 2 else part for odd, part in enumerate(re.split(r"([0-9]+)", name.casefold()))]
