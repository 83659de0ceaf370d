"""The reference cases, as sessions that a test can change."""

from poverka.engine.catalog import PROFILES
from poverka.lab.session_files import load

PATHS = {path.stem: path for path in PROFILES.glob("*/cases/*.toml")}
NAMES = sorted(PATHS)
FOLDERS = sorted({path.parent for path in PATHS.values()})


def case(name):
    return load(PATHS[name])
