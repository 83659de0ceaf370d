"""The reference cases, as sessions that a test can change."""

from importlib.resources import files
from pathlib import Path

from poverka.api.files import load

CASES = Path(str(files("poverka.profiles"))) / "cases"
NAMES = sorted(path.stem for path in CASES.glob("*.toml"))


def case(name):
    return load(CASES / f"{name}.toml")
