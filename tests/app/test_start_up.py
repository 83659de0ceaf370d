"""A first frame waits for no module that it does not need."""

import subprocess
import sys

from support.drafts import toluene_unread

SCRIPT = """
import sys
from pathlib import Path
import poverka.cli.main, poverka.cli.app, poverka.tui.first_frame
from poverka.model.home import Home
from poverka.tui.home import HomeScreen
from poverka.tui.shell import Shell
from poverka.wording.words import Words

shell = Shell(Home(Path(sys.argv[1])), Words("en"))
shell.push(HomeScreen(shell))
for name in sys.argv[2:]:
    from poverka.tui.work.workspace import open_file
    open_file(shell, Path(name))
shell.frame(80, 24)
print(*sys.modules)
shell.finish()
"""
NEVER = {
    "textual",
    "scipy",
    "numpy",
    "fpdf",
    "poverka.devices.link",
    "poverka.lab.signatures.signing",
    "poverka.engine.loading.short.form",
}


def loaded(*arguments):
    command = [sys.executable, "-c", SCRIPT, *map(str, arguments)]
    return set(subprocess.check_output(command, text=True).split())


def test_the_home_screen_needs_no_formulas(tmp_path):
    assert not loaded(tmp_path) & {*NEVER, "poverka.engine.formula"}


def test_a_draft_needs_only_the_engine(tmp_path):
    modules = loaded(tmp_path, toluene_unread(tmp_path))

    assert "poverka.engine.assess" in modules
    assert not modules & NEVER
