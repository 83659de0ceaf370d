"""The sessions to judge: every base as it is, then seeded variations."""

import copy
import functools
import subprocess
import tomllib
from decimal import Decimal
from pathlib import Path
from random import Random

import tomli_w
from built_in import vary_built_in
from lab_profile import LabProfile
from lab_session import lab_session
from mishaps import add_mishaps
from values import Table, pick

ROOT = Path(__file__).resolve().parents[2]
RELEASE = "edfc3b2"  # 1.0: it can read its own sessions and examples, but not the present ones
BASES = ("sample_sessions/*.toml", "profiles/*/cases/*.toml")
LAB_SHARE = 0.45
EXAMPLE_SHARE = 0.15  # of those
PASSING_SHARE = 0.7  # of the bases: one that is already at fault hides what a variation does to the verdict
PASSING = ("pass", "weighing", "adsorption", "comparison", "initial", "periodic", "brix", "two-subranges")


def write_sessions(folder: Path, *, count: int, seed: int, only: str) -> list[Path]:
    """A file is named PROCEDURE_SEED_NUMBER.toml, and its content does not depend on `count` or `only`."""
    released = sorted(map(Path, _git("ls-tree", "-r", "--name-only", RELEASE).splitlines()))
    paths = [path for pattern in BASES for path in released if path.match(pattern)]
    bases = {path: tomllib.loads(_released(path.as_posix()), parse_float=Decimal) for path in paths}
    written = []
    for number in range(count):
        if number < len(paths):
            origin, session = paths[number].name, bases[paths[number]]
        else:
            origin, session = _variation(Random(f"{seed}/{number}"), bases)
        procedure = "lab" if "profile" in session else session["procedure"]
        file = folder / f"{procedure}_{seed}_{number:04}.toml"
        if only in file.name:
            text = tomli_w.dumps(session, multiline_strings=True)
            file.write_text(f"# {origin}\n{text}", encoding="utf-8")
            written.append(file)
    return written


def _variation(rng: Random, bases: dict[Path, Table]) -> tuple[str, Table]:
    """Return what was done, and the session."""
    if rng.random() < LAB_SHARE:
        origin, session = _lab(rng)
        changes = []
    else:
        path = _base(rng, bases)
        origin, session = path.name, copy.deepcopy(bases[path])
        changes = vary_built_in(rng, session)
    changes += add_mishaps(rng, session)
    return ", ".join([origin, *changes]), session


def _base(rng: Random, bases: dict[Path, Table]) -> Path:
    built_in = [path for path in bases if "profile" not in bases[path] and bases[path].get("series")]
    procedure = rng.choice(sorted({bases[path]["procedure"] for path in built_in}))
    paths = [path for path in built_in if bases[path]["procedure"] == procedure]
    passing = [path for path in paths if path.stem.endswith(PASSING)]
    return rng.choice(passing if passing and rng.random() < PASSING_SHARE else paths)


def _lab(rng: Random) -> tuple[str, Table]:
    if rng.random() > EXAMPLE_SHARE:
        profile = LabProfile(rng)
        return "random profile", lab_session(rng, tomli_w.dumps(profile.table), profile.setup_values)
    if rng.random() < 0.5:
        ends = [pick(rng, "0 0 -0.1"), pick(rng, "0.6 1.6 25")]
        setup = {"range": ends, "class": pick(rng, "0.4 1 1.5 2.5")}
        return "pressure-gauge", lab_session(rng, _example("pressure-gauge"), setup)
    setup = {"bath": pick(rng, "0 0.01 0.02 0.1"), "resolution": pick(rng, "0.01 0.01 0.1")}
    return "thermometer", lab_session(rng, _example("thermometer"), setup)


def _example(name: str) -> str:
    return _released(f"profiles/examples/{name}.toml")


@functools.cache
def _released(path: str) -> str:
    return _git("show", f"{RELEASE}:{path}")


def _git(*arguments: str) -> str:
    return subprocess.check_output(["git", *arguments], cwd=ROOT, encoding="utf-8")
