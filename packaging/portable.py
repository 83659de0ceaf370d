#!/usr/bin/env python3
"""Build the portable Windows zip on Linux: Python from conda-forge, and the libraries from PyPI."""

import argparse
import compileall
import json
import py_compile
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import tomllib
from collections.abc import Iterable
from importlib.metadata import Distribution, distributions
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
PYTHON = (3, 11)
VERSION = ".".join(map(str, PYTHON))
PIP = (sys.executable, "-m", "pip", "--disable-pip-version-check", "--quiet")
FOR_WINDOWS = ("--only-binary=:all:", "--platform=win_amd64", f"--python-version={VERSION}")
SOURCE_ONLY = "font-roboto"
# pip judges markers by the computer it runs on, so what an extra needs only on Windows is named here.
WINDOWS_ONLY = {"sign": ["tzdata"], "test": ["colorama"]}

_UNUSED = shutil.ignore_patterns(
    "__pycache__", "*.pdb", "test", "idlelib", "tkinter", "turtledemo", "ensurepip", "lib2to3",
    "_test*", "_tkinter.pyd", "xxlimited*",
)  # fmt: skip
_LICENCE = re.compile(r"licen[cs]e|copying|notice|ofl", re.IGNORECASE)


def run(*command: object) -> None:
    subprocess.run([str(part) for part in command], check=True)


def read_project() -> dict:
    return tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def add_python(folder: Path, work: Path) -> list[str]:
    """Copy what runs, and return a line for each package that it came from."""
    conda, python = work / "conda", folder / "python"
    run(
        *("micromamba", "create", "--yes", "--quiet", "--prefix", conda, "--platform", "win-64"),
        *("--override-channels", "--channel", "conda-forge", f"python={VERSION}"),
    )
    for name in ("DLLs", "Lib"):
        shutil.copytree(conda / name, python / name, ignore=_UNUSED)
    taken = [conda / "python.exe", *conda.glob("*.dll")]
    for file in taken:
        shutil.copy(file, python)
    # Beside the modules that load them, these are found whatever PATH holds.
    for file in (conda / "Library" / "bin").glob("*.dll"):
        if not (python / file.name).exists() and not file.name.startswith(("tcl", "tk")):
            shutil.copy(file, python / "DLLs")
            taken.append(file)
    listed = []
    for record in sorted((conda / "conda-meta").glob("*.json")):
        package = json.loads(record.read_text(encoding="utf-8"))
        if any(conda / name in taken for name in package["files"]):
            texts = Path(package["link"]["source"]) / "info" / "licenses"
            if texts.is_dir():  # SQLite is in the public domain, and has none
                shutil.copytree(texts, folder / "licences" / package["name"])
            listed.append(f"{package['name']} {package['version']}: {package['license']}")
    return listed


def install(requirements: Iterable[object], target: Path, wheels: Path) -> None:
    run(*PIP, "install", *FOR_WINDOWS, "--no-compile", "-f", wheels, "--target", target, *requirements)
    shutil.rmtree(target / "bin", ignore_errors=True)  # scripts for Linux


def add_libraries(site: Path, project: dict, work: Path) -> None:
    source, wheels = work / "source", work / "wheels"
    # A build in the checkout would leave files there, and could pick up those of an earlier one.
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "dist")
    )
    fonts = next(line for line in project["dependencies"] if line.startswith(SOURCE_ONLY))
    run(*PIP, "wheel", "--no-deps", "--wheel-dir", wheels, source, fonts)
    wheel = next(wheels.glob("poverka-*.whl"))
    install([f"{wheel}[sign]", *WINDOWS_ONLY["sign"]], site, wheels)
    for library in ("numpy", "scipy"):
        for tests in list((site / library).rglob("tests")):
            shutil.rmtree(tests, ignore_errors=True)


def licence_texts(library: Distribution, work: Path) -> dict[str, bytes]:
    """Return them by their paths in the wheel or, if it has none, in the source archive."""
    files = [file for file in library.files or () if _LICENCE.search(str(file)) and file.suffix != ".py"]
    texts = {str(file): file.read_binary() for file in files if Path(file.locate()).is_file()}
    if texts:
        return texts
    sources = work / "sources" / library.name
    wanted = f"{library.name}=={library.version}"
    run(*PIP, "download", "--no-deps", f"--no-binary={library.name}", "--dest", sources, wanted)
    with tarfile.open(next(sources.iterdir())) as archive:
        for member in archive:
            if _LICENCE.match(Path(member.name).name) and (file := archive.extractfile(member)):
                texts[member.name] = file.read()
    if not texts:
        sys.exit(f"{wanted} has no licence text, so it cannot be passed on.")
    return texts


def add_licences(folder: Path, site: Path, work: Path) -> list[str]:
    listed = []
    for library in distributions(path=[str(site)]):
        if library.name == "poverka":
            continue
        notice = folder / "licences" / f"{library.name}.txt"
        texts = licence_texts(library, work)
        notice.write_bytes(b"\n\n".join(f"==== {name}\n\n".encode() + text for name, text in texts.items()))
        listed.append(f"{library.name} {library.version}: see {notice.name}")
    return listed


def write_for_windows(path: Path, text: str) -> None:
    path.write_text(text, encoding="utf-8", newline="\r\n")


def build(output: Path) -> Path:
    project = read_project()
    with tempfile.TemporaryDirectory() as temporary:
        work = Path(temporary)
        folder = work / "poverka"
        site = folder / "python" / "Lib" / "site-packages"
        listed = add_python(folder, work)
        add_libraries(site, project, work)
        listed += add_licences(folder, site, work)
        write_for_windows(folder / "licences" / "INDEX.txt", "\n".join(sorted(listed, key=str.lower)) + "\n")
        for name in ("poverka.cmd", "README.txt"):
            write_for_windows(folder / name, (HERE / name).read_text(encoding="utf-8"))
        shutil.copytree(ROOT / "docs", folder / "docs")
        (folder / "data").mkdir()
        # Checked by hash, since unpacking shifts files' times. With another Python, the first start compiles.
        if sys.version_info[:2] == PYTHON:
            by_hash = py_compile.PycInvalidationMode.CHECKED_HASH
            compileall.compile_dir(folder, quiet=2, workers=0, stripdir=str(work), invalidation_mode=by_hash)
        name = output.resolve() / f"poverka-{project['version']}-windows"
        return Path(shutil.make_archive(str(name), "zip", work, folder.name))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default=ROOT / "dist", metavar="FOLDER")
    output = parser.parse_args().output
    if shutil.which("micromamba") is None:
        sys.exit("micromamba is not on PATH. Install it: it fetches Python for Windows.")
    try:
        print(build(output))
    except subprocess.CalledProcessError as error:
        sys.exit(f"The build stopped at: {' '.join(error.cmd)}")


if __name__ == "__main__":
    main()
