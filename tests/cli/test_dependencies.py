"""What is imported is declared, and what is declared is there."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions, requires, version
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from poverka.model.version import program_version

ROOT = Path(__file__).parents[2]
SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
PROJECT = SETTINGS["project"]


def imported_modules():
    for folder in SETTINGS["tool"]["setuptools"]["package-dir"].values():
        for path in (ROOT / folder).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_bytes())):
                if isinstance(node, ast.Import):
                    yield from (alias.name.partition(".")[0] for alias in node.names)
                elif isinstance(node, ast.ImportFrom) and not node.level:
                    yield node.module.partition(".")[0]


def test_every_imported_library_is_declared():
    extras = [
        lines for name, lines in PROJECT["optional-dependencies"].items() if name not in ("test", "lint")
    ]
    lines = [line for group in (PROJECT["dependencies"], *extras) for line in group]
    declared = {canonicalize_name(Requirement(line).name) for line in lines}
    owners = packages_distributions()
    for module in set(imported_modules()) - sys.stdlib_module_names - {"poverka"}:
        assert declared.intersection(map(canonicalize_name, owners.get(module, [module]))), module


def test_all_that_the_libraries_need_on_this_system_is_installed():
    """The portable build is made on Linux, where pip leaves out what only Windows needs."""
    waiting, seen = list(PROJECT["dependencies"]), set()
    while waiting:
        needed = Requirement(waiting.pop())
        if needed not in seen and (needed.marker is None or needed.marker.evaluate({"extra": ""})):
            seen.add(needed)
            assert needed.specifier.contains(version(needed.name), prereleases=True), needed
            waiting += requires(needed.name) or ()


def test_the_program_states_the_version_of_its_package():
    assert program_version() == PROJECT["version"]
