"""One number that changes whenever the calculating code or a built-in procedure does."""

import hashlib
from pathlib import Path

from ... import calc, model, profiles, sessions


def installed_files() -> dict[str, Path]:
    """Return the files by their names within the package. Screens, papers and texts are not among them."""
    found = {}
    for package, patterns in (
        (calc, ("*.py",)),
        (model, ("*.py",)),
        (sessions, ("*.py",)),
        (profiles, ("*.py", "*.toml", "*.json")),
    ):
        folder = Path(package.__path__[0])
        for path in (path for pattern in patterns for path in folder.rglob(pattern)):
            if not path.name.startswith("."):
                found[path.relative_to(folder.parent).as_posix()] = path
    return found


def checksum(files: dict[str, Path]) -> str:
    """SHA-256 of the lines "digest  name", in order of name. Line ends do not count: Windows changes them."""
    digests = {
        name: hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")) for name, path in files.items()
    }
    listing = "".join(f"{digests[name].hexdigest()}  {name}\n" for name in sorted(digests))
    return hashlib.sha256(listing.encode()).hexdigest()
