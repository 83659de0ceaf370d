"""One number that changes whenever the calculating code or a built-in procedure does."""

import hashlib
from pathlib import Path

from ... import calc, engine, model, sessions
from ...engine.catalog import PROFILES


def installed_files() -> dict[str, Path]:
    """Return the files by their names within the package. Screens, papers and texts are not among them."""
    found = {}
    code = [Path(package.__path__[0]) for package in (calc, engine, model, sessions)]
    for folder in (*code, Path(__file__).parent, PROFILES):
        for path in folder.rglob("*"):
            if path.suffix in (".py", ".toml", ".json") and not path.name.startswith("."):
                found[path.relative_to(folder.parent).as_posix()] = path
    return found


def checksum(files: dict[str, Path]) -> str:
    """SHA-256 of the lines "digest  name", in order of name. Line ends do not count: Windows changes them."""
    digests = {
        name: hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")) for name, path in files.items()
    }
    listing = "".join(f"{digests[name].hexdigest()}  {name}\n" for name in sorted(digests))
    return hashlib.sha256(listing.encode()).hexdigest()
