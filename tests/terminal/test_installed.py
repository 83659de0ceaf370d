"""Installed outside the checkout, the package has all its data files."""

import shutil
import site
import subprocess
import sys
import venv
from pathlib import Path

import pytest

from support.drafts import SAMPLES
from support.pdf import pdf_text
from support.terminal import Terminal

ROOT = Path(__file__).parents[2]
PIP = (sys.executable, "-m", "pip", "--disable-pip-version-check", "-q")
OFFLINE = ("--no-deps", "--no-index", "--no-build-isolation")


def run(*command, **options):
    subprocess.run(list(map(str, command)), check=True, capture_output=True, **options)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_demo_and_protocol_run(source, tmp_path):
    if source == "git" and not shutil.which("git"):
        pytest.skip("git is not installed")
    copy, env = tmp_path / "copy", tmp_path / "env"
    shutil.copytree(
        ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "tests")
    )
    venv.create(env)
    # This environment lends its dependencies, but not its editable poverka: its .pth files are not read.
    (next(env.glob("lib/*/site-packages")) / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    if source == "wheel":
        run(*PIP, "wheel", *OFFLINE, "-w", tmp_path, copy)
        target = next(tmp_path.glob("*.whl"))
    else:
        for command in (
            ("init",),
            ("add", "."),
            ("-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "Test"),
        ):
            run("git", *command, cwd=copy)
        target = f"git+{copy.as_uri()}"
    run(env / "bin/python", *PIP[1:], "install", *OFFLINE, "--ignore-installed", target)
    shutil.rmtree(copy)
    run(env / "bin/poverka", "protocol", SAMPLES / "jjg-863-pass.toml", "-o", "p.pdf", cwd=tmp_path)
    assert "JJG 863" in pdf_text(tmp_path / "p.pdf")
    run(
        env / "bin/python",
        "-c",
        f"import poverka.tui as t; assert t.__file__.startswith({str(env)!r})",
        cwd=tmp_path,
    )
    with Terminal(
        "demo", command=(str(env / "bin/poverka"),), cwd=tmp_path, env={"TMPDIR": str(tmp_path)}
    ) as terminal:
        terminal.until("005102").send("142 incomplete").until("› 142 incomplete").send("\r").until("3/5")
        terminal.send("\x1b[15~").until("4/5")
